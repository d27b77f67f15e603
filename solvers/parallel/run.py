"""One request to the search that counts operators, and its answer in the user's terms."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from fractions import Fraction
from typing import Self

import numpy as np

from solvers.control import Control, SolveProgress
from solvers.core.problem import BalanceProblem, refuse_overflow
from solvers.core.run import BalanceRun, Proof, no_layout_in_words
from solvers.model.design import station_codes
from solvers.model.names import by_code
from solvers.model.options import Options
from solvers.model.times import in_unit
from solvers.parallel import setting
from solvers.parallel.line import Criterion, Staffing
from solvers.parallel.questions import StaffingQuestions
from solvers.rebalance.today import listing_moves, move_costs
from solvers.result import Layout, Result
from solvers.rules import annealing
from solvers.rules.conflict import why_impossible
from solvers.rules.ruled_run import with_rule_warnings
from solvers.search.kernel import announcing


class ParallelRun:
    """Making one checks the names, loads the kernels and starts the clock."""

    def __init__(self, problem: BalanceProblem, options: Options, control: Control) -> None:
        self.question = question = setting.ParallelQuestion.of(problem, options)
        self.options = options = question.options
        with announcing(lambda: control.on_progress(SolveProgress("compiling"))):
            setting.prepare(options.needs_stage_2)
            if options.start:
                annealing.prepare()
        run = BalanceRun.start(problem, options, control)
        self.translation = translation = question.translate(options.rules)
        self.run = replace(run, instance=translation.whole, tick=translation.tick)
        self.search = self.run.search
        costs = move_costs(problem, options, translation.node) if options.start else None
        self.line = replace(question.line(translation), cost=costs)
        self.limits = question.limits(self.line, translation.tick)
        refuse_overflow(self.line.all_work, max(self.limits.operators, self.line.most_copies))
        self.questions = StaffingQuestions(self.line)

    @property
    def max_moves(self) -> int | None:
        """No layout takes more moves than there are tasks."""
        given = self.options.max_moves
        return None if given is None else min(given, len(self.run.problem.ids))

    def on_stations(self, stations: int) -> Self:
        """The same run, on the first so many of its stations."""
        part = copy(self)
        part.line = replace(
            self.line, least=self.line.least[:stations], most=self.line.most[:stations], required=stations
        )
        part.limits, part.questions = replace(self.limits, operators=stations), StaffingQuestions(part.line)
        return part

    def objective(self, criterion: Criterion) -> str:
        if criterion == "operators":
            return "operators" if self.options.line_kind == "parallel" else "stations"
        return "cycle_time" if criterion == "cycle" else criterion

    def show(self, criterion: Criterion, value: int | Fraction) -> float:
        if criterion != "cycle":
            return int(value)
        return in_unit(Fraction(value) / self.line.grid * self.run.tick, self.run.problem.product.time_unit)

    def reporter(self, criterion: Criterion) -> Callable[[int | None, int], None]:
        def report(best: int | None, lower: int) -> None:
            shown = None if best is None else self.show(criterion, best), self.show(criterion, lower)
            self.run.control.on_progress(SolveProgress("balancing", self.objective(criterion), *shown))

        return report

    def proof(self, criterion: Criterion, best: Staffing, lower: int, delivered: Staffing) -> Proof:
        given = self.line.value(delivered, criterion)
        value = min(given, self.line.value(best, criterion))
        figures = self.show(criterion, value), self.show(criterion, lower), 100 * (given - lower) / max(1, lower)
        return Proof("optimal" if value == lower else "feasible", self.objective(criterion), *figures)

    def result(self, proof: Proof, staffings: Sequence[Staffing], strict: Staffing | None = None) -> Result:
        layouts = [self._layout(staffing) for staffing in staffings]
        unspent = self._layout(strict) if strict else None
        result = with_rule_warnings(self.run, self.run.result_of(proof, layouts, unspent, ""))
        return listing_moves(result, self.options) if self.options.start else result

    def no_layout(self, objective: str, proved: bool, reason: str = "") -> Result:
        if proved and self.options.rules and not reason:
            reason = why_impossible(self.question, self.options.rules, self.search)
        proof = Proof("infeasible" if proved else "unknown", objective)
        return self.run.result_of(proof, (), None, reason or no_layout_in_words(self.question.in_words, proved))

    def _layout(self, staffing: Staffing) -> Layout:
        """Stations that have closed are left out, so the rules are checked by the codes that they meant."""
        kept = np.flatnonzero(staffing.copies)
        codes = station_codes(self.options.station_codes, len(staffing.copies))
        at = np.searchsorted(kept, staffing.at)[self.translation.node]
        placement = self.run.problem.placement(at, len(kept), [codes[s] for s in kept], staffing.copies[kept].tolist())
        cycle = Fraction(self.line.value(staffing, "cycle"), self.line.grid)
        return self.run.checked(placement, cycle, by_code(self.options.rules, self.question.names))
