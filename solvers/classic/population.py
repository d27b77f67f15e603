"""The loop that the genetic and bacterial methods share: judge a population, breed from its best, and repeat."""

from abc import abstractmethod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.classic.filler import Layouts
from solvers.classic.heuristic import Heuristic, stations_in
from solvers.control import Clock
from solvers.core.instance import Ints
from solvers.errors import InputError

MOST_GENES = 10_000_000  # population times tasks, to bound memory

Members = NDArray[Any]  # one row a member


class Evolution(Heuristic):
    """Fitness is balancing efficiency, which at one cycle time depends on the station count alone."""

    @abstractmethod
    def founders(self, size: int) -> Members:
        """The first population."""

    @abstractmethod
    def offspring(self, members: Members) -> Members:
        """From a population sorted best first, the new members that replace its first rows."""

    @abstractmethod
    def decode(self, members: Members, cycle: int) -> Layouts:
        """The layout that each member stands for."""

    def attempt(self, cycle: int, enough: int, clock: Clock) -> Ints:
        members = self.founders(self._size())
        stations = np.zeros(len(members), np.int64)
        fresh, best = members, None
        for _ in range(int(self.settings["iterations"]) + 1):
            for start in range(0, len(fresh), self.filler.batch):
                layouts = self.decode(fresh[start : start + self.filler.batch], cycle)
                stations[start : start + len(layouts.stations)] = layouts.stations
                best = layouts.best if best is None else min(best, layouts.best, key=stations_in)
                if stations_in(best) <= enough or clock.expired:
                    return best
            order = np.argsort(stations, kind="stable")
            members, stations = members[order], stations[order]
            fresh = self.offspring(members)
            members[: len(fresh)] = fresh
        assert best is not None
        return best

    def _size(self) -> int:
        size, most = int(self.settings["population"]), MOST_GENES // self.filler.size
        if size > most:
            message = f"with {self.filler.size:,} tasks the parameter 'population' can be at most {most:,}"
            raise InputError(message, "parameters.population")
        return size
