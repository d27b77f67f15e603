"""The arrays that the two searches under a move limit share."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.instance import Floats, Instance, Ints
from solvers.search.kernel import part

TIME = 0  # the first capacity
BARRED = 2**20  # the cost of a station where a task may not go; more than any move limit

Costs = NDArray[np.int32]


class MoveProblem(NamedTuple):
    """The tasks, with what it costs to put each at each station. A task costs nothing at its home station."""

    use: Ints  # [task, capacity]
    work: Floats  # [task, model]
    cost: Costs  # [task, station]: moves spent by being there
    home: Ints  # [task]
    first: Ints  # [2 * task]: where its predecessors begin in `links`; [2 * task + 1]: its successors
    links: Ints
    mean_load: float


def use_of(instance: Instance) -> Ints:
    """What each task takes of each capacity, with time as capacity 0."""
    usage = [] if instance.usage is None else [instance.usage]
    return np.ascontiguousarray(np.column_stack([instance.times, *usage]))


def move_problem(instance: Instance, cost: Costs, home: Ints) -> MoveProblem:
    earlier, later = instance.arcs.T
    keys = np.concatenate([2 * later, 2 * earlier + 1])
    order = np.argsort(keys, kind="stable")
    return MoveProblem(
        use_of(instance),
        np.array(instance.work, np.float64, order="C"),
        cost,
        home,
        np.searchsorted(keys[order], np.arange(2 * len(home) + 1)).astype(np.int64),
        np.concatenate([earlier, later])[order],
        float(instance.times.sum() / cost.shape[1]),
    )


@part
def shift(line: MoveProblem, at: Ints, load: Ints, task: int, station: int) -> None:
    for capacity in range(load.shape[1]):
        load[at[task], capacity] -= line.use[task, capacity]
        load[station, capacity] += line.use[task, capacity]
    at[task] = station


@part
def clashes(line: MoveProblem, at: Ints, task: int, link: int) -> bool:
    """Whether the task and this neighbour stand in the wrong order."""
    other = at[line.links[link]]
    return bool(other > at[task] if link < line.first[2 * task + 1] else other < at[task])
