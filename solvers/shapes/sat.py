"""A shaped line as a CP-SAT model, which settles what the bounds and the beams leave open on lines of moderate size.

Where operators share a unit, the stations follow each other on one axis of time, a cycle each. Precedence is then a
matter of start times alone, and each seat is one resource that does one task at a time.
"""

from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from solvers.core.instance import Ints, Search
from solvers.criteria.limits import PassAnswer, StaffingLimits
from solvers.rules import sat
from solvers.search.question import Bools
from solvers.search.shapes.question import ShapeQuestion
from solvers.search.shapes.walk import ANYWHERE
from solvers.shapes.line import Seating, ShapedLine

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import IntervalVar, IntVar, LinearExpr

MOST_CHOICES = 25_000  # of a seat for a task; past it, CP-SAT settles nothing in the time that the model takes to build
FIRST_EFFORT = 0.05  # deterministic seconds
WORK_PER_EFFORT, WORK_PER_CHOICE = 100_000_000, 2_000
Key = TypeVar("Key")


def decide(
    line: ShapedLine, q: ShapeQuestion, limits: StaffingLimits, width: float, search: Search, halt: Ints
) -> PassAnswer[Seating]:
    free = _places(line, q, limits)
    if not free.any(axis=(1, 2)).all():
        return PassAnswer(None, True)
    if free.sum() > MOST_CHOICES or not sat.in_time(search.clock):
        return PassAnswer(None, False, int(free.sum()) * WORK_PER_CHOICE * 10, True)
    model = _Model(line, q, limits, free)
    solver, answer = sat.solve(model.model, replace(search, threads=1), FIRST_EFFORT * width**2, halt)
    work = int(solver.deterministic_time * WORK_PER_EFFORT + free.sum() * WORK_PER_CHOICE)
    if not answer:
        return PassAnswer(None, answer is not None, work)
    at, seat = np.array([next(key for key, choice in row.items() if solver.value(choice)) for row in model.choices]).T
    if line.folded:
        return PassAnswer(line.seating(at.copy()), False, work)
    starts = np.array([solver.value(start) for start in model.starts])
    turn = np.lexsort((line.rank, q.fit.times > 0, starts)).argsort()
    return PassAnswer(line.seating(at.copy(), seat.copy(), turn), False, work)


def _places(line: ShapedLine, q: ShapeQuestion, limits: StaffingLimits) -> Bools:
    """[task, station, seat]: where it may be."""
    fit, stations, seats = q.fit, np.arange(q.fit.stations), np.arange(line.seats)
    inside = (stations <= fit.due[0][:, None]) & (stations >= fit.stations - 1 - fit.due[1][:, None])
    inside &= fit.allowed[:, stations.clip(0, fit.allowed.shape[1] - 1)]
    free: Bools = inside[:, :, None] & (line.hands[:, None] >> seats & 1 == 1)[:, None, :]
    if limits.moves == 0 and line.home is not None:
        free &= line.moved(stations[:, None, None], seats[:, None]).transpose(2, 0, 1) == 0
    return free


