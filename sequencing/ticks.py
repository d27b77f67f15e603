"""Exact times as the smallest whole numbers that keep their ratios, and those fitted into 64 bits."""

from collections.abc import Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequencing.problem import SequenceProblem
from sequencing.walk import lags_on_u

Whole = NDArray[Any]  # of Python integers, which cannot overflow
ROOM = 2**60
MOST_DELAY_COLUMNS = 1_500  # past so many, the search takes both legs of a U for one


class Work(NamedTuple):
    """The stations where the order makes a difference to the overload, with a column for each copy as in a `Lot`."""

    loads: Whole  # [model, station], cut at the window
    pace: int
    windows: Whole
    tick: Fraction
    unavoidable: Fraction  # the overload that was cut off
    paces: Whole
    turns: list[int]
    feeds: Sequence[int] = ()
    exact: bool = True  # whether these columns give the true overload


def deviation_steps(problem: SequenceProblem) -> tuple[Whole, Fraction]:
    """What a unit of each model adds to the deviation of each bottleneck, and the time of one tick."""
    stations = list(problem.bottlenecks)
    steps = _loads(problem)[:, stations] * problem.units - np.array(problem.work, object)[stations]
    copies = [problem.operators[station] for station in stations]
    steps *= np.array([lcm(*copies) // count for count in copies], object)
    steps[np.array(problem.demand) == 0] = 0
    divisor = gcd(*steps.flat) or 1
    return steps[:, steps.any(axis=0).astype(bool)] // divisor, Fraction(divisor, problem.units * lcm(*copies))


def level_steps(problem: SequenceProblem) -> tuple[Whole, Fraction]:
    """The same for the level deviation, with a column for each model."""
    lot = np.array(problem.demand, object) // problem.repeats
    return np.identity(len(lot), object) * lot.sum() - lot, Fraction(1, lot.sum())


def station_work(problem: SequenceProblem) -> Work:
    scale = lcm(problem.pace.denominator, *(window.denominator for window in problem.windows))
    pace, demand = int(problem.pace * scale), np.array(problem.demand, object)
    windows = np.array([int(window * scale) for window in problem.windows], object)
    loads = _loads(problem) * scale
    loads[demand == 0] = 0
    back = np.array(problem.back, object).T * scale * (demand > 0)[:, None] if problem.back else 0 * loads
    if back.any() and (work := _on_both_legs(loads - back, back, pace, windows, demand, scale)):
        return work
    cut = np.minimum(loads, windows)
    unavoidable = Fraction(int(demand @ (loads - cut).sum(axis=1)), scale)
    copies = np.array(problem.operators, np.int64)
    at_risk = np.flatnonzero((cut > copies.astype(object) * pace).any(axis=0))
    station = at_risk.repeat(copies[at_risk])
    at_work = np.diff(station, prepend=-1) > 0
    cut, windows = cut[:, station] * at_work, windows[station]
    paces, turns = (copies[station] * at_work).astype(object) * pace, (np.flatnonzero(~at_work) - 1).tolist()
    divisor = gcd(pace, *windows, *cut.flat) or 1
    return Work(
        cut // divisor,
        pace // divisor,
        windows // divisor,
        Fraction(divisor, scale),
        unavoidable,
        paces // divisor,
        turns,
        exact=not back.any(),
    )


def _on_both_legs(out: Whole, back: Whole, pace: int, windows: Whole, demand: Whole, scale: int) -> Work | None:
    """Each operator's column is followed by one for every cycle until a unit comes back. None if those are too many.

    The cycles after the last launch are left out. They cost nothing unless the way back alone takes over a pace.
    """
    cut_out, cut_back = np.minimum(out, windows), np.minimum(back, windows)
    unavoidable = Fraction(int(demand @ (out + back - cut_out - cut_back).sum(axis=1)), scale)
    at_risk = np.flatnonzero(cut_out.max(axis=0) + cut_back.max(axis=0) > np.minimum(pace, windows))
    delays = (lags_on_u(len(windows)) * cut_back.any(axis=0).astype(bool))[at_risk]
    if delays.sum() > MOST_DELAY_COLUMNS:
        return None
    station = at_risk.repeat(delays + 1)
    first, last = np.diff(station, prepend=-1) > 0, np.diff(station, append=len(windows)) > 0
    loads, paces = cut_out[:, station] * first + cut_back[:, station] * (last & ~first), first.astype(object) * pace
    turns, feeds = np.flatnonzero(~first & ~last).tolist(), np.flatnonzero(first & ~last).tolist()
    divisor = gcd(pace, *windows[station], *loads.flat) or 1
    in_ticks = loads // divisor, pace // divisor, windows[station] // divisor, Fraction(divisor, scale)
    return Work(*in_ticks, unavoidable, paces // divisor, turns, feeds, not (cut_back > pace).any())


def coarsening(largest_sum: int) -> int:
    """What ticks must be divided by for such a sum to fit the kernels. Above 1, nothing can be proved with them."""
    return largest_sum // ROOM + 1


def _loads(problem: SequenceProblem) -> Whole:
    return np.array(problem.loads, object).reshape(len(problem.loads), len(problem.demand)).T
