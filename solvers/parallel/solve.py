"""Each goal as a series of criteria: its own first, then the moves, then the copied tasks, then stage 2."""

import math
from collections.abc import Callable
from dataclasses import replace

from solvers.control import Control
from solvers.core.problem import BalanceProblem
from solvers.core.run import no_layout_in_words
from solvers.errors import InputError
from solvers.model.design import LineKind
from solvers.model.limits import MOST_OPERATORS
from solvers.model.options import Options
from solvers.parallel.descent import CriterionDescent, Minimum
from solvers.parallel.line import Staffing
from solvers.parallel.run import ParallelRun
from solvers.parallel.spare import with_all_at_work
from solvers.parallel.steps import (
    FIRST_SHARE,
    LATER_SHARE,
    PATIENCE,
    break_tie,
    cycle_bound,
    finish,
    minimise,
    shortest_cycle,
)
from solvers.result import Result
from solvers.words import counted

LINE_KINDS: tuple[LineKind, ...] = ("straight", "parallel")
FREE_SHARE = 0.25  # of the time, for the best layout with any number of moves


def solve(problem: BalanceProblem, options: Options, control: Control) -> Result:
    run = ParallelRun(problem, options, control)
    if isinstance(options.stations, tuple):
        return _least_idle_time(run, *options.stations)
    if options.cycle_time is None:
        return _least_cycle(run)
    counts = run.options.operators or (options.stations and options.line_kind != "parallel")
    objective = "moves" if options.start else "none" if counts else run.objective("operators")
    if too_long := run.run.too_long():
        return run.no_layout(objective, True, too_long.reason)
    return _fewest_moves(run) if options.start else _fewest_operators(run, objective)


def _fewest_operators(run: ParallelRun, objective: str) -> Result:
    limits = run.limits
    if (lower := run.questions.least_operators(limits.cycle)) is None:
        return run.no_layout(objective, True)
    if objective == "none":  # any layout answers the question
        found = CriterionDescent(run.questions, "operators", limits, max(lower, limits.operators)).run(run.search)
    else:
        found = minimise(run, "operators", limits, lower)
    if found.staffing is None:
        if lower > MOST_OPERATORS and objective != "none":
            raise InputError(f"this cycle time needs {lower:,} operators or more, past the limit of {MOST_OPERATORS:,}")
        return run.no_layout(objective, found.proved)
    if objective != "none":
        limits = replace(limits, operators=found.staffing.operators)
    return finish(run, None if objective == "none" else "operators", found, limits)


def _least_cycle(run: ParallelRun) -> Result:
    moves = run.max_moves
    share = FREE_SHARE if moves is not None else LATER_SHARE if run.options.start else FIRST_SHARE
    free = shortest_cycle(run, run.limits, share=share)
    if free.staffing is None and (free.proved or moves is None):
        return run.no_layout("cycle_time", free.proved)
    limits = replace(run.limits, moves=moves)
    found = free if moves is None else shortest_cycle(run, limits, free.lower, free.staffing, FIRST_SHARE)
    if found.staffing is None:
        return _too_few_moves(run, "cycle_time", found.proved)
    limits, staffing = replace(limits, cycle=run.line.value(found.staffing, "cycle")), found.staffing
    if run.options.start:
        staffing = break_tie(run, "moves", limits, staffing)
        limits = replace(limits, moves=run.line.value(staffing, "moves"))
    elif run.options.operators is None and run.line.most_copies > 1:
        staffing = break_tie(run, "operators", limits, staffing)
        limits = replace(limits, operators=staffing.operators)
    return finish(run, "cycle", replace(found, staffing=staffing), limits)


def _fewest_moves(run: ParallelRun) -> Result:
    limits, tasks, allowed = run.limits, int(run.line.size.sum()), run.max_moves
    free = CriterionDescent(run.questions, "operators", limits, limits.operators).run(run.search.part(FREE_SHARE))
    if free.staffing is None and free.proved:
        return run.no_layout("moves", True)
    limits = replace(limits, moves=tasks if allowed is None else allowed)
    found = minimise(run, "moves", limits, run.questions.forced_moves, free.staffing)
    if found.staffing is None:
        return run.no_layout("moves", found.proved) if allowed is None else _too_few_moves(run, "moves", found.proved)
    return finish(run, "moves", found, replace(limits, moves=run.line.value(found.staffing, "moves")))


