"""Read the table of `taktline sequence`: a row for each model, order or unit, with its loads and its options."""

import datetime as dt
from collections.abc import Collection, Sequence
from itertools import compress

from service.common.errors import TooLarge
from service.readers import remedies
from service.readers.cells.durations import read_times, time_faults
from service.readers.cells.headers import is_code, is_cycle_time_label, names_a_station, says_only
from service.readers.cells.numerals import BadCell, count, count_mark, is_error, is_time, rough_value, tick
from service.readers.cells.vocabulary import key, means, mentions
from service.readers.demand.columns import header_role, joined_moments, may_count_units
from service.readers.demand.launch_rows import ROW_ROLES, LaunchTable, RowReader, row_role
from service.readers.demand.order_options import option_values
from service.readers.formats.book import Book, open_book
from service.readers.formats.grid import quoted, text
from service.readers.formats.source import Source
from service.readers.limits import HEAD_ROWS
from service.readers.options import NO_OPTIONS, ReadOptions
from service.readers.remedies import some_column
from service.readers.results import Reading, SequenceTable
from service.readers.tables.finding import tables_in
from service.readers.tables.table import Column, Table, wishes_in
from service.readers.tasks.draft import refuse_past_limits
from solvers.errors import Fault, InputError
from solvers.model.limits import MOST_STATIONS, MOST_UNITS
from solvers.words import some_of

ROLES = ("model", "demand", "station", *ROW_ROLES, "ignore")
ONE_MODEL = "unit"  # of a table that names none and has no loads


def read_sequence_table(
    source: Source,
    ruled: Collection[str] = (),
    options: ReadOptions = NO_OPTIONS,
    grouped: Collection[str] = (),
    start: dt.datetime | dt.time | None = None,
) -> SequenceTable:
    """A column is an option if spacing rules name it, `ruled`, or batches or changeovers, `grouped`.

    The numbers of any other are a station's. Where units of a model differ, the result is a `LaunchTable`.
    """
    book = open_book(source, options, MOST_UNITS + HEAD_ROWS)
    table, reading = _choose(book, options), book.reading
    table.overrule(wishes_in(options.columns, ROLES))
    names, quantities = _key_columns(table)
    by_units = bool(table.taken(*ROW_ROLES))
    _drop_other_rows(table, names or table.taken(*ROW_ROLES)[0], quantities, reading)
    refuse_past_limits(reading.file, 0, 0 if table.taken("order", "serial") else len(table.rows))
    given = set(map(text, names.cells)) if names else set()
    option_columns, valued = _take_options(table, ruled, [name for name in grouped if name not in given])
    stations = _take_stations(table, reading)
    reading.describe(table)
    faults: list[Fault] = []
    models = _models(table, names, faults) if names else ()
    demand = _demand(table, quantities, options, faults) if quantities else (1,) * len(table.rows)
    for name, column in option_columns.items():
        faults += () if name in valued else _not_marks(table, column)
    values = {name: option_values(column, reading, valued.get(name, False)) for name, column in option_columns.items()}
    times = read_times(table, stations, options, reading)
    models = models or _models_by_loads(table, times.columns)
    rows = RowReader(table, options, times.unit, start, faults, reading).rows(models, demand, values)
    if start is not None and not table.taken("due", "earliest"):
        faults.append(table.header_fault("a start is given, but no column has due times or earliest starts"))
    faults += time_faults(table, times, [f"model {model}" for model in models])
    if faults := faults or _unequal_loads(table, models, stations, times.columns):
        raise InputError(faults)
    labels = tuple(_label(column) for column in stations)
    if not by_units and not valued:
        having = {name: tuple(compress(models, marks)) for name, marks in values.items()}
        return SequenceTable(models, demand, labels, tuple(map(tuple, times.columns)), having, times.unit, reading)
    units, a_row = dict.fromkeys(models, 0), {model: at for at, model in enumerate(models)}
    refuse_past_limits(reading.file, 0, len(units))
    for row in rows:
        units[row.model] += row.quantity
    loads = tuple(tuple(column[a_row[model]] for model in units) for column in times.columns)
    return LaunchTable(tuple(units), tuple(units.values()), labels, loads, {}, times.unit, reading, rows)


def _sense(header: str) -> str | None:
    return row_role(header) or (role if (role := header_role(header)) in ("model", "demand") else None)


def _choose(book: Book, options: ReadOptions) -> Table:
    if book.text:
        raise InputError(f"{book.reading.file} is no table with a row for each model and its demand")
    tables = [table for sheet in book.chosen(options.sheet) for table in tables_in(sheet, _sense)]
    scores = {table: len({_sense(column.header) for column in table.columns} - {None}) for table in tables}
    highest = max(scores.values())
    best = [table for table in tables if scores[table] == highest]
    if best[0].sheet.cut:
        raise TooLarge(f"{book.reading.file} has more than the limit of {MOST_UNITS:,} units")
    if len(best) > 1:
        listed = some_of(list(map(str, best)))
        raise InputError(f"the models could be in {listed}; choose with {remedies.option('sheet')}", "sheet")
    if not best[0].rows:
        raise InputError([best[0].header_fault("there is a header but no models under it")])
    return best[0]


