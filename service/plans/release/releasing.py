"""Releasing a plan, which ties its positions to units, and withdrawing one.

Both hold the line's lock, as taking in events does. So a unit starts either before a release, which then checks that
the plan agrees with that start, or after it.
"""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import func, select, update
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.database import as_stored, insert_stored, renew_statistics
from service.common.db.tables import now
from service.common.errors import Conflict
from service.events.actions import record
from service.events.tables import EventRow
from service.lines.actions import active_line, get_line
from service.lines.demand.actions import find_demand
from service.lines.demand.schemas import Order
from service.lines.line import Line
from service.plans.lookup import released_plan, running_plan
from service.plans.release.booking import Booking, number_units, supply
from service.plans.release.ledger import Wanted, queue_of
from service.plans.release.replanning import ReplanConstraints, constraints_from, constraints_of
from service.plans.release.staleness import changes_since
from service.plans.release.survey import ReplanOptions, ShiftUnits, carry_sources, survey
from service.plans.tables import PlanRow, PositionRow
from service.plans.timing.stored_run import planned_times
from service.products.content import read_models
from service.units.actions import LAUNCHED, already_in_place, drop, mark_changed, place, queued_in, recount
from service.units.matching import ShiftKey, Unit
from service.units.tables import CounterRow, UnitRow
from solvers.words import some_of

MANY_UNITS = 2_000


class Groundwork(NamedTuple):
    """The long reading for a release. It holds for as long as the line is in this `state`."""

    state: tuple[object, ...]
    units: ShiftUnits
    queue: list[Unit]
    in_place: set[str | None]
    times: list[tuple[object, object]]  # of each position, as they are stored


def groundwork(session: Session, line: Line, plan: PlanRow) -> Groundwork:
    units, queue = _units_as_planned(session, line, plan, Booking.of(plan))
    stored = as_stored(session, PositionRow.planned_start)
    times = [(stored(start), stored(end)) for start, end in planned_times(plan)]
    in_place = already_in_place(session, line.id, ShiftKey(plan.date, plan.shift), queue)
    return Groundwork(_state_of(session, line), units, queue, in_place, times)


def _state_of(session: Session, line: Line) -> tuple[object, ...]:
    """Whatever a unit's report changes renews the mark, and every other change of a line is in the event log."""
    mark = session.scalar(select(CounterRow.mark).filter_by(line_id=line.id))
    return mark, line.revision_id, session.scalar(select(func.max(EventRow.position)).filter_by(line=line.code))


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
    work = ahead if ahead and ahead.state == _state_of(session, line) else groundwork(session, line, plan)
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


def _units_as_planned(session: Session, line: Line, plan: PlanRow, booking: Booking) -> tuple[ShiftUnits, list[Unit]]:
    """The shift's units, and the unit for each position. The release is refused if the plan no longer fits them.

    The line does not wait while a draft is reviewed, so units may have started since. That is accepted if they are
    the very units that the draft has next.
    """
    then, shift = constraints_of(plan), ShiftKey(plan.date, plan.shift)
    options, models = ReplanOptions.model_validate(then.options), read_models(session, plan.revision_id)
    sources = carry_sources(session, line.id, plan.starts_at) if options.carry else []
    stored = find_demand(session, line, *shift)
    orders = [Order.model_validate(order) for order in plan.orders] or (stored.orders if stored else [])
    known = set(then.front_units[: then.started])
    units = survey(session, line, shift, Wanted(plan.demand, orders, booking), options, models, sources, started=known)
    on_the_line = select(UnitRow.id).where(queued_in(line.id, shift), LAUNCHED, UnitRow.model.in_(models))
    launched = set(session.scalars(on_the_line))
    reason = _difference(then, constraints_from(units, plan.demand, options))
    queue = [] if reason else units.lineup.fill(plan.sequence, plan.document["launches"])
    if not reason and (strays := launched - {unit.id for unit in queue[: len(launched)]}):
        reason = f"units have started ({some_of(sorted(strays))}) that it does not have next"
    if reason:
        raise Conflict(f"since version {plan.version} was planned, {reason}; plan again")
    if (running := running_plan(session, line.id, *shift)) is not None:
        for kept, own, its in (
            ("layout", plan.layout_id, running.layout_id),
            ("revision", plan.revision_id, running.revision_id),
        ):
            if own != its:
                raise Conflict(
                    f"the shift is under way, so it must keep the {kept} of version {running.version}; plan again"
                )
    return units, queue


def _difference(then: ReplanConstraints, present: ReplanConstraints) -> str | None:
    if sorted(then.carried) != sorted(present.carried):
        return "the units to carry have started or changed"
    if (booked := Booking(**then.booking).units) != (now_booked := Booking(**present.booking).units):
        orders = sorted(order for order in {*booked, *now_booked} if booked.get(order) != now_booked.get(order))
        return f"order {some_of(orders)} has been changed, or its units have been planned for another shift"
    if then.launches != present.launches:
        return "units have been scrapped, carried or cancelled"
    same_front = (then.front_units, then.started) == (present.front_units, present.started)
    if not same_front or sorted(then.back) != sorted(present.back):
        return "units have been held or resumed, a start has been taken back, or another version has been released"
    return None


def _tie_to_units(session: Session, line: Line, plan: PlanRow, work: Groundwork, queue: Sequence[Unit]) -> None:
    recount(session, work.units.elsewhere)
    placed = place(session, line, ShiftKey(plan.date, plan.shift), queue, work.in_place)
    rows = enumerate(zip(placed, work.times, strict=True), start=1)
    plan_id = plan.id
    insert_stored(session, PositionRow, [(plan_id, position, unit.id, *span) for position, (unit, span) in rows])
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
