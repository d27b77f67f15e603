"""Give work to the operators and stations that were asked for, where the search did not need them all."""

from fractions import Fraction

import numpy as np

from solvers.core.instance import Ints
from solvers.parallel.line import ParallelLine, Staffing


def with_all_at_work(
    line: ParallelLine, order: Ints, staffing: Staffing, cycle: int | Fraction, operators: int
) -> Staffing:
    """Split stations, which copies no more tasks, and only then add copies. No operator's load passes the cycle."""
    if line.interchangeable and line.cost is None:
        staffing = _split(line, order, staffing, line.room(cycle), operators)
    copies, loads = staffing.copies.copy(), line.loads(staffing)
    most = line.most[line.columns(len(copies))]
    while copies.sum() < operators and (free := (copies > 0) & (copies < most) & (loads > 0)).any():
        copies[np.where(free, loads / copies.clip(1), -1).argmax()] += 1
    return Staffing(staffing.at, copies)


def _split(line: ParallelLine, order: Ints, staffing: Staffing, room: Ints, operators: int) -> Staffing:
    """The fullest stations first. `order` keeps precedence."""
    groups = [(order[staffing.at[order] == station], int(count)) for station, count in enumerate(staffing.copies)]
    groups = [group for group in groups if len(group[0])]
    empty = len(line.most) - len(groups) if line.bounded else 0
    spare = operators - sum(count for _, count in groups) - empty
    shares = [int(line.instance.times[tasks].sum()) / count if len(tasks) > 1 else -1 for tasks, count in groups]
    while (empty if line.bounded else spare) > 0 and max(shares) >= 0:
        fullest = shares.index(max(shares))
        tasks, count = groups[fullest]
        sums = line.timed[tasks].cumsum(axis=0)
        loads = np.array([sums[:-1].max(axis=1), (sums[-1] - sums[:-1]).max(axis=1)])
        needs = np.searchsorted(room, loads).clip(1)
        cut = np.lexsort(((loads / needs).max(axis=0), needs.sum(axis=0)))[0]
        more = int(needs[:, cut].sum()) - count - line.bounded
        if more > spare:
            shares[fullest] = -1
            continue
        halves = list(zip(np.split(tasks, [cut + 1]), needs[:, cut].tolist(), strict=True))
        groups[fullest : fullest + 1], spare, empty = halves, spare - more, empty - line.bounded
        shares[fullest : fullest + 1] = [
            line.instance.times[half].sum() / k if len(half) > 1 else -1 for half, k in halves
        ]
    at = np.empty_like(staffing.at)
    for station, (tasks, _) in enumerate(groups):
        at[tasks] = station
    return Staffing(at, np.array([count for _, count in groups] + [1] * empty, np.int64))
