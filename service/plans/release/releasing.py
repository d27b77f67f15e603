"""Releasing a plan, which ties its positions to units, and withdrawing one.

Both hold the line's lock, as taking in events does. So a unit starts either before a release, which is then refused,
or after it.
"""

from sqlalchemy import insert, select, tuple_, update
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.tables import now
from service.common.errors import Conflict
from service.events.actions import record
from service.lines.actions import active_line, get_line
from service.lines.demand.actions import find_demand
from service.lines.line import Line
from service.plans.release.replanning import ReplanConstraints, constraints_from, planned_times
from service.plans.release.survey import ReplanOptions, ShiftUnits, orders_of, survey, units_of
from service.plans.tables import PlanRow, PositionRow
from service.units.actions import drop, mark_changed, place, queued_in
from service.units.matching import ShiftKey
from service.units.tables import UnitRow
from solvers.errors import InputError

UNITS_NAMED = 5


def release(session: Session, actor: Actor, plan: PlanRow, force: bool = False) -> None:
    """Make the plan its shift's queue. `force` overlooks a changed product or demand, never a changed present."""
    line = active_line(session, plan.line.code)
    session.refresh(plan)
    if plan.state == "released":
        return
    if plan.state != "draft":
        raise Conflict(f"version {plan.version} is {plan.state}; make a new draft from it, and release that")
    changes = changes_since(session, line, plan)
    if changes and not force:
        raise Conflict(
            f"{' and '.join(changes)} since version {plan.version} was planned; plan again, or force the release"
        )
    present = _units_as_planned(session, line, plan)
    previous = present.current if present.current and present.current.state == "released" else None
    moment = now()
    if previous:
        previous.state, previous.ended_at = "superseded", moment
        session.flush()  # the database allows one released plan a shift at every moment
        _announce(session, actor, previous, superseded_by=plan.version)
    plan.state, plan.released_at, plan.released_by = "released", moment, actor.name
    _tie_to_units(session, line, plan, present)
    _announce(session, actor, plan, supersedes=previous and previous.version, forced=bool(changes))


def withdraw(session: Session, actor: Actor, plan: PlanRow) -> None:
    """Cancel the shift. Started units stay, carried ones go back to the queue they came from, the rest are dropped."""
    line = get_line(session, plan.line.code, lock=True)
    session.refresh(plan)
    if plan.state == "withdrawn":
        return
    if plan.state != "released":
        raise Conflict(
            f"only a released plan can be withdrawn, and the state of version {plan.version} is {plan.state}"
        )
    plan.state, plan.ended_at = "withdrawn", now()
    shift = ShiftKey(plan.date, plan.shift)
    _hand_back(session, line.id, shift)
    drop(session, (unit for unit in units_of(session, line.id, shift, plan) if not unit.launched))
    mark_changed(session, line.id)
    _announce(session, actor, plan)


def _announce(session: Session, actor: Actor, plan: PlanRow, **more: object) -> None:
    about = {"version": plan.version, "date": plan.date, "shift": plan.shift}
    record(session, actor, f"plan.{plan.state}", line=plan.line.code, **about, **more)


def changes_since(session: Session, line: Line, plan: PlanRow) -> list[str]:
    """What makes the plan out of date, in words; empty if nothing does."""
    changes = []
    if line.revision_id != plan.revision_id:
        changes.append(f"the product has changed (it is now {line.product}, revision {line.revision})")
    stored = find_demand(session, line, plan.date, plan.shift)
    if (stored.digest if stored else None) != plan.demand_digest:
        changes.append(f"the demand of shift {plan.shift} of {plan.date} has changed")
    return changes


def _units_as_planned(session: Session, line: Line, plan: PlanRow) -> ShiftUnits:
    """The shift's units as they are now. The release is refused if the plan no longer fits them."""
    then = ReplanConstraints(**plan.constraints) if plan.constraints else ReplanConstraints(plan.demand)
    options = ReplanOptions.model_validate(then.options)
    shift = ShiftKey(plan.date, plan.shift)
    try:
        present = survey(session, line, shift, plan.starts_at, plan.demand, orders_of(plan), options)
    except InputError as error:
        raise Conflict(f"{error} any more; plan again") from error
    if reason := _difference(then, constraints_from(present, plan.demand, options)):
        raise Conflict(f"{reason} since version {plan.version} was planned; plan again")
    if present.lineup.launched and present.current and present.current.layout_id != plan.layout_id:
        raise Conflict(f"the shift is under way, so it must keep the layout of version {present.current.version}")
    return present


def _difference(then: ReplanConstraints, present: ReplanConstraints) -> str | None:
    known = set(then.front_units[: then.started])
    if started := [unit for unit in present.front_units[: present.started] if unit not in known]:
        more = f" and {len(started) - UNITS_NAMED:,} more" if len(started) > UNITS_NAMED else ""
        return f"units have started ({', '.join(started[:UNITS_NAMED])}{more})"
    if then.carried != present.carried:
        return "the units to carry have started or changed"
    if then.launches != present.launches:
        return "units have been scrapped or carried"
    if (then.front_units, then.back) != (present.front_units, present.back):
        return "units have been held or resumed, or another version has been released,"
    return None


def _tie_to_units(session: Session, line: Line, plan: PlanRow, present: ShiftUnits) -> None:
    if present.carry:
        place(session, line, present.carry.source, present.carry.left.launched)
        drop(session, present.carry.left.dropped)
    drop(session, present.lineup.dropped)
    units = place(session, line, ShiftKey(plan.date, plan.shift), present.lineup.fill(plan.sequence))
    times = planned_times(plan.constraints, plan.working_shift, plan.pace, plan.stations, len(units))
    positions = [
        {"plan_id": plan.id, "position": position, "unit_id": unit.id, "planned_start": start, "planned_end": end}
        for position, (unit, (start, end)) in enumerate(zip(units, times, strict=True), start=1)
    ]
    session.execute(insert(PositionRow), positions)


def _hand_back(session: Session, line_id: int, shift: ShiftKey) -> None:
    """Return each unit that has not started to the latest released plan that still has a position for it."""
    homes = (
        select(UnitRow.id, PlanRow.date, PlanRow.shift)
        .join(PositionRow, PositionRow.unit_id == UnitRow.id)
        .join(PlanRow, PlanRow.id == PositionRow.plan_id)
        .where(queued_in(line_id, shift), UnitRow.counted, UnitRow.launched_at.is_(None), PlanRow.state == "released")
        .order_by(PlanRow.starts_at)
    )
    latest = {home.id: home._asdict() for home in session.execute(homes)}
    session.execute(update(UnitRow), list(latest.values()))
    # A carried unit that was scrapped here is now for its own shift to replace.
    scrap = update(UnitRow).where(queued_in(line_id, shift), UnitRow.state == "scrapped")
    visitor = tuple_(UnitRow.origin_date, UnitRow.origin_shift) != tuple_(UnitRow.date, UnitRow.shift)
    session.execute(scrap.where(visitor).values(counted=False))
