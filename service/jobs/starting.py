"""Putting a job on the queue."""

import uuid
from contextlib import suppress

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.locks import lock_until_commit
from service.common.errors import Busy, NoLayout
from service.common.logs import request_id
from service.jobs.kinds import KINDS, JobRequest
from service.jobs.queue import enqueue, queue_for
from service.jobs.schemas import Job, JobState
from service.jobs.tables import JobRow


def start_job(session: Session, actor: Actor, line: str, request: JobRequest, queue_limit: int) -> Job:
    """The request's type says which kind of job it is. Bad input is refused here, before anything is queued."""
    name = next(name for name, kind in KINDS.items() if type(request) is kind.request)
    with suppress(NoLayout):  # an answer, which the job gives
        KINDS[name].prepare(session, line, request)
    _refuse_past(session, queue_limit)
    job = JobRow(
        id=uuid.uuid4().hex,
        kind=name,
        line=line,
        request=request.model_dump(mode="json", by_alias=True, exclude_unset=True),
        queue=queue_for(request.time_limit),
        state=JobState.QUEUED,
        request_id=request_id.get(),
        created_by=actor.name,
    )
    session.add(job)
    session.flush()
    enqueue(session, job)
    return Job.model_validate(job)


def _refuse_past(session: Session, queue_limit: int) -> None:
    lock_until_commit(session, "queue")
    if session.execute(select(func.count()).where(JobRow.state == JobState.QUEUED)).scalar_one() >= queue_limit:
        raise Busy(f"the queue is at its limit of {queue_limit:,} waiting jobs: try again shortly")
