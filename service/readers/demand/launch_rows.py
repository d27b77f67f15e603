"""The rows of a sequence table as orders or units: their names, options, due times and earliest starts."""

import datetime as dt
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, TypeVar

from service.readers.cells.dates import date_order, due_time, earliest_time, is_date
from service.readers.cells.durations import micros
from service.readers.cells.numerals import CLOCK, BadCell, decimal_mark, is_dash, narrow, number, rough_value
from service.readers.cells.vocabulary import means, phrases, words
from service.readers.formats.grid import Cell, quoted, text
from service.readers.options import ReadOptions
from service.readers.remedies import option
from service.readers.results import Reading, SequenceTable
from service.readers.tables.table import Column, Table
from solvers.errors import Fault, InputError
from solvers.model.times import MICROS, TimeUnit

Value = TypeVar("Value")

ROW_ROLES = ("order", "serial", "due", "earliest", "priority")
_DAY, _MICROSECOND = dt.timedelta(days=1), dt.timedelta(microseconds=1)
LOOK_BACK = dt.timedelta(hours=6)  # a time of day so long before the start is past, and not tomorrow's
FIRST_DAY_NUMBER, LAST_DAY_NUMBER = 43_831, 54_789  # the years 2020 to 2049
FURTHEST = 10**17  # microseconds from the start


class LaunchRow(NamedTuple):
    """Times are microseconds after the first launch."""

    model: str
    quantity: int
    order: str | None
    serial: str | None
    options: Mapping[str, str | bool]
    due: int | None
    earliest: int | None
    priority: int


@dataclass(frozen=True)
class LaunchTable(SequenceTable):
    """A sequence table with its rows, of which a model may have several. `options` are in the rows."""

    rows: tuple[LaunchRow, ...] = ()


def row_role(header: str) -> str | None:
    """The header must say no more than that, since any other column may be a station."""
    name = re.sub(r"[(\[].*", "", header)
    senses = means(name) or frozenset().union(*(phrase.senses or {"other"} for phrase in phrases(words(name))))
    if senses & {"other", "demand", "model", "entered"}:
        return None
    role = next((role for role in ROW_ROLES[::-1] if role in senses), None)
    return None if role == "order" and senses & {"date", "time"} else role


def parse_start(written: str | dt.datetime | dt.time) -> dt.datetime | dt.time:
    """The moment of the first launch: a time of day, or a date with one."""
    if not isinstance(written, str):
        return written
    try:
        if re.fullmatch(r"\d{1,2}(:\d\d){1,2}", written := written.strip()):
            return dt.time(*map(int, written.split(":")))  # type: ignore[arg-type]
        return dt.datetime.fromisoformat(written)
    except ValueError:
        raise InputError(f"the start is a time such as 06:00 or 2026-03-31T06:00, not '{written}'", "start") from None