def _key_columns(table: Table) -> tuple[Column | None, Column | None]:
    """The model and the demand. Named rows need neither: they are of one model, and a unit each."""
    for moment in "due", "earliest":
        if not table.first(moment) and (columns := [each for each in table.free() if row_role(each.header) == moment]):
            joined_moments(columns)[0].take(moment)
    dated = table.first("due")
    for column in table.free():
        if (role := row_role(column.header)) and not table.first(role) and (dated or role != "priority"):
            column.take(role)
    if not table.first("demand") and not any(_sense(column.header) == "demand" for column in table.free()):
        for column in [each for each in table.free() if may_count_units(each.header) and each.holds_times()][:1]:
            column.take("demand")
    has = {
        role: table.first(role) or any(_sense(column.header) == role for column in table.free())
        for role in ("model", "demand")
    }
    if not table.taken("order", "serial") and (has["model"] or not has["demand"]):
        for column in table.headed("id")[:1]:
            column.take("order")
    named = bool(table.taken("order", "serial"))
    labelled = has["model"] or (has["demand"] and table.headed("id", "name"))
    return (
        _key_column(table, "model") if labelled or not named else None,
        _key_column(table, "demand") if has["demand"] or not named else None,
    )


def _key_column(table: Table, role: str) -> Column:
    headed = [column for column in table.free() if _sense(column.header) == role]
    if role == "model" and not headed:
        headed = table.headed("id", "name") or [column for column in table.free()[:1] if not column.holds_times()]
    column = table.first(role) or next(iter(sorted(headed, key=lambda column: role not in means(column.header))), None)
    if column is None:
        listed = some_of([str(column) for column in table.columns])
        raise InputError([table.header_fault(f"none of {listed} is the {role}; name it with {some_column(role)}")])
    column.role = role
    return column


def _drop_other_rows(table: Table, names: Column, quantities: Column | None, reading: Reading) -> None:
    kept, labelling = [], [names, *table.taken("order", "serial")]
    for at, row in enumerate(table.rows):
        labels = next((column for column in labelling if column.cells[at] != ""), names)
        if _sums_up(text(labels.cells[at])) and not _has_own_demand(labels, quantities, at):
            reading.leave_out(table.sheet, row, "a total")
        elif quantities and quantities.cells[at] == "" and len(row.cells) - row.cells.count("") == 1:
            reading.leave_out(table.sheet, row, "a title or note")
        else:
            kept.append(at)
            if quantities and quantities.cells[at] == "" and table.taken("order"):
                reading.warn(f"{table.place(at)}: the order has no quantity, which counts as 0")
    if not kept:
        raise InputError([table.header_fault("there is a header but no models under it")])
    table.keep(kept)


def _has_own_demand(names: Column, quantities: Column | None, at: int) -> bool:
    """A model may be called `Medio` or `Cycle`. The demand of a summary is blank, or the others' sum or mean."""
    if quantities is None or "total" in mentions(text(names.cells[at])):
        return False
    own, above = (
        rough_value(quantities.cells[at]),
        [value for value in map(rough_value, quantities.cells[:at]) if value],
    )
    return own > 0 and not (len(above) > 1 and (own == sum(above) or abs(own - sum(above) / len(above)) <= 0.5))


def _sums_up(label: str) -> bool:
    """`Total demand`, `Weighted average` and `Takt` are no models. `CT` and `Total X` may be."""
    if any(len(word) == 1 and word.isascii() for word in label.split()) or label.upper() == "CT":
        return False
    beside = "demand", "time", "order", "model"
    return says_only(label, "total", *beside) or says_only(label, "average", *beside) or is_cycle_time_label(label)


def _take_options(
    table: Table, ruled: Collection[str], grouped: Collection[str]
) -> tuple[dict[str, Column], dict[str, bool]]:
    """The columns by option; and of those that may hold any value, whether a setting names one, as in `colour:red`."""
    columns = {key(column.header): column for column in [*table.taken(*ROW_ROLES), *table.free()] if key(column.header)}
    found, valued = {}, dict[str, bool]()
    for name in [*ruled, *grouped]:
        option = name if key(name) in columns else name.partition(":")[0].strip()
        if column := columns.get(key(option)):
            _refuse_twins(table, column)
            found[option] = column
            if column.role is None:
                column.take("option", "option")
            if option != name or name in grouped:
                valued[option] = valued.get(option, False) or option != name
    return dict(sorted(found.items(), key=lambda entry: entry[1].index)), valued


def _refuse_twins(table: Table, column: Column) -> None:
    twins = [each for each in table.free() if key(each.header) == key(column.header) and each.cells != column.cells]
    if twins and column.role is None:
        message = f"several columns are headed {column}; rename one, or leave it out with {twins[0].flag('ignore')}"
        raise InputError([table.header_fault(message, twins[0])])


