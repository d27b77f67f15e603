"""What has changed since a plan was made, so that it is out of date."""

from collections.abc import Iterator, Mapping
from typing import Any

from sqlalchemy.orm import Session

from service.lines.demand.actions import find_demand
from service.lines.demand.started import has_started
from service.lines.line import Line
from service.lines.working_time import WorkingShift
from service.orders.book import find_orders
from service.plans.release.booking import Booking
from service.plans.release.ledger import Ledger
from service.plans.tables import PlanRow
from service.solving.flow.options import FlowOptions
from service.units.actions import has_carried_units
from service.units.matching import ShiftKey
from solvers.words import counted, some_of


def changes_since(session: Session, line: Line, plan: PlanRow) -> list[str]:
    """Each change in words. There are none for a plan that is superseded or withdrawn."""
    return list(_changes(session, line, plan)) if plan.state in ("draft", "released") else []


def _changes(session: Session, line: Line, plan: PlanRow) -> Iterator[str]:
    shift = ShiftKey(plan.date, plan.shift)
    if line.revision_id != plan.revision_id and not has_started(session, line.id, *shift):
        yield f"the product has changed (it is now {line.product}, revision {line.revision})"
    stored = find_demand(session, line, *shift)
    if (stored.digest if stored else None) != plan.demand_digest:
        yield f"the demand of {shift} has changed"
    hours = line.calendar.find_shift(*shift)
    if hours is None:
        if not has_started(session, line.id, *shift):
            yield f"{shift} has been taken out of the calendar"
    elif not _still_holds(plan.working_shift, hours) and not _has_own_length(plan, hours):
        yield f"the hours of {shift} have changed"
    options = plan.document["options"]
    if _movement(plan.document["settings"], options) != _movement(line.settings(), options):
        yield "the way that units move on the line has changed"
    if changed := _changed_orders(session, line, plan):
        yield f"order {some_of(changed)} has changed"
    if plan.state == "released" and has_carried_units(session, line.id, shift):
        unwanted = Ledger(session, line, shift).settle([shift]).unwanted
        if count := sum(unit.shift == shift and unit.origin != shift for unit in unwanted):
            yield f"the demand for {counted(count, 'carried unit')} has been cut"


def _movement(settings: Mapping[str, Any], options: Mapping[str, Any]) -> tuple[object, ...]:
    """What of a line's settings, under a plan's own options, decides the planned times."""
    flow = FlowOptions().overlaid(settings).overlaid(options)
    return flow.moves, flow.is_helped, flow.places


def _changed_orders(session: Session, line: Line, plan: PlanRow) -> list[str]:
    """Orders of the book that would now get another place in the launch order. A cut needs no new plan."""
    if not Booking.of(plan).units:
        return []
    planned = {each["id"]: each for each in plan.document["booked"]}
    orders = find_orders(session, line.id, planned).values()
    return [
        order.id
        for order in orders
        if not (order.terms() | {"model": order.model}).items() <= planned[order.id].items()
    ]


def _still_holds(planned: WorkingShift, hours: WorkingShift) -> bool:
    """Overtime at the end of a shift changes none of its planned times."""
    breaks = tuple(span for span in hours.breaks if span[0] < planned.end)
    same_start = (hours.start, breaks, hours.availability) == (planned.start, planned.breaks, planned.availability)
    return same_start and hours.end >= planned.end


def _has_own_length(plan: PlanRow, hours: WorkingShift) -> bool:
    """A shift length in the request overrules the calendar's end, but not its start."""
    return bool(plan.document["options"].get("shift_length")) and hours.start == plan.working_shift.start
