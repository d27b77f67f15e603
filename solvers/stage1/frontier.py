"""What is known so far: the best layout, and the values that are still open below it."""

import math
from dataclasses import dataclass

import numpy as np

from solvers.core import bounds
from solvers.core.instance import Goal, Instance, Ints, Outcome


@dataclass(eq=False)
class Ladder:
    """Questions that get easier rung by rung: more stations at one cycle time, or a longer cycle on one station count.

    No layout exists below `low`; one at `top` or below would be better than the best.
    """

    stations: int | None  # None when the rungs are station counts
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
        self.ladders = self._ladders()

    def _ladders(self) -> list[Ladder]:
        instance, goal = self.instance, self.goal
        if goal.cycle is None:
            assert goal.stations
            fewest, most = goal.stations
            loosest = instance.cycle(np.zeros_like(instance.times))
            if fewest == most:
                return [Ladder(most, bounds.least_cycle(instance, most), loosest)]
            longest = int(instance.times.max())
            return [Ladder(count, max(longest, -(-self.work // count)), loosest) for count in range(fewest, most + 1)]
        low = bounds.least_stations(instance, goal.cycle)
        if goal.stations:
            return [Ladder(None, max(low, goal.stations[1]), goal.stations[1])]
        # Past the last station that a rule names, a station a task is always enough.
        named = 0 if instance.allowed is None else instance.allowed.shape[1] - 1
        return [Ladder(None, low, named + len(instance.times))]

    def question(self, ladder: Ladder, rung: int) -> tuple[int, int]:
        """The stations and the cycle time of a rung."""
        return (rung, self.goal.cycle or 0) if ladder.stations is None else (ladder.stations, rung)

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
        for ladder in self.ladders:
            ladder.top = stations - 1 if ladder.stations is None else (stations * cycle - 1) // ladder.stations
        return True

    @property
    def lower(self) -> int | None:
        values = [self.goal.value(*self.question(each, each.low), self.work) for each in self.ladders if each.open]
        lowest = min([*values, math.inf if self.best is None else self.best])
        return None if lowest == math.inf else int(lowest)

    def outcome(self) -> Outcome:
        if self.assignment is None:
            return Outcome(lower=self.lower, infeasible=not any(ladder.open for ladder in self.ladders))
        return Outcome((self.assignment,), self.stations, self.best, self.lower)
