"""COMSOAL: fill stations with tasks drawn at random among those that fit, many times, and keep the best layout."""

from solvers.classic.heuristic import Heuristic, stations_in
from solvers.control import Clock
from solvers.core.instance import Ints


class Comsoal(Heuristic):
    @property
    def runs(self) -> int:
        return int(self.settings["runs"])

    def attempt(self, cycle: int, enough: int, clock: Clock) -> Ints:
        best = next(self.random_layouts(cycle, 1, None, clock)).best
        if stations_in(best) <= enough:
            return best
        for layouts in self.random_layouts(cycle, self.runs - 1, stations_in(best) - 1, clock):
            best = min(best, layouts.best, key=stations_in)
            if stations_in(best) <= enough:
                break
        return best
