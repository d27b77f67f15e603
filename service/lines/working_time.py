"""One shift on one date: how much working time it has, and when work done in it starts and ends."""

import datetime as dt
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from math import ceil

from solvers.errors import InputError
from solvers.kernels.lazy import cached_property

MICROSECOND = dt.timedelta(microseconds=1)

Span = tuple[dt.datetime, dt.datetime]


@dataclass(frozen=True)
class WorkingShift:
    """Instants are UTC, and breaks are in order and inside the shift.

    The line stands still in a break. Between breaks it runs at its availability, so at 0.9 nine minutes of working
    time take ten on the clock. Work that does not fit runs on past the end, as overtime.
    """

    date: dt.date
    name: str
    start: dt.datetime
    end: dt.datetime
    breaks: tuple[Span, ...] = ()
    availability: Fraction = Fraction(1)

    @property
    def working_micros(self) -> Fraction:
        return self.worked_by(self.end)

    def worked_by(self, instant: dt.datetime) -> Fraction:
        """Working time from the start of the shift until `instant`; negative before the shift."""
        return self._running_by(instant) * self.availability

    def after(self, micros: Fraction | int, since: dt.datetime | None = None) -> dt.datetime:
        """When this much working time is over, counted from `since` or the start of the shift."""
        running = self._running_by(since or self.start) + round(micros / self.availability)
        return max(self._ending(running), since or self.start)

    def unit_times(
        self,
        pace_micros: Fraction | int,
        places: int,
        count: int,
        first_start: dt.datetime | None = None,
        waits: Mapping[int, int] | None = None,
    ) -> list[Span]:
        """When each of `count` units enters the first station and leaves the last, launched one a pace.

        A unit stays a pace at each of the line's `places`.
        `waits` has the working time that passes on top of that before a unit is launched, by its index.
        """
        origin = self._running_by(first_start or self.start)
        step, parts = (pace_micros / self.availability).as_integer_ratio()
        beats = [origin + beat * step // parts for beat in range(count + places)]
        stood = {unit: ceil(wait / self.availability) for unit, wait in (waits or {}).items()}
        return [
            (self._starting(beats[unit] + delay), self._ending(beats[unit + places] + delay))
            for unit, delay in enumerate(accumulate(stood.get(unit, 0) for unit in range(count)))
        ]

    def spans(self, launches: Iterable[float], ends: Iterable[float]) -> list[Span]:
        """On the clock, from working times since the start of the shift."""
        availability = float(self.availability)
        return [
            (self._starting(round(launch / availability)), self._ending(round(end / availability)))
            for launch, end in zip(launches, ends, strict=True)
        ]

    # "Running" time is microseconds on the clock since the start of the shift, less the breaks.

    def _running_by(self, instant: dt.datetime) -> int:
        stood = sum((min(end, instant) - start for start, end in self.breaks if start < instant), dt.timedelta())
        return (instant - self.start - stood) // MICROSECOND

    @cached_property
    def _running_at_breaks(self) -> list[int]:
        return [self._running_by(start) for start, _ in self.breaks]

    @cached_property
    def _stood_after_breaks(self) -> list[int]:
        return list(accumulate(((end - start) // MICROSECOND for start, end in self.breaks), initial=0))

    def _starting(self, running: int) -> dt.datetime:
        """Work that is due to start just as a break does waits until the break is over."""
        return self._instant(running, bisect_right(self._running_at_breaks, running))

    def _ending(self, running: int) -> dt.datetime:
        return self._instant(running, bisect_left(self._running_at_breaks, running))

    def _instant(self, running: int, breaks_taken: int) -> dt.datetime:
        try:
            return self.start + (running + self._stood_after_breaks[breaks_taken]) * MICROSECOND
        except OverflowError:
            raise InputError(f"at this pace the work of {self.date} would end after the year {dt.MAXYEAR}") from None


def day(date: dt.date, year: bool = False) -> str:
    """A shift's date as people say it."""
    return f"{date:%a} {date.day} {date:%b}" + f" {date.year}" * year
