"""Draw an exchange. Most cut between runs of like units, or bring a unit next to its like."""

from typing import NamedTuple

from sequencing.search.anneal import Stretch
from sequencing.search.kernel import part, pasted_part
from sequencing.search.lot import Ints, Order
from sequencing.search.moves import below, uniform
from sequencing.search.units.changes import WORK, UnitTracks
from sequencing.search.units.exchange import Exchange

LONGEST_SEARCH = 150  # places, for a like unit


class MoveMix(NamedTuple):
    """The last five are shares of the moves."""

    runs: Order  # by unit, a key that is the same through a run
    likes: Order  # [choice, unit], such keys for the two ends of a move
    gaps: Ints  # between the ends of a move: drawn from these
    seeking: float  # whose ends are like units
    whole: float  # that cut only between runs
    swaps: float
    reversals: float
    shifts: float  # the rest exchange two blocks


@pasted_part
def propose(mix: MoveMix, stretch: Stretch, tracks: UnitTracks, place: int) -> Exchange:
    """A move with one end at `place`. It is empty, or reaches outside the stretch, where none was found."""
    dice, order = stretch.dice, tracks.order
    step = 1 if uniform(dice) < 0.5 else -1
    other = place + step * mix.gaps[below(dice, len(mix.gaps))]
    if not stretch.start <= other < stretch.end:
        other = stretch.start + below(dice, stretch.end - stretch.start)
    if uniform(dice) < mix.seeking:
        other = _like(mix.likes[below(dice, len(mix.likes))], stretch, tracks, order[place], other, step)
    low, high = min(place, other), max(place, other)
    low_start, low_stop, high_start, high_stop = low, low + 1, high, high + 1
    whole, draw = uniform(dice) < mix.whole, uniform(dice)
    if draw < mix.swaps:
        if whole:  # the unit takes the place of its like's neighbour
            other = _run_stop(mix, stretch, tracks, other) if step > 0 else _run_start(mix, stretch, tracks, other) - 1
            low, high = min(place, other), max(place, other)
        return Exchange(low, low + 1, high, high + 1, False, False)
    if whole:
        low_start, low_stop = _run_start(mix, stretch, tracks, low), _run_stop(mix, stretch, tracks, low)
        high_start, high_stop = _run_start(mix, stretch, tracks, high), _run_stop(mix, stretch, tracks, high)
    draw, flags = draw - mix.swaps, below(dice, 16)
    if draw < mix.reversals:  # after which the two ends are neighbours
        first, stop = (low_stop, high_stop) if flags & 1 else (low_start, high_start)
        return Exchange(first, stop, stop, stop, True, False)
    if draw < mix.reversals + mix.shifts:
        if whole and mix.whole < 1 and flags & 4:  # a part of the run
            low_start, high_stop = (low, high_stop) if place == low else (low_start, high + 1)
        if place == low:
            return Exchange(low_start, low_stop, low_stop, high_stop if flags & 1 else high_start, flags & 2 > 0, False)
        return Exchange(low_start if flags & 1 else low_stop, high_start, high_start, high_stop, False, flags & 2 > 0)
    if not whole:
        length = 1 + int(uniform(dice) ** 2 * 12)
        low_stop, high_stop = low_stop + length, high_stop + length
    return Exchange(low_start, low_stop, high_start, high_stop, flags & 1 > 0, flags & 2 > 0)


@part
def _like(keys: Order, stretch: Stretch, tracks: UnitTracks, unit: int, start: int, step: int) -> int:
    place, end = start, min(max(start + step * LONGEST_SEARCH, stretch.start), stretch.end - 1)
    while place != end and keys[tracks.order[place]] != keys[unit]:
        place += step
    tracks.counters[WORK] += 10 + abs(place - start)
    return place if place != end else start


@part
def _run_start(mix: MoveMix, stretch: Stretch, tracks: UnitTracks, place: int) -> int:
    start, key = place, mix.runs[tracks.order[place]]
    while start > stretch.start and mix.runs[tracks.order[start - 1]] == key:
        start -= 1
    tracks.counters[WORK] += 5 + place - start
    return start


@part
def _run_stop(mix: MoveMix, stretch: Stretch, tracks: UnitTracks, place: int) -> int:
    stop, key = place + 1, mix.runs[tracks.order[place]]
    while stop < stretch.end and mix.runs[tracks.order[stop]] == key:
        stop += 1
    tracks.counters[WORK] += 5 + stop - place
    return stop
