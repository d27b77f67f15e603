"""Simulated annealing on a stretch of an order, with a temperature for each criterion.

A move draws one allowance and pays for the criteria in their order, so most moves are refused before the costly ones
are looked at. Between moves `trial` equals `order`, and the CURRENT side of each track describes it.
The peak gives a search nothing to hold on to, so a high power of every place's drift stands in for it.
"""

from typing import NamedTuple

import numpy as np

from sequencing.search.cost import add_drift, add_work, off_level
from sequencing.search.kernel import kernel, part, pasted_part
from sequencing.search.lot import CRITERIA, OVERLOAD, PEAK, UNLEVEL, VIOLATIONS, Floats, Ints, Lot, Order
from sequencing.search.moves import REVERSAL, SWAP, below, choose_move, copy_stretch, rearrange, start_of_batch, uniform
from sequencing.search.violations import crowded_windows, is_marked, mark_crowded, odd_batches

CURRENT, TRIAL = 0, 1  # the two sides of each track
FROZEN = 1e9  # a coldness at which a criterion never gets worse


class Stretch(NamedTuple):
    """The places from `start` up to `end` may change. Tracks are [side, place - start]."""

    start: int
    end: int
    order: Order
    trial: Order
    best: Order
    cost: Ints  # of `order`; only its changes matter. As the peak: how many places are not below that of `best`
    best_cost: Ints
    change: Ints  # what the trial would add to `cost`
    dice: Ints  # the state of the random numbers
    marks: Ints  # by place, whether a crowded window starts there
    units: Ints  # track
    next_unit: Ints  # by model
    drifts: Ints  # track of rows, each before its place
    peaks: Ints  # track
    offsets: Ints  # track of rows, each before its place
    overloads: Ints  # track


class AnnealSettings(NamedTuple):
    focus: int
    enough: int  # a value of the focus at which to stop
    coldness: Floats  # by criterion, one over its temperature
    gaps: Ints  # between the ends of a move: drawn from these, which rise
    reversals: float  # their share of the moves


@kernel
def lay_tracks(lot: Lot, stretch: Stretch) -> None:
    """Fill the CURRENT side, given its first rows and the next unit of each model at the stretch's start."""
    mark_crowded(lot, stretch.order, stretch.start, stretch.end - 1, stretch.marks)
    for row in range(stretch.end - stretch.start):
        model = stretch.order[stretch.start + row]
        stretch.units[CURRENT, row] = stretch.next_unit[model]
        stretch.next_unit[model] += 1
        stretch.peaks[CURRENT, row] = add_drift(
            lot, model, stretch.drifts[CURRENT, row], stretch.drifts[CURRENT, row + 1]
        )
        stretch.overloads[CURRENT, row] = add_work(
            lot, model, stretch.offsets[CURRENT, row], stretch.offsets[CURRENT, row + 1]
        )


@kernel
def anneal(lot: Lot, stretch: Stretch, settings: AnnealSettings, moves: int) -> None:
    for _ in range(moves):
        if stretch.best_cost[settings.focus] <= settings.enough:
            return
        first, last, move = _propose(lot, stretch, settings)
        if last <= first or (move == SWAP and stretch.order[first] == stretch.order[last]):
            continue
        rearrange(stretch.order, first, last, move, stretch.trial)
        reached = judge(lot, stretch, settings, first, last, move, -np.log(1.0 - uniform(stretch.dice)))
        if reached < 0:
            copy_stretch(stretch.order, first, last, stretch.trial)
        else:
            accept(lot, stretch, first, last, reached)
            if is_best(stretch, settings.focus):
                keep_best(stretch, settings.focus)


@pasted_part
def _propose(lot: Lot, stretch: Stretch, settings: AnnealSettings) -> tuple[int, int, int]:
    gap = settings.gaps[below(stretch.dice, len(settings.gaps))]
    first = stretch.start + below(stretch.dice, stretch.end - stretch.start)
    if settings.focus == PEAK:
        first = high_place(stretch, first) - below(stretch.dice, gap)
    elif uniform(stretch.dice) < 0.5:
        first -= gap
    first, last = max(first, stretch.start), min(first + gap, stretch.end - 1)
    move = choose_move(stretch.dice, last - first + 1, settings.reversals)
    if lot.rules.run_reach and move != SWAP and uniform(stretch.dice) < 0.7:
        return _on_batches(stretch, settings, first, last, move)
    return first, last, move


