"""One worker's attempt at one job. It may be cut off at any point, or run beside another, and still saves once."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from typing import Any, TypeVar

from sqlalchemy import update
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.database import Database
from service.common.errors import NoLayout, Unavailable
from service.common.http.problems import problem_of
from service.common.logs import request_id
from service.jobs import actions
from service.jobs.kinds import KINDS, JobKind
from service.jobs.schemas import OPEN
from service.jobs.tables import JobRow
from solvers.control import Control, SolveProgress

WATCH_SECONDS = 0.2
RETRY_SECONDS = 0.5
Value = TypeVar("Value")

log = logging.getLogger(__name__)


class Interrupted(BaseException):
    """The worker is shutting down. It is no Exception, so that DBOS records nothing and another worker takes over."""


class JobAttempt:
    def __init__(self, database: Database, job_id: str, worker: str, stopping: threading.Event) -> None:
        self.database = database
        self.job_id = job_id
        self.worker = worker
        self.stopping = stopping
        self.progress: SolveProgress | None = None

    def run(self) -> None:
        job = self._patiently(lambda session: actions.begin_attempt(session, self.job_id, self.worker))
        if job is None:
            return
        request_id.set(job.request_id)
        log.info("job %s started: %s, attempt %d", job.id, job.kind, job.attempts)
        try:
            kind = KINDS[job.kind]
            inputs = self._patiently(lambda session: self._prepare(session, kind), writes=False)
            solved = self._solve(kind, inputs)
            with suppress(Unavailable):  # saving can do without it
                solved = kind.before_save(self.database, solved)
            state = self._patiently(lambda session: self._save(session, kind, solved))
        except Exception as error:
            state = self._end_without_answer(error)
        log.info("job %s %s", job.id, state)

    def _prepare(self, session: Session, kind: JobKind) -> Any:
        job = actions.find_job(session, self.job_id)
        return kind.prepare(session, job.line, kind.request.model_validate(job.request))

    def _solve(self, kind: JobKind, inputs: Any) -> Any:
        control = Control(on_progress=lambda progress: setattr(self, "progress", progress))
        solved = threading.Event()
        threading.Thread(target=self._watch, args=(control.stop, solved), name="job-watcher", daemon=True).start()
        threading.Thread(target=self._publish, args=(solved,), name="job-progress", daemon=True).start()
        try:
            return kind.solve(inputs, control)
        finally:
            solved.set()

    def _watch(self, stop: threading.Event, solved: threading.Event) -> None:
        """Cancelling a workflow does not stop its step, so the search is told. It only reads, so it never waits."""
        while not solved.wait(WATCH_SECONDS) and not stop.is_set():
            with suppress(Unavailable), self.database.read() as session:
                job = actions.find_job(session, self.job_id)
                if job.state not in OPEN or job.stop_asked:
                    stop.set()
            if self.stopping.is_set():
                stop.set()

    def _publish(self, solved: threading.Event) -> None:
        published = None
        while not solved.wait(WATCH_SECONDS):
            if (progress := self.progress) and progress != published:
                mine = update(JobRow).where(JobRow.id == self.job_id, JobRow.state.in_(OPEN))
                with suppress(Unavailable), self.database.write() as session:
                    session.execute(mine.values(progress=asdict(progress)))
                    published = progress

    def _save(self, session: Session, kind: JobKind, solved: Any) -> str:
        job = actions.open_job(session, self.job_id)
        if job is None:
            return "had already ended"
        actions.finish(job, *kind.save(session, Actor(job.created_by), solved, job.id))
        job.progress = asdict(self.progress) if self.progress else None
        return job.state

    def _end_without_answer(self, error: Exception) -> str:
        if self.stopping.is_set():
            raise Interrupted from error
        why = problem_of(error)

        def end(session: Session) -> str:
            job = actions.open_job(session, self.job_id)
            if job is None:
                return "had already ended"
            if isinstance(error, NoLayout):
                actions.finish_without_layout(job, why)
            else:
                actions.fail(session, job, why)
            return f"{job.state}: {why.detail!r}"

        return self._patiently(end)

    def _patiently(self, action: Callable[[Session], Value], writes: bool = True) -> Value:
        """Retry through a database outage. A stopping worker saves nothing, because its search was cut short."""
        while not self.stopping.is_set():
            try:
                with self.database.write() if writes else self.database.read() as session:
                    return action(session)
            except Unavailable:
                self.stopping.wait(RETRY_SECONDS)
        raise Interrupted
