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
from sequencing.walk import WayBack, lags_on_u, walk

BLOCK_VISITS, BLOCK_RUNS = 2_000_000, 12  # at most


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
    most = runs if first.line.movement == "helped" else BLOCK_RUNS  # helped runs are walked side by side
    size = max(1, min(BLOCK_VISITS // first.visits, most))

    def block(done: int) -> list[Sample]:
        if done and should_stop():
            return []
        drawn = _drawn(first, variances, np.random.default_rng([seed % 2**64, done]), min(size, runs - done))
        return [_run_all(shift, drawn, runs * len(shifts)) for shift in shifts]

    with ThreadPoolExecutor(threads) as pool:
        blocks = filter(None, pool.map(block, range(0, runs, size)))
        return [_joined(own) for own in zip(*blocks, strict=True)]


def _drawn(shift: ShiftRun, variances: Floats, dice: np.random.Generator, runs: int) -> Floats:
    """[run, position, station]. Started units keep their fixed times, from which the line's state is known."""
    loads, models, started = shift.line.loads, shift.models, shift.resumption.started
    drawn = np.empty((runs, len(models), shift.line.stations))
    if shift.line.movement == "helped":  # such a line needs no kernel for anything else, so it waits for none here
        varies = (variances > 0) & (loads > 0)
        scales = np.divide(variances, loads, np.zeros_like(loads), where=varies)
        dice.standard_gamma(
            np.divide(loads, scales, np.zeros_like(loads), where=varies)[models], out=drawn, size=drawn.shape
        )
        drawn *= scales[models]
        drawn += (loads * ~varies)[models]
    else:
        from sequencing.search.finish.gamma import draw_times

        draw_times(loads, variances, models, int(dice.integers(2**62)), drawn)
    drawn[:, :started] = loads[models[:started]]
    return drawn


def _run_all(shift: ShiftRun, drawn: Floats, runs_in_all: int) -> Sample:
    """Its means are still sums."""
    line, (runs, units, stations) = shift.line, drawn.shape
    tally = np.zeros((3, stations))
    if line.movement == "helped":
        overloads = np.reshape(sum(_overloads(shift, drawn)), (runs, -1)).sum(0)
        tally[WORKING] = drawn.sum((0, 1))
        tally[WORKING, : len(overloads)] -= overloads
        return Sample(np.full(runs, shift.finish_time), np.full(runs, shift.cleared[-1]), tally, overloads.sum())
    recurrence, track, rows = recurrence_for(line, shift.visits * runs_in_all), line.track(), np.arange(units)
    passages = np.zeros((runs, 3, units))
    for times, passage in zip(drawn, passages, strict=True):
        recurrence(track, times, rows, shift.setups, shift.earliest, shift.start, passage, tally)
    return Sample(passages[:, END].max(1) - passages[:, LAUNCH, 0], passages[:, CLEARED, -1].copy(), tally)


def _overloads(shift: ShiftRun, drawn: Floats) -> Iterator[Floats]:
    """The stations of a helped line do not act on each other, so all runs are walked as one long line."""
    line, (runs, units, _) = shift.line, drawn.shape
    work, back = line.by_operator(drawn), None
    own = work.shape[2]
    loads, copies = work.transpose(1, 0, 2).reshape(units, -1), np.tile(line.copies[:own], runs).tolist()
    if line.folded:
        back = WayBack(drawn[:, :, : own - 1 : -1].transpose(1, 0, 2).reshape(units, -1), np.tile(lags_on_u(own), runs))
    steps = walk(range(units), loads, line.pace, np.tile(line.windows[:own], runs), copies, back)
    return (step.overload for step in steps)


def _joined(blocks: Sequence[Sample]) -> Sample:
    finish_times, last_cleared, tallies, overloads = zip(*blocks, strict=True)
    joined = np.concatenate(finish_times)
    return Sample(
        joined, np.concatenate(last_cleared), np.sum(tallies, axis=0) / len(joined), sum(overloads) / len(joined)
    )
