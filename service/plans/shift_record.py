"""A shift's hours as JSON, so that a plan's times outlast changes to the calendar and to time zone rules."""

import datetime as dt
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from service.lines.working_time import WorkingShift


def shift_to_json(shift: WorkingShift) -> dict[str, Any]:
    return {
        "date": shift.date.isoformat(),
        "name": shift.name,
        "start": shift.start.isoformat(),
        "end": shift.end.isoformat(),
        "breaks": [[start.isoformat(), end.isoformat()] for start, end in shift.breaks],
        "availability": str(shift.availability),
    }


def shift_from_json(record: Mapping[str, Any]) -> WorkingShift:
    instant = dt.datetime.fromisoformat
    return WorkingShift(
        date=dt.date.fromisoformat(record["date"]),
        name=record["name"],
        start=instant(record["start"]),
        end=instant(record["end"]),
        breaks=tuple((instant(start), instant(end)) for start, end in record["breaks"]),
        availability=Fraction(record["availability"]),
    )
