"""Level orders by earliest due date.

A bound on the level deviation gives each unit a first and a last place. Launching the waiting unit whose last place
comes soonest keeps them all if any order does, so bisection on the bound finds the least (Steiner and Yeomans).
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from sequencing.clock import Clock
from sequencing.problem import Batch


def level_order(demand: Sequence[int], front: Sequence[int] = ()) -> list[int]:
    """An order that keeps the level rule, or gets back to it after a front that does not."""
    return _by_due_date(demand, front, sum(demand) - 1)


def most_level_order(demand: Sequence[int], front: Sequence[int], clock: Clock) -> tuple[list[int], int]:
    """The order with the least level deviation found in time, and a bound on that deviation times the units."""
    best = level_order(demand, front)
    low, high = max(_deviation(demand, front), sum(demand) - max(demand)), _deviation(demand, best)
    while low < high and clock.left:
        bound = (low + high) // 2
        order = _by_due_date(demand, front, bound)
        if (found := _deviation(demand, order)) <= bound:
            best, high = order, found
        else:
            low = bound + 1
    loose = 1
    while high >= sum(demand) and len(front) + loose < len(best) and clock.left:
        # A front has forced a wide bound. Use it for as few places as will do.
        order = level_order(demand, best[: len(front) + loose])
        if _deviation(demand, order) <= high:
            return order, low
        loose *= 2
    return best, low


def batched_order(left: Sequence[int], batches: Iterable[Batch]) -> list[int]:
    """These units in the shortest batches allowed, each model's spread evenly."""
    least = {batch.model: batch.least for batch in batches}
    runs = []
    for model, units in enumerate(left):
        count = max(1, units // least.get(model, 1))
        runs += [((run + 0.5) / count, model, (units + run) // count) for run in range(count)]
    return [model for _, model, size in sorted(runs) for _ in range(size)]


def _by_due_date(demand: Sequence[int], front: Sequence[int], bound: int) -> list[int]:
    """Keeps the deviation within `bound` / units if that can be done."""
    size, order, launched = sum(demand), list(front), Counter(front)
    arriving: defaultdict[int, list[tuple[float, int]]] = defaultdict(list)
    waiting: list[tuple[float, int]] = []

    def queue_next(model: int) -> None:
        units, done = demand[model], launched[model]
        if done < units:
            earliest = -((bound - (done + 1) * size) // units) - 1
            arriving[max(earliest, len(order))].append(((done * size + bound) / units, model))

    for model in range(len(demand)):
        queue_next(model)
    while len(order) < size:
        if len(order) in arriving or not waiting:
            for unit in arriving.pop(len(order) if len(order) in arriving else min(arriving)):
                heapq.heappush(waiting, unit)
        _, model = heapq.heappop(waiting)
        order.append(model)
        launched[model] += 1
        queue_next(model)
    return order


def _deviation(demand: Sequence[int], order: Sequence[int]) -> int:
    """The level deviation times the units, over the places of a whole order or of its start."""
    size, due, peak = sum(demand), [0] * len(demand), 0
    for place, model in enumerate(order):
        late = place * demand[model] - due[model]
        due[model] += size
        peak = max(peak, late, size - demand[model] - late)
    return max(peak, *(len(order) * units - done for units, done in zip(demand, due, strict=True)))
