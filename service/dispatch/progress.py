"""A plan against what was built. Positions and events are kept for ever, so every released version has this."""

import datetime as dt
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from statistics import fmean
from typing import Any, NamedTuple

from sqlalchemy import Row, select
from sqlalchemy.orm import Session

from service.common.db.tables import now
from service.common.errors import NotFound
from service.dispatch.actions import find_released
from service.dispatch.schemas import Adherence, LateOrder, Oddity, Progress, ProgressQuery
from service.dispatch.units import FLAGGED, oddities_of
from service.lines.actions import get_line
from service.plans.release.replanning import last_start
from service.plans.release.survey import orders_of, outstanding
from service.plans.tables import PlanRow, PositionRow
from service.units.actions import queued_in
from service.units.matching import ShiftKey
from service.units.tables import UnitRow

FATES = ("planned", "started", "held", "completed", "scrapped", "carried", "dropped")


class Position(NamedTuple):
    """One position of the plan. `fate` is what became of its unit in this shift."""

    fate: str
    order: str | None
    planned_start: dt.datetime
    planned_end: dt.datetime
    launched_at: dt.datetime | None = None
    started_at: dt.datetime | None = None
    finished_at: dt.datetime | None = None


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
    live = plan.state == "released"
    waiting = outstanding(session, get_line(session, plan.line.code), plan).waiting if live else []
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
        expected_end=_expected_end(session, plan, positions, len(waiting), at) if live else None,
        adherence=_adherence(positions, float(plan.pace) / 1e6),
        late_orders=_late_orders(plan, positions),
        oddities=_oddities(session, plan),
    )


def _positions(session: Session, plan: PlanRow) -> list[Position]:
    query = (
        select(UnitRow.date, UnitRow.shift, UnitRow.dropped, UnitRow.state, UnitRow.order_id)
        .add_columns(PositionRow.planned_start, PositionRow.planned_end)
        .add_columns(UnitRow.launched_at, UnitRow.started_at, UnitRow.finished_at)
        .join_from(PositionRow, UnitRow)
        .where(PositionRow.plan_id == plan.id)
    )
    return [_position(row, plan) for row in session.execute(query.order_by(PositionRow.position))]


def _position(row: Row[*tuple[Any, ...]], plan: PlanRow) -> Position:
    planned = row.order_id, row.planned_start, row.planned_end
    if (row.date, row.shift) != (plan.date, plan.shift):
        return Position("carried", *planned)
    if row.dropped and not row.launched_at:
        return Position("dropped", *planned)
    return Position(row.state, *planned, row.launched_at, row.started_at, row.finished_at)


def _expected_end(
    session: Session, plan: PlanRow, positions: Sequence[Position], waiting: int, at: dt.datetime
) -> dt.datetime | None:
    """The next unit starts a pace after the last, but not in the past; the last one then passes every station."""
    shift = plan.working_shift
    latest = last_start(session, plan.line_id, ShiftKey(plan.date, plan.shift))
    if waiting:
        following = shift.after(plan.pace, latest) if latest else shift.start
        return shift.after(plan.pace * (waiting - 1 + plan.stations), max(following, at))
    if any(position.launched_at and not position.finished_at for position in positions):
        return max(shift.after(plan.pace * plan.stations, latest), at)
    return max((position.finished_at for position in positions if position.finished_at), default=None)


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


def _late_orders(plan: PlanRow, positions: Sequence[Position]) -> list[LateOrder]:
    ends: dict[str, dt.datetime] = {}
    for position in positions:
        if position.order and position.fate not in ("scrapped", "dropped"):
            end = position.finished_at or position.planned_end
            ends[position.order] = max(end, ends.get(position.order, end))
    return [
        LateOrder(order=order.id, due=order.due, end=ends[order.id])
        for order in orders_of(plan)
        if order.due and ends.get(order.id, order.due) > order.due
    ]


def _oddities(session: Session, plan: PlanRow) -> list[Oddity]:
    query = select(UnitRow).where(queued_in(plan.line_id, ShiftKey(plan.date, plan.shift)), FLAGGED)
    units = session.scalars(query.order_by(UnitRow.id))
    return [Oddity(unit=unit.id, message=message) for unit in units for message in oddities_of(unit)]
