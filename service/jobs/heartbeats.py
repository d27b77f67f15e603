"""Which workers are alive. Each says how long to wait for it, by the database's clock, since machines' differ."""

import socket
from datetime import datetime, timedelta

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from service.common.db.database import is_postgresql
from service.common.db.tables import Instant, now
from service.jobs.tables import WorkerRow


def beat(session: Session, worker: str, timeout: float) -> None:
    alive_until = _clock(session) + timedelta(seconds=timeout)
    session.merge(WorkerRow(id=worker, host=socket.gethostname(), alive_until=alive_until))


def leave(session: Session, worker: str) -> None:
    session.execute(delete(WorkerRow).where(WorkerRow.id == worker))


def live_workers(session: Session) -> dict[str, str]:
    """The host of each, by its id."""
    query = select(WorkerRow.id, WorkerRow.host).where(WorkerRow.alive_until > _clock(session))
    return dict(session.execute(query).all())


def forget_dead_workers(session: Session) -> None:
    session.execute(delete(WorkerRow).where(WorkerRow.alive_until < _clock(session) - timedelta(days=1)))


def _clock(session: Session) -> datetime:
    if is_postgresql(session):
        return session.execute(select(func.clock_timestamp(type_=Instant))).scalar_one()
    return now()
