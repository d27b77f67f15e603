"""Whether a demand would fit its shift, told without planning it."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from sqlalchemy.orm import Session

from service.common.errors import NoLayout
from service.lines.line import Line
from service.lines.working_time import WorkingShift
from service.plans.actions import find_plan, latest_version
from service.plans.fit import Fit, fit
from service.plans.making.loading import load_kept
from service.plans.making.standing import kept_from, refuse_unworkable, standing_plan
from service.products.actions import load_product
from solvers.core.problem import Problem
from solvers.errors import InputError
from solvers.model.rules import Rules
from solvers.model.times import in_unit


@dataclass(frozen=True)
class Outlook:
    """`fit` is None where there is no demand, or neither a layout nor a cycle time to judge it by."""

    units: int = 0
    takt: float | None = None
    fit: Fit | None = None


def outlook(session: Session, line: Line, hours: WorkingShift, demand: Mapping[str, int]) -> Outlook:
    if not (units := sum(demand.values())):
        return Outlook()
    pace = _pace(session, line, hours, demand)
    fitting = fit(hours, units, pace, len(line.station_codes) or 1, line.time_unit) if pace else None
    return Outlook(units, in_unit(hours.working_micros / units, line.time_unit), fitting)


def _pace(session: Session, line: Line, hours: WorkingShift, demand: Mapping[str, int]) -> Fraction | None:
    """The cycle time of this mix on the standing layout or, until one stands, on the latest draft's."""
    plan = standing_plan(session, line.id, hours.start)
    if plan is None and (version := latest_version(session, line.id)):
        plan = find_plan(session, line.code, version)
    if plan is None:
        return Fraction(line.cycle_micros or 0)
    product, kept = load_product(session, line.revision_id), kept_from(plan, line)
    try:
        if plan.revision_id != line.revision_id:
            refuse_unworkable(kept, product)
        return load_kept(Problem(product, demand, kept.basis), kept, Rules()).layout.cycle_micros
    except (NoLayout, InputError):  # the product has changed under the layout or the demand; planning says how
        return None
