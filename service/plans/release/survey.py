"""Works out which units a new version of a shift must hold, and which of them keep their positions."""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from pydantic import Field
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from service.common.schemas import Moment, Name, Schema
from service.lines.demand.schemas import Order
from service.lines.line import Line
from service.lines.shifts import ClockTime
from service.plans.release.booking import Booking, count_booked, waiting_in
from service.plans.release.ledger import NEVER, Ledger, Wanted, urgency_of
from service.plans.tables import PlanRow
from service.units.actions import IN_PLAY, LAUNCHED
from service.units.lineup import Lineup, Urgency, line_up, next_ids
from service.units.matching import BOOK, ShiftKey, Unit, home_of
from service.units.tables import UnitRow
from solvers.model.limits import MOST_MODELS, MOST_UNITS
from solvers.words import counted, some_of

CARRY_REACH = dt.timedelta(days=7)  # before the latest shift that is carried from
Orders = Mapping[tuple[ShiftKey, str | None], Order]  # by origin and id


class ReplanOptions(Schema):
    """The options of a plan that concern units which have already been issued."""

    frozen: int = Field(default=5, ge=0, le=MOST_UNITS, description="Under way, the next so many units stay in place.")
    hold: list[str] = Field(default=[], max_length=MOST_MODELS, description="Models to launch last.")
    hold_until: dict[Name, Moment | ClockTime] = Field(
        default={}, max_length=MOST_MODELS, description='By model, when it may be launched: an instant, or "14:30".'
    )
    carry: bool = Field(default=False, description="Add the units that earlier shifts have yet to launch.")
    restart: Moment | ClockTime | None = Field(
        default=None, description='When the next unit starts, after a stop: an instant, or a time such as "14:30".'
    )


@dataclass(frozen=True)
class ShiftUnits:
    """`current` is the shift's released plan, or else the last one that was released.

    Releasing the new version drops the `unwanted` units from whichever queue has them, and stores the counts of
    `elsewhere`, the launched units of the shifts that it carries from.
    """

    current: PlanRow | None
    lineup: Lineup
    carried: Sequence[Unit]  # those of the lineup that come from another queue
    unwanted: Sequence[Unit]
    elsewhere: Sequence[Unit]
    left_out: Sequence[Unit]  # their model is not in the product
    orders: Orders
    booking: Booking  # as far as the book can still spare it


def survey(
    session: Session,
    line: Line,
    shift: ShiftKey,
    wanted: Wanted,
    options: ReplanOptions,
    models: Collection[str],
    sources: Sequence[ShiftKey] = (),
    started: Collection[str] | None = None,
) -> ShiftUnits:
    """Planning and releasing both call this. `sources` are the shifts to carry from.

    With `started`, any other unit is taken to be waiting still, which gives the lineup of before it started.
    """
    ledger = Ledger(session, line, shift)
    ledger.wanted[shift], queue = wanted, ledger.queue(shift)
    if started is not None:
        queue[:] = (unit if unit.id in started else _not_yet_started(unit) for unit in queue)
    handled = [*sources, shift]
    # A withdrawn shift has no next units, though one may be left in it whose start was taken back.
    is_running = (plan := ledger.plan(shift)) and plan.state == "released" and any(unit.launched for unit in queue)
    window = next_ids(queue, options.frozen, options.hold) if is_running else set()
    booking = _with_carried(ledger, shift, wanted.booking or ledger.booking(shift), sources)
    settled = ledger.settle(handled) + ledger.settle_book(shift, booking, window)
    rank = {unit.id: at for at, unit in enumerate(unit for each in handled for unit in ledger.queue(each))}

    def in_queue_order(units: Sequence[Unit]) -> list[Unit]:
        return sorted((unit for unit in units if unit.shift in handled), key=lambda unit: rank.get(unit.id, len(rank)))

    launched = [unit for unit in in_queue_order(settled.launched) if unit.shift == shift and unit.model in models]
    to_launch = in_queue_order([*settled.waiting, *settled.missing])
    waiting = [unit for unit in to_launch if unit.model in models]
    left_out = [unit for unit in to_launch if unit.model not in models]
    orders = ledger.orders()
    return ShiftUnits(
        current=ledger.plan(shift),
        lineup=line_up(launched, waiting, window, options.hold, urgency(shift, orders)),
        carried=[unit for unit in waiting if unit.shift != shift],
        unwanted=[*settled.unwanted, *(unit for unit in left_out if unit.id and unit.shift == shift)],
        elsewhere=[u for u in settled.launched if u.shift != shift and home_of(u, ledger.open_shifts) in handled],
        left_out=left_out,
        orders=orders,
        booking=replace(booking, units=dict(count_booked([*launched, *waiting]))),
    )


