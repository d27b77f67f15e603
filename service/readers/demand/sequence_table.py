"""Read the table of `taktline sequence`: a row for each model, with its demand, its loads and its options."""

from collections.abc import Collection

from service.readers.cells.durations import read_times, time_faults
from service.readers.cells.headers import is_code
from service.readers.cells.numerals import BadCell, count, count_mark, is_error, is_time, tick
from service.readers.cells.vocabulary import key, means, mentions
from service.readers.demand.table import header_role
from service.readers.formats.book import Book, open_book
from service.readers.formats.grid import quoted, text
from service.readers.formats.source import Source
from service.readers.limits import FIRST_ROWS
from service.readers.options import NO_OPTIONS, ReadOptions
from service.readers.results import Reading, SequenceTable
from service.readers.tables.finding import tables_in
from service.readers.tables.table import Column, Table, wishes_in
from service.readers.tasks.draft import refuse_past_limits
from solvers.errors import Fault, InputError
from solvers.model.limits import MOST_STATIONS
from solvers.words import some_of

ROLES = ("model", "demand", "station", "ignore")


def read_sequence_table(
    source: Source, ruled: Collection[str] = (), options: ReadOptions = NO_OPTIONS
) -> SequenceTable:
    """A column is an option if it is among the names that rules mention, `ruled`; else its numbers are a station's."""
    book = open_book(source, options, FIRST_ROWS)
    table, reading = _choose(book, options), book.reading
    table.overrule(wishes_in(options.columns, ROLES))
    names, quantities = _key_column(table, "model"), _key_column(table, "demand")
    _drop_other_rows(table, names, quantities, reading)
    refuse_past_limits(reading.file, 0, len(table.rows))
    option_columns = _take_options(table, ruled)
    stations = _take_stations(table, reading)
    reading.describe(table)
    faults: list[Fault] = []
    models, demand = _models(table, names, faults), _demand(table, quantities, options, faults)
    having = {name: _having(table, column, models, faults) for name, column in option_columns.items()}
    times = read_times(table, stations, options, reading)
    if faults := faults + time_faults(table, times, [f"model {model}" for model in models]):
        raise InputError(faults)
    labels = tuple(_label(column) for column in stations)
    return SequenceTable(models, demand, labels, tuple(map(tuple, times.columns)), having, times.unit, reading)


def _sense(header: str) -> str | None:
    return role if (role := header_role(header)) in ("model", "demand") else None


def _choose(book: Book, options: ReadOptions) -> Table:
    if book.text:
        raise InputError(f"{book.reading.file} is no table with a row for each model and its demand")
    tables = [table for sheet in book.chosen(options.sheet) for table in tables_in(sheet, _sense)]
    scores = {table: len({_sense(column.header) for column in table.columns} - {None}) for table in tables}
    highest = max(scores.values())
    best = [table for table in tables if scores[table] == highest]
    if best[0].sheet.cut:
        refuse_past_limits(book.reading.file, 0, FIRST_ROWS)
    if len(best) > 1:
        raise InputError(f"the models could be in {some_of(list(map(str, best)))}; choose with --sheet", "sheet")
    if not best[0].rows:
        raise InputError([best[0].header_fault("there is a header but no models under it")])
    return best[0]


def _key_column(table: Table, role: str) -> Column:
    headed = [column for column in table.free() if _sense(column.header) == role]
    if role == "model" and not headed:
        headed = table.headed("id", "name") or [column for column in table.free()[:1] if not column.holds_times()]
    column = table.first(role) or next(iter(sorted(headed, key=lambda column: role not in means(column.header))), None)
    if column is None:
        listed = some_of([str(column) for column in table.columns])
        raise InputError([table.header_fault(f"none of {listed} is the {role}; name it with --column {role}=HEADER")])
    column.role = role
    return column


def _drop_other_rows(table: Table, names: Column, quantities: Column, reading: Reading) -> None:
    kept = []
    for at, row in enumerate(table.rows):
        if means(text(names.cells[at])) & {"total", "average"}:
            reading.leave_out(table.sheet, row, "a total")
        elif quantities.cells[at] == "" and len(row.cells) - row.cells.count("") == 1:
            reading.leave_out(table.sheet, row, "a title or note")
        else:
            kept.append(at)
    table.keep(kept)


def _take_options(table: Table, ruled: Collection[str]) -> dict[str, Column]:
    columns = {key(column.header): column for column in table.free() if key(column.header)}
    found = {name: columns[key(name)] for name in ruled if key(name) in columns}
    for column in found.values():
        column.take("option", "option")
    return dict(sorted(found.items(), key=lambda entry: entry[1].index))


def _take_stations(table: Table, reading: Reading) -> list[Column]:
    chosen = bool(table.first("station"))
    for column in table.free():
        sample, about = column.sample(), column.meaning
        other = means(column.label) & {"total", "average", "priority", "attribute"} or about.role in (
            "statistic",
            "cycle_time",
            "sequence",
            "id",
        )
        station = "station" in mentions(column.header) or is_code(column.header)
        numeric = (
            column.holds_times()
            or any(map(is_error, sample))
            or (station and (not sample or any(map(is_time, sample))))
        )
        column.take("station" if numeric and column.header and not other and not chosen else "ignore", "content")
        if column.role == "ignore" and sample:
            reading.left_out.append(f"{column} (no station, and no rule names it)")
        elif len(table.rows) > 2 and sample and all(tick(cell) is not None for cell in sample):
            reading.warn(f"{column} holds only 0 and 1 but no rule names it, so it was taken as a station's load")
    if len(table.taken("station")) > MOST_STATIONS:
        raise InputError(f"there are more than the limit of {MOST_STATIONS:,} stations")
    return table.taken("station")


def _label(column: Column) -> str:
    return column.label if column.meaning.unit or column.meaning.grouped else column.header


def _models(table: Table, column: Column, faults: list[Fault]) -> tuple[str, ...]:
    models = tuple(text(cell) for cell in column.cells)
    for at, model in enumerate(models):
        if not model or is_error(model):
            faults.append(table.fault("this row has no model", at, column))
        elif model in models[:at]:
            faults.append(table.fault(f"the model {model} is repeated", at, column))
    return models


def _demand(table: Table, column: Column, options: ReadOptions, faults: list[Fault]) -> tuple[int, ...]:
    demand, mark = [], options.decimal or count_mark(column.cells)
    for at, cell in enumerate(column.cells):
        try:
            demand.append(count(cell, mark))
        except BadCell as why:
            faults.append(table.fault(f"the demand: {why}", at, column))
    if len(demand) == len(column.cells) and not any(demand):
        faults.append(Fault("there is no demand: every model has 0 units", "demand"))
    return tuple(demand)


def _having(table: Table, column: Column, models: tuple[str, ...], faults: list[Fault]) -> tuple[str, ...]:
    for at, cell in enumerate(column.cells):
        if tick(cell) is None:
            faults.append(table.fault(f"{column} is an option, marked 1 or 0, not {quoted(cell)}", at, column))
    return tuple(model for model, cell in zip(models, column.cells, strict=True) if tick(cell))
