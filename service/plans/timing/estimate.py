"""Whether a demand would fit its shift, told without planning it, and by the same rules as a plan."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from sqlalchemy.orm import Session

from service.common.errors import Refusal
from service.lines.line import Line
from service.lines.working_time import WorkingShift
from service.plans.fit import Fit, fit
from service.plans.lookup import find_plan, latest_version
from service.plans.making.inheriting import from_version
from service.plans.making.inputs import gather
from service.plans.making.shift_layout import measure_existing
from service.plans.making.shifts import shifts_to_plan
from service.plans.making.standing import existing_layout, standing_plan
from service.plans.release.booking import Booking
from service.plans.requests import PlanRequest
from service.plans.tables import PlanRow
from service.plans.timing.stored_run import expected_fit
from solvers.core.problem import BalanceProblem
from solvers.errors import InputError
from solvers.model.design import SHARED
from solvers.model.times import in_unit


@dataclass(frozen=True)
class Estimate:
    """`fit` is None where there is nothing to launch, or nothing to judge it by. Times are in `time_unit`."""

    time_unit: str
    units: int = 0
    takt: float | None = None
    fit: Fit | None = None


def estimate_of(plan: PlanRow) -> Estimate:
    return Estimate(plan.time_unit, plan.units, plan.document["takt"], Fit(**plan.document["fit"]))


def estimate(
    session: Session, line: Line, hours: WorkingShift, demand: Mapping[str, int], plan: PlanRow | None
) -> Estimate:
    """For this demand on the layout and with the options of `plan`, the shift's latest.

    Without one it is on the standing layout; until one stands, on the latest draft's, or else at the line's cycle time.
    """
    units, unit = sum(demand.values()), line.time_unit
    if not units and plan is None:
        return Estimate(unit)
    request = PlanRequest(date=hours.date, shift=hours.name, **({"demand": dict(demand)} if units else {}))
    source = plan or standing_plan(session, line.id, hours.start)
    if source is None and (version := latest_version(session, line.id)):
        source = find_plan(session, line.code, version)
    takt = in_unit(hours.working_micros / units, unit) if units else None
    if source is None:
        stations, kind = len(line.station_codes), line.staffing.line_kind
        places = (stations or line.operators if kind in SHARED else line.operators or stations) or 1
        pace, places = Fraction(line.cycle_micros or 0), places * (2 if kind == "u" else 1)
        return Estimate(
            unit, units, takt, fit(hours, units, pace, places, unit) if pace and line.flow.is_helped else None
        )
    with suppress(Refusal, InputError):  # the product has changed under the layout or the demand; planning says how
        request = from_version(request, plan) if plan else request
        demanded = [replace(each, booking=Booking.of(plan)) for each in shifts_to_plan(session, line, request)]
        (shift,) = gather(session, line, request, demanded, source, existing_layout(source, line)).shifts
        assert shift.existing is not None
        problem = BalanceProblem(shift.product, shift.mix, shift.basis)
        result = measure_existing(problem, shift.existing, shift.settings.rules).result
        flow, options = shift.settings.flow, shift.settings.sequencing
        _, fitting = expected_fit(
            result, shift.demand.hours, shift.request.pace, shift.constraints, flow, options, plan
        )
        return Estimate(result.time_unit, sum(shift.mix.values()), in_unit(shift.takt, result.time_unit), fitting)
    return Estimate(unit, units, takt)
