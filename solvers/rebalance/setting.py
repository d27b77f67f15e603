"""Sets up a rebalancing: today's layout, the stations that the line will have, and what each move costs."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from solvers import two_stage
from solvers.control import Control, SolveProgress
from solvers.core.instance import Goal, Instance, Ints, Outcome, Search, by_station
from solvers.core.problem import BalanceProblem
from solvers.errors import InputError
from solvers.evaluate.by_hand import positions_in
from solvers.evaluate.score import in_working_order
from solvers.model.design import station_codes
from solvers.model.names import StationNames, stations_named
from solvers.model.options import Options
from solvers.model.placement import Placement
from solvers.rebalance.front import Front
from solvers.rebalance.rounds import Rounds
from solvers.result import Result
from solvers.rules.annealing import move_problem_for
from solvers.rules.ruled_run import RuledRun
from solvers.search.kernel import announcing
from solvers.search.moves import Costs
from solvers.search.moves_tree import explore, plant


def begin(problem: BalanceProblem, options: Options, control: Control) -> RuledRun:
    """Settle the stations, load the kernels and start the clock."""
    start = options.start
    assert start is not None
    if isinstance(options.stations, tuple):
        raise InputError("rebalancing needs one number of stations, not a range", "stations")
    in_working_order(problem, start)  # refuses a layout of another product
    codes = options.station_codes or start.codes
    if set(codes).isdisjoint(start.codes):  # then the stations can only be told by their numbers
        start = Placement.straight(start.tasks, codes)
    stations = options.stations or len(codes)
    with announcing(lambda: control.on_progress(SolveProgress("compiling"))):
        prepare()
    settled = replace(options, start=start, stations=stations, station_codes=tuple(station_codes(codes, stations)))
    return RuledRun.start(problem, settled, control)


@cache
def prepare() -> None:
    """Load the tree search, or compile it the first time."""
    instance = Instance(np.array([3, 2, 2, 1]), np.array([[0, 1]]), np.ones((4, 1)))
    line = move_problem_for(instance, np.array([[0, 1]] * 4, np.int32))
    explore(line, plant(line, np.array([5]), 1), 1)


def rounds_for(ruled: RuledRun) -> Rounds:
    """The rules must not be plainly impossible."""
    return Rounds(Front(ruled.translation.merged, _costs(ruled)), ruled.run.search)


def _costs(ruled: RuledRun) -> Costs:
    """A new task is free anywhere; a task whose station is gone costs a move anywhere."""
    problem, options = ruled.run.problem, ruled.run.options
    assert options.start is not None
    placed = options.start.station_of
    old = np.array([task in placed for task in problem.ids])
    away = positions_in(problem, options.start, options.station_codes)[:, None] != np.arange(len(options.station_codes))
    costs: Costs = by_station((away & old[:, None]).astype(np.int64), ruled.translation.node).astype(np.int32)
    return costs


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
    result, start = ruled.result(outcome), ruled.run.options.start
    assert start is not None
    moves = start.moves_to(result.layout.placement) if result.layout else None
    return replace(result, moves=moves, warnings=(*result.warnings, *_renumbered(ruled, start)))


def _renumbered(ruled: RuledRun, start: Placement) -> Iterator[str]:
    """Warn of rules that name a station by a number which now means another station."""
    now, before = ruled.question.names, StationNames(start.codes, len(start.codes))
    for name in dict.fromkeys(str(station) for _, station in stations_named(ruled.run.options.rules)):
        new, old = now.find(name), before.find(name)
        if new is not None and old is not None and now.codes[new] != before.codes[old]:
            change = f"station {name} is now {now.codes[new]}, and was {before.codes[old]}"
            yield f"in the rules, {change}; name stations by code to keep a task where it was"
