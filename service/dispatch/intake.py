"""Taking in events from the floor. A batch costs a handful of statements, however many events it has."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

from pydantic import ValidationError
from sqlalchemy import insert, select, update
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.tables import now
from service.common.http.text import UNSTORABLE
from service.common.schemas import faults_of
from service.dispatch.schemas import Answer, Answers, UnitEvent
from service.dispatch.tables import UnitEventRow
from service.lines.actions import get_line
from service.lines.line import Line
from service.units.actions import mark_changed
from service.units.state import UnitFact, follow
from service.units.tables import UnitRow

Body = tuple[object, ...]  # what makes two events with one id the same: unit, type and instant


def take_events(session: Session, actor: Actor, line_code: str, sent: Sequence[object]) -> Answers:
    """Store each event that is well formed, is about a unit of this line and is new; answer for every one."""
    parsed = [_parse(raw) for raw in sent]
    events = [event for event in parsed if isinstance(event, UnitEvent)]
    line = get_line(session, line_code, lock=True)
    issued = _issued(session, line.id, {event.unit for event in events})
    seen = _stored_bodies(session, line.id, {event.id for event in events})
    answers, new = [], []
    for event in parsed:
        answers.append(event if isinstance(event, Answer) else _judge(event, line, issued, seen))
        if isinstance(event, UnitEvent) and answers[-1].status == "accepted":
            seen[event.id] = _body(event)
            new.append(event)
    if new:
        _store(session, actor, line.id, new)
        _update_units(session, {event.unit for event in new})
        mark_changed(session, line.id)
    counts = Counter(answer.status for answer in answers)
    return Answers(accepted=len(new), duplicate=counts["duplicate"], refused=counts["refused"], items=answers)


def _parse(raw: object) -> UnitEvent | Answer:
    try:
        return UnitEvent.model_validate(raw)
    except ValidationError as error:
        sent_id = raw.get("id") if isinstance(raw, dict) else None
        shown = UNSTORABLE.sub("?", str(sent_id))[:200] if isinstance(sent_id, str | int) else None
        return Answer(id=shown, status="refused", reason="; ".join(map(str, faults_of(error.errors()))))


def _body(event: UnitEvent) -> Body:
    return event.unit, event.type, event.at


def _judge(event: UnitEvent, line: Line, issued: Collection[str], seen: dict[str, Body]) -> Answer:
    if event.id in seen:
        if seen[event.id] == _body(event):
            return Answer(id=event.id, status="duplicate")
        unit, kind, at = seen[event.id]
        return Answer(id=event.id, status="refused", reason=f"this id is taken by another event: {unit} {kind} at {at}")
    if event.unit not in issued:
        return Answer(id=event.id, status="refused", reason=f"line {line.code} has never issued a unit {event.unit}")
    return Answer(id=event.id, status="accepted")


def _issued(session: Session, line_id: int, units: Collection[str]) -> set[str]:
    # The line is compared here: in the query it could tempt the database to walk all of the line's units.
    rows = session.execute(select(UnitRow.id, UnitRow.line_id).where(UnitRow.id.in_(units)))
    return {unit for unit, its_line in rows if its_line == line_id}


def _stored_bodies(session: Session, line_id: int, ids: Collection[str]) -> dict[str, Body]:
    row = UnitEventRow
    query = select(row.event_id, row.unit_id, row.type, row.at).where(row.line_id == line_id, row.event_id.in_(ids))
    return {event_id: tuple(body) for event_id, *body in session.execute(query)}


def _store(session: Session, actor: Actor, line_id: int, events: Sequence[UnitEvent]) -> None:
    receipt = {"line_id": line_id, "received_at": now(), "received_from": actor.name}
    rows = [{"event_id": e.id, "unit_id": e.unit, "type": e.type, "at": e.at, **receipt} for e in events]
    session.execute(insert(UnitEventRow), rows)


def _update_units(session: Session, units: Collection[str]) -> None:
    """Recompute each unit's state from all its events, since a new event may be older than the stored ones."""
    row = UnitEventRow
    histories = defaultdict(list)
    query = select(row.unit_id, row.at, row.event_id, row.type).where(row.unit_id.in_(units))
    for event in session.execute(query):
        histories[event.unit_id].append(UnitFact(event.at, event.event_id, event.type))
    courses = {unit: follow(history) for unit, history in histories.items()}
    rows = [
        {
            "id": unit,
            "state": course.state,
            "launched_at": course.started_at or course.finished_at,
            "started_at": course.started_at,
            "finished_at": course.finished_at,
            "oddities": list(course.oddities) or None,
        }
        for unit, course in courses.items()
    ]
    session.execute(update(UnitRow), rows)
