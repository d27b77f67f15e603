"""What an order of units costs on the plant's criteria, in ticks, and what no order can beat."""

import numpy as np

from sequencing.search.lot import Ints, Order
from sequencing.search.units.arrays import CHANGES, EXCESS, LATE, WAITING, WINDOWS, ChangeArrays, Flags, RunArrays
from sequencing.units.shift import UnitShift


def plant_cost(shift: UnitShift, order: Order) -> Ints:
    spacing, times = shift.arrays.spacing, shift.arrays.times
    cost = np.zeros(LATE + 2 * times.ranks, np.int64)
    np.add.at(cost, spacing.criterion, rule_costs(shift, order))
    cost[[EXCESS, WINDOWS]] += odd_runs(shift, order)
    cost[CHANGES] = _between(shift.arrays.changes, shift.arrays.changes.cost, order).sum()
    if times.matters:
        launches, waits = launch_times(shift, order)
        cost[WAITING] = waits.sum()
        lateness = (last_launches(shift, order, launches) - times.due).clip(0)
        np.add.at(cost, LATE + times.rank, lateness > 0)
        np.add.at(cost, LATE + times.ranks + times.rank, lateness)
    return cost


def rule_costs(shift: UnitShift, order: Order) -> Ints:
    costs = []
    for has, most, span, criterion in zip(*shift.arrays.spacing, strict=True):
        so_far = _padded_sums(has[order], span)
        over = so_far[span:] - so_far[:-span] - most
        costs.append(np.count_nonzero(over[span - 1 : len(order)] > 0) if criterion == WINDOWS else over.clip(0).sum())
    return np.array(costs, np.int64)


def odd_runs(shift: UnitShift, order: Order) -> int:
    return sum(_odd_runs(shift.arrays.runs, rule, order) for rule in range(len(shift.run_rules)))


def launch_times(shift: UnitShift, order: Order) -> tuple[Ints, Ints]:
    """By position, with the time before each that the line waits although a unit could go."""
    times = shift.arrays.times
    steps = times.pace + _between(shift.arrays.changes, shift.arrays.changes.time, order)
    launches = _launches(shift, steps, times.earliest[order])
    ready = np.concatenate(([-times.pace], launches[:-1])) + steps
    return launches, (launches - np.maximum(ready, times.opens)).clip(0)


def soonest_launches(shift: UnitShift) -> Ints:
    """By position. Without timed changeovers, these are the launches of any order that waits only where it must."""
    times, changes = shift.arrays.times, shift.arrays.changes
    steps = np.full(shift.size, times.pace)
    steps[: shift.start] += _between(changes, changes.time, np.arange(shift.start, dtype=np.int32))
    return _launches(shift, steps, times.opens)


def last_launches(shift: UnitShift, order: Order, launches: Ints) -> Ints:
    """By due order."""
    times = shift.arrays.times
    last = np.zeros(len(times.due) + 1, np.int64)  # units of no order go to the spare place at the end
    np.maximum.at(last, times.order[order], launches)
    return last[:-1]


