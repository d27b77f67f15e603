"""From inputs to finished plans, with no database: a layout for the request, then a plan for each shift."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from service.common.errors import NoLayout
from service.common.schemas import instant_text
from service.plans.lateness import late_orders, remarks_on_late
from service.plans.making.inputs import PlanInputs, ShiftInputs
from service.plans.making.shift_plan import ShiftPlan, plan_shift, question_of
from service.plans.release.groundwork import Groundwork
from service.plans.schemas import BookReport
from service.plans.waits import conditions_of
from service.solving.view import shift_work
from solvers.balancer import balance
from solvers.control import Control
from solvers.core.problem import BalanceProblem
from solvers.model.times import in_unit
from solvers.result import Result

# Balancing's share of the time limit. What it leaves unused goes to the shifts.
SHARE_FOR_ONE_MODEL, SHARE_FOR_ONE_SHIFT, SHARE_FOR_A_RANGE = 0.95, 0.75, 0.5


@dataclass(frozen=True)
class FinishedPlan:
    """A plan that is ready to store. `document` lacks only the keys that saving adds. Exact times are microseconds."""

    shift: ShiftInputs
    document: Mapping[str, Any]
    pace: Fraction
    given_cycle: Fraction | None


def compose(inputs: PlanInputs, shift: ShiftInputs, plan: ShiftPlan) -> FinishedPlan:
    hours, unit = shift.demand.hours, shift.product.time_unit
    layout, order = plan.measured.with_margins(plan.takt).to_dict(), plan.sequenced.to_dict()
    times, queue = plan.times(shift), plan.queue_of(shift)
    late = late_orders(
        (((unit.origin, unit.order), end) for unit, (_, end) in zip(queue, times, strict=True)), shift.orders
    )
    warnings = [*inputs.warnings, *shift.warnings, *shift.constraints.warnings, *layout["warnings"], *plan.warnings]
    document = {
        "date": hours.date.isoformat(),
        "shift": hours.name,
        **layout,
        **order,
        "demand": {model: shift.demand.units.get(model, 0) for model in shift.product.models},
        "mix": {model: shift.mix.get(model, 0) for model in shift.product.models},
        "carried": shift.carried,
        "booked": shift.booked,
        "launches": [unit.order for unit in queue] if any(unit.order for unit in queue) else None,
        "late_orders": [each.model_dump(mode="json") for each in late],
        "unplaced_orders": [],
        "waits": [wait.model_dump() for wait in plan.waits],
        "launch_conditions": [each.model_dump() for each in conditions_of(plan.forecast.run)],
        "outlook": plan.outlook.model_dump(),
        "stations": _with_shift_times(plan.measured.result),
        "metrics": layout["metrics"] | order["metrics"],
        "solve_seconds": round(layout["solve_seconds"] + plan.seconds, 4),
        "warnings": [*remarks_on_late(late), *warnings, *order["warnings"]],
        # A kept layout is a little slower for most mixes, which is no news while the shift fits.
        "minor_warnings": list(plan.measured.slower_mix) if plan.fit.fits else [],
        "units": len(order["sequence"]),
        "orders": shift.demand.orders_json,
        "takt": in_unit(plan.takt, unit),
        "planned_start": instant_text(times[0][0]),
        "planned_end": instant_text(max(end for _, end in times)),
        "fit": plan.fit.model_dump(),
        "kept": plan.keeping and plan.keeping.model_dump(),
        "based_on": shift.existing.version if shift.existing else inputs.based_on,
        "options": shift.request.options(),
    }
    return FinishedPlan(shift, document, plan.pace, plan.measured.given_cycle)


def _with_shift_times(result: Result) -> list[dict[str, Any]]:
    timed = zip(result.stations, shift_work(result), strict=True)
    return [station.to_dict() | {"shift_time": in_unit(work, result.time_unit)} for station, work in timed]


class BalancingFailed(NoLayout):
    """No layout exists, or none was found; `result` says which."""

    def __init__(self, result: Result) -> None:
        super().__init__(result.reason)
        self.result = result


@dataclass(frozen=True)
class SolvedPlans:
    """A plan for each shift of the inputs, ready to be saved."""

    inputs: PlanInputs
    plans: tuple[FinishedPlan, ...]
    report: BookReport | None = None  # of a range that was filled from the order book
    groundwork: Groundwork | None = None  # for releasing the first plan


def plan_shifts(inputs: PlanInputs, control: Control) -> tuple[FinishedPlan, ...]:
    """The time limit covers both stages and the sequencing of every shift. Compiling does not count."""
    balanced = balance_for(inputs, control)
    left = inputs.request.time_limit - (balanced.solve_seconds if balanced else 0)
    # Shifts that ask the same question, as many of a month's do, share one answer and their time.
    questions = {question_of(shift): shift for shift in inputs.shifts}
    answers: dict[object, ShiftPlan] = {}
    for done, (question, shift) in enumerate(questions.items()):
        answers[question] = plan_shift(inputs, shift, balanced, left / (len(questions) - done), control)
        left -= answers[question].seconds
    return tuple(compose(inputs, shift, answers[question_of(shift)]) for shift in inputs.shifts)


def balance_for(inputs: PlanInputs, control: Control) -> Result | None:
    """The new layout, if any shift needs one."""
    if (options := inputs.balancing) is None:
        return None
    problem = BalanceProblem(inputs.product, inputs.whole_demand, inputs.request.basis)
    share = SHARE_FOR_ONE_SHIFT if len(inputs.shifts) == 1 else SHARE_FOR_A_RANGE
    time_limit = options.time_limit * (share if problem.mixed else SHARE_FOR_ONE_MODEL)
    result = balance(problem, replace(options, time_limit=time_limit), control)
    if result.layout is None:
        raise BalancingFailed(result)
    return result