def _take_stations(table: Table, reading: Reading) -> list[Column]:
    chosen = bool(table.first("station"))
    for column in table.free():
        sample, about = column.sample(), column.meaning
        unlike = means(column.label) & {"priority", "attribute"} or about.role == "statistic"
        other = unlike or _is_no_load(column)
        station = "station" in mentions(column.header) or is_code(column.header)
        numeric = (
            column.holds_times()
            or any(map(is_error, sample))
            or (station and (not sample or any(map(is_time, sample))))
        )
        marks = len(table.rows) > 2 and sample and all(tick(cell) is not None for cell in sample)
        option = marks and table.taken("order", "serial")  # of the orders, though no rule names it
        column.take("station" if numeric and column.header and not (other or option or chosen) else "ignore", "content")
        if column.role == "ignore" and sample:
            reading.left_out.append(f"{column} (no station, and no rule names it)")
            if unlike and numeric and not (option or chosen or _is_no_load(column)):
                reading.warn(
                    f"{column} was not taken as a station; if it is one, name each with {some_column('station')}"
                )
            elif "line" in means(column.header) and len(set(sample)) > 1 and not chosen:
                reading.warn(f"{column} names several lines, and the rows of all of them were read")
        elif marks:
            reading.warn(f"{column} holds only 0 and 1 but no rule names it, so it was taken as a station's load")
    if not chosen:
        _doubt_stations(table.taken("station"), reading)
    if len(table.taken("station")) > MOST_STATIONS:
        raise InputError(f"there are more than the limit of {MOST_STATIONS:,} stations")
    return table.taken("station")


def _doubt_stations(stations: Sequence[Column], reading: Reading) -> None:
    """Among `S1` and `S2`, `Stock` is hardly a station."""
    worded = [column for column in stations if not (is_code(column.label) or names_a_station(column.label))]
    for column in worded if 2 * len(worded) <= len(stations) else ():
        reading.warn(f"{column} was taken as a station; if it is none, give {column.flag('ignore')}")


def _is_no_load(column: Column) -> bool:
    """Whether the header says plainly what the numbers are: a sum, a label such as the shift, or another demand."""
    if column.meaning.role in ("cycle_time", "sequence", "id") or "demand" in column.header.lower().split():
        return True
    if is_code(column.header) and not means(column.header):
        return False
    labels = {"total", "average", "priority", "shift", "date", "line", "other_unit", "demand", "lot", "count"}
    if says_only(column.header, "date", "order", "entered"):
        return True
    return (
        bool(means(column.label) & labels) or says_only(column.header, "remark", "id") or may_count_units(column.header)
    )


def _label(column: Column) -> str:
    return column.label if column.meaning.unit or column.meaning.grouped else column.header


def _models(table: Table, column: Column, faults: list[Fault]) -> tuple[str, ...]:
    models, named = tuple(text(cell) for cell in column.cells), bool(table.taken("order", "serial"))
    for at, model in enumerate(models):
        if not model or is_error(model):
            faults.append(table.fault("this row has no model", at, column))
        elif not named and model in models[:at]:
            faults.append(table.fault(f"the model {model} is repeated", at, column))
    return models


def _demand(table: Table, column: Column, options: ReadOptions, faults: list[Fault]) -> tuple[int, ...]:
    demand, mark = [], options.decimal or count_mark(column.cells)
    for at, cell in enumerate(column.cells):
        try:
            demand.append(count(cell, mark))
        except BadCell as why:
            faults.append(table.fault(f"the demand: {why}", at, column))
            demand.append(1)
    if not any(demand):
        faults.append(Fault("there is no demand: every model has 0 units", "demand"))
    return tuple(demand)


def _not_marks(table: Table, column: Column) -> list[Fault]:
    unclear = {cell for cell in set(column.cells) if tick(cell) is None}
    return [
        table.fault(f"{column} is an option, marked 1 or 0, not {quoted(cell)}", at, column)
        for at, cell in enumerate(column.cells)
        if cell in unclear
    ]


def _models_by_loads(table: Table, loads: Sequence[Sequence[int]]) -> tuple[str, ...]:
    """Rows with the same loads are one model, which is named after the first of them."""
    if not loads:
        return (ONE_MODEL,) * len(table.rows)
    models: dict[tuple[int, ...], str] = {}
    names = (table.taken("serial") or table.taken("order"))[0].cells
    return tuple(models.setdefault(own, text(name)) for name, own in zip(names, zip(*loads, strict=True), strict=True))


def _unequal_loads(
    table: Table, models: Sequence[str], stations: Sequence[Column], loads: Sequence[Sequence[int]]
) -> list[Fault]:
    first: dict[str, int] = {}
    repeated = [(at, first[model]) for at, model in enumerate(models) if first.setdefault(model, at) != at]
    return [
        table.fault(f"the load of {models[at]} differs from that in {table.place(other)}", at, column)
        for column, own in zip(stations, loads, strict=True)
        for at, other in repeated
        if own[at] != own[other]
    ]
