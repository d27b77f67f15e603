"""Simulated annealing on a block of an order, with a temperature for each criterion.

A move draws one allowance and pays for the criteria in their order, so most moves are refused before the costly ones
are looked at. Between moves `trial` equals `order`, and side 0 of each track describes it; side 1 is the trial's.
The peak gives a search nothing to hold on to, so a high power of every place's drift stands in for it.
"""

from typing import NamedTuple

import numpy as np

from sequencing.search.compiled import entry, inlined, pasted
from sequencing.search.cost import add_drift, add_work, off_level
from sequencing.search.lot import CRITERIA, OVERLOAD, PEAK, UNLEVEL, VIOLATIONS, Floats, Ints, Lot, Order
from sequencing.search.moves import REVERSAL, SWAP, below, choose_move, copy_stretch, rearrange, start_of_batch, uniform
from sequencing.search.violations import crowded_windows, is_marked, mark_crowded, odd_batches


class Block(NamedTuple):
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


class Style(NamedTuple):
    focus: int
    enough: int  # a value of the focus at which to stop
    coldness: Floats  # by criterion, one over its temperature
    gaps: Ints  # between the ends of a move: drawn from these, which rise
    reversals: float  # their share of the moves


@entry
def lay_tracks(lot: Lot, block: Block) -> None:
    """Fill side 0, given its first rows and the next unit of each model at the block's start."""
    mark_crowded(lot, block.order, block.start, block.end - 1, block.marks)
    for row in range(block.end - block.start):
        model = block.order[block.start + row]
        block.units[0, row] = block.next_unit[model]
        block.next_unit[model] += 1
        block.peaks[0, row] = add_drift(lot, model, block.drifts[0, row], block.drifts[0, row + 1])
        block.overloads[0, row] = add_work(lot, model, block.offsets[0, row], block.offsets[0, row + 1])


@entry
def anneal(lot: Lot, block: Block, style: Style, moves: int) -> None:
    for _ in range(moves):
        if block.best_cost[style.focus] <= style.enough:
            return
        first, last, move = _propose(lot, block, style)
        if last <= first or (move == SWAP and block.order[first] == block.order[last]):
            continue
        rearrange(block.order, first, last, move, block.trial)
        reached = _judge(lot, block, style, first, last, move)
        if reached < 0:
            copy_stretch(block.order, first, last, block.trial)
        else:
            _accept(lot, block, first, last, reached)
            if _is_best(block, style.focus):
                _keep_best(block, style.focus)


@pasted
def _propose(lot: Lot, block: Block, style: Style) -> tuple[int, int, int]:
    gap = style.gaps[below(block.dice, len(style.gaps))]
    first = block.start + below(block.dice, block.end - block.start)
    if style.focus == PEAK:
        first = _high_place(block, first) - below(block.dice, gap)
    elif uniform(block.dice) < 0.5:
        first -= gap
    first, last = max(first, block.start), min(first + gap, block.end - 1)
    move = choose_move(block.dice, last - first + 1, style.reversals)
    if lot.rules.run_reach and move != SWAP and uniform(block.dice) < 0.7:
        return _on_batches(block, style, first, last, move)
    return first, last, move


@inlined
def _high_place(block: Block, place: int) -> int:
    """The highest of a few places, so that the work goes where the peaks are."""
    for _ in range(int(4 * uniform(block.dice)) ** 2):
        rival = below(block.dice, block.end - block.start)
        if block.peaks[0, rival] > block.peaks[0, place - block.start]:
            place = block.start + rival
    return place


@inlined
def _on_batches(block: Block, style: Style, first: int, last: int, move: int) -> tuple[int, int, int]:
    """The nearest move that cuts only between batches."""
    start = start_of_batch(block.order, first, max(block.start, last - style.gaps[-1]))
    if last + 1 < block.end:
        last = start_of_batch(block.order, last + 1, start + 1) - 1
    if move != REVERSAL:
        move = start_of_batch(block.order, start + 1 + below(block.dice, last - start), start + 1) - start
    return start, last, move


@pasted
def _judge(lot: Lot, block: Block, style: Style, first: int, last: int, move: int) -> int:
    """-1 if the trial is refused, else the row up to which its offsets differ."""
    allowance, change = -np.log(1.0 - uniform(block.dice)), block.change
    low, high = first - block.start, last - block.start + 1
    if lot.rules.reach:
        change[VIOLATIONS] = _more_violations(
            lot, block, first, last, move, int(allowance / style.coldness[VIOLATIONS])
        )
        allowance -= change[VIOLATIONS] * style.coldness[VIOLATIONS]
    if allowance >= 0 and lot.levelled:
        change[UNLEVEL] = _more_unlevel(lot, block, low, high)
        allowance -= change[UNLEVEL] * style.coldness[UNLEVEL]
    if allowance >= 0 and lot.drift.shape[1]:
        if style.focus == PEAK:
            allowance -= _more_strain(lot, block, low, high, allowance / style.coldness[PEAK]) * style.coldness[PEAK]
        elif not _keeps_peak(lot, block, low, high):
            return -1
    if allowance >= 0 and style.focus == OVERLOAD:
        return _follow_offsets(lot, block, low, high, allowance / style.coldness[OVERLOAD])
    return low if allowance >= 0 else -1


