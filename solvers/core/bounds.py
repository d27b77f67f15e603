"""Lower bounds that need no search.

A weighting gives each task a weight and a station a capacity such that no station's tasks can weigh more than the
capacity. Any set of tasks then needs its weight over the capacity in stations. Times and the cycle time are one
weighting; dual feasible functions give others, which count a long task for more than its time.
"""

from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from solvers.core.instance import CYCLE, Instance, Ints

Weighting = tuple[Ints, int]

MOST_PARTS = 12
MOST_THRESHOLDS = 24


def least_stations(instance: Instance, cycle: int) -> int:
    """No layout at this cycle time has fewer stations. Every task must fit the cycle time."""
    weightings = [*packing_weightings(instance.times, cycle), *capacity_weightings(instance, cycle)]
    return max(1, by_counting(instance.times, cycle), *map(stations_needed, weightings))


def least_cycle(instance: Instance, stations: int) -> int:
    """No layout on this many stations has a shorter cycle time."""
    columns = [instance.times, *([] if instance.usage is None else instance.usage.T[instance.limits == CYCLE])]
    low = max(_least_capacity(column, stations) for column in columns)

    def may_fit(cycle: int) -> bool:
        return all(stations_needed(each) <= stations for each in packing_weightings(instance.times, cycle))

    if may_fit(low):
        return low
    # The weightings are not monotone in the cycle time, but the value below the result was refuted, and that is enough.
    return low + bisect_left(range(low, 2 * low), True, key=may_fit)


def stations_needed(weighting: Weighting) -> int:
    weights, capacity = weighting
    return -(-int(weights.sum()) // capacity) if capacity else 0


def capacity_weightings(instance: Instance, cycle: int) -> Iterator[Weighting]:
    """The instance's further capacities."""
    if instance.usage is not None:
        for column, limit in zip(instance.usage.T, instance.limits.tolist(), strict=True):
            yield column, cycle if limit == CYCLE else limit


def packing_weightings(times: Ints, cycle: int) -> Iterator[Weighting]:
    """Weightings that hold for any packing of the times, whatever the precedence."""
    yield times, cycle
    if cycle == 0 or cycle >= 2**62 // (len(times) * (MOST_PARTS + 1)):
        return
    for parts in range(2, MOST_PARTS + 1):
        yield _in_parts(times, cycle, parts)
    short = np.unique(times[(times > 0) & (2 * times <= cycle)])
    for threshold in short[:: max(1, -(-len(short) // MOST_THRESHOLDS))].tolist():
        yield _without_short(times, cycle, threshold)
        yield _in_multiples(times, cycle, threshold)


def by_counting(times: Ints, cycle: int) -> int:
    """The fewest stations that the longest tasks allow, by the pigeonhole principle."""
    return 1 + bisect_left(range(1, len(times)), True, key=lambda stations: _least_capacity(times, stations) <= cycle)


def _least_capacity(times: Ints, stations: int) -> int:
    """Of the k S + r longest tasks, some r stations hold r (k + 1) or more: at least the shortest so many of them."""
    sums = np.concatenate([[0], np.cumsum(np.sort(times)[::-1])])
    count = np.arange(1, len(times) + 1)
    rounds, crowded = (count - 1) // stations, (count - 1) % stations + 1
    held = sums[count] - sums[count - crowded * (rounds + 1)]
    return max(int((-(-held // crowded)).max()), -(-int(sums[-1]) // stations))


def _in_parts(times: Ints, cycle: int, parts: int) -> Weighting:
    """Fekete and Schepers: halves for 2 parts, thirds for 3, and so on."""
    whole, rest = np.divmod(times * parts, cycle)
    return whole * np.where(rest == 0, parts - 1, parts), parts * (parts - 1)


def _without_short(times: Ints, cycle: int, threshold: int) -> Weighting:
    """Martello and Toth: drop tasks under the threshold; one that leaves room for no other fills its station."""
    return np.where(times > cycle - threshold, cycle, np.where(times < threshold, 0, times)), cycle


def _in_multiples(times: Ints, cycle: int, threshold: int) -> Weighting:
    """Carlier, Clautiaux and Moukrim: count how often the threshold fits a task, or the room that it leaves."""
    fits = cycle // threshold
    long = 2 * (fits - (cycle - times) // threshold)
    return np.where(2 * times > cycle, long, np.where(2 * times == cycle, fits, 2 * (times // threshold))), 2 * fits
