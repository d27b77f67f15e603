"""The state of stage 1: the best layout so far, the better values that are still open, and the lanes that try them."""

import math
from dataclasses import dataclass

import numpy as np

from solvers.core import bounds
from solvers.core.instance import Goal, Instance, Ints, Outcome
from solvers.search.question import BACK, BOTH, FRONT
from solvers.stage1.passes import PassOutcome

GROWTH = 1.7
PASS_WORK = 20_000  # what preparing a pass costs
CLIMBING_COST = 4  # lanes that raise the bound get this much less of the work


@dataclass(eq=False)
class OpenRange:
    """The values of the objective that are still undecided: station counts, or cycle times for one station count.

    It is proved that no layout exists below `low`. A layout at `top` or below would beat the best one found.
    """

    stations: int | None  # None when the values are station counts
    low: int
    top: int

    @property
    def open(self) -> bool:
        return self.low <= self.top


class Frontier:
    def __init__(self, instance: Instance, goal: Goal) -> None:
        self.instance, self.goal = instance, goal
        self.work = int(instance.times.sum())
        self.assignment: Ints | None = None
        self.stations = 0
        self.best: int | None = None
        self.ranges = self._ranges()

    def _ranges(self) -> list[OpenRange]:
        instance, goal = self.instance, self.goal
        if goal.cycle is None:
            assert goal.stations
            fewest, most = goal.stations
            loosest = instance.cycle(np.zeros_like(instance.times))
            if fewest == most:
                return [OpenRange(most, bounds.least_cycle(instance, most), loosest)]
            longest = int(instance.times.max())
            return [
                OpenRange(count, max(longest, -(-self.work // count)), loosest) for count in range(fewest, most + 1)
            ]
        low = bounds.least_stations(instance, goal.cycle)
        if goal.stations:
            return [OpenRange(None, max(low, goal.stations[1]), goal.stations[1])]
        # Past the last station that a rule names, a station a task is always enough.
        named = 0 if instance.allowed is None else instance.allowed.shape[1] - 1
        return [OpenRange(None, low, named + len(instance.times))]

    def question(self, span: OpenRange, target: int) -> tuple[int, int]:
        """The stations and the cycle time of a target."""
        return (target, self.goal.cycle or 0) if span.stations is None else (span.stations, target)

    def offer(self, assignment: Ints) -> bool:
        """Take a valid layout if it is the best so far."""
        if self.instance.allowed is None:
            assignment = np.unique(assignment, return_inverse=True)[1].astype(np.int64)
        stations, cycle = int(assignment.max()) + 1, self.instance.cycle(assignment)
        fewest, most = self.goal.stations or (1, stations)
        if stations > most or (self.goal.cycle is not None and cycle > self.goal.cycle):
            return False
        stations = max(stations, fewest)
        value = self.goal.value(stations, cycle, self.work)
        if self.best is not None and value >= self.best:
            return False
        self.assignment, self.stations, self.best = assignment, stations, value
        for span in self.ranges:
            span.top = stations - 1 if span.stations is None else (stations * cycle - 1) // span.stations
        return True

    @property
    def lower(self) -> int | None:
        values = [self.goal.value(*self.question(each, each.low), self.work) for each in self.ranges if each.open]
        lowest = min([*values, math.inf if self.best is None else self.best])
        return None if lowest == math.inf else int(lowest)

    def outcome(self) -> Outcome:
        if self.assignment is None:
            return Outcome(lower=self.lower, infeasible=not any(span.open for span in self.ranges))
        return Outcome((self.assignment,), self.stations, self.best, self.lower)


@dataclass(eq=False)
class Lane:
    """It descends from the best layout or climbs from the bound, in strides that grow while it succeeds."""

    span: OpenRange
    sides: int
    climbing: bool
    stride: int
    width: float = 1.0
    work: int = 0
    busy: bool = False

    @property
    def ready(self) -> bool:
        return not self.busy and self.span.low + self.climbing <= self.span.top

    def target(self) -> int:
        span = self.span
        self.stride = max(1, min(self.stride, (span.top - span.low + 2) // 2))
        return span.low + self.stride - 1 if self.climbing else span.top - self.stride + 1

    def learn(self, answer: PassOutcome, interrupted: bool) -> None:
        self.busy = False
        self.work += (PASS_WORK + answer.work) * (CLIMBING_COST if self.climbing else 1)
        if interrupted:
            return
        if answer.refuted if self.climbing else answer.assignment is not None:
            self.stride *= 2
        elif self.stride > 1:
            self.stride = -(-self.stride // (2 if answer.refuted else 4))
        elif not answer.refuted:
            self.width = max(1, self.width / GROWTH**3) if answer.too_wide else self.width * GROWTH


def lanes_for(span: OpenRange) -> list[Lane]:
    # A pass over stations ends as soon as it has placed every task, so it needs no stride to get far.
    stride = 1 if span.stations is None else span.top
    return [
        Lane(span, sides, climbing, 1 if climbing else stride)
        for climbing in (False, True)
        for sides in (FRONT, BACK, BOTH)
    ]
