"""Serving under a sub-path such as /taktline, whether or not the proxy in front strips it."""

from contextvars import ContextVar

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from service.common.http.routing import API

root: ContextVar[str] = ContextVar("root", default="")  # of the request in hand, with no slash at its end


class SubPath:
    """The layers inside see the path with its root, as ASGI has it. Those outside, which log and count, without."""

    def __init__(self, app: ASGIApp, root_path: str) -> None:
        self.app, self.root_path = app, root_path

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        prefix = (self.root_path or scope.get("root_path", "")).rstrip("/")
        root.set(prefix)
        if scope["type"] != "http" or not prefix:
            await self.app(scope, receive, send)
            return
        path, raw_path = scope["path"], scope.get("raw_path") or scope["path"].encode()
        if f"{path}/".startswith(f"{prefix}/"):
            path, raw_path = path.removeprefix(prefix) or "/", raw_path.removeprefix(prefix.encode()) or b"/"
        scope.update(root_path=prefix, path=prefix + path, raw_path=prefix.encode() + raw_path)

        async def send_rooted(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if headers.get("location", "").startswith(f"{API}/"):
                    headers["location"] = prefix + headers["location"]
            await send(message)

        try:
            await self.app(scope, receive, send_rooted)
        finally:
            scope["path"] = path
