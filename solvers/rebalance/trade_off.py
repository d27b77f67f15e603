"""The trade-off: the least cycle time for 0, 1, 2, ... moves."""

from dataclasses import dataclass, replace
from typing import Any

from solvers.balancer import chooses_operators, in_plain_terms, option_faults
from solvers.control import Control, SolveProgress
from solvers.core.instance import Outcome
from solvers.core.problem import BalanceProblem
from solvers.criteria.run import CriteriaRun
from solvers.errors import InputError
from solvers.evaluate.arrange import as_kind
from solvers.evaluate.score import ScoredLayout, score
from solvers.model.design import SHAPED
from solvers.model.options import Options
from solvers.rebalance import setting
from solvers.rebalance.front import Front
from solvers.rebalance.rounds import Rounds
from solvers.result import Result
from solvers.rules.ruled_run import RuledRun

EVERY_STEP_UP_TO = 20  # moves; past it, each step is a quarter longer than the one before
FREE_SHARE = 0.25  # of the time, for the best layout with any number of moves
SEARCH_SHARE = 0.95  # the rest is for measuring and checking the steps
STEP_KEYS = ("status", "cycle_time", "lower_bound", "gap", "moves", "shape", "operators", "stations", "metrics")


@dataclass(frozen=True)
class TradeOffStep:
    """The best layout within `max_moves`, which may need fewer."""

    max_moves: int
    result: Result

    def to_dict(self) -> dict[str, Any]:
        whole = self.result.to_dict()
        return {"max_moves": self.max_moves, **{key: whole[key] for key in STEP_KEYS}}


@dataclass(frozen=True)
class TradeOff:
    """`unconstrained` is the best with any number of moves; if that has no layout, it says why and no step follows."""

    today: ScoredLayout
    steps: tuple[TradeOffStep, ...]
    unconstrained: Result

    def to_dict(self) -> dict[str, Any]:
        best = self.unconstrained
        return {
            "today": self.today.to_dict(),
            "steps": [step.to_dict() for step in self.steps],
            "unconstrained": {key: getattr(best, key) for key in ("status", "cycle_time", "lower_bound", "reason")},
            "time_unit": best.time_unit,
            "solve_seconds": best.solve_seconds,
        }


def trade_off(problem: BalanceProblem, options: Options, control: Control | None = None) -> TradeOff:
    """From `options.start`, up to `options.max_moves` or until more moves gain nothing. Stage 2 does not run."""

    if options.cycle_time is not None:
        raise InputError("the trade-off finds the cycle time for each number of moves, so give none", "cycle_time")
    stage_1 = replace(options, smooth={}, alternatives=1)
    if faults := list(option_faults(stage_1)):
        raise InputError(faults)
    stage_1, control = in_plain_terms(stage_1), control or Control()
    if stage_1.line_kind in SHAPED or chooses_operators(stage_1):
        return _with_operators(problem, stage_1, control)
    ruled = setting.begin(problem, stage_1, control)
    assert ruled.run.options.start is not None
    today = score(problem, ruled.run.options.start, rules=options.rules)
    if ruled.question.plainly_impossible(ruled.translation):
        return TradeOff(today, (), ruled.result(ruled.no_layout(proved=True)))
    rounds = setting.rounds_for(ruled)
    front = rounds.front
    _search(ruled, rounds)
    if front.best_within(front.most) is None:
        return TradeOff(today, (), ruled.result(ruled.no_layout(front.moves_bound(front.longest) > front.most)))
    steps = tuple(TradeOffStep(moves, _best_within(ruled, front, moves)) for moves in _limits(front, options.max_moves))
    return TradeOff(today, steps, _best_within(ruled, front, front.most))


def _with_operators(problem: BalanceProblem, options: Options, control: Control) -> TradeOff:
    from solvers.criteria.goals import cycle_by_moves
    from solvers.parallel.run import ParallelRun
    from solvers.shapes.run import ShapeRun

    assert options.start is not None
    run: CriteriaRun[Any] = (ShapeRun if options.line_kind in SHAPED else ParallelRun)(problem, options, control)
    best, steps = cycle_by_moves(run, lambda forced, end: _steps(forced, end, options.max_moves))
    today = score(problem, as_kind(problem, options.start, options.line_kind), rules=options.rules)
    return TradeOff(today, tuple(TradeOffStep(*step) for step in steps.items()), best)


def _search(ruled: RuledRun, rounds: Rounds) -> None:
    run, front = ruled.run, rounds.front
    run.control.on_progress(SolveProgress("balancing", "cycle_time"))
    clock = run.clock.part(SEARCH_SHARE)
    setting.solve_freely(ruled, front, FREE_SHARE)
    if run.options.max_moves is None and (best := front.best_within(front.most)):
        rounds.fewest_moves(best.cycle, front.most, clock.part(0.15), rounds=8)
    rounds.least_cycle(lambda: _limits(front, run.options.max_moves), clock)


def _limits(front: Front, max_moves: int | None) -> list[int]:
    """The steps, which end where the best cycle known is reached."""
    best = front.best_within(front.most)
    return _steps(front.forced, best.moves if best else front.most, max_moves)


def _steps(forced: int, end: int, max_moves: int | None) -> list[int]:
    end = end if max_moves is None else min(end, max_moves)
    first = min(forced, end) if forced > EVERY_STEP_UP_TO else 0
    limits = list(range(first, min(end, forced + EVERY_STEP_UP_TO) + 1))
    while limits[-1] < end:
        limits.append(min(end, limits[-1] + (limits[-1] - forced) // 4))
    return limits


def _best_within(ruled: RuledRun, front: Front, moves: int) -> Result:
    best, bound = front.best_within(moves), front.cycle_bound(moves)
    if best is None:
        return ruled.result(Outcome(infeasible=bound > front.longest))
    return setting.with_moves(ruled, Outcome((best.assignment,), front.stations, best.cycle, bound))
