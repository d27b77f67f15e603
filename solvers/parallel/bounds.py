"""Lower bounds on operators.

A weighting gives each task a weight, and a rate that no operator's share of a station's weight can pass, whatever the
station's copies. Any set of tasks then needs its weight over the rate in operators. The dual feasible functions of a
straight line assume equal stations, so they are used only where no station has copies.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from solvers.core.bounds import packing_weightings
from solvers.core.instance import Floats, Instance, Ints

FINEST_ROOM = 1024
MOST_SIZES = 48
PIVOTS_PER_SIZE = 8
PRICE_SCALE = 2**20
MOST_MOVES_COUNTED = 100
NOT_ENOUGH = 2**20  # more operators than any line has


class RatedWeights(NamedTuple):
    weights: Ints
    rate: Fraction

    @property
    def operators(self) -> Fraction:
        return int(self.weights.sum()) / self.rate if self.rate else Fraction(0)


def rated(weights: Ints, held: Sequence[int] | Ints) -> RatedWeights:
    """`held` has the most weight at a station of 0, 1, 2, ... copies."""
    return RatedWeights(weights, max(Fraction(int(most), copies) for copies, most in enumerate(held) if copies))


def by_time_and_count(times: Ints, room: Ints) -> list[RatedWeights]:
    most_tasks = np.searchsorted(np.sort(times).cumsum(), room, side="right")
    return [rated(times, room.clip(1)), rated(np.ones_like(times), most_tasks)]


def by_length(times: Ints, room: Ints) -> Iterator[RatedWeights]:
    """No two tasks of over half the largest station meet, so each counts for the copies that it takes."""
    yield RatedWeights(np.where(2 * times > room[-1], np.searchsorted(room, times), 0), Fraction(1))
    if len(room) == 2:
        yield from (RatedWeights(weights, Fraction(most)) for weights, most in packing_weightings(times, int(room[1])))


def by_kinds(instance: Instance, rate: Fraction) -> int:
    """Each kind needs operators for its own work, and an operator serves only so many kinds."""
    kinds = instance.kinds
    work = np.zeros(len(kinds.rule), np.int64)
    np.add.at(work, kinds.pairs[:, 1], instance.times[kinds.pairs[:, 0]])
    needed = np.bincount(kinds.rule, -(-work * rate.denominator // rate.numerator), len(kinds.most))
    return int(np.ceil(needed / kinds.most).max(initial=0))


def by_moves(times: Ints, home: Ints, room: Ints, least: Ints, most: Ints, moves: int) -> Ints:
    """[station, m]: the operators that it and the later stations need, if m of their tasks leave and need no place.

    `home` has each task's station, or -1. The last column holds for any more moves as well.
    """
    counted = min(moves, MOST_MOVES_COUNTED) + 1
    staff = np.zeros((len(least) + 1, counted), np.int64)
    order = np.lexsort((times, home))
    starts = np.searchsorted(home[order], np.arange(len(least) + 1))
    for station in reversed(range(len(least))):
        staying = times[order[starts[station] : starts[station + 1]]].cumsum()
        leaving = (len(staying) - np.searchsorted(staying, room, side="right")).tolist()
        staff[station] = NOT_ENOUGH
        for copies in range(least[station], most[station] + 1):
            if (spent := leaving[copies] if copies else len(staying)) < counted:
                own = staff[station, spent:]
                np.minimum(own, copies + staff[station + 1, : counted - spent], out=own)
    return np.column_stack([staff[:-1], np.cumsum(least[::-1])[::-1]]) if moves >= counted else staff[:-1]


def by_relaxation(times: Ints, room: Ints) -> RatedWeights:
    """The dual prices of packing into stations of several sizes. The rate is worked out exactly, whatever they are."""
    grain = max(1, -(-int(room[-1]) // FINEST_ROOM))
    while len(np.unique(times // grain)) > MOST_SIZES:
        grain += 1 + grain // 4
    sizes, size_of, counts = np.unique(times // grain, return_inverse=True, return_counts=True)
    stations = _Knapsack(sizes, counts, room // grain)
    prices = np.floor(np.clip(np.nan_to_num(_dual_prices(stations)), 0, len(room)) * PRICE_SCALE)
    return rated(prices.astype(np.int64)[size_of], stations.fill(prices)[0].astype(np.int64))


class _Knapsack:
    """Tasks of one size come in bundles of 1, 2, 4, ..., from which any number of them can be made."""

    def __init__(self, sizes: Ints, counts: Ints, room: Ints) -> None:
        self.sizes, self.counts, self.room = sizes, counts, room
        self.bundles = []
        for size, left in enumerate(np.where(sizes, np.minimum(counts, room[-1] // sizes.clip(1)), counts).tolist()):
            count = 1
            while left:
                self.bundles.append((size, count, count * int(sizes[size])))
                left -= count
                count = min(2 * count, left)

    def fill(self, prices: Floats) -> tuple[Floats, int, Floats]:
        """The dearest load for each number of copies; then the copies and the tasks of the one that gains most."""
        best = np.zeros(self.room[-1] + 1)
        taken = np.zeros((len(self.bundles), len(best)), np.bool_)
        for row, (size, count, time) in enumerate(self.bundles):
            if prices[size] > 0:
                joined = best[: len(best) - time] + count * prices[size]
                taken[row, time:] = joined > best[time:]
                np.maximum(best[time:], joined, out=best[time:])
        copies = 1 + int((best[self.room[1:]] / np.arange(1, len(self.room))).argmax())
        tasks, left = np.zeros(len(self.sizes)), self.room[copies]
        for row, (size, count, time) in reversed(list(enumerate(self.bundles))):
            if taken[row, left]:
                tasks[size], left = tasks[size] + count, left - time
        return best[self.room], copies, tasks


def _dual_prices(stations: _Knapsack) -> Floats:
    """The revised simplex method, from a station for each task, with the knapsack finding each new column."""
    count = len(stations.sizes)
    inverse, costs = np.eye(count), np.searchsorted(stations.room, stations.sizes).clip(1).astype(np.float64)
    amounts = stations.counts + np.linspace(1e-5, 2e-5, count)  # a little extra keeps it from circling
    for _ in range(PIVOTS_PER_SIZE * count):
        prices = costs @ inverse
        if prices.min() < -1e-9:
            cost, column = 0, -np.eye(count)[prices.argmin()]
        else:
            values, cost, column = stations.fill(prices)
            if values[cost] <= cost + 1e-9:
                break
        direction = inverse @ column
        if direction.max() <= 1e-9:
            break
        leaving = int(np.where(direction > 1e-9, amounts / direction.clip(1e-9), np.inf).argmin())
        row, step = inverse[leaving] / direction[leaving], amounts[leaving] / direction[leaving]
        inverse, amounts = inverse - np.outer(direction, row), amounts - step * direction
        inverse[leaving], amounts[leaving], costs[leaving] = row, step, cost
    return costs @ inverse
