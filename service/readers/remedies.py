"""Questions about a file, and how to answer them in the interface that the user is at.

An interface reads a file inside `remedies_for`. Messages are then worded for it, much as for a language.
"""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Literal, NamedTuple

from solvers.errors import Fault, InputError
from solvers.words import listed

# "page" is the import page, which has a menu above each column. "form" is a page that has no such menus.
Interface = Literal["cli", "http", "python", "page", "form"]

MOST_SETTINGS_SHOWN = 12
ANY_HEADER = "HEADER"
TITLES = "titles"  # in place of the letter of a column that is made of the titles of sections

# What the pages call roles, fields and values.
ROLE_LABELS = {
    "task": "Task id",
    "name": "Task name",
    "time": "Time",
    "time_part": "Part of the time",
    "observation": "Stopwatch reading",
    "station_time": "Time at this station",
    "batch": "Pieces per cycle",
    "model": "Model name",
    "station": "Today's station",
    "work_type": "Work type",
    "machine_type": "Machine type",
    "side": "Side (left, right, either)",
    "fixed": "Fixed station",
    "allowed": "Allowed stations",
    "together": "Together with",
    "apart": "Apart from",
    "needs": "Resources needed",
    "attribute": "Other, kept",
    "ignore": "Left out",
}
FIELD_LABELS = {"date_order": "Dates", "decimal": "Decimal mark", "demand_line": "Line in the file"}
VALUE_LABELS = {
    "precedence": {
        "rows": "In the order of the rows",
        "sequence": "By a sequence column",
        "file": "From a second file",
        "none": "In any order",
    },
    "date_order": {"dmy": "Day first", "mdy": "Month first"},
    "decimal": {".": "Point, 1.5", ",": "Comma, 1,5"},
}
# What to do to a file in place of an option that does not reach it.
_COPIES = {
    "sheet": "a copy of the file that has only that sheet",
    "encoding": "a copy of the file in UTF-8",
    "decimal": "a copy of the file with no thousands separators, and not three decimals",
    "date_order": "a copy of the file with dates like 2026-03-31",
    "demand_line": "a copy of the file that has only those rows",
}
FILE_OPTIONS = ("column", *_COPIES)

_interface: ContextVar[Interface] = ContextVar("interface", default="cli")
_out_of_reach: ContextVar[tuple[str, ...]] = ContextVar("out_of_reach", default=())


class Setting(NamedTuple):
    """A value for one option, such as `time_unit`. For the option `column`, `letter` says which column it names."""

    option: str
    value: str
    letter: str | None = None


class Interpretation(NamedTuple):
    """One way to read the file, in the user's words, and the settings that choose it."""

    label: str
    settings: Sequence[Setting]


@dataclass(frozen=True)
class Ambiguity(Fault):
    """The file can be read in several ways. A page offers a button for each answer."""

    answers: tuple[Interpretation, ...] = ()


@contextmanager
def remedies_for(interface: Interface) -> Iterator[None]:
    token = _interface.set(interface)
    try:
        yield
    finally:
        _interface.reset(token)


@contextmanager
def remedies_without(*names: str) -> Iterator[None]:
    """While reading a file that these of the `FILE_OPTIONS` do not reach. Messages say how to change it instead."""
    token = _out_of_reach.set(names)
    try:
        yield
    finally:
        _out_of_reach.reset(token)


def question(
    lead: str, answers: Sequence[Interpretation], place: str | None = None, field: str = "columns"
) -> InputError:
    """`lead` is the sentence up to the first answer, such as "column C is either"."""
    has_buttons = _interface.get() == "page"
    choices = [label if has_buttons else f"{label} ({remedy(*settings)})" for label, settings in answers]
    offered = tuple(Interpretation(label, tuple(settings)) for label, settings in answers)
    return InputError([Ambiguity(f"{lead} {listed(choices, 'or')}", field, place, offered)])


def option(name: str, value: object = None) -> str:
    """An option as the user would give it. With no value, only its name."""
    if value is not None:
        return remedy(Setting(name, str(value)))
    if name in _out_of_reach.get() and name in _COPIES:
        return _COPIES[name]
    match _interface.get():
        case "cli":
            return "--" + name.replace("_", "-")
        case "python":
            return "columns" if name == "column" else name
        case "http":
            return name
    return "the column menus" if name == "column" else f"the field “{_label(name)}”"


def remedy(*settings: Setting) -> str:
    """The settings as the user would give them. It reads well after "with" and in brackets."""
    shown, rest = settings[:MOST_SETTINGS_SHOWN], " ..." * (len(settings) > MOST_SETTINGS_SHOWN)
    if any(setting.option in _out_of_reach.get() for setting in settings):
        return ", ".join(map(_in_the_file, shown)) + rest
    match _interface.get():
        case "cli":
            return " ".join(f"{option(name)} {_for_shell(value)}" for name, value, _ in shown) + rest
        case "http":
            return ", ".join(f"{name}={_for_shell(value)}" for name, value, _ in shown) + rest
        case "python":
            return ", ".join(_keywords(shown)) + rest
    roles = {value.partition("=")[0] for _, value, _ in settings}
    if _interface.get() == "page" and len(settings) > 1 and len(roles) == 1 and all(each.letter for each in settings):
        return f"“{role_label(roles.pop())}” above columns {listed([each.letter for each in settings])}"
    return ", ".join(map(_on_a_page, shown)) + rest


def on_a_page() -> bool:
    return _interface.get() in ("page", "form")


def where_to_look() -> str:
    """Where the user finds the details of a reading, to put after a summary."""
    return " (see `taktline inspect`)" if _interface.get() == "cli" else ""


def role_label(role: str) -> str:
    return ROLE_LABELS.get(role) or _label(role)


def _label(name: str) -> str:
    return FIELD_LABELS.get(name) or name.replace("_", " ").capitalize()


def _for_shell(value: str) -> str:
    return value if re.fullmatch(r"[\w.,=-]+", value) else f'"{value}"'


def _keywords(settings: Sequence[Setting]) -> Iterator[str]:
    for name in dict.fromkeys(setting.option for setting in settings):
        values = [setting.value for setting in settings if setting.option == name]
        given = values if name == "column" or len(values) > 1 else values[0]
        is_number = name == "header_row"
        yield f"{option(name)}={given if is_number else json.dumps(given, ensure_ascii=False)}"


def _in_the_file(setting: Setting) -> str:
    if setting.option != "column":
        return _COPIES[setting.option]
    role, column = setting.value.partition("=")[0], f"column {setting.letter}" if setting.letter else "the column"
    if setting.letter == TITLES:
        return "a copy of the file without the sections' titles" if role == "ignore" else f"a column “{role}”"
    return f"a copy of the file without {column}" if role == "ignore" else f"the header “{role}” over {column}"


def _on_a_page(setting: Setting) -> str:
    if setting.option != "column":
        value = VALUE_LABELS.get(setting.option, {}).get(setting.value, setting.value)
        return f"“{value}” under “{_label(setting.option)}”"
    role, _, name = setting.value.partition("=")
    if _interface.get() == "form":
        return _in_the_file(setting)
    if setting.letter or name == ANY_HEADER:
        return f"“{role_label(role)}” above {f'column {setting.letter}' if setting.letter else 'its column'}"
    return f"“{role_label(role)}” for “{name}”"


def some_column(role: str) -> str:
    """How to give the role to a column that only the user knows."""
    return option("column", f"{role}={ANY_HEADER}")
