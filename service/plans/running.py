"""What a team leader changes in a released shift. Each change plans the rest of it, and releases that at once."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.database import Database
from service.common.errors import Conflict
from service.lines.actions import active_line, get_line
from service.lines.demand.actions import models_of_shift, store_parts
from service.lines.demand.schemas import HIGHEST_PRIORITY, Order, units_in
from service.lines.line import Line
from service.plans import actions
from service.plans.editing import drafts
from service.plans.lookup import find_plan, released_plan
from service.plans.making.inputs import ShiftInputs
from service.plans.making.launch_order import leading_units
from service.plans.release.ledger import Wanted, wanted_now
from service.plans.requests import QUICK_TIME_LIMIT, PlanRequest
from service.plans.tables import PlanRow
from service.plans.view import PlanView
from service.units.matching import ShiftKey
from solvers.errors import InputError
from solvers.model.validate import demand_faults, too_many_units


def still_released(session: Session, line: str, version: int) -> PlanRow:
    plan = find_plan(session, line, version)
    if plan.state != "released":
        raise Conflict(f"plan {version} is no longer this shift's queue: reload the page")
    return plan


def plan_the_rest(database: Database, actor: Actor, line: str, version: int, options: Mapping[str, Any]) -> PlanView:
    def prepare(session: Session) -> drafts.DraftInputs:
        still_released(session, line, version)
        return drafts.prepare_again(session, line, version, {**options, "release": True})

    return actions.make_draft(database, actor, prepare)


def add_rush_order(database: Database, actor: Actor, line: str, version: int, order: Order) -> PlanView:
    """It is more urgent than the shift's other orders. With no due time it comes straight after the frozen units."""
    with database.read() as session:  # what is refused leaves the demand as it was, and the check takes no lock
        plan = still_released(session, line, version)
        wanted = _with_order(session, get_line(session, line), plan, order)
        (shift,) = drafts.prepare_again(session, line, version, {}, wanted).inputs.shifts
        if any(unit.order == order.id and unit.origin != shift.demand.key for unit in shift.lineup.units):
            raise Conflict(f"this shift already has an order {order.id}, from the book or carried over")
        if _is_held(order, shift, plan.pace):
            raise Conflict(f"{order.model} is held: end the hold first")
    priority = min(1 + max(0, *(each.priority for each in shift.orders.values())), HIGHEST_PRIORITY)
    with database.write() as session:
        found, plan = active_line(session, line), still_released(session, line, version)
        wanted = _with_order(session, found, plan, order.model_copy(update={"priority": priority}))
        store_parts(session, actor, found, plan.date, plan.shift, wanted.loose, list(wanted.orders))
    return plan_the_rest(database, actor, line, version, {} if order.due else {"front": _front_for(order, shift)})


def _with_order(session: Session, line: Line, plan: PlanRow, order: Order) -> Wanted:
    wanted = wanted_now(session, line, ShiftKey(plan.date, plan.shift), plan)
    if any(each.id == order.id for each in wanted.orders):
        raise Conflict(f"this shift already has an order {order.id}")
    orders = [*wanted.orders, order]
    units = dict(wanted.loose + units_in(orders))
    if faults := demand_faults(models_of_shift(session, line, plan.date, plan.shift), units) + too_many_units(units):
        raise InputError(faults)
    return Wanted(units, orders)


def _is_held(order: Order, shift: ShiftInputs, pace: Fraction) -> bool:
    """An order that comes next would stop the line until its model's hold ends."""
    hours, until = shift.demand.hours, None if order.due else shift.held_until.get(order.model)
    is_ahead = until is not None and hours.worked_by(until) > shift.constraints.time_before_next_launch(hours, pace)
    return is_ahead or order.model in shift.request.hold


def _front_for(order: Order, shift: ShiftInputs) -> list[str]:
    """The order's units that are free to move, and then those of earlier rush orders."""
    units = shift.lineup.units
    own = [unit for unit in shift.lineup.free if (unit.origin, unit.order) == (shift.demand.key, order.id)]
    return [unit.model for unit in (*own, *(units[at] for at in leading_units(shift) if units[at].order != order.id))]


def hold_model(database: Database, actor: Actor, line: str, version: int, model: str, until: str | None) -> PlanView:
    """Until a time of day, or with none to the end of the queue. An empty time ends the hold."""
    with database.read() as session:
        options = still_released(session, line, version).document["options"]
    last = [each for each in options.get("hold", ()) if each != model] + [model] * (until is None)
    timed = {each: time for each, time in options.get("hold_until", {}).items() if each != model}
    holds = {"hold": last, "hold_until": timed | ({model: until} if until else {})}
    return plan_the_rest(database, actor, line, version, holds)


def carry_over(database: Database, actor: Actor, line: str, version: int) -> PlanView:
    """The next shift takes over the units that have not started. Returns its new plan."""
    with database.read() as session:
        plan = still_released(session, line, version)
        after = get_line(session, line).calendar.shift_after(plan.working_shift)
        theirs = released_plan(session, plan.line_id, after.date, after.name)
    if theirs:
        return plan_the_rest(database, actor, line, theirs.version, {"carry": True})
    request = PlanRequest(date=after.date, shift=after.name, carry=True, release=True, time_limit=QUICK_TIME_LIMIT)
    return actions.make_draft(
        database, actor, lambda session: drafts.DraftInputs(actions.prepare(session, line, request), {})
    )
