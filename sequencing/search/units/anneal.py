"""Simulated annealing on an order of units, with a temperature for each criterion.

A move pays for the plant's criteria from one allowance, the cheapest to count first. The method's own criteria see
only models: the annealer of models judges those, on a stretch that is kept in step.
"""

from typing import NamedTuple

import numpy as np

from sequencing.search.anneal import FROZEN, AnnealSettings, Stretch, accept, high_place, is_best, judge, keep_best
from sequencing.search.kernel import kernel, part, pasted_part
from sequencing.search.lot import Floats, Ints, Lot
from sequencing.search.moves import SWAP, below, copy_stretch, uniform
from sequencing.search.units.arrays import CHANGES, EXCESS, LATE, SOFT, WINDOWS, UnitArrays
from sequencing.search.units.changes import (
    CURRENT,
    FAULT,
    MORE_ODD_RUNS,
    ODD_RUNS,
    TRIAL,
    WORK,
    UnitTracks,
    follow_launches,
    keep_launches,
    more_changeovers,
    more_crowding,
    more_odd_runs,
    note_lateness,
)
from sequencing.search.units.exchange import Exchange, unit_at
from sequencing.search.units.proposals import MoveMix, propose

REFUSED = -np.inf
MOST_DEBT = 3.0  # that changeovers may run up before the focus has paid in
MOVES_A_FAULT = 32  # before another crowded window is looked for


class UnitSettings(NamedTuple):
    focus: int  # the first place of the criterion in a cost; -1 for one of the method's
    ranking: Ints  # the places that count, in their order
    enough: Ints  # a cost at which to stop, if the focus is the plant's
    coldness: Floats  # by place; 0 leaves a criterion out
    rules_from: Ints  # by place, and one more: the first spacing rule of each criterion
    nearly_in_time: float  # the lateness at which an order counts half in the search for fewer late ones
    follows_models: bool
    aimed: float  # the share of the moves that start at a fault of the focus
    mix: MoveMix


@kernel
def anneal_units(
    lot: Lot,
    stretch: Stretch,
    method: AnnealSettings,
    arrays: UnitArrays,
    tracks: UnitTracks,
    settings: UnitSettings,
    work: int,
) -> bool:
    """Move until the tracks have counted so much work, or until the focus is low enough, which returns True."""
    moves = 0
    while tracks.counters[WORK] < work:
        tracks.counters[WORK] += 60
        moves += 1
        move = propose(settings.mix, stretch, tracks, _starting_place(stretch, arrays, tracks, settings, moves))
        if not stretch.start <= move.first < move.middle <= move.tail <= move.stop <= stretch.end:
            continue
        allowance = _pay_for_rules(arrays, tracks, settings, move, -np.log(1.0 - uniform(stretch.dice)))
        if allowance == REFUSED:
            continue
        if _try(lot, stretch, method, arrays, tracks, settings, move, allowance):
            ahead = _compare(tracks.cost, tracks.best_cost, settings.ranking)
            if ahead < 0 or (ahead == 0 and settings.focus < 0 and is_best(stretch, method.focus)):
                copy_stretch(tracks.order, stretch.start, stretch.end - 1, tracks.best)
                tracks.counters[WORK] += (stretch.end - stretch.start) // 4
                for place in range(len(tracks.cost)):
                    tracks.best_cost[place] = tracks.cost[place]
                keep_best(stretch, method.focus)
                if settings.focus < 0:
                    if stretch.best_cost[method.focus] <= method.enough:
                        return True
                elif _compare(tracks.cost, settings.enough, settings.ranking) <= 0:
                    return True
    return False


@pasted_part
def _starting_place(
    stretch: Stretch, arrays: UnitArrays, tracks: UnitTracks, settings: UnitSettings, moves: int
) -> int:
    place = stretch.start + below(stretch.dice, stretch.end - stretch.start)
    if settings.focus < 0:
        return high_place(stretch, place) if uniform(stretch.dice) < settings.aimed else place
    if settings.focus < LATE and settings.aimed:
        if moves % MOVES_A_FAULT == 1:
            tracks.counters[FAULT] = _crowded_place(stretch, arrays, tracks, settings, place)
        if tracks.counters[FAULT] >= 0 and uniform(stretch.dice) < settings.aimed:
            return int(tracks.counters[FAULT])
    return place


@part
def _crowded_place(stretch: Stretch, arrays: UnitArrays, tracks: UnitTracks, settings: UnitSettings, place: int) -> int:
    """A place in the next crowded window of some broken rule; -1 if there is none."""
    low, high = settings.rules_from[settings.focus], settings.rules_from[settings.focus + 1]
    offset, size = below(stretch.dice, high - low), len(tracks.order)
    for number in range(high - low):
        rule = low + (number + offset) % (high - low)
        sums, most, span = tracks.sums[rule], arrays.spacing.most[rule], arrays.spacing.span[rule]
        for _ in range(stretch.end - stretch.start if tracks.rule_costs[CURRENT, rule] else 0):
            tracks.counters[WORK] += 1
            if sums[min(place + span, size)] - sums[place] > most:
                return min(place + below(stretch.dice, span), stretch.end - 1)
            place = place + 1 if place + 1 < stretch.end else stretch.start
    return -1


