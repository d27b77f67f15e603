"""One run of a shift with fixed times: when each unit is launched and leaves, and where the time goes."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sequencing.search.finish import recurrences
from sequencing.search.finish.recurrences import CLEARED, END, LAUNCH, Floats, Ints, Track
from sequencing.transport.line import FlowLine
from solvers.kernels.lazy import cached_property

MOST_INTERPRETED = 200_000  # units × stations; so many take less time than loading a kernel
ANY_TIME = -np.inf


class Resumption(NamedTuple):
    """Where a shift stands. The line holds its `started` units as if they had come without a pause."""

    started: int = 0
    last_launch: float = ANY_TIME  # of the last of them
    restart: float = ANY_TIME  # the whole line stands until then


NOT_STARTED = Resumption()


@dataclass(frozen=True, eq=False)
class ShiftRun:
    """The arrays are by position. A setup comes before its unit's launch, and started units have none."""

    line: FlowLine
    models: Ints
    setups: Floats
    earliest: Floats
    resumption: Resumption = NOT_STARTED

    @classmethod
    def of(cls, line: FlowLine, models: Ints) -> "ShiftRun":
        """With nothing to wait for."""
        return cls(line, models, np.zeros(len(models)), np.full(len(models), ANY_TIME))

    @property
    def launches(self) -> Floats:
        return self._outcome[0][LAUNCH]  # type: ignore[no-any-return]

    @property
    def cleared(self) -> Floats:
        """When each launch is over, so that the next could follow."""
        return self._outcome[0][CLEARED]  # type: ignore[no-any-return]

    @property
    def ends(self) -> Floats:
        return self._outcome[0][END]  # type: ignore[no-any-return]

    @property
    def tally(self) -> Floats:
        """Zeros on a helped line, where nothing waits for work."""
        return self._outcome[1]

    @property
    def finish_time(self) -> float:
        return float(self.ends.max() - self.launches[0])

    @property
    def ready(self) -> Floats:
        """When each unit could be launched, if it needed no setup and might start at any time."""
        return np.append(self.start, self.cleared[:-1])

    @property
    def visits(self) -> int:
        return len(self.models) * self.line.stations

    @cached_property
    def start(self) -> float:
        """When the line was ready for its first unit."""
        started, last_launch, restart = self.resumption
        if not started:
            return max(0.0, restart)
        so_far = ShiftRun.of(self.line, self.models[:started])
        start = max(last_launch - so_far.launches[-1], restart - so_far.cleared[-1])
        return float(start) if start > ANY_TIME else 0.0

    @cached_property
    def _outcome(self) -> tuple[Floats, Floats]:
        line = self.line
        passage, tally = np.zeros((3, len(self.models))), np.zeros((3, line.stations))
        if line.movement == "helped":
            paced = self.start + self.setups.cumsum() + line.pace * np.arange(len(self.models))
            launches = paced + np.maximum.accumulate((self.earliest - paced).clip(0))
            return launches + line.pace * np.array([[0], [1], [line.places]]), tally
        recurrence_for(line, self.visits)(
            line.track(), line.loads, self.models, self.setups, self.earliest, self.start, passage, tally
        )
        return passage, tally


def recurrence_for(line: FlowLine, visits: int) -> Callable[..., None]:
    """The kernel, if it is loaded already or there are visits enough to be worth it. Both give the same times."""
    name = "run_free" if line.movement == "free" else "run_in_steps"
    loaded = getattr(sys.modules.get("sequencing.search.finish.compiled"), name, None)
    if visits > MOST_INTERPRETED or (loaded and loaded.signatures):
        from sequencing.search.finish import compiled

        return getattr(compiled, name)  # type: ignore[no-any-return]
    return lambda track, *rest: getattr(recurrences, name)(Track(*map(_viewed, track)), *map(_viewed, rest))


def _viewed(value: Any) -> Any:
    """Python reads a view several times as fast as an array."""
    return value.data if isinstance(value, np.ndarray) else value
