"""What the readers return, and the `Reading` that records every guess for the user to check."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from service.readers.formats.grid import Row, Sheet, letter, quoted
from service.readers.remedies import where_to_look
from service.readers.tables.table import Table
from solvers.model.product import Product
from solvers.model.times import TimeUnit
from solvers.model.validate import precedence
from solvers.words import counted, plain, some_of


@dataclass(frozen=True)
class ColumnUse:
    """What one column was taken for, and what decided it: `option`, `header` or `content`."""

    letter: str
    header: str
    role: str
    by: str


@dataclass
class Reading:
    """How a file was read. It is filled in step by step. Rows count from 1, as in a spreadsheet."""

    file: str
    format: str
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    columns: list[ColumnUse] = field(default_factory=list)
    unit_from: str | None = None
    formula: str | None = None  # how a task's time is worked out, where it is not simply a cell
    total_agrees: bool | None = None  # None where the sheet has no total to compare with
    joined_sheets: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def describe(self, table: Table) -> None:
        """Say which table was read and what each of its columns was taken for."""
        self.sheet, self.header_row = table.sheet.name, table.header_row
        uses = (ColumnUse(letter(each.index), each.header, each.role or "ignore", each.by) for each in table.columns)
        self.columns = list(dict.fromkeys(uses))
        if table.sheet.turned:
            self.notes.append("the table runs across: its rows are shown as columns")
        for row in table.titles:
            self.leave_out(table.sheet, row, "above the header")

    def leave_out(self, sheet: Sheet, row: Row, why: str) -> None:
        first = next(cell for cell in row.cells if cell != "")
        self.left_out.append(f"{sheet.place(row.number)}: {quoted(first)} ({why})")

    def took(self, label: str, *roles: str) -> str:
        """The label and the headers of the columns with these roles, for a summary. Empty if there are none."""
        headers = [
            quoted(use.header) if use.header else f"column {use.letter}" for use in self.columns if use.role in roles
        ]
        return f"{label} {some_of(headers)}" if headers else ""

    def to_dict(self) -> dict[str, Any]:
        return {key: value for key, value in asdict(self).items() if key != "warnings"}


@dataclass(frozen=True)
class TaskTable:
    """A valid product, and the defaults that its file gives. `cycle_time` is in the product's unit."""

    product: Product
    reading: Reading
    cycle_time: float | None = None
    stations: int | None = None
    demand: Mapping[str, int] | None = None

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self.reading.warnings)

    @property
    def summary(self) -> str:
        """How the file was read, in one line."""
        reading, product = self.reading, self.product
        where = reading.file + (f", sheet '{reading.sheet}'" if reading.sheet else "")
        where += f", header in row {reading.header_row}" if reading.header_row else ""
        if reading.joined_sheets:
            where = f"{reading.file}, {counted(len(reading.joined_sheets), 'sheet')}"
        parts = [
            len(product.models) > 1 and f"models {some_of(product.models)}",
            reading.formula or (len(product.models) == 1 and reading.took("time", "time")),
            f"times in {product.time_unit}",
            reading.took("ids", "task"),
            counted(len(precedence(product)), "precedence pair"),
            self.cycle_time and f"the file's cycle time {plain(self.cycle_time)}",
            self.demand and f"the file's demand of {counted(sum(self.demand.values()), 'unit')}",
            reading.total_agrees and "the work agrees with the sheet's total",
            reading.took("machines", "machine_type"),
            reading.took("sides", "side"),
            reading.took("other columns", "attribute"),
            reading.left_out and f"{len(reading.left_out):,} left out{where_to_look()}",
        ]
        how = "; ".join(str(part) for part in parts if part)
        return f"Read {counted(len(product.tasks), 'task')} from {where}: {how}."


@dataclass(frozen=True)
class DemandEntry:
    """Units of one model. A unit with a serial and no order is an order of its own.

    `due` has no time zone unless the file gives one.
    """

    model: str
    quantity: int
    place: str
    date: dt.date | None = None
    shift: str | None = None
    order: str | None = None
    priority: int | None = None
    due: dt.datetime | None = None
    serial: str | None = None
    one_unit: bool = False  # the table has a row for each unit, so several rows may share an order
    earliest: dt.datetime | None = None
    options: Mapping[str, bool | str] = field(default_factory=dict)
    row: int = 0  # among the table's rows, from 0


@dataclass(frozen=True)
class DemandTable:
    rows: tuple[DemandEntry, ...]
    reading: Reading

    @property
    def units(self) -> dict[str, int]:
        """Units by model, over all dates and shifts."""
        units: dict[str, int] = {}
        for row in self.rows:
            units[row.model] = units.get(row.model, 0) + row.quantity
        return units


@dataclass(frozen=True)
class SequenceTable:
    """A row per model. `loads` are microseconds, [station][model]; `options` lists the models that have each."""

    models: tuple[str, ...]
    demand: tuple[int, ...]
    stations: tuple[str, ...]
    loads: tuple[tuple[int, ...], ...]
    options: Mapping[str, tuple[str, ...]]
    time_unit: TimeUnit
    reading: Reading