@part
def high_place(stretch: Stretch, place: int) -> int:
    """The highest of a few places, so that the work goes where the peaks are."""
    for _ in range(int(4 * uniform(stretch.dice)) ** 2):
        rival = below(stretch.dice, stretch.end - stretch.start)
        if stretch.peaks[CURRENT, rival] > stretch.peaks[CURRENT, place - stretch.start]:
            place = stretch.start + rival
    return place


@part
def _on_batches(stretch: Stretch, settings: AnnealSettings, first: int, last: int, move: int) -> tuple[int, int, int]:
    """The nearest move that cuts only between batches."""
    start = start_of_batch(stretch.order, first, max(stretch.start, last - settings.gaps[-1]))
    if last + 1 < stretch.end:
        last = start_of_batch(stretch.order, last + 1, start + 1) - 1
    if move != REVERSAL:
        move = start_of_batch(stretch.order, start + 1 + below(stretch.dice, last - start), start + 1) - start
    return start, last, move


@pasted_part
def judge(
    lot: Lot, stretch: Stretch, settings: AnnealSettings, first: int, last: int, move: int, allowance: float
) -> int:
    """-1 if the trial is refused, else the row up to which its offsets differ."""
    change = stretch.change
    low, high = first - stretch.start, last - stretch.start + 1
    if lot.rules.reach:
        change[VIOLATIONS] = _more_violations(
            lot, stretch, first, last, move, int(allowance / settings.coldness[VIOLATIONS])
        )
        allowance -= change[VIOLATIONS] * settings.coldness[VIOLATIONS]
    if allowance >= 0 and lot.levelled:
        change[UNLEVEL] = _more_unlevel(lot, stretch, low, high)
        allowance -= change[UNLEVEL] * settings.coldness[UNLEVEL]
    if allowance >= 0 and lot.drift.shape[1]:
        if settings.focus == PEAK:
            allowance -= (
                _more_strain(lot, stretch, low, high, allowance / settings.coldness[PEAK]) * settings.coldness[PEAK]
            )
        elif not _keeps_peak(lot, stretch, low, high):
            return -1
    if allowance >= 0 and settings.focus == OVERLOAD:
        return _follow_offsets(lot, stretch, low, high, allowance / settings.coldness[OVERLOAD])
    return low if allowance >= 0 else -1


@part
def _more_violations(lot: Lot, stretch: Stretch, first: int, last: int, move: int, allowed: int) -> int:
    """Stops counting once it is past what is allowed.

    A long swap or reversal changes only what touches its two ends: the rules read the same in both directions.
    """
    ends, step, length = 1, 0, last - first
    if move <= SWAP and last - first > 2 * lot.rules.reach:
        ends, step, length = (2, last - first, 0) if move == SWAP else (2, last - first + 1, -1)
    more = 0
    for end in range(ends):
        start = first + end * step
        if lot.rules.run_reach:
            more += odd_batches(lot, stretch.trial, start, start + length)
            more -= odd_batches(lot, stretch.order, start, start + length)
        if is_marked(lot, stretch.marks, start, start + length):
            more -= crowded_windows(lot, stretch.order, start, start + length, lot.size * len(lot.rules.span))
    for end in range(ends):
        if more <= allowed:
            start = first + end * step
            more += crowded_windows(lot, stretch.trial, start, start + length, allowed - more)
    return more


@part
def _more_unlevel(lot: Lot, stretch: Stretch, low: int, high: int) -> int:
    more = 0
    for row in range(high - 1, low - 1, -1):
        stretch.next_unit[stretch.order[stretch.start + row]] = stretch.units[CURRENT, row]
    for row in range(low, high):
        place = stretch.start + row
        unit = stretch.units[TRIAL, row] = stretch.next_unit[stretch.trial[place]]
        stretch.next_unit[stretch.trial[place]] += 1
        more += off_level(lot, unit, place) - off_level(lot, stretch.units[CURRENT, row], place)
    return more


@part
def _trial_peak(lot: Lot, stretch: Stretch, low: int, row: int) -> int:
    before = stretch.drifts[TRIAL if row > low else CURRENT, row]
    peak = stretch.peaks[TRIAL, row] = add_drift(
        lot, stretch.trial[stretch.start + row], before, stretch.drifts[TRIAL, row + 1]
    )
    return peak


