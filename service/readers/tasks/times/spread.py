"""A column of standard deviations, however it is headed, as the spread of each task's time."""

from service.readers.cells.durations import micros, unit_in_cell
from service.readers.cells.headers import says_only
from service.readers.cells.numerals import BadCell, decimal_mark, is_dash
from service.readers.cells.vocabulary import mentions
from service.readers.formats.grid import Cell, text
from service.readers.options import ReadOptions
from service.readers.results import Reading
from service.readers.tables.table import Column, Table, named
from service.readers.tasks.times.factors import time_columns
from solvers.model.times import MICROS, TimeUnit, in_unit


def spreads_in(
    table: Table, name: str, unit: TimeUnit, options: ReadOptions, reading: Reading
) -> list[str | float] | None:
    """By row, in `unit`. None where no column gives them, or one is the attribute `name` already."""
    attributes = table.taken("attribute")
    if any((column.label if column.meaning.explicit else column.header).lower() == name for column in attributes):
        return None
    guessed = [column for column in attributes if column.by != "option" and not column.meaning.explicit]
    columns = [column for column in guessed if "spread" in mentions(column.header) and column.holds_times()]
    if not columns:
        return None
    if len(columns) > 1 or not _is_one_time(column := columns[0]):
        reading.warn(f"no spread was taken from {named(columns)}; for that, head one column of times '{name}'")
        return None
    reading.notes.append(f"{column} is the spread of each task's time")
    mark = options.decimal or decimal_mark(set(column.cells), reading.separator) or reading.decimal
    units = _units(table, column, unit, options)
    return [_spread(cell, own, mark, unit) for cell, own in zip(column.cells, units, strict=True)]


def _is_one_time(column: Column) -> bool:
    """Not a percentage, nor the deviation of something else."""
    shares = "%" in column.header or any("%" in text(cell) for cell in column.sample())
    return not shares and column.meaning.unit != "other_unit" and says_only(column.header, "spread", "time", "task")


def _units(table: Table, column: Column, unit: TimeUnit, options: ReadOptions) -> list[str]:
    """By row: the column's own unit, or else the one that the row's time is written in."""
    own = column.meaning.unit or options.time_unit
    usual = own or time_columns(table)[0].meaning.unit or unit
    if own or not (by_row := table.first("unit")):
        return [usual] * len(table.rows)
    return [found if (found := unit_in_cell(cell)) in (*MICROS, "ms") and found else usual for cell in by_row.cells]


def _spread(cell: Cell, own: str, mark: str | None, unit: TimeUnit) -> str | float:
    """What is no time stays as written, and is refused only where the spread is used."""
    try:
        return "" if is_dash(cell) else round(in_unit(micros(cell, own, mark), unit), 9)
    except BadCell:
        return text(cell)