@inlined
def _more_violations(lot: Lot, block: Block, first: int, last: int, move: int, allowed: int) -> int:
    """Stops counting once it is past what is allowed.

    A long swap or reversal changes only what touches its two ends: the rules read the same in both directions.
    """
    parts, step, length = 1, 0, last - first
    if move <= SWAP and last - first > 2 * lot.rules.reach:
        parts, step, length = (2, last - first, 0) if move == SWAP else (2, last - first + 1, -1)
    more = 0
    for part in range(parts):
        start = first + part * step
        if lot.rules.run_reach:
            more += odd_batches(lot, block.trial, start, start + length)
            more -= odd_batches(lot, block.order, start, start + length)
        if is_marked(lot, block.marks, start, start + length):
            more -= crowded_windows(lot, block.order, start, start + length, lot.size * len(lot.rules.span))
    for part in range(parts):
        if more <= allowed:
            start = first + part * step
            more += crowded_windows(lot, block.trial, start, start + length, allowed - more)
    return more


@inlined
def _more_unlevel(lot: Lot, block: Block, low: int, high: int) -> int:
    more = 0
    for row in range(high - 1, low - 1, -1):
        block.next_unit[block.order[block.start + row]] = block.units[0, row]
    for row in range(low, high):
        place = block.start + row
        unit = block.units[1, row] = block.next_unit[block.trial[place]]
        block.next_unit[block.trial[place]] += 1
        more += off_level(lot, unit, place) - off_level(lot, block.units[0, row], place)
    return more


@inlined
def _trial_peak(lot: Lot, block: Block, low: int, row: int) -> int:
    before = block.drifts[1 if row > low else 0, row]
    peak = block.peaks[1, row] = add_drift(lot, block.trial[block.start + row], before, block.drifts[1, row + 1])
    return peak


@inlined
def _keeps_peak(lot: Lot, block: Block, low: int, high: int) -> bool:
    row = low
    while row < high and _trial_peak(lot, block, low, row) <= block.best_cost[PEAK]:
        row += 1
    return row == high


@inlined
def _more_strain(lot: Lot, block: Block, low: int, high: int, allowed: float) -> float:
    """Stops counting once it is past what is allowed."""
    more, best = 0.0, block.best_cost[PEAK]
    block.change[PEAK] = 0
    for row in range(low, high):
        more -= (block.peaks[0, row] / best) ** 8
        block.change[PEAK] -= block.peaks[0, row] >= best
    for row in range(low, high):
        peak = _trial_peak(lot, block, low, row)
        more += (peak / best) ** 8
        block.change[PEAK] += peak >= best
        if more > allowed:
            return np.inf
    return more


@inlined
def _follow_offsets(lot: Lot, block: Block, low: int, high: int, allowed: float) -> int:
    """Walk on until the offsets are the old ones again. Later units can win back no more than operators are ahead."""
    more, rows = 0, block.end - block.start
    for row in range(low, rows):
        before, after = block.offsets[1 if row > low else 0, row], block.offsets[1, row + 1]
        block.overloads[1, row] = add_work(lot, block.trial[block.start + row], before, after)
        more += block.overloads[1, row] - block.overloads[0, row]
        if row + 1 >= high:
            old, ahead, apart = block.offsets[0, row + 1], 0, 0
            for station in range(len(old)):
                ahead += max(0, old[station] - after[station])
                apart |= old[station] ^ after[station]
            if more - ahead > allowed:
                return -1
            if not apart:
                rows = row + 1
                break
    block.change[OVERLOAD] = more
    return rows if more <= allowed else -1


@inlined
def _accept(lot: Lot, block: Block, first: int, last: int, reached: int) -> None:
    low, high = first - block.start, last - block.start + 1
    copy_stretch(block.trial, first, last, block.order)
    if block.change[VIOLATIONS] or lot.rules.run_reach or is_marked(lot, block.marks, first, last):
        mark_crowded(lot, block.order, first, last, block.marks)
    for criterion in range(CRITERIA):
        block.cost[criterion] += block.change[criterion]
    for row in range(low, high if lot.levelled or lot.drift.shape[1] else low):
        block.units[0, row], block.peaks[0, row] = block.units[1, row], block.peaks[1, row]
        _copy_row(block.drifts[1, row + 1], block.drifts[0, row + 1])
    for row in range(low, reached):
        block.overloads[0, row] = block.overloads[1, row]
        _copy_row(block.offsets[1, row + 1], block.offsets[0, row + 1])


@inlined
def _copy_row(source: Ints, target: Ints) -> None:
    for column in range(len(source)):
        target[column] = source[column]


@inlined
def _is_best(block: Block, focus: int) -> bool:
    for criterion in range(VIOLATIONS, UNLEVEL + 1):
        if block.cost[criterion] != block.best_cost[criterion]:
            return bool(block.cost[criterion] < block.best_cost[criterion])
    return bool(block.cost[PEAK] == 0 if focus == PEAK else block.cost[OVERLOAD] < block.best_cost[OVERLOAD])


@inlined
def _keep_best(block: Block, focus: int) -> None:
    copy_stretch(block.order, block.start, block.end - 1, block.best)
    for criterion in (VIOLATIONS, UNLEVEL, OVERLOAD):
        block.best_cost[criterion] = block.cost[criterion]
    if focus == PEAK:
        highest = count = 0
        for peak in block.peaks[0]:
            if peak > highest:
                highest, count = peak, 0
            count += peak == highest
        block.best_cost[PEAK], block.cost[PEAK] = highest, count
