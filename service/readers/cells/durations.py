"""Columns of times to microseconds, and the unit that they are in."""

import datetime as dt
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from math import inf
from typing import cast

from service.readers.cells.headers import UNITS, meaning, unit_named
from service.readers.cells.numerals import CLOCK, BadCell, amounts, decimal_mark, is_dash, narrow, number, seconds_on
from service.readers.cells.vocabulary import key, mentions, phrases, words
from service.readers.formats.grid import Cell, Row, quoted, text
from service.readers.options import ReadOptions
from service.readers.remedies import Interpretation, Setting, option, question
from service.readers.results import Reading
from service.readers.tables.header_rows import filled
from service.readers.tables.table import Column, Table
from solvers.errors import Fault, InputError
from solvers.model.limits import LONGEST_TASK
from solvers.model.times import MICROS, TimeUnit

_FACTORS: dict[str, int] = {**{str(unit): micros for unit, micros in MICROS.items()}, "ms": 1000}
_MOST_NOTES = 20  # rows at the end of a sheet that may name the unit
# What a note may say beside the unit, if it is about every task's time: senses, and words that have none.
_OF_ALL_TIMES = {"time", "unit", "task", "all", "remark", "filler", "standard", "normal", "observed", "piece", *UNITS}
_LINKING = {"are", "is", "given", "shown", "expressed", "stated", "sind", "angegeben", "les", "sont", "los", "son"}
_MICROSECOND, _MINUTE, _HOUR = dt.timedelta(microseconds=1), dt.timedelta(minutes=1), dt.timedelta(hours=1)


@dataclass
class Times:
    """Microseconds by column and row; a cell with a fault is 0."""

    unit: TimeUnit
    columns: list[list[int]]
    faults: list[tuple[int, Column, str]] = field(default_factory=list)  # row position, column, why


def micros(cell: Cell, unit: str, mark: str | None) -> int:
    """A time, where `unit` is that of a bare number."""
    if isinstance(cell, dt.timedelta):
        value: float = round(cell / _MICROSECOND, -3)  # a workbook stores days, so it is exact to the millisecond only
    elif isinstance(cell, str) and (clock := CLOCK.fullmatch(narrow(cell))):
        value = seconds_on(clock) * MICROS["min" if unit == "h" and not clock[1] else "s"]
    elif isinstance(cell, str) and (parts := amounts(narrow(cell))):
        value = sum(number(amount, mark) * _FACTORS[its_unit] for amount, its_unit in parts)
    else:
        value = number(cell, mark) * _FACTORS[unit]
    if value < 0:
        raise BadCell(f"{quoted(cell)} is negative")
    if value > LONGEST_TASK:
        raise BadCell(f"{quoted(cell)} is longer than the limit of 24 h")
    return round(value)


def read_times(table: Table, columns: Sequence[Column], options: ReadOptions, reading: Reading) -> Times:
    distinct = set().union(*(column.cells for column in columns))
    reading.decimal = options.decimal or decimal_mark(distinct, reading.separator)
    unit, reading.unit_from = _unit(table, columns, distinct, options, reading)
    slipped = _typed_as_hours(table, columns, distinct, options, reading)
    times = Times(unit if unit in MICROS else "s", [])
    parsers: dict[str, _Parser] = {}
    by_row = None if options.time_unit else table.first("unit")
    for column in columns:
        own = options.time_unit or column.meaning.unit or unit
        if own not in _FACTORS:
            known = f"none of {', '.join(MICROS)}; give {option('time_unit')} to read its numbers as one"
            raise InputError([table.header_fault(f"the unit of {column} is {known}", column)])
        for name in _FACTORS:
            parsers.setdefault(name, _Parser(name, reading.decimal, slipped, skips=len(columns) > 1))
        if by_row:
            units = [own if is_dash(cell) else unit_in_cell(cell) or "" for cell in by_row.cells]
            unread = (at for at, name in enumerate(units) if name not in _FACTORS and not is_dash(column.cells[at]))
            times.faults += [(at, by_row, f"{quoted(by_row.cells[at])} is no unit that is read") for at in unread]
            values = [parsers.get(name, parsers[own])[cell] for name, cell in zip(units, column.cells, strict=True)]
        else:
            values = list(map(parsers[own].__getitem__, column.cells))
        if any(parser.faulty for parser in parsers.values()):
            times.faults += [(at, column, value) for at, value in enumerate(values) if isinstance(value, str)]
            values = [0 if isinstance(value, str) else value for value in values]
        times.columns.append(cast(list[int], values))
    return times


def unit_in_cell(cell: Cell) -> str | None:
    """In a column of units, `m` is minutes."""
    return "min" if cell == "m" else unit_named(text(cell))


def time_faults(table: Table, times: Times, subjects: Sequence[str]) -> list[Fault]:
    """`subjects` names each row, such as `task 7`."""
    return [
        table.fault(f"the time of {subjects[at]}{f' in {column}' * (len(times.columns) > 1)}: {why}", at, column)
        for at, column, why in times.faults
    ]


class _Parser(dict[Cell, int | str]):
    """Microseconds, or else why not, worked out once for each distinct cell."""

    def __init__(self, unit: str, mark: str | None, slipped: bool, skips: bool) -> None:
        self.unit, self.mark, self.slipped, self.skips, self.faulty = unit, mark, slipped, skips, False

    def __missing__(self, cell: Cell) -> int | str:
        value: int | str
        try:
            value = self._quick(cell) or self._any(cell)
        except BadCell as why:
            value, self.faulty = str(why), True
        self[cell] = value
        return value

    def _quick(self, cell: Cell) -> int:
        """A plain number, as nearly all are; 0 for anything else."""
        if isinstance(cell, float) or (self.mark == "." and isinstance(cell, str) and "_" not in cell):
            with suppress(ValueError):
                if 0 < (value := float(cell) * _FACTORS[self.unit]) <= LONGEST_TASK:
                    return round(value)
        return 0

    def _any(self, cell: Cell) -> int:
        if is_dash(cell) or (self.skips and cell != "#N/A" and key(text(cell)) == "na"):
            return 0
        return micros(cell / 60 if self.slipped and isinstance(cell, dt.timedelta) else cell, self.unit, self.mark)


