"""How a caller watches a running solve and stops it."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from solvers.kernels.clock import search_time

COMPILING = "Compiling the search. This happens once and does not count against the time limit."

Stage = Literal["compiling", "balancing", "smoothing", "sequencing"]


@dataclass(frozen=True)
class SolveProgress:
    """Where a solve stands. Values are in the product's time unit, or stations."""

    stage: Stage
    objective: str = ""
    best: float | None = None
    lower_bound: float | None = None


@dataclass(frozen=True)
class Control:
    """Set `stop` from any thread to get the best answer so far. `on_progress` may be called from any thread."""

    stop: threading.Event = field(default_factory=threading.Event)
    on_progress: Callable[[SolveProgress], None] = lambda progress: None


class Clock:
    """A time limit that also runs out when the caller asks to stop."""

    def __init__(self, seconds: float, stop: threading.Event) -> None:
        self.started = search_time()
        self.seconds = seconds
        self.stop = stop

    @property
    def elapsed(self) -> float:
        return search_time() - self.started

    @property
    def left(self) -> float:
        return 0.0 if self.stop.is_set() else max(0.0, self.seconds - self.elapsed)

    @property
    def expired(self) -> bool:
        return self.left <= 0

    def part(self, share: float) -> "Clock":
        """A clock for one step, with this share of the time that is left."""
        return Clock(self.left * share, self.stop)
