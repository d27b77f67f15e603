"""The stations left to each task once rules, precedence and work are taken into account."""

import numpy as np
from numpy.typing import NDArray

from solvers.core import graph
from solvers.core.instance import CYCLE, Instance, Ints, by_station
from solvers.core.network import Network
from solvers.search.moves import use_of

Windows = NDArray[np.bool_]  # [task, station]


def all_work(instance: Instance) -> int:
    """The cycle time of a line with one station, which is long enough for any layout."""
    return instance.cycle(np.zeros_like(instance.times))


def capacities(instance: Instance, cycle: int) -> Ints:
    """What a station holds, with time as capacity 0."""
    return np.array([cycle, *np.where(instance.limits == CYCLE, cycle, instance.limits)], np.int64)


def windows(instance: Instance, stations: int, cycle: int) -> Windows | None:
    """No layout uses a station outside them. None if that shows that there is no layout."""
    use, caps = use_of(instance), capacities(instance, cycle)
    if (use > caps).any() or (-(-use.sum(axis=0) // stations) > caps).any():
        return None
    positions = np.arange(stations)
    free = np.ones((len(use), stations), np.bool_)
    if instance.allowed is not None:
        free &= instance.allowed[:, np.minimum(positions, instance.allowed.shape[1] - 1)]
    if 0 < cycle < instance.times.sum():
        behind, ahead = -(-(Network(instance).tails + instance.times) // cycle)
        free &= (positions >= ahead[:, None] - 1) & (positions <= stations - behind[:, None])
    if not (push(free, instance.arcs) and push(free[:, ::-1], instance.arcs[:, ::-1])):
        return None
    held = free.sum(axis=1) == 1
    if held.any() and (by_station(use[held], free[held].argmax(axis=1), stations) > caps).any():
        return None
    return free


def push(free: Windows, arcs: Ints) -> bool:
    """Take from each task the stations before its predecessors' first. False if a task has none left."""
    after = graph.successors(len(free), arcs)
    earliest = [0] * len(free)
    for task in graph.order(len(free), arcs):
        free[task, : earliest[task]] = False
        first = int(free[task].argmax())
        if not free[task, first]:
            return False
        for later in after[task]:
            earliest[later] = max(earliest[later], first)
    return True
