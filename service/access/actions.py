"""Making, revoking and recognising API keys."""

import hashlib
import secrets

from sqlalchemy import bindparam, select
from sqlalchemy.orm import Session

from service.access.actor import Actor, Role
from service.access.schemas import KeyIn, KeyOut
from service.access.tables import ApiKey
from service.common.db.locks import lock
from service.common.db.paging import Page, Paging, paginate
from service.common.db.tables import now
from service.common.errors import Conflict, NotFound
from solvers.errors import InputError

SHORTEST_SECRET = 24

# Built once and run without the ORM, since every request pays for them.
ANY_KEY = select(ApiKey.id).limit(1)
HOLDER = select(ApiKey.name, ApiKey.role).where(ApiKey.digest == bindparam("digest"), ApiKey.revoked_at.is_(None))


def create_key(session: Session, actor: Actor, key: KeyIn, secret: str | None = None) -> str:
    """Returns the secret, which is not stored and cannot be shown again."""
    lock(session, "keys")
    if session.scalar(select(ApiKey.id).where(ApiKey.name == key.name)):
        raise Conflict(f"there is already a key named {key.name}; names are not reused, even after a key is revoked")
    secret = secret or f"tl_{secrets.token_urlsafe(32)}"
    session.add(ApiKey(name=key.name, role=key.role, digest=digest_of(secret), created_by=actor.name))
    session.flush()
    return secret


def create_first_key(session: Session, actor: Actor, secret: str) -> bool:
    """Make `secret` the key named admin, unless there are keys: a restart never brings a revoked one back."""
    if len(secret) < SHORTEST_SECRET or not all("!" <= letter <= "~" for letter in secret):
        raise InputError(f"TAKTLINE_ADMIN_KEY needs at least {SHORTEST_SECRET} random ASCII characters and no spaces")
    lock(session, "keys")
    if keys_exist(session):
        return False
    create_key(session, actor, KeyIn(name="admin", role=Role.ADMIN), secret)
    return True


def revoke_key(session: Session, actor: Actor, name: str) -> bool:
    """False if it was revoked before."""
    key = session.scalar(select(ApiKey).where(ApiKey.name == name))
    if key is None:
        raise NotFound(f"there is no key named {name}")
    if key.revoked_at:
        return False
    key.revoked_at, key.revoked_by = now(), actor.name
    session.flush()
    return True


def list_keys(session: Session, paging: Paging) -> Page[KeyOut]:
    return paginate(session, select(ApiKey), [ApiKey.id], paging, KeyOut.model_validate)


def keys_exist(session: Session) -> bool:
    """Revoked keys count: revoking the last one must not open the service to everyone."""
    return session.connection().scalar(ANY_KEY) is not None


def holder_of(session: Session, secret: str) -> Actor | None:
    """None if the key is unknown or revoked."""
    key = session.connection().execute(HOLDER, {"digest": digest_of(secret)}).first()
    return Actor(key.name, Role(key.role)) if key else None


def digest_of(secret: str) -> str:
    # A slow hash protects passwords that can be guessed; a random key needs none.
    return hashlib.sha256(secret.encode()).hexdigest()
