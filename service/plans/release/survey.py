"""Looks up a shift's units, and works out which of them a new version must hold and in what order."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pydantic import Field
from sqlalchemy import and_, select
from sqlalchemy.orm import Session

from service.common.schemas import Schema
from service.lines.demand.actions import find_demand
from service.lines.demand.schemas import Order
from service.lines.line import Line
from service.plans.tables import PlanRow, PositionRow
from service.units.actions import IN_PLAY, carried_off, load_units, queued_in, select_units
from service.units.lineup import Lineup, line_up, next_ids
from service.units.matching import Match, OpenDemand, ShiftKey, Unit, match
from service.units.tables import UnitRow
from solvers.errors import InputError
from solvers.model.limits import MOST_MODELS, MOST_UNITS

NEVER = dt.datetime.max.replace(tzinfo=dt.UTC)


class ReplanOptions(Schema):
    """The options of a plan that concern units which have already been issued."""

    frozen: int = Field(default=5, ge=0, le=MOST_UNITS, description="Under way, the next so many units stay in place.")
    hold: list[str] = Field(default=[], max_length=MOST_MODELS, description="Models to launch last.")
    carry: bool = Field(default=False, description="Add the units that the shift before did not start.")


@dataclass(frozen=True)
class Carry:
    """`units` come from the shift `source`. `left` is that shift's units, matched to its demand as it is now."""

    source: ShiftKey
    units: Sequence[Unit]
    left: Match


@dataclass(frozen=True)
class ShiftUnits:
    """`current` is the shift's released plan, or else the last one that was released."""

    current: PlanRow | None
    lineup: Lineup
    carry: Carry | None


def survey(
    session: Session,
    line: Line,
    shift: ShiftKey,
    starts_at: dt.datetime,
    demand: Mapping[str, int],
    orders: Sequence[Order],
    options: ReplanOptions,
) -> ShiftUnits:
    """Planning and releasing both call this: a plan may be released as long as they get the same answer."""
    current = last_released(session, line.id, shift)
    units = units_of(session, line.id, shift, current)
    if not orders and (stored := find_demand(session, line, *shift)):
        orders = stored.orders  # a demand for this plan alone still serves the shift's orders, as far as it goes
    matched = match(shift, _wants(demand, orders), units, carried_off(session, line.id, shift))
    carry = _carry(session, line, starts_at) if options.carry else None
    if carry:
        matched.waiting += carry.units
    window = next_ids(units, options.frozen, options.hold) if matched.launched else set()
    ranks = {order.id: rank for rank, order in enumerate(_by_urgency(orders))}
    return ShiftUnits(current, line_up(shift, matched, window, options.hold, ranks), carry)


def last_released(session: Session, line_id: int, shift: ShiftKey) -> PlanRow | None:
    query = select(PlanRow).filter_by(line_id=line_id, date=shift.date, shift=shift.name)
    query = query.where(PlanRow.released_at.is_not(None)).order_by(PlanRow.ended_at.desc().nulls_first())
    return session.scalar(query.limit(1))


def units_of(session: Session, line_id: int, shift: ShiftKey, plan: PlanRow | None) -> list[Unit]:
    """The shift's units in the order of the plan; last come those that it had dropped and that started anyway."""
    if plan is None:
        return []
    position = and_(PositionRow.unit_id == UnitRow.id, PositionRow.plan_id == plan.id)
    query = select_units().where(queued_in(line_id, shift), IN_PLAY).outerjoin(PositionRow, position)
    return load_units(session, query.order_by(PositionRow.position.nulls_last(), UnitRow.id))


def orders_of(plan: PlanRow) -> list[Order]:
    return [Order.model_validate(order) for order in plan.orders]


def _by_urgency(orders: Sequence[Order]) -> list[Order]:
    return sorted(orders, key=lambda order: (-order.priority, order.due or NEVER))


def _wants(demand: Mapping[str, int], orders: Sequence[Order]) -> OpenDemand:
    return OpenDemand(demand, (((order.model, order.id), order.quantity) for order in _by_urgency(orders)))


def outstanding(session: Session, line: Line, plan: PlanRow) -> Match:
    """A released plan's units against its shift's demand as it is now: `waiting` is all that is still to launch."""
    shift = ShiftKey(plan.date, plan.shift)
    stored = find_demand(session, line, *shift)
    demand = stored.units if stored and not plan.own_demand else plan.demand
    wants = _wants(demand, stored.orders if stored else orders_of(plan))
    return match(shift, wants, units_of(session, line.id, shift, plan), carried_off(session, line.id, shift))


def _carry(session: Session, line: Line, starts_at: dt.datetime) -> Carry:
    earlier = select(PlanRow).filter_by(line_id=line.id, state="released").where(PlanRow.starts_at < starts_at)
    source = session.scalar(earlier.order_by(PlanRow.starts_at.desc()).limit(1))
    if source is None:
        raise InputError(f"no earlier shift of line {line.code} has a released plan to carry units from", "carry")
    left = outstanding(session, line, source)
    return Carry(ShiftKey(source.date, source.shift), left.waiting, left)
