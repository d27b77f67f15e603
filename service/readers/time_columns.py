"""Which columns hold the task times: one for a single model, or one for each model."""

from collections.abc import Collection, Sequence
from typing import NoReturn

from service.readers.grid import text
from service.readers.headers import is_code, names_a_model
from service.readers.id_column import counts_rows
from service.readers.numerals import is_error, is_time, tick
from service.readers.reading import Reading
from service.readers.table import Column, Table
from service.readers.vocabulary import key, means, mentions
from solvers.errors import InputError
from solvers.validate import some_of


def choose_times(table: Table, known_models: Collection[str], reading: Reading) -> None:
    """`known_models` are the models that the file's demand names."""
    if table.taken("time", "time_part"):
        return
    known = {key(model) for model in known_models}
    explicit = [column for column in table.headed("time") if column.meaning.explicit]
    headed = _headed_as_times(table)
    if explicit:
        chosen = explicit
    elif headed:
        chosen = _among_headed(table, headed, known, reading)
        if len(chosen) == 1:
            _take_models_beside(table, chosen[0], known)
    else:
        chosen = _among_numbers(table, known, reading)
    for column in chosen:
        column.take("time", "header" if headed or _is_model(column, known) else "content")


def _is_model(column: Column, known: Collection[str]) -> bool:
    return column.meaning.grouped or names_a_model(column.label) or key(column.label) in known


def _headed_as_times(table: Table) -> list[Column]:
    timed = table.headed("time")
    if columns := [column for column in timed if column.sample() or _is_model(column, ())]:
        return columns
    units = [column for column in table.headed("bare_unit") if len(column.header) > 1 and column.holds_times()]
    cycles = [column for column in table.headed("cycle_time") if column.holds_times()]
    models = [column for column in table.headed(None) if column.holds_times()]
    varying = [column for column in cycles if len(set(column.sample())) > 1 or not models]
    return (
        varying
        or (units if not any(_is_model(column, ()) for column in models) else [])
        or (timed if not models else [])
    )


def _among_headed(table: Table, columns: list[Column], known: Collection[str], reading: Reading) -> list[Column]:
    if len(columns) == 1:
        return columns
    rest = [column for column in columns if column.meaning.kind not in ("total", "average")]
    if len(rest) > 1 and _are_models(rest, known, summed_up=len(rest) < len(columns)):
        if not all(_is_model(column, known) or is_code(column.label) for column in rest):
            reading.warn(
                f"{_listed(rest)} were taken as models; if they are parts of one time, give {_flags(rest, 'time_part')}"
            )
        return rest
    for kind in ("standard", None, "total", "average"):
        best = [column for column in columns if column.meaning.kind == kind and (kind or not column.meaning.rest)]
        if kind == "standard" and any(column.meaning.rest and not column.meaning.kind for column in columns):
            continue  # "Time Standard" may be one model beside "Time Deluxe"
        if len(best) == 1 or (best and len({column.meaning.unit or "s" for column in best}) == len(best)):
            others = [column for column in columns if column is not best[0]]
            reading.warn(f"the time is {best[0]}, not {_listed(others)}; choose another with {others[0].flag('time')}")
            return best[:1]
        if best:
            _stop(table, best)
    _stop(table, columns)


def _are_models(columns: Sequence[Column], known: Collection[str], summed_up: bool) -> bool:
    """Whether time columns are told apart by the names of models, and not as parts, estimates or trials of one time."""
    if not all(column.meaning.rest for column in columns):
        return False
    if all(key(column.label) in known or names_a_model(column.label) for column in columns):
        return True
    labels = [column.label for column in columns]
    grouped = all(column.meaning.grouped for column in columns)
    if all(label.lstrip("tT").isdigit() and len(label) < 3 for label in labels):
        return grouped and not summed_up
    unknown = [column for column in columns if not column.meaning.kind and not column.label.endswith("ing")]
    if summed_up and not grouped:
        return all(map(is_code, labels))
    return len(unknown) == len(columns) or (grouped and bool(unknown))


def _take_models_beside(table: Table, time: Column, known: Collection[str]) -> None:
    """Beside one time, a model's column marks the tasks that the model needs."""
    models = [column for column in table.headed(None) if _is_model(column, known) and column.sample()]
    marks = [column for column in models if all(tick(cell) is not None for cell in column.sample())]
    if len(marks) == len(models) > 1:
        for column in marks:
            column.take("needed_by")
    elif len(numeric := [column for column in models if column.holds_times()]) > 1:
        message = f"the times are either {time} ({time.flag('time')}) or {_listed(numeric)} ({_flags(numeric, 'time')})"
        raise InputError([table.header_fault(message, time)])


