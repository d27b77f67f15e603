"""Choose the orders that end in time, where each position has its launch time.

The units of some orders fit if no range of positions is the only room for more units than it has places. Without
earliest starts, Moore and Hodgson's rule finds the most orders that fit, and Lawler and Moore's table the best ones
by priority. With them the choice is a small integer programme.
"""

import heapq
from concurrent.futures import ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequencing.clock import Clock
from sequencing.search.lot import Ints
from sequencing.units.shift import UnitShift

Chosen = NDArray[np.bool_]

MOST_RELEASES = 500  # that the rule of thumb tells apart
MOST_CELLS = 20_000_000  # in the table
MOST_TERMS = 300_000  # in the integer programme, for each second that it may take


class Claims(NamedTuple):
    """By order, its free units and the positions that they may have, counted from the first free one."""

    size: Ints
    first: Ints
    last: Ints
    rank: Ints

    def of(self, chosen: Chosen) -> "Claims":
        return Claims(*(column[chosen] for column in self))


class OnTime(NamedTuple):
    chosen: Chosen  # by order
    fewest_late: Ints  # by rank; no order of the units comes before this, rank by rank
    least_lateness: Ints  # by rank


def on_time(shift: UnitShift, launches: Ints, clock: Clock) -> OnTime:
    """`launches` are the soonest of each position. The bounds hold for orders that wait only where they must."""
    times, slots = shift.arrays.times, launches[shift.start : shift.end]
    if not len(times.due):
        return OnTime(np.zeros(0, bool), times.due, times.due)
    units = shift.start + np.flatnonzero(times.order[shift.start : shift.end] >= 0)
    units = units[np.lexsort((times.earliest[units], times.order[units]))]
    owner, release = times.order[units], slots.searchsorted(times.earliest[units])
    size, soonest = np.bincount(owner, minlength=len(times.due)), _soonest_ends(shift, launches, units, release)
    first = np.zeros_like(size)
    np.maximum.at(first, owner, release)
    relaxed = shift.timed or bool((release != first[owner]).any())  # then `first` is stricter than the truth
    hopeless, ends_held = soonest > times.due, np.isin(np.arange(len(size)), times.order[shift.end :])
    claiming = ~hopeless & ~ends_held & (size > 0)
    claims = Claims(size, first, slots.searchsorted(times.due, "right") - 1, times.rank.astype(np.int64)).of(claiming)
    picked, dropped = _choose(claims, times.ranks, relaxed, clock)
    chosen = ~hopeless & ~claiming
    chosen[claiming] = picked
    fewest = np.bincount(times.rank[hopeless], minlength=times.ranks) + dropped
    return OnTime(chosen, fewest, _least_lateness(shift, slots, soonest, size, hopeless & (size > 0)))


def _soonest_ends(shift: UnitShift, launches: Ints, units: Ints, release: Ints) -> Ints:
    """The last launch of each order if it had the line to itself. `units` are sorted by order and earliest start."""
    times, owner = shift.arrays.times, shift.arrays.times.order[units]
    ends, pinned = (
        np.zeros(len(times.due) + 1, np.int64),
        [*range(shift.start), *range(shift.end, shift.size)],
    )
    np.maximum.at(ends, times.order[pinned], launches[pinned])
    behind: Ints = owner.searchsorted(owner, "right") - 1 - np.arange(len(units))
    np.maximum.at(ends, owner, times.earliest[units] + behind * times.pace)
    np.maximum.at(ends, owner, launches[shift.start + behind + (0 if shift.timed else release)])
    return ends[:-1]


def _least_lateness(shift: UnitShift, slots: Ints, soonest: Ints, size: Ints, queueing: Chosen) -> Ints:
    """Each hopeless order alone, or those of a rank with the smallest first and the due times in their order."""
    times = shift.arrays.times
    alone, together = np.zeros((2, times.ranks), np.int64)
    np.add.at(alone, times.rank, (soonest - times.due).clip(0))
    rank, size, due = times.rank[queueing], size[queueing], times.due[queueing]
    by_size, by_due = np.lexsort((size, rank)), np.lexsort((due, rank))
    rank, done = rank[by_size], np.concatenate(([0], size[by_size].cumsum()))
    np.add.at(together, rank, (slots[done[1:] - done[rank.searchsorted(rank)] - 1] - due[by_due]).clip(0))
    return np.maximum(alone, together)


def _choose(claims: Claims, ranks: int, relaxed: bool, clock: Clock) -> tuple[Chosen, Ints]:
    """Orders that fit together, and a bound on those that are left out."""

    def left_out(chosen: Chosen) -> tuple[int, ...]:
        return tuple(np.bincount(claims.rank[~chosen], minlength=ranks).tolist())

    chosen, bound = _by_dropping(claims), (0,) * ranks
    if not chosen.all():
        released = claims._replace(first=np.zeros_like(claims.first))
        best = _by_dropping(released) if len(set(claims.rank.tolist())) == 1 else _by_table(released)
        if best is not None:
            bound = left_out(best)
            fitting = best.copy()
            fitting[best] = _by_dropping(claims.of(best))
            chosen = min(fitting, chosen, key=left_out)
        if left_out(chosen) > bound and claims.first.any():
            found, proved = _by_programme(claims, chosen, clock)
            chosen = min(chosen, found, key=left_out)
            bound = left_out(chosen) if proved and not relaxed else bound
    return chosen, np.array(bound, np.int64)


