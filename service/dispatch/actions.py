"""The released queue of a shift. It is polled all day, so its statements are built once and bypass the ORM."""

import datetime as dt
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from sqlalchemy import Integer, bindparam, select
from sqlalchemy.orm import Session

from service.common.db.tables import now
from service.common.errors import NotFound
from service.dispatch.schemas import QueueQuery
from service.dispatch.turns import moved_in
from service.dispatch.work import LineWork, Workplace
from service.lines.actions import get_line
from service.lines.tables import LineRow
from service.plans.tables import PlanRow, PositionRow
from service.units.actions import IN_PLAY, LAUNCHED
from service.units.state import UnitState
from service.units.tables import CounterRow, UnitRow
from solvers.errors import InputError
from solvers.evaluate.work import Leg, OperatorWork
from solvers.kernels.lazy import cached_property
from solvers.model.design import copy_for
from solvers.model.limits import MOST_UNITS
from solvers.model.product import Task
from solvers.model.times import TimeUnit

DAY = dt.timedelta(days=1)
SHIFTS_LOOKED_BACK = 6  # for units that are still on the line


class ReleasedPlan(NamedTuple):
    """A released plan, as far as its queue needs it. `mark` changes with every unit of the line."""

    line: str
    plan_id: int
    version: int
    date: dt.date
    shift: str
    starts_at: dt.datetime
    released_at: dt.datetime
    layout_id: int
    revision_id: int
    time_unit: TimeUnit
    mark: str


class QueueEntry(NamedTuple):
    unit: str
    position: int
    model: str
    order: str | None
    planned_start: dt.datetime
    planned_end: dt.datetime
    state: UnitState
    replaces: str | None
    serial: str | None
    leg: Leg | None = None  # among the upcoming units of a U's operator, who meets each twice


@dataclass(frozen=True)
class Queue:
    plan: ReleasedPlan
    items: list[QueueEntry]
    place: Workplace | None = None
    next: str | None = None
    earlier_work: Mapping[str, OperatorWork] = field(default_factory=dict)  # by unit, for those of an earlier shift
    extract: tuple[str, ...] = ()  # which part of the shift it is; empty for the whole
    turns: Mapping[str, int] = field(default_factory=dict)  # by unit, where its position does not decide its copy

    @property
    def station(self) -> OperatorWork | None:
        return self.place.work if self.place else None

    @property
    def has_copies(self) -> bool:
        return self.station is not None and self.station.copies > 1

    @cached_property
    def has_legs(self) -> bool:
        return bool(self.items and self.items[0].leg)

    def about(self, item: QueueEntry, task: Task) -> dict[str, str]:
        """Its leg on a U, and its operator where the whole of a station with shared units is asked for."""
        assert self.place is not None
        hands = {} if item.unit in self.earlier_work else self.place.hands
        known = {"leg": self.earlier_work.get(item.unit, self.place.work).legs, "operator": hands}
        return {name: values[task.id] for name, values in known.items() if task.id in values}

    def operator_of(self, item: QueueEntry) -> str | None:
        """The copy of the station that takes the unit."""
        work = self.earlier_work.get(item.unit, self.station)
        return copy_for(work.code, work.copies, self.turn_of(item)) if work else None

    def turn_of(self, item: QueueEntry) -> int:
        return self.turns.get(item.unit, item.position)

    def work_on(self, item: QueueEntry) -> list[tuple[Task, int]]:
        """The station's tasks on a unit. One from an earlier shift is finished as its own plan says."""
        work = self.earlier_work.get(item.unit, self.station)
        return work.on(item.model, item.leg) if work else []


