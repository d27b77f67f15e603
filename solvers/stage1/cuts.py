"""Layouts made by cutting a precedence order into stations, which takes no search."""

from bisect import bisect_left, bisect_right
from itertools import accumulate

import numpy as np

from solvers.core.instance import Goal, Ints
from solvers.core.network import Network


def first_layout(network: Network, goal: Goal) -> Ints:
    """A layout that keeps precedence and the given cycle time, or else the least given stations. It knows no rules."""
    order = network.order[0]
    sums = list(accumulate(network.times[order].tolist(), initial=0))
    cycle = goal.cycle
    if cycle is None:
        assert goal.stations
        stations, longest = goal.stations[0], int(network.times.max())
        cycles = range(longest, sums[-1] + 1)
        cycle = cycles[bisect_left(cycles, True, key=lambda cycle: len(_ends(sums, cycle)) <= stations)]
    assignment = np.zeros(network.size, np.int64)
    assignment[order] = np.searchsorted(_ends(sums, cycle), np.arange(network.size), side="right")
    return assignment


def without_empty_stations(network: Network, assignment: Ints, stations: int) -> Ints:
    """Halve the fullest stations until every one has a task, or every task a station. No load rises."""
    order = network.order[0]
    groups = [tasks for station in range(stations) if len(tasks := order[assignment[order] == station])]
    loads = [network.times[tasks].cumsum() for tasks in groups]
    while len(groups) < min(stations, network.size):
        fullest = max(range(len(groups)), key=lambda station: (len(groups[station]) > 1, loads[station][-1]))
        cut = 1 + int(np.abs(2 * loads[fullest][:-1] - loads[fullest][-1]).argmin())
        groups[fullest : fullest + 1] = halves = np.split(groups[fullest], [cut])
        loads[fullest : fullest + 1] = [network.times[tasks].cumsum() for tasks in halves]
    filled = np.empty_like(assignment)
    for station, tasks in enumerate(groups):
        filled[tasks] = station
    return filled


def _ends(sums: list[int], cycle: int) -> list[int]:
    ends = [0]
    while ends[-1] < len(sums) - 1:
        ends.append(bisect_right(sums, sums[ends[-1]] + cycle) - 1)
    return ends[1:]
