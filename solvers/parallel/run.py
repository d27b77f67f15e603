"""One request to the search that counts operators, and its answer in the user's terms."""

from copy import copy
from dataclasses import replace
from fractions import Fraction
from typing import Self

import numpy as np

from solvers.control import Control
from solvers.core.instance import Search
from solvers.core.problem import BalanceProblem, refuse_overflow
from solvers.criteria.descent import Report
from solvers.criteria.limits import Criterion, Minimum, StaffingLimits
from solvers.criteria.run import LATER_SHARE, CriteriaRun, saying_enough
from solvers.model.design import station_codes
from solvers.model.names import by_code
from solvers.model.options import Options
from solvers.parallel import setting
from solvers.parallel.descent import ParallelDescent
from solvers.parallel.line import ParallelLine, Staffing
from solvers.parallel.questions import StaffingQuestions
from solvers.parallel.smoothing import CopiesSmoother
from solvers.parallel.spare import with_all_at_work
from solvers.rebalance.today import move_costs
from solvers.result import Layout, Result
from solvers.rules import annealing


class ParallelRun(CriteriaRun[Staffing]):
    line: ParallelLine
    question: setting.ParallelRequest

    def __init__(self, problem: BalanceProblem, options: Options, control: Control) -> None:
        super().__init__(setting.ParallelRequest.of(problem, options), control)
        question, options, translation = self.question, self.options, self.translation
        costs = move_costs(problem, options, translation.node) if options.start else None
        self.line = replace(question.line(translation), cost=costs)
        self.limits = question.limits(self.line, translation.tick)
        refuse_overflow(self.line.all_work, max(self.limits.operators, self.line.most_copies))
        self.questions = StaffingQuestions(self.line)
        self.grid = self.line.grid

    def _prepare(self) -> None:
        setting.prepare(self.options.needs_stage_2)
        if self.options.start:
            annealing.prepare()

    def on_stations(self, stations: int) -> Self:
        """The same run, on the first so many of its stations."""
        part = copy(self)
        part.line = replace(
            self.line, least=self.line.least[:stations], most=self.line.most[:stations], required=stations
        )
        part.limits, part.questions = replace(self.limits, operators=stations), StaffingQuestions(part.line)
        return part

    def objective(self, criterion: Criterion) -> str:
        counts_stations = criterion == "operators" and self.options.line_kind != "parallel"
        return "stations" if counts_stations else super().objective(criterion)

    def bound(self, criterion: Criterion, limits: StaffingLimits) -> int:
        line, questions = self.line, self.questions
        if criterion == "cycle":
            even = -(-line.all_work * line.grid // limits.operators)
            return max(even, int(line.timed.max()) * line.grid // line.most_copies)
        if criterion == "operators":
            return questions.least_operators(limits.cycle) or 0
        return questions.forced_moves if criterion == "moves" else questions.forced_copies(limits.cycle)

    def descent(
        self,
        criterion: Criterion,
        limits: StaffingLimits,
        lower: int,
        start: Staffing | None = None,
        report: Report | None = None,
    ) -> ParallelDescent:
        return ParallelDescent(self.questions, criterion, limits, lower, start, report)

    def finish(self, criterion: Criterion | None, found: Minimum[Staffing], limits: StaffingLimits) -> Result:
        """Copy as little as the limits allow, put every operator to work, and smooth."""
        line, options, staffing = self.line, self.options, found.staffing
        assert staffing is not None
        if line.most_copies > 1:
            if criterion == "cycle" and options.operators is None:
                staffing = self.break_tie("operators", limits, staffing)
                limits = replace(limits, operators=staffing.operators)
            staffing = self.break_tie("copied", limits, staffing, LATER_SHARE if self.smooths else 1)
        needed = staffing.operators
        staffing = self.completed(staffing, limits if options.operators else replace(limits, operators=needed))
        allowed = replace(limits, operators=staffing.operators, copied=line.value(staffing, "copied"))
        result = self.smoothed(criterion, staffing, found.lower, allowed)
        spare = options.operators and needed < options.operators and (line.most_copies > 1 or self.question.closable)
        return saying_enough(result, needed, "operator") if spare else result

    def completed(self, staffing: Staffing, limits: StaffingLimits) -> Staffing:
        return with_all_at_work(self.line, self.questions.network.order[0], staffing, limits.cycle, limits.operators)

    def _smoother(self, limits: StaffingLimits, search: Search, start: Staffing, cycle: Fraction) -> CopiesSmoother:
        return CopiesSmoother(self.questions, limits, search, start, cycle)

    def _layout(self, staffing: Staffing) -> Layout:
        """Stations that have closed are left out, so the rules are checked by the codes that they meant."""
        kept = np.flatnonzero(staffing.copies)
        codes = station_codes(self.options.station_codes, len(staffing.copies))
        at = np.searchsorted(kept, staffing.at)[self.translation.node]
        placement = self.run.problem.placement(at, len(kept), [codes[s] for s in kept], staffing.copies[kept].tolist())
        cycle = Fraction(self.line.value(staffing, "cycle"), self.line.grid)
        return self.run.checked(placement, cycle, by_code(self.options.rules, self.question.names))