class _Model:
    def __init__(self, line: ShapedLine, q: ShapeQuestion, limits: StaffingLimits, free: Bools) -> None:
        from ortools.sat.python import cp_model

        self.line, self.q, self.library, self.model = line, q, cp_model, cp_model.CpModel()
        self.choices: list[dict[tuple[int, int], IntVar]] = []
        self.there: dict[tuple[int, int], dict[int, IntVar]] = {}
        self.stations: list[IntVar] = []
        self.starts: list[IntVar] = []
        for task, places in enumerate(free):
            row = {(station, seat): self.model.new_bool_var("") for station, seat in np.argwhere(places).tolist()}
            self.model.add_exactly_one(row.values())
            self.choices.append(row)
            self.stations.append(self.model.new_int_var(min(row)[0], max(row)[0], ""))
            self.model.add(self.stations[-1] == self._sum({key: key[0] for key in row}, row))
            for key, choice in row.items():
                self.there.setdefault(key, {})[task] = choice
        self._legs() if line.folded else self._schedule()
        self._operators(interchangeable=line.kind == "crew" and limits.moves is None)
        self._rules()
        if limits.moves is not None and line.home is not None:
            homes = [
                (row, *home)
                for row, home in zip(self.choices, line.home.T.tolist(), strict=True)
                if home[0] != ANYWHERE
            ]
            stays = [row[key] for row, at, seat in homes for key in row if key[0] == at and seat in (ANYWHERE, key[1])]
            self.model.add(cp_model.LinearExpr.sum(stays) >= len(homes) - limits.moves)

    def _sum(self, amounts: dict[Key, int], choices: dict[Key, "IntVar"]) -> "LinearExpr":
        return self.library.LinearExpr.weighted_sum([choices[key] for key in amounts], list(amounts.values()))

    def _amount(self, amounts: Ints, choices: dict[int, "IntVar"]) -> "LinearExpr":
        return self._sum({task: int(amounts[task]) for task in choices if amounts[task]}, choices)

    def _legs(self) -> None:
        model, last, places = self.model, 2 * self.q.fit.stations - 1, []
        for station in self.stations:
            place, back = model.new_int_var(0, last, ""), model.new_bool_var("")
            model.add(place == station).only_enforce_if(~back)
            model.add(place == last - station).only_enforce_if(back)
            places.append(place)
        for earlier, later in self.line.instance.arcs.tolist():
            model.add(places[earlier] <= places[later])

    def _schedule(self) -> None:
        model, cycle, times = self.model, self.q.fit.cycle, self.q.fit.times.tolist()
        work: list[list[IntervalVar]] = [[] for _ in range(self.line.seats)]
        for row, station, time in zip(self.choices, self.stations, times, strict=True):
            spans = [[at * cycle, (at + 1) * cycle - time] for at in sorted({at for at, _ in row})]
            start = model.new_int_var_from_domain(self.library.Domain.from_intervals(spans), "")
            model.add_linear_constraint(start - cycle * station, 0, cycle - time)
            self.starts.append(start)
            for seat in sorted({seat for _, seat in row}):
                present = model.new_bool_var("")
                model.add_exactly_one([~present, *(choice for key, choice in row.items() if key[1] == seat)])
                work[seat].append(model.new_optional_fixed_size_interval_var(start, time, present, ""))
        for intervals in work:
            model.add_no_overlap(intervals)
        for earlier, later in self.line.instance.arcs.tolist():
            model.add(self.starts[earlier] + times[earlier] <= self.starts[later])
            model.add(self.stations[earlier] <= self.stations[later])

    def _operators(self, interchangeable: bool) -> None:
        model, line, fit = self.model, self.line, self.q.fit
        staffed = {key: model.new_bool_var("") for key in self.there}
        for key, choices in self.there.items():
            model.add(self._amount(fit.times, choices) <= fit.cycle * staffed[key])
            model.add_bool_and([~choice for choice in choices.values()]).only_enforce_if(~staffed[key])
            if interchangeable and key[1]:
                model.add_implication(staffed[key], staffed[key[0], key[1] - 1])
        kept = {(station, 0) for station in line.kept.tolist()} if line.folded else set()
        others = [each for key, each in staffed.items() if key not in kept]
        model.add(self.library.LinearExpr.sum(others) <= self.q.operators - len(kept))

    def _rules(self) -> None:
        model, q = self.model, self.q
        for k, limit in enumerate(q.fit.limits.tolist()):
            used: dict[object, list[LinearExpr]] = {}
            for key, choices in self.there.items():
                used.setdefault(key[0] if k < q.by_station else key, []).append(
                    self._amount(q.fit.usage[:, k], choices)
                )
            for parts in used.values():
                model.add(self.library.LinearExpr.sum(parts) <= limit)
        for choices in self.there.values() if len(q.kinds.rule) else ():
            has = [model.new_bool_var("") for _ in q.kinds.rule]
            for task, kind in self.line.instance.kinds.pairs.tolist():
                if task in choices:
                    model.add_implication(choices[task], has[kind])
            for rule, most in enumerate(q.kinds.most.tolist()):
                model.add(self._amount(q.kinds.rule == rule, dict(enumerate(has))) <= most)
        for task, partner in enumerate(self.line.partner.tolist()):
            if partner != task:
                model.add(self.stations[task] == self.stations[partner])
