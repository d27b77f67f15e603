"""Everything that filling shifts from the order book needs from the database."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.common.db.tables import now
from service.lines.actions import get_line, in_use
from service.lines.demand.started import has_started
from service.lines.line import Line
from service.lines.working_time import Span, WorkingShift
from service.orders.accounts import Account, BookUnit, accounts_of
from service.orders.book import orders_to_launch
from service.orders.schemas import BookOrder
from service.plans.filling.choosing import Queued
from service.plans.filling.rate import Rate, rate_of, shows_its_rate
from service.plans.filling.sharing import with_share
from service.plans.lateness import OrderKey, late_orders
from service.plans.lookup import released_plan
from service.plans.making import inputs as making
from service.plans.making.goal import balancing_options
from service.plans.making.inputs import PlanInputs, ShiftInputs
from service.plans.making.shifts import ShiftToPlan, shifts_to_plan
from service.plans.release.booking import Booking
from service.plans.release.staleness import changes_since
from service.plans.requests import PlanRequest
from service.plans.schemas import LateOrder
from service.plans.tables import PlanRow, PositionRow
from service.plans.timing.stored_run import flow_of, run_of
from service.plans.waits import changeover_micros
from service.products.actions import load_product
from service.solving.flow.options import FlowOptions
from service.solving.sequence_options import SequenceOptions
from service.units.actions import IN_PLAY, queued_in
from service.units.matching import BOOK, ShiftKey
from service.units.state import NEAR_THE_PLAN
from service.units.tables import UnitRow
from solvers.errors import InputError
from solvers.words import counted, some_of

HOW_TO_SEARCH = {"time_limit", "threads", "seed", "until", "from_orders", "fill", "carry", "frozen", "rebalance"}


@dataclass(frozen=True)
class ReleasedShift:
    version: int
    layout: str  # its digest
    queued: Queued
    changeovers: int  # microseconds, still to come
    is_current: bool  # apart from its share of the book, planning it again would ask the same question
    rate: Rate | None  # where the line waits for its work
    late: Sequence[LateOrder]  # by the waiting units that it cannot give up


@dataclass(frozen=True, kw_only=True)
class BookInputs(PlanInputs):
    """`shifts` has every shift of the range, each with only those units of the book that it cannot give up."""

    orders: Mapping[str, BookOrder]
    free: Mapping[str, int]  # by order, the units that are open or wait in a shift that is over
    ends: Mapping[str, dt.datetime]  # by order, the last end of the units that wait outside the range
    released: Mapping[int, ReleasedShift]  # by index of the shift
    vacates: Sequence[int]
    horizon: dt.datetime  # when the line next works after the range
    mix: Mapping[str, int]

    @property
    def whole_demand(self) -> dict[str, int]:
        return dict(self.mix)


def book_inputs(session: Session, line_code: str, request: PlanRequest) -> BookInputs:
    line = in_use(get_line(session, line_code))
    request, source = making.with_its_source(session, line, request)
    demanded, ended = _still_to_come(shifts_to_plan(session, line, request, source))
    starts = [making.layout_to_start_from(session, line, request, each, source) for each in demanded]
    whole = making.each_shift(session, line, request, demanded, [keep for _, keep in starts])
    making.check_layouts(line, whole)
    orders = orders_to_launch(session, line.id)
    accounts = accounts_of(session, line.id, orders)
    waiting: dict[ShiftKey, list[tuple[str, BookUnit]]] = defaultdict(list)
    for order, account in accounts.items():
        for unit in account.waiting:
            waiting[unit.shift].append((order, unit))
    vacates = {*_over(session, line, demanded, accounts), *Booking(**whole[0].constraints.booking).vacates}
    shifts = tuple(with_share(shift, {}, orders) for shift in whole)
    released = {
        at: _released(session, line, plan, shift, waiting[shift.demand.key])
        for at, shift in enumerate(shifts)
        if (plan := released_plan(session, line.id, *shift.demand.key))
    }
    if not (orders or released or any(shift.mix for shift in shifts)):
        raise InputError(
            f"the order book of line {line.code} has nothing left to launch: add orders first", "from_orders"
        )
    free, ends = _outside(orders, accounts, vacates, {each.key for each in demanded})
    product, source = load_product(session, line.revision_id), starts[0][0]
    mix, balancing = _whole_mix(shifts, orders, free, released), None
    if anew := [shift for shift in shifts if shift.existing is None]:
        takt = sum(shift.demand.hours.working_micros for shift in anew) / Fraction(sum(mix.values()))
        balancing = balancing_options(line, product, anew[0].request, anew[0].settings.rules, mix, takt, source)
    taken_over = sum(unit.version in vacates for units in waiting.values() for _, unit in units)
    return BookInputs(
        line,
        product,
        shifts[0].request if len(shifts) == 1 else request,
        shifts,
        balancing,
        source.version if source else None,
        (*(() if balancing else making.unused_options(request)), *_remarks(line, shifts[0], ended, taken_over)),
        orders=orders,
        free=free,
        ends=ends,
        released=released,
        vacates=sorted(vacates),
        horizon=_next_start(line, demanded[-1].hours),
        mix=mix,
    )


def _still_to_come(demanded: Sequence[ShiftToPlan]) -> tuple[list[ShiftToPlan], list[ShiftToPlan]]:
    """And the shifts that have ended. A range that lies wholly in the past is a trial, and is planned as it is."""
    coming = [each for each in demanded if each.hours.end > now()] or list(demanded)
    return coming, list(demanded[: len(demanded) - len(coming)])


def _next_start(line: Line, last: WorkingShift) -> dt.datetime:
    with suppress(InputError):  # the calendar has no more shifts
        return max(last.end, line.calendar.shift_after(last).start)
    return last.end


def _over(
    session: Session, line: Line, demanded: Sequence[ShiftToPlan], accounts: Mapping[str, Account]
) -> Iterator[int]:
    """The versions of those earlier shifts that will not launch the units that wait in them.

    The clock says whether a shift has ended. With dates far from today it cannot, and a shift is over once it has
    started.
    """
    versions = {unit.version for account in accounts.values() for unit in account.waiting}
    plans = select(PlanRow).where(PlanRow.line_id == line.id, PlanRow.version.in_(versions))
    first, last, present = demanded[0].hours, demanded[-1].hours, now()
    for plan in session.scalars(plans):
        hours = line.calendar.find_shift(plan.date, plan.shift)
        is_running = has_started(session, line.id, plan.date, plan.shift)
        if hours is None and not is_running:
            yield plan.version  # it has been taken out of the calendar
        elif plan.starts_at < first.start:
            by_the_clock = plan.starts_at - NEAR_THE_PLAN <= present <= last.end
            if present > (hours or plan.working_shift).end if by_the_clock else is_running:
                yield plan.version


def _released(
    session: Session, line: Line, plan: PlanRow, shift: ShiftInputs, waiting: Sequence[tuple[str, BookUnit]]
) -> ReleasedShift:
    fixed = {unit.id for unit in shift.lineup.units}
    movable = [(order, unit) for order, unit in waiting if unit.id not in fixed]
    ends = {order: unit.end for order, unit in sorted(movable, key=lambda each: each[1].end)}
    spans = _fixed_spans(session, plan, shift)
    fixed_ends = [((u.origin, u.order), spans[u.id][1]) for u in shift.lineup.units if u.id in spans and not u.launched]
    all_ends = [*fixed_ends, *(((BOOK, order), end) for order, end in ends.items())]
    document, request = plan.document, shift.request
    asked = {name: value for name, value in request.options().items() if request.asks_for(name)}
    is_current = (
        not changes_since(session, line, plan)
        and all(document["options"].get(name) == asked[name] for name in asked.keys() - HOW_TO_SEARCH)
        and _launch_settings(document["settings"]) == _launch_settings(line.settings())
        and shift.demand.units == plan.demand
        and all(unit.id and unit.shift == shift.demand.key for unit in shift.lineup.units)  # none is new to the shift
        and not _is_too_far_behind(plan, shift, spans.values(), all_ends)
    )
    changeovers = changeover_micros(wait for wait in plan.waits if wait.position > shift.constraints.started)
    queued = Queued(Counter(order for order, _ in movable), ends)
    has_rate = is_current and shows_its_rate(flow_of(plan), document["options"].get("pace"))
    rate = rate_of(run_of(plan), list(document["mix"])) if has_rate else None
    late = late_orders(fixed_ends, shift.orders)
    return ReleasedShift(plan.version, plan.placement.digest, queued, changeovers, is_current, rate, late)


def _fixed_spans(session: Session, plan: PlanRow, shift: ShiftInputs) -> dict[str | None, Span]:
    """The planned times of the queue by unit. They are read only if it is running, or has fixed units that are due."""
    orders = (shift.orders.get((unit.origin, unit.order)) for unit in shift.lineup.units)
    if not (shift.constraints.under_way or any(order and order.due for order in orders)):
        return {}
    query = select(UnitRow.id, PositionRow.planned_start, PositionRow.planned_end).join_from(PositionRow, UnitRow)
    query = query.where(PositionRow.plan_id == plan.id, queued_in(plan.line_id, shift.demand.key), IN_PLAY)
    return {unit: (start, end) for unit, start, end in session.execute(query)}


def _is_too_far_behind(
    plan: PlanRow, shift: ShiftInputs, spans: Collection[Span], ends: Sequence[tuple[OrderKey, dt.datetime]]
) -> bool:
    """Whether the line has lost so much time that the plan no longer tells which orders are late, or by how much."""
    fixed, hours = shift.constraints, plan.working_shift
    if not 0 < fixed.started < len(spans):
        return False
    lost = fixed.time_before_next_launch(hours, plan.pace) - hours.worked_by(sorted(spans)[fixed.started][0])
    return lost > plan.pace and bool(late_orders(((key, hours.after(lost, end)) for key, end in ends), shift.orders))


def _launch_settings(settings: Mapping[str, Any]) -> tuple[object, ...]:
    return (
        settings["cycle_time"],
        SequenceOptions.model_validate(settings["sequencing"]),
        FlowOptions().overlaid(settings),
    )


def _outside(
    orders: Mapping[str, BookOrder], accounts: Mapping[str, Account], vacates: set[int], planned: set[ShiftKey]
) -> tuple[dict[str, int], dict[str, dt.datetime]]:
    """What is free may be negative, where an event that was taken back has left an order with too many units."""
    free, ends = {}, {}
    for order in orders.values():
        account = accounts[order.id]
        staying = [unit for unit in account.waiting if unit.version not in vacates]
        free[order.id] = order.quantity - len(account.launched) - len(staying)
        if outside := [unit.end for unit in staying if unit.shift not in planned]:
            ends[order.id] = max(outside)
    return free, ends


def _whole_mix(
    shifts: Sequence[ShiftInputs],
    orders: Mapping[str, BookOrder],
    free: Mapping[str, int],
    released: Mapping[int, ReleasedShift],
) -> dict[str, int]:
    """All that the range may come to build, which a new layout is balanced for."""
    units, mix = Counter(free), Counter(making.whole_demand(shifts))
    for each in released.values():
        units.update(each.queued.units)
    models, end = shifts[-1].product.models, shifts[-1].demand.hours.end
    for order in orders.values():
        if order.model in models and units[order.id] > 0 and (order.earliest is None or order.earliest < end):
            mix[order.model] += units[order.id]
    return dict(mix) or dict.fromkeys(models, 1)


def _remarks(line: Line, first: ShiftInputs, ended: Sequence[ShiftToPlan], taken_over: int) -> Iterator[str]:
    if ended:
        yield f"Nothing is planned for {some_of([str(each) for each in ended])}, which has ended."
    if taken_over:
        yield f"Any new plan takes {counted(taken_over, 'unit')} from earlier shifts that did not launch them."
    hours, fixed = first.demand.hours, first.constraints
    if hours.start < now() < hours.end and not (fixed.under_way or fixed.restart):
        began = f"{hours.start.astimezone(line.calendar.zone):%H:%M}"
        yield f"The first shift is planned from {began}, which has passed. Give a restart time to plan from then."