def _among_numbers(table: Table, known: Collection[str], reading: Reading) -> list[Column]:
    """With no header for a time, the models are the columns of numbers that are not known to be something else."""
    numeric = [column for column in table.free() if _could_be_times(column, known)]
    columns = [
        column for column in numeric if _is_unexplained(column, known) and (column.header or not table.header_row)
    ]
    if columns and all(is_code(column.label) for column in columns):  # a model may be called S, N or SL
        short = ("id", "sequence", "bare_unit", "before", "after")
        columns = [
            c
            for c in numeric
            if c in columns
            or (c.meaning.role in short and is_code(c.header) and c.header.isupper() and not counts_rows(c))
        ]
    sums = [
        column for column in columns if means(column.label) & {"total", "average"} and key(column.label) not in known
    ]
    columns = [column for column in columns if column not in sums]
    if not columns or all(
        column.meaning.kind in ("partial", "standard") or column.label.isdigit() for column in columns
    ):
        standard = [column for column in columns if column.meaning.kind == "standard"]
        if len(sums) == 1 and not standard and all(len(column.label) < 3 or column.meaning.kind for column in columns):
            return sums
        if len(columns) > 1 and all(column.meaning.kind == "partial" for column in columns):
            _stop(table, columns)
    if not columns:
        _refuse(table, numeric)
    columns = _without_strangers(table, columns, known, reading)
    for column in numeric:
        if (
            column not in columns + sums
            and column.meaning.role
            and not means(column.label)
            and column.meaning.role != "statistic"
        ):
            reading.warn(
                f"{column} holds numbers but was not taken as a model; if it is one, name each model with --column time=HEADER"
            )
    return columns


def _could_be_times(column: Column, known: Collection[str]) -> bool:
    sample = column.sample()
    some = is_code(column.header) and any(map(is_time, sample))
    return column.holds_times() or some or _is_model(column, known) or (bool(sample) and all(map(is_error, sample)))


def _is_unexplained(column: Column, known: Collection[str]) -> bool:
    if key(column.label) in known or (
        column.meaning.role in (None, "attribute")
        and _is_model(column, known)
        and "attribute" not in mentions(column.label)
    ):
        return True
    return column.meaning.role is None and not (len(column.sample()) > 5 and counts_rows(column))


def _without_strangers(table: Table, columns: list[Column], known: Collection[str], reading: Reading) -> list[Column]:
    """Leave out, or ask about, columns that are unlike the models beside them."""
    if len(columns) == 1:
        return columns
    named = [column for column in columns if _is_model(column, known)]
    strangers = [column for column in columns if column not in named and not is_code(column.label)]
    if len(named) > 1 and strangers and (known or all(column.label.islower() for column in strangers)):
        reading.warn(
            f"{_listed(strangers)}: numbers, but not taken as a model; if it is one, name each model with --column time=HEADER"
        )
        return [column for column in columns if column not in strangers]
    flags = [
        column
        for column in strangers
        if len(column.cells) > 4 and {text(cell) for cell in column.cells} <= {"0", "1", ""}
    ]
    unknown_language = not any(column.by != "content" for column in table.columns if column.role)
    if not table.header_row or (strangers and (named or unknown_language)) or 0 < len(flags) < len(columns):
        doubt = (flags or strangers or columns)[-1]
        message = f"{doubt} is either the time of a model ({_flags(columns, 'time')}) or some other number ({doubt.flag('attribute')})"
        raise InputError([table.header_fault(message, doubt)])
    return columns


def _listed(columns: Sequence[Column]) -> str:
    return some_of([str(column) for column in columns])


def _flags(columns: Sequence[Column], role: str) -> str:
    return " ".join(column.flag(role) for column in columns[:6]) + " ..." * (len(columns) > 6)


def _stop(table: Table, columns: Sequence[Column]) -> NoReturn:
    message = (
        f"{_listed(columns)} could each be the task time. Choose one ({columns[0].flag('time')}), take each as a model "
        f"({_flags(columns, 'time')}) or add them up ({_flags(columns, 'time_part')})"
    )
    raise InputError([table.header_fault(message, columns[0])])


def _refuse(table: Table, numeric: Sequence[Column]) -> NoReturn:
    hint = numeric[0].flag("time") if numeric else "--column time=HEADER"
    raise InputError(
        [table.header_fault(f"none of the columns {_listed(table.columns)} holds task times; name one with {hint}")]
    )
