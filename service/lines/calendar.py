"""Which shifts a line works on which dates."""

import datetime as dt
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Annotated, Self
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, Field, model_validator

from service.common.schemas import FIRST_YEAR, LAST_YEAR, LONGEST_NAME, Code, Day, Schema
from service.lines.shifts import DAY, WEEKDAYS, Shift, Weekday
from service.lines.working_time import WorkingShift
from solvers.errors import InputError
from solvers.kernels.lazy import cached_property
from solvers.model.times import exact

ONE_DAY = dt.timedelta(days=1)
LONGEST_RANGE = 366  # days
MOST_SHIFTS = 24
MOST_EXCEPTIONS = 5_000


def _known_zone(name: str) -> str:
    try:
        return ZoneInfo(name).key
    except (LookupError, ValueError, OSError):
        raise ValueError(f"'{name}' is not a time zone: use an IANA name such as Europe/Berlin") from None


class DatedException(Schema):
    """The shifts of one date, in place of the usual ones: none on a holiday, one more for overtime."""

    date: Day
    shifts: list[Code | Shift] = Field(
        default=[], max_length=MOST_SHIFTS, description="Each is the name of one of the line's shifts, or a shift."
    )
    note: str = Field(default="", max_length=LONGEST_NAME)


class Calendar(Schema):
    """When a line works. Without settings it has one 8-hour shift, `day`, on every day."""

    time_zone: Annotated[str, Field(max_length=LONGEST_NAME), AfterValidator(_known_zone)] = "UTC"
    shifts: list[Shift] = Field(
        default=[Shift(name="day", start="08:00", end="16:00")], min_length=1, max_length=MOST_SHIFTS
    )
    working_days: list[Weekday] = Field(default=list(WEEKDAYS))
    exceptions: list[DatedException] = Field(default=[], max_length=MOST_EXCEPTIONS)
    availability: float = Field(default=1.0, ge=0.01, le=1, description="The share of its time that the line runs.")

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    def zoned(self, time: dt.datetime | None) -> dt.datetime | None:
        """A time that has no zone is the line's own."""
        return time and time.replace(tzinfo=time.tzinfo or self.zone)

    def today(self) -> dt.date:
        return dt.datetime.now(self.zone).date()

    def shifts_on(self, date: dt.date) -> list[WorkingShift]:
        """The shifts that start on this date, in order."""
        if not FIRST_YEAR <= date.year <= LAST_YEAR:
            raise InputError(f"{date} is not in the years from {FIRST_YEAR} to {LAST_YEAR}", "date")
        worked = (shift.on(date, self.zone, exact(self.availability)) for shift in self._planned_on(date))
        return [shift for shift in worked if shift.working_micros > 0]

    def shifts_between(self, first: dt.date, last: dt.date) -> list[WorkingShift]:
        """The shifts from `first` to `last`, both included."""
        days = (last - first).days + 1
        if days < 1:
            raise InputError(f"the range ends ({last}) before it starts ({first})", "to")
        if days > LONGEST_RANGE:
            raise InputError(f"{first} to {last} is {days:,} days; a range may have {LONGEST_RANGE}", "to")
        return [shift for day in range(days) for shift in self.shifts_on(first + day * ONE_DAY)]

    def shift(self, date: dt.date, name: str | None = None) -> WorkingShift:
        """The shift of this name on this date; without a name, the first."""
        worked = self.shifts_on(date)
        if not worked:
            raise InputError(f"{date} is a day off ({self._why_off(date)})", "date")
        for shift in worked:
            if name in (None, shift.name):
                return shift
        names = ", ".join(shift.name for shift in worked)
        raise InputError(f"there is no shift '{name}' on {date}; that day has: {names}", "shift")

    def find_shift(self, date: dt.date, name: str) -> WorkingShift | None:
        return next((shift for shift in self.shifts_on(date) if shift.name == name), None)

    def shift_after(self, shift: WorkingShift) -> WorkingShift:
        for day in range(LONGEST_RANGE):
            for later in self.shifts_on(shift.date + day * ONE_DAY):
                if later.start > shift.start:
                    return later
        raise InputError(f"no shift follows '{shift.name}' of {shift.date} within a year")

    def listed_on(self, date: dt.date) -> list[str | Shift]:
        """The date's shifts, as an exception would list them."""
        if date in self._exceptions:
            return list(self._exceptions[date].shifts)
        return [shift.name for shift in self._planned_on(date)]

    def days_of(self, shift: Shift) -> list[Weekday]:
        return self.working_days if shift.days is None else shift.days

    @cached_property
    def _exceptions(self) -> dict[dt.date, DatedException]:
        return {exception.date: exception for exception in self.exceptions}

    def _usual_on(self, weekday: Weekday) -> list[Shift]:
        usual = [shift for shift in self.shifts if weekday in self.days_of(shift)]
        return sorted(usual, key=lambda shift: shift.first_minute)

    def _planned_on(self, date: dt.date) -> list[Shift]:
        if date not in self._exceptions:
            return self._usual_on(WEEKDAYS[date.weekday()])
        named = {shift.name: shift for shift in self.shifts}
        listed = [named[shift] if isinstance(shift, str) else shift for shift in self._exceptions[date].shifts]
        return sorted(listed, key=lambda shift: shift.first_minute)

    def _why_off(self, date: dt.date) -> str:
        if date in self._exceptions:
            return self._exceptions[date].note or "an exception in the line's calendar"
        return f"the line has no shift on {date:%A}s"

    @model_validator(mode="after")
    def _check(self) -> Self:
        problems = list(self._naming_problems()) or list(self._overlaps())
        if problems:
            raise ValueError("; ".join(problems[:10]))
        return self

    def _naming_problems(self) -> Iterator[str]:
        names = [shift.name for shift in self.shifts]
        yield from (f"two shifts are named '{name}'" for name in repeated(names))
        yield from (f"{date} has two exceptions" for date in repeated(each.date for each in self.exceptions))
        for exception in self.exceptions:
            for shift in exception.shifts:
                if isinstance(shift, str) and shift not in names:
                    yield f"the exception on {exception.date} names '{shift}', but the shifts are: {', '.join(names)}"
            listed = (shift if isinstance(shift, str) else shift.name for shift in exception.shifts)
            yield from (f"the exception on {exception.date} has shift '{name}' twice" for name in repeated(listed))

    def _overlaps(self) -> Iterator[str]:
        week = [self._usual_on(weekday) for weekday in (*WEEKDAYS, WEEKDAYS[0])]
        usual = dict.fromkeys(_overlaps_in(week))
        yield from usual
        for date in self._exceptions:
            around = [self._planned_on(date + day * ONE_DAY) for day in (-1, 0, 1)]
            yield from (f"around {date}, {overlap}" for overlap in _overlaps_in(around) if overlap not in usual)


def repeated(values: Iterable[Hashable]) -> list[Hashable]:
    return [value for value, count in Counter(values).items() if count > 1]


def _overlaps_in(days: Sequence[Sequence[Shift]]) -> Iterator[str]:
    timeline = [(day * DAY, shift) for day, shifts in enumerate(days) for shift in shifts]
    for (first_day, first), (second_day, second) in pairwise(timeline):
        if first_day + first.last_minute > second_day + second.first_minute:
            yield f"shifts '{first.name}' ({first.hours}) and '{second.name}' ({second.hours}) overlap"
