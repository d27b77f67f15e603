"""Which columns hold the task times: one, one for each model, or several that make up one time."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import islice

from service.readers.cells.headers import is_code, names_a_model
from service.readers.cells.numerals import is_error, is_time, rough_value, tick
from service.readers.cells.vocabulary import key, means, mentions, phrases, words
from service.readers.formats.grid import text
from service.readers.remedies import option, some_column
from service.readers.results import Reading
from service.readers.tables.id_column import counts_rows
from service.readers.tables.table import SAMPLE, Column, Table, flags, named, taking
from service.readers.tasks.times.doubts import (
    are_exclusive,
    is_part,
    is_station,
    refuse_list_of_units,
    role_of_several,
    take_observations,
    task_values,
    undecided,
    with_complements,
)
from service.readers.tasks.times.factors import TIMES
from solvers.errors import InputError
from solvers.model.times import MICROS

_SUMS = ("total", "average")
# Roles with words that models are called too: S, N, SL.
_SHORT_WORDS = ("id", "sequence", "bare_unit", "before", "after")


def choose_times(table: Table, known_models: Collection[str], reading: Reading) -> None:
    """Give the columns of times their roles. `known_models` are the models that the file's demand names."""
    if table.taken(*TIMES):
        _refuse_mixed_roles(table)
        return
    known = {key(model) for model in known_models}
    chosen = [column for column in table.headed("time") if column.meaning.explicit]
    if not chosen:
        _widen_lone_group(table)
        _take_setup_times(table, known, reading)
        take_observations(table, known, reading)
    if table.taken("observation"):
        for column in _worked_out_from_readings(table, reading):
            column.take("time")
        return
    if not chosen and (headed := _headed_as_times(table)):
        chosen = _among_headed(table, headed, known, reading)
        if len(chosen) == 1:
            chosen = _beside_one_time(table, chosen[0], known, reading)
    columns = with_complements(table, chosen or _among_numbers(table, known, reading))
    role = role_of_several(table, columns, known, reading)
    doubtful = [
        each for each in chosen[1:] if not (is_model(each, known) or is_code(each.label) or each.meaning.explicit)
    ]
    if role == "time" and doubtful:
        reading.warn(f"{named(chosen)} were taken as models; to add them up, give {flags(chosen, 'time_part')}")
    for column in columns:
        column.take(role, "header" if chosen or is_model(column, known) else "content")


def _refuse_mixed_roles(table: Table) -> None:
    """Stopwatch readings may stand beside a time, for its spread. No other two kinds go together."""
    roles = list(dict.fromkeys(str(column.role) for column in table.taken(*TIMES) if column.role != "observation"))
    if len(roles) > 1:
        raise InputError(f"{option('column')} cannot give both {roles[0]} and {roles[1]}", "columns")


def _widen_lone_group(table: Table) -> None:
    """`Time` above one model's name holds for the names beside it too, where nothing stands above those."""
    grouped = [column for column in table.headed("time") if column.meaning.grouped]
    if len(grouped) != 1 or grouped[0].meaning.kind:
        return
    (named_one,), top = grouped, table.header_lines[0].cells
    bare = {each.index: each for each in table.headed(None) if top[each.index : each.index + 1] in ([], [""])}
    for step in -1, 1:
        index = named_one.index + step
        while (column := bare.get(index)) and column.header and column.holds_times():
            column.meaning, index = replace(named_one.meaning, rest=column.label), index + step


def _take_setup_times(table: Table, known: Collection[str], reading: Reading) -> None:
    """A setup is done once for many units, so it is no part of a unit's work."""
    setups = [each for each in table.free() if "setup" in mentions(each.header) and each.holds_times()]
    if setups and not table.headed("time"):  # one of several stations may be called "Set up"
        unexplained = [column for column in table.headed(None) if column.holds_times()]
        if len(unexplained) > 2 and set(setups) <= set(unexplained) and are_exclusive(table, unexplained):
            return
    for column in setups:
        if key(column.label) not in known:
            column.take("attribute")
            reading.notes.append(f"{column} is a setup time, so it is kept as an attribute and is no part of the work")