def _with_carried(ledger: Ledger, shift: ShiftKey, booking: Booking, sources: Sequence[ShiftKey]) -> Booking:
    """Carrying adds the units of the book that wait in the earlier shifts."""
    plans = [plan for source in sources if (plan := ledger.plan(source)) and Booking.of(plan).units]
    versions = [plan.version for plan in plans if plan.version not in booking.vacates]
    if not (waiting := waiting_in(ledger.session, ledger.line.id, versions)):
        return booking
    units = Counter(booking.units) + count_booked(waiting)
    return replace(booking, units=units, vacates=[*booking.vacates, *versions])


def _not_yet_started(unit: Unit) -> Unit:
    return replace(unit, launched=False, state="planned") if unit.launched and unit.state != "scrapped" else unit


def urgency(shift: ShiftKey, orders: Orders) -> Urgency:
    """Carried units are late already, so they come first. Then orders by priority, due time and as listed."""
    keys = {key: (*urgency_of(order), listed) for listed, (key, order) in enumerate(orders.items())}
    return lambda unit: (
        unit.origin in (shift, BOOK),
        unit.order is None,
        keys.get((unit.origin, unit.order), (0, NEVER, 0)),
    )


def carry_sources(session: Session, line_id: int, starts_at: dt.datetime) -> list[ShiftKey]:
    """The latest earlier shift with a released plan, and those of the week before it, oldest first."""
    earlier = select(PlanRow.date, PlanRow.shift).filter_by(line_id=line_id, state="released")
    earlier = earlier.where(PlanRow.starts_at < starts_at)
    latest = session.execute(earlier.order_by(PlanRow.starts_at.desc()).limit(1)).first()
    if latest is None:
        return []
    rows = session.execute(earlier.where(PlanRow.date >= latest.date - CARRY_REACH).order_by(PlanRow.starts_at))
    return [ShiftKey(*row) for row in rows]


def remarks_on(
    session: Session, line: Line, shift: ShiftKey, units: ShiftUnits, sources: Sequence[ShiftKey]
) -> list[str]:
    """What the planner should know of the difference between the demand and what will be launched."""
    lineup = units.lineup
    counts = {
        "replacements for scrapped units": sum(bool(unit.replaces) for unit in (*lineup.free, *lineup.held)),
        "held units, launched last": len(lineup.held),
        "units no longer demanded, dropped": len(set(units.unwanted) - set(units.left_out)),
        **{f"units carried from {source}": count for source, count in Counter(u.shift for u in units.carried).items()},
        **{
            f"units left out, because the product has no model {model}": count
            for model, count in Counter(unit.model for unit in units.left_out).items()
        },
    }
    remarks = [f"{what}: {count:,}" for what, count in counts.items() if count]
    waiting = [*lineup.frozen, *lineup.free, *lineup.held]
    visiting = {unit.order for unit in waiting if unit.origin not in (shift, BOOK)}
    if twice := sorted(order for order in visiting if order and (shift, order) in units.orders):
        remarks.append(
            f"Order {some_of(twice)} is both carried and in this shift's own demand, so it is built for both. "
            "If it was moved here, cut it from the earlier shift and plan again."
        )
    if twice := sorted(order for order in units.booking.units if (shift, order) in units.orders):
        remarks.append(
            f"Order {some_of(twice)} is in the book and in this shift's own demand, so it is built for both."
        )
    return [*remarks, *(_remarks_on_carrying(session, line, units, sources) if sources else ())]


def _remarks_on_carrying(session: Session, line: Line, units: ShiftUnits, sources: Sequence[ShiftKey]) -> Iterator[str]:
    if not (units.carried or units.booking.vacates):
        yield "No earlier shift has units left to carry."
    reach = sources[-1].date - CARRY_REACH
    older = select(func.count(), func.max(UnitRow.date)).where(UnitRow.line_id == line.id, UnitRow.date < reach)
    count, last = session.execute(older.where(IN_PLAY, ~LAUNCHED)).one()
    if count:
        yield f"Shifts up to {last} are too long ago to carry from, and have {counted(count, 'unit')} not started."
