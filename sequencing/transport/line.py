"""A line as its units meet it. Times are floats in any one unit, in which a thousandth is no time at all."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from sequencing.search.finish.recurrences import Floats, Ints, Track
from sequencing.walk import WayBack
from solvers.kernels.lazy import cached_property

# A moving line is `helped` if someone else finishes an overload, and `stopping` if it waits.
Movement = Literal["helped", "stopping", "indexed", "free"]
LONGEST_DRIFT = 1_000  # paces; a longer window is looked at this early


@dataclass(frozen=True, eq=False)
class FlowLine:
    """`pace` is the least time between launches, and 0 where none is set. Only a moving line has windows.

    A U is `folded`: each station counts twice, in the order in which a unit passes, and one operator serves both.
    """

    movement: Movement
    loads: Floats  # [model, station]
    pace: float
    copies: Ints
    windows: Floats
    buffers: Ints  # the places after each station
    folded: bool = False

    @property
    def stations(self) -> int:
        return len(self.copies)

    @cached_property
    def places(self) -> int:
        return int(self.copies.sum())

    def by_operator(self, values: Floats) -> Floats:
        """The sum of both legs, along the last axis."""
        half = self.stations // 2
        return values[..., :half] + values[..., : half - 1 : -1] if self.folded else values

    def way_back(self, loads: Floats) -> WayBack | None:
        return WayBack.of(loads[:, : self.stations // 2 - 1 : -1]) if self.folded else None

    def track(self) -> Track:
        """With scratch space of its own."""
        span, slack = self.copies, np.zeros(self.stations)
        stops = self.movement == "stopping" and self.pace > 0
        if stops:
            span = np.ceil(self.windows / self.pace - 1e-9).clip(1, LONGEST_DRIFT).astype(np.int64)
            slack = span * self.pace - self.windows
        is_free = self.movement == "free"
        reach = (self.buffers + self.copies).max() if is_free else self.places + span.max()
        ring = 1 << int(reach + 1).bit_length()
        return Track(
            pace=float(self.pace),
            travel=float(self.pace * stops),
            places=self.places,
            copies=self.copies,
            buffers=self.buffers,
            first=self.copies.cumsum() - self.copies,
            span=span,
            slack=slack,
            entered=np.zeros((ring if is_free else 1, self.stations)),
            left=np.zeros((ring, self.stations)),
            units=np.zeros(ring, np.int64),
            moved=np.zeros(ring),
            free=np.zeros(self.stations // 2 * self.folded),
        )