def _too_few_moves(run: ParallelRun, objective: str, proved: bool) -> Result:
    limits = replace(run.limits, moves=int(run.line.size.sum()))
    lower = max(run.questions.forced_moves, (run.options.max_moves or 0) + 1 if proved else 0)
    enough = CriterionDescent(run.questions, "moves", limits, lower).run(run.search, 1, PATIENCE)
    if enough.staffing is None and enough.proved:
        return run.no_layout(objective, True)
    asked = f"{run.question.in_words} within {counted(run.options.max_moves or 0, 'move')}"
    reason = no_layout_in_words(asked, proved)
    if enough.staffing:
        moves = run.line.value(enough.staffing, "moves")
        reason += f"; it takes {moves:,}" if enough.proved else f"; {moves:,} are enough"
    return run.no_layout(objective, proved, reason)


def _least_idle_time(run: ParallelRun, fewest: int, most: int) -> Result:
    """Only on a line without copies. Each number of stations gets an even part of the time, unless it cannot win."""
    work = int(run.line.instance.times.sum())
    best: tuple[int, int, Staffing] | None = None
    lowest, undecided = math.inf, False
    for stations in range(most, fewest - 1, -1):
        part = run.on_stations(stations)
        limits = part.limits if best is None else replace(part.limits, cycle=(best[0] - 1) // stations)
        search = run.search.part(FIRST_SHARE / (stations - fewest + 1))
        found = CriterionDescent(part.questions, "cycle", limits, cycle_bound(part, limits)).run(search)
        if found.staffing:
            best = stations * part.line.value(found.staffing, "cycle"), stations, found.staffing
        if found.staffing or not found.proved:
            lowest, undecided = min(lowest, stations * found.lower), True
    if best is None:
        return run.no_layout("idle_time", not undecided)
    capacity, stations, staffing = best
    part = run.on_stations(stations)
    limits = replace(part.limits, cycle=capacity // stations)
    result = finish(part, "cycle", Minimum(staffing, 0, False), limits)
    assert result.layout
    delivered = float(stations * result.layout.cycle_micros / run.run.tick)
    idle, bound = (run.show("cycle", int(value) - work) for value in (min(capacity, round(delivered)), lowest))
    gap = 100 * (delivered - lowest) / max(1, lowest)
    status = "optimal" if idle == bound else "feasible"
    return replace(result, objective="idle_time", status=status, best=idle, lower_bound=bound, gap=gap)  # type: ignore[arg-type]


def cycle_by_moves(
    problem: BalanceProblem, options: Options, control: Control, steps: Callable[[int, int], list[int]]
) -> tuple[Result, dict[int, Result]]:
    """The best with any number of moves, and within each of the `steps` from the forced moves to enough."""
    run = ParallelRun(problem, options, control)

    def result(found: Minimum) -> Result:
        if found.staffing is None:
            return run.no_layout("cycle_time", found.proved, "" if found is free else "there are too few moves")
        cycle = run.line.value(found.staffing, "cycle")
        full = with_all_at_work(run.line, run.questions.network.order[0], found.staffing, cycle, run.limits.operators)
        return run.result(run.proof("cycle", full, found.lower, full), [full])

    free = shortest_cycle(run, run.limits, share=FREE_SHARE)
    if free.staffing is None:
        return result(free), {}
    reached = replace(run.limits, cycle=run.line.value(free.staffing, "cycle"))
    nearest = break_tie(run, "moves", reached, free.staffing, FREE_SHARE)
    end = run.line.value(nearest, "moves")
    limits, found, known = steps(run.questions.forced_moves, end), {}, None
    for done, moves in enumerate(limits):
        search = run.search.part(min(0.9, 2 / (len(limits) - done)))
        start = nearest if moves >= end else known
        found[moves] = shortest_cycle(run, replace(run.limits, moves=moves), free.lower, start, search=search)
        known = found[moves].staffing or known
    best = min([nearest, known or nearest], key=lambda staffing: run.line.value(staffing, "cycle"))
    return result(replace(free, staffing=best)), {moves: result(each) for moves, each in found.items()}
