"""The time that a search has. Compiling does not use it up."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Self


@dataclass
class Stopwatch:
    on_compile: Callable[[], None]
    started: float = field(default_factory=time.monotonic)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @contextmanager
    def stopped(self) -> Iterator[None]:
        before = time.monotonic()
        yield
        self.started += time.monotonic() - before

    def load(self, kernel: Any, *arguments: object) -> None:
        """Make a kernel ready for arguments like these, with the watch stopped. Announce it if that means compiling."""
        if kernel.signatures:
            return
        import numba

        announce = self.on_compile

        class Announcer(numba.core.event.TimingListener):  # type: ignore[misc]
            def on_start(self, event: Any) -> None:
                super().on_start(event)
                if event.data["dispatcher"] is kernel:
                    announce()

        with self.stopped(), numba.core.event.install_listener("numba:compile", Announcer()):
            kernel.compile(tuple(numba.typeof(argument) for argument in arguments))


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
