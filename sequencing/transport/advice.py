"""What would help: the slowest pace that still fits, and where buffer places gain most."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sequencing.search.finish.recurrences import BLOCKED, TIE, Floats
from sequencing.transport.line import FlowLine
from sequencing.transport.run import ShiftRun
from sequencing.transport.varying import Sample, simulate

PACE_PRECISION = 1e-4
MOST_PLACES = 5
LEAST_GAIN = 0.001  # of the finish time, for further places to be worth advising
MOST_BUFFER_RUNS = 100
BUFFER_VISITS = 6 * 10**7  # for all that is tried


class BufferStep(NamedTuple):
    """More places, those of the step before included."""

    stations: tuple[int, ...]  # that each comes after
    gain: float  # of them all, in mean finish time


def slowest_pace(shift: ShiftRun, line_at: Callable[[float], FlowLine], working: float) -> float | None:
    """The longest pace at which the last launch is over within the working time; None if no pace will do."""
    started, last_launch, restart = shift.resumption
    if not (waiting := len(shift.models) - started):
        return None

    def fits(pace: float) -> bool:
        return bool(replace(shift, line=line_at(pace)).cleared[-1] <= working + TIE)

    high = (working - max(0.0, last_launch, restart) - float(shift.setups.sum())) / waiting
    if high <= 0 or fits(high):
        return high if high > 0 else None
    # Started units are taken to have come at the pace on trial, so a much faster one than the line's may fit less.
    low = shift.line.pace if 0 < shift.line.pace < high and fits(shift.line.pace) else high / 16
    if not fits(low):
        return None
    while high - low > PACE_PRECISION * low:
        middle = (low + high) / 2
        low, high = (middle, high) if fits(middle) else (low, middle)
    return low


def buffer_steps(
    shift: ShiftRun, variances: Floats | None, seed: int, threads: int, shifts: int = 1
) -> list[BufferStep]:
    """Each place goes where it gains most. On a large shift it is tried only behind the most blocked stations.

    A place that gains next to nothing is advised only with later ones that do. So many `shifts` share the effort.
    """
    gaps = shift.line.stations - 1
    tries = max(1, BUFFER_VISITS // (MOST_PLACES * shift.visits * shifts))
    runs = max(1, min(MOST_BUFFER_RUNS, tries // max(1, min(gaps, 12))))

    def samples(tried: list[ShiftRun]) -> list[Sample]:
        if variances is not None:
            return simulate(tried, variances, runs, seed, threads)
        return [Sample(np.array([each.finish_time]), each.cleared[-1:], each.tally) for each in tried]

    (now,), steps = samples([shift]), list[BufferStep]()
    before, added = now.finish_times.mean(), list[int]()
    while gaps and len(added) < MOST_PLACES:
        stations = np.argsort(-now.tally[BLOCKED, :gaps], kind="stable")[
            : tries if variances is None else tries // runs
        ]
        tried = [_with_place(shift, station) for station in stations]
        found = samples(tried)
        best = int(np.argmin([each.finish_times.mean() for each in found]))
        shift, now = tried[best], found[best]
        added.append(int(stations[best]))
        gain = float(before - now.finish_times.mean())
        if gain > (steps[-1].gain if steps else 0) + max(TIE, LEAST_GAIN * before):
            steps.append(BufferStep(tuple(added), gain))
    return steps


def _with_place(shift: ShiftRun, station: int) -> ShiftRun:
    buffers = shift.line.buffers.copy()
    buffers[station] += 1
    return replace(shift, line=replace(shift.line, buffers=buffers))
