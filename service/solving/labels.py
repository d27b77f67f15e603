"""What each figure is called and what it means, for the command line, the pages and the reports alike."""

from typing import NamedTuple

from solvers.words import plain

TIME = "time"  # in place of a unit: the product's time unit


class Figure(NamedTuple):
    label: str
    unit: str = ""
    meaning: str = ""
    less_is_better: bool | None = True


FIGURES = {
    "stations": Figure("Stations"),
    "operators": Figure("Operators", "", "The people on the line."),
    "copied_tasks": Figure("Copied tasks", "", "Tasks that a second or further copy of a station needs tools for."),
    "cycle_time": Figure("Cycle time", TIME, "The time that a station has for a unit, for each of its operators."),
    "idle_time": Figure("Idle time", TIME),
    "moves": Figure("Moves"),
    "line_efficiency": Figure("Line efficiency", "%", "The share of the operators' time that is work.", False),
    "ssal": Figure("SSAL", TIME, "How unevenly each model's work is spread over the stations; 0 is even."),
    "smoothness_index": Figure(
        "Smoothness index", TIME, "How far the stations fall below the highest load; 0 is even."
    ),
    "smoothness_rms": Figure("Smoothness RMS", TIME),
    "mad": Figure("MAD", TIME),
    "system_loss": Figure("System loss"),
    "relatedness": Figure("Relatedness", less_is_better=False),
    "bottleneck_deviation": Figure(
        "Bottleneck deviation", TIME, "The furthest that a bottleneck's work strays from its mean."
    ),
    "level_deviation": Figure("Level deviation", "units", "The furthest that a model's count strays from its share."),
    "level_rule": Figure("Departure from the level rule"),
    "work_overload": Figure(
        "Work overload", TIME, "Work that operators cannot finish in their windows, over the shift."
    ),
    "violations": Figure("Rule violations", "", "Places where the launch order breaks a spacing or batch rule."),
    "late": Figure("Late orders", "", "Orders that end after their due time."),
    "lateness": Figure("Lateness", TIME, "How long after their due times the late orders end, in all."),
    "excess": Figure("Rule excess", "", "Units beyond a spacing rule, over all its windows, and broken batch sizes."),
    "soft_excess": Figure("Soft rule excess", "", "Units beyond a soft spacing rule, over all its windows."),
    "changeovers": Figure("Changeovers", "", "Their time if they are timed, and else their number."),
    "changeover_count": Figure("Number of changeovers", "", "Changes of a model or option between two units."),
    "changeover_time": Figure("Changeover time", TIME, "The time that the line stands for changeovers."),
    "waiting": Figure("Waiting", TIME, "The time that the line stands because no unit may start yet."),
    "finish_time": Figure("Finish time", TIME, "Working time from the first launch until the last unit leaves."),
    "finish_lower_bound": Figure("Bound on the finish", TIME, "No launch order finishes sooner.", None),
    "units": Figure("Units", less_is_better=None),
    "takt": Figure("Takt", TIME, "The shift's working time for each unit.", None),
    "pace": Figure("Pace", TIME, "The time between two launches.", None),
}


def label(key: str) -> str:
    """A key that is no figure is written out as it is."""
    return FIGURES[key].label if key in FIGURES else key.replace("_", " ").capitalize()


def in_sentence(key: str) -> str:
    text = label(key)
    return text if text.isupper() else text[:1].lower() + text[1:]


def is_time(key: str) -> bool:
    return key in FIGURES and FIGURES[key].unit == TIME


def unit_of(key: str, time_unit: str) -> str:
    return time_unit if is_time(key) else FIGURES[key].unit if key in FIGURES else ""


def figure(value: float | str | None) -> str:
    """Short enough to take in at a glance."""
    if value is None or isinstance(value, str):
        return value or "–"
    return plain(round(value, 3 if abs(value) < 10 else 2 if abs(value) < 100 else 1))
