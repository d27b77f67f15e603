"""A walk through the shift: what each operator meets at each unit."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Step(NamedTuple):
    """One unit, with a value for each station."""

    offset: NDArray[Any]  # how far the unit has come into the station when work on it starts
    idle: NDArray[Any]  # the wait for the next unit
    overload: NDArray[Any]  # work left unfinished at the end of the window


def walk(
    order: Iterable[int], loads: NDArray[Any], pace: float, windows: NDArray[Any], copies: Sequence[int] = ()
) -> Iterator[Step]:
    """`loads` is [model, station]. The arithmetic is that of the arrays: exact for integers.

    A station's `copies` take the units in turn, and a step speaks of the one whose turn it is.
    """
    counts, stations = np.array(copies or [1] * len(windows), np.int64), np.arange(len(windows))
    paces, offsets = counts.astype(windows.dtype) * pace, np.zeros((counts.max(initial=1), len(windows)), windows.dtype)
    for position, model in enumerate(order):
        turn = (position % counts, stations) if len(offsets) > 1 else 0
        offset = offsets[turn].copy()
        needed = offset + loads[model]
        reached = np.minimum(needed, windows)
        offsets[turn] = following = np.maximum(reached - paces, 0)
        yield Step(offset, following + paces - reached, needed - reached)
