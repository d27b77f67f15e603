"""Values that stand beside a label outside a table's tasks, as in a form: `Takt time:` and `30`."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from service.readers.cells.headers import meaning, unit_named
from service.readers.cells.numerals import is_error, is_time
from service.readers.cells.vocabulary import LONGEST_LABEL
from service.readers.formats.grid import Cell, Place, Row, Sheet, text
from service.readers.tables.table import Table

_EDGE = 60  # rows at the top and at the bottom of a sheet that are searched
_IN_ONE_CELL = re.compile(r"(\D{1,60}?)\s*([:=：]?)\s*(\d.*)")


class Labelled(NamedTuple):
    """`values` are the numbers or errors that follow the label, at least one."""

    label: str
    values: list[Cell]
    unit: str | None
    row: int
    place: Place


def labelled_values(sheet: Sheet, table: Table | None = None) -> Iterator[Labelled]:
    """All but those in the header and the rows of `table`. What stands beside its columns is searched too."""
    inside = {row.number for row in table.rows + table.header_lines} if table else set()
    used = [column.index for column in table.columns if column.role != "ignore"] if table else []
    span = range(min(used), max(used) + 1) if used else range(0)
    first_task = table.rows[0].number if table else 0
    codes = {column.index for column in table.taken("station")} if table else set()
    for row in sheet.rows[:_EDGE] + sheet.rows[_EDGE:][-_EDGE:]:
        for index, cell in enumerate(row.cells):
            is_label = isinstance(cell, str) and 0 < len(cell) <= LONGEST_LABEL
            if is_label and not (row.number in inside and index in span) and not _is_value(cell):
                yield from _after_label(sheet, row, index, codes if row.number > first_task else set())


def _is_value(cell: Cell) -> bool:
    return is_error(cell) or is_time(cell.removesuffix("%").strip() if isinstance(cell, str) else cell)


def _after_label(sheet: Sheet, row: Row, index: int, codes: set[int]) -> Iterator[Labelled]:
    """`codes` are the columns in which a number is a station's, unless it is the only one in the row."""
    label, following = text(row.cells[index]), range(index + 1, len(row.cells))
    after = [row.cells[at] for at in following if row.cells[at] != "" and at not in codes]
    after = after or [row.cells[at] for at in following if row.cells[at] != ""]
    if joined := _IN_ONE_CELL.fullmatch(label):
        if not joined[2] and " " not in joined[1] and joined[3].isdigit() and len(joined[3]) == 1:
            return  # a name such as "Cycle 1"
        label, after = joined[1], [joined[3]]
    if values := list(takewhile(_is_value, after)):
        label = label.rstrip(":=： ")
        unit = meaning(label).unit or next(map(unit_named, map(text, after[len(values) :])), None)
        yield Labelled(label, values, unit, row.number, sheet.place(row.number, index))
