"""A finished plan as the JSON that is stored with it."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from service.common.schemas import instant_text
from service.plans.making.inputs import PlanInputs, ShiftInputs
from service.plans.making.shift_plan import ShiftPlan
from service.plans.release import replanning
from service.solving.view import shift_work
from solvers.model.times import in_unit
from solvers.result import Result

STILL_RUNNING = "The shift is under way, so it keeps its layout and is not rebalanced."


@dataclass(frozen=True)
class FinishedPlan:
    """A plan that is ready to store. `document` lacks only the keys that saving adds. Exact times are microseconds."""

    shift: ShiftInputs
    document: Mapping[str, Any]
    pace: Fraction
    given_cycle: Fraction | None


def compose(inputs: PlanInputs, shift: ShiftInputs, plan: ShiftPlan) -> FinishedPlan:
    hours, unit = shift.demand.hours, inputs.product.time_unit
    layout, order = plan.measured.with_margins(plan.takt).to_dict(), plan.sequenced.to_dict()
    start, end = _span(shift, plan)
    refused = [STILL_RUNNING] if shift.constraints.under_way and inputs.request.asks_to_balance else []
    warnings = [*inputs.warnings, *refused, *shift.constraints.warnings, *layout["warnings"], *plan.warnings]
    document = {
        "date": hours.date.isoformat(),
        "shift": hours.name,
        **layout,
        **order,
        "demand": {model: shift.demand.units.get(model, 0) for model in inputs.product.models},
        "stations": _with_shift_times(plan.measured.result),
        "metrics": layout["metrics"] | order["metrics"],
        "solve_seconds": round(layout["solve_seconds"] + plan.seconds, 4),
        "warnings": [*warnings, *order["warnings"]],
        "units": len(order["sequence"]),
        "orders": shift.demand.orders_json,
        "takt": in_unit(plan.takt, unit),
        "planned_start": instant_text(start),
        "planned_end": instant_text(end),
        "fit": plan.fit.model_dump(),
        "kept": plan.keeping and plan.keeping.model_dump(),
        "based_on": shift.existing.version if shift.existing else inputs.based_on,
        "options": inputs.request.options(),
    }
    return FinishedPlan(shift, document, plan.pace, plan.measured.given_cycle)


def _with_shift_times(result: Result) -> list[dict[str, Any]]:
    timed = zip(result.stations, shift_work(result), strict=True)
    return [station.to_dict() | {"shift_time": in_unit(work, result.time_unit)} for station, work in timed]


def _span(shift: ShiftInputs, plan: ShiftPlan) -> tuple[dt.datetime, dt.datetime]:
    stations, units = len(plan.measured.layout.stations), len(plan.sequenced.sequence)
    times = replanning.planned_times(shift.constraints.to_json(), shift.demand.hours, plan.pace, stations, units)
    return times[0][0], times[-1][1]
