"""A shift's units as the searches see them. Times are ticks after the next launch."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequencing.search.lot import Ints, Order

Flags = NDArray[np.uint8]

# Places in a cost. From LATE on, it has the late orders of each rank of priority, and then their lateness.
WAITING = 0
EXCESS = 1
WINDOWS = 2  # the criterion `violations`
CHANGES = 3
SOFT = 4
LATE = 5


class SpacingArrays(NamedTuple):
    """A row for each rule and each criterion that counts it. Rows of one criterion are neighbours."""

    has: Flags  # [rule, unit]
    most: Ints
    span: Ints
    criterion: Ints


class RunArrays(NamedTuple):
    """Each is [rule, unit]."""

    value: Order
    shortest: Order
    longest: Order


class ChangeArrays(NamedTuple):
    value: Order  # [changeover, unit]
    row: Order
    cost: Ints  # [changeover, row, row]
    time: Ints
    symmetric: bool  # whether a stretch costs the same in both directions


class TimeArrays(NamedTuple):
    matters: bool  # whether any unit has a due time or an earliest start that can bind
    started: int
    pace: int
    earliest: Ints  # by unit
    opens: Ints  # by position, the time before which it can have no unit
    order: Order  # by unit, or -1
    due: Ints  # by order, the last launch that ends in time
    rank: Order  # by order; 0 is the highest priority
    ranks: int


class UnitArrays(NamedTuple):
    model: Order  # by unit
    spacing: SpacingArrays
    runs: RunArrays
    changes: ChangeArrays
    times: TimeArrays
