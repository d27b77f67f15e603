"""How writers take turns."""

import hashlib

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from service.common.db.database import is_postgresql

LAST_LOCK_IDLE = "3s"


def lock(session: Session, name: str) -> None:
    """Take turns, until the transaction ends, with every writer that locks this name. SQLite's writers always do."""
    if is_postgresql(session):
        number = int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], signed=True)
        session.execute(select(func.pg_advisory_xact_lock(number)))


def lock_until_commit(session: Session, name: str) -> None:
    """For a lock that all lines need, and that is taken just before the commit. A frozen holder loses it sooner."""
    if is_postgresql(session):
        session.execute(select(func.set_config("idle_in_transaction_session_timeout", LAST_LOCK_IDLE, True)))
    lock(session, name)


def take_any_time(session: Session) -> None:
    """Lift the limits on waiting and idling, for a migration or a restore."""
    if is_postgresql(session):
        limits = ("lock_timeout", "idle_in_transaction_session_timeout")
        session.execute(select(*(func.set_config(limit, "0", True) for limit in limits)))
