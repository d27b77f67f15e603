"""A plan against what was built. Positions and events are kept for ever, so every released version has this."""

import datetime as dt
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from statistics import fmean
from typing import Any, NamedTuple

from sqlalchemy import Row, and_, select
from sqlalchemy.orm import Session

from sequencing.transport.run import ANY_TIME, Resumption
from service.common.db.tables import now
from service.common.errors import NotFound
from service.dispatch.actions import find_released
from service.dispatch.schemas import Adherence, Oddity, Progress, ProgressQuery
from service.dispatch.units import FLAGGED, oddities_of
from service.lines.actions import get_line
from service.lines.demand.schemas import Order
from service.lines.working_time import Span
from service.plans.lateness import late_orders
from service.plans.release.ledger import Ledger
from service.plans.release.replanning import constraints_of, last_start
from service.plans.release.staleness import changes_since
from service.plans.release.survey import Orders
from service.plans.schemas import LateOrder
from service.plans.tables import PlanRow, PositionRow
from service.plans.timing.stored_run import conditions_in, flow_of, loads_of, run_in_order, windows_of
from service.plans.waits import under_conditions
from service.units.actions import IN_PLAY, queued_in
from service.units.matching import BOOK, ShiftKey, Unit
from service.units.tables import UnitRow

FATES = ("planned", "started", "held", "completed", "scrapped", "carried", "dropped")


class Position(NamedTuple):
    """One position of the plan. `fate` is what became of its unit in this shift."""

    fate: str
    unit: str
    origin: ShiftKey
    order: str | None
    planned_start: dt.datetime
    planned_end: dt.datetime
    launched_at: dt.datetime | None = None
    started_at: dt.datetime | None = None
    finished_at: dt.datetime | None = None


class Expectation(NamedTuple):
    waiting: Sequence[Span]  # start and end of each unit that waits
    passages: Sequence[Fraction]  # the working time that each launched unit needs to pass the line
    on_the_line: int  # how many of the last of those can still be on it


Ends = list[tuple[Unit | Position, dt.datetime]]  # when each unit ended, or is expected to


def shift_progress(session: Session, line: str, query: ProgressQuery) -> Progress:
    released = find_released(session, line, query.date, query.shift)
    return plan_progress(session, session.get_one(PlanRow, released.plan_id), query.at)


def plan_progress(session: Session, plan: PlanRow, at: dt.datetime | None = None) -> Progress:
    """All that has been reported, against what the plan expects by `at`, which is now unless given."""
    if plan.released_at is None:
        raise NotFound(f"version {plan.version} has never been released, so it has no progress")
    at = at or now()
    positions = _positions(session, plan)
    fates = Counter(position.fate for position in positions)
    due = sum(position.planned_start <= at for position in positions)
    launched = sum(position.launched_at is not None for position in positions)
    line, shift = get_line(session, plan.line.code), ShiftKey(plan.date, plan.shift)
    live = plan.state == "released"
    ledger = Ledger(session, line, shift)
    waiting = _still_to_launch(ledger, shift) if live else []
    ends: Ends = (
        _expected_ends(session, plan, positions, waiting, at) if live else [(each, _end_of(each)) for each in positions]
    )
    orders = ledger.orders() if live else _orders_in(plan)
    return Progress(
        line=plan.line.code,
        date=plan.date,
        shift=plan.shift,
        version=plan.version,
        state=plan.state,
        at=at,
        units=len(positions),
        **{fate: fates[fate] for fate in FATES},
        due=due,
        launched=launched,
        ahead=launched - due,
        unplanned=sum(unit.id is None for unit in waiting),
        planned_end=max(position.planned_end for position in positions),
        expected_end=max((end for each, end in ends if _ends_here(each)), default=None) if live else None,
        adherence=_adherence(positions, float(plan.pace) / 1e6),
        out_of_date=changes_since(session, line, plan),
        late_orders=_late_orders(ends, orders),
        oddities=_oddities(session, plan),
    )


def _positions(session: Session, plan: PlanRow) -> list[Position]:
    query = (
        select(UnitRow.date, UnitRow.shift, UnitRow.dropped, UnitRow.state, UnitRow.order_id)
        .add_columns(UnitRow.id, UnitRow.origin_date, UnitRow.origin_shift)
        .add_columns(PositionRow.planned_start, PositionRow.planned_end)
        .add_columns(UnitRow.launched_at, UnitRow.started_at, UnitRow.finished_at)
        .join_from(PositionRow, UnitRow)
        .where(PositionRow.plan_id == plan.id)
    )
    return [_position(row, plan) for row in session.execute(query.order_by(PositionRow.position))]


