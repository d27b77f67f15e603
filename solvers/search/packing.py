"""The linear relaxation of bin packing (Gilmore and Gomory), by a revised simplex that prices with a knapsack.

Only its dual prices are used, as weights. The caller rounds them and finds their capacity with the exact knapsack,
so rounding errors here can weaken the bound but never falsify it.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.instance import Floats, Ints
from solvers.search.kernel import kernel, routine
from solvers.search.question import Bools

EPSILON = 1e-9


class Knapsack(NamedTuple):
    """Tasks of one size come in bundles of 1, 2, 4, ..., so that any number of them is a choice of bundles."""

    sizes: Ints  # [kind]
    kind: Ints  # [bundle]
    copies: Ints  # [bundle]
    best: Floats  # [2, room]
    chosen: Bools  # [bundle, room]
    pattern: Floats  # [kind]: the best station found


@routine
def _fill(knapsack: Knapsack, prices: Floats) -> float:
    best, new = knapsack.best[0], knapsack.best[1]
    for room in range(len(best)):
        best[room] = 0.0
    for bundle in range(len(knapsack.kind)):
        kind, copies = knapsack.kind[bundle], knapsack.copies[bundle]
        size, price = copies * knapsack.sizes[kind], copies * prices[kind]
        if price > 0:
            without, target, chosen = best[size:], new[size:], knapsack.chosen[bundle, size:]
            for room in range(size):
                new[room] = best[room]
            for room in range(len(target)):
                value = best[room] + price
                chosen[room] = value > without[room]
                target[room] = value if value > without[room] else without[room]
            best, new = new, best
    room = len(best) - 1
    for kind in range(len(prices)):
        knapsack.pattern[kind] = 0.0
    for bundle in range(len(knapsack.kind) - 1, -1, -1):
        kind, copies = knapsack.kind[bundle], knapsack.copies[bundle]
        if prices[kind] > 0 and copies * knapsack.sizes[kind] <= room and knapsack.chosen[bundle, room]:
            knapsack.pattern[kind] += copies
            room -= copies * knapsack.sizes[kind]
    return float(best[len(best) - 1])


@kernel
def dearest_station(knapsack: Knapsack, prices: Floats) -> float:
    """The most that one station's tasks can be worth. Exact for whole prices that sum to less than 2**53."""
    return _fill(knapsack, prices)


@kernel
def dual_prices(knapsack: Knapsack, inverse: Floats, vectors: Floats, pivots: int) -> None:
    """Pivot from a basis with this `inverse`. `vectors` has its values and prices, then scratch space."""
    values, prices, column = vectors[0], vectors[1], vectors[2]
    kinds = len(values)
    for _ in range(pivots):
        reduced = 1.0 - _fill(knapsack, prices)
        if reduced > -1e-7:
            return
        for row in range(kinds):
            column[row] = 0.0
        for kind in range(kinds):
            for row in range(kinds if knapsack.pattern[kind] else 0):
                column[row] += inverse[row, kind] * knapsack.pattern[kind]
        leaving, ratio = -1, np.inf
        for row in range(kinds):
            if column[row] > EPSILON and values[row] < ratio * column[row]:
                leaving, ratio = row, values[row] / column[row]
        if leaving < 0:
            return
        pivot = inverse[leaving]
        for kind in range(kinds):
            pivot[kind] /= column[leaving]
            prices[kind] += reduced * pivot[kind]
        for row in range(kinds):
            if row != leaving and abs(column[row]) > EPSILON:
                factor, target = column[row], inverse[row]
                values[row] -= ratio * factor
                for kind in range(kinds):
                    target[kind] -= factor * pivot[kind]
        values[leaving] = ratio
