"""The long reading that a release needs. It is done before the lock is taken, which on SQLite is every line's."""

from typing import NamedTuple

from sqlalchemy import func, or_, select
from sqlalchemy.orm import Session

from service.common.db.bulk import as_stored
from service.common.errors import Conflict
from service.events.tables import EventRow
from service.lines.demand.actions import find_demand
from service.lines.demand.schemas import Order
from service.lines.line import Line
from service.plans.release.booking import Booking
from service.plans.release.ledger import Wanted
from service.plans.release.replanning import ReplanConstraints, constraints_from, constraints_of
from service.plans.release.survey import ReplanOptions, ShiftUnits, carry_sources, survey
from service.plans.tables import PlanRow, PositionRow
from service.plans.timing.stored_run import planned_times
from service.products.content import read_models
from service.units.actions import LAUNCHED, already_in_place, carried_off, queued_in
from service.units.matching import ShiftKey, Unit
from service.units.tables import CounterRow, UnitRow
from solvers.words import some_of


class Groundwork(NamedTuple):
    units: ShiftUnits
    queue: list[Unit]  # the unit for each position
    in_place: set[str | None]
    times: list[tuple[object, object]]  # of each position, as they are stored
    # What it rests on.
    revision_id: int
    last_event: int
    mark: str | None
    launched: set[str]
    set_aside: set[tuple[str, str]] | None  # None if the units of other shifts matter too

    def holds(self, session: Session, line: Line, plan: PlanRow) -> bool:
        """Whether reading again would give the same. It does while a running shift only goes on with its queue."""
        since = or_(EventRow.position > self.last_event, EventRow.position.is_(None))
        changes = select(EventRow.id).where(EventRow.line == line.code, since, EventRow.type != "plan.created")
        if line.revision_id != self.revision_id or session.scalar(changes.limit(1)):
            return False
        if _mark(session, line) == self.mark:
            return True
        if carried_off(session, line.id, ShiftKey(plan.date, plan.shift)):  # even a dropped one, once it starts
            return False
        launched = _launched(session, line, plan)
        is_in_turn = self.launched <= launched == {unit.id for unit in self.queue[: len(launched)]}
        return is_in_turn and self.set_aside == _set_aside(session, line, plan)


def lay_groundwork(session: Session, line: Line, plan: PlanRow) -> Groundwork:
    """The plan need not be stored yet."""
    shift, booking = ShiftKey(plan.date, plan.shift), Booking.of(plan)
    launched = _launched(session, line, plan)
    units, queue = _units_as_planned(session, line, plan, booking, launched)
    stored = as_stored(session, PositionRow.planned_start)
    reaches_out = constraints_of(plan).options.get("carry") or booking.units or carried_off(session, line.id, shift)
    is_alone = not reaches_out and all(unit.origin == shift for unit in (*queue, *units.unwanted))
    return Groundwork(
        units,
        queue,
        already_in_place(session, line.id, shift, queue),
        [(stored(start), stored(end)) for start, end in planned_times(plan)],
        line.revision_id,
        session.scalar(select(func.max(EventRow.position))) or 0,
        _mark(session, line),
        launched,
        _set_aside(session, line, plan) if is_alone else None,
    )


def _mark(session: Session, line: Line) -> str | None:
    """A unit's report renews it. Every other change of a line is in the event log."""
    return session.scalar(select(CounterRow.mark).filter_by(line_id=line.id))


def _launched(session: Session, line: Line, plan: PlanRow) -> set[str]:
    known = UnitRow.model.in_(read_models(session, plan.revision_id))
    return set(
        session.scalars(select(UnitRow.id).where(queued_in(line.id, ShiftKey(plan.date, plan.shift)), LAUNCHED, known))
    )


def _set_aside(session: Session, line: Line, plan: PlanRow) -> set[tuple[str, str]]:
    here = select(UnitRow.id, UnitRow.state).where(queued_in(line.id, ShiftKey(plan.date, plan.shift)))
    return {(unit, state) for unit, state in session.execute(here.where(UnitRow.state.in_(("held", "scrapped"))))}


def _units_as_planned(
    session: Session, line: Line, plan: PlanRow, booking: Booking, launched: set[str]
) -> tuple[ShiftUnits, list[Unit]]:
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
    reason = _difference(then, constraints_from(units, plan.demand, options))
    queue = [] if reason else units.lineup.fill(plan.sequence, plan.document["launches"])
    if not reason and (strays := launched - {unit.id for unit in queue[: len(launched)]}):
        reason = f"units have started ({some_of(sorted(strays))}) that it does not have next"
    if reason:
        raise Conflict(f"since version {plan.version} was planned, {reason}; plan again")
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
