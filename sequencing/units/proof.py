"""Settle a criterion of a small shift exactly, by a dynamic programme over the units launched so far.

Two starts of an order are one state if they have launched the same units, and the rest will cost the same after
either. The cheaper is kept. That loses no best order, as long as the criteria before the focus are at their least.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from math import prod
from operator import add, le
from typing import Any, NamedTuple

import numpy as np

from sequencing.clock import Clock
from sequencing.lots import past_unit, up_to
from sequencing.search.lot import OVERLOAD, PEAK, VIOLATIONS, Order
from sequencing.search.units.arrays import CHANGES, EXCESS, LATE, WAITING, WINDOWS
from sequencing.units.ranking import Costs, RankedCriteria
from sequencing.units.shift import kinds_of

SECONDS_A_STEP = 8e-6
LATENESS, OWN = LATE + 1, LATE + 2  # places in a step's cost, where the ranks of priority are digits of one number

Numbers = tuple[int, ...]


class Recent(NamedTuple):
    """What the rules need to know of the last units."""

    unit: int  # one with the same changeovers and batches as the last; -1 at the start
    windows: Numbers  # by spacing rule, a bit for each unit
    runs: Numbers  # by batch rule, the length so far


class Launched(NamedTuple):
    counts: Numbers  # by kind of free unit
    recent: Recent
    time: int
    offsets: Numbers


class SmallShift:
    """Free units are of one kind if no criterion tells them apart."""

    def __init__(self, ranking: RankedCriteria) -> None:
        self.ranking, self.shift = ranking, ranking.shift
        shift, times, kinds = self.shift, self.shift.arrays.times, defaultdict(list)
        for unit, kind in enumerate(kinds_of(shift.variant, times.order, times.earliest).tolist()):
            if shift.start <= unit < shift.end:
                kinds[kind].append(unit)
        self.kinds = list(kinds.values())

    def fits(self, effort: float) -> bool:
        """Whether a search may well end within so many seconds."""
        steps = effort / SECONDS_A_STEP - self.shift.size * (1 + len(self.shift.line.loads) / 10)
        return len(self.kinds) < 30 and prod(len(kind) + 1 for kind in self.kinds) * len(self.kinds) / 2 < steps

    def search(self, name: str, best: Costs, effort: float, clock: Clock) -> tuple[Order | None, bool]:
        """The best order on this criterion if it beats `best`, and whether the search came to its end."""
        steps = _Steps(self, [*self.ranking.before(name), name])
        limits = [steps.as_number(each, best[each]) - (each == name) for each in steps.names]
        layer: dict[Launched, tuple[Numbers, Any]] = {steps.first: ((0,) * len(limits), None)}
        left = effort / SECONDS_A_STEP
        for place in range(self.shift.size):
            following: dict[Launched, tuple[Numbers, Any]] = {}
            for state, (cost, path) in layer.items():
                for unit, child, added, peak in steps.after(state, place):
                    left -= 1
                    total = tuple(map(add, cost, added))
                    if steps.peak is not None:  # an earlier peak is only a limit
                        if peak > limits[steps.peak]:
                            continue
                        total = (*total[:-1], max(cost[-1], peak)) if steps.names[steps.peak] == name else total
                    if all(map(le, total, limits)) and (child not in following or total < following[child][0]):
                        following[child] = total, (unit, path)
                if left < 0 or not clock.left:
                    return None, False
            layer = following
        if not layer:
            return None, True
        _, path = min(layer.values(), key=lambda entry: entry[0])
        order = np.empty(self.shift.size, np.int32)
        for place in reversed(range(self.shift.size)):
            order[place], path = path
        return order, True


class _Steps:
    """The launches that can follow a state, and what each adds to the criteria in `names`."""

    def __init__(self, small: SmallShift, names: list[str]) -> None:
        shift, own = small.shift, small.ranking.own
        self.shift, self.kinds, self.names, self.arrays = shift, small.kinds, names, shift.arrays
        self.lot = up_to(small.ranking.lot, own.get(names[-1], VIOLATIONS))
        self.peak = next((at for at, name in enumerate(names) if own.get(name) == PEAK), None)
        self.places = [
            OWN + own[name] if name in own else LATENESS if name == "lateness" else shift.slots(name).start
            for name in names
        ]
        times = shift.arrays.times
        self.rules = [rule for rule, place in enumerate(shift.arrays.spacing.criterion) if place in self.places]
        self.first = Launched(
            (0,) * len(self.kinds),
            Recent(-1, (0,) * len(self.rules), (0,) * len(shift.run_rules)),
            -times.pace,
            (0,) * len(self.lot.windows),
        )
        _, samples = np.unique(
            setups := kinds_of(0 * shift.variant, *self.arrays.changes.value, *self.arrays.runs.value),
            return_index=True,
        )
        self.stand_in = samples[setups].tolist()
        self.earliest, self.opens, self.model = (
            times.earliest.tolist(),
            times.opens.tolist(),
            self.arrays.model.tolist(),
        )
        self._by_rules, self._by_counts, self._by_work = cache(self._rules), cache(self._counts), cache(self._work)

    def as_number(self, name: str, cost: Numbers) -> int:
        return sum(value << 64 * rank for rank, value in enumerate(reversed(cost)))

    def after(self, state: Launched, place: int) -> Iterator[tuple[int, Launched, list[int], int]]:
        times = self.arrays.times
        for unit, counts, ended, unlevel, peak in self._by_counts(state.counts, place):
            recent, cost, setup = self._by_rules(state.recent, unit, place)
            cost, time, offsets = [*cost, 0, 0, 0, unlevel, 0, 0], state.time, state.offsets
            if times.matters and place >= times.started:
                ready = time + times.pace + setup
                time = max(ready, self.earliest[unit])
                cost[WAITING] = max(0, time - max(ready, self.opens[place]))
                if ended and time > ended[0]:
                    cost[LATE], cost[LATENESS] = ended[1], ended[1] * (time - ended[0])
            if offsets and place < self.shift.end:
                offsets, cost[OWN + OVERLOAD] = self._by_work(offsets, self.model[unit])
            yield unit, Launched(counts, recent, time, offsets), [cost[at] for at in self.places], peak

    def _counts(self, counts: Numbers, place: int) -> list[tuple[int, Numbers, tuple[int, int] | None, int, int]]:
        """Each unit that can come next, with the counts after it, the due time and weight of the order that it ends,
        its places outside the level rule and the peak after it."""
        shift, lot, times = self.shift, self.lot, self.arrays.times
        done = np.zeros(shift.size, bool)
        done[: min(place, shift.start)] = done[shift.end : place] = True
        done[[unit for kind, count in zip(self.kinds, counts, strict=True) for unit in kind[:count]]] = True
        choices = [(place, counts)]
        if shift.start <= place < shift.end:
            choices = [
                (kind[counts[at]], (*counts[:at], counts[at] + 1, *counts[at + 1 :]))
                for at, kind in enumerate(self.kinds)
                if counts[at] < len(kind) and (place >= len(lot.front) or self.model[kind[0]] == lot.front[place])
            ]
        open_units = np.bincount(times.order[~done] + 1).tolist()
        launched = np.bincount(self.arrays.model[done], minlength=len(lot.demand))
        peaks = abs(launched @ lot.drift + lot.drift).max(axis=1, initial=0).tolist()
        steps = []
        for unit, after in choices:
            model, order, ended, unlevel = self.model[unit], int(times.order[unit]), None, 0
            if order >= 0 and open_units[order + 1] == 1:
                ended = int(times.due[order]), 1 << 64 * (times.ranks - 1 - int(times.rank[order]))
            if lot.levelled and place < shift.end:
                number = lot.first_unit[model] + launched[model]
                unlevel = int(max(0, lot.earliest[number] - place, place - lot.latest[number]))
            steps.append((unit, after, ended, unlevel, peaks[model] if place < shift.end else 0))
        return steps

    def _rules(self, recent: Recent, unit: int, place: int) -> tuple[Recent, list[int], int]:
        """What the rules then know, what they add to the cost, and the time of the changeovers."""
        spacing, runs, changes, before = self.arrays.spacing, self.arrays.runs, self.arrays.changes, recent.unit
        cost, windows, lengths, setup, is_last = [0] * LATE, [], [], 0, place == self.shift.size - 1
        for rule, bits in zip(self.rules, recent.windows, strict=True):
            most, span, criterion = int(spacing.most[rule]), int(spacing.span[rule]), spacing.criterion[rule]
            bits = bits << 1 | int(spacing.has[rule, unit])
            if criterion == WINDOWS:
                cost[WINDOWS] += place >= span - 1 and bits.bit_count() > most
            else:
                sizes = range(1 if is_last else span, span + 1)
                cost[criterion] += sum(max(0, (bits % (1 << size)).bit_count() - most) for size in sizes)
            windows.append(bits % (1 << span - 1))
        for value, shortest, longest, length in zip(*runs, recent.runs, strict=True):
            goes_on = before >= 0 and value[before] == value[unit]
            odd = int(before >= 0 and not goes_on and length < shortest[before])
            length = length + 1 if goes_on else 1
            odd += int(length > longest[unit]) + int(is_last and length < shortest[unit])
            cost[EXCESS], cost[WINDOWS] = cost[EXCESS] + odd, cost[WINDOWS] + odd
            lengths.append(length)
        for value, row, costs, times in zip(changes.value, changes.row, changes.cost, changes.time, strict=True):
            if before >= 0 and value[before] != value[unit]:
                cost[CHANGES] += int(costs[row[before], row[unit]])
                setup += int(times[row[before], row[unit]])
        return Recent(self.stand_in[unit], tuple(windows), tuple(lengths)), cost, setup

    def _work(self, offsets: Numbers, model: int) -> tuple[Numbers, int]:
        after, overload = past_unit(self.lot, model, np.array(offsets, np.int64))
        return tuple(after.tolist()), overload
