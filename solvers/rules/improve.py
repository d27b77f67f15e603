"""Stage 1 by annealing, for lines where rules make filling station after station run into dead ends."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from solvers.core.instance import Instance, Ints, Search
from solvers.core.windows import all_work, windows
from solvers.rules.annealing import Cooling, move_problem_for
from solvers.search.moves import BARRED

STEPS_A_TASK = 200  # in the first round
GROWTH = 1.5
MOST_STEPS = 20_000_000


def shortest_cycle(
    instance: Instance,
    stations: int,
    cycles: tuple[int, int],
    search: Search,
    best: Ints | None = None,
    rounds: int = 1000,
    found: Callable[[int], None] = lambda cycle: None,
) -> Ints | None:
    """The best layout found with a cycle in the range, or under it. `best` is one to start from."""
    low, high = cycles
    if (free := windows(instance, stations, min(high, all_work(instance)))) is None:
        return None
    line = move_problem_for(instance, np.where(free, 0, BARRED).astype(np.int32))

    def attempt(number: int, start: Ints | None, turn: int) -> list[Ints]:
        steps = int(min(MOST_STEPS, STEPS_A_TASK * len(free) * GROWTH ** min(number, 99)))
        run = Cooling(instance, line, steps, (search.seed, number, turn), search.clock)
        top = high if start is None else instance.cycle(start) - 1
        at = line.home if start is None or number == turn == 0 or run.random.random() < 0.25 else start
        return list(run.descend(at, low, top))[-1:]

    with ThreadPoolExecutor(search.threads, "taktline-annealing") as pool:
        for number in range(rounds):
            if search.clock.expired or (best is not None and instance.cycle(best) <= low):
                break
            better = [at for ats in pool.map(partial(attempt, number, best), range(search.threads)) for at in ats]
            if better:
                best = min(better, key=instance.cycle)
                found(instance.cycle(best))
    return best


def fewest_stations(instance: Instance, cycle: int, lower: int, best: Ints, search: Search) -> Ints:
    """Bisect on the stations, from near the bound, again and again with more effort."""
    rounds = 2
    while lower <= best.max() and not search.clock.expired:
        low = lower
        while low <= best.max() and not search.clock.expired:
            stations = min((low + int(best.max())) // 2, low + low // 25)
            at = shortest_cycle(instance, stations, (cycle, all_work(instance)), search, rounds=rounds)
            if at is not None and instance.cycle(at) <= cycle:
                best = at
            else:
                low = stations + 1
        rounds += 2
    return best
