"""What the published methods share: each fills stations at a cycle time, and the rest follows from that."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import ceil, floor

import numpy as np

from solvers.classic.filler import Filler, Layouts
from solvers.control import Clock
from solvers.core.instance import Goal, Instance, Ints, Search
from solvers.search import filling

SHARE_A_TRIAL = 1 / 3  # of the time left, so that one hard cycle time cannot starve the others


def stations_in(assignment: Ints) -> int:
    return int(assignment.max()) + 1


class Heuristic(ABC):
    """One run of a method. However little time there is, it finishes at least one whole layout."""

    def __init__(
        self, name: str, instance: Instance, goal: Goal, search: Search, settings: Mapping[str, float]
    ) -> None:
        self.name = name
        self.instance = instance
        self.goal = goal
        self.search = search
        self.settings = settings
        self.filler = Filler(instance)
        self.random = np.random.default_rng(search.seed)
        self.step = max(instance.step, Fraction(1))

    @property
    def given_cycle(self) -> Fraction:
        """The cycle time that was asked for, which need not be whole ticks."""
        return self.goal.exact_cycle or Fraction(self.goal.cycle or 0)

    @abstractmethod
    def attempt(self, cycle: int, enough: int, clock: Clock) -> Ints:
        """The method's layout at this cycle time. It may stop at one with `enough` stations."""

    def for_cycle(self, cycle: int, enough: int) -> list[Ints]:
        """The layouts kept for a given cycle time, best first."""
        return [self.attempt(cycle, enough, self.search.clock)]

    def for_stations(self, stations: int, lower: int, upper: int, clock: Clock) -> list[Ints]:
        """The layouts kept for a given station count, if any, by bisection over cycle times from `lower` to `upper`."""
        best = self.attempt(upper, stations, clock.part(SHARE_A_TRIAL))
        if stations_in(best) > stations:
            return []
        low, high = self.steps_to(lower), self.steps_to(self.instance.cycle(best))
        while low < high and not clock.expired:
            middle = (low + high) // 2
            found = self.attempt(self.cycle_at(middle), stations, clock.part(SHARE_A_TRIAL))
            if stations_in(found) <= stations:
                best, high = found, self.steps_to(self.instance.cycle(found))
            else:
                low = middle + 1
        return [best]

    def steps_to(self, ticks: int) -> int:
        """The fewest steps of the data's last decimal place that reach this time."""
        return ceil(ticks / self.step)

    def cycle_at(self, steps: int) -> int:
        return floor(steps * self.step)

    def random_layouts(self, cycle: int, runs: int, most: int | None, clock: Clock) -> Iterator[Layouts]:
        """Batches of randomly filled layouts; those with more than `most` stations are left out."""
        for done in range(0, runs, self.filler.batch):
            draws = self.random.random((min(self.filler.batch, runs - done), self.filler.size))
            layouts = self.filler.fill(draws, filling.RANDOM, cycle, most)
            whole = layouts.stations <= (most or self.filler.size)
            if whole.any():
                yield Layouts(*(rows[whole] for rows in layouts))
            if clock.expired:
                return