_PLANS = (
    select(LineRow.code, PlanRow.id, *(getattr(PlanRow, name) for name in ReleasedPlan._fields[2:-1]), CounterRow.mark)
    .join_from(LineRow, PlanRow, PlanRow.line_id == LineRow.id)
    .join(CounterRow, CounterRow.line_id == LineRow.id)
    .where(LineRow.code == bindparam("line"))
)
_RELEASED = _PLANS.where(
    PlanRow.state == "released", PlanRow.starts_at.between(bindparam("first"), bindparam("last"))
).order_by(PlanRow.starts_at)
_EARLIER = (
    _PLANS.where(PlanRow.state.in_(("released", "withdrawn")), PlanRow.starts_at < bindparam("before"))
    .order_by(PlanRow.starts_at.desc(), PlanRow.ended_at.desc().nulls_first())
    .limit(SHIFTS_LOOKED_BACK)
)
_ITEMS = (
    select(UnitRow.id, PositionRow.position, UnitRow.model, UnitRow.order_id)
    .add_columns(PositionRow.planned_start, PositionRow.planned_end, UnitRow.state, UnitRow.replaces, UnitRow.serial)
    .join_from(PositionRow, UnitRow)
    .where(PositionRow.plan_id == bindparam("plan"), IN_PLAY)
    .where(UnitRow.date == bindparam("date"), UnitRow.shift == bindparam("shift"))  # not carried off
    .limit(bindparam("limit", type_=Integer))
)
_PAGE = _ITEMS.where(PositionRow.position > bindparam("after")).order_by(PositionRow.position)
_WAITING = _ITEMS.where(UnitRow.state == "planned").order_by(PositionRow.position)
_IN_TURN = (PositionRow.position - 1) % bindparam("copies", type_=Integer) == bindparam("copy", type_=Integer)
_MAY_HAVE_MOVED = PositionRow.position <= bindparam("moved", type_=Integer)
_OF_A_COPY = {query: query.where(_IN_TURN, ~_MAY_HAVE_MOVED) for query in (_PAGE, _WAITING)}
_OF_ANY_COPY = {query: query.where(_MAY_HAVE_MOVED) for query in (_PAGE, _WAITING)}
_LAST_LAUNCHED = _ITEMS.where(LAUNCHED).order_by(UnitRow.launched_at.desc(), PositionRow.position.desc())


def find_released(session: Session, line: str, date: dt.date | None = None, shift: str | None = None) -> ReleasedPlan:
    """Without a shift, the date's first. Without a date, the shift that began last within a day, or else the next."""
    present = now()
    middle, reach = (dt.datetime.combine(date, dt.time(12), dt.UTC), 2 * DAY) if date else (present, DAY)
    rows = session.connection().execute(_RELEASED, {"line": line, "first": middle - reach, "last": middle + reach})
    plans = [
        plan for plan in map(ReleasedPlan._make, rows) if date in (None, plan.date) and shift in (None, plan.shift)
    ]
    if not plans:
        raise NotFound(_why_not(session, line, date, shift), None if date else "give a date")
    begun = [] if date else [plan for plan in plans if plan.starts_at <= present]
    return begun[-1] if begun else plans[0]


def _why_not(session: Session, code: str, date: dt.date | None, shift: str | None) -> str:
    line = get_line(session, code)
    if date is None:
        return f"line {code} has no released plan for a shift within a day of now"
    query = select(PlanRow.version, PlanRow.state).filter_by(line_id=line.id, date=date)
    query = query if shift is None else query.filter_by(shift=shift)
    latest = session.execute(query.order_by(PlanRow.version.desc()).limit(1)).first()
    when = str(date) if shift is None else f"shift {shift} of {date}"
    if latest is None:
        return f"line {code} has no released plan for {when}: none has been planned"
    state = "only a draft" if latest.state == "draft" else latest.state
    return f"line {code} has no released plan for {when}: version {latest.version} is {state}"


def etag(plan: ReleasedPlan, view: QueueQuery, media_type: str) -> str:
    """The ETag is computed from the line's change mark, without reading the queue."""
    return f'"{hashlib.sha256(repr((plan.mark, plan.plan_id, view, media_type)).encode()).hexdigest()[:32]}"'


def read_queue(session: Session, plan: ReleasedPlan, view: QueueQuery) -> Queue:
    place = (
        None if view.station is None else LineWork(session, plan.layout_id, plan.revision_id).workplace(view.station)
    )
    extract: tuple[str, ...] = (f"station-{place.code}",) if place else ()
    if view.upcoming:
        if view.limit or view.cursor:
            raise InputError("the upcoming units are not paged: leave out the limit and the cursor", "upcoming")
        return replace(_upcoming(session, plan, view.upcoming, place), extract=(*extract, f"upcoming-{view.upcoming}"))
    limit = view.limit or MOST_UNITS
    items = _items_at(session, _PAGE, plan, place, limit + 1, after=_position_of(view.cursor, plan))
    following = f"{plan.version}.{items[limit - 1].position}" if len(items) > limit else None
    if items and (following or view.cursor):
        extract += (f"positions-{items[0].position}-{items[:limit][-1].position}",)
    turns = _turns(session, plan, place.work) if place else {}
    return Queue(plan, items[:limit], place, following, extract=extract, turns=turns)


