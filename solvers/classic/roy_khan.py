"""Roy and Khan's method (2010): the fewest stations, which is the least balancing loss, then the least system loss.

Stations are filled at random up to a trial cycle time below the real one, which leaves every station some slack.
"""

import numpy as np

from solvers.classic.heuristic import stations_in
from solvers.classic.trials import Trials, station_sums
from solvers.core.instance import Floats, Ints


def system_losses(idle: Floats) -> Floats:
    """For each row of idle times, their range over the least of them; infinite where a station has none."""
    least, losses = idle.min(axis=1), np.full(len(idle), np.inf)
    np.divide(idle.max(axis=1) - least, least, out=losses, where=least > 0)
    return losses


class RoyKhan(Trials):
    @property
    def runs(self) -> int:
        # With no given cycle time there is no system loss to rank by, and all the runs go to finding a layout.
        return super().runs if self.goal.cycle is not None else self.runs_for(10)

    def for_cycle(self, cycle: int, enough: int) -> list[Ints]:
        """One pass over the trial cycle times serves every station count that the paper would try in turn."""
        clock = self.search.clock
        best = self.attempt(cycle, enough, clock)
        score = (stations_in(best), float(self._losses(best[None], stations_in(best))[0]))
        least = max(self.filler.longest, -(-self.filler.work // score[0]))
        # Downwards, since layouts are likeliest near the real cycle time, should time run out.
        for trial, runs in reversed(list(self.trials(least, self.filler.capacity(cycle)))):
            if clock.expired:
                break
            for layouts in self.random_layouts(trial, runs, score[0], clock):
                stations = int(layouts.stations.min())
                found = layouts.assignments[layouts.stations == stations]
                losses = self._losses(found, stations)
                if (stations, losses.min()) < score:
                    best, score = found[losses.argmin()], (stations, float(losses.min()))
        return [best]

    def _losses(self, assignments: Ints, stations: int) -> Floats:
        return system_losses(float(self.given_cycle) - station_sums(self.filler.times, assignments, stations))
