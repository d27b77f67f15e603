"""The heuristic of Uddin and Martinez Lastra, after Askin and Standridge.

Each place gets the model that leaves the bottlenecks nearest to their mean work, among those that it would not put a
whole unit ahead of their share. Nothing stops a model from falling behind, and rules are not looked at.
"""

import numpy as np

from sequencing.clock import Clock
from sequencing.level import level_order
from sequencing.problem import SequenceProblem
from sequencing.ticks import deviation_steps

ALWAYS_DONE = 10**7  # so much work is done even with no time left: a few hundredths of a second
WORK_OF_A_PLACE = 5_000


def greedy_order(problem: SequenceProblem, clock: Clock) -> list[int]:
    """The whole shift. Where time runs out, the rest is put in level order."""
    repeats = 1 if problem.front else problem.repeats
    return level_order([units // repeats for units in problem.demand], greedy_start(problem, clock)) * repeats


def greedy_start(problem: SequenceProblem, clock: Clock) -> list[int]:
    """The lot, or as much of it as there is time for. After a front, the lot is the whole shift."""
    repeats = 1 if problem.front else problem.repeats
    demand, size = np.array(problem.demand) // repeats, problem.units // repeats
    steps, _ = deviation_steps(problem)
    steps = steps.astype(np.int64 if abs(steps).max(initial=0) * size < 2**62 else object)
    order = list(problem.front)
    launched = np.bincount(np.array(order, np.int64), minlength=len(demand))
    drift, work = launched @ steps, 0
    while len(order) < size and (work < ALWAYS_DONE or clock.left):
        allowed = np.flatnonzero(launched * size < (len(order) + 1) * demand)
        model = int(allowed[abs(drift + steps[allowed]).max(axis=1, initial=0).argmin()])
        order.append(model)
        launched[model] += 1
        drift = drift + steps[model]
        work += WORK_OF_A_PLACE + len(allowed) * len(drift)
    return order
