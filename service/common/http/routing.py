"""What a route is made of: its router, its one transaction, and the paging parameters."""

from collections.abc import Callable, Coroutine
from contextlib import AsyncExitStack
from typing import Annotated, Any, TypeVar
from weakref import WeakValueDictionary

import anyio
from fastapi import APIRouter, Depends, FastAPI, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute
from sqlalchemy.orm import Session

from service.common.db.database import Database
from service.common.db.engines import POOL_SIZE
from service.common.db.paging import DEFAULT_LIMIT, MOST_ITEMS, Paging
from service.common.errors import Unavailable
from service.common.http.idempotency import KeyedRequest, Replay, attempt_of
from service.common.http.ignored import name_ignored, query_names
from service.common.http.text import refuse_unstorable_text
from service.common.settings import Settings

API = "/api/v1"
JUDGES_EACH_ITEM = "x-judges-each-item"  # marks a route that refuses a bad item of a batch and keeps the rest
Answer = TypeVar("Answer")
Handler = Callable[[Request], Coroutine[Any, Any, Response]]

# A request moves between threads while it holds a connection. With fewer turns than there are threads or
# connections, those that wait can never starve the one they wait for.
TURNS = POOL_SIZE - 2
QUICK_READS = 1  # at once; twice as many where they wait for a network
LONGEST_QUEUEING = 30  # seconds behind other writes to the same line


def attach(app: FastAPI, settings: Settings, database: Database) -> None:
    """Give the app what the dependencies below hand to its routes."""
    app.state.settings = settings
    app.state.database = database
    app.state.keys_exist = False  # not known yet
    app.state.stopping = False
    app.state.read_turns = anyio.Semaphore(TURNS)
    app.state.write_turns = anyio.Semaphore(TURNS)
    app.state.quick_reads = anyio.CapacityLimiter(QUICK_READS if database.file else 2 * QUICK_READS)
    app.state.subject_turns = WeakValueDictionary()


class TransactionalRoute(APIRoute):
    """Commits once the reply is made and before it is sent: what is acknowledged is stored, with its key."""

    def get_route_handler(self) -> Handler:
        handle = super().get_route_handler()
        checks_body = JUDGES_EACH_ITEM not in (self.openapi_extra or {})
        known = query_names(self) if self.include_in_schema else None  # a page reads its own query

        async def handle_and_commit(request: Request) -> Response:
            body = await request.body()  # before taking a turn, which a slow upload would hold
            refuse_unstorable_text(request, body if checks_body else b"")
            async with AsyncExitStack() as request.state.turns:
                try:
                    await _replay_if_answered(request)
                    response = await handle(request)
                except Replay as replay:
                    return replay.response
                if known is not None:
                    name_ignored(request, response, known)
                if response.status_code < 400 and hasattr(request.state, "writing"):
                    await run_in_threadpool(_commit, request.state.writing, request.state.attempt, response)
                return response

        return handle_and_commit


async def read_quickly(request: Request, read: Callable[[], Answer]) -> Answer:
    """For a millisecond of work. Many such threads at once spend longer passing the interpreter round than working."""
    return await anyio.to_thread.run_sync(read, limiter=request.app.state.quick_reads)


def subject_router(tag: str) -> APIRouter:
    return APIRouter(tags=[tag], route_class=TransactionalRoute)


async def _replay_if_answered(request: Request) -> None:
    """Before any work, which might by now be refused."""
    request.state.attempt = await attempt_of(request)
    if request.state.attempt:
        await run_in_threadpool(request.state.attempt.look_up, request.app.state.database)


def _commit(session: Session, attempt: KeyedRequest | None, response: Response) -> None:
    if attempt:
        attempt.remember(session, response)
    session.commit()


async def _take_turn(request: Request, turns: anyio.Semaphore, session: Session) -> Session:
    await request.state.turns.enter_async_context(turns)
    request.state.turns.push_async_callback(_close, session)
    return session


async def _close(session: Session) -> None:
    if session.in_transaction():
        with anyio.CancelScope(shield=True):
            await run_in_threadpool(session.close)


async def _reading(request: Request) -> Session:
    return await _take_turn(request, request.app.state.read_turns, request.app.state.database.reading())


async def _wait_for_its_subject(request: Request) -> None:
    """Writes to one line would wait for each other's lock anyway. Waiting here, they leave the turns to other lines."""
    subject = request.path_params.get("line") or request.path_params.get("code") or request.scope["path"]
    turn = request.app.state.subject_turns.setdefault(subject, anyio.Semaphore(1))
    with anyio.move_on_after(LONGEST_QUEUEING):
        await request.state.turns.enter_async_context(turn)
        return
    raise Unavailable(f"writes to {subject!r} have waited for {LONGEST_QUEUEING} s")


async def _writing(request: Request) -> Session:
    await _wait_for_its_subject(request)
    session = await _take_turn(request, request.app.state.write_turns, request.app.state.database.writing())
    if request.state.attempt:
        await run_in_threadpool(request.state.attempt.claim, session)
    request.state.writing = session
    return session


async def _database(request: Request) -> Any:
    return request.app.state.database


async def _settings(request: Request) -> Any:
    return request.app.state.settings


async def _paging(
    limit: Annotated[int, Query(ge=1, le=MOST_ITEMS, description="Items on a page.")] = DEFAULT_LIMIT,
    cursor: Annotated[str | None, Query(max_length=2000, description="The `next` of the page before.")] = None,
) -> Paging:
    return Paging(limit, cursor)


Reading = Annotated[Session, Depends(_reading)]
Writing = Annotated[Session, Depends(_writing)]
AppDatabase = Annotated[Database, Depends(_database)]
AppSettings = Annotated[Settings, Depends(_settings)]
Paged = Annotated[Paging, Depends(_paging)]