def _position(row: Row[*tuple[Any, ...]], plan: PlanRow) -> Position:
    planned = row.id, ShiftKey(row.origin_date, row.origin_shift), row.order_id, row.planned_start, row.planned_end
    if (row.date, row.shift) != (plan.date, plan.shift):
        return Position("carried", *planned)
    if row.dropped and not row.launched_at:
        return Position("dropped", *planned)
    return Position(row.state, *planned, row.launched_at, row.started_at, row.finished_at)


def _still_to_launch(ledger: Ledger, shift: ShiftKey) -> list[Unit]:
    """What the demand now needs of this shift, in queue order. Units that the queue lacks come last."""
    settled = ledger.settle([shift]) + ledger.settle_book(shift, ledger.booking(shift))
    rank = {unit.id: at for at, unit in enumerate(ledger.queue(shift))}
    here = (unit for unit in (*settled.waiting, *settled.missing) if unit.shift == shift)
    return sorted(here, key=lambda unit: rank.get(unit.id, len(rank)))


def _expected_ends(
    session: Session, plan: PlanRow, positions: Sequence[Position], waiting: Sequence[Unit], at: dt.datetime
) -> Ends:
    """The next unit starts when the line is ready for it, but not in the past, and then passes each station."""
    shift = plan.working_shift
    latest = last_start(session, plan.line_id, ShiftKey(plan.date, plan.shift))
    restart = constraints_of(plan).restart
    resumes = max(at, dt.datetime.fromisoformat(restart)) if restart else at
    launched = sorted((each for each in positions if each.launched_at), key=lambda each: each.launched_at or at)
    expect = _at_the_pace if flow_of(plan).is_helped or not (launched or waiting) else _as_the_work_goes
    times, passages, on_the_line = expect(plan, positions, launched, waiting, latest, resumes)
    ends: Ends = [(unit, end) for unit, (_, end) in zip(waiting, times, strict=True)]
    for behind, (each, passage) in enumerate(zip(reversed(launched), reversed(passages), strict=True)):
        end = each.finished_at or shift.after(passage, each.launched_at)
        # A unit is pushed off the line by those behind it, whether or not its end is reported.
        is_on_the_line = each.fate in ("started", "held") and behind < on_the_line
        ends.append((each, max(end, resumes) if is_on_the_line else end))
    if carried := [each for each in positions if each.fate == "carried"]:
        elsewhere = _ends_elsewhere(session, plan)
        ends += ((each, elsewhere[each.unit]) for each in carried if each.unit in elsewhere)
    return ends


def _at_the_pace(
    plan: PlanRow,
    positions: Sequence[Position],
    launched: Sequence[Position],
    waiting: Sequence[Unit],
    latest: dt.datetime | None,
    resumes: dt.datetime,
) -> Expectation:
    shift = plan.working_shift
    first = max(shift.after(plan.pace, latest) if latest else shift.start, resumes)
    times = shift.unit_times(plan.pace, plan.places, len(waiting), first, _waits(plan, positions, waiting, first))
    return Expectation(times, [plan.pace * plan.places] * len(launched), plan.places)


def _as_the_work_goes(
    plan: PlanRow,
    positions: Sequence[Position],
    launched: Sequence[Position],
    waiting: Sequence[Unit],
    latest: dt.datetime | None,
    resumes: dt.datetime,
) -> Expectation:
    shift, started, planned = plan.working_shift, len(launched), conditions_in(plan)
    model_of = {each.unit: model for each, model in zip(positions, plan.sequence, strict=True)}
    models = [*(model_of[each.unit] for each in launched), *(unit.model for unit in waiting)]
    last_launch = float(shift.worked_by(latest)) if latest else ANY_TIME
    run = run_in_order(
        loads_of(plan), windows_of(plan), models, Resumption(started, last_launch, float(shift.worked_by(resumes)))
    )
    by_unit = {positions[at].unit: condition for at, condition in planned.items()}
    run = under_conditions(
        run, {at: by_unit[unit.id] for at, unit in enumerate(waiting, started) if unit.id in by_unit}
    )
    passages = [Fraction(round(time)) for time in (run.ends - run.launches)[:started].tolist()]
    on_the_line = int((run.ends[:started] > run.launches[started - 1]).sum())
    return Expectation(shift.spans(run.launches[started:].tolist(), run.ends[started:].tolist()), passages, on_the_line)


