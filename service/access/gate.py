"""Stands before every route, so that none is open by mistake and no stranger's body is read."""

from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from starlette.types import ASGIApp, Receive, Scope, Send

from service.access.actions import keys_exist
from service.access.guards import identify, refuse_strangers
from service.common.errors import Forbidden
from service.common.http.routing import API, read_quickly


class Gate:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            request = Request(scope)
            if scope["path"].removeprefix(scope.get("root_path", "")).startswith(f"{API}/"):
                await read_quickly(request, lambda: identify(request, _secret_of(request)))
            elif not request.app.state.keys_exist:
                await _refuse_strangers_unless_keyed(request)
        await self.app(scope, receive, send)


def _secret_of(request: Request) -> str | None:
    scheme, _, secret = request.headers.get("authorization", "").partition(" ")
    return secret.strip() if scheme.lower() == "bearer" else None


async def _refuse_strangers_unless_keyed(request: Request) -> None:
    """Asks the database only about a stranger, so that a health check is answered while it is down."""
    try:
        refuse_strangers(request)
    except Forbidden:
        request.app.state.keys_exist = await run_in_threadpool(request.app.state.database.glance, keys_exist)
        if not request.app.state.keys_exist:
            raise
