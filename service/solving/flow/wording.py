"""An outlook in sentences, for the command line, the pages and the reports alike."""

from collections.abc import Iterator
from math import floor, log10

from service.solving.flow.options import IN_WORDS, buffers_in_words
from service.solving.flow.schemas import Outlook
from solvers.model.times import MICROS, TimeUnit
from solvers.words import counted, plain

MOST_NAMED = 8


def line_in_words(outlook: Outlook) -> str:
    if outlook.transport == "moving":
        return f"a moving line {'with help on overload' if outlook.is_helped else 'that stops on overload'}"
    if outlook.transport == "indexed":
        return IN_WORDS["indexed"]
    if not outlook.buffers:
        return "a free line with no buffers"
    if len(outlook.buffers) > MOST_NAMED:
        return f"a free line with {counted(sum(outlook.buffers.values()), 'buffer place')}"
    return f"a free line with the buffers {buffers_in_words(outlook.buffers)}"


def span(time: float, unit: TimeUnit) -> str:
    seconds = time * MICROS[unit] / MICROS["s"]
    return f"{seconds / 60:,.1f} min" if abs(seconds) >= 120 else f"{plain(round(seconds, 1))} s"


def if_stopped(outlook: Outlook, unit: TimeUnit) -> str:
    """Empty unless the line is helped."""
    if (stopped := outlook.if_stopped) is None:
        return ""
    if not stopped.later_by:
        return "If the line stopped on overload, it would finish no later."
    over = f"be {counted(stopped.units_over, 'unit')} over" if stopped.units_over else "still fit"
    fit = "" if stopped.units_over is None else f", and the demand would {over}"
    return f"If the line stopped on overload, it would finish {span(stopped.later_by, unit)} later{fit}."


def finish(outlook: Outlook, unit: TimeUnit) -> Iterator[str]:
    yield f"On {line_in_words(outlook)}, the last unit leaves after {span(outlook.finish_time, unit)} of work."
    if outlook.finish_p50 is None or outlook.finish_p95 is None:
        return
    runs = counted(outlook.runs or 0, "run")
    if outlook.mean_overload is not None:
        overload = span(outlook.mean_overload, unit)
        yield f"Varying times do not delay it, but leave {overload} of overload (the mean of {runs})."
        return
    likely, late = span(outlook.finish_p50, unit), span(outlook.finish_p95, unit)
    yield f"With varying times it likely takes {likely}, and at most {late} in 19 shifts of 20 ({runs})."
    if outlook.chance is not None and outlook.chance_interval:
        low, high = (f"{100 * each:.1f}" for each in outlook.chance_interval)
        chance = plain(round(100 * outlook.chance, 1))
        yield f"The chance that the demand fits is {chance}% (95% interval: {low} to {high}%)."


def advice(outlook: Outlook, unit: TimeUnit) -> Iterator[str]:
    if (worst := max(outlook.stations, key=lambda each: each.holds_up, default=None)) and worst.holds_up:
        yield f"{worst.station} holds up the line most often, on {100 * worst.holds_up:.0f}% of the units."
    fixed = " with fixed times" * bool(outlook.runs)
    if slowest := outlook.slowest_pace:
        overload = span(slowest.work_overload, unit) + " of" if slowest.work_overload else "no"
        pace = _rounded_down(slowest.pace)
        yield f"The slowest pace that still fits{fixed} is {pace} {unit}, with {overload} overload."
    elif outlook.shift_end is not None and outlook.finish_time > outlook.shift_end and not outlook.is_helped:
        yield "A faster pace would not make the demand fit."
    for step in outlook.buffer_advice:
        where = ", ".join(f"{places} after {code}" for code, places in step.added.items())
        places = counted(step.places, "more buffer place")
        yield f"With {places} ({where}) it would finish {span(step.gain, unit)} sooner."


def sentences(outlook: Outlook, unit: TimeUnit) -> list[str]:
    """All that there is to say, for a page."""
    return [*finish(outlook, unit), *filter(None, [if_stopped(outlook, unit)]), *advice(outlook, unit)]


def _rounded_down(pace: float) -> str:
    """So that the pace still fits as it is written."""
    scale = 10 ** (3 - floor(log10(pace)))
    return plain(floor(pace * scale + 1e-9) / scale)
