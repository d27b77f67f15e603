"""Which columns of numbers are models, where no header speaks of time."""

import re
from collections.abc import Collection, Sequence

from service.readers.cells.headers import is_code, names_a_model
from service.readers.cells.numerals import is_error, is_time
from service.readers.cells.vocabulary import key, means, mentions
from service.readers.formats.grid import text
from service.readers.reading import Reading
from service.readers.tables.id_column import counts_rows
from service.readers.tables.table import Column, Table
from solvers.errors import InputError
from solvers.words import some_of

_SHORT_WORDS = (
    "id",
    "sequence",
    "bare_unit",
    "before",
    "after",
)  # roles with words that models are called too: S, N, SL


def is_model(column: Column, known: Collection[str] = ()) -> bool:
    """Whether the header says so, or names a model that is `known` from the demand."""
    return column.meaning.grouped or names_a_model(column.label) or key(column.label) in known


def models_among_numbers(table: Table, known: Collection[str], reading: Reading) -> list[Column]:
    numeric = [column for column in table.free() if _could_be_times(column, known)]
    columns = [
        column for column in numeric if _is_unexplained(column, known) and (column.header or not table.header_row)
    ]
    if columns and all(is_code(column.label) for column in columns):
        columns = [column for column in numeric if column in columns or _is_short_name(column)]
    sums = [column for column in columns if means(column.label) & {"total", "average"} and not is_model(column, known)]
    columns = [column for column in columns if column not in sums]
    if len(sums) == 1 and all(map(_is_part_or_trial, columns)):
        return sums
    if len(columns) > 1 and all(column.meaning.kind == "partial" for column in columns):
        raise undecided(table, columns)
    if not columns:
        hint = numeric[0].flag("time") if numeric else "--column time=HEADER"
        message = f"none of the columns {listed(table.columns)} holds task times; name one with {hint}"
        raise InputError([table.header_fault(message)])
    strangers = _strangers(table, columns, known, reading)
    partly_known = [column for column in numeric if column.meaning.role == "attribute" and not means(column.label)]
    for column in strangers + [column for column in partly_known if column not in columns]:
        reading.warn(f"{column} was not taken as a model; if it is one, name each model with --column time=HEADER")
    return [column for column in columns if column not in strangers]


def _could_be_times(column: Column, known: Collection[str]) -> bool:
    """A model's column with bad cells must be refused, not passed over."""
    sample = column.sample()
    some = is_code(column.header) and any(map(is_time, sample))
    return column.holds_times() or some or is_model(column, known) or (bool(sample) and all(map(is_error, sample)))


def _is_unexplained(column: Column, known: Collection[str]) -> bool:
    role = column.meaning.role
    if key(column.label) in known:
        return True
    if role in (None, "attribute") and is_model(column) and "attribute" not in mentions(column.label):
        return True
    return role is None and not (len(column.sample()) > 5 and counts_rows(column))


def _is_short_name(column: Column) -> bool:
    short = column.meaning.role in _SHORT_WORDS and is_code(column.header) and column.header.isupper()
    return short and not counts_rows(column)


def _is_part_or_trial(column: Column) -> bool:
    return column.meaning.kind == "partial" or bool(re.fullmatch(r"[tT第]?\d\d?\w?", column.label))


def _strangers(table: Table, columns: list[Column], known: Collection[str], reading: Reading) -> list[Column]:
    """Columns that are plainly unlike the models beside them. If it is not plain, the user must say."""
    if len(columns) == 1:
        return []
    named = [column for column in columns if is_model(column, known)]
    worded = [column for column in columns if column not in named and not is_code(column.label)]
    if len(named) > 1 and known:
        return worded
    lower = [column for column in worded if column.label.islower()]
    if lower and len(columns) - len(lower) > 1:
        return lower
    binary = [column for column in worded if len(column.cells) > 4 and {*map(text, column.cells)} <= {"0", "1", ""}]
    unknown_language = all(column.by == "content" for column in table.columns if column.role)
    if not table.header_row or (worded and (named or unknown_language)) or 0 < len(binary) < len(columns):
        doubt = (binary or worded or columns)[-1]
        either = f"the time of a model ({flags(columns, 'time')}) or some other number ({doubt.flag('attribute')})"
        raise InputError([table.header_fault(f"{doubt} is either {either}", doubt)])
    if 0 < len(worded) < len(columns) - 1:
        reading.warn(f"{worded[0]} was taken as a model; if it is none, give {worded[0].flag('attribute')}")
    return []


def listed(columns: Sequence[Column]) -> str:
    return some_of([str(column) for column in columns])


def flags(columns: Sequence[Column], role: str) -> str:
    return " ".join(column.flag(role) for column in columns[:6]) + " ..." * (len(columns) > 6)


def undecided(table: Table, columns: Sequence[Column]) -> InputError:
    message = (
        f"{listed(columns)} could each be the task time. Choose one ({columns[0].flag('time')}), take each as a model "
        f"({flags(columns, 'time')}) or add them up ({flags(columns, 'time_part')})"
    )
    return InputError([table.header_fault(message, columns[0])])
