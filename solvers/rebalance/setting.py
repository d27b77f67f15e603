"""Sets up a rebalancing: today's layout, the stations that the line will have, and what each move costs."""

from dataclasses import replace
from functools import cache

import numpy as np

from solvers import two_stage
from solvers.control import Control
from solvers.core.instance import Goal, Instance, Ints, Outcome, Search
from solvers.core.problem import BalanceProblem
from solvers.model.options import Options
from solvers.rebalance.front import Front
from solvers.rebalance.rounds import Rounds
from solvers.rebalance.today import listing_moves, move_costs, with_stations_settled
from solvers.result import Result
from solvers.rules.annealing import move_problem_for
from solvers.rules.ruled_run import RuledRun
from solvers.search.moves_tree import explore, plant


def begin(problem: BalanceProblem, options: Options, control: Control) -> RuledRun:
    """Settle the stations, load the kernels and start the clock."""
    settled = with_stations_settled(problem, options)
    prepare()
    return RuledRun.start(problem, settled, control)


@cache
def prepare() -> None:
    """Load the tree search."""
    instance = Instance(np.array([3, 2, 2, 1]), np.array([[0, 1]]), np.ones((4, 1)))
    line = move_problem_for(instance, np.array([[0, 1]] * 4, np.int32))
    explore(line, plant(line, np.array([5]), 1), 1)


def rounds_for(ruled: RuledRun) -> Rounds:
    """The rules must not be plainly impossible."""
    costs = move_costs(ruled.run.problem, ruled.run.options, ruled.translation.node)
    return Rounds(Front(ruled.translation.merged, costs), ruled.run.search)


def solve_freely(ruled: RuledRun, front: Front, share: float) -> None:
    """Run the default method with no move limit, and give its layout and bound to the front."""
    given = ruled.run.search
    search, best = Search(given.clock, given.threads, given.seed), front.best_within(front.most)
    hint = best.assignment if best else any_layout(ruled, front, search.part(0.5))
    if hint is None:
        return
    goal = Goal((front.stations, front.stations))
    outcome = two_stage.solve(front.instance, goal, replace(search.part(share), hint=hint))
    for assignment in outcome.assignments:
        front.offer(assignment)
    if outcome.lower:
        front.refute(outcome.lower - 1, front.most)


def any_layout(ruled: RuledRun, front: Front, search: Search) -> Ints | None:
    """Tell the front whether the run's question has a layout at all."""
    verdict = ruled.question.any_layout(ruled.translation, search)
    if verdict.assignment is not None:
        front.offer(verdict.assignment)
    elif verdict.refuted:
        front.refute(ruled.question.room(ruled.translation)[1], front.most)
    return verdict.assignment


def with_moves(ruled: RuledRun, outcome: Outcome) -> Result:
    return listing_moves(ruled.result(outcome), ruled.run.options)
