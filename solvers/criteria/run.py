"""One request to a search with several criteria: the steps that its goals share, and its answer in the user's terms."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Generic

from solvers.control import Control, SolveProgress
from solvers.core.instance import Search
from solvers.core.run import BalanceRun, Proof, no_layout_in_words
from solvers.criteria.descent import LaneDescent, Report
from solvers.criteria.limits import Criterion, Found, Judge, Minimum, StaffingLimits
from solvers.criteria.request import StaffingRequest
from solvers.criteria.smoothing import Smoother
from solvers.model.times import in_unit
from solvers.rebalance.today import listing_moves
from solvers.result import Layout, Result
from solvers.rules.conflict import why_impossible
from solvers.rules.ruled_run import with_rule_warnings
from solvers.stage2.driver import STRICT_SHARE
from solvers.words import counted

FIRST_SHARE = 0.7  # of the time, for the goal's own criterion
LATER_SHARE = 0.5  # of the time that is left, for each criterion that only breaks ties
PATIENCE = 80_000_000  # work without a gain that ends the breaking of a tie


class CriteriaRun(ABC, Generic[Found]):
    """Making one translates the rules, loads the kernels and starts the clock."""

    line: Judge[Found]
    limits: StaffingLimits  # what was given, and otherwise as much as any layout could need
    grid = 1  # parts of a tick in which the cycle counts

    def __init__(self, question: StaffingRequest, control: Control) -> None:
        self.question, self.options = question, question.options
        self.translation = translation = question.translate(self.options.rules)
        self._prepare()
        run = BalanceRun.start(question.problem, self.options, control)
        self.run = replace(run, instance=translation.whole, tick=translation.tick)
        self.search = self.run.search

    @abstractmethod
    def _prepare(self) -> None:
        """Load the kernels."""

    @abstractmethod
    def bound(self, criterion: Criterion, limits: StaffingLimits) -> int:
        """No staffing within the limits has a lower value."""

    @abstractmethod
    def descent(
        self,
        criterion: Criterion,
        limits: StaffingLimits,
        lower: int,
        start: Found | None = None,
        report: Report | None = None,
    ) -> LaneDescent[Found]: ...

    @abstractmethod
    def finish(self, criterion: Criterion | None, found: Minimum[Found], limits: StaffingLimits) -> Result:
        """Break the ties that are left, and smooth."""

    @abstractmethod
    def completed(self, staffing: Found, limits: StaffingLimits) -> Found:
        """With work for the stations and the operators that were asked for."""

    @abstractmethod
    def _smoother(self, limits: StaffingLimits, search: Search, start: Found, cycle: Fraction) -> Smoother[Found]: ...

    @abstractmethod
    def _layout(self, staffing: Found) -> Layout: ...

    @property
    def max_moves(self) -> int | None:
        """No layout takes more moves than there are tasks."""
        given = self.options.max_moves
        return None if given is None else min(given, len(self.run.problem.ids))

    @property
    def smooths(self) -> bool:
        return bool(self.search.smooth) or self.search.alternatives > 1

    def objective(self, criterion: Criterion) -> str:
        return "cycle_time" if criterion == "cycle" else criterion

    def show(self, criterion: Criterion, value: int | Fraction) -> float:
        if criterion != "cycle":
            return int(value)
        return in_unit(Fraction(value) / self.grid * self.run.tick, self.run.problem.product.time_unit)

    def minimise(
        self,
        criterion: Criterion,
        limits: StaffingLimits,
        lower: int = 0,
        start: Found | None = None,
        share: float = 1,
        search: Search | None = None,
    ) -> Minimum[Found]:
        """The goal's own criterion, with word of the progress."""

        def report(best: int | None, lower: int) -> None:
            shown = None if best is None else self.show(criterion, best), self.show(criterion, lower)
            self.run.control.on_progress(SolveProgress("balancing", self.objective(criterion), *shown))

        lower = max(lower, self.bound(criterion, limits))
        return self.descent(criterion, limits, lower, start, report).run(search or self.search, share)

    def any_staffing(self, limits: StaffingLimits, share: float = 1) -> Minimum[Found]:
        lower = max(limits.operators, self.bound("operators", limits))
        return self.descent("operators", limits, lower).run(self.search.part(share))

    def break_tie(
        self, criterion: Criterion, limits: StaffingLimits, start: Found, share: float = LATER_SHARE
    ) -> Found:
        limits = replace(limits, **{criterion: self.line.value(start, criterion)})
        descent = self.descent(criterion, limits, self.bound(criterion, limits), start)
        return descent.run(self.search, share, PATIENCE).staffing or start

    def proof(self, criterion: Criterion, best: Found, lower: int, delivered: Found) -> Proof:
        given = self.line.value(delivered, criterion)
        value = min(given, self.line.value(best, criterion))
        figures = self.show(criterion, value), self.show(criterion, lower), 100 * (given - lower) / max(1, lower)
        return Proof("optimal" if value == lower else "feasible", self.objective(criterion), *figures)

    def smoothed(self, criterion: Criterion | None, staffing: Found, lower: int, limits: StaffingLimits) -> Result:
        """The result after stage 2, which keeps within `limits`."""
        ranked, strict, status = [staffing], None, None
        if self.smooths:
            if criterion == "cycle":  # stage 2 may use the moves that are left
                moves = limits.moves if self.max_moves is None else self.max_moves
                limits = replace(limits, cycle=self.line.value(staffing, "cycle"), moves=moves)
            ranked, strict, proved = self._ranked(limits, staffing)
            status = ("optimal" if proved else "feasible") if self.search.smooth else None
        proof = self.proof(criterion, staffing, lower, ranked[0]) if criterion else Proof("optimal", "none", gap=0.0)
        return self.result(proof._replace(smoothing_status=status), ranked, strict)

    def _ranked(self, limits: StaffingLimits, start: Found) -> tuple[list[Found], Found | None, bool]:
        """The ranked staffings, the best that spends none of a tolerance, and whether the ranking is proved."""
        search, cycle, strict = self.search, Fraction(limits.cycle) / self.grid, None
        if search.tolerance:
            first = self._smoother(limits, replace(search.part(STRICT_SHARE), alternatives=1), start, cycle)
            first.run(STRICT_SHARE)
            strict = start = first.ranked[0][1]
        smoother = self._smoother(replace(limits, cycle=limits.cycle * (1 + search.tolerance)), search, start, cycle)
        proved = smoother.run()
        ranked = [staffing for _, staffing in smoother.ranked]
        return ranked, ranked[0] if strict and self.line.keeps(ranked[0], limits) else strict, proved

    def result(self, proof: Proof, staffings: Sequence[Found], strict: Found | None = None) -> Result:
        layouts = [self._layout(staffing) for staffing in staffings]
        unspent = self._layout(strict) if strict else None
        result = with_rule_warnings(self.run, self.run.result_of(proof, layouts, unspent, ""))
        return listing_moves(result, self.options) if self.options.start else result

    def no_layout(self, objective: str, proved: bool, reason: str = "") -> Result:
        if proved and self.options.rules and not reason:
            reason = why_impossible(self.question, self.options.rules, self.search)
        proof = Proof("infeasible" if proved else "unknown", objective)
        return self.run.result_of(proof, (), None, reason or no_layout_in_words(self.question.in_words, proved))


def saying_enough(result: Result, needed: int, noun: str) -> Result:
    return replace(result, warnings=(*result.warnings, f"{counted(needed, noun)} would be enough for this cycle time"))
