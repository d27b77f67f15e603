"""A shift as the wall clock shows it, and what that means on a given date in a given time zone."""

import datetime as dt
import re
from fractions import Fraction
from itertools import pairwise
from typing import Annotated, Literal, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from service.common.schemas import Code, Schema
from service.lines.working_time import Span, WorkingShift

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)

DAY = 24 * 60  # minutes
MINUTE = dt.timedelta(minutes=1)
MOST_BREAKS = 48
CLOCK_TIME = r"^(([01]?[0-9]|2[0-3]):[0-5][0-9]|24:00)(:00)?$"


def _minutes(clock: str) -> int:
    hours, minutes = clock.split(":")[:2]
    return int(hours) * 60 + int(minutes)


def _as_hh_mm(clock: object) -> str:
    text = str(clock).strip()  # TOML has times of its own
    if not re.fullmatch(CLOCK_TIME, text):
        raise ValueError(f"'{text[:20]}' is not a time of day such as 06:00")
    return "{:02}:{:02}".format(*divmod(_minutes(text), 60))


ClockTime = Annotated[str, Field(pattern=CLOCK_TIME, examples=["06:00"]), BeforeValidator(_as_hh_mm)]


class Period(Schema):
    """Local times. An end that is not after the start is on the next day."""

    start: ClockTime
    end: ClockTime

    @property
    def minutes(self) -> int:
        return (_minutes(self.end) - _minutes(self.start)) % DAY or DAY

    @property
    def hours(self) -> str:
        return f"{self.start}-{self.end}"


class Shift(Period):
    """A named period of work. It belongs to the date on which it starts."""

    name: Code
    breaks: list[Period] = Field(default=[], max_length=MOST_BREAKS)
    days: list[Weekday] | None = Field(default=None, description="Its own days, in place of the working days.")

    @property
    def first_minute(self) -> int:
        return _minutes(self.start)

    @property
    def last_minute(self) -> int:
        """Counted from the same midnight as `first_minute`."""
        return self.first_minute + self.minutes

    def _into_shift(self, pause: Period) -> int:
        return (_minutes(pause.start) - self.first_minute) % DAY

    @model_validator(mode="after")
    def _check_breaks(self) -> Self:
        if self.first_minute == DAY:
            raise ValueError(f"shift '{self.name}' starts at 24:00: write 00:00")
        self.breaks.sort(key=self._into_shift)
        for pause in self.breaks:
            if self._into_shift(pause) + pause.minutes > self.minutes:
                raise ValueError(f"the break {pause.hours} is outside shift '{self.name}' ({self.hours})")
        for first, second in pairwise(self.breaks):
            if self._into_shift(first) + first.minutes > self._into_shift(second):
                raise ValueError(f"the breaks {first.hours} and {second.hours} of shift '{self.name}' overlap")
        if sum(pause.minutes for pause in self.breaks) == self.minutes:
            raise ValueError(f"the breaks of shift '{self.name}' leave no time to work")
        return self

    def on(self, date: dt.date, zone: dt.tzinfo, availability: Fraction) -> WorkingShift:
        """When the clocks change, the shift still starts and ends by the wall clock, and a break keeps its length."""
        start, end = _instant(date, self.first_minute, zone), _instant(date, self.last_minute, zone)
        breaks: list[Span] = []
        for pause in self.breaks:
            due = _instant(date, self.first_minute + self._into_shift(pause), zone)
            taken = max(due, breaks[-1][1]) if breaks else due
            if taken < end:
                breaks.append((taken, min(taken + pause.minutes * MINUTE, end)))
        return WorkingShift(date, self.name, start, end, tuple(breaks), availability)


def _instant(date: dt.date, minute: int, zone: dt.tzinfo) -> dt.datetime:
    """The first moment at which the wall clock shows this time or, where the time is skipped, a later one."""
    wall = dt.datetime.combine(date, dt.time()) + minute * MINUTE
    while True:
        instant = wall.replace(tzinfo=zone).astimezone(dt.UTC)
        if instant.astimezone(zone).replace(tzinfo=None) == wall:
            return instant
        wall += MINUTE
