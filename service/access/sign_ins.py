"""Signing a browser in. It trades a key for a token that expires, and that can be ended without revoking the key."""

import datetime as dt
import secrets

from sqlalchemy import bindparam, delete, select
from sqlalchemy.orm import Session

from service.access.actions import digest_of
from service.access.actor import Actor, Role
from service.access.tables import ApiKey, SignInRow
from service.common.db.tables import now
from service.common.errors import NotFound
from solvers.errors import InputError

AT_A_DESK = dt.timedelta(hours=12)
AT_THE_LINE = dt.timedelta(days=30)  # a screen that nobody attends, whose key changes no plan

_SIGNED_IN = (
    select(ApiKey.name, ApiKey.role)
    .join_from(SignInRow, ApiKey)
    .where(SignInRow.digest == bindparam("digest"), SignInRow.expires_at > bindparam("now"))
    .where(ApiKey.revoked_at.is_(None))
)


def sign_in(session: Session, secret: str) -> tuple[str, dt.timedelta]:
    """The token, and how long it lasts."""
    key = session.scalar(select(ApiKey).filter_by(digest=digest_of(secret), revoked_at=None))
    if key is None:
        raise InputError("the key is unknown or revoked", "key")
    session.execute(delete(SignInRow).where(SignInRow.expires_at <= now()))
    token = secrets.token_urlsafe(32)
    lifetime = AT_THE_LINE if key.role in (Role.VIEWER, Role.TERMINAL) else AT_A_DESK
    session.add(SignInRow(digest=digest_of(token), key_id=key.id, expires_at=now() + lifetime))
    session.flush()
    return token, lifetime


def bearer_of(session: Session, token: str) -> Actor | None:
    """None if the token is unknown, ended or expired, or if its key is revoked."""
    key = session.connection().execute(_SIGNED_IN, {"digest": digest_of(token), "now": now()}).first()
    return Actor(key.name, Role(key.role)) if key else None


def sign_out(session: Session, token: str) -> None:
    session.execute(delete(SignInRow).filter_by(digest=digest_of(token)))


def sign_out_everywhere(session: Session, name: str) -> int:
    """End every sign-in with this key, which itself stays valid. Returns how many there were."""
    key_id = session.scalar(select(ApiKey.id).filter_by(name=name))
    if key_id is None:
        raise NotFound(f"there is no key named {name}")
    ended = session.scalars(delete(SignInRow).filter_by(key_id=key_id).returning(SignInRow.expires_at))
    return sum(expires_at > now() for expires_at in ended.all())
