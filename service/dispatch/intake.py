"""Taking in events from the floor. A batch costs a handful of statements, however many events it has."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import cast

from pydantic import ValidationError
from sqlalchemy import exists, func, insert, select
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.bulk import among, as_stored, insert_stored, read_growing, update_stored
from service.common.db.tables import now
from service.common.http.text import UNSTORABLE
from service.common.schemas import faults_of
from service.dispatch.names import UnitNames
from service.dispatch.schemas import Answer, Answers, UnitEvent, VoidEvent
from service.dispatch.tables import VOIDS_IT, UnitEventRow, VoidRow
from service.lines.actions import get_line
from service.lines.line import Line
from service.plans.tables import PositionRow
from service.units.actions import mark_changed
from service.units.state import EventType, UnitFact, can_be_right, follow
from service.units.tables import UnitRow

Body = tuple[object, ...]  # what makes two events with one id the same
Report = UnitEvent | VoidEvent


def take_events(session: Session, actor: Actor, line_code: str, sent: Sequence[object]) -> Answers:
    """Store each event that is well formed, is about a unit of this line and is new; answer for every one."""
    parsed = [_parse(raw) for raw in sent]
    events = [event for event in parsed if not isinstance(event, Answer)]
    line = get_line(session, line_code, lock=True)
    names = UnitNames(session, line.id, {event.unit for event in events if isinstance(event, UnitEvent)})
    targets = {event.event for event in events if isinstance(event, VoidEvent)}
    seen = _stored_bodies(session, line.id, {event.id for event in events} | targets)
    answers, new = [], []
    for event in parsed:
        if isinstance(event, UnitEvent):
            event = event.model_copy(update={"unit": names.unit_of(event.unit, event.at, seen.get(event.id, ())[1:2])})
        answers.append(event if isinstance(event, Answer) else _judge(event, line, names.issued, seen))
        if not isinstance(event, Answer) and answers[-1].status == "accepted":
            seen[event.id] = _body(event)
            new.append(event)
    if new:
        _store(session, actor, line.id, new)
        about = (seen.get(event.event if isinstance(event, VoidEvent) else event.id) for event in new)
        _update_units(session, {str(body[1]) for body in about if body and body[0] != "void"})
        mark_changed(session, line.id)
    counts = Counter(answer.status for answer in answers)
    return Answers(accepted=len(new), duplicate=counts["duplicate"], refused=counts["refused"], items=answers)


def _parse(raw: object) -> Report | Answer:
    try:
        is_void = isinstance(raw, dict) and raw.get("type") == "void"
        return VoidEvent.model_validate(raw) if is_void else UnitEvent.model_validate(raw)
    except ValidationError as error:
        sent_id = raw.get("id") if isinstance(raw, dict) else None
        shown = UNSTORABLE.sub("?", str(sent_id))[:200] if isinstance(sent_id, str | int) else None
        return Answer(id=shown, status="refused", reason="; ".join(map(str, faults_of(error.errors()))))


def _body(event: Report) -> Body:
    return (event.type, event.event) if isinstance(event, VoidEvent) else (event.type, event.unit, event.at)


def _judge(event: Report, line: Line, issued: Collection[str], seen: dict[str, Body]) -> Answer:
    def refused(reason: str) -> Answer:
        return Answer(id=event.id, status="refused", reason=reason)

    if event.id in seen:
        if seen[event.id] == _body(event):
            return Answer(id=event.id, status="duplicate")
        kind, subject, *at = seen[event.id]
        return refused(
            f"this id is taken by another event: {f'{subject} {kind} at {at[0]}' if at else f'void {subject}'}"
        )
    if isinstance(event, UnitEvent):
        if event.unit not in issued:
            return refused(f"line {line.code} has never issued a unit {event.unit}")
    elif event.event == event.id or seen.get(event.event, ("",))[0] == "void":
        return refused("a void cannot be taken back: send the first event again, with a new id")
    elif event.event not in seen:
        return Answer(id=event.id, status="accepted", reason=f"no event {event.event} has arrived yet")
    return Answer(id=event.id, status="accepted")


def _stored_bodies(session: Session, line_id: int, ids: Collection[str]) -> dict[str, Body]:
    row = UnitEventRow
    events = select(row.event_id, row.type, row.unit_id, row.at).where(among(session, row.event_id, ids))
    voids = select(VoidRow.event_id, VoidRow.voided_id).where(among(session, VoidRow.event_id, ids))
    events, voids = events.filter_by(line_id=line_id), voids.filter_by(line_id=line_id)
    bodies: dict[str, Body] = {event_id: tuple(body) for event_id, *body in read_growing(session, events)}
    return bodies | {event_id: ("void", voided) for event_id, voided in session.execute(voids)}


def _store(session: Session, actor: Actor, line_id: int, reports: Sequence[Report]) -> None:
    received_at = now()
    if events := [each for each in reports if isinstance(each, UnitEvent)]:
        row, instant = UnitEventRow, as_stored(session, UnitEventRow.at)
        columns = (row.event_id, row.unit_id, row.type, row.at, row.line_id, row.received_at, row.received_from)
        shared = (line_id, instant(received_at), actor.name)
        insert_stored(session, columns, ((e.id, e.unit, e.type, instant(e.at), *shared) for e in events))
    if voids := [each for each in reports if isinstance(each, VoidEvent)]:
        receipt = {"line_id": line_id, "received_at": received_at, "received_from": actor.name}
        session.execute(insert(VoidRow), [{"event_id": void.id, "voided_id": void.event, **receipt} for void in voids])


def _update_units(session: Session, units: Collection[str]) -> None:
    """Recompute each unit's state from all its events, since a new event may be older than the stored ones."""
    spans = select(PositionRow.unit_id, func.min(PositionRow.planned_start), func.max(PositionRow.planned_end))
    spans = spans.where(among(session, PositionRow.unit_id, units)).group_by(PositionRow.unit_id)
    planned = {unit: (start, end) for unit, start, end in session.execute(spans)}
    row = UnitEventRow
    facts: dict[str, list[UnitFact]] = {unit: [] for unit in units}
    query = select(row.unit_id, row.at, row.event_id, row.type, row.received_at).where(
        among(session, row.unit_id, units)
    )
    for unit, at, event_id, kind, received_at in read_growing(session, query.where(~exists().where(VOIDS_IT))):
        doubted = not can_be_right(at, received_at, *planned[unit])
        facts[unit].append(UnitFact(at, event_id, cast(EventType, kind), doubted))
    instant, as_json = as_stored(session, UnitRow.started_at), as_stored(session, UnitRow.oddities)
    rows = []
    for unit, history in zip(facts, map(follow, facts.values()), strict=True):
        started, finished = history.started_at, history.finished_at
        launched = (started or finished or planned[unit][0]) if history.started or history.outcome else None
        times = map(instant, (launched, started, finished))
        rows.append((history.state, *times, as_json(list(history.oddities) or None), unit))
    changed = (UnitRow.state, UnitRow.launched_at, UnitRow.started_at, UnitRow.finished_at, UnitRow.oddities)
    update_stored(session, (*changed, UnitRow.id), rows)
