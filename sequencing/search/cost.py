"""The cost of an order, whole or in part."""

import numpy as np

from sequencing.search.kernel import kernel, part
from sequencing.search.lot import OVERLOAD, PEAK, UNLEVEL, VIOLATIONS, Ints, Lot, Order
from sequencing.search.violations import crowded_windows, odd_batches


@kernel
def score(lot: Lot, order: Order, launched: Ints, drift: Ints, offsets: Ints, cost: Ints) -> None:
    """Add the cost of a whole shift's order to `cost`. The other arrays start as zeros."""
    first, last = int(np.int64(0)), lot.size - 1  # a plain 0 would have the parts compiled a second time
    cost[VIOLATIONS] = crowded_windows(lot, order, first, last, len(order) * len(lot.rules.span))
    cost[VIOLATIONS] += odd_batches(lot, order, first, last)
    for place in range(len(order)):
        model = order[place]
        if lot.levelled:
            cost[UNLEVEL] += off_level(lot, lot.first_unit[model] + launched[model], place)
        launched[model] += 1
        cost[PEAK] = max(cost[PEAK], add_drift(lot, model, drift, drift))
        cost[OVERLOAD] += add_work(lot, model, offsets, offsets)


@part
def off_level(lot: Lot, unit: int, place: int) -> int:
    return int(max(0, lot.earliest[unit] - place, place - lot.latest[unit]))


@part
def add_drift(lot: Lot, model: int, before: Ints, after: Ints) -> int:
    """Launch a unit, and return the largest drift after it."""
    peak, added = 0, lot.drift[model]
    for column in range(len(added)):
        value = before[column] + added[column]
        after[column] = value
        peak = max(peak, abs(value))
    return peak


@part
def add_work(lot: Lot, model: int, before: Ints, after: Ints) -> int:
    """Move the operators' offsets past a unit, and return its overload."""
    overload, loads = 0, lot.loads[model]
    for station in range(len(loads)):
        needed = before[station] + loads[station]
        reached = min(needed, lot.windows[station])
        overload += needed - reached
        after[station] = max(0, reached - lot.paces[station])
    for column in lot.feeds:
        after[column] += after[column + 1]
        after[column + 1] = 0
    take_turns(lot, after)
    return overload


@part
def take_turns(lot: Lot, values: Ints) -> None:
    for column in lot.turns:
        values[column], values[column + 1] = values[column + 1], values[column]
