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
from solvers.model.validate import precedence

LEG = "leg of the U"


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
    for label, mix in _mixes(result).items():
        yield Fact(label, ", ".join(f"{model} {units:,}" for model, units in mix.items()))
    yield Fact("Method", f"{result.method}, on {result.basis} times")
    if isinstance(result, PlanView) and result.note:
        yield Fact("Note", result.note)
    for warning in result.warnings:
        yield Fact("Warning", warning)


def _mixes(result: LayoutView) -> dict[str, Mapping[str, int]]:
    """What was asked for, and what is launched if that differs."""
    if not isinstance(result, PlanView):
        return {"Demand": result.demand} if result.has_demand else {}
    booked = dict.fromkeys(result.demand, 0)
    for order in result.booked:
        booked[order["model"]] = booked.get(order["model"], 0) + order["quantity"]
    asked = {label: mix for label, mix in {"Demand": result.asked, "Order book": booked}.items() if any(mix.values())}
    return asked if list(asked.values()) == [result.demand] else {**asked, "Launched": result.demand}


def names_of(product: Product) -> dict[str, str]:
    return {task.id: task.name for task in product.tasks}


def station_listing(result: LayoutView) -> Listing:
    unit, marked = result.time_unit, result.bottlenecks
    models = list(result.demand) if len(result.demand) > 1 else []
    copied, shared, machines = result.has_copies, result.is_shared, bool(result.machines)
    headers = ["Station", *["Operator"] * shared, *["Copies"] * copied, f"Load ({unit})"]
    headers += [*[f"Done after ({unit})"] * shared, f"Idle ({unit})", "Utilisation (%)", "Bottleneck"]
    headers += [*["Machines"] * machines, *(f"{model}{', done after' * shared} ({unit})" for model in models)]
    rows: list[list[Value]] = [
        [
            row.station.code,
            *[row.code] * shared,
            *[row.station.copies] * copied,
            row.load,
            *[row.finish] * shared,
            *(round(row.station.copies * result.cycle_time - row.load, 8), row.utilisation),
            "yes" if row.station.code in marked else None,
            *[", ".join(row.machines)] * machines,
            *(row.by_model[model] for model in models),
        ]
        for row in result.work_rows
    ]
    return Listing(headers, rows)


def station_listing_with_tasks(result: LayoutView, product: Product) -> Listing:
    listing, names, back = station_listing(result), names_of(product), result.layout.placement.back
    tasks = (
        "; ".join(f"{task} {names[task]}".strip() + " (back)" * (task in back) for task in row.tasks)
        for row in result.work_rows
    )
    return Listing([*listing.headers, "Tasks"], [[*row, own] for row, own in zip(listing.rows, tasks, strict=True)])


def schedule_listing(result: LayoutView, product: Product) -> Listing:
    """Where operators share a unit: when each task starts, and whose work it needs."""
    names, needs = names_of(product), needed_from_others(result, product)
    rows: list[list[Value]] = [
        [each.code, task, names[task], start, needs.get(task)]
        for station in result.stations
        for each in station.operators
        for task, start in (each.starts or {}).items()
    ]
    return Listing(["Operator", "Task", "Name", f"Starts at ({result.time_unit})", "Waits for"], rows)


def needed_from_others(result: LayoutView, product: Product) -> dict[str, str]:
    """By task, in words: its predecessors that another operator does on the same unit. Any may hold it up."""
    stations, hands = result.layout.placement.station_of, result.layout.placement.operator_of
    needs: dict[str, list[str]] = {}
    for earlier, task in ((product.tasks[a].id, product.tasks[b].id) for a, b in precedence(product)):
        if stations.get(earlier) == stations.get(task) and hands.get(earlier) != hands.get(task):
            needs.setdefault(task, []).append(f"{earlier} by {hands[earlier]}")
    return {task: ", ".join(others) for task, others in needs.items()}


def machine_listing(result: LayoutView) -> Listing:
    """Every copy of a station needs its own machines."""
    rows: list[list[Value]] = [
        [machine, count, ", ".join(station.code for station in result.stations if machine in station.machines)]
        for machine, count in result.machines.items()
    ]
    return Listing(["Machine type", "Needed", "At stations"], rows)


def task_listing(result: LayoutView, product: Product) -> Listing:
    """The tasks in working order. It reads back as the product, with this layout as its station column."""
    blocks = [(bar, block) for bar in yamazumi(result, product).stations for block in bar.work]
    tasks = tuple(replace(block.task, attributes=_without_station(block.task.attributes)) for _, block in blocks)
    listing = product_listing(replace(product, tasks=tasks), explicit=len(product.models) > 1)
    on_u = result.shape == "u"
    headers, rows = (
        [TODAYS_STATION, *[TODAYS_COPIES] * result.has_copies, *[LEG] * on_u, *listing.headers],
        [
            [bar.code, *[bar.copies] * result.has_copies, *["back" if block.back else "out"] * on_u, *row]
            for (bar, block), row in zip(blocks, listing.rows, strict=False)
        ],
    )
    if len(product.models) > 1:
        headers.append(f"{result.basis} time ({product.time_unit})")
        rows = [[*row, block.time] for row, (_, block) in zip(rows, blocks, strict=True)]
    return Listing(headers, rows)


def _without_station(attributes: Mapping[str, str | float]) -> dict[str, str | float]:
    return {
        f"former {name}" if name in (TODAYS_STATION, TODAYS_COPIES, LEG) else name: value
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
