"""The tables of a report, whatever its format."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple
from zoneinfo import ZoneInfo

from service.reports.product_table import Listing, Value, product_listing
from service.reports.stacks import Document, bottlenecks, stacks
from solvers.model.product import TODAYS_STATION, Product
from solvers.words import counted, plain

_OBJECTIVES = {
    "cycle_time": "cycle time",
    "stations": "number of stations",
    "idle_time": "idle time",
    "moves": "number of moves",
}
_ORIGINS = {"kept": "Kept as it stands, not balanced anew.", "edited": "Edited by hand, so not proved best."}
_METRICS = (  # key, label, unit (None for the product's), meaning
    ("line_efficiency", "Line efficiency", "%", "The share of the operators' time that is work."),
    ("ssal", "SSAL", None, "How unevenly each model's work is spread over the stations; 0 is even."),
    ("smoothness_index", "Smoothness index", None, "How far the stations fall below the highest load; 0 is even."),
    (
        "bottleneck_deviation",
        "Bottleneck deviation",
        None,
        "The furthest that a bottleneck's work strays from its mean.",
    ),
    ("level_deviation", "Level deviation", "units", "The furthest that a model's count strays from its share."),
    ("work_overload", "Work overload", None, "Work that operators cannot finish in their windows, over the shift."),
    ("violations", "Rule violations", "", "Places where the launch order breaks a spacing or batch rule."),
)


class Fact(NamedTuple):
    label: str
    value: Value
    unit: str = ""
    meaning: str = ""


class QueueRow(NamedTuple):
    """A position of the launch order. It is tied to a unit once its plan is released."""

    position: int
    model: str
    planned_start: dt.datetime | None = None
    planned_end: dt.datetime | None = None
    unit: str | None = None
    order: str | None = None


def title(result: Document) -> str:
    if "version" in result:
        return f"Line {result['line']}, plan {result['version']}"
    return f"Layout on {counted(len(result['stations']), 'station')}"


def verdict(result: Document) -> str:
    """What is proved. Only a gap of 0 is called best."""
    objective, gap = _OBJECTIVES.get(result["objective"]), result["gap"]
    if result["origin"] in _ORIGINS:
        return _ORIGINS[result["origin"]]
    if objective is None:
        return "The tasks fit these stations at this cycle time."
    if gap is None:
        return "Not proved best."
    bound = plain(result["lower_bound"]) + (
        "" if result["objective"] in ("stations", "moves") else f" {result['time_unit']}"
    )
    within = f" with {result['within']}" if result.get("within") else ""
    if gap == 0:
        return f"Proved best{within}: the {objective} cannot be below {bound}."
    if result["status"] == "optimal":
        return f"{plain(gap)}% above the least possible {objective}{within}, {bound}."
    return f"At most {plain(gap)}% from the best{within}: the {objective} cannot be below {bound}."


def facts(result: Document) -> Iterator[Fact]:
    unit = result["time_unit"]
    yield Fact("Stations", len(result["stations"]))
    yield Fact("Cycle time", result["cycle_time"], unit, "The time that each station has for a unit.")
    for key, label, own_unit, meaning in _METRICS:
        if result["metrics"].get(key) is not None:
            yield Fact(label, result["metrics"][key], unit if own_unit is None else own_unit, meaning)
    if "fit" in result:
        fit = result["fit"]
        yield Fact("Units", result["units"])
        yield Fact("Takt", result["takt"], unit, "The shift's working time for each unit.")
        yield Fact("Pace", result["pace"], unit, "The time between two launches.")
        yield Fact(
            "Fits the shift",
            "yes" if fit["fits"] else "no",
            "",
            "" if fit["fits"] else f"{fit['units_over']:,} units too many.",
        )


def background(result: Document) -> Iterator[Fact]:
    """What was planned, and how."""
    if "version" in result:
        yield Fact("Shift", f"{result['date']}, {result['shift']}")
        yield Fact("State", result["state"])
        yield Fact("Product", f"{result['product']}, revision {result['revision']}")
        yield Fact(
            "Planned by",
            f"{result['created_by']}, {_local(dt.datetime.fromisoformat(result['created_at']), result):%Y-%m-%d %H:%M}",
        )
    if set(result["demand"].values()) != {1}:
        yield Fact("Demand", ", ".join(f"{model} {units:,}" for model, units in result["demand"].items()))
    yield Fact("Method", f"{result['method']}, on {result['basis']} times")
    if result.get("note"):
        yield Fact("Note", result["note"])
    for warning in result["warnings"]:
        yield Fact("Warning", warning)


def station_listing(result: Document, with_tasks: bool = True) -> Listing:
    unit, marked = result["time_unit"], bottlenecks(result)
    models = list(result["demand"]) if len(result["demand"]) > 1 else []
    headers = ["Station", f"Load ({unit})", f"Idle ({unit})", "Utilisation (%)", "Bottleneck"]
    rows: list[list[Value]] = [
        [
            *(
                station["code"],
                station["load"],
                round(result["cycle_time"] - station["load"], 8),
                station["utilisation"],
            ),
            "yes" if station["code"] in marked else None,
            *(station["model_loads"][model] for model in models),
            *[", ".join(station["tasks"])] * with_tasks,
        ]
        for station in result["stations"]
    ]
    return Listing([*headers, *(f"{model} ({unit})" for model in models), *["Tasks"] * with_tasks], rows)


def task_listing(result: Document, product: Product) -> Listing:
    """The tasks in working order. It reads back as the product, with this layout as its station column."""
    blocks = [
        (station["code"], block)
        for station, stack in zip(result["stations"], stacks(result, product), strict=True)
        for block in stack
    ]
    tasks = tuple(replace(block.task, attributes=_without_station(block.task.attributes)) for _, block in blocks)
    listing = product_listing(replace(product, tasks=tasks), explicit=len(product.models) > 1)
    headers, rows = (
        ["station", *listing.headers],
        [[code, *row] for (code, _), row in zip(blocks, listing.rows, strict=False)],
    )
    if len(product.models) > 1:
        headers.append(f"{result['basis']} time ({product.time_unit})")
        rows = [[*row, block.time] for row, (_, block) in zip(rows, blocks, strict=True)]
    return Listing(headers, rows)


def _without_station(attributes: Mapping[str, str | float]) -> dict[str, str | float]:
    return {"former station" if name == TODAYS_STATION else name: value for name, value in attributes.items()}


def queue_listing(plan: Document, queue: Sequence[QueueRow]) -> Listing:
    """Times are the line's own. Columns with nothing in them are left out."""
    queue = queue or [QueueRow(position, model) for position, model in enumerate(plan["sequence"], 1)]
    zone = _zone(plan).key
    columns: dict[str, list[Value]] = {
        "Position": [each.position for each in queue],
        "Unit": [each.unit for each in queue],
        "Model": [each.model for each in queue],
        "Order": [each.order for each in queue],
        f"Planned start ({zone})": [each.planned_start and _local(each.planned_start, plan) for each in queue],
        f"Planned end ({zone})": [each.planned_end and _local(each.planned_end, plan) for each in queue],
    }
    filled = {header: values for header, values in columns.items() if any(values)}
    return Listing(list(filled), [list(row) for row in zip(*filled.values(), strict=True)])


def _zone(plan: Document) -> ZoneInfo:
    return ZoneInfo(plan.get("settings", {}).get("calendar", {}).get("time_zone", "UTC"))


def _local(instant: dt.datetime, plan: Document) -> dt.datetime:
    return instant.astimezone(_zone(plan)).replace(tzinfo=None)
