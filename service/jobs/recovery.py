"""Keeping the queue in step with the jobs: DBOS takes over no dead worker's jobs by itself."""

import logging
from datetime import timedelta

from dbos import DBOS
from sqlalchemy import select, update

from service.common.db.database import Database
from service.common.db.tables import now
from service.common.http.idempotency import forget_old_keys
from service.common.http.problems import problem
from service.jobs import actions
from service.jobs.heartbeats import forget_dead_workers, live_workers
from service.jobs.queue import WORKFLOW, enqueue
from service.jobs.schemas import OPEN, JobState
from service.jobs.tables import JobRow

MOST_RECOVERIES = 10
WORKFLOWS_KEPT_FOR = timedelta(days=1)
GAVE_UP = {
    "MAX_RECOVERY_ATTEMPTS_EXCEEDED": f"its worker died or was stopped more than {MOST_RECOVERIES} times",
    "ERROR": "its worker met an error, which is in the worker's log",
}

log = logging.getLogger(__name__)


def recover_from_dead_workers(database: Database, worker: str) -> None:
    # In this order: a worker beats before it takes a job, so one that holds a job here and is not alive below is dead.
    pending = DBOS.list_workflows(name=WORKFLOW, status="PENDING", load_input=False, load_output=False)
    with database.read() as session:
        dead = sorted({flow.executor_id for flow in pending if flow.executor_id} - {worker, *live_workers(session)})
    if dead:
        log.warning("taking over the jobs of %s", ", ".join(dead))
        theirs = update(JobRow).where(JobRow.worker.in_(dead), JobRow.state == JobState.RUNNING)
        with database.write() as session:
            session.execute(theirs.values(state=JobState.QUEUED, progress=None))
        DBOS.recover_workflows(dead)


def mend_stranded_jobs(database: Database) -> None:
    """An open job whose workflow gave up fails. One without a live workflow, as after a restore, is queued again."""
    with database.read() as session:
        ids = list(session.scalars(select(JobRow.id).where(JobRow.state.in_(OPEN)).order_by(JobRow.created_at)))
    flows = DBOS.list_workflows(workflow_ids=ids, load_input=False, load_output=False) if ids else []
    statuses = {flow.workflow_id: flow.status for flow in flows}
    for job_id in ids:
        if statuses.get(job_id) not in ("ENQUEUED", "PENDING"):
            _mend(database, job_id, statuses.get(job_id))


def _mend(database: Database, job_id: str, status: str | None) -> None:
    if status and status not in GAVE_UP:
        DBOS.delete_workflow(job_id)
    with database.write() as session:
        if not (job := actions.open_job(session, job_id)):
            return
        if status in GAVE_UP:
            actions.fail(session, job, problem(500, f"the job was given up: {GAVE_UP[status]}"))
        else:
            job.state = JobState.QUEUED
            enqueue(session, job)


def forget_the_past(database: Database) -> None:
    """Only what served to make work safe to repeat. Jobs themselves stay, since plans name them."""
    with database.write() as session:
        forget_old_keys(session)
        forget_dead_workers(session)
    before = (now() - WORKFLOWS_KEPT_FOR).isoformat()
    old = DBOS.list_workflows(status="SUCCESS", end_time=before, limit=10_000, load_input=False, load_output=False)
    if old:
        DBOS.delete_workflows([flow.workflow_id for flow in old])
