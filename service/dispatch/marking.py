"""Marking a unit by hand, where no MES reports it. A mark is an event like any other."""

import uuid
from collections.abc import Mapping

from sqlalchemy import exists, select
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.tables import now
from service.common.errors import Conflict, NotFound
from service.dispatch.intake import take_events
from service.dispatch.tables import VOIDS_IT, UnitEventRow
from service.dispatch.units import read_unit
from service.lines.actions import get_line
from service.units.state import EventType, UnitState

MARKS: Mapping[UnitState, tuple[EventType, ...]] = {
    "planned": ("started", "held"),
    "started": ("completed", "scrapped", "held"),
    "held": ("resumed", "scrapped"),
    "completed": ("scrapped",),
    "scrapped": (),
}


def mark_unit(session: Session, actor: Actor, line_code: str, unit: str, mark: str) -> None:
    """A mark that does not follow from the unit's state is refused, so a second tap or tablet adds nothing."""
    get_line(session, line_code, lock=True)
    found = read_unit(session, line_code, unit)
    if found.dropped and found.state == "planned":
        raise Conflict(f"unit {unit} has been taken out of the queue")
    if mark not in MARKS[found.state]:
        raise Conflict(f"unit {unit} is {'waiting' if found.state == 'planned' else found.state} now")
    _report(session, actor, line_code, {"unit": unit, "type": mark, "at": now()})


def take_back(session: Session, actor: Actor, line_code: str, event_id: str) -> None:
    """A unit's marks are taken back from the last, so that what is left of them still makes sense."""
    row, line = UnitEventRow, get_line(session, line_code, lock=True)
    event = session.scalar(select(row).filter_by(line_id=line.id, event_id=event_id))
    if event is None:
        raise NotFound(f"line {line_code} has no such mark")
    standing = (
        select(row.event_id).filter_by(unit_id=event.unit_id).where(row.id >= event.id, ~exists().where(VOIDS_IT))
    )
    since = session.scalars(standing).all()
    if event_id in since and len(since) > 1:
        raise Conflict(f"unit {event.unit_id} has been marked again since: take that back first")
    if event_id in since:
        _report(session, actor, line_code, {"type": "void", "event": event_id})


def latest_marks(session: Session, line_id: int, count: int) -> list[UnitEventRow]:
    """Those that have not been taken back, the last first."""
    query = select(UnitEventRow).filter_by(line_id=line_id).where(~exists().where(VOIDS_IT))
    return list(session.scalars(query.order_by(UnitEventRow.id.desc()).limit(count)))


def _report(session: Session, actor: Actor, line_code: str, event: Mapping[str, object]) -> None:
    (answer,) = take_events(session, actor, line_code, [{"id": f"tap-{uuid.uuid4().hex}", **event}]).items
    if answer.status == "refused":
        raise Conflict(answer.reason)