def _waits(plan: PlanRow, positions: Sequence[Position], waiting: Sequence[Unit], first: dt.datetime) -> dict[int, int]:
    """A changeover takes its time whenever it comes. A wait for an earliest start shrinks if the line is behind."""
    shift, waits, waited = plan.working_shift, {}, 0
    planned = {positions[wait.position - 1].unit: wait for wait in plan.waits}
    for at, unit in enumerate(waiting):
        if wait := planned.get(unit.id or ""):
            ready = shift.worked_by(first) + at * plan.pace + waited
            until_planned = max(0, round(shift.worked_by(positions[wait.position - 1].planned_start) - ready))
            waits[at] = wait.micros if wait.reason == "changeover" else until_planned
            waited += waits[at]
    return waits


def _ends_elsewhere(session: Session, plan: PlanRow) -> dict[str, dt.datetime]:
    """For the plan's units, when each ended or is planned to end in the queue that it is now in."""
    there = and_(PlanRow.state == "released", PlanRow.date == UnitRow.date, PlanRow.shift == UnitRow.shift)
    query = (
        select(UnitRow.id, UnitRow.finished_at, PositionRow.planned_end)
        .join_from(UnitRow, PositionRow)
        .join(PlanRow, and_(PlanRow.id == PositionRow.plan_id, there))
        .where(
            UnitRow.id.in_(select(PositionRow.unit_id).filter_by(plan_id=plan.id)), IN_PLAY, UnitRow.state != "scrapped"
        )
    )
    return {unit: finished or planned for unit, finished, planned in session.execute(query)}


def _end_of(position: Position) -> dt.datetime:
    return position.finished_at or position.planned_end


def _ends_here(unit: Unit | Position) -> bool:
    return isinstance(unit, Unit) or unit.fate != "carried"


def _orders_in(plan: PlanRow) -> Orders:
    """The orders as the plan knew them, for one that is no longer released."""
    own = {(ShiftKey(plan.date, plan.shift), order["id"]): order for order in plan.orders}
    carried = {
        (ShiftKey(dt.date.fromisoformat(each["date"]), each["shift"]), each["order"]): each | {"id": each["order"]}
        for each in plan.document["carried"]
        if each["order"]
    }
    booked = {(BOOK, order["id"]): order for order in plan.document["booked"]}
    return {
        key: Order.model_validate({name: order[name] for name in Order.model_fields})
        for key, order in (own | carried | booked).items()
    }


def _adherence(positions: Sequence[Position], pace_seconds: float) -> Adherence:
    starts = [position.started_at for position in positions if position.started_at]
    delays = [(p.started_at - p.planned_start).total_seconds() for p in positions if p.started_at]
    under_way = any(position.launched_at for position in positions)
    return Adherence(
        completed=_percent(sum(p.fate == "completed" for p in positions), len(positions)) if under_way else None,
        in_sequence=_percent(_longest_run_in_order(starts), len(starts)),
        on_time=_percent(sum(abs(delay) <= pace_seconds for delay in delays), len(delays)),
        mean_delay_seconds=round(fmean(delays), 3) if delays else None,
    )


def _percent(part: int, whole: int) -> float | None:
    return round(100 * part / whole, 3) if whole else None


def _longest_run_in_order(starts: Sequence[dt.datetime]) -> int:
    """The longest subsequence that never goes back in time: one unit out of place then counts as one."""
    tails: list[dt.datetime] = []
    for start in starts:
        length = bisect_right(tails, start)
        tails[length : length + 1] = [start]
    return len(tails)


def _late_orders(ends: Ends, orders: Orders) -> list[LateOrder]:
    sound = ((unit, end) for unit, end in ends if isinstance(unit, Unit) or unit.fate not in ("scrapped", "dropped"))
    return late_orders((((unit.origin, unit.order), end) for unit, end in sound), orders)


def _oddities(session: Session, plan: PlanRow) -> list[Oddity]:
    query = select(UnitRow).where(queued_in(plan.line_id, ShiftKey(plan.date, plan.shift)), FLAGGED)
    units = session.scalars(query.order_by(UnitRow.id))
    return [Oddity(unit=unit.id, message=message) for unit in units for message in oddities_of(unit)]
