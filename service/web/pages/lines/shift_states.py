"""A line's shifts over some days, each with its demand and its plans, and whether a demand would fit."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass

from sqlalchemy.orm import Session

from service.common.db.paging import every_item
from service.common.schemas import parse
from service.lines.demand.actions import demand_between
from service.lines.demand.schemas import ShiftDemand
from service.lines.line import Line
from service.lines.working_time import WorkingShift
from service.plans.history.search import PlanFilter, list_plans
from service.plans.lookup import find_plan, released_plan
from service.plans.release.staleness import changes_since
from service.plans.schemas import PlanSummary
from service.plans.tables import PlanRow
from service.plans.timing.estimate import Estimate, estimate, estimate_of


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

    @property
    def tag(self) -> str:
        return self.demand.digest if self.demand else "none"


def shift_states(session: Session, line: Line, first: dt.date, last: dt.date) -> list[ShiftState]:
    demands = {(each.date, each.shift): each for each in demand_between(session, line, first, last)}
    wanted = parse(PlanFilter, {"line": line.code, "state": "draft", "from": first, "to": last, "sort": "date"})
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


def estimate_for(session: Session, line: Line, shift: ShiftState, typed: Mapping[str, int] | None = None) -> Estimate:
    """The figures of the shift's latest plan while it is up to date. Otherwise, what planning it again would give."""
    plan = find_plan(session, line.code, shift.draft.version) if shift.draft else shift.released
    stored = shift.demand.units if shift.demand else {}
    if plan and typed in (None, stored) and not (changes_since(session, line, plan) if shift.draft else shift.changes):
        return estimate_of(plan)
    return estimate(session, line, shift.hours, stored if typed is None else typed, plan)
