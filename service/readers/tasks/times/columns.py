"""Which columns hold the task times: one for a single model, or one for each model."""

import re
from collections.abc import Collection, Sequence

from service.readers.cells.headers import is_code, names_a_model
from service.readers.cells.numerals import is_error, is_time, tick
from service.readers.cells.vocabulary import key, means, mentions
from service.readers.formats.grid import text
from service.readers.results import Reading
from service.readers.tables.id_column import counts_rows
from service.readers.tables.table import Column, Table
from solvers.errors import InputError
from solvers.words import some_of

_SUMS = ("total", "average")
_SHORT_WORDS = (
    "id",
    "sequence",
    "bare_unit",
    "before",
    "after",
)  # roles with words that models are called too: S, N, SL


def choose_times(table: Table, known_models: Collection[str], reading: Reading) -> None:
    """`known_models` are the models that the file's demand names."""
    if table.taken("time", "time_part"):
        return
    known = {key(model) for model in known_models}
    chosen = [column for column in table.headed("time") if column.meaning.explicit]
    if not chosen and (headed := _headed_as_times(table)):
        chosen = _among_headed(table, headed, known, reading)
        if len(chosen) == 1:
            chosen = _beside_one_time(table, chosen[0], known, reading)
    for column in chosen or models_among_numbers(table, known, reading):
        column.take("time", "header" if chosen or is_model(column, known) else "content")


def _headed_as_times(table: Table) -> list[Column]:
    """Failing a word for time: a cycle time that differs from task to task, or a header that is only a unit."""
    timed = table.headed("time")
    if columns := [column for column in timed if column.sample() or is_model(column)]:
        return columns
    unknown = [column for column in table.headed(None) if column.holds_times()]
    cycles = [column for column in table.headed("cycle_time") if column.holds_times()]
    if varying := [column for column in cycles if len(set(column.sample())) > 1]:
        return varying
    units = [column for column in table.headed("bare_unit") if len(column.header) > 1 and column.holds_times()]
    if units and not any(is_model(column) or column.meaning.kind for column in unknown):
        return units
    return [] if unknown else cycles or timed


def _among_headed(table: Table, columns: list[Column], known: Collection[str], reading: Reading) -> list[Column]:
    if len(columns) == 1:
        return columns
    models = [column for column in columns if column.meaning.kind not in _SUMS]
    if len(models) > 1 and _are_models(models, known, summed_up=len(models) < len(columns)):
        if not all(is_model(column, known) or is_code(column.label) for column in models):
            reading.warn(f"{listed(models)} were taken as models; to add them up, give {flags(models, 'time_part')}")
        return models
    if _alike_but_for_unit(columns):
        return columns[:1]
    # "Time Standard" may be one model beside "Time Deluxe".
    unexplained = any(column.meaning.rest and not column.meaning.kind for column in columns)
    for kind in (*(() if unexplained else ("standard",)), None, *_SUMS):
        best = [column for column in columns if column.meaning.kind == kind and (kind or not column.meaning.rest)]
        if len(best) > 1 and not _alike_but_for_unit(best):
            raise undecided(table, best)
        if best:
            others = [column for column in columns if column is not best[0]]
            reading.warn(f"the time is {best[0]}, not {listed(others)}; choose another with {others[0].flag('time')}")
            return best[:1]
    raise undecided(table, columns)


def _alike_but_for_unit(columns: Sequence[Column]) -> bool:
    units = {column.meaning.unit or "s" for column in columns}
    return len(units) == len(columns) and len({column.meaning.rest for column in columns}) == 1


def _are_models(columns: Sequence[Column], known: Collection[str], summed_up: bool) -> bool:
    """Whether time columns differ by the names of models, and not as parts, estimates or trials of one time."""
    if not all(column.meaning.rest and column.meaning.role == "time" for column in columns):
        return False
    if all(is_model(column, known) and not column.meaning.grouped for column in columns):
        return True
    labels = [column.label for column in columns]
    grouped = all(column.meaning.grouped for column in columns)
    if all(label.lstrip("tT").isdigit() and len(label) < 3 for label in labels):
        return grouped and not summed_up
    if summed_up and not grouped:
        return all(map(is_code, labels))
    unknown = [column for column in columns if not column.meaning.kind and not column.label.endswith("ing")]
    return len(unknown) == len(columns) or (grouped and bool(unknown))


def _beside_one_time(table: Table, time: Column, known: Collection[str], reading: Reading) -> list[Column]:
    """Columns named for models either mark the tasks that each model needs, or are times themselves."""
    models = [column for column in table.headed(None) if is_model(column, known) and column.sample()]
    numeric = [column for column in models if column.holds_times()]
    if len(models) > 1 and all(tick(cell) is not None for column in models for cell in column.sample()):
        for column in models:
            column.take("needed_by")
    elif len(numeric) > 1 and time.meaning.kind in _SUMS:
        return numeric
    elif len(numeric) > 1:
        either = f"{time} ({time.flag('time')}) or {listed(numeric)} ({flags(numeric, 'time')})"
        raise InputError([table.header_fault(f"the times are either {either}", time)])
    _warn_of_rivals(table, time, reading)
    return [time]


def _warn_of_rivals(table: Table, time: Column, reading: Reading) -> None:
    numeric = [column for column in table.free() if column is not time and column.holds_times()]
    for column in numeric:
        if "frequency" in means(column.header) and any(tick(cell) is not True for cell in column.sample()):
            reading.warn(f"the times in {time} were not multiplied by {column}")
    cycles = [column for column in numeric if column.meaning.role == "cycle_time" and len(set(column.sample())) > 1]
    coded = [
        column for column in numeric if not column.meaning.role and is_code(column.header) and not time.meaning.kind
    ]
    if rivals := cycles + coded:
        reading.warn(f"the time is {time}, not {listed(rivals)}; choose otherwise with {flags(rivals, 'time')}")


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
