"""What was read and how: as JSON for `inspect`, and cell by cell for the import page."""

from dataclasses import dataclass, field
from typing import Any

from service.readers.formats.book import Book, open_book
from service.readers.formats.grid import Sheet, letter, place_of, text
from service.readers.formats.source import Source
from service.readers.limits import FIRST_ROWS
from service.readers.options import NO_OPTIONS, ReadOptions
from service.readers.remedies import Ambiguity, Interpretation
from service.readers.results import Reading, TaskTable
from service.readers.tasks.read import read_book
from solvers.errors import Fault, InputError

ROWS_SHOWN = 200  # and every further row that has a fault, up to as many again
COLUMNS_SHOWN = 60


@dataclass(frozen=True)
class Mark:
    """A fault and where it is; each of sheet, row and column is None where it is not known."""

    fault: Fault
    sheet: str | None
    row: int | None
    column: str | None

    @property
    def answers(self) -> tuple[Interpretation, ...]:
        return self.fault.answers if isinstance(self.fault, Ambiguity) else ()


@dataclass
class Preview:
    """`table` is None if there are faults. `rows` is the grid of `sheet` as text, by row number."""

    table: TaskTable | None = None
    reading: Reading | None = None
    marks: list[Mark] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    letters: list[str] = field(default_factory=list)
    rows: dict[int, list[str]] = field(default_factory=dict)
    row_count: int = 0


def preview(source: Source, options: ReadOptions = NO_OPTIONS) -> Preview:
    """Bad input is returned, not raised. A file past the limits is still refused."""
    shown, book = Preview(), None
    try:
        book = open_book(source, options, FIRST_ROWS)
        shown.table = read_book(book, source, options)
    except InputError as error:
        shown.marks = [_mark(fault) for fault in error.faults]
    if book is not None:
        shown.reading, shown.sheets = book.reading, [sheet.name for sheet in book.sheets if sheet.name and sheet.rows]
        if sheet := _sheet_to_show(book, options):
            _show_grid(sheet, shown)
    return shown


def _mark(fault: Fault) -> Mark:
    place = place_of(fault)
    return Mark(fault, place.sheet, place.row, place.column)


def _sheet_to_show(book: Book, options: ReadOptions) -> Sheet | None:
    sheets = book.named(book.reading.sheet or next(iter(options.sheets), "")) + book.sheets
    return next((sheet for sheet in sheets if sheet.rows), None)


def _show_grid(sheet: Sheet, shown: Preview) -> None:
    faulty = {mark.row for mark in shown.marks if mark.sheet == sheet.name}
    rows = sheet.rows[:ROWS_SHOWN] + [row for row in sheet.rows[ROWS_SHOWN:] if row.number in faulty][:ROWS_SHOWN]
    width = min(max(len(row.cells) for row in rows), COLUMNS_SHOWN)
    shown.sheet, shown.row_count, shown.letters = sheet.name, len(sheet.rows), [letter(index) for index in range(width)]
    shown.rows = {row.number: [text(cell) for cell in (row.cells + [""] * width)[:width]] for row in rows}


def inspection(table: TaskTable) -> dict[str, Any]:
    """What `inspect --json` prints. It reads back as the same product, with the same defaults."""
    from service.readers.documents.product_json import product_document  # loads pydantic

    return {
        **product_document(table.product),
        "cycle_time": table.cycle_time,
        "stations": table.stations,
        "demand": table.demand and dict(table.demand),
        "warnings": list(table.warnings),
        "reading": table.reading.to_dict(),
    }
