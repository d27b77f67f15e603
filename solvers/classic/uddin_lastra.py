"""The two-stage method as Uddin and Martinez Lastra published it.

Stage 1 fills stations at random, raising the cycle time from its lower bound until the tasks fit, and keeps the
layouts found there. Stage 2 ranks those by SSAL.
"""

import numpy as np

from solvers.classic.heuristic import stations_in
from solvers.classic.trials import Trials, station_sums
from solvers.control import Clock
from solvers.core.instance import Floats, Ints
from solvers.model.limits import MOST_ALTERNATIVES


class UddinLastra(Trials):
    def for_cycle(self, cycle: int, enough: int) -> list[Ints]:
        clock = self.search.clock
        kept = [self.attempt(cycle, enough, clock)]
        stations = stations_in(kept[0])
        for layouts in self.random_layouts(cycle, self.runs_for(1), stations, clock):
            if (fewest := int(layouts.stations.min())) < stations:
                kept, stations = [], fewest
            kept = self._ranked(kept, layouts.assignments[layouts.stations == stations], stations)
        return kept

    def for_stations(self, stations: int, lower: int, upper: int, clock: Clock) -> list[Ints]:
        # A quick layout first: it ends the climb, and is the answer if time runs out on the way.
        known = super().for_stations(stations, lower, upper, clock.part(0.5))
        if known:
            upper = min(upper, self.cycle_at(self.steps_to(self.instance.cycle(known[0]))))
        for cycle, runs in self.trials(lower, upper):
            if clock.expired:
                break
            kept = known if cycle == upper else []
            for layouts in self.random_layouts(cycle, runs, stations, clock):
                kept = self._ranked(kept, layouts.assignments, stations)
            if kept:
                return kept
        return known

    def _ranked(self, kept: list[Ints], found: Ints, stations: int) -> list[Ints]:
        """The different layouts among both, least SSAL first, as far as anyone can ask to see them."""
        if self.goal.cycle is not None and self.goal.stations:
            stations = max(stations, self.goal.stations[0])  # those that stay empty count in the SSAL that is shown
        distinct = np.array(list({row.tobytes(): row for row in (*kept, *found)}.values()))
        return list(distinct[np.argsort(self._ssal(distinct, stations), kind="stable")[:MOST_ALTERNATIVES]])

    def _ssal(self, assignments: Ints, stations: int) -> Floats:
        total = np.zeros(len(assignments))
        for work in self.instance.work.T:
            total += np.abs(station_sums(work, assignments, stations) - work.sum() / stations).sum(axis=1)
        return total
