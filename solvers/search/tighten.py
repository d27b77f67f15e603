"""What can be known of a question before the search: longer times, station windows and dominant tasks.

`reach[a, b]` says that a comes before b. Invariant: every layout that answers the question still does so afterwards.
"""

import numpy as np
from numpy.typing import NDArray

from solvers.core.instance import Ints
from solvers.search.kernel import kernel, part
from solvers.search.question import Bools, Words
from solvers.search.sums import ONE, add_time


@kernel
def earliest_starts(
    times: Ints, cycle: int, order: Ints, reach: Bools, weights: Ints, capacities: Ints, starts: Ints, scratch: Ints
) -> None:
    """Raise `starts`: the time before each task, idle time included, when station k begins at k cycles.

    `reach[task]` marks its predecessors. They run one after another, none before its own start, and no task spans
    two stations.
    """
    by_start, totals = scratch[0], scratch[1]
    for done in range(len(order)):
        task, start = order[done], 0
        for k in range(len(capacities)):
            totals[k] = weights[task, k]
        for earlier in by_start[:done]:
            if reach[task, earlier]:
                start = max(start, starts[earlier]) + times[earlier]
                for k in range(len(capacities)):
                    totals[k] += weights[earlier, k]
        start = max(start, starts[task])
        for k in range(len(capacities)):
            start = max(start, (totals[k] - 1) // capacities[k] * cycle)
        if start % cycle + times[task] > cycle:
            start += cycle - start % cycle
        starts[task], at = start, done
        while at and starts[by_start[at - 1]] > start:
            by_start[at], at = by_start[at - 1], at - 1
        by_start[at] = task


@kernel
def raise_times(times: Ints, cycle: int, first: Ints, last: Ints, order: Ints, sums: Words) -> bool:
    """Give each task the idle time that its station must have, whichever tasks with a window in common join it."""
    raised = False
    for task in order:
        room = cycle - times[task]
        row = sums[: room // 64 + 1]
        for word in range(len(row)):
            row[word] = word == 0
        for other in range(len(times)):
            if other != task and times[other] <= room and first[other] <= last[task] and first[task] <= last[other]:
                add_time(row, times[other])
                if _has(row, room):
                    break
        while not _has(row, room):
            room, raised = room - 1, True
        times[task] = cycle - room
    return raised


@part
def _has(row: Words, bit: int) -> bool:
    return bool(row[bit >> 6] >> np.uint64(bit & 63) & ONE)


@kernel
def find_rivals(ranked: Ints, start: Ints, after: Ints, reach: Bools, rivals: NDArray[np.int32]) -> None:
    """For each task in `ranked`, the next ones there that all its followers follow too (Jackson's rule).

    `ranked` runs from short to long, so a rival is never shorter, and no two tasks are each other's rival.
    """
    for rank in range(len(ranked)):
        task, found = ranked[rank], 0
        for rival in ranked[rank + 1 :]:
            covers = not reach[rival, task]  # a predecessor is never free beside it
            for arc in range(start[task], start[task + 1]):
                covers = covers and reach[rival, after[arc]]
            if covers:
                rivals[task, found] = rival
                found += 1
                if found == rivals.shape[1]:
                    break
