"""The critical-path method of Fathi, Jahan, Ariffin and Ismail (2011).

Stations are filled up to θ, which lies between the cycle time and the mean load of the fewest possible stations.
Tasks on the critical path of the remaining graph go first; otherwise, and among those, the longest task.
"""

from fractions import Fraction
from math import ceil, floor

from solvers.classic.filler import ranked
from solvers.classic.heuristic import Heuristic
from solvers.control import Clock
from solvers.core.instance import Ints
from solvers.errors import InputError
from solvers.model.times import exact
from solvers.search import filling
from solvers.words import plain


def theta(work: int, cycle: Fraction) -> Fraction:
    """Equations 1 to 3."""
    return (Fraction(work, max(1, ceil(work / cycle))) + cycle) / 2


class CriticalPath(Heuristic):
    def attempt(self, cycle: int, enough: int, clock: Clock) -> Ints:
        return self.filler.fill(ranked(-self.filler.times), filling.CRITICAL, cycle).best

    def for_cycle(self, cycle: int, enough: int) -> list[Ints]:
        return super().for_cycle(min(cycle, max(floor(self._theta()), self.filler.longest)), enough)

    def for_stations(self, stations: int, lower: int, upper: int, clock: Clock) -> list[Ints]:
        """The cycle time acts only through θ, so the search is over θ itself."""
        if "theta" in self.settings:
            raise InputError("the parameter 'theta' needs a given cycle time", "parameters.theta")
        return super().for_stations(stations, lower, upper, clock)

    def _theta(self) -> Fraction:
        if "theta" not in self.settings:
            return theta(self.filler.work, self.given_cycle)
        given = exact(self.settings["theta"]) * self.instance.unit
        if given > self.given_cycle:
            limit = plain(float(self.given_cycle / self.instance.unit))
            raise InputError(f"the parameter 'theta' cannot be above the cycle time, {limit}", "parameters.theta")
        return given