@dataclass
class RowReader:
    """Reads the columns of a table that tell units of a model apart, and notes each bad cell in `faults`."""

    table: Table
    options: ReadOptions
    unit: TimeUnit
    start: dt.datetime | dt.time | None
    faults: list[Fault]
    reading: Reading

    def rows(
        self, models: tuple[str, ...], quantities: tuple[int, ...], options: Mapping[str, list[str | bool]]
    ) -> tuple[LaunchRow, ...]:
        own = [{name: values[at] for name, values in options.items()} for at in range(len(models))]
        orders, serials = (
            self._read("order", lambda cell, _: text(cell)),
            self._read("serial", lambda cell, _: text(cell)),
        )
        dates = [cell for column in self.table.taken("due", "earliest") for cell in column.cells]
        self._order = self.options.date_order or date_order(dates, self.reading.warn)
        times = self._read("due", self._moment), self._read("earliest", self._moment)
        priorities = [priority or 0 for priority in self._read("priority", _priority)]
        rows = tuple(map(LaunchRow, models, quantities, orders, serials, own, *times, priorities))
        self._check(rows)
        return rows

    def _read(self, role: str, read: Callable[[Cell, Column], Value]) -> list[Value | None]:
        values: list[Value | None] = [None] * len(self.table.rows)
        if column := self.table.first(role):
            self._mark = self.options.decimal or decimal_mark(set(column.cells), None)
            known = cache(lambda cell: read(cell, column))
            for at, cell in enumerate(column.cells):
                try:
                    values[at] = None if is_dash(cell) else known(cell)
                except BadCell as why:
                    self.faults.append(self.table.fault(f"{column}: {why}", at, column))
        return values

    def _moment(self, cell: Cell, column: Column) -> int:
        """A time of day or a date counts from the start, and anything else is a time after the first launch."""
        is_clock = isinstance(cell, dt.timedelta) or CLOCK.fullmatch(narrow(text(cell)))
        if not is_clock and not is_date(cell):
            self._doubt_day_number(cell, column)
            return self._duration(cell, column.meaning.unit if column.meaning.unit in MICROS else self.unit)
        if self.start is None:
            start = option("start", _example(is_clock))
            raise BadCell(f"{quoted(cell)} needs the time of the first launch, such as {start}")
        if is_clock:
            begins = dt.timedelta(hours=self.start.hour, minutes=self.start.minute, seconds=self.start.second)
            return ((micros(cell, "h", ".") * _MICROSECOND - begins + LOOK_BACK) % _DAY - LOOK_BACK) // _MICROSECOND
        if not isinstance(self.start, dt.datetime):
            start = option("start", _example(False))
            raise BadCell(f"{quoted(cell)} has a date, so the start needs one too, such as {start}")
        moment = (due_time if column.role == "due" else earliest_time)(cell, self._order)
        if moment.tzinfo and not self.start.tzinfo:
            raise BadCell(f"{quoted(cell)} has a time zone, so the start needs one too, such as 2026-03-31T06:00+02:00")
        return (moment.replace(tzinfo=moment.tzinfo or self.start.tzinfo) - self.start) // _MICROSECOND

    def _doubt_day_number(self, cell: Cell, column: Column) -> None:
        """A spreadsheet's date that has lost its format is a count of days."""
        says_date = not column.meaning.unit and any(word.key == "date" for word in words(column.header))
        if says_date and FIRST_DAY_NUMBER <= rough_value(cell) <= LAST_DAY_NUMBER:
            self.reading.warn(f"the numbers in {column} were read as {self.unit} after the first launch, not as dates")

    def _duration(self, cell: Cell, unit: TimeUnit) -> int:
        """A bare number may be negative, or days away."""
        if isinstance(cell, str) and cell[-1].isalpha():
            return micros(cell, unit, self._mark)
        if abs(time := number(cell, self._mark) * MICROS[unit]) > FURTHEST:
            raise BadCell(f"{quoted(cell)} is past the limit of {FURTHEST // MICROS['h']:,} h")
        return round(time)

    def _check(self, rows: tuple[LaunchRow, ...]) -> None:
        table, serials = self.table, set()
        for at, row in enumerate(rows):
            name = row.serial or row.order
            if name is None and (column := table.first("serial") or table.first("order")):
                self.faults.append(table.fault(f"this row has no {column.role}", at, column))
            if row.serial in serials:
                self.faults.append(table.fault(f"the serial {name} is repeated", at, table.first("serial")))
            if row.due is not None and row.earliest is not None and row.earliest > row.due:
                message = f"the earliest start of {name or row.model} is after its due time"
                self.faults.append(table.fault(message, at, table.first("earliest")))
            serials |= {row.serial} - {None}


def _priority(cell: Cell, _: Column) -> int:
    if (value := number(cell, ".")) != round(value):
        raise BadCell(f"{quoted(cell)} is not a whole number")
    return round(value)


def _example(is_clock: object) -> str:
    return "06:00" if is_clock else "2026-03-31T06:00"
