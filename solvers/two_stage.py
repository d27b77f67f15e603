"""The default method: stage 1 finds the fewest stations or the shortest cycle, and stage 2 smooths the layout."""

from dataclasses import replace
from functools import cache

import numpy as np

from solvers.instance import Goal, Instance, Outcome, Search
from solvers.network import Network
from solvers.stage1 import cuts, driver, passes
from solvers.stage1.questions import Questions


def solve(instance: Instance, goal: Goal, search: Search) -> Outcome:
    """Both stages, within the search's clock."""
    if goal.cycle is not None and instance.times.max() > goal.cycle:
        return Outcome(infeasible=True)
    network = Network(instance)
    outcome = driver.solve(instance, network, goal, search)
    if outcome.assignments and instance.allowed is None:
        outcome = replace(outcome, assignments=(cuts.without_empty_stations(network, outcome.assignments[0], outcome.stations),))
    return smooth(instance, goal, search, outcome)


def smooth(instance: Instance, goal: Goal, search: Search, outcome: Outcome) -> Outcome:
    """Stage 2 alone, from the layout of `outcome`."""
    return outcome


@cache
def prepare(smoothing: bool = True) -> None:
    """Load every kernel, or compile it the first time."""
    instance = Instance(np.array([3, 2, 2]), np.array([[0, 1]]), np.ones((3, 1)))
    network = Network(instance)
    question = Questions(instance, network).ask(2, 4, thorough=True)
    assert question
    passes.run(question, passes.Tactic(0, 1, 1, network.order, np.zeros((2, 3))), np.zeros(1, np.int64), 2**20)
