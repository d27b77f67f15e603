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
MOST_BUFFER_RUNS = 100
BUFFER_VISITS = 6 * 10**7  # for all that is tried


class BufferStep(NamedTuple):
    """One more place, on top of those before it."""

    station: int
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
    if not fits(low := high / 16):
        return None
    while high - low > PACE_PRECISION * low:
        middle = (low + high) / 2
        low, high = (middle, high) if fits(middle) else (low, middle)
    return low


def buffer_steps(
    shift: ShiftRun, variances: Floats | None, seed: int, threads: int, shifts: int = 1
) -> list[BufferStep]:
    """Each place goes where it gains most. On a large shift it is tried only behind the most blocked stations.

    So many `shifts` share the effort.
    """
    gaps = shift.line.stations - 1
    tries = max(1, BUFFER_VISITS // (MOST_PLACES * shift.visits * shifts))
    runs = max(1, min(MOST_BUFFER_RUNS, tries // max(1, min(gaps, 12))))

    def samples(tried: list[ShiftRun]) -> list[Sample]:
        if variances is not None:
            return simulate(tried, variances, runs, seed, threads)
        return [Sample(np.array([each.finish_time]), each.cleared[-1:], each.tally) for each in tried]

    (now,), steps = samples([shift]), list[BufferStep]()
    before = now.finish_times.mean()
    while gaps and len(steps) < MOST_PLACES:
        stations = np.argsort(-now.tally[BLOCKED, :gaps], kind="stable")[
            : tries if variances is None else tries // runs
        ]
        tried = [_with_place(shift, station) for station in stations]
        found = samples(tried)
        best = int(np.argmin([each.finish_times.mean() for each in found]))
        shift, now = tried[best], found[best]
        steps.append(BufferStep(int(stations[best]), float(before - now.finish_times.mean())))
    while steps and steps[-1].gain <= (steps[-2].gain if len(steps) > 1 else 0) + TIE:
        steps.pop()
    return steps


def _with_place(shift: ShiftRun, station: int) -> ShiftRun:
    buffers = shift.line.buffers.copy()
    buffers[station] += 1
    return replace(shift, line=replace(shift.line, buffers=buffers))
