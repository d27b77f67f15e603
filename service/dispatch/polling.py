"""Answering a poll cheaply. One small query gives the ETag, and most polls need nothing more.

An ETag stands for exactly one body, whichever process made the last change. So a remembered reply cannot be stale.
"""

from fastapi import Request, Response
from fastapi.responses import StreamingResponse
from sqlalchemy.orm import Session

from service.common.db.database import Database
from service.common.db.paging import MOST_ITEMS
from service.common.http.accept import preferred
from service.dispatch import actions, formats
from service.dispatch.formats import CSV, JSON, XML
from service.dispatch.schemas import QueueQuery
from service.dispatch.work import LineWork
from solvers.errors import InputError

MOST_REMEMBERED = 500
MOST_SEGMENTS = 500_000  # in one XML reply, of about 600 bytes each
LONGEST_REMEMBERED = 2**16  # bytes

_bodies: dict[str, bytes] = {}


def queue_reply(database: Database, request: Request, line: str, query: QueueQuery) -> Response:
    media_type = preferred(request.headers.get("accept"), (JSON, CSV, XML))
    plan = database.glance(lambda session: actions.find_released(session, line, query.date, query.shift))
    etag = actions.etag(plan, query, media_type)
    known = request.headers.get("if-none-match", "")
    if etag in known or known == "*":  # also within a list, and as a weak tag
        return Response(status_code=304, headers=_headers(etag))
    if body := _bodies.get(etag):
        return Response(body, media_type=media_type, headers=_headers(etag))
    with database.read() as session:
        return _fresh_reply(session, request, line, query, media_type)


def _headers(etag: str) -> dict[str, str]:
    return {"ETag": etag, "Vary": "Accept", "Cache-Control": "no-cache"}


def _fresh_reply(session: Session, request: Request, line: str, query: QueueQuery, media_type: str) -> Response:
    """The tag is read again, so that it comes from the same snapshot as the body."""
    plan = actions.find_released(session, line, query.date, query.shift)
    etag = actions.etag(plan, query, media_type)
    headers = _headers(etag)
    queue = actions.read_queue(session, plan, query)
    if media_type == XML and not queue.items:
        return Response(status_code=204, headers=headers)
    if media_type == XML:
        _refuse_huge_xml(session, queue)
    if queue.next:
        headers["Link"] = f'<?{request.url.include_query_params(cursor=queue.next).query}>; rel="next"'
    chunks = formats.render(session, queue, media_type)
    if queue.next or len(queue.items) > formats.PIECES_IN_A_CHUNK:
        return StreamingResponse(chunks, media_type=media_type, headers=headers)
    return Response(_remembered(etag, b"".join(chunks)), media_type=media_type, headers=headers)


def _refuse_huge_xml(session: Session, queue: actions.Queue) -> None:
    plan, station = queue.plan, queue.station
    each = 1 + len(station.tasks) if station else len(LineWork(session, plan.layout_id, plan.revision_id).operators)
    if len(queue.items) * each > MOST_SEGMENTS:
        raise InputError(
            f"as XML these {len(queue.items):,} units would have {len(queue.items) * each:,} segments, past the limit "
            f"of {MOST_SEGMENTS:,}: ask for pages of up to limit={min(MOST_SEGMENTS // each, MOST_ITEMS)}, "
            "and follow the `Link` header",
            "limit",
        )


def _remembered(etag: str, body: bytes) -> bytes:
    if len(_bodies) >= MOST_REMEMBERED:
        _bodies.clear()  # nearly all have expired, and this needs no lock
    if len(body) <= LONGEST_REMEMBERED:
        _bodies[etag] = body
    return body
