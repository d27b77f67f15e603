"""One request about a shaped line, and its answer in the user's terms."""

import math
from bisect import bisect_left
from dataclasses import replace
from fractions import Fraction

import numpy as np

from solvers.control import Control
from solvers.core import bounds
from solvers.core.instance import Search
from solvers.core.problem import BalanceProblem, refuse_overflow
from solvers.criteria.descent import Report
from solvers.criteria.limits import Criterion, Minimum, StaffingLimits
from solvers.criteria.run import PATIENCE, CriteriaRun, saying_enough
from solvers.model.names import by_code
from solvers.model.options import Options
from solvers.model.product import SIDE
from solvers.model.sides import sides_of
from solvers.result import Layout, Result, TieBreak
from solvers.search.shapes.walk import ANYWHERE
from solvers.shapes import setting
from solvers.shapes.annealing import ShapeSmoother
from solvers.shapes.descent import ShapeDescent
from solvers.shapes.line import Seating, ShapedLine
from solvers.shapes.questions import ShapeQuestions
from solvers.shapes.spread import on_all_stations

SECOND_SHARE = 0.8  # of the time that is left, for the second count when stage 2 follows
NO_SIDES = f"no task has a {SIDE} (L, R or E), so each may be done from either side"


class ShapeRun(CriteriaRun[Seating]):
    line: ShapedLine
    question: setting.ShapeRequest

    def __init__(self, problem: BalanceProblem, options: Options, control: Control) -> None:
        question = setting.ShapeRequest.of(problem, options)
        if options.line_kind == "two-sided":
            sides_of(problem.product)  # refuses an unknown side before anything is compiled
        super().__init__(question, control)
        self.line = question.line(self.translation)
        self.limits = question.limits(self.line)
        refuse_overflow(self.line.all_work, (self.limits.stations or 1) * self.line.seats)
        self.questions = ShapeQuestions(self.line)

    def _prepare(self) -> None:
        setting.prepare()

    def bound(self, criterion: Criterion, limits: StaffingLimits) -> int:
        line, stations = self.line, limits.stations or 1
        if criterion == "moves":
            home = np.zeros((2, 0), np.int64) if line.home is None else line.home
            unseated = (home[1] != ANYWHERE) & (line.hands >> home[1].clip(0) & 1 == 0)
            return int(((home[0] >= stations) | unseated).sum())
        if criterion == "cycle":
            low = bounds.least_cycle(line.instance, min(limits.operators, stations * line.seats))

            def may_fit(cycle: int) -> bool:
                return self.questions.least(cycle)[0] <= stations and self.questions.least(cycle)[1] <= limits.operators

            # The value below the result was refuted, which is enough even where the bounds are not monotone.
            return low if may_fit(low) else low + bisect_left(range(low, line.all_work), True, key=may_fit)
        return self.questions.least(line.cycle_of(limits))[criterion == "operators"]

    def descent(
        self,
        criterion: Criterion,
        limits: StaffingLimits,
        lower: int,
        start: Seating | None = None,
        report: Report | None = None,
    ) -> ShapeDescent:
        return ShapeDescent(self.questions, criterion, limits, lower, start, report)

    def second_count(self, criterion: Criterion | None) -> Criterion | None:
        """Of stations and operators, the one that neither the request nor the first criterion has settled."""
        given = {"stations": self.options.stations, "operators": self.options.operators}
        counts: tuple[Criterion, ...] = () if self.line.folded else ("stations", "operators")
        return next((count for count in counts if count != criterion and not given[count]), None)

    def finish(self, criterion: Criterion | None, found: Minimum[Seating], limits: StaffingLimits) -> Result:
        line, options, seating, tie = self.line, self.options, found.staffing, None
        assert seating is not None
        counts = criterion in ("stations", "operators")
        if second := self.second_count(criterion):
            descent = self.descent(second, limits, self.bound(second, limits), seating)
            least = descent.run(self.search, SECOND_SHARE if self.smooths else 1, math.inf if counts else 4 * PATIENCE)
            seating = least.staffing or seating
            tie = TieBreak(second, line.value(seating, second), least.lower)
            limits = replace(limits, **{second: tie.best})
        stations, operators = len(np.unique(seating.at)), len(np.unique(seating.company))
        seating = self.completed(seating, limits)
        staffed = line.staffed(seating)
        allowed = replace(
            limits,
            operators=len(staffed),
            stations=limits.stations if line.numbered else max(seating.stations, len(line.kept)),
        )
        result = replace(self.smoothed(criterion, seating, found.lower, allowed), tie_break=tie)
        if counts and tie and tie.best > tie.lower_bound:
            result = replace(result, status="feasible")
        if not options.start and not line.numbered and not all(station.tasks for station in result.stations):
            result = saying_enough(result, stations, "station")
        elif options.operators and result.operators < options.operators:
            result = saying_enough(result, operators, "operator")
        if line.kind == "two-sided" and not any(task.attributes.get(SIDE) for task in line.problem.product.tasks):
            result = replace(result, warnings=(*result.warnings, NO_SIDES))
        return result

    def completed(self, staffing: Seating, limits: StaffingLimits) -> Seating:
        return on_all_stations(self.line, staffing, len(self.line.kept), limits.operators)

    def _smoother(self, limits: StaffingLimits, search: Search, start: Seating, cycle: Fraction) -> ShapeSmoother:
        return ShapeSmoother(self.questions, limits, search, start, cycle)

    def _layout(self, staffing: Seating) -> Layout:
        """Stations that have closed are left out, so the rules are checked by the codes that they meant."""
        names = self.question.names
        placement = self.line.placement(staffing, names.codes, self.question.closable)
        return self.run.checked(placement, staffing.cycle, by_code(self.options.rules, names))
