"""Costs that no order of the units can beat."""

from collections.abc import Sequence

import numpy as np

from sequencing.bounds import least_overload, least_peak
from sequencing.descent import Cost, cost_of
from sequencing.level import level_order
from sequencing.search.lot import PEAK, UNLEVEL
from sequencing.search.units.arrays import EXCESS, WINDOWS
from sequencing.units.costs import at_changes, odd_runs_of, window_sums
from sequencing.units.on_time import OnTime
from sequencing.units.ranking import Costs, RankedCriteria
from sequencing.units.shift import SLOTS, UnitShift
from solvers.kernels.lazy import cached_property

CROWDING = ("excess", "violations", "soft_excess")


class UnitFloors:
    def __init__(self, ranking: RankedCriteria, on_time: OnTime) -> None:
        self.ranking, self.shift, self.on_time = ranking, ranking.shift, on_time
        self.crowding = {name: least_crowding(self.shift, SLOTS[name]) for name in ranking.names if name in CROWDING}
        self.by_models: Costs = {}  # proved for the models alone, among orders that break no rule
        self.peak = 0

    def reached(self, name: str, costs: Costs) -> bool:
        return costs[name] <= self.of(name, costs)

    def of(self, name: str, costs: Costs) -> Cost:
        """For orders that cost no more than `costs` on the criteria before."""
        own, before = self.ranking.own, self.ranking.before(name)
        if name == "waiting":
            return (0,)
        if name in ("late", "lateness"):
            bound = self.on_time.fewest_late if name == "late" else self.on_time.least_lateness
            return tuple((bound * (costs.get("waiting", (0,)) == (0,))).tolist())
        if name in CROWDING:
            return (self.crowding[name],)
        if name == "changeovers":
            batches_hold = any(costs[each] == (0,) for each in before if each in ("excess", "violations"))
            return (least_changeovers(self.shift, batches_hold),)
        as_models = (costs[each] == self.by_models.get(each, (0,)) for each in before if each in (*CROWDING, *own))
        if name in self.by_models and all(as_models):
            return self.by_models[name]
        if own[name] == UNLEVEL:
            return (self.unlevel,)
        if own[name] == PEAK:
            return (max(least_peak(self.ranking.lot), self.peak),)
        return (least_overload(self.ranking.lot),)

    def note_proofs(self, models: Sequence[int], proved: Sequence[str]) -> None:
        """What is least for the models, with no rule broken, is a bound for the units."""
        cost = cost_of(self.ranking.lot, np.array(models, np.int32))
        self.by_models = {name: (cost[at],) for name, at in self.ranking.own.items() if name in proved}
        if self.ranking.method == "bottleneck" and self.shift.line.repeats > 1 and not self.shift.line.front:
            self.by_models.pop("work_overload", None)  # that is least only among repeated lots

    @cached_property
    def level(self) -> list[int]:
        """No order of models gets back to the level rule sooner."""
        return level_order(self.shift.line.demand, self.shift.line.front)

    @cached_property
    def unlevel(self) -> int:
        return self.ranking.unlevel(np.array(self.level, np.int32))


def least_crowding(shift: UnitShift, criterion: int) -> int:
    """A bound on the excess, the violations or the soft excess.

    Windows whose starts are equal modulo the span share out the positions. In each such class, the free units that
    find no lawful room beside the fixed ones are beyond the bound.
    """
    least, free = 0, np.zeros(shift.size, np.uint8)
    free[shift.start : shift.end] = 1
    for has, most, span, counted_in in zip(*shift.arrays.spacing, strict=True):
        if counted_in == criterion:
            fixed, places = window_sums(has * (1 - free), span), window_sums(free, span)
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
    least = int(at_changes(changes, changes.cost, np.arange(shift.start, dtype=np.int32)).sum())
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
        count += max(int(forced), odd_runs_of(runs, rule, np.arange(shift.start, dtype=np.int32), goes_on=True))
    return count
