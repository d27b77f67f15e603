"""Read changeover times: a row for each value before the change, and a column for each value after it."""

from service.readers.cells.durations import micros
from service.readers.cells.numerals import BadCell, decimal_mark, is_dash, number
from service.readers.formats.book import open_book
from service.readers.formats.grid import Cell, text
from service.readers.formats.source import Source
from service.readers.limits import FIRST_ROWS
from service.readers.options import NO_OPTIONS
from solvers.errors import Fault, InputError
from solvers.model.times import in_unit


def read_changeover_table(source: Source) -> dict[str, dict[str, float | str]]:
    """A bare number stays one, to be read in the line's unit. A blank cell is left out."""
    book = open_book(source, NO_OPTIONS, FIRST_ROWS)
    sheet = None if book.text else book.chosen(None)[0]
    if sheet is None or len(sheet.rows) < 2 or len(sheet.rows[0].cells) < 2:
        raise InputError(
            f"{book.reading.file} is no table with a row for each value before a change and a column for each after it"
        )
    header, *rows = sheet.rows
    mark = decimal_mark({cell for row in rows for cell in row.cells[1:]}, book.reading.separator)
    afters, faults = [text(cell) for cell in header.cells], []
    table: dict[str, dict[str, float | str]] = {}
    for row in rows:
        if not (before := text(row.cells[0])) or before in table:
            faults.append(
                Fault(f"{before} is repeated" if before else "this row has no value", place=sheet.place(row.number, 0))
            )
        times = table[before] = {}
        for column, cell in enumerate(row.cells[1:], 1):
            after = afters[column] if column < len(afters) else ""
            try:
                if not is_dash(cell) and (not after or after in times):
                    raise BadCell(f"{after} is repeated" if after else "this column has no value")
                if not is_dash(cell):
                    times[after] = _time(cell, mark)
            except BadCell as why:
                faults.append(Fault(f"{book.reading.file}: {why}", place=sheet.place(row.number, column)))
    if faults:
        raise InputError(faults)
    return table


def _time(cell: Cell, mark: str | None) -> float | str:
    seconds = in_unit(micros(cell, "s", mark), "s")
    try:
        return number(cell, mark)
    except BadCell:
        return f"{seconds:.6f}".rstrip("0").rstrip(".") + "s"
