"""Numbers, dates and durations as the pages write them."""

import datetime as dt
from collections.abc import Callable
from zoneinfo import ZoneInfo

from service.plans.lateness import span_in_words
from solvers.model.times import MICROS, TimeUnit
from solvers.words import counted, plain


def figure(value: float | str | None) -> str:
    """Short enough to take in at a glance."""
    if value is None or isinstance(value, str):
        return value or "–"
    return plain(round(value, 3 if abs(value) < 10 else 2 if abs(value) < 100 else 1))


def entry(value: float | None) -> str:
    """For an input field: exact, and without separators."""
    return f"{value:.12f}".rstrip("0").rstrip(".") if value and value < 1e-3 else f"{value:.15g}" if value else ""


def duration(value: float, unit: TimeUnit) -> str:
    return span_in_words(abs(value) * MICROS[unit] / MICROS["s"])


def day(date: dt.date, year: bool = False) -> str:
    return f"{date:%a} {date.day} {date:%b}" + f" {date.year}" * year


def clock(instant: dt.datetime, zone: str, form: str = "%H:%M") -> str:
    return instant.astimezone(ZoneInfo(zone)).strftime(form)


def moment(instant: dt.datetime, zone: str = "UTC") -> str:
    return clock(instant, zone, "%d %b %Y, %H:%M %Z").removeprefix("0")


def sentence(message: str) -> str:
    """The actions' messages start in lower case and have no full stop."""
    return message[:1].upper() + message[1:] + "." * (not message.endswith((".", "?", "!")))


FILTERS: dict[str, Callable[..., str]] = {
    function.__name__: function for function in (figure, entry, duration, day, clock, moment, sentence, counted)
}
