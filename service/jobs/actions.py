"""Reading jobs, and every change of a job's state."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.paging import Page, Paging, paginate
from service.common.db.tables import now
from service.common.errors import Conflict, NotFound
from service.common.http.problems import ProblemDocument, problem
from service.events.actions import record
from service.jobs.schemas import OPEN, Job, JobState
from service.jobs.tables import JobRow


def find_job(session: Session, job_id: str, lock: bool = False) -> JobRow:
    job = session.get(JobRow, job_id, with_for_update=lock or None)
    if job is None:
        raise NotFound(f"there is no job {job_id}")
    return job


def read_job(session: Session, job_id: str) -> Job:
    return Job.model_validate(find_job(session, job_id))


def list_jobs(session: Session, paging: Paging, line: str | None = None, states: Sequence[JobState] = ()) -> Page[Job]:
    """Newest first."""
    query = select(JobRow)
    if line is not None:
        query = query.where(JobRow.line == line)
    if states:
        query = query.where(JobRow.state.in_(states))
    return paginate(session, query, [JobRow.created_at, JobRow.id], paging, Job.model_validate, descending=True)


def cancel_job(session: Session, actor: Actor, job_id: str) -> Job:
    """Takes effect at once: a worker saves only under this row's lock, and only for a job that is still open."""
    job = find_job(session, job_id, lock=True)
    if job.state in OPEN:
        _end(job, JobState.CANCELLED, problem(409, f"the job was cancelled by {actor.name}"))
        record(session, actor, "job.cancelled", line=job.line, job=job.id)
    elif job.state != JobState.CANCELLED:
        raise Conflict(f"the job can no longer be cancelled: its state is {job.state}")
    return Job.model_validate(job)


def stop_job(session: Session, actor: Actor, job_id: str) -> Job:
    """Ask for the best answer so far, as Ctrl-C does for a command."""
    job = find_job(session, job_id, lock=True)
    if job.state in OPEN and not job.stop_asked:
        job.stop_asked = True
        record(session, actor, "job.stopped", line=job.line, job=job.id)
    return Job.model_validate(job)


def begin_attempt(session: Session, job_id: str, worker: str) -> JobRow | None:
    """None if there is nothing left to do, as when a worker died between saving and telling the queue."""
    job = open_job(session, job_id)
    if job:
        job.state, job.worker, job.progress = JobState.RUNNING, worker, None
        job.started_at, job.attempts = job.started_at or now(), job.attempts + 1
    return job


def open_job(session: Session, job_id: str) -> JobRow | None:
    """The job, locked, unless it has ended."""
    return session.scalar(select(JobRow).where(JobRow.id == job_id, JobRow.state.in_(OPEN)).with_for_update())


def finish(job: JobRow, versions: Sequence[int], result: dict[str, Any] | None) -> None:
    job.versions, job.result = list(versions), result
    _end(job, JobState.DONE, None)


def finish_without_layout(job: JobRow, why: ProblemDocument) -> None:
    _end(job, JobState.DONE, why)


def fail(session: Session, job: JobRow, why: ProblemDocument) -> None:
    _end(job, JobState.FAILED, why)
    record(session, Actor(job.created_by), "job.failed", line=job.line, job=job.id, reason=why.detail)


def _end(job: JobRow, state: JobState, why: ProblemDocument | None) -> None:
    job.state, job.ended_at, job.problem = state, now(), why.model_dump() if why else None
