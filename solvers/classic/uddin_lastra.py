"""The two-stage method as Uddin and Martinez Lastra published it.

Stage 1 fills stations at random, raising the cycle time from its lower bound until the tasks fit, and keeps the
layouts found there. Stage 2 ranks those by SSAL.
"""

from collections.abc import Iterable

import numpy as np

from solvers.classic.filler import Layouts
from solvers.classic.heuristic import stations_in
from solvers.classic.trials import Trials, station_sums
from solvers.control import Clock
from solvers.instance import Floats, Ints

KEPT = 100  # every layout found is ranked; those after these are forgotten


class UddinLastra(Trials):
    def for_cycle(self, cycle: int, enough: int) -> list[Ints]:
        clock = self.search.clock
        kept = self.attempt(cycle, enough, clock)[None]
        stations = stations_in(kept)
        for layouts in self.random_layouts(cycle, self.runs_for(1), stations, clock):
            if (fewest := int(layouts.stations.min())) < stations:
                kept, stations = kept[:0], fewest
            kept = self._ranked(kept, layouts.assignments[layouts.stations == stations], stations)
        return list(kept)

    def for_stations(self, stations: int, lower: int, clock: Clock) -> list[Ints]:
        # A quick layout first: it ends the climb, and is the answer if time runs out on the way.
        [known] = super().for_stations(stations, lower, clock.part(0.5))
        last = self.cycle_at(self.steps_to(self.instance.cycle(known)))
        for cycle, runs in self.trials(lower, last):
            if clock.expired:
                break
            start = known[None] if cycle == last else known[None][:0]
            if kept := self._collect(start, self.random_layouts(cycle, runs, stations, clock), stations):
                return kept
        return [known]

    def _collect(self, kept: Ints, batches: Iterable[Layouts], stations: int) -> list[Ints]:
        for layouts in batches:
            kept = self._ranked(kept, layouts.assignments, stations)
        return list(kept)

    def _ranked(self, kept: Ints, found: Ints, stations: int) -> Ints:
        """The different layouts among both, least SSAL first."""
        distinct = np.array(list({row.tobytes(): row for row in (*kept, *found)}.values()))
        return distinct[np.argsort(self._ssal(distinct, stations), kind="stable")[:KEPT]]

    def _ssal(self, assignments: Ints, stations: int) -> Floats:
        total = np.zeros(len(assignments))
        for work in self.instance.work.T:
            total += np.abs(station_sums(work, assignments, stations) - work.sum() / stations).sum(axis=1)
        return total
