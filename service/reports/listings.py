"""The tables of a report, whatever its format."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from service.plans.view import PlanView
from service.reports.product_table import Listing, Value, product_listing
from service.reports.yamazumi import yamazumi
from service.solving.view import Fact, LayoutView
from solvers.model.product import TODAYS_COPIES, TODAYS_STATION, Product


class QueueRow(NamedTuple):
    """A position of the launch order. It is tied to a unit once its plan is released."""

    position: int
    model: str
    planned_start: dt.datetime | None = None
    planned_end: dt.datetime | None = None
    unit: str | None = None
    order: str | None = None
    serial: str | None = None


def background(result: LayoutView) -> Iterator[Fact]:
    """What was planned, and how."""
    if isinstance(result, PlanView):
        yield Fact("Shift", f"{result.date}, {result.shift}")
        yield Fact("State", result.state)
        yield Fact("Product", f"{result.product}, revision {result.revision}")
        yield Fact("Planned by", f"{result.created_by}, {_local(result.created_at, result):%Y-%m-%d %H:%M}")
    if result.has_demand:
        asked = result.asked if isinstance(result, PlanView) else result.demand
        for label, mix in {"Demand": asked, **({} if asked == result.demand else {"Launched": result.demand})}.items():
            yield Fact(label, ", ".join(f"{model} {units:,}" for model, units in mix.items()))
    yield Fact("Method", f"{result.method}, on {result.basis} times")
    if isinstance(result, PlanView) and result.note:
        yield Fact("Note", result.note)
    for warning in result.warnings:
        yield Fact("Warning", warning)


def station_listing(result: LayoutView, with_tasks: bool = True) -> Listing:
    unit, marked = result.time_unit, result.bottlenecks
    models = list(result.demand) if len(result.demand) > 1 else []
    copied, machines = result.has_copies, bool(result.machines)
    headers = ["Station", *["Copies"] * copied, f"Load ({unit})", f"Idle ({unit})", "Utilisation (%)", "Bottleneck"]
    headers += ["Machines"] * machines
    rows: list[list[Value]] = [
        [
            station.code,
            *[station.copies] * copied,
            station.load,
            *(round(station.copies * result.cycle_time - station.load, 8), station.utilisation),
            "yes" if station.code in marked else None,
            *[", ".join(station.machines)] * machines,
            *(station.model_loads[model] for model in models),
            *[", ".join(station.tasks)] * with_tasks,
        ]
        for station in result.stations
    ]
    return Listing([*headers, *(f"{model} ({unit})" for model in models), *["Tasks"] * with_tasks], rows)


def machine_listing(result: LayoutView) -> Listing:
    """Every copy of a station needs its own machines."""
    rows: list[list[Value]] = [
        [machine, count, ", ".join(station.code for station in result.stations if machine in station.machines)]
        for machine, count in result.machines.items()
    ]
    return Listing(["Machine type", "Needed", "At stations"], rows)


def task_listing(result: LayoutView, product: Product) -> Listing:
    """The tasks in working order. It reads back as the product, with this layout as its station column."""
    blocks = [(bar, block) for bar in yamazumi(result, product).stations for block in bar.blocks]
    tasks = tuple(replace(block.task, attributes=_without_station(block.task.attributes)) for _, block in blocks)
    listing = product_listing(replace(product, tasks=tasks), explicit=len(product.models) > 1)
    headers, rows = (
        [TODAYS_STATION, *[TODAYS_COPIES] * result.has_copies, *listing.headers],
        [
            [bar.code, *[bar.copies] * result.has_copies, *row]
            for (bar, _), row in zip(blocks, listing.rows, strict=False)
        ],
    )
    if len(product.models) > 1:
        headers.append(f"{result.basis} time ({product.time_unit})")
        rows = [[*row, block.time] for row, (_, block) in zip(rows, blocks, strict=True)]
    return Listing(headers, rows)


def _without_station(attributes: Mapping[str, str | float]) -> dict[str, str | float]:
    return {
        f"former {name}" if name in (TODAYS_STATION, TODAYS_COPIES) else name: value
        for name, value in attributes.items()
    }


def queue_listing(plan: PlanView, queue: Sequence[QueueRow]) -> Listing:
    """Times are the line's own. Columns with nothing in them are left out."""
    queue = queue or [QueueRow(position, model) for position, model in enumerate(plan.order.sequence, 1)]
    zone = plan.zone.key
    columns: dict[str, list[Value]] = {
        "Position": [each.position for each in queue],
        "Unit": [each.unit for each in queue],
        "Model": [each.model for each in queue],
        "Order": [each.order for each in queue],
        "Serial": [each.serial for each in queue],
        f"Planned start ({zone})": [each.planned_start and _local(each.planned_start, plan) for each in queue],
        f"Planned end ({zone})": [each.planned_end and _local(each.planned_end, plan) for each in queue],
    }
    filled = {header: values for header, values in columns.items() if any(values)}
    return Listing(list(filled), [list(row) for row in zip(*filled.values(), strict=True)])


def _local(instant: dt.datetime, plan: PlanView) -> dt.datetime:
    return instant.astimezone(plan.zone).replace(tzinfo=None)
