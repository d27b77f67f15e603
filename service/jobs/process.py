"""A process that has a worker: how it is asked to stop, and how it leaves."""

import os
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from service.common.db.database import Database
from service.common.settings import Settings
from service.jobs.worker import Worker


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
    with on_stop_signals(lambda: asked.append(True)), working(database, settings):
        while not asked:
            time.sleep(0.1)
