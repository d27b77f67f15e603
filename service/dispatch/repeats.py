"""A poll that is repeated while the database stands still gets the same reply again, before any other work.

The question includes the key and all else that access depends on, and keys are in the database too. So a reply is only
ever repeated to a caller who would be given it anew.
"""

import re
from collections.abc import Hashable
from typing import Any, NamedTuple

import anyio
from fastapi.concurrency import run_in_threadpool
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from service.common.http.routing import API
from service.dispatch.polling import LONGEST_REMEMBERED, MOST_REMEMBERED

QUEUE = re.compile(rf"{API}/lines/[^/]+/dispatch")
DATED = re.compile(rb"(?:^|&)date=\d")  # without a date, the answer depends on the clock
LONGEST_WAIT = 0.1  # seconds, for a reply that is being made for another caller, who may be slow to take it
HEADERS = {b"accept", b"authorization", b"host", b"if-none-match", b"origin"}


class Reply(NamedTuple):
    mark: Hashable
    messages: list[Message]
    for_the_log: dict[str, Any]


class Repeats:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app
        self.replies: dict[Hashable, Reply] = {}
        self.making: dict[Hashable, anyio.Event] = {}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if not (
            scope.get("method") == "GET" and QUEUE.fullmatch(scope["path"]) and DATED.search(scope["query_string"])
        ):
            await self.app(scope, receive, send)
            return
        database = scope["app"].state.database
        # Taken before the reply is made, so that a write in between can only cause a miss.
        mark = await run_in_threadpool(database.changes.mark) if database.changes.blocks else database.changes.mark()
        headers = tuple(header for header in scope["headers"] if header[0] in HEADERS)
        caller = scope["scheme"], scope["client"] and scope["client"][0]
        question = database.url, scope["path"], scope["query_string"], headers, caller
        if making := self.making.get((question, mark)):
            with anyio.move_on_after(LONGEST_WAIT):
                await making.wait()
        known = self.replies.get(question)
        if mark is not None and known and known.mark == mark:
            scope.update(known.for_the_log)
            for message in known.messages:
                await send(dict(message))
            return
        made = self.making.setdefault((question, mark), anyio.Event())
        try:
            if messages := await self._answer(scope, receive, send):
                if len(self.replies) >= MOST_REMEMBERED:
                    self.replies.clear()
                for_the_log = {"route": scope["route"], "state": {"actor": scope["state"]["actor"]}}
                self.replies[question] = Reply(mark, messages, for_the_log)
        finally:
            self.making.pop((question, mark), None)
            made.set()

    async def _answer(self, scope: Scope, receive: Receive, send: Send) -> list[Message] | None:
        """Have the app answer. Returns what it sent, if that is a short success in one piece."""
        sent: list[Message] = []

        async def send_and_keep(message: Message) -> None:
            if len(sent) < 2:
                sent.append(dict(message) | ({"headers": list(message["headers"])} if "headers" in message else {}))
            await send(message)

        await self.app(scope, receive, send_and_keep)
        whole = len(sent) == 2 and not sent[1].get("more_body") and len(sent[1]["body"]) <= LONGEST_REMEMBERED
        return sent if whole and sent[0]["status"] in (200, 304) else None
