"""The time that a search has. Compiling does not use it up."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Self

from solvers.kernels.clock import search_time


@dataclass
class Stopwatch:
    started: float = field(default_factory=search_time)

    @property
    def elapsed(self) -> float:
        return search_time() - self.started

    @contextmanager
    def stopped(self) -> Iterator[None]:
        before = search_time()
        yield
        self.started += search_time() - before


@dataclass(frozen=True)
class Clock:
    """A time limit that runs until `deadline` on the stopwatch, or until `stop` is set."""

    watch: Stopwatch
    deadline: float
    stop: threading.Event

    @property
    def left(self) -> float:
        return 0.0 if self.stop.is_set() else max(0.0, self.deadline - self.watch.elapsed)

    def within(self, seconds: float) -> Self:
        return replace(self, deadline=min(self.deadline, self.watch.elapsed + seconds))

    def part(self, share: float) -> Self:
        return replace(self, deadline=self.watch.elapsed + self.left * share)
