"""Stage 2 on a staffed line: the ranking of the smoothest staffings, and the runs of annealing that feed it."""

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator
from fractions import Fraction
from typing import Generic, NamedTuple

import numpy as np

from solvers.core.instance import Goal, Instance, Search
from solvers.core.workers import WorkerPool
from solvers.criteria.limits import Found, StaffingLimits
from solvers.stage2 import scoring
from solvers.stage2.driver import FIRST_MOVES, GAIN, GROWTH, LONGEST_MOVES, PATIENCE

STEPS_PER_CALL = 20_000
FEWEST_CALLS = 10
HEATS = (0.01, 0.5)  # the first heat of a run, in what moving a typical task changes
COLD = 0.002
OVERLOAD_PRICES = (0.5, 8.0)  # the first price of a run, in the same terms; it rises as the run cools


class CoolingStep(NamedTuple):
    """One call of an annealing kernel."""

    steps: int
    heat: float
    per_tick: float  # the price of overload
    per_fault: float  # the price of anything else that a valid layout must not have


class Smoother(ABC, Generic[Found]):
    """`ranked` has the best staffings so far with their costs, best first."""

    def __init__(
        self, instance: Instance, limits: StaffingLimits, search: Search, start: Found, cycle: Fraction
    ) -> None:
        """`cycle` is the one, in ticks, against which the objectives are measured."""
        self.instance, self.limits, self.search = instance, limits, search
        goal = Goal(exact_cycle=cycle)
        self.objective = scoring.objective(instance, goal, search.smooth, limits.operators, math.ceil(cycle))
        self.ranked = [(self._cost(start), start)]
        self.lock = threading.Lock()
        self.workers = WorkerPool(search.threads, search.clock)
        self.runs = self.steps = self.steps_at_gain = 0
        self.proved = False

    @abstractmethod
    def _cost(self, staffing: Found) -> float: ...

    @abstractmethod
    def _turn(self, start: Found, worker: int, random: np.random.Generator) -> None:
        """One run from `start`, which offers what it finds."""

    def run(self, patience: float = 1) -> bool:
        """Whether the ranking is proved to be the best."""
        if not self._perfect:
            self.workers.run(lambda worker: self._work(worker, patience * PATIENCE * len(self.instance.times) ** 2))
        return self.proved or self._perfect

    @property
    def _perfect(self) -> bool:
        full = len(self.ranked) == self.search.alternatives
        return full and not self.objective.relatedness and self.ranked[-1][0] <= self.objective.noise

    def _work(self, worker: int, patience: float) -> None:
        random = np.random.default_rng([self.search.seed, worker])
        while not self.workers.dismissed:
            self._turn(self.ranked[int(random.integers(len(self.ranked)))][1], worker, random)
            if self.proved or self._perfect or self.steps - self.steps_at_gain > patience:
                self.workers.dismiss()

    def _cooling(self, random: np.random.Generator) -> Iterator[CoolingStep]:
        """A run that is too long for the clock cools by the clock instead."""
        o, clock, n = self.objective, self.search.clock, len(self.instance.times)
        steps = n * int(min(LONGEST_MOVES, FIRST_MOVES * GROWTH ** min(self.runs // self.search.threads, 20)))
        calls = max(FEWEST_CALLS, steps // STEPS_PER_CALL)
        task = max(1.0, float(self.instance.times.mean()))
        change = task * (o.ssal + o.mad + o.smoothness / 2) + o.loss + o.relatedness / n or 1.0
        heat, price = (math.exp(random.uniform(*np.log(span))) for span in (HEATS, OVERLOAD_PRICES))
        began, left, progress = clock.elapsed, clock.left, 0.0
        while progress < 1 and not self.workers.dismissed:
            prices = change * price * 30**progress / task, change * price * 0.1 * 5**progress
            yield CoolingStep(steps // calls, change * heat * (COLD / heat) ** progress, *prices)
            self.steps += steps // calls
            by_clock = (clock.elapsed - began) / left if left else 1
            progress = by_clock if by_clock > progress + 0.05 else progress + 1 / calls
        self.runs += 1

    def _offer(self, staffing: Found) -> None:
        cost, size = self._cost(staffing), self.search.alternatives
        with self.lock:
            rank = sum(known <= cost + self.objective.noise for known, _ in self.ranked)
            if rank == size or any(staffing.same_as(known) for _, known in self.ranked):
                return
            if len(self.ranked) < size or cost < (1 - GAIN) * self.ranked[-1][0]:
                self.steps_at_gain = self.steps
            self.ranked = [*self.ranked[:rank], (cost, staffing), *self.ranked[rank : size - 1]]
            if self.search.smooth:
                self.search.report("smoothing", self.ranked[0][0], None)
