"""Read the rows of a demand table, and check them."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import TypeVar

from service.readers.cells.dates import (
    date_order,
    due_time,
    earliest_time,
    instant,
    is_date,
)
from service.readers.cells.numerals import BadCell, count, count_mark, is_dash, is_error, number
from service.readers.demand.columns import assign_demand_roles
from service.readers.demand.lines import keep_rows_of_line
from service.readers.demand.models import Models
from service.readers.demand.rows import QUANTITIES, doubt_columns, keep_demand
from service.readers.formats.grid import Cell, quoted, text
from service.readers.options import ReadOptions
from service.readers.remedies import some_column
from service.readers.results import DemandEntry, Reading
from service.readers.tables.table import Column, Table
from solvers.errors import Fault, InputError
from solvers.model.product import SINGLE_MODEL
from solvers.words import some_of

T = TypeVar("T")


def demand_rows(
    table: Table, models: Sequence[str], options: ReadOptions, reading: Reading, line: str | None = None
) -> tuple[DemandEntry, ...]:
    """`line` is the code of the line whose rows are wanted, where the table has a column for that."""
    known = Models(models)
    assign_demand_roles(table, known)
    if not table.taken("model", "model_demand") and len(models) > 1:
        message = f"no column names the models {some_of(models)}; name one with {some_column('model')}"
        raise InputError([table.header_fault(message)])
    keep_demand(table, known.find, reading)
    keep_rows_of_line(table, options.demand_line, line, reading)
    doubt_columns(table, reading)
    if not table.taken(*QUANTITIES):
        say = reading.notes.append if table.first("serial") else reading.warn
        say("no column holds quantities, so each row is one unit")
    reader = _Reader(table, known, options, reading)
    rows = tuple(reader.rows())
    if reader.faults:
        raise InputError(dict.fromkeys(reader.faults))
    return rows


class _Reader:
    """Reads the rows of a table whose columns have roles, and gathers their faults."""

    def __init__(self, table: Table, models: Models, options: ReadOptions, reading: Reading) -> None:
        self.table, self.models = table, models
        self.mark = options.decimal or count_mark(cell for column in table.taken(*QUANTITIES) for cell in column.cells)
        self.faults: list[Fault] = []
        dates = [cell for column in table.taken("date", "due", "earliest") for cell in column.cells]
        dates += [_day_and_shift(column.header)[0] for column in table.taken("date_demand")]
        self.order = options.date_order or date_order(dates, reading.warn)

    def rows(self) -> Iterator[DemandEntry]:
        models, orders = self.column("model", self.model), self.column("order", _name)
        dates, shifts = self.column("date", self.date), self.column("shift", _shift)
        priorities, dues = (
            self.column("priority", self.priority),
            self.column("due", lambda cell: due_time(cell, self.order)),
        )
        starts = self.column("earliest", lambda cell: earliest_time(cell, self.order))
        quantities = [(column, *self.heading(column)) for column in self.table.taken(*QUANTITIES)]
        serials = self.serials()
        for at in range(len(self.table.rows)):
            order, about = orders[at] or serials[at], (priorities[at], dues[at], serials[at])
            entry = partial(DemandEntry, earliest=starts[at], row=at)
            if not quantities:
                name = models[at] or self.only_model(at)
                yield entry(name, 1, self.table.place(at), dates[at], shifts[at], order, *about, one_unit=True)
            for column, model, date, shift in quantities:
                if is_dash(column.cells[at]):
                    continue
                place = self.table.place(at, column)
                units = self.read(lambda cell: count(cell, self.mark), column.cells[at], place) or 0
                name = model or models[at] or self.only_model(at)
                yield entry(name, units, place, date or dates[at], shift or shifts[at], orders[at], *about)

    def serials(self) -> list[str | None]:
        serials, first = self.column("serial", _name), dict[str | None, int]()
        for at, serial in enumerate(serials):
            if serial and first.setdefault(serial, at) != at and not self.table.taken(*QUANTITIES):
                message = f"the serial {serial} is repeated: row {self.table.rows[first[serial]].number} has it too"
                self.faults.append(self.table.fault(message, at, self.table.first("serial")))
        return serials

    def heading(self, column: Column) -> tuple[str | None, dt.date | None, str | None]:
        """The model, date and shift that a column's header gives to all its quantities."""
        place = self.table.header_fault("", column).place
        if column.role == "model_demand":
            return self.models.find(column.header) or self.read(self.model, column.label, place) or "", None, None
        if column.role == "date_demand":
            date, shift = _day_and_shift(column.header)
            return None, self.read(self.date, date, place), shift or None
        return None, None, column.header if column.role == "shift_demand" else None

    def only_model(self, at: int) -> str:
        column = self.table.first("model")
        if column and column.cells[at] == "" and len(self.models.names) > 1:
            self.faults.append(self.table.fault("this row has a quantity but no model", at, column))
        return self.models.names[0]

    def column(self, role: str, parse: Callable[[Cell], T]) -> list[T | None]:
        """Each row's value."""
        column, parse = self.table.first(role), cache(parse)
        if column is None:
            return [None] * len(self.table.rows)
        return [
            None if is_dash(cell) else self.read(parse, cell, self.table.place(at, column))
            for at, cell in enumerate(column.cells)
        ]

    def read(self, parse: Callable[[Cell], T], cell: Cell, place: str | None) -> T | None:
        try:
            return parse(cell)
        except BadCell as why:
            self.faults.append(Fault(str(why), "demand", place))
            return None

    def model(self, cell: Cell) -> str:
        if found := self.models.find(text(cell)):
            return found
        column = self.table.first("model")
        if list(self.models.names) == [SINGLE_MODEL] and column and len(set(column.cells) - {""}) == 1:
            return SINGLE_MODEL  # a table with one time column does not name its model
        raise BadCell(f"demand for the unknown model {quoted(cell)}; the models are {some_of(self.models.names)}")

    def date(self, cell: Cell) -> dt.date:
        moment = instant(cell, self.order)
        return moment.date() if isinstance(moment, dt.datetime) else moment

    def priority(self, cell: Cell) -> int:
        if not (value := number(cell, self.mark)).is_integer():
            raise BadCell(f"the priority {quoted(cell)} is not a whole number")
        return int(value)


def _day_and_shift(header: str) -> tuple[str, str]:
    return (header, "") if is_date(header) else header.rpartition(" ")[::2]


def _name(cell: Cell) -> str:
    if is_error(cell):
        raise BadCell(f"{quoted(cell)} is a spreadsheet error")
    return text(cell)


def _shift(cell: Cell) -> str:
    return text(cell).removesuffix(".0")
