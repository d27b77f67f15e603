"""Each goal on a shaped line as a series of criteria: its own, then the other count or the moves, then stage 2."""

from dataclasses import replace

from solvers.control import Control
from solvers.core.problem import BalanceProblem
from solvers.criteria import goals
from solvers.criteria.limits import Criterion
from solvers.criteria.run import FIRST_SHARE
from solvers.errors import InputError
from solvers.model.limits import MOST_OPERATORS
from solvers.model.options import Options
from solvers.result import Result
from solvers.shapes.run import ShapeRun

SHARE_BEFORE_A_COUNT = 0.6  # of the time, for the first count when a second follows
SHARE_BEFORE_A_TIE = 0.85  # for the cycle time, when only a tie is left to break


def solve(problem: BalanceProblem, options: Options, control: Control) -> Result:
    run = ShapeRun(problem, options, control)
    share = FIRST_SHARE if run.smooths else 1
    if options.cycle_time is None:
        return goals.least_cycle(run, min(share, SHARE_BEFORE_A_TIE if run.second_count("cycle") else 1))
    criterion: Criterion = "operators" if options.line_kind == "crew" else "stations"
    objective = "moves" if options.start else "none" if options.stations or options.operators else criterion
    if too_long := run.run.too_long():
        return run.no_layout(objective, True, too_long.reason)
    if options.start:
        return goals.fewest_moves(run, share)
    limits = run.limits
    if objective == "none":
        found = run.any_staffing(limits)
        return run.finish(None, found, limits) if found.staffing else run.no_layout(objective, found.proved)
    if (needed := run.bound("operators", limits)) > MOST_OPERATORS:
        raise InputError(f"this cycle time needs {needed:,} operators or more, past the limit of {MOST_OPERATORS:,}")
    found = run.minimise(criterion, limits, share=SHARE_BEFORE_A_COUNT if run.second_count(criterion) else share)
    if found.staffing is None:
        return run.no_layout(objective, found.proved)
    return run.finish(criterion, found, replace(limits, **{criterion: run.line.value(found.staffing, criterion)}))
