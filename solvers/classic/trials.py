"""Random filling at one trial cycle time after another, as both Uddin and Lastra and Roy and Khan do."""

from collections.abc import Iterator

import numpy as np

from solvers.classic.comsoal import Comsoal
from solvers.core.instance import Floats, Ints

# Unless `runs` is given, the trial cycle times share this many task placements, so finer data is not slower.
PLACEMENTS = 4_000_000
MOST_RUNS = 25_000  # Roy and Khan's number
MOST_TRIALS = 5000
FIRST_RUNS = 200  # for the first layouts, which only say where the trials end


class Trials(Comsoal):
    @property
    def runs(self) -> int:
        return min(FIRST_RUNS, int(self.settings.get("runs", FIRST_RUNS)))

    def runs_for(self, trials: int) -> int:
        shared = min(MOST_RUNS, max(1, PLACEMENTS // (self.filler.size * trials)))
        return int(self.settings.get("runs", shared))

    def trials(self, low: int, high: int) -> Iterator[tuple[int, int]]:
        """Each cycle time from `low` to `high` in steps of the data's last decimal place, with its number of runs."""
        first, last = self.steps_to(low), self.steps_to(high)
        steps = range(first, last, 1 + (last - first) // MOST_TRIALS)
        runs = self.runs_for(len(steps) + 1)
        for count in steps:
            yield self.cycle_at(count), runs
        yield high, runs


def station_sums(values: Ints | Floats, assignments: Ints, stations: int) -> Floats:
    """[layout, station]: the sum of a value over the station's tasks."""
    cells = assignments + stations * np.arange(len(assignments))[:, None]
    sums = np.bincount(cells.ravel(), np.tile(values, len(assignments)), len(assignments) * stations)
    return sums.astype(np.float64, copy=False).reshape(-1, stations)
