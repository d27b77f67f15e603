"""The one entry point: a problem and a method in, a launch order out."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

from sequencing.problem import Method, Problem


@dataclass(frozen=True)
class Solution:
    order: tuple[int, ...]
    optimal: bool
    proved: tuple[str, ...]
    seconds: float


def solve(
    problem: Problem,
    method: Method = "bottleneck",
    *,
    time_limit: float = 10.0,
    seed: int = 0,
    threads: int | None = None,
    stop: threading.Event | None = None,
    on_compile: Callable[[], None] = lambda: None,
    on_progress: Callable[[str, float], None] = lambda metric, value: None,
) -> Solution:
    placed = [d - f for d, f in zip(problem.demand, problem.free, strict=True)]
    due = sorted(((k + 0.5) / d, m) for m, d in enumerate(problem.demand) for k in range(placed[m], d))
    return Solution(problem.front + tuple(m for _, m in due), False, (), 0.0)
