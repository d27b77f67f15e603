"""Shares the needs out among the shifts, one shift after another.

A shift first takes what cannot wait for a later one. It then takes what is late already, and as many more as keep
the shifts equally full. Each unit is of the model that is furthest behind its share, as far as due times and
priorities leave a choice.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

from service.plans.filling.deadlines import Counts, Deadlines
from service.plans.filling.room import Floats, Need, Slots
from service.plans.release.ledger import NEVER

Share = Counter[int]  # units, by the index of their need
NOTHING = np.inf
LATE, NOT_ADMITTED = -1e12, 1e12  # ranks before and after any priority


class Queues:
    """The needs that are ready, by model, in one order of preference. `fronts` has the rank of each model's first."""

    def __init__(self, models: int, left: Counts) -> None:
        self.fronts, self._left = np.full(models, NOTHING), left
        self._heaps: dict[int, list[tuple[Any, ...]]] = defaultdict(list)

    def add(self, model: int, need: int, rank: float, *ties: object) -> None:
        heappush(self._heaps[model], (rank, *ties, need))
        self.fronts[model] = self._heaps[model][0][0]

    def best(self, ahead: Floats | None, usable: NDArray[np.bool_], up_to: float = -NOTHING) -> int | None:
        """Of the models whose first has the best rank, or one `up_to` this, that of the model that is least ahead.

        Without `ahead`, it is the first of all.
        """
        fronts = np.where(usable, self.fronts, NOTHING)
        if (rank := fronts.min()) == NOTHING:
            return None
        if ahead is None:
            first = min(self._heaps[model][0] for model in np.flatnonzero(fronts == rank).tolist())
        else:
            first = self._heaps[int(np.where(fronts <= max(rank, up_to), ahead, NOTHING).argmin())][0]
        return int(first[-1])

    def clear_front(self, model: int, passed_over: set[int]) -> None:
        heap = self._heaps[model]
        while heap and (not self._left[heap[0][-1]] or heap[0][-1] in passed_over):
            heappop(heap)
        self.fronts[model] = heap[0][0] if heap else NOTHING


