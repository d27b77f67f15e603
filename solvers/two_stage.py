"""The default method: stage 1 finds the fewest stations or the shortest cycle, and stage 2 smooths the layout."""

from dataclasses import replace
from functools import cache

import numpy as np

from solvers.core.instance import Goal, Instance, Outcome, Search
from solvers.core.network import Network
from solvers.model.limits import MOST_STATIONS
from solvers.stage1 import cuts, passes
from solvers.stage1 import driver as stage1
from solvers.stage1.passes import draw
from solvers.stage1.questions import Effort, FitQuestions
from solvers.stage2 import driver as stage2
from solvers.stage2 import scoring
from solvers.stage2.annealer import Annealer
from solvers.stage2.prover import Prover
from solvers.stage2.scoring import Ranking

STAGE_1_SHARE = 0.6  # of the time, when stage 2 follows and stage 1 has a layout by then


def solve(instance: Instance, goal: Goal, search: Search) -> Outcome:
    """Both stages, within the search's clock."""
    if goal.cycle is not None and instance.times.max() > goal.cycle:
        return Outcome(infeasible=True)
    network = Network(instance)
    share = STAGE_1_SHARE if search.smooth or search.alternatives > 1 else 1
    outcome = stage1.solve(instance, network, goal, search, share)
    if outcome.assignments and instance.allowed is None:
        filled = cuts.without_empty_stations(network, outcome.assignments[0], outcome.stations)
        outcome = _revalued(instance, goal, replace(outcome, assignments=(filled,)))
    return smooth(instance, goal, search, outcome, network)


def smooth(instance: Instance, goal: Goal, search: Search, outcome: Outcome, network: Network | None = None) -> Outcome:
    """Stage 2 alone, from the layouts of `outcome`. A line past the limit is left as it is, to be refused."""
    if not outcome.assignments or outcome.stations > MOST_STATIONS or not (search.smooth or search.alternatives > 1):
        return outcome
    if search.clock.expired:
        return replace(outcome, smoothing_status="feasible" if search.smooth else None)
    return _revalued(instance, goal, stage2.solve(instance, network or Network(instance), goal, search, outcome))


@cache
def prepare(smoothing: bool = True) -> None:
    """Load the kernels by a run on three tasks."""
    instance, layout = Instance(np.array([3, 2, 2]), np.array([[0, 1]]), np.ones((3, 1))), np.array([0, 1, 1])
    network, random = Network(instance), np.random.default_rng(0)
    question = FitQuestions(instance, network).ask(2, 4, Effort.THOROUGH)
    assert question
    passes.run(question, draw(question, network, 0, 1, random), np.zeros(1, np.int64), 2**20)
    if smoothing:
        objective = scoring.objective(instance, Goal(cycle=4), {"ssal": 1}, 2, 4)
        Annealer(question, objective, layout, random)
        Prover(question, objective, network.order[0]).advance(Ranking(instance, objective, 2, 1), 0)


def _revalued(instance: Instance, goal: Goal, outcome: Outcome) -> Outcome:
    """Smoothing can shorten the cycle of a layout that was not proved best, so update its value."""
    assert outcome.best is not None
    value = goal.value(outcome.stations, instance.cycle(outcome.assignments[0]), int(instance.times.sum()))
    return replace(outcome, best=min(outcome.best, value))
