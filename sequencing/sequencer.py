"""The one entry point: a problem and a method in, a launch order out."""

import os
import threading
from collections.abc import Callable
from dataclasses import dataclass

from sequencing.clock import Clock, Stopwatch
from sequencing.greedy import greedy_order
from sequencing.problem import SequenceMethod, SequenceProblem


@dataclass(frozen=True)
class Solution:
    order: tuple[int, ...]  # a model for each unit of the shift
    optimal: bool
    proved: tuple[str, ...]  # the method's first criteria, as far as each is proved least given those before it
    seconds: float  # without compiling


def solve(
    problem: SequenceProblem,
    method: SequenceMethod = "bottleneck",
    *,
    time_limit: float = 10.0,
    seed: int = 0,
    threads: int | None = None,
    stop: threading.Event | None = None,
    on_compile: Callable[[], None] = lambda: None,
    on_progress: Callable[[str, float], None] = lambda metric, value: None,
) -> Solution:
    """The best order found by the time limit, or by the time that `stop` is set. At most two threads are used."""
    from sequencing.stages import Stages  # loads numba, which a reader of plans does not need

    clock = Clock(Stopwatch(on_compile), time_limit, stop or threading.Event())
    if method == "bottleneck-greedy":
        return Solution(tuple(greedy_order(problem, clock)), False, (), clock.watch.elapsed)
    parallel = (threads or os.cpu_count() or 1) > 1
    order, proved, optimal = Stages(problem, method, clock, seed, parallel, on_progress).run()
    return Solution(tuple(order), optimal, tuple(proved), clock.watch.elapsed)
