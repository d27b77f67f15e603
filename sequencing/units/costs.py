"""What an order of units costs on the plant's criteria, in ticks."""

import numpy as np

from sequencing.search.lot import Ints, Order
from sequencing.search.units.arrays import CHANGES, EXCESS, LATE, WAITING, WINDOWS, ChangeArrays, Flags, RunArrays
from sequencing.units.shift import UnitShift


def plant_cost(shift: UnitShift, order: Order) -> Ints:
    spacing, times = shift.arrays.spacing, shift.arrays.times
    cost = np.zeros(LATE + 2 * times.ranks, np.int64)
    np.add.at(cost, spacing.criterion, rule_costs(shift, order))
    cost[[EXCESS, WINDOWS]] += odd_runs(shift, order)
    cost[CHANGES] = at_changes(shift.arrays.changes, shift.arrays.changes.cost, order).sum()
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
        over = window_sums(has[order], span) - most
        costs.append(np.count_nonzero(over[span - 1 : len(order)] > 0) if criterion == WINDOWS else over.clip(0).sum())
    return np.array(costs, np.int64)


def odd_runs(shift: UnitShift, order: Order) -> int:
    return sum(odd_runs_of(shift.arrays.runs, rule, order) for rule in range(len(shift.run_rules)))


def launch_times(shift: UnitShift, order: Order) -> tuple[Ints, Ints]:
    """By position, with the time before each that the line waits although a unit could go."""
    times = shift.arrays.times
    steps = times.pace + at_changes(shift.arrays.changes, shift.arrays.changes.time, order)
    launches = _launches(shift, steps, times.earliest[order])
    ready = np.concatenate(([-times.pace], launches[:-1])) + steps
    return launches, (launches - np.maximum(ready, times.opens)).clip(0)


def soonest_launches(shift: UnitShift) -> Ints:
    """By position. Without timed changeovers, these are the launches of any order that waits only where it must."""
    times, changes = shift.arrays.times, shift.arrays.changes
    steps = np.full(shift.size, times.pace)
    steps[: shift.start] += at_changes(changes, changes.time, np.arange(shift.start, dtype=np.int32))
    return _launches(shift, steps, times.opens)


def last_launches(shift: UnitShift, order: Order, launches: Ints) -> Ints:
    """By due order."""
    times = shift.arrays.times
    last = np.zeros(len(times.due) + 1, np.int64)  # units of no order go to the spare place at the end
    np.maximum.at(last, times.order[order], launches)
    return last[:-1]


def odd_runs_of(runs: RunArrays, rule: int, order: Order, goes_on: bool = False) -> int:
    """If the order goes on, its last run is not too short yet."""
    firsts = np.flatnonzero(np.diff(runs.value[rule, order], prepend=-1))
    sizes, units = np.diff(firsts, append=len(order)), order[firsts]
    short = sizes < runs.shortest[rule, units]
    return int((short[:-1] if goes_on else short).sum() + (sizes - runs.longest[rule, units]).clip(0).sum())


def at_changes(changes: ChangeArrays, tables: Ints, order: Order) -> Ints:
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


def window_sums(flags: Flags, span: int) -> Ints:
    """For each window, from the one that ends on the first place to the one that starts on the last."""
    padded = np.zeros(len(flags) + 2 * span - 1, np.int64)
    padded[span : span + len(flags)] = flags
    so_far: Ints = padded.cumsum()
    return so_far[span:] - so_far[:-span]
