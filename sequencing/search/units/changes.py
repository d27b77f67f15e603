"""What an exchange adds to each of the plant's criteria. Each function notes that in `tracks.change`."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequencing.search.kernel import part
from sequencing.search.lot import Floats, Ints, Order
from sequencing.search.units.arrays import LATE, WAITING, WINDOWS, ChangeArrays, RunArrays, SpacingArrays, UnitArrays
from sequencing.search.units.exchange import Exchange, cut, sum_before, unit_at

CURRENT, TRIAL = 0, 1
WORK, STAMP, ODD_RUNS, MORE_ODD_RUNS, FAULT = 0, 1, 2, 3, 4  # places in `UnitTracks.counters`


class UnitTracks(NamedTuple):
    """Between moves, `trial` equals `order`."""

    order: Order
    trial: Order
    best: Order
    cost: Ints
    best_cost: Ints
    change: Ints
    counters: Ints  # a unit of work takes a nanosecond or two
    sums: NDArray[np.int32]  # [rule, place], of the units before the place that have its option
    rule_costs: Ints  # [side, rule]
    launches: Ints  # [side, place]
    waits: Ints  # [side, place], although a unit could go
    last_place: Ints  # by due order
    seen: Ints  # by due order, a stamp


@part
def between(changes: ChangeArrays, tables: Ints, before: int, after: int) -> int:
    total = 0
    for rule in range(len(tables)):
        if changes.value[rule, before] != changes.value[rule, after]:
            total += tables[rule, changes.row[rule, before], changes.row[rule, after]]
    return total


@part
def more_changeovers(changes: ChangeArrays, tracks: UnitTracks, move: Exchange) -> int:
    order = tracks.order
    more = _changeovers_at_cuts(changes, order, move, True) - _changeovers_at_cuts(changes, order, move, False)
    for block in range(0 if changes.symmetric else 2):
        if move.turn_tail if block else move.turn_head:
            start, stop = (move.tail, move.stop) if block else (move.first, move.middle)
            tracks.counters[WORK] += 5 * (stop - start)
            for place in range(start + 1, stop):
                more += between(changes, changes.cost, order[place], order[place - 1])
                more -= between(changes, changes.cost, order[place - 1], order[place])
    return more


@part
def _changeovers_at_cuts(changes: ChangeArrays, order: Order, move: Exchange, after: bool) -> int:
    total = done = 0
    for number in range(4):
        place = cut(move, number, after)
        if done < place < len(order):
            before, following = unit_at(order, move, place - 1, after), unit_at(order, move, place, after)
            total += between(changes, changes.cost, before, following)
            done = place
    return total


@part
def more_crowding(spacing: SpacingArrays, tracks: UnitTracks, move: Exchange, low: int, high: int, most: int) -> int:
    """Over the rules from `low` up to `high`. Stops counting once it is past `most`."""
    more, costs, order = 0, tracks.rule_costs, tracks.order
    is_swap = move.middle - move.first == 1 == move.stop - move.tail
    one, other = order[move.first], order[move.stop - 1]
    for rule in range(low, high):
        costs[TRIAL, rule] = costs[CURRENT, rule]
        if costs[CURRENT, rule] and not (is_swap and spacing.has[rule, one] == spacing.has[rule, other]):
            gone = _crowding_at_cuts(spacing, tracks, rule, move, False)
            costs[TRIAL, rule] -= gone
            more -= gone
    for rule in range(low, high):
        if more > most:
            break
        if not (is_swap and spacing.has[rule, one] == spacing.has[rule, other]):
            come = _crowding_at_cuts(spacing, tracks, rule, move, True)
            costs[TRIAL, rule] += come
            more += come
    return more


@part
def _crowding_at_cuts(spacing: SpacingArrays, tracks: UnitTracks, rule: int, move: Exchange, after: bool) -> int:
    """The windows that hold both sides of a cut. Any other holds the same units before and after the move."""
    sums, most, span = tracks.sums[rule], spacing.most[rule], spacing.span[rule]
    total, once = 0, spacing.criterion[rule] == WINDOWS
    done, end = (0, len(sums) - span) if once else (-span, len(sums))
    for number in range(4):
        place = cut(move, number, after)
        start, stop = max(done, place - span + 1), min(place, end)
        if start < stop:
            done = stop
            tracks.counters[WORK] += 8
            if sum_before(sums, move, stop - 1 + span, after) - sum_before(sums, move, start, after) > most:
                tracks.counters[WORK] += 8 + 3 * (stop - start)
                for first in range(start, stop):
                    held = sum_before(sums, move, first + span, after) - sum_before(sums, move, first, after)
                    total += held > most if once else max(0, held - most)
    return total


@part
def more_odd_runs(runs: RunArrays, tracks: UnitTracks, move: Exchange) -> int:
    more = _odd_runs_at_cuts(runs, tracks, move, True)
    if tracks.counters[ODD_RUNS]:
        more -= _odd_runs_at_cuts(runs, tracks, move, False)
    tracks.counters[MORE_ODD_RUNS] = more
    return more


@part
def _odd_runs_at_cuts(runs: RunArrays, tracks: UnitTracks, move: Exchange, after: bool) -> int:
    total, order = 0, tracks.order
    for rule in range(len(runs.value)):
        value, done = runs.value[rule], 0
        for side in range(8):
            start = cut(move, side // 2, after) - 1 + side % 2
            if done <= start < len(order):
                unit, done = unit_at(order, move, start, after), start + 1
                if runs.shortest[rule, unit] > 1 or runs.longest[rule, unit] < len(order):
                    while start and value[unit_at(order, move, start - 1, after)] == value[unit]:
                        start -= 1
                    while done < len(order) and value[unit_at(order, move, done, after)] == value[unit]:
                        done += 1
                    tracks.counters[WORK] += 15 + 3 * (done - start)
                    total += (done - start < runs.shortest[rule, unit]) + max(
                        0, done - start - runs.longest[rule, unit]
                    )
    return total


@part
def follow_launches(arrays: UnitArrays, tracks: UnitTracks, move: Exchange) -> int:
    """Launch the trial until its times are the old ones again, and return that place; -1 if the line waits more."""
    times, trial, launches, waits = arrays.times, tracks.trial, tracks.launches, tracks.waits
    launch = launches[CURRENT, move.first - 1] if move.first else -times.pace
    more, place = 0, move.first
    while place < len(trial):
        ready = launch + times.pace
        if place:
            ready += between(arrays.changes, arrays.changes.time, trial[place - 1], trial[place])
        launch = launches[TRIAL, place] = max(ready, times.earliest[trial[place]])
        waits[TRIAL, place] = max(0, launch - max(ready, times.opens[place]))
        more += waits[TRIAL, place] - waits[CURRENT, place]
        place += 1
        if more > tracks.cost[WAITING] or (place > move.stop and launch == launches[CURRENT, place - 1]):
            break
    tracks.counters[WORK] += 20 + 5 * (place - move.first)
    tracks.change[WAITING] = more
    return place if more <= 0 else -1


@part
def note_lateness(
    arrays: UnitArrays, tracks: UnitTracks, first: int, stop: int, coldness: Floats, near: float
) -> float:
    """For the orders that end in this stretch, whose launches have been followed.

    Returns the growth of a smooth stand-in for their count, in which one that is late by less than `near` is cheap.
    """
    times, change, strain = arrays.times, tracks.change, 0.0
    change[LATE:] = 0
    tracks.counters[STAMP] += 1
    tracks.counters[WORK] += 3 * (stop - first) + 2 * times.ranks
    for place in range(stop - 1, first - 1, -1):
        order = times.order[tracks.trial[place]]
        if order >= 0 and tracks.seen[order] != tracks.counters[STAMP]:
            tracks.seen[order] = tracks.counters[STAMP]
            if tracks.last_place[order] < stop:
                was = max(0, tracks.launches[CURRENT, tracks.last_place[order]] - times.due[order])
                now = max(0, tracks.launches[TRIAL, place] - times.due[order])
                change[LATE + times.rank[order]] += int(now > 0) - int(was > 0)
                change[LATE + times.ranks + times.rank[order]] += now - was
                if now != was:
                    strain += coldness[LATE + times.rank[order]] * (_strain(now, near) - _strain(was, near))
    return strain


@part
def _strain(lateness: int, near: float) -> float:
    return 0.25 * (lateness > 0) + 0.75 * lateness / (lateness + near)


@part
def keep_launches(arrays: UnitArrays, tracks: UnitTracks, first: int, stop: int) -> None:
    for place in range(first, stop):
        tracks.launches[CURRENT, place] = tracks.launches[TRIAL, place]
        tracks.waits[CURRENT, place] = tracks.waits[TRIAL, place]
        order = arrays.times.order[tracks.trial[place]]
        if order >= 0 and tracks.last_place[order] < stop:
            tracks.last_place[order] = place
