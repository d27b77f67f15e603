"""The one entry point: a problem and a method in, a launch order out."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

from sequencing.clock import Clock, Stopwatch
from sequencing.greedy import greedy_order
from sequencing.problem import SequenceMethod, SequenceProblem, SequencingError
from sequencing.units.problem import UnitProblem
from solvers.kernels.compilers import cores
from solvers.kernels.waiting import listening


@dataclass(frozen=True)
class Solution:
    order: tuple[int, ...]  # for each position, a model, or of a unit problem a unit
    optimal: bool
    proved: tuple[str, ...]  # the first criteria, as far as each is proved least given those before it
    seconds: float  # without compiling


def solve(
    problem: SequenceProblem | UnitProblem,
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
    parallel = (threads or cores()) > 1
    clock = Clock(Stopwatch(), time_limit, stop or threading.Event())
    with listening(on_compile):
        return _solve(problem, method, clock, seed, parallel, on_progress)


def _solve(
    problem: SequenceProblem | UnitProblem,
    method: SequenceMethod,
    clock: Clock,
    seed: int,
    parallel: bool,
    on_progress: Callable[[str, float], None],
) -> Solution:
    # These load numba, which a reader of plans does not need.
    from sequencing.stages import Stages
    from sequencing.units.placing import Placing

    if isinstance(problem, UnitProblem) and problem.waits_for_work:
        from sequencing.finish.finishing import Finishing

        order, proved, optimal = Finishing(problem, method, clock, seed, parallel, on_progress).run()
    elif method == "finish":
        raise SequencingError("The method finish needs a line that indexes, runs free or stops.")
    elif isinstance(problem, UnitProblem):
        order, proved, optimal = Placing(problem, method, clock, seed, parallel, on_progress).run()
    elif method == "bottleneck-greedy":
        order, proved, optimal = greedy_order(problem, clock), [], False
    else:
        order, proved, optimal = Stages(problem, method, clock, seed, parallel, on_progress).run()
    return Solution(tuple(order), optimal, tuple(proved), clock.watch.elapsed)
