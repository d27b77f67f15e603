"""What every request goes through: an id, a bound on its size, a line in the log and a count in the metrics."""

import logging
import re
import time
import uuid
from http import HTTPMethod
from urllib.parse import quote

from prometheus_client import Counter, Histogram
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from service.common.errors import TooLarge
from service.common.http.problems import problem_of, respond
from service.common.http.routing import API
from service.common.logs import request_id

MOST_BYTES = 20 * 2**20
FORM_ALLOWANCE = 2**16  # so that a file of exactly the limit fits, with the form around it
SAFE_ID = re.compile(r"[\w.:-]{1,64}", re.ASCII)
POLLED = ("/healthz", "/readyz", "/metrics")
CLIENT_LEFT = 499  # as nginx logs it

log = logging.getLogger(__name__)
REQUESTS = Counter("taktline_http_requests", "Requests answered.", ["method", "route", "status"])
DURATIONS = Histogram("taktline_http_request_duration_seconds", "Time to answer a request.", ["method", "route"])


class Observer:
    """The outermost layer: whatever is raised inside it is answered with a problem document."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        method = scope["method"]
        if method == "HEAD":  # answered as GET; the server, which keeps its own scope, leaves out the body
            scope = {**scope, "method": "GET"}
        given = Headers(scope=scope).get("x-request-id", "")
        request_id.set(given if SAFE_ID.fullmatch(given) else uuid.uuid4().hex[:16])
        started, status = time.perf_counter(), CLIENT_LEFT

        async def send_marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                marks = {"X-Request-ID": request_id.get(), "X-Content-Type-Options": "nosniff"}
                MutableHeaders(scope=message).update(marks)
            await send(message)

        try:
            await self.app(scope, receive, send_marked)
        except ClientDisconnect:
            pass
        except Exception as error:
            if status != CLIENT_LEFT:
                raise  # half a reply has gone out, and the server must cut the connection
            await respond(problem_of(error))(scope, receive, send_marked)
        finally:
            _report({**scope, "method": method}, status, time.perf_counter() - started)


def _report(scope: Scope, status: int, seconds: float) -> None:
    """Never the query or a header, where a careless client may put its key."""
    count_request(scope, status, seconds)
    actor = scope.get("state", {}).get("actor")
    fields = {
        "method": scope["method"],
        "path": quote(scope["path"][:300], errors="replace"),
        "status": status,
        "milliseconds": round(seconds * 1000, 1),
        "actor": actor.name if actor else "-",
    }
    level = logging.DEBUG if scope["path"] in POLLED and status < 400 else logging.INFO
    log.log(level, "%s %s %s %s ms %s", *fields.values(), extra={"fields": fields})


class BodyLimit:
    """Refuses by the declared length before reading, and counts a body that declares none."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(raw=scope.get("headers", []))
        most = MOST_BYTES + FORM_ALLOWANCE * headers.get("content-type", "").startswith("multipart/")
        received = 0

        async def receive_counted() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            _refuse_past(most, received)
            return message

        _refuse_past(most, int(headers.get("content-length", 0)))
        await self.app(scope, receive_counted, send)


def _refuse_past(most: int, size: int) -> None:
    if size > most:
        raise TooLarge(f"the request is larger than the limit of {MOST_BYTES // 2**20} MB")


def count_request(scope: Scope, status: int, seconds: float) -> None:
    method = scope["method"] if scope["method"] in HTTPMethod.__members__ else "other"
    route = getattr(scope.get("route"), "path", "other")
    if scope["path"].startswith(API) and "route" in scope:
        route = API + route.removeprefix(API)  # a route does not know the prefix that it is included under
    REQUESTS.labels(method, route, status).inc()
    DURATIONS.labels(method, route).observe(seconds)
