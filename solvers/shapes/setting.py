"""Sets up a request about a shaped line: its stations, seats and rules, today's layout, and the kernels."""

from dataclasses import replace
from functools import cache

import numpy as np

from solvers import two_stage
from solvers.core.instance import Ints, Search
from solvers.core.problem import BalanceProblem
from solvers.criteria.limits import StaffingLimits
from solvers.criteria.request import StaffingRequest
from solvers.errors import InputError
from solvers.evaluate.arrange import in_working_order
from solvers.evaluate.open_seats import positions_in
from solvers.evaluate.schedule import schedules
from solvers.model.design import seat_code
from solvers.model.limits import MOST_OPERATORS, MOST_STATIONS
from solvers.model.names import StationNames, check_names, stations_named
from solvers.model.options import Options
from solvers.model.product import Product, Task
from solvers.model.rules import Rules
from solvers.model.sides import SEATS, sides_of
from solvers.rebalance.today import with_stations_settled, with_todays_staff
from solvers.rules import sat
from solvers.rules.translate import Translation
from solvers.search.shapes.walk import ANYWHERE
from solvers.shapes.annealing import mend
from solvers.shapes.descent import ShapeDescent
from solvers.shapes.line import ShapedLine
from solvers.shapes.passes import ShapeBeams
from solvers.shapes.questions import ShapeQuestions


class ShapeRequest(StaffingRequest):
    @classmethod
    def of(cls, problem: BalanceProblem, options: Options) -> "ShapeRequest":
        closable = bool(options.start and options.stations is None and options.operators)
        if options.start:
            options = with_todays_staff(with_stations_settled(problem, options), closable)
        stations, codes = options.stations, options.station_codes
        assert not isinstance(stations, tuple)
        check_names(problem.product, options.rules, codes, stations)
        for code in codes if options.seats > 1 else ():
            for taken in {seat_code(options.line_kind, code, seat) for seat in range(options.seats)} & {*codes}:
                raise InputError(f"an operator at station {code} would be called {taken}, like a station; rename one")
        return cls(problem, StationNames(codes, stations), stations, options.cycle_time, options, closable)

    def line(self, translation: Translation) -> ShapedLine:
        options, problem = self.options, self.problem
        hands = np.full(len(problem.ids), 2**options.seats - 1)
        if options.line_kind == "two-sided":
            hands[:] = [sum(1 << seat for seat in SEATS[side]) for side in sides_of(problem.product).values()]
        named = self.names.positions(station for _, station in stations_named(options.rules))
        kept = np.unique(np.array(named, np.int64)) if self.closable else np.arange(self.stations or 0)
        line = ShapedLine(problem, translation, options.line_kind, options.seats, hands, kept)
        return replace(line, home=self._home(), turn=self._turn()) if options.start else line

    def _home(self) -> Ints:
        start, codes = self.options.start, self.options.station_codes
        assert start is not None
        seats = {task: seat for (_, seat), tasks in start.by_seat.items() for task in tasks}
        alike = start.design.kind == self.options.line_kind
        at = positions_in(self.problem, start, codes).tolist()
        homes = [
            (len(codes) if station < 0 else station, seats[task] if alike else ANYWHERE)
            if task in seats
            else (ANYWHERE, ANYWHERE)
            for task, station in zip(self.problem.ids, at, strict=True)
        ]
        return np.array(homes, np.int64).T.copy()

    def _turn(self) -> Ints:
        assert self.options.start is not None
        today = schedules(self.problem, in_working_order(self.problem, self.options.start))
        turn = np.full(len(self.problem.ids), -1)
        order = [task for plan in today for task in plan.order]
        turn[order] = np.arange(len(order))
        return turn

    def limits(self, line: ShapedLine) -> StaffingLimits:
        """What was given, and otherwise as much as any layout could need."""
        allowed, tasks = line.instance.allowed, len(line.hands)
        stations = self.stations or min(MOST_STATIONS, tasks + (0 if allowed is None else allowed.shape[1] - 1))
        cycle = self.cycle_time / line.translation.tick if self.cycle_time else line.all_work
        operators = min(self.options.operators or MOST_OPERATORS, stations * line.seats)
        return StaffingLimits(cycle, operators, stations=stations)

    def plainly_impossible(self, translation: Translation) -> bool:
        line = self.line(translation)
        return ShapeQuestions(line).ask(self.limits(line)) is None

    def any_layout(self, translation: Translation, search: Search) -> sat.Feasibility:
        line = self.line(translation)
        limits = self.limits(line)
        found = ShapeDescent(ShapeQuestions(line), "operators", limits, limits.operators).run(search)
        if found.staffing is None:
            return sat.Feasibility(refuted=found.proved)
        return sat.Feasibility(placement=line.placement(found.staffing, self.names.codes, closing=False))


@cache
def prepare() -> None:
    """Load the kernels by a run on two tasks."""
    two_stage.prepare(smoothing=False)
    problem = BalanceProblem(Product(("A",), (Task("1", (1,)), Task("2", (1,), predecessors=("1",)))))
    request = ShapeRequest.of(problem, Options(stations=2, crew=2))
    line, random, halt = request.line(request.translate(Rules())), np.random.default_rng(0), np.zeros(1, np.int64)
    questions, limits = ShapeQuestions(line), request.limits(line)
    question = questions.ask(limits)
    assert question
    found = ShapeBeams(questions, random, halt, 2**20).sampled(question, 0, 1).staffing
    assert found
    mend(line, question, limits, found, 1, random, halt)
