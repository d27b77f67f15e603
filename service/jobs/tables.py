"""Jobs, and the heartbeats of workers. DBOS keeps its queue in tables of its own beside them."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON, Index
from sqlalchemy.orm import Mapped, mapped_column

from service.common.db.tables import Base, now


class JobRow(Base):
    """The truth about a job: the queue only says who runs it next, and is rebuilt from these rows if need be."""

    __tablename__ = "jobs"
    __table_args__ = (Index(None, "created_at", "id"), Index(None, "state", "created_at"))

    id: Mapped[str] = mapped_column(primary_key=True)
    kind: Mapped[str]
    line: Mapped[str]
    request: Mapped[dict[str, Any]] = mapped_column(deferred=True)
    queue: Mapped[str]
    state: Mapped[str]
    progress: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))
    stop_asked: Mapped[bool] = mapped_column(default=False)
    worker: Mapped[str | None]
    attempts: Mapped[int] = mapped_column(default=0)
    versions: Mapped[list[int]] = mapped_column(JSON, default=list)
    result: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))
    problem: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))  # why it has no answer
    request_id: Mapped[str]
    created_by: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(default=now)
    started_at: Mapped[datetime | None]
    ended_at: Mapped[datetime | None]

    @property
    def reason(self) -> str | None:
        return self.problem["detail"] if self.problem else None


class WorkerRow(Base):
    __tablename__ = "workers"

    id: Mapped[str] = mapped_column(primary_key=True)
    host: Mapped[str]
    alive_until: Mapped[datetime]
