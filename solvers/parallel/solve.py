"""Each goal as a series of criteria: its own first, then the moves, then the copied tasks, then stage 2."""

import math
from dataclasses import replace

from solvers.control import Control
from solvers.core.problem import BalanceProblem
from solvers.criteria import goals
from solvers.criteria.limits import Minimum
from solvers.criteria.run import FIRST_SHARE
from solvers.errors import InputError
from solvers.model.limits import MOST_OPERATORS
from solvers.model.options import Options
from solvers.parallel.line import Staffing
from solvers.parallel.run import ParallelRun
from solvers.result import Result


def solve(problem: BalanceProblem, options: Options, control: Control) -> Result:
    run = ParallelRun(problem, options, control)
    if isinstance(options.stations, tuple):
        return _least_idle_time(run, *options.stations)
    if options.cycle_time is None:
        return goals.least_cycle(run)
    counts = run.options.operators or (options.stations and options.line_kind != "parallel")
    objective = "moves" if options.start else "none" if counts else run.objective("operators")
    if too_long := run.run.too_long():
        return run.no_layout(objective, True, too_long.reason)
    share = FIRST_SHARE if run.smooths or run.line.most_copies > 1 else 1
    return goals.fewest_moves(run, share) if options.start else _fewest_operators(run, objective, share)


def _fewest_operators(run: ParallelRun, objective: str, share: float) -> Result:
    limits = run.limits
    if (lower := run.questions.least_operators(limits.cycle)) is None:
        return run.no_layout(objective, True)
    found = run.any_staffing(limits) if objective == "none" else run.minimise("operators", limits, share=share)
    if found.staffing is None:
        if lower > MOST_OPERATORS and objective != "none":
            raise InputError(f"this cycle time needs {lower:,} operators or more, past the limit of {MOST_OPERATORS:,}")
        return run.no_layout(objective, found.proved)
    if objective != "none":
        limits = replace(limits, operators=found.staffing.operators)
    return run.finish(None if objective == "none" else "operators", found, limits)


def _least_idle_time(run: ParallelRun, fewest: int, most: int) -> Result:
    """Only on a line without copies. Each number of stations gets an even part of the time, unless it cannot win."""
    work = int(run.line.instance.times.sum())
    best: tuple[int, int, Staffing] | None = None
    lowest, undecided = math.inf, False
    for stations in range(most, fewest - 1, -1):
        part = run.on_stations(stations)
        limits = part.limits if best is None else replace(part.limits, cycle=(best[0] - 1) // stations)
        search = run.search.part(FIRST_SHARE / (stations - fewest + 1))
        found = part.descent("cycle", limits, part.bound("cycle", limits)).run(search)
        if found.staffing:
            best = stations * part.line.value(found.staffing, "cycle"), stations, found.staffing
        if found.staffing or not found.proved:
            lowest, undecided = min(lowest, stations * found.lower), True
    if best is None:
        return run.no_layout("idle_time", not undecided)
    capacity, stations, staffing = best
    part = run.on_stations(stations)
    limits = replace(part.limits, cycle=capacity // stations)
    result = part.finish("cycle", Minimum(staffing, 0, False), limits)
    assert result.layout
    delivered = float(stations * result.layout.cycle_micros / run.run.tick)
    idle, bound = (run.show("cycle", int(value) - work) for value in (min(capacity, round(delivered)), lowest))
    gap = 100 * (delivered - lowest) / max(1, lowest)
    status = "optimal" if idle == bound else "feasible"
    return replace(result, objective="idle_time", status=status, best=idle, lower_bound=bound, gap=gap)  # type: ignore[arg-type]