def _worked_out_from_readings(table: Table, reading: Reading) -> list[Column]:
    """The sheet's own last step from its readings to a task time, if it has one."""
    columns = [
        column
        for column in table.headed("time", "cycle_time", "attribute", None)
        if column.holds_times() and not mentions(column.header) & {"estimate", "component", "takt"}
        if column.meaning.role != "cycle_time" or len(set(column.sample())) > 1
    ]
    for sense in "standard", "normal", "average":
        found = [column for column in columns if sense in mentions(column.header)]
        found = [column for column in found if "total" not in mentions(column.header)] or found
        if len(found) > 1 and not _alike_but_for_unit(found):
            raise undecided(table, found)
        if found:
            return found[:1]
    plain = [each for each in columns if each.meaning.role == "time" and not each.meaning.rest]
    if plain:
        return plain[:1]
    own = [each for each in columns if each.meaning.role == "time" and _is_settled_time(table, each)]
    if len(own) == 1:
        reading.warn(f"the time is {own[0]}, not the mean of the readings; for that, give {own[0].flag('ignore')}")
    return own if len(own) == 1 else []


def _is_settled_time(table: Table, column: Column) -> bool:
    """`Adjusted time` or `Selected time`: about as long as the readings, and not just the least or the most of them."""
    if column.meaning.kind or "summary" in mentions(column.header):
        return False
    rows = task_values(table, table.taken("observation"), [column])
    readings = [([value for value in row[:-1] if value], row[-1]) for row in rows if any(row[:-1])]
    near = all(min(taken) / 2 <= time <= 2 * max(taken) for taken, time in readings)
    return near and not any(all(time == end(taken) for taken, time in readings) for end in (min, max))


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
    if all(map(is_part, columns)) and any("component" in mentions(column.label) for column in columns):
        return columns
    models = [column for column in columns if column.meaning.kind not in _SUMS]
    if len(models) > 1 and _are_models(models, known, summed_up=len(models) < len(columns)):
        return models
    if _alike_but_for_unit(columns):
        return columns[:1]
    if (finished := _last_step(columns)) is not None:
        return [finished]
    # "Time Standard" may be one model beside "Time Deluxe".
    unexplained = any(column.meaning.rest and not column.meaning.kind for column in columns)
    for kind in (*(() if unexplained else ("standard",)), None, *_SUMS):
        best = [column for column in columns if column.meaning.kind == kind and (kind or not column.meaning.rest)]
        if len(best) > 1 and not _alike_but_for_unit(best):
            raise undecided(table, best)
        if best:
            others = [column for column in columns if column is not best[0]]
            reading.warn(f"the time is {best[0]}, not {named(others)}; choose another with {others[0].flag('time')}")
            return best[:1]
    raise undecided(table, columns)


def _last_step(columns: Sequence[Column]) -> Column | None:
    """Of an observed and a normal time, the normal one."""
    steps = [mentions(column.header) & {"observed", "normal", "standard"} for column in columns]
    normal = [column for column, step in zip(columns, steps, strict=True) if step == {"normal"}]
    return normal[0] if len(normal) == 1 and all(step in ({"observed"}, {"normal"}) for step in steps) else None


def _alike_but_for_unit(columns: Sequence[Column]) -> bool:
    units = {column.meaning.unit or "s" for column in columns}
    alike = len(units) == len(columns) and len({column.meaning.rest for column in columns}) == 1
    return alike and all(_same_times(columns[0], other) for other in columns[1:])


def _same_times(first: Column, second: Column) -> bool:
    """Whether two columns agree within their rounding. Minutes and the seconds that go with them do not."""
    units = [column.meaning.unit or "s" for column in (first, second)]
    if not set(units) <= set(MICROS):
        return True
    agreed = []
    for cells in islice(zip(first.cells, second.cells, strict=True), SAMPLE):
        if all(is_time(cell) and text(cell).replace(",", "").replace(".", "").isdigit() for cell in cells):
            sizes = [size for unit in units for name, size in MICROS.items() if name == unit]
            values = [rough_value(cell) * size for cell, size in zip(cells, sizes, strict=True)]
            steps = [
                size * 10 ** -len(f"{rough_value(cell):g}".partition(".")[2])
                for cell, size in zip(cells, sizes, strict=True)
            ]
            agreed.append(abs(values[0] - values[1]) <= max(0.02 * values[0], 0.5 * max(steps)))
    return sum(agreed) >= 0.8 * len(agreed)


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
        either = [taking(str(time), "time", time), taking(named(numeric), "time", *numeric)]
        raise table.ask("the times are either", either, time)
    _warn_of_rivals(table, time, reading)
    _warn_of_marks(table, reading)
    return [time]


