"""What the stage 1 kernels are asked: do these tasks fit this many stations at this cycle time?

A line can be filled from either end. Arrays whose first index is a side hold the front's view at 0, and at 1 the
back's, in which every arc is reversed and stations count from the last.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.instance import Instance, Ints

FRONT, BACK, BOTH = 0, 1, 2
TIME, TASKS = 0, 1  # the first two weightings

Bools = NDArray[np.bool_]
Words = NDArray[np.uint64]


class FitQuestion(NamedTuple):
    cycle: int
    stations: int
    times: Ints
    start: Ints  # [side, task]: where the task's direct followers start in `after`
    after: Ints  # [side, arc]
    due: Ints  # [side, task]: the last station that can take the task; never later than a follower's
    rivals: NDArray[np.int32]  # [side, task, k]: tasks that dominate it, shortest first, then -1
    weights: Ints  # [task, k]: weightings that bound the stations needed: the times, then 1 a task, then others
    capacities: Ints  # [k]
    allowed: Bools  # [task, station from the front]; the last column stands for all later ones
    usage: Ints  # [task, capacity]
    limits: Ints  # [capacity]
    uses: Bools  # [task]: whether it takes any of the further capacities
    twin: Ints  # [task]: itself, or on a U the same task on the other leg; placing one places both


class KindTable(NamedTuple):
    start: Ints  # [task]: where its kinds begin in `kind`
    kind: Ints
    rule: Ints  # [kind]
    most: Ints  # [rule]


def kind_table(instance: Instance) -> KindTable:
    tasks, kinds = instance.kinds.pairs.T
    start = np.searchsorted(tasks, np.arange(len(instance.times) + 1)).astype(np.int64)
    return KindTable(start, kinds.copy(), instance.kinds.rule, instance.kinds.most)
