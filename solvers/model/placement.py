"""A placement: which operator does each task, and in which turn."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

from solvers.model.design import LineDesign, station_codes


@dataclass(frozen=True)
class Move:
    """A task that changes station, by station code. A new task has no `source`, a removed one no `target`."""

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

    @classmethod
    def straight(cls, tasks: Iterable[Iterable[str]], codes: Sequence[str] = ()) -> Self:
        """Task ids by station on a straight line. Stations beyond the given codes are named by position."""
        return cls.parallel(tasks, codes)

    @classmethod
    def parallel(cls, tasks: Iterable[Iterable[str]], codes: Sequence[str] = (), copies: Sequence[int] = ()) -> Self:
        """The same, with each station's copies."""
        groups = tuple(map(tuple, tasks))
        return cls(LineDesign.parallel(station_codes(codes, len(groups)), copies or [1] * len(groups)), groups)

    @property
    def codes(self) -> tuple[str, ...]:
        """The stations' codes, in line order."""
        return self.design.stations

    @cached_property
    def station_of(self) -> Mapping[str, str]:
        """The code of each task's station."""
        staffed = zip(self.design.operators, self.tasks, strict=True)
        return {task: self.codes[operator.station] for operator, tasks in staffed for task in tasks}

    @property
    def digest(self) -> str:
        """Stored layouts are found again by this value, so that of a straight line must never change."""
        copies = [] if self.design.kind == "straight" else [self.design.copies]
        return hashlib.sha256(json.dumps([self.codes, self.tasks, *copies]).encode()).hexdigest()

    def moved(self, targets: Iterable[tuple[str, str]]) -> Self:
        """The placement after each task in turn has gone to the end of the station with the given code."""
        stations = dict(self.station_of)
        for task, code in targets:
            if stations.get(task) != code:
                stations.pop(task, None)
                stations[task] = code
        groups: dict[str, list[str]] = {code: [] for code in self.codes}
        for task, code in stations.items():
            groups[code].append(task)
        return self.parallel(groups.values(), self.codes, self.design.copies)

    def moves_to(self, other: "Placement") -> tuple[Move, ...]:
        """Moved and removed tasks in this placement's order, then the new tasks."""
        before, after = self.station_of, other.station_of
        changes = (Move(task, before.get(task), after.get(task)) for task in {**before, **after})
        return tuple(move for move in changes if move.source != move.target)

    def restaffing_to(self, other: "Placement") -> tuple[Restaffing, ...]:
        """The stations whose number of operators differs, with 0 where a station is not there."""
        before, after = (dict(zip(each.codes, each.design.copies, strict=True)) for each in (self, other))
        changes = (Restaffing(code, before.get(code, 0), after.get(code, 0)) for code in {**before, **after})
        return tuple(change for change in changes if change.before != change.after)

    def with_codes(self, codes: Sequence[str]) -> Self:
        """A placement whose stations are only numbered takes these codes, if it has as many stations."""
        numbered = list(self.codes) == station_codes((), len(codes)) and set(codes).isdisjoint(self.codes)
        return self.parallel(self.tasks, codes, self.design.copies) if numbered else self
