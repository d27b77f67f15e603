"""The rows of a demand table, checked."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import TypeVar

from service.readers.cells.dates import date_order, instant, is_date
from service.readers.cells.numerals import BadCell, count, count_mark, is_dash, number
from service.readers.cells.vocabulary import mentions
from service.readers.demand.columns import Models, assign_demand_roles
from service.readers.formats.grid import Cell, quoted, text
from service.readers.options import ReadOptions
from service.readers.reading import Reading
from service.readers.results import DemandEntry
from service.readers.tables.table import Column, Table
from solvers.errors import Fault, InputError
from solvers.model.product import SINGLE_MODEL
from solvers.words import some_of

T = TypeVar("T")

_QUANTITIES = ("demand", "model_demand", "date_demand", "shift_demand")


def demand_rows(table: Table, models: Sequence[str], options: ReadOptions, reading: Reading) -> tuple[DemandEntry, ...]:
    known = Models(models)
    assign_demand_roles(table, known)
    if not table.taken("model", "model_demand") and len(models) > 1:
        message = f"no column names the models {some_of(models)}; name one with --column model=HEADER"
        raise InputError([table.header_fault(message)])
    _drop_other_rows(table, known, reading)
    reader = _Reader(table, known, options, reading)
    rows = tuple(reader.rows())
    if reader.faults:
        raise InputError(dict.fromkeys(reader.faults))
    return rows


def _drop_other_rows(table: Table, models: Models, reading: Reading) -> None:
    quantities, keys, kept = table.taken(*_QUANTITIES), table.taken("model", "date", "shift", "order"), []
    is_total = cache(lambda label: "total" in mentions(label) and not models.find(label))
    for at, row in enumerate(table.rows):
        labels = [cell for cell in row.cells[:3] if isinstance(cell, str)]
        unlabelled = at == len(table.rows) - 1 > 1 and keys and all(column.cells[at] == "" for column in keys)
        if all(column.cells[at] == "" for column in quantities):
            reading.leave_out(table.sheet, row, "no quantity")
            if any(column.cells[at] != "" for column in table.taken("order")):
                reading.warn(f"{table.place(at)}: the order has no quantity and was left out")
        elif any(map(is_total, labels)) or (unlabelled and _adds_up(quantities[0].cells)):
            reading.leave_out(table.sheet, row, "a total")
        else:
            kept.append(at)
    table.keep(kept)


def _adds_up(cells: Sequence[Cell]) -> bool:
    try:
        return sum(count(cell, None) for cell in cells[:-1]) == count(cells[-1], None)
    except BadCell:
        return False


class _Reader:
    def __init__(self, table: Table, models: Models, options: ReadOptions, reading: Reading) -> None:
        self.table, self.models, self.reading = table, models, reading
        self.mark = options.decimal or count_mark(cell for column in table.taken(*_QUANTITIES) for cell in column.cells)
        self.faults: list[Fault] = []
        dates = [cell for column in table.taken("date", "due") for cell in column.cells]
        self.order = options.date_order or date_order(
            [*dates, *(column.header for column in table.taken("date_demand"))]
        )

    def rows(self) -> Iterator[DemandEntry]:
        models, orders = self.column("model", self.model), self.column("order", text)
        dates, shifts = self.column("date", self.date, carried=True), self.column("shift", _shift, carried=True)
        priorities, dues = self.column("priority", self.priority), self.column("due", self.due)
        quantities = [(column, *self.heading(column)) for column in self.table.taken(*_QUANTITIES)]
        for at in range(len(self.table.rows)):
            for column, model, date, shift in quantities:
                if is_dash(column.cells[at]):
                    continue
                place = self.table.place(at, column)
                units = self.read(lambda cell: count(cell, self.mark), column.cells[at], place) or 0
                name = model or models[at] or self.only_model(at)
                yield DemandEntry(
                    name, units, place, date or dates[at], shift or shifts[at], orders[at], priorities[at], dues[at]
                )

    def heading(self, column: Column) -> tuple[str | None, dt.date | None, str | None]:
        """The model, date and shift that a column's header gives to all its quantities."""
        place = self.table.header_fault("", column).place
        if column.role == "model_demand":
            return self.models.find(column.header) or self.read(self.model, column.label, place) or "", None, None
        if column.role == "date_demand":
            date, _, shift = (column.header, "", "") if is_date(column.header) else column.header.rpartition(" ")
            return None, self.read(self.date, date, place), shift or None
        return None, None, column.header if column.role == "shift_demand" else None

    def only_model(self, at: int) -> str:
        column = self.table.first("model")
        if column and column.cells[at] == "" and len(self.models.names) > 1:
            self.faults.append(self.table.fault("this row has a quantity but no model", at, column))
        return self.models.names[0]

    def column(self, role: str, parse: Callable[[Cell], T], carried: bool = False) -> list[T | None]:
        """Each row's value. Where `carried`, a blank repeats the value above, as under a date that heads its rows."""
        column, parse = self.table.first(role), cache(parse)
        if column is None:
            return [None] * len(self.table.rows)
        values: list[T | None] = []
        for at, cell in enumerate(column.cells):
            if not is_dash(cell):
                values.append(self.read(parse, cell, self.table.place(at, column)))
            elif carried and at and cell == "":
                values.append(values[-1])
                self.reading.warn(f"blank cells of {column} repeat the {role} above them")
            else:
                values.append(None)
        return values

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

    def due(self, cell: Cell) -> dt.datetime:
        """A date alone is due by its end."""
        moment = instant(cell, self.order)
        return moment if isinstance(moment, dt.datetime) else dt.datetime.combine(moment, dt.time(23, 59, 59))

    def priority(self, cell: Cell) -> int:
        if not (value := number(cell, self.mark)).is_integer():
            raise BadCell(f"the priority {quoted(cell)} is not a whole number")
        return int(value)


def _shift(cell: Cell) -> str:
    return text(cell).removesuffix(".0")
