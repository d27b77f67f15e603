"""A cycle time that the file gives beside its tasks."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from service.readers.cells.durations import micros
from service.readers.cells.headers import meaning, unit_named
from service.readers.cells.numerals import BadCell, is_time
from service.readers.formats.grid import Cell, Row, Sheet, text
from service.readers.results import Reading
from service.readers.tables.table import Table
from solvers.model.times import MICROS, TimeUnit, in_unit
from solvers.words import plain

_EDGE = 60  # rows at the top and at the bottom of a sheet that are searched
_IN_ONE_CELL = re.compile(r"(\D{1,60}?)\s*[:=：]?\s*(\d.*)")

_Found = tuple[Cell, str | None, str]  # value, unit, place


def cycle_time_in(tasks: Table, others: Sequence[Table], unit: TimeUnit, work: int, reading: Reading) -> float | None:
    """The one cycle time that labels or columns give. Some label the total `work` so, which is none."""
    task_rows = {row.number for row in tasks.rows}
    used = {column.index for column in tasks.columns if column.role not in ("attribute", "ignore")}
    found = [*_labelled(tasks.sheet, task_rows, used), *_in_columns(tasks, constant=True)]
    for sheet in dict.fromkeys(table.sheet for table in others if table.sheet is not tasks.sheet):
        found += _labelled(sheet, set(), set())
    for table in others:
        found += _in_columns(table, constant=False)
    values: dict[int, str] = {}
    for cell, own_unit, place in found:
        with suppress(BadCell):
            value = micros(cell, own_unit if own_unit in MICROS else unit, reading.decimal)
            if value and value != work:
                values.setdefault(value, place)
    if len(values) > 1:
        listed = ", ".join(plain(in_unit(value, unit)) for value in list(values)[:6])
        reading.left_out.append(
            f"{next(iter(values.values()))}: several cycle times ({listed}), so none is the default"
        )
    elif values:
        value, place = values.popitem()
        reading.notes.append(f"the cycle time is in {place}")
        return in_unit(value, unit)
    return None


def _labelled(sheet: Sheet, task_rows: set[int], used: set[int]) -> Iterator[_Found]:
    """`Cycle time` with a value to its right or in the same cell, outside the tasks."""
    for row in sheet.rows[:_EDGE] + sheet.rows[_EDGE:][-_EDGE:]:
        for index, cell in enumerate(row.cells):
            if isinstance(cell, str) and not is_time(cell) and cell and not (row.number in task_rows and index in used):
                yield from _after_label(sheet, row, index, cell)


def _after_label(sheet: Sheet, row: Row, index: int, cell: str) -> Iterator[_Found]:
    joined = _IN_ONE_CELL.fullmatch(cell)
    label = meaning(joined[1] if joined else cell)
    after = [joined[2]] if joined else [other for other in row.cells[index + 1 :] if other != ""]
    if label.role == "cycle_time" and after and is_time(after[0]):
        unit = label.unit or (unit_named(text(after[1])) if len(after) > 1 else None)
        yield after[0], unit, sheet.place(row.number, index)


def _in_columns(table: Table, constant: bool) -> Iterator[_Found]:
    for column in table.columns:
        if column.meaning.role == "cycle_time" and column.role != "time":
            values = {cell: at for at, cell in reversed(list(enumerate(column.cells))) if is_time(cell)}
            if len(values) == 1 or not constant:
                yield from (
                    (cell, column.meaning.unit, table.place(at, column)) for cell, at in reversed(values.items())
                )
