"""A placement: which operator does each task, and in which turn."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from solvers.kernels.lazy import cached_property
from solvers.model.design import SHARED, LineDesign, LineKind, seat_code, seat_named, station_codes

Seats = Mapping[tuple[int, int], Sequence[str]]  # tasks in working order, by station and seat


@dataclass(frozen=True)
class Move:
    """A task that changes hands, by station or operator code. A new task has no `source`, a removed one no `target`."""

    task: str
    source: str | None
    target: str | None


class Restaffing(NamedTuple):
    station: str
    before: int
    after: int


@dataclass(frozen=True)
class Placement:
    """`tasks` has the task ids of each operator of the design, in working order.

    A placement may be older than its product, so it can lack tasks or hold unknown ones.
    """

    design: LineDesign
    tasks: tuple[tuple[str, ...], ...]
    back: frozenset[str] = frozenset()  # on a U, the tasks that are done on the way back

    @classmethod
    def straight(cls, tasks: Iterable[Iterable[str]], codes: Sequence[str] = ()) -> Self:
        """Task ids by station on a straight line. Stations beyond the given codes are named by position."""
        return cls.parallel(tasks, codes)

    @classmethod
    def parallel(cls, tasks: Iterable[Iterable[str]], codes: Sequence[str] = (), copies: Sequence[int] = ()) -> Self:
        """The same, with each station's copies."""
        groups = tuple(map(tuple, tasks))
        return cls(LineDesign.parallel(station_codes(codes, len(groups)), copies or [1] * len(groups)), groups)

    @classmethod
    def shaped(cls, kind: LineKind, codes: Sequence[str], seats: Seats, back: Iterable[str] = ()) -> Self:
        """A U, a two-sided line or a line of crews."""
        if kind in SHARED:
            staffed = sorted(seat for seat, tasks in seats.items() if tasks)
        else:
            staffed = [(station, 0) for station in range(len(codes))]
        tasks = tuple(tuple(seats.get(seat, ())) for seat in staffed)
        return cls(LineDesign.shaped(kind, codes, staffed), tasks, frozenset(back))

    @property
    def codes(self) -> tuple[str, ...]:
        """The stations' codes, in line order."""
        return self.design.stations

    @cached_property
    def station_of(self) -> Mapping[str, str]:
        """The code of each task's station."""
        staffed = zip(self.design.operators, self.tasks, strict=True)
        return {task: self.codes[operator.station] for operator, tasks in staffed for task in tasks}

    @cached_property
    def operator_of(self) -> Mapping[str, str]:
        """The code of each task's operator, which is the station's unless operators share a unit."""
        staffed = zip(self.design.operators, self.tasks, strict=True)
        return {task: operator.code for operator, tasks in staffed for task in tasks}

    @property
    def by_seat(self) -> dict[tuple[int, int], Sequence[str]]:
        staffed = zip(self.design.operators, self.tasks, strict=True)
        return {(operator.station, operator.seat): tasks for operator, tasks in staffed}

    @property
    def by_place(self) -> tuple[tuple[str, ...], ...]:
        """The tasks of each station in the order in which a unit passes them: on a U, out and then back."""
        if self.design.kind != "u":
            return self.by_station
        out, home = (
            [tuple(t for t in tasks if (t in self.back) == leg) for tasks in self.tasks] for leg in (False, True)
        )
        return (*out, *home[::-1])

    @cached_property
    def by_station(self) -> tuple[tuple[str, ...], ...]:
        """Each station's tasks, one operator's after another's."""
        groups: list[tuple[str, ...]] = [() for _ in self.codes]
        for operator, tasks in zip(self.design.operators, self.tasks, strict=True):
            groups[operator.station] += tasks
        return tuple(groups)

    @property
    def digest(self) -> str:
        """Stored layouts are found again by this value, so that of a straight line must never change."""
        kind = self.design.kind
        shaped = [kind, list(self.by_seat), sorted(self.back)]
        more = [] if kind == "straight" else [self.design.copies] if kind == "parallel" else shaped
        return hashlib.sha256(json.dumps([self.codes, self.tasks, *more]).encode()).hexdigest()

    def moved(self, targets: Iterable[tuple[str, str]]) -> Self:
        """The placement after each task in turn has gone to the end of the station with the given code.

        Not for operators who share a unit: there the place in the schedule takes the tasks' times to choose.
        """
        assert not self.design.shared
        stations = dict(self.station_of)
        for task, code in targets:
            if stations.get(task) != code:
                stations.pop(task, None)
                stations[task] = code
        groups: dict[str, list[str]] = {code: [] for code in self.codes}
        for task, code in stations.items():
            groups[code].append(task)
        return replace(self, tasks=tuple(map(tuple, groups.values())))

    def moves_to(self, other: "Placement") -> tuple[Move, ...]:
        """Moved and removed tasks in this placement's order, then the new tasks."""
        alike = self.design.kind == other.design.kind
        before, after = (each.operator_of if alike else each.station_of for each in (self, other))
        changes = (Move(task, before.get(task), after.get(task)) for task in {**before, **after})
        return tuple(move for move in changes if move.source != move.target)

    def restaffing_to(self, other: "Placement") -> tuple[Restaffing, ...]:
        """The stations whose number of operators differs, with 0 where a station is not there."""
        before, after = (dict(zip(each.codes, each.design.staff, strict=True)) for each in (self, other))
        changes = (Restaffing(code, before.get(code, 0), after.get(code, 0)) for code in {**before, **after})
        return tuple(change for change in changes if change.before != change.after)

    def with_codes(self, codes: Sequence[str]) -> Self:
        """A placement whose stations are only numbered takes these codes, if it has as many stations."""
        numbered = list(self.codes) == station_codes((), len(codes)) and set(codes).isdisjoint(self.codes)
        return self.renamed(codes) if numbered else self

    def renamed(self, codes: Sequence[str]) -> Self:
        """Its stations take these codes by position."""
        design, named = self.design, tuple(station_codes(codes, len(self.codes)))
        staff = (
            replace(each, code=seat_code(design.kind, named[each.station], each.seat)) for each in design.operators
        )
        return replace(self, design=replace(design, stations=named, operators=tuple(staff)))

    def read_as(self, kind: LineKind) -> Self:
        """A plain list of stations that are all called like operators of this kind, S1.L and S1.R, is meant so."""
        parts = [part for code in self.codes if (part := seat_named(kind, code))]
        if self.design.kind != "straight" or len(set(parts)) < len(self.codes):
            return self
        stations = {code: at for at, code in enumerate(dict.fromkeys(station for station, _ in parts))}
        seats = [(stations[station], seat) for station, seat in parts]
        return self.shaped(kind, list(stations), dict(zip(seats, self.tasks, strict=True)))
