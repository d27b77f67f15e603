"""Read demand: a row for each model, order or unit, a column for each model, or a column for each date."""

from collections.abc import Collection, Sequence

from service.common.errors import TooLarge
from service.readers.cells.dates import is_date
from service.readers.demand.columns import doubt_dates, header_role, is_demand_table
from service.readers.demand.models import Models
from service.readers.demand.order_options import with_options
from service.readers.demand.sections import titles_as_columns
from service.readers.demand.table import demand_rows
from service.readers.formats.book import Book, open_book
from service.readers.formats.grid import Cell, Row, Sheet, Tidy, text
from service.readers.formats.source import Source
from service.readers.limits import MOST_CELLS, MOST_COLUMNS
from service.readers.options import NO_OPTIONS, ReadOptions
from service.readers.remedies import option
from service.readers.results import DemandTable
from service.readers.tables.finding import tables_in
from service.readers.tables.table import Table, wishes_in
from solvers.errors import InputError
from solvers.words import some_of

ROLES = (
    "model",
    "demand",
    "date",
    "shift",
    "order",
    "priority",
    "due",
    "earliest",
    "serial",
    "line",
    "option",
    "ignore",
)


def read_demand(
    source: Source,
    models: Sequence[str],
    options: ReadOptions = NO_OPTIONS,
    line: str | None = None,
    known_options: Collection[str] = (),
) -> DemandTable:
    """The demand for `models`. Any other model is a fault. `line` is the code of the line that is to build it."""
    book = open_book(source, options)
    table = demand_table_in(book, Models(models), options)
    rows = with_options(table, demand_rows(table, models, options, book.reading, line), known_options, book.reading)
    book.reading.describe(table)
    doubt_dates(table, book.reading)
    if not any(row.quantity for row in rows):
        raise InputError(f"there is no demand in {book.reading.file}: every model has 0 units", "demand")
    return DemandTable(rows, book.reading)


def demand_table_in(book: Book, models: Models, options: ReadOptions) -> Table:
    """The one table of demand, with the roles that the user gives to its columns."""
    table = _choose(book, models, options)
    titles_as_columns(table, models, book.reading)
    table.overrule(wishes_in(options.columns, ROLES))
    return table


def _choose(book: Book, models: Models, options: ReadOptions) -> Table:
    def sense(header: str) -> str | None:
        return (
            f"model {found}"
            if (found := models.find(header))
            else header_role(header) or ("day" if is_date(header) else None)
        )

    def likeness(table: Table) -> tuple[bool, bool, bool]:
        roles = {sense(column.header) for column in table.columns} - {None}
        tasks = bool(table.headed("task", "predecessors"))
        return not tasks and bool(roles), is_demand_table(table), not table.sheet.hidden

    if book.reading.format in ("alb", "in2"):
        raise InputError(f"{book.reading.file} holds tasks or bare numbers, not demand by model")
    sheets = [_sheet_of_json(book.text)] if book.reading.format == "json" else book.chosen(options.sheet)
    tables = [table for sheet in sheets for table in tables_in(sheet, sense)]
    highest = max(map(likeness, tables), default=None)
    best = [table for table in tables if likeness(table) == highest]
    if not best or not best[0].rows:
        raise InputError(f"there is no demand in {book.reading.file}: it has no rows under its header", "demand")
    if len(best) > 1:
        listed = some_of([str(table) for table in best])
        remedy = f"choose with {option('sheet')}, or keep one table to a sheet"
        raise InputError(f"the demand could be in {listed}; {remedy}", "sheet")
    return best[0]


def _sheet_of_json(content: str) -> Sheet:
    """`{"M1": 20}`, `{"units": ...}`, `{"orders": [...]}` or a list of rows, as a table."""
    from service.readers.documents.product_json import parse_json  # loads pydantic

    document = parse_json(content)
    if isinstance(document, dict):
        document = next((document[name] for name in ("units", "orders", "demand") if name in document), document)
    if isinstance(document, dict):
        document = [{"model": model, "demand": units} for model, units in document.items()]
    if not isinstance(document, list) or not all(isinstance(entry, dict) for entry in document):
        raise InputError('demand in JSON is {"M1": 20} or a list of orders', "demand")
    entries = [entry.pop("options") | entry if isinstance(entry.get("options"), dict) else entry for entry in document]
    header, tidy = list(dict.fromkeys(name for entry in entries for name in entry)), Tidy()
    if len(header) > MOST_COLUMNS or len(header) * len(entries) > MOST_CELLS:
        raise TooLarge(f"the table has more than the limit of {MOST_CELLS:,} cells or {MOST_COLUMNS:,} columns")

    def cell(value: object) -> Cell:
        if isinstance(value, list):
            return "; ".join(text(tidy.cell(each)) for each in value)
        return "" if value is None else tidy.cell(value)

    lines = [header, *([entry.get(name) for name in header] for entry in entries)]
    return Sheet(None, [Row(number, list(map(cell, line))) for number, line in enumerate(lines, 1) if line])
