"""The goals that go the same way on every kind of line: the least cycle time, the fewest moves, and the trade-off."""

from collections.abc import Callable
from dataclasses import replace

from solvers.core.run import no_layout_in_words
from solvers.criteria.limits import Found, Minimum
from solvers.criteria.run import FIRST_SHARE, LATER_SHARE, PATIENCE, CriteriaRun
from solvers.result import Result
from solvers.words import counted

FREE_SHARE = 0.25  # of the time, for the best layout with any number of moves


def least_cycle(run: CriteriaRun[Found], share: float = FIRST_SHARE) -> Result:
    """`share` of the time goes to the cycle time where no moves count."""
    moves = run.max_moves
    share = FREE_SHARE if moves is not None else LATER_SHARE if run.options.start else share
    free = run.minimise("cycle", run.limits, share=share)
    if free.staffing is None and (free.proved or moves is None):
        return run.no_layout("cycle_time", free.proved)
    limits = replace(run.limits, moves=moves)
    found = free if moves is None else run.minimise("cycle", limits, free.lower, free.staffing, FIRST_SHARE)
    if found.staffing is None:
        return _too_few_moves(run, "cycle_time", found.proved)
    limits, staffing = replace(limits, cycle=run.line.value(found.staffing, "cycle")), found.staffing
    if run.options.start:
        staffing = run.break_tie("moves", limits, staffing)
        limits = replace(limits, moves=run.line.value(staffing, "moves"))
    return run.finish("cycle", replace(found, staffing=staffing), limits)


def fewest_moves(run: CriteriaRun[Found], share: float) -> Result:
    allowed = run.max_moves
    free = run.any_staffing(run.limits, FREE_SHARE)
    if free.staffing is None and free.proved:
        return run.no_layout("moves", True)
    limits = replace(run.limits, moves=len(run.run.problem.ids) if allowed is None else allowed)
    found = run.minimise("moves", limits, start=free.staffing, share=share)
    if found.staffing is None:
        return run.no_layout("moves", found.proved) if allowed is None else _too_few_moves(run, "moves", found.proved)
    return run.finish("moves", found, replace(limits, moves=run.line.value(found.staffing, "moves")))


def _too_few_moves(run: CriteriaRun[Found], objective: str, proved: bool) -> Result:
    limits = replace(run.limits, moves=len(run.run.problem.ids))
    lower = max(run.bound("moves", limits), (run.options.max_moves or 0) + 1 if proved else 0)
    enough = run.descent("moves", limits, lower).run(run.search, 1, PATIENCE)
    if enough.staffing is None and enough.proved:
        return run.no_layout(objective, True)
    asked = f"{run.question.in_words} within {counted(run.options.max_moves or 0, 'move')}"
    reason = no_layout_in_words(asked, proved)
    if enough.staffing:
        moves = run.line.value(enough.staffing, "moves")
        reason += f"; it takes {moves:,}" if enough.proved else f"; {moves:,} are enough"
    return run.no_layout(objective, proved, reason)


def cycle_by_moves(run: CriteriaRun[Found], steps: Callable[[int, int], list[int]]) -> tuple[Result, dict[int, Result]]:
    """The best with any number of moves, and within each of the `steps` from the forced moves to enough."""

    def result(found: Minimum[Found]) -> Result:
        if found.staffing is None:
            return run.no_layout("cycle_time", found.proved, "" if found is free else "there are too few moves")
        full = run.completed(found.staffing, replace(run.limits, cycle=run.line.value(found.staffing, "cycle")))
        return run.result(run.proof("cycle", full, found.lower, full), [full])

    free = run.minimise("cycle", run.limits, share=FREE_SHARE)
    if free.staffing is None:
        return result(free), {}
    reached = replace(run.limits, cycle=run.line.value(free.staffing, "cycle"))
    nearest = run.break_tie("moves", reached, free.staffing, FREE_SHARE)
    end = run.line.value(nearest, "moves")
    limits, found, known = steps(run.bound("moves", run.limits), end), {}, None
    for done, moves in enumerate(limits):
        search = run.search.part(min(0.9, 2 / (len(limits) - done)))
        start = nearest if moves >= end else known
        found[moves] = run.minimise("cycle", replace(run.limits, moves=moves), free.lower, start, search=search)
        known = found[moves].staffing or known
    best = min([nearest, known or nearest], key=lambda staffing: run.line.value(staffing, "cycle"))
    return result(replace(free, staffing=best)), {moves: result(each) for moves, each in found.items()}