class Allotment:
    """`caution` above 1 counts on fewer slots in the later shifts, and so builds sooner what has a due time."""

    def __init__(self, needs: Sequence[Need], slots: Slots, deadlines: Deadlines, level: bool, caution: float) -> None:
        self.needs, self.slots, self.deadlines, self.level, self.caution = needs, slots, deadlines, level, caution
        units = np.array([need.units for need in needs], np.int64)
        # Each need has two entries: its admitted units, and then the rest.
        self.left = np.concatenate([deadlines.admitted, units - deadlines.admitted])
        self.models = np.array([need.model for need in needs], np.int64)
        count = len(slots.rooms[0].own)
        self.by_deadline, self.by_priority = Queues(count, self.left), Queues(count, self.left)
        self.points, self.point_of = np.unique(deadlines.last, return_inverse=True)
        self.shift_due = np.searchsorted(slots.bounds[1:], deadlines.last)
        self.whole, self.waiting = np.array(slots.whole), np.array([room.waiting for room in slots.rooms])
        self.own_from = np.cumsum([room.own for room in slots.rooms[::-1]], axis=0)[::-1]

    def shares(self) -> list[Share]:
        arriving: dict[int, list[int]] = defaultdict(list)
        for at, (shift, _) in enumerate(self.deadlines.ready):
            arriving[shift] += [at, at + len(self.needs)]
        shares, passed_over = [], set[int]()
        for shift in range(len(self.slots.rooms)):
            for entry in sorted({*arriving[shift], *passed_over}):
                self._offer(entry)
            passed_over = set()
            shares.append(self._fill(shift, passed_over))
        return shares

    def _offer(self, entry: int) -> None:
        """Priority decides which order is late. Only for an order with no due time does it also mean sooner."""
        at, is_admitted = entry % len(self.needs), entry < len(self.needs)
        need, last = self.needs[at], int(self.deadlines.last[at])
        if self.left[entry] and is_admitted:
            ties = need.due or NEVER, -need.priority
            self.by_deadline.add(need.model, entry, last, *ties)
            rank = LATE - need.priority if self.deadlines.late[at] else 0 if need.due else -need.priority
            self.by_priority.add(need.model, entry, rank, last, *ties)
        elif self.left[entry]:
            self.by_priority.add(need.model, entry, NOT_ADMITTED - need.priority, 0, need.due or NEVER, 0)

    def _fill(self, shift: int, passed_over: set[int]) -> Share:
        room, share = self.slots.rooms[shift], Share()
        admitted = self.left[: len(self.needs)]
        due_by = np.bincount(self.point_of, admitted, len(self.points)).cumsum()
        later = np.maximum(0, self.points - self.slots.bounds[shift + 1]) / self.caution
        pressing = np.maximum.accumulate(due_by - later.astype(np.int64))  # to take now, from the needs due by a point
        target = max(pressing[-1] + admitted[self.deadlines.late].sum(), self._level_target(shift, due_by))
        wanted = self._rates(shift, admitted)
        mix, work, usable = room.own.copy(), room.own @ room.work, room.builds.copy()
        taken, units, late_starts = 0, int(room.own.sum()), Counter[int]()
        is_last = shift == len(self.slots.rooms) - 1  # it gets what is left, and what does not fit must be least urgent
        while taken < target:
            if (entry := self._next(taken, pressing, None if is_last else (mix + 0.5) / wanted, usable)) is None:
                break
            at = entry % len(self.needs)
            model, (first_shift, before) = self.needs[at].model, self.deadlines.ready[at]
            if not room.holds(work + room.work[model], units + 1):
                usable[model] = False
                continue
            if before and first_shift == shift and not self._has_a_slot_after(shift, before, late_starts):
                passed_over.add(entry)
            else:
                self.left[entry] -= 1
                share[at] += 1
                mix[model] += 1
                work += room.work[model]
                taken, units = taken + 1, units + 1
            self.by_deadline.clear_front(model, passed_over)
            self.by_priority.clear_front(model, passed_over)
        return share

    def _rates(self, shift: int, admitted: Counts) -> Floats:
        """For each model, the steady share of the slots that builds its units in time. None is quite 0."""
        own, later = self.own_from[shift], len(self.whole) - shift
        cell = self.models * later + np.maximum(0, self.shift_due - shift)
        due_by = np.bincount(cell, admitted, len(own) * later).reshape(len(own), later).cumsum(1)
        slots = np.maximum(1, self.whole[shift:].cumsum())
        rates: Floats = (due_by / slots).max(1) + own / slots[-1] + 1e-12
        return rates

    def _next(self, taken: int, pressing: Floats, ahead: Floats | None, usable: NDArray[np.bool_]) -> int | None:
        """The most wanted unit. If it would leave too little room for what is pressing, the most wanted of those."""
        wanted = self.by_priority.best(ahead, usable)
        point = int(pressing.searchsorted(taken + 1))
        if wanted is None or point == len(self.points) or self.points[point] >= self.slots.total:
            return wanted
        at = wanted % len(self.needs)
        if self.deadlines.late[at] and self.deadlines.last[at] <= self.points[point]:
            return wanted
        pressed = self.by_deadline.best(ahead, usable, up_to=self.points[point])
        return wanted if pressed is None or self.deadlines.last[pressed] >= self.slots.total else pressed

    def _has_a_slot_after(self, shift: int, before: int, late_starts: Counter[int]) -> bool:
        """`late_starts` counts the units taken, by the launches that must come before them. It gains this one."""
        end, behind = self.slots.whole[shift] - self.slots.rooms[shift].frozen, 1
        for start in sorted({*late_starts, before}, reverse=True):
            behind += late_starts[start]
            if start <= before and start + behind > end:
                return False
        late_starts[before] += 1
        return True

    def _level_target(self, shift: int, due_by: Floats) -> float:
        """The units that make this shift as full as the later ones need to be."""
        if not self.level or self.left[len(self.needs) :].any() or shift == len(self.slots.rooms) - 1:
            return NOTHING
        by_end = np.concatenate([[0], due_by])[self.points.searchsorted(self.slots.bounds[shift + 1 :], "right")]
        whole, waiting = self.whole[shift:], self.waiting[shift:]
        low, high = 0.0, 1.0
        for _ in range(30):
            middle = (low + high) / 2
            is_enough = (np.maximum(0, middle * whole - waiting).cumsum() >= by_end).all()
            low, high = (low, middle) if is_enough else (middle, high)
        return NOTHING if high == 1 else ceil(low * whole[0] - waiting[0])