def _upcoming(session: Session, plan: ReleasedPlan, count: int, place: Workplace | None) -> Queue:
    """On a paced line the last k - 1 units launched have yet to reach operator k, and come before those that wait.

    Early in a shift, some of them belong to the shift before.
    """
    station, before_it = (place.work, place.paces_back or place.paces_before) if place else (None, 0)
    on_the_way = _items(session, _LAST_LAUNCHED, plan, before_it) if before_it else []
    earlier_work: dict[str, OperatorWork] = {}
    turns = _turns(session, plan, station) if station else {}
    if station and len(on_the_way) < before_it:
        seen = {(plan.date, plan.shift)}
        rows = session.connection().execute(_EARLIER, {"line": plan.line, "before": plan.starts_at}).all()
        for earlier in map(ReleasedPlan._make, rows):
            if (earlier.date, earlier.shift) in seen or len(on_the_way) == before_it:
                continue
            seen.add((earlier.date, earlier.shift))
            if items := _items(session, _LAST_LAUNCHED, earlier, before_it - len(on_the_way)):
                on_the_way += items
                work = LineWork(session, earlier.layout_id, earlier.revision_id).of(station.code)
                earlier_work |= dict.fromkeys((item.unit for item in items), work)
                turns = {**_turns(session, earlier, work), **turns}
    waiting = _items_at(session, _WAITING, plan, place, count)
    if place and place.paces_back:
        return Queue(plan, _on_both_legs(place, on_the_way, waiting)[:count], place, earlier_work=earlier_work)
    coming = [item for item in reversed(on_the_way) if item.state == "started"]
    if place:
        coming = [
            item
            for item in coming
            if place.takes(earlier_work.get(item.unit, place.work), turns.get(item.unit, item.position))
        ]
    return Queue(plan, (coming + waiting)[:count], place, earlier_work=earlier_work, turns=turns)


def _turns(session: Session, plan: ReleasedPlan, work: OperatorWork) -> Mapping[str, int]:
    return moved_in(session, plan.plan_id, plan.released_at).turns if work.copies > 1 else {}


def _on_both_legs(place: Workplace, launched: list[QueueEntry], waiting: list[QueueEntry]) -> list[QueueEntry]:
    """What an operator on a U meets, cycle by cycle: a unit on its way out, then an earlier one on its way back.

    `launched` has the latest first.
    """
    started = [(-1 - behind, item) for behind, item in enumerate(launched) if item.state == "started"]
    legs: dict[Leg, int] = {"out": place.paces_before, "back": place.paces_back or 0}
    visits = [
        (launch + paces, leg == "back", item._replace(leg=leg))
        for launch, item in [*started, *enumerate(waiting)]
        for leg, paces in legs.items()
        if launch + paces >= 0
    ]
    return [item for *_, item in sorted(visits, key=lambda visit: visit[:2])]


def _items_at(
    session: Session, query: Any, plan: ReleasedPlan, place: Workplace | None, limit: int, **more: int
) -> list[QueueEntry]:
    if place is None or place.copy is None:
        return _items(session, query, plan, limit, **more)
    turns, last = moved_in(session, plan.plan_id, plan.released_at)
    front = _items(session, _OF_ANY_COPY[query], plan, last, moved=last, **more) if last else []
    rest = _items(
        session, _OF_A_COPY[query], plan, limit, copies=place.work.copies, copy=place.copy, moved=last, **more
    )
    return [*(item for item in front if place.takes(place.work, turns.get(item.unit, item.position))), *rest][:limit]


def _items(session: Session, query: Any, plan: ReleasedPlan, limit: int, **more: int) -> list[QueueEntry]:
    values = {"plan": plan.plan_id, "date": plan.date, "shift": plan.shift, "limit": limit, **more}
    return [QueueEntry(*row) for row in session.connection().execute(query, values)]


def _position_of(cursor: str | None, plan: ReleasedPlan) -> int:
    """Pages of two versions could together miss a unit or hold it twice, so a cursor is good for one."""
    if not cursor:
        return 0
    version, _, position = cursor.partition(".")
    if version != str(plan.version) or not position.isdecimal() or len(position) > 9:
        raise InputError(f"the cursor is not from version {plan.version}, now released; start again", "cursor")
    return int(position)