@pasted_part
def _pay_for_rules(
    arrays: UnitArrays, tracks: UnitTracks, settings: UnitSettings, move: Exchange, allowance: float
) -> float:
    """What is left of the allowance. It may be below 0 while the focus is still to come."""
    coldness, change = settings.coldness, tracks.change
    if coldness[CHANGES]:
        change[CHANGES] = more_changeovers(arrays.changes, tracks, move)
        allowance = _pay(allowance, change[CHANGES], coldness[CHANGES])
        if allowance < (0 if settings.focus == CHANGES else -MOST_DEBT):
            return REFUSED
    for criterion in (EXCESS, WINDOWS, SOFT):
        if coldness[criterion]:
            most = 0 if coldness[criterion] >= FROZEN else int(np.floor(allowance / coldness[criterion]))
            low, high = settings.rules_from[criterion], settings.rules_from[criterion + 1]
            mendable = 0 if criterion == SOFT else tracks.counters[ODD_RUNS]
            more = more_crowding(arrays.spacing, tracks, move, low, high, most + mendable)
            if more <= most + mendable and criterion != SOFT:
                more += more_odd_runs(arrays.runs, tracks, move)
            if more > most:
                return REFUSED
            change[criterion], allowance = more, _pay(allowance, more, coldness[criterion])
    return allowance


@part
def _pay(allowance: float, more: int, coldness: float) -> float:
    """A gain on a frozen criterion buys nothing, so that none of them ever gets worse."""
    if coldness >= FROZEN:
        return REFUSED if more > 0 else allowance
    return allowance - more * coldness


@pasted_part
def _try(
    lot: Lot,
    stretch: Stretch,
    method: AnnealSettings,
    arrays: UnitArrays,
    tracks: UnitTracks,
    settings: UnitSettings,
    move: Exchange,
    allowance: float,
) -> bool:
    """Write the trial, pay for what needs all of it, and take it or take it back."""
    first, last, trial = move.first, move.stop - 1, tracks.trial
    tracks.counters[WORK] += 20 + 3 * (last - first)
    models_move = False
    for place in range(first, move.stop):
        trial[place] = unit_at(tracks.order, move, place, True)
        stretch.trial[place] = arrays.model[trial[place]]
        if stretch.trial[place] != stretch.order[place]:
            models_move = True
            allowance = REFUSED if place < len(lot.front) else allowance
    followed = reached = first
    if arrays.times.matters and allowance != REFUSED:
        followed = follow_launches(arrays, tracks, move)
        allowance = REFUSED if followed < 0 else _pay_for_lateness(arrays, tracks, settings, first, followed, allowance)
    models_move &= settings.follows_models
    if allowance >= 0 and models_move:
        tracks.counters[WORK] += (last - first + 4) * (5 + lot.drift.shape[1] // 2 + len(lot.windows))
        reached = judge(lot, stretch, method, first, last, SWAP, allowance)
    if allowance < 0 or reached < 0:
        copy_stretch(tracks.order, first, last, trial)
        copy_stretch(stretch.order, first, last, stretch.trial)
        return False
    if models_move:
        accept(lot, stretch, first, last, reached)
    copy_stretch(stretch.trial, first, last, stretch.order)
    keep_launches(arrays, tracks, first, followed)
    _keep_trial(arrays, tracks, first, last)
    return True


@part
def _pay_for_lateness(
    arrays: UnitArrays, tracks: UnitTracks, settings: UnitSettings, first: int, stop: int, allowance: float
) -> float:
    """Once the number of late orders is settled, the first of the counts and sums that changes decides."""
    if arrays.times.ranks and settings.coldness[LATE]:
        strain = note_lateness(arrays, tracks, first, stop, settings.coldness, settings.nearly_in_time)
        if settings.focus == LATE:
            return allowance - strain
        for place in range(LATE, len(tracks.change)):
            if tracks.change[place]:
                return _pay(allowance, tracks.change[place], settings.coldness[place])
    return allowance


@part
def _keep_trial(arrays: UnitArrays, tracks: UnitTracks, first: int, last: int) -> None:
    copy_stretch(tracks.trial, first, last, tracks.order)
    tracks.counters[WORK] += (last - first) * len(tracks.sums)
    for rule in range(len(tracks.sums)):
        sums, has, held = tracks.sums[rule], arrays.spacing.has[rule], tracks.sums[rule, first]
        tracks.rule_costs[CURRENT, rule] = tracks.rule_costs[TRIAL, rule]
        for place in range(first, last):
            held += has[tracks.order[place]]
            sums[place + 1] = held
    tracks.counters[ODD_RUNS] += tracks.counters[MORE_ODD_RUNS]
    for place in range(len(tracks.cost)):
        tracks.cost[place] += tracks.change[place]


@part
def _compare(cost: Ints, other: Ints, ranking: Ints) -> int:
    for place in ranking:
        if cost[place] != other[place]:
            return -1 if cost[place] < other[place] else 1
    return 0
