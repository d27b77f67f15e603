"""Many runs of a shift with varying times.

A station's time on a unit is drawn from the gamma distribution with its mean and variance, which is never negative.
Runs are drawn in blocks that have their own seeds, so the answer does not depend on the number of threads.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from sequencing.search.finish.recurrences import CLEARED, END, LAUNCH, WORKING, Floats
from sequencing.transport.run import ShiftRun, recurrence_for
from sequencing.walk import walk

BLOCK_VISITS = 200_000
HELPED_BLOCK_VISITS = 2_000_000  # these runs are walked side by side


class Sample(NamedTuple):
    """The first two are by run, and the others the mean of all."""

    finish_times: Floats
    last_cleared: Floats
    tally: Floats
    overload: float = 0.0  # that helpers finish


def simulate(
    shifts: Sequence[ShiftRun],
    variances: Floats,
    runs: int,
    seed: int = 0,
    threads: int = 1,
    should_stop: Callable[[], bool] = lambda: False,
) -> list[Sample]:
    """A sample for each shift. They have the same units and loads, and meet the same times, so that they compare well.

    `variances` is [model, station]. Once `should_stop`, there are fewer runs.
    """
    first = shifts[0]
    size = max(1, (HELPED_BLOCK_VISITS if first.line.movement == "helped" else BLOCK_VISITS) // first.visits)
    times = _Times(first, variances)

    def block(done: int) -> list[Sample]:
        if done and should_stop():
            return []
        drawn = times.draw(np.random.default_rng([seed % 2**64, done]), min(size, runs - done))
        return [_run_all(shift, drawn, runs * len(shifts)) for shift in shifts]

    with ThreadPoolExecutor(threads) as pool:
        blocks = filter(None, pool.map(block, range(0, runs, size)))
        return [_joined(own) for own in zip(*blocks, strict=True)]


class _Times:
    def __init__(self, shift: ShiftRun, variances: Floats) -> None:
        loads, self.models, self.started = shift.line.loads, shift.models, shift.resumption.started
        varies = (variances > 0) & (loads > 0)
        scales = np.divide(variances, loads, np.zeros_like(loads), where=varies)
        self.shapes = np.divide(loads, scales, np.zeros_like(loads), where=varies)[self.models]
        self.scales, self.steady, self.loads = scales[self.models], (loads * ~varies)[self.models], loads

    def draw(self, dice: np.random.Generator, runs: int) -> Floats:
        """[run, position, station]. Started units keep their fixed times, from which the line's state is known."""
        drawn: Floats = dice.standard_gamma(self.shapes, (runs, *self.shapes.shape))
        drawn *= self.scales
        drawn += self.steady
        drawn[:, : self.started] = self.loads[self.models[: self.started]]
        return drawn


def _run_all(shift: ShiftRun, drawn: Floats, runs_in_all: int) -> Sample:
    """Its means are still sums."""
    line, (runs, units, stations) = shift.line, drawn.shape
    tally = np.zeros((3, stations))
    if line.movement == "helped":
        overloads = sum(_overloads(shift, drawn), np.zeros(runs * stations)).reshape(runs, stations).sum(0)
        tally[WORKING] = drawn.sum((0, 1)) - overloads
        return Sample(np.full(runs, shift.finish_time), np.full(runs, shift.cleared[-1]), tally, overloads.sum())
    recurrence, track, rows = recurrence_for(line, shift.visits * runs_in_all), line.track(), np.arange(units)
    passages = np.zeros((runs, 3, units))
    for times, passage in zip(drawn, passages, strict=True):
        recurrence(track, times, rows, shift.setups, shift.earliest, shift.start, passage, tally)
    return Sample(passages[:, END].max(1) - passages[:, LAUNCH, 0], passages[:, CLEARED, -1].copy(), tally)


def _overloads(shift: ShiftRun, drawn: Floats) -> Iterator[Floats]:
    """The stations of a helped line do not act on each other, so all runs are walked as one long line."""
    line, (runs, units, _) = shift.line, drawn.shape
    loads, copies = drawn.transpose(1, 0, 2).reshape(units, -1), np.tile(line.copies, runs).tolist()
    return (step.overload for step in walk(range(units), loads, line.pace, np.tile(line.windows, runs), copies))


def _joined(blocks: Sequence[Sample]) -> Sample:
    finish_times, last_cleared, tallies, overloads = zip(*blocks, strict=True)
    joined = np.concatenate(finish_times)
    return Sample(
        joined, np.concatenate(last_cleared), np.sum(tallies, axis=0) / len(joined), sum(overloads) / len(joined)
    )
