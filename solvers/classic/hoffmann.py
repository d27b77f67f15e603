"""Hoffmann's method: each station in turn gets the set of tasks that leaves it the least idle time."""

from solvers.classic.filler import keys_of
from solvers.classic.heuristic import Heuristic
from solvers.control import Clock
from solvers.core.instance import Ints
from solvers.search import filling

MOST_STEPS = 20_000_000  # sets times ready tasks at one station, since the clock is read only between stations


class Hoffmann(Heuristic):
    def attempt(self, cycle: int, enough: int, clock: Clock) -> Ints:
        """Once time is up, the remaining stations take tasks in the order listed."""
        filler = self.filler
        keys, state, station = keys_of(filler.order[None])[0], filling.new_state(filler.size), 0
        filling.begin(filler.graph, state)
        while state.ready_count:
            sets = 0 if clock.expired else min(int(self.settings["sets"]), MOST_STEPS // state.ready_count)
            filling.fill_station(filler.graph, state, keys, filling.LEAST_IDLE, sets, station, filler.capacity(cycle))
            station += 1
        return state.assignment[: filler.size]
