"""Putting a job on the queue."""

import uuid
from contextlib import suppress

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.locks import lock_until_commit
from service.common.errors import Busy, NoLayout
from service.common.logs import request_id
from service.jobs.kinds import KINDS, JobRequest, VersionRemedy
from service.jobs.queue import enqueue, queue_for
from service.jobs.schemas import Job, JobState
from service.jobs.tables import JobRow
from service.plans.remedies.schemas import RemedyRequest
from service.plans.remedies.taking import make_room


def start_remedy(
    session: Session, actor: Actor, line: str, version: int, remedy: RemedyRequest, queue_limit: int
) -> Job:
    """The calendar or the demand changes at once, and the job makes the draft."""
    make_room(session, actor, line, version, remedy)
    request = VersionRemedy(version=version, **remedy.model_dump(exclude_unset=True))
    check_job(session, line, request)
    return queue_job(session, actor, line, request, queue_limit)


def check_job(session: Session, line: str, request: JobRequest) -> None:
    """Refuse bad input before anything is queued. It reads all that the job will, so a large shift takes long."""
    with suppress(NoLayout):  # an answer, which the job gives
        KINDS[_kind_of(request)].prepare(session, line, request)


def _kind_of(request: JobRequest) -> str:
    return next(name for name, kind in KINDS.items() if type(request) is kind.request)


def queue_job(session: Session, actor: Actor, line: str, request: JobRequest, queue_limit: int) -> Job:
    _refuse_past(session, queue_limit)
    job = JobRow(
        id=uuid.uuid4().hex,
        kind=_kind_of(request),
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
