"""Balance from a layout that exists: the best cycle time within some moves, or the fewest moves for a cycle time."""

from dataclasses import replace

from solvers.control import Control, SolveProgress
from solvers.core.instance import Outcome
from solvers.core.problem import BalanceProblem
from solvers.model.options import Options
from solvers.rebalance import setting
from solvers.rebalance.front import Front
from solvers.rebalance.rounds import Rounds
from solvers.rebalance.smoothing import smoothed
from solvers.result import Result, Status
from solvers.rules.clauses import line_in_words
from solvers.rules.ruled_run import RuledRun
from solvers.words import counted

QUICK_ROUNDS = 6  # settle most questions of a few moves
STAGE_1_SHARE = 0.75  # of the time, if stage 2 follows


def solve(problem: BalanceProblem, options: Options, control: Control) -> Result:
    ruled = setting.begin(problem, options, control)
    if too_long := ruled.run.too_long():
        return ruled.result(too_long)
    if ruled.question.plainly_impossible(ruled.translation):
        return ruled.result(ruled.no_layout(proved=True))
    rounds = setting.rounds_for(ruled)
    limit = rounds.front.most if options.max_moves is None else min(options.max_moves, rounds.front.most)
    return _least_cycle(ruled, rounds, limit) if options.cycle_time is None else _fewest_moves(ruled, rounds, limit)


def _least_cycle(ruled: RuledRun, rounds: Rounds, limit: int) -> Result:
    run, front = ruled.run, rounds.front
    clock, report = run.clock.part(STAGE_1_SHARE if run.smooth else 1), run.search.report

    def show() -> None:
        if best := front.best_within(limit):
            report("balancing", best.cycle, front.cycle_bound(limit))

    front.on_change = show
    if limit < front.most:
        rounds.least_cycle(lambda: [limit], clock.part(0.3), QUICK_ROUNDS)
    if front.is_open(front.cycle_to_beat(limit), limit):
        setting.solve_freely(ruled, front, 0.15 if limit < front.most else 0.45)
    if limit < front.most:
        rounds.least_cycle(lambda: [limit], clock)
    if (best := front.best_within(limit)) is None:
        return ruled.result(_no_layout(ruled, rounds, front.longest, limit))
    # Of layouts that are as good, the one with the fewest moves is wanted.
    unlimited = run.options.max_moves is None
    rounds.fewest_moves(best.cycle, limit, clock, None if unlimited else QUICK_ROUNDS)
    front.on_change = lambda: None
    best = front.best_within(limit) or best
    outcome = Outcome((best.assignment,), front.stations, best.cycle, front.cycle_bound(limit))
    return setting.with_moves(ruled, smoothed(ruled, front, outcome, best.moves if unlimited else limit))


def _fewest_moves(ruled: RuledRun, rounds: Rounds, limit: int) -> Result:
    run, front = ruled.run, rounds.front
    clock, (_, cycle) = run.clock.part(STAGE_1_SHARE if run.smooth else 1), ruled.question.room(ruled.translation)

    def show() -> None:
        if nearest := front.nearest_at(cycle):
            run.control.on_progress(SolveProgress("balancing", "moves", nearest.moves, front.moves_bound(cycle)))

    front.on_change = show
    rounds.fewest_moves(cycle, limit, clock.part(0.3), QUICK_ROUNDS)
    if front.nearest_at(cycle) is None and front.moves_bound(cycle) <= limit:
        setting.any_layout(ruled, front, run.search.part(0.4))
    rounds.fewest_moves(cycle, limit, clock)
    front.on_change = lambda: None
    nearest, bound = front.nearest_at(cycle), front.moves_bound(cycle)
    if nearest is None or nearest.moves > limit:
        return replace(ruled.result(_no_layout(ruled, rounds, cycle, limit)), objective="moves")
    outcome = smoothed(ruled, front, Outcome((nearest.assignment,), front.stations, 0, 0), nearest.moves)
    result = setting.with_moves(ruled, outcome)
    moves = front.point(outcome.assignments[0]).moves
    status: Status = "optimal" if moves == bound else "feasible"
    gap = 100 * (moves - bound) / max(1, bound)
    return replace(result, objective="moves", status=status, best=moves, lower_bound=bound, gap=gap)


def _no_layout(ruled: RuledRun, rounds: Rounds, cycle: int, limit: int) -> Outcome:
    """Explain why there is no layout: the rules or the line if no number of moves would do, else the move limit."""
    run, front = ruled.run, rounds.front
    proved = front.moves_bound(cycle) > limit
    if proved and front.nearest_at(cycle) is None and front.moves_bound(cycle) <= front.most:
        setting.any_layout(ruled, front, run.search.part(0.5))
    if front.moves_bound(cycle) > front.most:
        return ruled.no_layout(proved=True)
    if limit == front.most:
        return Outcome()
    rounds.fewest_moves(cycle, front.most, run.clock, QUICK_ROUNDS)
    asked = f"{line_in_words(run.problem, front.stations, run.options.cycle_time)} within {counted(limit, 'move')}"
    reason = f"no layout exists{asked}" if proved else f"no layout{asked} was found, though one may exist"
    return Outcome(infeasible=proved, reason=reason + _moves_needed(front, cycle))


def _moves_needed(front: Front, cycle: int) -> str:
    bound, nearest = front.moves_bound(cycle), front.nearest_at(cycle)
    if nearest is None:
        return f"; it takes at least {bound:,}" if bound else ""
    return f"; it takes {bound:,}" if nearest.moves == bound else f"; {nearest.moves:,} are enough"
