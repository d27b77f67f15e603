"""Releasing a plan, which ties its positions to units, and withdrawing one.

Both hold the line's lock, as taking in events does. So a unit starts either before a release, which then checks that
the plan agrees with that start, or after it.
"""

from collections.abc import Sequence

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.bulk import insert_stored, renew_statistics
from service.common.db.tables import now
from service.common.errors import Conflict
from service.events.actions import record
from service.lines.actions import active_line, get_line
from service.lines.line import Line
from service.plans.lookup import released_plan, running_plan
from service.plans.release.booking import Booking, number_units, supply
from service.plans.release.groundwork import Groundwork, lay_groundwork
from service.plans.release.ledger import queue_of
from service.plans.release.staleness import changes_since
from service.plans.tables import PlanRow, PositionRow
from service.units.actions import drop, mark_changed, place, queued_in, recount
from service.units.matching import ShiftKey, Unit
from service.units.tables import UnitRow

MANY_UNITS = 2_000


def release(
    session: Session, actor: Actor, plan: PlanRow, force: bool = False, ahead: Groundwork | None = None
) -> None:
    """Make the plan its shift's queue. `force` overlooks a changed product, demand or calendar, and nothing else."""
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
    booking = Booking.of(plan)
    work = ahead if ahead and ahead.holds(session, line, plan) else lay_groundwork(session, line, plan)
    _refuse_another_layout(session, plan)
    drop(session, work.units.unwanted)
    queue = supply(session, line.id, ShiftKey(plan.date, plan.shift), booking, work.queue)
    previous = released_plan(session, line.id, plan.date, plan.shift)
    moment = now()
    if previous:
        previous.state, previous.ended_at = "superseded", moment
        session.flush()  # the database allows one released plan a shift at every moment
        _announce(session, actor, previous, superseded_by=plan.version)
    plan.state, plan.released_at, plan.released_by = "released", moment, actor.name
    _tie_to_units(session, line, plan, work, queue)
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
    drop(session, (unit for unit in queue_of(session, line.id, shift, plan) if not unit.launched))
    session.flush()
    number_units(session, line.id, Booking.of(plan).units)
    mark_changed(session, line.id)
    _announce(session, actor, plan)


def _announce(session: Session, actor: Actor, plan: PlanRow, **more: object) -> None:
    about = {"version": plan.version, "date": plan.date, "shift": plan.shift}
    record(session, actor, f"plan.{plan.state}", line=plan.line.code, **about, **more)


def _refuse_another_layout(session: Session, plan: PlanRow) -> None:
    if (running := running_plan(session, plan.line_id, plan.date, plan.shift)) is not None:
        for kept, own, its in (
            ("layout", plan.layout_id, running.layout_id),
            ("revision", plan.revision_id, running.revision_id),
        ):
            if own != its:
                raise Conflict(
                    f"the shift is under way, so it must keep the {kept} of version {running.version}; plan again"
                )


def _tie_to_units(session: Session, line: Line, plan: PlanRow, work: Groundwork, queue: Sequence[Unit]) -> None:
    recount(session, work.units.elsewhere)
    placed = place(session, line, ShiftKey(plan.date, plan.shift), queue, work.in_place)
    rows = enumerate(zip(placed, work.times, strict=True), start=1)
    plan_id, columns = plan.id, PositionRow.__table__.columns
    insert_stored(session, columns, ((plan_id, position, unit.id, *span) for position, (unit, span) in rows))
    if len(placed) >= MANY_UNITS:
        renew_statistics(session, UnitRow, PositionRow)
    number_units(session, line.id, work.units.booking.units)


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
