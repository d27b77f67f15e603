"""`Idempotency-Key`: a POST that is sent again gets its first reply, and changes nothing."""

import hashlib
from dataclasses import dataclass
from datetime import timedelta

from fastapi import Request, Response
from sqlalchemy import delete
from sqlalchemy.orm import Session

from service.common.db.database import Database
from service.common.db.locks import lock
from service.common.db.tables import IdempotencyKey, now
from solvers.errors import InputError

HEADER = "Idempotency-Key"
LONGEST_KEY = 255
KEPT_FOR = timedelta(days=7)


class Replay(Exception):
    """Ends a request that was answered before."""

    def __init__(self, response: Response) -> None:
        self.response = response


@dataclass(frozen=True)
class KeyedRequest:
    """A request that carries a key. Each caller has keys of its own."""

    caller: str
    key: str
    fingerprint: str

    def look_up(self, database: Database) -> None:
        with database.read() as session:
            self._replay_if_answered(session)

    def claim(self, session: Session) -> None:
        """Wait for a twin that is under way; then go on only if none was answered."""
        lock(session, f"idempotency {self.caller} {self.key}")
        self._replay_if_answered(session)

    def _replay_if_answered(self, session: Session) -> None:
        first = session.get(IdempotencyKey, (self.caller, self.key))
        if first is None:
            return
        if first.fingerprint != self.fingerprint:
            raise InputError(f"this {HEADER} was used for another request: send a new one", HEADER)
        raise Replay(Response(first.body, first.status, {**first.headers, "Idempotent-Replayed": "true"}))

    def remember(self, session: Session, response: Response) -> None:
        reply = {"status": response.status_code, "headers": dict(response.headers), "body": bytes(response.body)}
        session.add(IdempotencyKey(caller=self.caller, key=self.key, fingerprint=self.fingerprint, **reply))


async def attempt_of(request: Request) -> KeyedRequest | None:
    key = request.headers.get(HEADER)
    if request.method != "POST" or key is None or not hasattr(request.state, "actor"):
        return None
    if not 1 <= len(key) <= LONGEST_KEY:
        raise InputError(f"an {HEADER} has 1 to {LONGEST_KEY} characters", HEADER)
    body = await request.body()
    # A client draws a new boundary each time it sends the same upload.
    if boundary := request.headers.get("content-type", "").partition("boundary=")[2].split(";")[0].strip('" '):
        body = body.replace(boundary.encode("latin-1"), b"")
    target = ascii((request.scope["path"], request.scope["query_string"])).encode()
    return KeyedRequest(request.state.actor.name, key, hashlib.sha256(target + body).hexdigest())


def forget_old_keys(session: Session) -> None:
    session.execute(delete(IdempotencyKey).where(IdempotencyKey.created_at < now() - KEPT_FOR))
