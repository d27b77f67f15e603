"""A walk through the shift: what each operator meets at each unit."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Step(NamedTuple):
    """One unit, with a value for each station."""

    offset: NDArray[Any]  # how far the unit has come into the station when work on it starts
    idle: NDArray[Any]  # the wait for the next unit
    overload: NDArray[Any]  # work left unfinished at the end of the window


def walk(order: Iterable[int], loads: NDArray[Any], pace: float, windows: NDArray[Any]) -> Iterator[Step]:
    """`loads` is [model, station]. The arithmetic is that of the arrays: exact for integers."""
    offset = np.zeros_like(windows)
    for model in order:
        needed = offset + loads[model]
        reached = np.minimum(needed, windows)
        following = np.maximum(reached - pace, 0)
        yield Step(offset, following + pace - reached, needed - reached)
        offset = following
