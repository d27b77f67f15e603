"""The stage 2 objective as the kernels see it, and the best layouts that they have met."""

import math
from typing import NamedTuple

import numpy as np

from solvers.core.instance import Floats, Ints
from solvers.search.kernel import part
from solvers.search.question import Bools, FitQuestion

NO_IDLE_LOSS = 1e9  # stands for a system loss of null, which ranks worst


class Objective(NamedTuple):
    """Weights first. Times are in ticks, and `work` has each model's share of the demand in it."""

    ssal: float
    smoothness: float
    mad: float
    loss: float
    relatedness: float
    work: Floats  # [task, model]
    even: Floats  # [model]: a station's work if all had the same
    mean: float  # load
    exact_cycle: float
    noise: float  # a smaller difference is a rounding error


class Archive(NamedTuple):
    """The best distinct layouts, in no order. An empty row costs infinity."""

    costs: Floats
    layouts: Ints  # [row, task]


@part
def whole_line(o: Objective, stations: int, squares: float, high: float, low: float, used: int, pieces: int) -> float:
    """The terms that are no sum over stations. `squares` sums the squared distances of the loads from the mean."""
    cost = 0.0
    if o.smoothness:
        cost += o.smoothness * math.sqrt(max(0.0, squares + stations * (high - o.mean) ** 2))
    if o.loss:
        idle = o.exact_cycle - high
        cost += o.loss * (min(NO_IDLE_LOSS, (high - low) / idle) if idle > 0 else NO_IDLE_LOSS)
    if o.relatedness:
        cost += o.relatedness * (1 - used / max(1, pieces))
    return cost


@part
def count_pieces(q: FitQuestion, station: Ints, tasks: Ints, seen: Bools, stack: Ints) -> int:
    """Connected pieces of the precedence graph among the tasks of one station."""
    pieces = 0
    for task in tasks:
        seen[task] = False
    for root in tasks:
        top = 0 if seen[root] else 1
        pieces, stack[0], seen[root] = pieces + top, root, True
        while top:
            top -= 1
            task = stack[top]
            for side in range(2):
                for other in q.after[side, q.start[side, task] : q.start[side, task + 1]]:
                    if station[other] == station[root] and not seen[other]:
                        seen[other], stack[top] = True, other
                        top += 1
    return pieces


@part
def bar(o: Objective, archive: Archive) -> float:
    """A layout enters the archive only if it costs less than this."""
    worst = -np.inf
    for cost in archive.costs:
        worst = max(worst, cost)
    return worst - o.noise


@part
def keep(archive: Archive, station: Ints, cost: float) -> None:
    """Put a layout in place of the worst, unless it is there already."""
    worst = 0
    for row in range(len(archive.costs)):
        task = 0
        while task < len(station) and archive.layouts[row, task] == station[task]:
            task += 1
        if task == len(station):
            return
        if archive.costs[row] >= archive.costs[worst]:
            worst = row
    archive.costs[worst] = cost
    for task in range(len(station)):
        archive.layouts[worst, task] = station[task]
