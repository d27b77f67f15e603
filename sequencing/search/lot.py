"""The problem as the kernels see it: 64-bit integers, in arrays."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Order = NDArray[np.int32]

# The criteria, as places in a cost. Costs compare in this order; a criterion that the method ignores is always 0.
VIOLATIONS = 0
UNLEVEL = 1  # the places by which units lie outside those that the level rule allows them, summed
PEAK = 2  # the largest drift, in any column, after any unit
OVERLOAD = 3
CRITERIA = 4

UNLIMITED = 2**62


class LaunchRules(NamedTuple):
    has: Ints  # [spacing rule, model], and a last column of zeros that stands for no model
    most: Ints
    span: Ints
    shortest: Ints  # batch sizes by model
    longest: Ints
    run_reach: int  # a run of this length tells all that matters of any longer one; 0 without batch rules
    reach: int  # how far from a place a rule can look; 0 without rules


class Lot(NamedTuple):
    """`size` units that are launched `repeats` times. With one repeat, the lot is the whole shift."""

    demand: Ints
    size: int
    repeats: int
    front: Order
    rules: LaunchRules
    levelled: bool  # whether the level rule counts
    first_unit: Ints  # by model; a model's units are numbered on from it in the order of their launch
    earliest: Ints  # by unit, the places that the level rule allows
    latest: Ints
    drift: Ints  # [model, column]: what a unit adds to a running deviation
    loads: Ints  # [model, station], cut at the window: the work beyond it is lost in any order
    pace: int
    windows: Ints
    # A station has a column for each copy. The first is for the copy whose turn it is; the others wait, with no load
    # and no pace. After each unit they move up, by an exchange of each of `turns` with the next column.
    paces: Ints
    turns: Ints
    # On a U, work for the way back enters the last of an operator's further columns, and moves up in the same way.
    # Before that, each of `feeds` takes over what has reached the column after it.
    feeds: Ints
