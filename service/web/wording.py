"""Numbers, dates and durations as the pages write them."""

import datetime as dt
import re
from collections.abc import Callable
from zoneinfo import ZoneInfo

from service.dispatch.schemas import Progress
from service.lines.working_time import day
from service.plans.lateness import span_in_words
from service.solving.labels import figure
from solvers.model.product import SINGLE_MODEL
from solvers.model.times import MICROS, TimeUnit
from solvers.words import counted

_FLAGS = re.compile(r" \((--[a-z-]+ [^ )]+ ?)+\)")


def without_flags(message: str) -> str:
    """A message of the solvers, which is stored with its plan, may have the command line's flags in brackets."""
    return _FLAGS.sub("", message)


def entry(value: float | None) -> str:
    """For an input field: exact, and without separators."""
    return f"{value:.12f}".rstrip("0").rstrip(".") if value and value < 1e-3 else f"{value:.15g}" if value else ""


def duration(value: float, unit: TimeUnit) -> str:
    return span_in_words(abs(value) * MICROS[unit] / MICROS["s"])


def clock(instant: dt.datetime, zone: str, form: str = "%H:%M") -> str:
    return instant.astimezone(ZoneInfo(zone)).strftime(form)


def moment(instant: dt.datetime, zone: str = "UTC") -> str:
    return clock(instant, zone, "%d %b %Y, %H:%M %Z").removeprefix("0")


def rounded(message: str) -> str:
    """With its times as short as the figures around it."""
    return re.sub(
        r"(?<![\w.,])\d+\.\d{3,}(?= (?:s|min|h|cmin|tmu|dmh)\b)", lambda time: figure(float(time[0])), message
    )


def to_build(progress: Progress) -> int:
    """The units that a shift has built once it is finished."""
    return progress.units - progress.scrapped - progress.carried - progress.dropped + progress.unplanned


def model_name(model: str) -> str:
    """The one model of a plain table has no name to show."""
    return "" if model == SINGLE_MODEL else model


def sentence(message: str) -> str:
    """The actions' messages start in lower case and have no full stop."""
    message = without_flags(message)
    return message[:1].upper() + message[1:] + "." * (not message.endswith((".", "?", "!")))


FILTERS: dict[str, Callable[..., object]] = {
    function.__name__: function
    for function in (figure, entry, duration, day, clock, moment, sentence, counted, model_name, rounded, to_build)
}
