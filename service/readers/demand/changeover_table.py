"""Read changeover times: a row for each value before the change, and a column for each value after it."""

from contextlib import suppress

from service.readers.cells.durations import micros, unit_in_title
from service.readers.cells.headers import meaning, unit_named
from service.readers.cells.numerals import BadCell, decimal_mark, is_dash, number
from service.readers.cells.vocabulary import means, phrases, words
from service.readers.formats.book import open_book
from service.readers.formats.grid import Cell, Row, Sheet, is_blank, quoted, text
from service.readers.formats.source import Source
from service.readers.limits import FIRST_ROWS
from service.readers.options import NO_OPTIONS
from service.readers.remedies import FILE_OPTIONS, remedies_without
from service.readers.tasks.row_labels import says_only_total
from solvers.errors import Fault, InputError
from solvers.model.times import MICROS, in_unit


@remedies_without(*FILE_OPTIONS)
def read_changeover_table(source: Source) -> dict[str, dict[str, float | str]]:
    """A bare number stays one, to be read in the line's unit, unless the table names a unit. A blank is left out."""
    book = open_book(source, NO_OPTIONS, FIRST_ROWS)
    sheet = None if book.text else book.chosen(None)[0]
    start = next((at for at, row in enumerate(sheet.rows) if not is_blank(row.cells[1:])), None) if sheet else None
    if sheet is None or start is None or len(sheet.rows) < start + 2:
        raise InputError(
            f"{book.reading.file} is no table with a row for each value before a change and a column for each after it"
        )
    header, *rows = sheet.rows[start:]
    _refuse_turned(sheet, header, book.reading.file)
    afters, befores = [text(cell) for cell in header.cells], [text(row.cells[0]) for row in rows]
    notes = [row for row in rows if is_blank(row.cells[1:]) and unit_in_title([text(row.cells[0])])]
    unit = _unit(sheet.rows[:start] + notes, text(header.cells[0]))
    rows = [row for row in rows if row not in notes and not _sums_up(text(row.cells[0]), afters)]
    sums = {column for column, after in enumerate(afters) if _sums_up(after, befores)}
    mark = decimal_mark({cell for row in rows for cell in row.cells[1:]}, book.reading.separator)
    faults = []
    table: dict[str, dict[str, float | str]] = {}
    for row in rows:
        if not (before := text(row.cells[0])) or before in table:
            faults.append(
                Fault(f"{before} is repeated" if before else "this row has no value", place=sheet.place(row.number, 0))
            )
        times = table[before] = {}
        for column, cell in enumerate(row.cells[1:], 1):
            if column in sums:
                continue
            after = afters[column] if column < len(afters) else ""
            try:
                if not is_dash(cell) and (not after or after in times):
                    raise BadCell(f"{after} is repeated" if after else "this column has no value")
                if not is_dash(cell):
                    times[after] = _time(cell, unit, mark)
            except BadCell as why:
                faults.append(Fault(f"{book.reading.file}: {why}", place=sheet.place(row.number, column)))
    if faults:
        raise InputError(faults)
    return table


def _sums_up(label: str, across: list[str]) -> bool:
    """A size may be called `Medio`, but it is then on the other side of the table too."""
    return "total" in means(label) or (label not in across and (says_only_total(label) or "average" in means(label)))


def _refuse_turned(sheet: Sheet, header: Row, file: str) -> None:
    """A corner such as `To \\ From` says that the rows are the values after the change."""
    senses = [part.senses & {"before", "after"} for part in phrases(words(text(header.cells[0])))]
    if [each for each in senses if each] == [{"after"}, {"before"}]:
        message = (
            f"{file}: the corner says {quoted(header.cells[0])}, but each row must be a value before the change; "
            "turn the table if need be, and write 'From/To' there"
        )
        raise InputError([Fault(message, place=sheet.place(header.number, 0))])


def _unit(titles: list[Row], corner: str) -> str | None:
    units = [meaning(corner).unit, unit_named(corner), *(unit_in_title([text(row.cells[0])]) for row in titles)]
    return next((unit for unit in units if unit in MICROS), None)


def _time(cell: Cell, unit: str | None, mark: str | None) -> float | str:
    seconds = in_unit(micros(cell, unit or "s", mark), "s")
    if unit is None:
        with suppress(BadCell):
            return number(cell, mark)
    return f"{seconds:.6f}".rstrip("0").rstrip(".") + "s"