def _unit(
    table: Table, columns: Sequence[Column], distinct: set[Cell], options: ReadOptions, reading: Reading
) -> tuple[str, str]:
    """The unit of bare numbers, and where it comes from."""
    if options.time_unit:
        return options.time_unit, option("time_unit")
    for column in columns:
        if column.meaning.unit:
            return column.meaning.unit, f"the header {column}"
    if (by_row := table.first("unit")) and by_row.sample() and (unit := unit_in_cell(by_row.sample()[0])):
        return unit, f"the column {by_row}"
    for row in table.titles:
        if unit := unit_in_title([text(cell) for cell in row.cells if cell != ""]):
            return unit, table.sheet.place(row.number)
    for row in _notes_under(table):
        note, place = "".join(map(text, row.cells)), table.sheet.place(row.number)
        if unit := _unit_of_all_times(note):
            return unit, place
        if (unit := _unit_in_clause(note)) in MICROS and unit != "s":
            remedy = f"if it is, give {option('time_unit', unit)}"
            reading.warn(f"{place}: {quoted(note)} was not taken for the unit of the table's times; {remedy}")
    return _unit_in_cells(table, columns, distinct)


def _notes_under(table: Table) -> list[Row]:
    """Lone texts under the table that could speak of its times, and not of a total's or a station's."""
    last = table.rows[-1].number if table.rows and table.alone else inf
    notes = [row for row in table.sheet.rows[-_MOST_NOTES:] if row.number > last and filled(row) == 1]
    return [row for row in notes if not mentions("".join(map(text, row.cells))) & {"total", "station"}]


def unit_in_title(cells: list[str]) -> str | None:
    """`All times in minutes`, `Unit: min`, or `Time unit` with `min` in the next cell."""
    for label, value in pairwise(cells):
        if meaning(label).role == "unit" and (unit := unit_named(value)) in _FACTORS:
            return unit
    title = " ".join(cells)
    return _unit_of_all_times(title) or (None if ";" in title else _unit_in_clause(title))


def _unit_of_all_times(note: str) -> str | None:
    """`Note: all times are in minutes` has it. `Setup times are in minutes` and `Lunch time 30 min` do not."""
    for clause in note.split(";"):
        found = words(clause)
        others = [found[part.first].key for part in phrases(found) if not part.senses & _OF_ALL_TIMES]
        unit = _unit_in_clause(clause)
        if unit and all(word in _LINKING or (unit == "cmin" and word.isdigit()) for word in others):
            return unit
    return None


def _unit_in_clause(title: str) -> str | None:
    senses = mentions(title)
    if (
        not senses & {"time", "unit"}
        or senses & {"cycle_time", "shift", "statistic"}
        or (re.search(r"\d\s*\w+\W*$", title) and meaning(title).unit != "cmin")
    ):
        return None
    unit = meaning(title).unit or unit_named(re.split(r"[\s:=：]+", title.strip(" .)]"))[-1])
    return unit if unit in _FACTORS else None


def _unit_in_cells(table: Table, columns: Sequence[Column], distinct: set[Cell]) -> tuple[str, str]:
    worded = {cell: amounts(narrow(cell)) for cell in distinct if isinstance(cell, str) and not cell[-1:].isdigit()}
    units = {unit for parts in worded.values() for _, unit in parts}
    if len(units) != 1 or units == {"s"}:
        clocks = any(isinstance(cell, dt.timedelta) or (isinstance(cell, str) and ":" in cell) for cell in distinct)
        return "s", "the cells" if units or clocks else "the default"
    (unit,) = units
    for column in columns:
        for at, cell in enumerate(column.cells):
            if cell not in worded and text(cell).strip("0.,"):
                either = f"{option('time_unit', unit)} or {option('time_unit', 's')}"
                message = f"{quoted(cell)} has no unit, but others do; give {either}"
                raise InputError([table.fault(message, at, column)])
    return unit, "the cells"


def _typed_as_hours(
    table: Table, columns: Sequence[Column], distinct: set[Cell], options: ReadOptions, reading: Reading
) -> bool:
    """Whether time cells are minutes and seconds that a spreadsheet took for hours and minutes, as it takes `1:30`."""
    clocks = [cell for cell in distinct if isinstance(cell, dt.timedelta) and cell]
    if not clocks or any(dt.timedelta(seconds=round(cell.total_seconds())) % _MINUTE for cell in clocks):
        return False
    longest = max(clocks)
    minutes = round(longest / _MINUTE)
    if longest < _HOUR and len(clocks) < 3:
        return False
    if options.time_unit or all(column.meaning.unit == "h" for column in columns):
        slipped = options.time_unit == "s"
        if slipped:
            reading.warn(f"time cells were read as minutes and seconds: the longest as {minutes} s, not {minutes} min")
        return slipped
    column = next(column for column in columns if longest in column.cells)
    answers = [
        Interpretation(f"{minutes} min", [Setting("time_unit", "min")]),
        Interpretation(f"{minutes} s that the spreadsheet took for hours and minutes", [Setting("time_unit", "s")]),
    ]
    place = table.place(column.cells.index(longest), column)
    raise question(f"no time cell has seconds, so {quoted(longest)} is either", answers, place, "time_unit")
