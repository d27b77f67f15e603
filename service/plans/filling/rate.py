"""How fast a line that waits for its work really goes, as a run shows it. Times are microseconds."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import ceil
from typing import NamedTuple

import numpy as np

from sequencing.level import level_order
from sequencing.transport.line import FlowLine
from sequencing.transport.run import ShiftRun
from service.plans.filling.room import Room
from service.solving.flow.options import FlowOptions

MOST_TRIED = 1_000  # units


class Rate(NamedTuple):
    mix: Mapping[str, int]
    interval: float  # between two launches, on average
    passage: float  # of the last unit, from its launch to its end

    def applied_to(self, room: Room, models: Sequence[str]) -> Room:
        """The room in which this mix goes at this rate."""
        if not self.interval:
            return room
        mix = np.array([self.mix.get(model, 0) for model in models], float)
        work = room.work * (self.interval / room.pace(mix))
        return replace(room, work=work, places=max(1, ceil(self.passage / self.interval - 1e-6)))


def shows_its_rate(flow: FlowOptions, pace: float | str | None) -> bool:
    """At the takt any number of units fills the shift, so a run does not tell how many more would fit."""
    return not flow.is_helped and pace != "takt"


def rate_of(run: ShiftRun, models: Sequence[str]) -> Rate:
    """Without the run's waits."""
    plain = ShiftRun.of(run.line, run.models)
    mix = Counter(models[at] for at in run.models.tolist())
    return Rate(mix, float(plain.cleared[-1]) / len(run.models), float(plain.ends[-1] - plain.launches[-1]))


def level_rate(line: FlowLine, mix: Mapping[str, int], units: float) -> Rate:
    """Of about so many units of the mix, in a level order."""
    share = min(max(units, 1), MOST_TRIED) / sum(mix.values())
    order = level_order([ceil(count * share) for count in mix.values()])
    return rate_of(ShiftRun.of(line, np.array(order, np.int64)), list(mix))
