from datetime import datetime
from enum import StrEnum
from typing import Any

from pydantic import Field

from service.common.schemas import Reply


class JobState(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


OPEN = (JobState.QUEUED, JobState.RUNNING)


class JobProgress(Reply):
    stage: str = Field(description="`compiling`, `balancing`, `smoothing` or `sequencing`.")
    objective: str
    best: float | None
    lower_bound: float | None


class Job(Reply):
    id: str
    kind: str = Field(description="`plan`, `remedy` or `trade-off`.")
    line: str
    state: JobState
    progress: JobProgress | None
    versions: list[int] = Field(description="The plans that it made, one a shift.")
    result: dict[str, Any] | None = Field(description="A trade-off, or how a plan from orders serves the order book.")
    reason: str | None = Field(description="Why it has no answer: no layout exists, it failed, or it was cancelled.")
    attempts: int = Field(description="More than 1 if a worker died or was stopped while running it.")
    created_by: str
    created_at: datetime
    started_at: datetime | None
    ended_at: datetime | None
