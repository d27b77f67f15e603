"""Orders of units that are built in one pass. Each comes from a wish, and keeps the earliest starts and deadlines."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from sequencing.search.lot import UNLIMITED, Ints, Order
from sequencing.units.costs import last_launches, launch_times
from sequencing.units.on_time import Chosen
from sequencing.units.shift import UnitShift, kinds_of
from solvers.kernels.lazy import cached_property

LOOKS_AHEAD = (0.2, 0.1, 0.4, 0.0, 0.05, 0.15, 0.3, 0.6)  # shares of the shift


class Starts:
    """A deadline is the last launch time of a unit. A wish is an order of all the units that need keep nothing."""

    def __init__(self, shift: UnitShift, launches: Ints) -> None:
        self.shift, self.launches = shift, launches
        self.free, self.undated = slice(shift.start, shift.end), np.full(shift.size, UNLIMITED)
        self.urgency = np.full(shift.size, len(shift.problem.orders))  # by unit; the most urgent has 0
        orders = sorted(shift.problem.orders, key=lambda order: (order.due, -order.priority))
        self.urgency[[unit for order in orders for unit in order.units]] = np.repeat(
            np.arange(len(orders)), [len(order.units) for order in orders]
        )

    def deadlines_of(self, order: Order) -> Ints:
        """Those under which no due order does worse than in this order."""
        times = self.shift.arrays.times
        last = np.maximum(times.due, last_launches(self.shift, order, launch_times(self.shift, order)[0]))
        return np.append(last, UNLIMITED)[times.order]

    def punctual(self, chosen: Chosen) -> Order:
        """The chosen orders in time, and the others as soon as that allows: by rank, and the quickly done first."""
        times = self.shift.arrays.times
        size = np.bincount(times.order[self.free] + 1, minlength=len(chosen) + 1)[1:]
        done = np.maximum(
            times.due, self.launches[min(self.shift.start, self.shift.size - 1)] + (size - 1) * times.pace
        )
        wish = self._in_turn(np.lexsort((done, np.where(chosen, times.ranks, times.rank))))
        return self.nearest(wish, np.append(np.where(chosen, times.due, UNLIMITED), UNLIMITED)[times.order])

    def campaigns(self, chosen: Chosen) -> Iterator[Order]:
        """Whole orders by due time, those that are not chosen last.

        A setup stays on the line for all its orders that are due within some time of the most urgent. There is an
        order for each of several such times, the longer with fewer changeovers.
        """
        shift, times = self.shift, self.shift.arrays.times
        setups = np.zeros(len(chosen) + 1, np.int32)
        setups[times.order] = kinds_of(*shift.arrays.changes.value)
        by_due = [order for order in times.due.argsort(kind="stable").tolist() if chosen[order]]
        dues, rest = times.due.tolist(), np.flatnonzero(~chosen)[setups[:-1][~chosen].argsort(kind="stable")]
        for ahead in LOOKS_AHEAD:
            waiting, turns = defaultdict(list), []
            for order in reversed(by_due):
                waiting[setups[order]].append(order)
            for order in by_due:
                alike = waiting[setups[order]]
                if alike and alike[-1] == order:
                    while alike and dues[alike[-1]] <= dues[order] + ahead * (shift.end - shift.start) * times.pace:
                        turns.append(alike.pop())
            yield self.nearest(self._in_turn(np.array([*turns, *rest], np.int64)), self.undated)

    def of_models(self, models: Sequence[int], deadlines: Ints) -> Order:
        """The order nearest to these models, which are those of the positions before the held units."""
        kinds = self.shift.arrays.model
        return self.nearest(
            self._filled(kinds, np.array(models[self.free], np.int32), self.launches, deadlines), deadlines
        )

    def tidied(self, order: Order) -> Order:
        """The same variants at each position, with the most urgent unit of each first."""
        kinds, launches = self.shift.variant, launch_times(self.shift, order)[0]
        return self._filled(kinds, kinds[order[self.free]], launches, self.deadlines_of(order))

    def mixed(self, order: Order, like: Order, start: int, stop: int) -> Order:
        """Between these positions, units that no rule tells apart follow one another as in `like`."""
        units, kinds, mixed = order[start:stop], self._rule_kinds, order.copy()
        mixed[start + kinds[units].argsort(kind="stable")] = units[np.lexsort((like.argsort()[units], kinds[units]))]
        return mixed

    @cached_property
    def _rule_kinds(self) -> Order:
        spacing, runs, changes = self.shift.arrays.spacing, self.shift.arrays.runs, self.shift.arrays.changes
        return kinds_of(np.zeros(self.shift.size, np.int32), *spacing.has, *runs.value, *changes.value)

    def in_batches(self, order: Order, deadlines: Ints) -> Order:
        """Units with the same setup in runs: as long as allowed where changes count, else as short."""
        runs, changes = self.shift.arrays.runs, self.shift.arrays.changes
        kinds, units = kinds_of(*changes.value, *runs.value), defaultdict(list)
        for unit in order[self.free].tolist():
            units[int(kinds[unit])].append(unit)
        batches = []
        for kind, own in units.items():
            if "changeovers" in self.shift.ranking:
                count = -(-len(own) // int(runs.longest[:, own[0]].min(initial=len(own))))
            else:
                count = max(1, len(own) // int(runs.shortest[:, own[0]].max(initial=1)))
            cuts = [len(own) * batch // count for batch in range(count + 1)]
            batches += [((batch + 0.5) / count, kind, own[cuts[batch] : cuts[batch + 1]]) for batch in range(count)]
        wish = order.copy()
        wish[self.free] = [unit for _, _, batch in sorted(batches) for unit in batch]
        return self.nearest(wish, deadlines)

    def nearest(self, wish: Order, deadlines: Ints) -> Order:
        """Each position gets the first unit of the wish that may go and leaves room for those that are due sooner."""
        shift, order = self.shift, wish.copy()
        start = max(shift.start, len(shift.line.front))
        order[self.free] = self._with_front(wish[self.free], deadlines)
        if not shift.arrays.times.matters or start == shift.end:
            return order
        units, slots = order[start : shift.end].copy(), self.launches[start : shift.end]
        ends, group = np.unique(slots.searchsorted(deadlines[units], "right"), return_inverse=True)
        room = ends - np.bincount(group).cumsum()  # the places before each end that its units leave to later ones
        release = slots.searchsorted(shift.arrays.times.earliest[units]).tolist()
        coming, groups = sorted(range(len(units)), key=release.__getitem__, reverse=True), group.tolist()
        queues: list[list[int]] = [[] for _ in ends]
        heads, passed = np.full(len(ends), len(units)), 0
        for place in range(len(units)):
            while coming and release[coming[-1]] <= place:
                own = groups[coming[-1]]
                heapq.heappush(queues[own], coming.pop())
                heads[own] = queues[own][0]
            while ends[passed] <= place and not queues[passed] and passed + 1 < len(ends):
                passed += 1
            full = passed + int((room[passed:] <= 0).argmax())
            own = int(heads[: full + 1].argmin())
            if not queues[own]:  # the deadlines cannot all be kept
                own = int((heads < len(units)).argmax())
            order[start + place] = units[heapq.heappop(queues[own])]
            heads[own] = queues[own][0] if queues[own] else len(units)
            room[passed:own] -= 1
        return order

    def _in_turn(self, orders: Ints) -> Order:
        """The units of these orders, one order after the other, and then those of none."""
        turn = np.append(orders.argsort(), len(orders))[self.shift.arrays.times.order[self.free]]
        wish = np.arange(self.shift.size, dtype=np.int32)
        wish[self.free] = self.shift.start + np.lexsort((self.shift.variant[self.free], turn))
        return wish

    def _with_front(self, units: Order, deadlines: Ints) -> Order:
        """The front's positions get their models, and the other units follow in their order."""
        shift = self.shift
        if len(shift.line.front) <= shift.start:
            return units
        models = np.array(shift.line.front[shift.start :])
        lead = self._taken(shift.arrays.model, models, self.launches, deadlines)
        return np.concatenate((lead, units[~np.isin(units, lead)]))

    def _filled(self, kinds: Order, wanted: Ints | Order, launches: Ints, deadlines: Ints) -> Order:
        order = np.arange(self.shift.size, dtype=np.int32)
        order[self.free] = self._taken(kinds, wanted, launches, deadlines)
        return order

    def _taken(self, kinds: Order, wanted: Ints | Order, launches: Ints, deadlines: Ints) -> Order:
        """For each free position in turn, the most urgent unit of the wanted kind that may go, or else the next."""
        start, free, earliest = self.shift.start, self.free, self.shift.arrays.times.earliest
        units = (start + np.lexsort((self.urgency[free], deadlines[free], kinds[free]))).astype(np.int32)
        if len(wanted) == len(units) and not earliest.any():
            return units[wanted.argsort(kind="stable").argsort()]
        coming, waiting = defaultdict(list), defaultdict[int, list[int]](list)
        for rank in earliest[units].argsort(kind="stable")[::-1].tolist():
            coming[int(kinds[units[rank]])].append((int(earliest[units[rank]]), rank))
        taken = []
        for kind, launch in zip(wanted.tolist(), launches[start:].tolist(), strict=False):
            while coming[kind] and (coming[kind][-1][0] <= launch or not waiting[kind]):
                heapq.heappush(waiting[kind], coming[kind].pop()[1])
            taken.append(heapq.heappop(waiting[kind]))
        return units[taken]