def _by_dropping(claims: Claims) -> Chosen:
    """Take the orders by due date. Where they overflow, drop the largest of the lowest rank that would help."""
    releases = np.unique(claims.first)
    releases = releases[:: -(1 + len(releases) // MOST_RELEASES)][::-1]
    since, sizes = releases.searchsorted(claims.first).tolist(), claims.size.tolist()
    ends, chosen = releases.copy(), np.zeros(len(sizes), bool)  # by release, where the orders from then on end
    to_drop = np.lexsort((-claims.size, -claims.rank))
    turns, taken, next_turn = (
        to_drop.argsort().tolist(),
        [[len(sizes)] for _ in releases],
        np.full(len(releases), len(sizes)),
    )
    for order in claims.last.argsort(kind="stable").tolist():
        own = since[order]
        chosen[order] = True
        ends[: own + 1] += sizes[order]
        heapq.heappush(taken[own], turns[order])
        next_turn[own] = taken[own][0]
        while chosen[order] and len(over := np.flatnonzero(ends[: own + 1] > claims.last[order] + 1)):
            release = over[-1] + next_turn[over[-1] :].argmin()
            dropped = to_drop[heapq.heappop(taken[release])]
            chosen[dropped], next_turn[release] = False, taken[release][0]
            ends[: release + 1] -= sizes[dropped]
    return chosen


def _by_table(claims: Claims) -> Chosen | None:
    """For each number of units, the best choice of orders that fills so many positions. None if that is too large."""
    weights, places = _weights(claims.rank), int(min(claims.size.sum(), claims.last.max() + 1))
    large = sum(weights) >= 2**62
    if len(weights) * places * (20 + len(weights) // 50 if large else 1) > MOST_CELLS:
        return None
    worth = np.zeros(places + 1, object if large else np.int64)  # with at most so many units
    by_due, takes = claims.last.argsort(kind="stable").tolist(), {}
    for order in by_due:
        size, end = int(claims.size[order]), min(int(claims.last[order]) + 1, places)
        gained = worth[: end + 1 - size] + weights[order]
        takes[order] = gained > worth[size : end + 1]
        worth[size : end + 1] = np.maximum(gained, worth[size : end + 1])
        worth[end + 1 :] = worth[end]
    chosen, room = np.zeros(len(weights), bool), places
    for order in reversed(by_due):
        room = min(room, int(claims.last[order]) + 1)
        if room >= claims.size[order] and takes[order][room - claims.size[order]]:
            chosen[order], room = True, room - int(claims.size[order])
    return chosen


def _by_programme(claims: Claims, start: Chosen, clock: Clock) -> tuple[Chosen, bool]:
    """The best choice that CP-SAT finds in time, and whether it is proved."""
    ranges = _crowded_ranges(claims, MOST_TERMS * min(clock.left, 5))
    if ranges is None:
        return start, False
    with clock.watch.stopped():
        from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    takes, sizes = [model.new_bool_var("") for _ in start], claims.size.tolist()
    for inside, places in ranges:
        model.add(cp_model.LinearExpr.weighted_sum([takes[o] for o in inside], [sizes[o] for o in inside]) <= places)
    for rank in np.unique(claims.rank):
        kept = cp_model.LinearExpr.sum([takes[order] for order in np.flatnonzero(claims.rank == rank)])
        if not start[claims.rank == rank].all():
            model.clear_hints()  # type: ignore[no-untyped-call]
            for take, hint in zip(takes, start.tolist(), strict=True):
                model.add_hint(take, hint)
            model.maximize(kept)
            solver = cp_model.CpSolver()
            solver.parameters.max_time_in_seconds, solver.parameters.num_workers = clock.left, 1
            solver.parameters.cp_model_presolve, solver.parameters.catch_sigint_signal = False, False
            with ThreadPoolExecutor(1) as pool:
                solving = pool.submit(solver.solve, model)
                while wait([solving], 0.05).not_done:
                    if not clock.left:
                        solver.stop_search()
            if solving.result() in (cp_model.OPTIMAL, cp_model.FEASIBLE):
                start = np.array([solver.boolean_value(take) for take in takes])
            if solving.result() != cp_model.OPTIMAL:
                return start, False
        model.add(kept >= int(start[claims.rank == rank].sum()))
    return start, True


def _crowded_ranges(claims: Claims, most_terms: float) -> list[tuple[list[int], int]] | None:
    """The orders inside each range that cannot hold them all, and its places. None if there are too many."""
    ranges, by_due = [], claims.last.argsort(kind="stable")
    for first in np.unique(claims.first):
        later = by_due[claims.first[by_due] >= first]
        places = (claims.last[later] + 1 - first).clip(0)
        crowded = (claims.size[later].cumsum() > places) & (np.diff(places, append=-1) != 0)
        counts = 1 + np.flatnonzero(crowded & np.logical_or.accumulate(claims.first[later] == first))
        if (most_terms := most_terms - counts.sum() - len(later) / 50) < 0:
            return None
        ranges += [(later[:count].tolist(), int(places[count - 1])) for count in counts]
    return ranges


def _weights(ranks: Ints) -> list[int]:
    """By order: one is worth more than all those of lower ranks."""
    by_rank, weight = {}, 1
    for rank, orders in reversed(list(zip(*np.unique(ranks, return_counts=True), strict=True))):
        by_rank[int(rank)] = weight
        weight *= int(orders) + 1
    return [by_rank[rank] for rank in ranks.tolist()]
