"""A line's shifts over some days, each with its demand and its plans, and whether a demand would fit."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from sqlalchemy.orm import Session

from service.common.db.paging import every_item
from service.common.errors import NoLayout
from service.lines.demand.actions import demand_between
from service.lines.demand.schemas import ShiftDemand
from service.lines.line import Line
from service.lines.working_time import WorkingShift
from service.plans.fit import Fit, fit, fit_of
from service.plans.history.search import PlanFilter, list_plans
from service.plans.lookup import find_plan, latest_version, released_plan
from service.plans.making.shift_layout import measure_existing
from service.plans.making.standing import existing_layout, refuse_unworkable, standing_plan
from service.plans.release.releasing import changes_since
from service.plans.schemas import PlanSummary
from service.plans.tables import PlanRow
from service.products.actions import load_product
from service.solving.rules import rules_for
from solvers.core.problem import BalanceProblem
from solvers.errors import InputError
from solvers.model.times import in_unit


@dataclass(frozen=True)
class ShiftState:
    hours: WorkingShift
    demand: ShiftDemand | None
    released: PlanRow | None
    changes: list[str]  # since the released plan was made
    draft: PlanSummary | None  # the latest, unless a later version is released

    @property
    def key(self) -> str:
        """Its name in forms."""
        return f"{self.hours.date}/{self.hours.name}"


def shift_states(session: Session, line: Line, first: dt.date, last: dt.date) -> list[ShiftState]:
    demands = {(each.date, each.shift): each for each in demand_between(session, line, first, last)}
    wanted = PlanFilter.model_validate({"line": line.code, "state": "draft", "from": first, "to": last, "sort": "date"})
    drafts = {(each.date, each.shift): each for each in every_item(lambda page: list_plans(session, wanted, page))}
    states = []
    for hours in line.calendar.shifts_between(first, last):
        key = hours.date, hours.name
        released, draft = released_plan(session, line.id, *key), drafts.get(key)
        if released and draft and draft.version < released.version:
            draft = None
        changes = changes_since(session, line, released) if released else []
        states.append(ShiftState(hours, demands.get(key), released, changes, draft))
    return states


@dataclass(frozen=True)
class Outlook:
    """`fit` is None where there is no demand, or neither a layout nor a cycle time to judge it by."""

    units: int = 0
    takt: float | None = None
    fit: Fit | None = None


def outlook(session: Session, line: Line, hours: WorkingShift, demand: Mapping[str, int]) -> Outlook:
    if not (units := sum(demand.values())):
        return Outlook()
    return Outlook(units, in_unit(hours.working_micros / units, line.time_unit), _fit(session, line, hours, demand))


def _fit(session: Session, line: Line, hours: WorkingShift, demand: Mapping[str, int]) -> Fit | None:
    """On the standing layout. Until one stands, on the latest draft's, or else at the line's cycle time."""
    plan = standing_plan(session, line.id, hours.start)
    if plan is None and (version := latest_version(session, line.id)):
        plan = find_plan(session, line.code, version)
    if plan is None:
        pace, stations = Fraction(line.cycle_micros or 0), len(line.station_codes) or 1
        return fit(hours, sum(demand.values()), pace, stations, line.time_unit) if pace else None
    product, kept = load_product(session, line.revision_id), existing_layout(plan, line)
    try:
        if plan.revision_id != line.revision_id:
            refuse_unworkable(kept, product)
        problem = BalanceProblem(product, demand, kept.basis)
        return fit_of(measure_existing(problem, kept, rules_for(product, line.rules)).result, hours)[1]
    except (NoLayout, InputError):  # the product has changed under the layout or the demand; planning says how
        return None
