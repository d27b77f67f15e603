"""What the readers return."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass

from service.readers.reading import Reading
from solvers.model.product import Product
from solvers.model.times import TimeUnit
from solvers.model.validate import precedence
from solvers.words import counted, plain, some_of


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
        parts = [
            f"models {some_of(product.models)}"
            if len(product.models) > 1
            else reading.took("time", "time", "time_part"),
            f"times in {product.time_unit}",
            reading.took("ids", "task"),
            counted(len(precedence(product)), "precedence pair"),
            self.cycle_time and f"the file's cycle time {plain(self.cycle_time)}",
            self.demand and f"the file's demand of {counted(sum(self.demand.values()), 'unit')}",
            reading.took("other columns", "attribute"),
            reading.left_out and f"{len(reading.left_out):,} left out (see `taktline inspect`)",
        ]
        how = "; ".join(str(part) for part in parts if part)
        return f"Read {counted(len(product.tasks), 'task')} from {where}: {how}."


@dataclass(frozen=True)
class DemandEntry:
    """Units of one model. `due` has no time zone unless the file gives one."""

    model: str
    quantity: int
    place: str
    date: dt.date | None = None
    shift: str | None = None
    order: str | None = None
    priority: int | None = None
    due: dt.datetime | None = None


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