@part
def _keeps_peak(lot: Lot, stretch: Stretch, low: int, high: int) -> bool:
    row = low
    while row < high and _trial_peak(lot, stretch, low, row) <= stretch.best_cost[PEAK]:
        row += 1
    return row == high


@part
def _more_strain(lot: Lot, stretch: Stretch, low: int, high: int, allowed: float) -> float:
    """Stops counting once it is past what is allowed."""
    more, best = 0.0, stretch.best_cost[PEAK]
    stretch.change[PEAK] = 0
    for row in range(low, high):
        more -= (stretch.peaks[CURRENT, row] / best) ** 8
        stretch.change[PEAK] -= stretch.peaks[CURRENT, row] >= best
    for row in range(low, high):
        peak = _trial_peak(lot, stretch, low, row)
        more += (peak / best) ** 8
        stretch.change[PEAK] += peak >= best
        if more > allowed:
            return np.inf
    return more


@part
def _follow_offsets(lot: Lot, stretch: Stretch, low: int, high: int, allowed: float) -> int:
    """Walk on until the offsets are the old ones again. Later units can win back no more than operators are ahead."""
    more, rows = 0, stretch.end - stretch.start
    for row in range(low, rows):
        before, after = stretch.offsets[TRIAL if row > low else CURRENT, row], stretch.offsets[TRIAL, row + 1]
        stretch.overloads[TRIAL, row] = add_work(lot, stretch.trial[stretch.start + row], before, after)
        more += stretch.overloads[TRIAL, row] - stretch.overloads[CURRENT, row]
        if row + 1 >= high:
            old, ahead, apart = stretch.offsets[CURRENT, row + 1], 0, 0
            for station in range(len(old)):
                ahead += max(0, old[station] - after[station])
                apart |= old[station] ^ after[station]
            if more - ahead > allowed:
                return -1
            if not apart:
                rows = row + 1
                break
    stretch.change[OVERLOAD] = more
    return rows if more <= allowed else -1


@part
def accept(lot: Lot, stretch: Stretch, first: int, last: int, reached: int) -> None:
    low, high = first - stretch.start, last - stretch.start + 1
    copy_stretch(stretch.trial, first, last, stretch.order)
    if stretch.change[VIOLATIONS] or lot.rules.run_reach or is_marked(lot, stretch.marks, first, last):
        mark_crowded(lot, stretch.order, first, last, stretch.marks)
    for criterion in range(CRITERIA):
        stretch.cost[criterion] += stretch.change[criterion]
    for row in range(low, high if lot.levelled or lot.drift.shape[1] else low):
        stretch.units[CURRENT, row], stretch.peaks[CURRENT, row] = stretch.units[TRIAL, row], stretch.peaks[TRIAL, row]
        _copy_row(stretch.drifts[TRIAL, row + 1], stretch.drifts[CURRENT, row + 1])
    for row in range(low, reached):
        stretch.overloads[CURRENT, row] = stretch.overloads[TRIAL, row]
        _copy_row(stretch.offsets[TRIAL, row + 1], stretch.offsets[CURRENT, row + 1])


@part
def _copy_row(source: Ints, target: Ints) -> None:
    for column in range(len(source)):
        target[column] = source[column]


@part
def is_best(stretch: Stretch, focus: int) -> bool:
    for criterion in range(VIOLATIONS, UNLEVEL + 1):
        if stretch.cost[criterion] != stretch.best_cost[criterion]:
            return bool(stretch.cost[criterion] < stretch.best_cost[criterion])
    return bool(stretch.cost[PEAK] == 0 if focus == PEAK else stretch.cost[OVERLOAD] < stretch.best_cost[OVERLOAD])


@part
def keep_best(stretch: Stretch, focus: int) -> None:
    copy_stretch(stretch.order, stretch.start, stretch.end - 1, stretch.best)
    for criterion in (VIOLATIONS, UNLEVEL, OVERLOAD):
        stretch.best_cost[criterion] = stretch.cost[criterion]
    if focus == PEAK:
        highest = count = 0
        for peak in stretch.peaks[CURRENT]:
            if peak > highest:
                highest, count = peak, 0
            count += peak == highest
        stretch.best_cost[PEAK], stretch.cost[PEAK] = highest, count
