"""What a route is made of: its router, its one transaction, and the paging parameters."""

from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import asynccontextmanager
from typing import Annotated, Any

import anyio
from fastapi import APIRouter, Depends, FastAPI, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute
from sqlalchemy.orm import Session

from service.common.database import Database
from service.common.engines import POOL_SIZE
from service.common.idempotency import Attempt, Replay, attempt_of
from service.common.paging import DEFAULT_LIMIT, MOST_ITEMS, Paging
from service.common.settings import Settings
from service.common.text import refuse_unstorable_text

API = "/api/v1"

# A request moves between threads while it holds a connection. With fewer turns than there are threads or
# connections, those that wait can never starve the one they wait for.
TURNS = POOL_SIZE - 2


def attach(app: FastAPI, settings: Settings, database: Database) -> None:
    """Give the app what the dependencies below hand to its routes."""
    app.state.settings = settings
    app.state.database = database
    app.state.read_turns = anyio.Semaphore(TURNS)
    app.state.write_turns = anyio.Semaphore(TURNS)


class TransactionalRoute(APIRoute):
    """Commits once the reply is made and before it is sent: what is acknowledged is stored, with its key."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_and_commit(request: Request) -> Response:
            refuse_unstorable_text(request, await request.body())
            try:
                response = await handle(request)
            except Replay as replay:
                return replay.response
            if response.status_code < 400 and hasattr(request.state, "writing"):
                await run_in_threadpool(_commit, request.state.writing, request.state.attempt, response)
            return response

        return handle_and_commit


def subject_router(tag: str) -> APIRouter:
    return APIRouter(tags=[tag], route_class=TransactionalRoute)


def _commit(session: Session, attempt: Attempt | None, response: Response) -> None:
    if attempt:
        attempt.remember(session, response)
    session.commit()


@asynccontextmanager
async def _turn(turns: anyio.Semaphore, session: Session) -> AsyncIterator[Session]:
    async with turns:
        try:
            yield session
        finally:
            if session.in_transaction():
                with anyio.CancelScope(shield=True):
                    await run_in_threadpool(session.close)


async def _reading(request: Request) -> AsyncIterator[Session]:
    async with _turn(request.app.state.read_turns, request.app.state.database.reading()) as session:
        yield session


async def _writing(request: Request) -> AsyncIterator[Session]:
    attempt = await attempt_of(request)
    async with _turn(request.app.state.write_turns, request.app.state.database.writing()) as session:
        if attempt:
            await run_in_threadpool(attempt.claim, session)
        request.state.writing, request.state.attempt = session, attempt
        yield session


async def _database(request: Request) -> Any:
    return request.app.state.database


async def _settings(request: Request) -> Any:
    return request.app.state.settings


async def _paging(
    limit: Annotated[int, Query(ge=1, le=MOST_ITEMS, description="Items on a page.")] = DEFAULT_LIMIT,
    cursor: Annotated[str | None, Query(max_length=2000, description="The `next` of the page before.")] = None,
) -> Paging:
    return Paging(limit, cursor)


Reading = Annotated[Session, Depends(_reading, scope="function")]
Writing = Annotated[Session, Depends(_writing, scope="function")]
AppDatabase = Annotated[Database, Depends(_database)]
AppSettings = Annotated[Settings, Depends(_settings)]
Paged = Annotated[Paging, Depends(_paging)]