def least_crowding(shift: UnitShift, criterion: int) -> int:
    """A bound on the excess, the violations or the soft excess.

    Windows whose starts are equal modulo the span share out the positions. In each such class, the free units that
    find no lawful room beside the fixed ones are beyond the bound.
    """
    least, free = 0, np.zeros(shift.size, np.uint8)
    free[shift.start : shift.end] = 1
    for has, most, span, counted_in in zip(*shift.arrays.spacing, strict=True):
        if counted_in == criterion:
            sums = (_padded_sums(flags, span) for flags in (has * (1 - free), free))
            fixed, places = (so_far[span:] - so_far[:-span] for so_far in sums)
            classes, room = np.arange(len(fixed)) % span, np.minimum(places, (most - fixed).clip(0))
            if criterion == WINDOWS:
                whole = slice(span - 1, shift.size)
                lawful, room = room, places.copy()
                room[whole] = np.where(fixed > most, places, lawful)[whole]
            over = (int(has[shift.start : shift.end].sum()) - np.bincount(classes, room)).clip(0).astype(np.int64)
            if criterion == WINDOWS:
                least += np.count_nonzero(fixed[whole] > most) + (-(-over // (span - most))).sum()
            else:
                least += (fixed - most).clip(0).sum() + over.sum()
    return int(least) + (_fewest_odd_runs(shift) if criterion in (EXCESS, WINDOWS) else 0)


def least_changeovers(shift: UnitShift, batches_hold: bool) -> int:
    """Each run of a value is entered at its cheapest, but for the one that the free units begin with."""
    changes, runs = shift.arrays.changes, shift.arrays.runs
    least = int(_between(changes, changes.cost, np.arange(shift.start, dtype=np.int32)).sum())
    for value, row, cost in zip(changes.value, changes.row, changes.cost, strict=True):
        values, sample = np.unique(value, return_index=True)
        units = np.bincount(value[shift.start :], minlength=values[-1] + 1)[values]
        needed = units.clip(max=1)
        for alike, longest in zip(runs.value, runs.longest, strict=True):
            if batches_hold and np.array_equal(alike, value):
                needed = np.maximum(needed, -(-units // longest[sample]))
        rows, shared = np.unique(row[sample], return_counts=True)
        entering = cost[rows].copy()
        entering[np.flatnonzero(shared == 1), rows[shared == 1]] = cost.max()  # a value does not follow itself
        cheapest = entering.min(axis=0)[row[sample]]
        goes_on = values == value[shift.start - 1] if shift.start else needed > 0
        least += int(needed @ cheapest - cheapest[goes_on & (needed > 0)].max(initial=0))
    return least


def _fewest_odd_runs(shift: UnitShift) -> int:
    """Those that the fixed units have finished, or else those that the numbers of units force."""
    runs, count = shift.arrays.runs, 0
    for rule, value in enumerate(runs.value):
        _, sample, units = np.unique(value, return_index=True, return_counts=True)
        least, most = runs.shortest[rule, sample].astype(np.int64), runs.longest[rule, sample].astype(np.int64)
        forced = np.maximum(units // least * most < units, units - most * (shift.size - units + 1)).sum()
        count += max(int(forced), _odd_runs(runs, rule, np.arange(shift.start, dtype=np.int32), goes_on=True))
    return count


def _odd_runs(runs: RunArrays, rule: int, order: Order, goes_on: bool = False) -> int:
    firsts = np.flatnonzero(np.diff(runs.value[rule, order], prepend=-1))
    sizes, units = np.diff(firsts, append=len(order)), order[firsts]
    short = sizes < runs.shortest[rule, units]
    return int((short[:-1] if goes_on else short).sum() + (sizes - runs.longest[rule, units]).clip(0).sum())


def _between(changes: ChangeArrays, tables: Ints, order: Order) -> Ints:
    """By position, the sum of the tables' entries for the changes before it."""
    total, before, after = np.zeros(len(order), np.int64), order[:-1], order[1:]
    for value, row, table in zip(changes.value, changes.row, tables, strict=True):
        total[1:] += table[row[before], row[after]] * (value[before] != value[after])
    return total


def _launches(shift: UnitShift, steps: Ints, earliest: Ints) -> Ints:
    """Started units are given the time before the next launch."""
    times = shift.arrays.times
    paced = steps[times.started :].cumsum() - times.pace
    launches = paced + np.maximum.accumulate((earliest[times.started :] - paced).clip(0))
    return np.concatenate((np.full(times.started, -times.pace), launches))


def _padded_sums(flags: Flags, span: int) -> Ints:
    padded = np.zeros(len(flags) + 2 * span - 1, np.int64)
    padded[span : span + len(flags)] = flags
    return padded.cumsum()
