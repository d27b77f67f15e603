"""Moving the demand that a shift has no time for to the next one."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass

from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.lines.demand.actions import find_demand, store_parts
from service.lines.demand.schemas import ShiftDemand
from service.lines.line import Line
from service.lines.working_time import WorkingShift
from service.plans.lookup import released_plan
from service.plans.release.ledger import Wanted, urgency_of, wanted_now
from service.plans.tables import PlanRow
from service.plans.timing.estimate import Estimate, estimate
from service.units.matching import ShiftKey
from solvers.errors import InputError

MOST_TRIES = 6  # what is left has another mix, and so perhaps a longer cycle time


@dataclass(frozen=True)
class Postponement:
    stored: ShiftDemand
    units: Counter[str]  # those that move
    to: WorkingShift
    there: Estimate  # of the next shift, with them


def postponement(session: Session, line: Line, plan: PlanRow) -> Postponement | None:
    """The last units of the launch order. None where they are not of the shift's own stored demand."""
    stored, count = find_demand(session, line, plan.date, plan.shift), plan.document["fit"]["units_over"]
    if stored is None or plan.own_demand:
        return None
    with suppress(InputError):  # no shift follows
        after = line.calendar.shift_after(plan.working_shift)
        for _ in range(MOST_TRIES):
            moved = Counter(plan.sequence[-count:])
            left = Counter(stored.units) - moved
            if not left or moved - Counter(stored.units):
                return None
            if (fit := estimate(session, line, plan.working_shift, left, plan).fit) is None:
                return None
            if fit.fits:
                theirs = _wanted_in(session, line, after)
                there = estimate(session, line, after, moved + Counter(theirs.units), None)
                return Postponement(stored, moved, after, there)
            count += fit.units_over
    return None


def postpone(session: Session, actor: Actor, line: Line, change: Postponement) -> None:
    """Units of no order go first, and then those of the least urgent orders, which keep their ids."""
    stored, theirs = change.stored, _wanted_in(session, line, change.to)
    loose = stored.loose
    wanted, kept, moved = change.units - loose, [], []
    for order in sorted(stored.orders, key=urgency_of, reverse=True):
        taken = min(order.quantity, wanted[order.model])
        wanted[order.model] -= taken
        moved += [order.model_copy(update={"quantity": taken})] * bool(taken)
        kept += [order.model_copy(update={"quantity": order.quantity - taken})] * (taken < order.quantity)
    listed = {order.id: at for at, order in enumerate(stored.orders)}
    kept.sort(key=lambda order: listed[order.id])
    joined = {order.id: order for order in theirs.orders}
    for order in moved:
        if (same := joined.get(order.id)) and same.model != order.model:
            raise InputError(f"the next shift has another order {order.id}, for {same.model}")
        joined[order.id] = order.model_copy(update={"quantity": order.quantity + (same.quantity if same else 0)})
    store_parts(session, actor, line, stored.date, stored.shift, loose - change.units, kept)
    their_loose = theirs.loose + (change.units & loose)
    store_parts(session, actor, line, change.to.date, change.to.name, their_loose, list(joined.values()))


def _wanted_in(session: Session, line: Line, hours: WorkingShift) -> Wanted:
    """With a demand that came with its released plan, which a stored one would otherwise put an end to."""
    shift = ShiftKey(hours.date, hours.name)
    return wanted_now(session, line, shift, released_plan(session, line.id, *shift))
