"""The room in a shift, and all shifts together as one row of slots, a unit in each. Times are microseconds."""

import datetime as dt
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import ceil, floor

import numpy as np
from numpy.typing import NDArray

from service.lines.working_time import WorkingShift
from solvers.kernels.lazy import cached_property

Floats = NDArray[np.float64]
ROUNDING = 1e-3  # microseconds: more than floats lose, and less than any real time


@dataclass(frozen=True)
class Need:
    """Units of one order that are looking for a shift. Models are numbered from 0."""

    order: str
    model: int
    units: int
    priority: int = 0
    due: dt.datetime | None = None
    earliest: dt.datetime | None = None


@dataclass(frozen=True, eq=False)
class Room:
    """The pace of a mix is its highest mean in any column of `work`, which has a row for each model."""

    hours: WorkingShift
    work: Floats
    builds: NDArray[np.bool_]  # by model
    own: Floats  # by model, the units that the shift has whatever it is given, started ones included
    places: int
    started: int = 0
    frozen: int = 0
    gone: float = 0.0  # working time that has passed at the next launch
    reserve: float = 0.0  # for changeovers

    @cached_property
    def time_left(self) -> float:
        return max(0.0, float(self.hours.working_micros) - self.gone)

    @cached_property
    def waiting(self) -> int:
        return int(self.own.sum()) - self.started

    def pace(self, mix: Floats) -> float:
        return max(1.0, float((mix @ self.work).max() / max(1.0, mix.sum())))

    def step(self, mix: Floats) -> float:
        """The pace, with the changeovers spread evenly over the units."""
        return self.pace(mix) * max(1.0, self.time_left) / max(1.0, self.time_left - self.reserve)

    def holds(self, work: Floats, units: int) -> bool:
        """Whether so many units in all fit, which together have this work."""
        return bool(work.max() * (units - self.started) <= (self.time_left - self.reserve + ROUNDING) * units)

    def launches_by(self, due: dt.datetime, step: float) -> int:
        """How many units that follow the frozen ones can end by then."""
        return floor((float(self.hours.worked_by(due)) - self.gone + ROUNDING) / step) - self.places + 1 - self.frozen

    def launches_before(self, earliest: dt.datetime, step: float) -> int:
        return max(0, ceil((float(self.hours.worked_by(earliest)) - self.gone - ROUNDING) / step) - self.frozen)


class Slots:
    """An estimate, at the pace of one mix. A shift's own units take its last slots, which are left out.

    `horizon` is when the line next works after the range that is planned.
    """

    def __init__(self, rooms: Sequence[Room], mix: Floats, horizon: dt.datetime) -> None:
        self.rooms, self.horizon = rooms, horizon
        self.steps = [room.step(room.own + mix * room.builds) for room in rooms]
        self.whole = [floor((room.time_left + ROUNDING) / step) for room, step in zip(rooms, self.steps, strict=True)]
        self.free = [max(0, whole - room.waiting) for room, whole in zip(rooms, self.whole, strict=True)]
        self.bounds = list(accumulate(self.free, initial=0))
        self._starts = [room.hours.start for room in rooms]

    @property
    def total(self) -> int:
        return self.bounds[-1]

    def deadline(self, due: dt.datetime) -> int:
        """The number of slots whose units end by then."""
        for at in reversed(range(bisect_right(self._starts, due))):
            if (count := self.rooms[at].launches_by(due, self.steps[at])) > 0:
                return self.bounds[at] + min(count, self.free[at])
        return 0

    def ready(self, earliest: dt.datetime | None) -> tuple[int, int]:
        """The first shift that can launch a unit no sooner than then, and how many launches come before it there."""
        at = bisect_right(self._starts, earliest) - 1 if earliest else -1
        if earliest is None or at < 0:
            return 0, 0
        before = self.rooms[at].launches_before(earliest, self.steps[at])
        return (at, before) if before + self.rooms[at].frozen < self.whole[at] else (at + 1, 0)

    def position(self, shift: int, before: int) -> int:
        return self.bounds[shift] + (min(before, self.free[shift]) if before else 0)
