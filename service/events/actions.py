"""Recording who did what, and reading it back as an audit trail or a feed.

A reader that has seen position n must never later find a new event before n. Row ids do not give that, because
transactions commit in another order than they insert. So events are numbered as their transaction commits, under a
lock that is held until the commit is visible. It is the last lock that anyone takes, so it cannot deadlock.
"""

import re
import uuid

from pydantic_core import to_jsonable_python
from sqlalchemy import event, func, select, update
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.locks import lock_until_commit
from service.common.db.paging import Page, Paging, paginate
from service.events.schemas import PUBLISHED, Event, Feed, TrailFilter
from service.events.tables import DeliveryRow, EventRow, WebhookRow
from solvers.errors import InputError


def record(session: Session, actor: Actor, type: str, /, *, line: str | None = None, **data: object) -> None:
    """Log a change in the transaction that makes it, and queue it for the webhooks that want it."""
    uid = f"evt_{uuid.uuid4().hex}"
    row = EventRow(uid=uid, actor=actor.name, type=type, line=line, data=to_jsonable_python(data))
    session.add(row)
    session.info["unnumbered events"] = True
    if type in PUBLISHED:
        for webhook in session.scalars(select(WebhookRow).where(WebhookRow.disabled_at.is_(None))).all():
            if type in webhook.types and webhook.line in (None, line):
                session.add(DeliveryRow(webhook=webhook, event=row))


@event.listens_for(Session, "before_commit")
def _number_events(session: Session) -> None:
    if session.in_nested_transaction() or not session.info.pop("unnumbered events", False):
        return
    session.flush()
    ids = session.scalars(select(EventRow.id).where(EventRow.position.is_(None)).order_by(EventRow.id)).all()
    lock_until_commit(session, "event log")
    numbered = enumerate(ids, start=_last_position(session) + 1)
    session.execute(update(EventRow), [{"id": row_id, "position": position} for position, row_id in numbered])


def _last_position(session: Session) -> int:
    return session.scalar(select(func.max(EventRow.position))) or 0


def trail(session: Session, wanted: TrailFilter, paging: Paging) -> Page[Event]:
    """Who did what, newest first."""
    query = select(EventRow).filter_by(**wanted.model_dump(include={"line", "type", "actor"}, exclude_none=True))
    if wanted.since:
        query = query.where(EventRow.at >= wanted.since)
    if wanted.until:
        query = query.where(EventRow.at < wanted.until)
    return paginate(session, query, [EventRow.position], paging, Event.of, descending=True)


def feed(session: Session, paging: Paging, line: str | None = None) -> Feed:
    """The events that webhooks get, oldest first."""
    after = _position_of(session, paging.cursor)
    query = select(EventRow).where(EventRow.position > after, EventRow.type.in_(PUBLISHED))
    if line is not None:
        query = query.where(EventRow.line == line)
    rows = session.scalars(query.order_by(EventRow.position).limit(paging.limit + 1)).all()
    page = rows[: paging.limit]
    resume = f"{page[-1].position}.{page[-1].uid}" if page else paging.cursor or "0"
    return Feed(items=[Event.of(row) for row in page], next=resume if len(rows) > len(page) else None, resume=resume)


def _position_of(session: Session, cursor: str | None) -> int:
    """A cursor also names its event: after a backup is restored, the bare position would skip new events."""
    if not cursor or cursor == "0":
        return 0
    parts = re.fullmatch(r"([0-9]{1,18})\.(\w+)", cursor)
    if not parts or session.scalar(select(EventRow.uid).where(EventRow.position == int(parts[1]))) != parts[2]:
        raise InputError("the cursor is not from this feed; if a backup was restored, read it from the start", "cursor")
    return int(parts[1])
