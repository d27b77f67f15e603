"""Which columns hold the task times, where headers speak of time: one for a single model, or one for each model."""

from collections.abc import Collection, Sequence

from service.readers.cells.headers import is_code
from service.readers.cells.numerals import tick
from service.readers.cells.vocabulary import key, means
from service.readers.reading import Reading
from service.readers.tables.table import Column, Table
from service.readers.tasks.model_columns import flags, is_model, listed, models_among_numbers, undecided
from solvers.errors import InputError

_SUMS = ("total", "average")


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
