"""Minimise one criterion within limits on the others, by lanes that descend from the best and climb from the bound.

As on a straight line, the next turn goes to the lane that has done the least work, counted in search steps.
"""

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import Generic

import numpy as np

from solvers.core.instance import Ints, Search
from solvers.core.workers import WorkerPool
from solvers.criteria.limits import Criterion, Found, Judge, Minimum, PassAnswer, StaffingLimits
from solvers.search.question import FRONT
from solvers.stage1.frontier import Lane, OpenRange
from solvers.stage1.passes import PassOutcome

ANNEALING = -1  # in place of a lane's side
FIRST_GUESSES = (1.05, 1.25, 2)  # of the bound on the cycle
Report = Callable[[int | None, int], None]
Attempt = Callable[[Lane, StaffingLimits], PassAnswer[Found]]


class LaneDescent(ABC, Generic[Found]):
    """The limit on the criterion itself is the highest value that is of any use."""

    def __init__(
        self,
        line: Judge[Found],
        criterion: Criterion,
        limits: StaffingLimits,
        lower: int,
        start: Found | None = None,
        report: Report | None = None,
    ) -> None:
        self.line, self.criterion, self.limits, self.report = line, criterion, limits, report
        self.span = OpenRange(None, lower, getattr(limits, criterion))
        self.best: Found | None = None
        self.work = self.work_at_gain = 0
        self.lock = threading.Lock()
        self.running: dict[int, int] = {}  # each worker's target
        self.lanes: list[Lane] = []
        if start is not None and line.keeps(start, limits):
            self._offer(start)

    @abstractmethod
    def _new_lanes(self, stride: int) -> list[Lane]:
        """The `sides` of a lane says which search it runs. FRONT at a width of 0 must be a hasty pass."""

    @abstractmethod
    def _worker(self, search: Search, random: np.random.Generator, halt: Ints) -> Attempt[Found]:
        """What one thread calls for each turn."""

    def run(self, search: Search, share: float = 1, patience: float = math.inf) -> Minimum[Found]:
        """With a staffing in hand, stop after `share` of the time, or after so much work without a gain."""
        soft, span = search.clock.part(share), self.span
        if self.best is None:
            self._first_layout(search)
        self.lanes = self.lanes or self._new_lanes(span.top if self.criterion == "cycle" else 1)
        self._report()
        workers = WorkerPool(search.threads, search.clock)
        if span.open:
            workers.run(
                lambda worker: self._work(workers, worker, search, patience),
                lambda: soft.expired and self.best is not None,
            )
        # A bound above the best staffing is wrong. It stays in sight, so that the result is not called optimal.
        return Minimum(self.best, span.low if self.best else min(span.low, span.top + 1), not span.open)

    def _first_layout(self, search: Search) -> None:
        """Hasty passes that nothing stops, so that even the shortest time limit gives a layout."""
        attempt = self._worker(search, np.random.default_rng(search.seed), np.zeros(1, np.int64))
        hasty = Lane(self.span, FRONT, False, 1, width=0)
        guesses = [math.ceil(self.span.low * each) for each in FIRST_GUESSES] if self.criterion == "cycle" else []
        for target in (*guesses, self.span.top):
            if self.best is None and self.span.low <= target <= self.span.top:
                self._learn(target, attempt(hasty, self._limits(target)))

    def _work(self, workers: WorkerPool, worker: int, search: Search, patience: float) -> None:
        random = np.random.default_rng([search.seed, worker])
        attempt = self._worker(search, random, workers.halts[worker])
        while lane := self._next_lane(workers, worker, random):
            target = self.running[worker]
            answer = attempt(lane, self._limits(target))
            with self.lock:
                del self.running[worker]
                at, before = answer.staffing.at if answer.staffing else None, lane.work
                lane.learn(
                    PassOutcome(at, answer.whole and at is None, answer.work, answer.too_wide),
                    bool(workers.halts[worker, 0]),
                )
                self.work += lane.work - before
                self._learn(target, answer)
                for other, asked in self.running.items():
                    if asked < self.span.low or (asked > self.span.top and self.criterion != "copied"):
                        workers.halts[other] = 1
                if not self.span.open or (self.best and self.work - self.work_at_gain > patience):
                    workers.dismiss()

    def _next_lane(self, workers: WorkerPool, worker: int, random: np.random.Generator) -> Lane | None:
        with self.lock:
            if not self.span.open or not workers.rearm(worker):
                return None
            lane = min(self.lanes, key=lambda lane: (not lane.ready, lane.work))
            if not lane.ready:  # more threads than lanes: a twin differs by its random numbers
                lane = replace(self.lanes[worker % len(self.lanes)], climbing=False)
                self.lanes.append(lane)
            if self.criterion == "copied":  # one pass finds the fewest that it can, so it needs no stride
                lane.stride = 1
            lane.busy = True
            drawn = lane.sides == ANNEALING or (self.criterion == "moves" and not lane.climbing)
            self.running[worker] = self._drawn_target(random) if drawn else lane.target()
            return lane

    def _drawn_target(self, random: np.random.Generator) -> int:
        """For searches whose failure says little. They use all the moves that they may, so they get few."""
        low, top = self.span.low, self.span.top
        if self.criterion == "moves":
            return min(top, int((low + 1) * ((top + 3) / (low + 1)) ** math.sqrt(random.random())) - 1)
        return top - int((top - low) * random.random() ** 3)

    def _limits(self, target: int) -> StaffingLimits:
        return replace(self.limits, **{self.criterion: target})

    def _learn(self, target: int, answer: PassAnswer[Found]) -> None:
        span, before = self.span, (self.span.low, self.span.top)
        if answer.staffing:
            self._offer(answer.staffing)
        if answer.whole and answer.staffing is None:
            span.low = max(span.low, target + 1)
        elif answer.whole and self.criterion == "copied":
            span.low = span.top + 1
        if before != (span.low, span.top):
            self._report()

    def _report(self) -> None:
        best = self.span.top + 1
        if self.report:
            self.report(best if self.best else None, min(self.span.low, best))

    def _offer(self, staffing: Found) -> None:
        if (value := self.line.value(staffing, self.criterion)) <= self.span.top:
            self.best, self.span.top, self.work_at_gain = staffing, value - 1, self.work
