"""A worker: runs queued jobs, delivers webhooks, says that it is alive, and takes over from those that are not."""

import logging
import math
import os
import signal
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Self

from dbos import DBOS

from service.common.db.database import Database, is_outage
from service.common.errors import Unavailable
from service.common.settings import Settings
from service.events.delivery import Couriers
from service.jobs import heartbeats, recovery
from service.jobs.attempt import Interrupted, JobAttempt
from service.jobs.compiling import compiling_in_background
from service.jobs.queue import WORKFLOW, executor_config

BEATS_PER_TIMEOUT = 5
DELIVERY_SECONDS = 0.25
TIDY_SECONDS = 3600
WARNING_SECONDS = 60
LETTING_GO_SECONDS = 2

log = logging.getLogger(__name__)


class Worker:
    """At work inside a `with`. DBOS is global, so a process has one at a time."""

    def __init__(self, database: Database, settings: Settings) -> None:
        self.database = database
        self.timeout = settings.worker_timeout
        self.id = f"worker-{uuid.uuid4().hex[:12]}"
        self.stopping = threading.Event()
        self.dequeuing_ended = threading.Event()
        self.attempts: set[JobAttempt] = set()
        self.couriers = Couriers(database, settings)
        self.last_beat = math.inf
        self.last_lapse = self.last_warning = -math.inf
        beat_seconds = self.timeout / BEATS_PER_TIMEOUT
        chores = [
            (self._beat, beat_seconds),
            (self._recover, min(beat_seconds, 1)),
            (self.couriers.send_out, DELIVERY_SECONDS),
            (lambda: recovery.forget_the_past(database), TIDY_SECONDS),
        ]
        self.threads = [threading.Thread(target=self._repeat, args=chore, daemon=True) for chore in chores]

    def __enter__(self) -> Self:
        self._beat()
        DBOS(config=executor_config(self.database, self.id))
        self._register_workflow()
        DBOS.launch()
        self.last_beat = time.monotonic()  # a slow launch is no lapse
        for thread in self.threads:
            thread.start()
        log.info("%s is taking jobs from %s", self.id, self.database)
        return self

    def __exit__(self, *_: object) -> None:
        """Running jobs are left to the next worker, which need not wait for this one's heartbeat to run out."""
        self.stopping.set()
        for thread in self.threads:
            thread.join(LETTING_GO_SECONDS)
        DBOS.destroy(destroy_registry=True)
        self.dequeuing_ended.set()
        with suppress(Unavailable), self.database.write() as session:
            heartbeats.leave(session, self.id)
        deadline = time.monotonic() + LETTING_GO_SECONDS
        while (self.attempts or self.couriers.are_out) and time.monotonic() < deadline:
            time.sleep(0.02)
        log.info("%s has stopped", self.id)

    @property
    def is_busy(self) -> bool:
        """Whether something has outlasted the stop: compiling a kernel, or calling a silent webhook."""
        return bool(self.attempts) or self.couriers.are_out or any(thread.is_alive() for thread in self.threads)

    def _register_workflow(self) -> None:
        @DBOS.step(name="attempt")
        def attempt(job_id: str) -> None:
            self.attempts.add(running := JobAttempt(self.database, job_id, self.id, self.stopping))
            try:
                running.run()
            except Interrupted:
                self.dequeuing_ended.wait()  # or the slot that this frees would draw in the next job
                raise
            finally:
                self.attempts.remove(running)

        @DBOS.workflow(name=WORKFLOW, max_recovery_attempts=recovery.MOST_RECOVERIES)
        def job(job_id: str) -> None:
            attempt(job_id)

    def _beat(self) -> None:
        with self.database.write() as session:
            heartbeats.beat(session, self.id, self.timeout)
        if self._is_late():
            self.last_lapse = time.monotonic()
        self.last_beat = time.monotonic()

    def _is_late(self) -> bool:
        return time.monotonic() - self.last_beat > self.timeout / 2

    def _recover(self) -> None:
        # What held up this heartbeat, an outage or a long write, held up the others' too: they get time to come back.
        if not self._is_late() and time.monotonic() - self.last_lapse > self.timeout:
            recovery.recover_from_dead_workers(self.database, self.id)
            recovery.mend_stranded_jobs(self.database)

    def _repeat(self, chore: Callable[[], object], seconds: float) -> None:
        while not self.stopping.is_set():
            try:
                chore()
            except Exception as error:
                self._note(error)
            self.stopping.wait(seconds)

    def _note(self, error: Exception) -> None:
        if not (isinstance(error, Unavailable) or is_outage(error)):
            log.error("%s met an error and goes on", self.id, exc_info=error)
        elif time.monotonic() - self.last_warning > WARNING_SECONDS:
            log.warning("%s waits for the database", self.id)
            self.last_warning = time.monotonic()


@contextmanager
def on_stop_signals(stop: Callable[[], None]) -> Iterator[None]:
    before = {number: signal.signal(number, lambda *_: stop()) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def working(database: Database, settings: Settings) -> Iterator[None]:
    """A worker for as long as the process lives."""
    with Worker(database, settings) as worker:
        yield
    if worker.is_busy:
        # Python would wait for work that cannot be interrupted, and that the next worker does again anyway.
        os._exit(0)


def work_until_stopped(database: Database, settings: Settings) -> None:
    asked: list[bool] = []  # no Event: a signal handler must take no lock, and on Windows a wait ignores Ctrl-C
    with on_stop_signals(lambda: asked.append(True)), working(database, settings), compiling_in_background(settings):
        while not asked:
            time.sleep(0.1)
