"""Exact times as the smallest whole numbers that keep their ratios, and those fitted into 64 bits."""

from fractions import Fraction
from math import gcd, lcm
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequencing.problem import SequenceProblem

Whole = NDArray[Any]  # of Python integers, which cannot overflow
ROOM = 2**60


class Work(NamedTuple):
    """The stations where the order makes a difference to the overload, with a column for each copy as in a `Lot`."""

    loads: Whole  # [model, station], cut at the window
    pace: int
    windows: Whole
    tick: Fraction
    unavoidable: Fraction  # the overload that was cut off
    paces: Whole
    turns: list[int]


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
    )


def coarsening(largest_sum: int) -> int:
    """What ticks must be divided by for such a sum to fit the kernels. Above 1, nothing can be proved with them."""
    return largest_sum // ROOM + 1


def _loads(problem: SequenceProblem) -> Whole:
    return np.array(problem.loads, object).reshape(len(problem.loads), len(problem.demand)).T
