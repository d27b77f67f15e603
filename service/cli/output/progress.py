"""Progress on stderr while a solve runs, and Ctrl-C to take the best answer so far."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from service.cli.output.text import remark
from service.solving.labels import in_sentence
from solvers.control import COMPILING, Control, SolveProgress
from solvers.words import plain

Value = TypeVar("Value")

QUIET_SECONDS = 1.0  # quick work shows nothing
LOG_SECONDS = 5.0  # between lines where stderr is not a terminal


class _Status:
    """The latest progress: one line that is rewritten on a terminal, and a line now and then elsewhere."""

    def __init__(self) -> None:
        self.progress: SolveProgress | None = None
        self.started = time.monotonic()
        self.terminal = sys.stderr.isatty()
        self.next_line = QUIET_SECONDS
        self.width = 0
        self.announced = False

    def update(self, progress: SolveProgress) -> None:
        self.progress = progress

    def draw(self) -> None:
        progress, elapsed = self.progress, time.monotonic() - self.started
        if progress is None or elapsed < QUIET_SECONDS:
            return
        if progress.stage == "compiling" and not self.announced:
            self.announced = True
            self.clear()
            remark(COMPILING)
        line = f"{elapsed:.0f} s  {_describe(progress)}"
        if self.terminal:
            self._rewrite(line.ljust(self.width))
            self.width = len(line)
        elif elapsed >= self.next_line and progress.stage != "compiling":
            self.next_line = elapsed + LOG_SECONDS
            remark(line)

    def clear(self) -> None:
        if self.width:
            self._rewrite(" " * self.width + "\r")
            self.width = 0

    @staticmethod
    def _rewrite(line: str) -> None:
        print(f"\r{line}", end="", file=sys.stderr, flush=True)


def _describe(progress: SolveProgress) -> str:
    figures = []
    if progress.best is not None:
        figures.append(f"{in_sentence(progress.objective)} {plain(progress.best)}".strip())
    if progress.lower_bound is not None:
        figures.append(f"bound {plain(progress.lower_bound)}")
    return ", ".join([progress.stage, *figures])


@contextmanager
def _interrupt_sets(stop: threading.Event) -> Iterator[None]:
    """The first Ctrl-C asks the solve to stop; a second one ends the program."""

    def interrupted(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        stop.set()

    previous = signal.signal(signal.SIGINT, interrupted)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def watched(solve: Callable[[Control], Value]) -> Value:
    """Run `solve` on a thread of its own, since Python sees a signal only between calls into compiled code."""
    from concurrent.futures import ThreadPoolExecutor, wait

    status = _Status()
    control = Control(on_progress=status.update)
    with _interrupt_sets(control.stop), ThreadPoolExecutor(1) as pool:
        answer = pool.submit(solve, control)
        while not (wait([answer], timeout=0.1).done or control.stop.is_set()):
            status.draw()
        status.clear()
        if control.stop.is_set():
            remark("Stopping with the best answer so far. Ctrl-C again quits at once.")
        return answer.result()