def _warn_of_marks(table: Table, reading: Reading) -> None:
    """Columns of marks that between them mark every task may be models, though no header says so."""
    marks = [
        each for each in table.headed(None) if each.header and each.sample() and None not in map(tick, each.sample())
    ]
    marked = [any(map(tick, cells)) for cells in islice(zip(*(each.cells for each in marks), strict=True), SAMPLE)]
    if len(marks) > 1 and sum(marked) >= 0.8 * len(marked):
        example = f"'Model {marks[0].header}'"
        reading.warn(f"{named(marks)} were not taken as models that need the tasks; for that, head them like {example}")


def _warn_of_rivals(table: Table, time: Column, reading: Reading) -> None:
    numeric = [column for column in table.free() if column is not time and column.holds_times()]
    cycles = [column for column in numeric if column.meaning.role == "cycle_time" and len(set(column.sample())) > 1]
    coded = [
        column for column in numeric if not column.meaning.role and is_code(column.header) and not time.meaning.kind
    ]
    if rivals := cycles + coded:
        reading.warn(f"the time is {time}, not {named(rivals)}; choose otherwise with {flags(rivals, 'time')}")


def is_model(column: Column, known: Collection[str] = ()) -> bool:
    """Whether the header says so, or names a model that is `known` from the demand."""
    return column.meaning.grouped or names_a_model(column.label) or key(column.label) in known


def _among_numbers(table: Table, known: Collection[str], reading: Reading) -> list[Column]:
    """The columns of times where no header has a word for time."""
    numeric = [column for column in table.free() if _could_be_times(column, known)]
    if len(stations := [column for column in numeric if is_station(column)]) > 1:
        return stations
    parts = [column for column in numeric if is_part(column) and means(column.label)]
    columns = [
        column
        for column in numeric
        if (_is_unexplained(column, known) or (column in parts and len(parts) > 1))
        and (column.header or not table.header_row)
    ]
    if columns and all(is_code(column.label) for column in columns):
        columns = [column for column in numeric if column in columns or _is_short_name(column)]
    sums = [column for column in columns if means(column.label) & {"total", "average"} and not is_model(column, known)]
    columns = [column for column in columns if column not in sums]
    if len(sums) == 1 and all(map(_is_part_or_trial, columns)):
        return sums
    if len(columns) > 1 and all(map(is_part, columns)):
        return columns
    if len(columns) > 1 and all(column.meaning.kind == "partial" for column in columns):
        raise undecided(table, columns)
    if not columns:
        hint = numeric[0].flag("time") if numeric else some_column("time")
        message = f"none of the columns {named(table.columns)} holds task times; name one with {hint}"
        raise InputError([table.header_fault(message)])
    refuse_list_of_units(table, columns, known)
    strangers = _strangers(table, columns, known, reading)
    partly_known = [column for column in numeric if column.meaning.role == "attribute" and _is_partly_known(column)]
    for column in strangers + [column for column in partly_known if column not in columns]:
        reading.warn(f"{column} was not taken as a model; if it is one, name each with {some_column('time')}")
    return [column for column in columns if column not in strangers]


def _is_partly_known(column: Column) -> bool:
    """`Station Wagon` has a word for an attribute, but may be a model."""
    return not all(part.senses for part in phrases(words(column.label)))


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
    """The columns that are plainly no models, though they stand among some. Where that is not plain, ask."""
    if len(columns) == 1:
        return []
    models = [column for column in columns if is_model(column, known)]
    worded = [column for column in columns if column not in models and not is_code(column.label)]
    if len(models) > 1 and known:
        return worded
    lower = [column for column in worded if column.label.islower()]
    if lower and len(columns) - len(lower) > 1:
        return lower
    binary = [column for column in worded if len(column.cells) > 4 and {*map(text, column.cells)} <= {"0", "1", ""}]
    unknown_language = all(column.by == "content" for column in table.columns if column.role)
    if not table.header_row or (worded and (models or unknown_language)) or 0 < len(binary) < len(columns):
        doubt = (binary or worded or columns)[-1]
        either = [taking("the time of a model", "time", *columns), taking("some other number", "attribute", doubt)]
        raise table.ask(f"{doubt} is either", either, doubt)
    if 0 < len(worded) < len(columns) - 1:
        reading.warn(f"{worded[0]} was taken as a model; if it is none, give {worded[0].flag('attribute')}")
    return []
