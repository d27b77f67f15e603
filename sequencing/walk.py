"""A walk through the shift: what each operator meets at each unit."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

NO_UNIT = -1


class Step(NamedTuple):
    """One unit, with a value for each station."""

    offset: NDArray[Any]  # how far the unit has come into the station when work on it starts
    idle: NDArray[Any]  # the wait for the next unit
    overload: NDArray[Any]  # work left unfinished at the end of the window


class WayBack(NamedTuple):
    """In each cycle, an operator on a U also has the unit that came `lags` places earlier, on its way back."""

    loads: NDArray[Any]  # [model, station]: a part of the station's load
    lags: NDArray[np.int64]

    @classmethod
    def of(cls, loads: NDArray[Any]) -> "WayBack":
        return cls(loads, lags_on_u(loads.shape[1]))


def lags_on_u(stations: int) -> NDArray[np.int64]:
    """A unit passes the stations 1 to S and then S to 1, a place each cycle."""
    return np.arange(2 * stations - 1, 0, -2)


def walk(
    order: Iterable[int],
    loads: NDArray[Any],
    pace: float,
    windows: NDArray[Any],
    copies: Sequence[int] = (),
    back: WayBack | None = None,
) -> Iterator[Step]:
    """`loads` is [model, station]. The arithmetic is that of the arrays: exact for integers.

    A station's `copies` take the units in turn, and a step speaks of the one whose turn it is. On a U, a step is the
    cycle in which the unit passes on its way out, and more steps follow until the last unit has come back.
    """
    counts, stations = np.array(copies or [1] * len(windows), np.int64), np.arange(len(windows))
    paces, offsets = counts.astype(windows.dtype) * pace, np.zeros((counts.max(initial=1), len(windows)), windows.dtype)
    for position, work in enumerate(
        map(loads.__getitem__, order) if back is None else _on_both_legs(order, loads, back)
    ):
        turn = (position % counts, stations) if len(offsets) > 1 else 0
        offset = offsets[turn].copy()
        needed = offset + work
        reached = np.minimum(needed, windows)
        offsets[turn] = following = np.maximum(reached - paces, 0)
        yield Step(offset, following + paces - reached, needed - reached)


def _on_both_legs(order: Iterable[int], loads: NDArray[Any], back: WayBack) -> Iterator[NDArray[Any]]:
    longest, stations = int(back.lags.max(initial=0)), np.arange(len(back.lags))
    out, home = (np.vstack([each, 0 * each[:1]]) for each in (loads - back.loads, back.loads))
    recent = np.full(longest + 1, NO_UNIT)
    for position, model in enumerate(chain(order, repeat(NO_UNIT, longest))):
        recent[position % len(recent)] = model
        yield out[model] + home[recent[(position - back.lags) % len(recent)], stations]
