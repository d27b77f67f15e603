"""The steps that the goals share: minimise a criterion, break a tie, and finish the layout."""

from dataclasses import replace
from fractions import Fraction

from solvers.core.instance import Search
from solvers.core.run import Proof
from solvers.parallel.descent import CriterionDescent, Minimum
from solvers.parallel.line import Criterion, Staffing, StaffingLimits
from solvers.parallel.run import ParallelRun
from solvers.parallel.smoothing import Smoother
from solvers.parallel.spare import with_all_at_work
from solvers.result import Result
from solvers.stage2.driver import STRICT_SHARE
from solvers.words import counted

FIRST_SHARE = 0.7  # of the time, for the goal's own criterion
LATER_SHARE = 0.5  # of the time that is left, for each criterion that only breaks ties
PATIENCE = 80_000_000  # work without a gain that ends the breaking of a tie


def cycle_bound(run: ParallelRun, limits: StaffingLimits) -> int:
    line = run.line
    return max(-(-line.all_work * line.grid // limits.operators), int(line.timed.max()) * line.grid // line.most_copies)


def shortest_cycle(
    run: ParallelRun,
    limits: StaffingLimits,
    lower: int = 0,
    start: Staffing | None = None,
    share: float = 1,
    search: Search | None = None,
) -> Minimum:
    lower = max(lower, cycle_bound(run, limits))
    descent = CriterionDescent(run.questions, "cycle", limits, lower, start, run.reporter("cycle"))
    return descent.run(search or run.search, share)


def minimise(
    run: ParallelRun, criterion: Criterion, limits: StaffingLimits, lower: int, start: Staffing | None = None
) -> Minimum:
    more_follows = run.search.smooth or run.search.alternatives > 1 or run.line.most_copies > 1
    descent = CriterionDescent(run.questions, criterion, limits, lower, start, run.reporter(criterion))
    return descent.run(run.search, FIRST_SHARE if more_follows else 1)


def break_tie(
    run: ParallelRun, criterion: Criterion, limits: StaffingLimits, staffing: Staffing, share: float = LATER_SHARE
) -> Staffing:
    questions = run.questions
    if criterion == "operators":
        lower = questions.least_operators(limits.cycle) or 0
    else:
        lower = questions.forced_moves if criterion == "moves" else questions.forced_copies(limits.cycle)
    limits = replace(limits, **{criterion: run.line.value(staffing, criterion)})
    return (
        CriterionDescent(questions, criterion, limits, lower, staffing).run(run.search, share, PATIENCE).staffing
        or staffing
    )


def finish(run: ParallelRun, criterion: Criterion | None, found: Minimum, limits: StaffingLimits) -> Result:
    """Copy as little as the limits allow, put every operator to work, and smooth."""
    line, search, staffing = run.line, run.search, found.staffing
    assert staffing is not None
    smooths = bool(search.smooth) or search.alternatives > 1
    if line.most_copies > 1:
        staffing = break_tie(run, "copied", limits, staffing, LATER_SHARE if smooths else 1)
    needed = staffing.operators
    wanted = limits.operators if run.options.operators else needed
    staffing = with_all_at_work(line, run.questions.network.order[0], staffing, limits.cycle, wanted)
    ranked, strict, smoothed = [staffing], None, None
    if smooths:
        allowed = replace(limits, operators=staffing.operators, copied=line.value(staffing, "copied"))
        if criterion == "cycle":  # stage 2 may use the moves that are left
            moves = limits.moves if run.max_moves is None else run.max_moves
            allowed = replace(allowed, cycle=line.value(staffing, "cycle"), moves=moves)
        ranked, strict, proved = _smooth(run, allowed, staffing)
        smoothed = ("optimal" if proved else "feasible") if search.smooth else None
    proof = run.proof(criterion, staffing, found.lower, ranked[0]) if criterion else Proof("optimal", "none", gap=0.0)
    result = run.result(proof._replace(smoothing_status=smoothed), ranked, strict)
    if run.options.operators and needed < run.options.operators and (line.most_copies > 1 or run.question.closable):
        enough = f"{counted(needed, 'operator')} would be enough for this cycle time"
        result = replace(result, warnings=(*result.warnings, enough))
    return result


def _smooth(run: ParallelRun, limits: StaffingLimits, start: Staffing) -> tuple[list[Staffing], Staffing | None, bool]:
    """The ranked staffings, the best that spends none of a tolerance, and whether the ranking is proved."""
    search, cycle, strict = run.search, Fraction(limits.cycle) / run.line.grid, None
    if search.tolerance:
        first = Smoother(run.questions, limits, replace(search.part(STRICT_SHARE), alternatives=1), start, cycle)
        first.run(STRICT_SHARE)
        strict = start = first.ranked[0][1]
    smoother = Smoother(
        run.questions, replace(limits, cycle=limits.cycle * (1 + search.tolerance)), search, start, cycle
    )
    proved = smoother.run()
    ranked = [staffing for _, staffing in smoother.ranked]
    return ranked, ranked[0] if strict and run.line.keeps(ranked[0], limits) else strict, proved
