"""Chooses which released shifts to plan again, and each shift's share of the book.

A shift is left as it is unless planning it again keeps an order from being late or finds room for more units.
"""

import datetime as dt
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import islice

import numpy as np

from service.plans.filling.allotting import Allotment, Share
from service.plans.filling.deadlines import Deadlines, deadlines_for
from service.plans.filling.room import Floats, Need, Room, Slots
from service.plans.release.ledger import NEVER
from solvers.kernels.lazy import cached_property

CAUTIONS = (1.0, 1.03, 1.15, 1e9), (1.15, 1e9), (1e9,)  # to try in turn, after no miss, one, and more
NOTABLY_LATER = 3600.0  # seconds in all, and 5% on top
NOTABLY_MORE = 0.01  # of a shift's units, for each shift
MOST_OFFERED = 200  # orders, for the time that a planned shift has left


@dataclass(frozen=True)
class Queued:
    """What a released shift has of the book and could give up: units by order, and when each order's last ends."""

    units: Mapping[str, int]
    ends: Mapping[str, dt.datetime]


@dataclass(frozen=True, order=True)
class Shortfall:
    """What a choice fails to do. Less is better. The lists have an entry for each priority, the highest first."""

    late: list[int]
    unplaced: list[int]
    seconds_late: float

    @property
    def is_none(self) -> bool:
        return not (any(self.late) or any(self.unplaced))

    def is_nearly(self, best: "Shortfall", tolerance: float) -> bool:
        """Where the book is too full in any case, a few more units of its least urgent orders are no reason."""
        if self.late != best.late:
            return self.late < best.late
        allowed = list(best.unplaced)
        if any(allowed):
            allowed[next(at for at, units in enumerate(allowed) if units) :] = [round(sum(allowed) + tolerance)]
        mine = [*self.unplaced[: len(allowed) - 1], sum(self.unplaced[len(allowed) - 1 :])]
        return mine <= allowed and self.seconds_late <= 1.05 * best.seconds_late + NOTABLY_LATER


@dataclass(frozen=True)
class Sharing:
    shares: Mapping[int, Counter[str]]  # for each shift that is planned, by its index: units by order
    shortfall: Shortfall


@dataclass(frozen=True)
class Backlog:
    """`needs` have the units that are in no shift of the range, if any. `queued` is by index of the shift.

    `horizon` is when the line next works after the range, so what is due by then must be built within it.
    """

    needs: Sequence[Need]
    rooms: Sequence[Room]
    queued: Mapping[int, Queued]
    level: bool
    horizon: dt.datetime
    misses: int = 0  # how often real plans have made an order late that the estimates had on time

    def choose(self, settled: Collection[int], should_stop: Callable[[], bool]) -> Sharing:
        """`settled` are the shifts whose released plan has no fault of its own."""
        first = self.leaving(settled)
        if not settled or first.shortfall.is_none:
            return first
        for replanned in self._likely(settled):
            if (tried := self.leaving(set(settled) - replanned)).shortfall.is_none:
                return tried
        best = chosen = self.leaving(())
        tolerance = NOTABLY_MORE * sum(share.total() for share in best.shares.values())
        if first.shortfall.is_nearly(best.shortfall, tolerance):
            return first
        # Halving finds the few shifts that matter in few tries. Early shifts are the last to be given up.
        left, groups = list[int](), _halves(sorted(settled))
        while groups and not should_stop():
            group = groups.pop(0)
            tried = self.leaving([*left, *group])
            if tried.shortfall.is_nearly(best.shortfall, tolerance):
                left, chosen = [*left, *group], tried
            else:
                groups[:0] = _halves(group)
        return chosen

    def _likely(self, settled: Collection[int]) -> Iterator[set[int]]:
        """Quick to try: the shifts in which new orders are due, with more and more of the nearest that have room."""
        starts = [room.hours.start for room in self.rooms]
        due = {max(0, bisect_left(starts, need.due) - 1) for need in self.needs if need.units > 0 and need.due}
        roomy = [at for at in settled if at not in due and self.has_time_for(at, more=1)]
        roomy.sort(key=lambda at: (min(abs(at - each) for each in due or [0]), at))
        counts = dict.fromkeys(min(count, len(roomy)) for count in (0, 1, 2, 4, 8))
        return (chosen for count in counts if (chosen := due.union(roomy[:count])) and not chosen >= set(settled))

    def has_time_for(self, at: int, more: int = 0) -> bool:
        """Whether a released shift has time for its units, and for so many more."""
        room = self._with_units(self.rooms[at], self.queued[at].units)
        room = replace(room, gone=room.gone + more * room.pace(room.own))
        return room.holds(room.own @ room.work, int(room.own.sum()))

    def extra_for(self, room: Room, share: Mapping[str, int], missing: Mapping[str, int]) -> Counter[str]:
        """The most urgent of the missing units, as far as the room holds them on top of its share."""
        room = self._with_units(room, share)
        work, units = room.own @ room.work, int(room.own.sum())
        if not any(room.holds(work + more, units + 1) for more in room.work[room.builds]):
            return Counter()
        ready = (need for need in map(self._by_order.__getitem__, missing) if _may_start_in(room, need))
        needs = [replace(need, units=missing[need.order]) for need in islice(ready, MOST_OFFERED)]
        return Backlog(needs, [room], {}, False, self.horizon).leaving(()).shares[0]

    def _with_units(self, room: Room, units: Mapping[str, int]) -> Room:
        own = room.own.copy()
        for need in filter(None, map(self._by_order.get, units)):
            own[need.model] += units[need.order]
        return replace(room, own=own)

    @cached_property
    def _by_order(self) -> dict[str, Need]:
        return {need.order: need for need in self.needs}

    @cached_property
    def _by_urgency(self) -> list[Need]:
        """Those that may start within the range."""
        needs = (need for need in self.needs if need.earliest is None or need.earliest < self.rooms[-1].hours.end)
        return sorted(needs, key=lambda need: ((need.due or NEVER) > self.horizon, -need.priority, need.due or NEVER))

    def leaving(self, alone: Collection[int]) -> Sharing:
        """The best shares found for all other shifts."""
        shifts = [at for at in range(len(self.rooms)) if at not in alone]
        needs, staying = self.needs_in(shifts), [self.queued[at] for at in alone]
        if not (shifts and needs):
            return Sharing({at: Counter() for at in shifts}, self.shortfall(staying))
        tried = (
            Sharing(
                dict(zip(shifts, (Counter(each.units) for each in planned), strict=True)),
                self.shortfall([*staying, *planned]),
            )
            for planned in self._tries(shifts, needs)
        )
        return min(tried, key=lambda sharing: sharing.shortfall)

    def _tries(self, shifts: Sequence[int], needs: Sequence[Need]) -> Iterator[list[Queued]]:
        """Slots are counted at the pace of all needs. If what is due first is slower, they are counted at its pace."""
        typical = needs
        for _ in range(2):
            slots = self.slots(shifts, typical)
            deadlines = deadlines_for(needs, slots)
            for caution in CAUTIONS[min(self.misses, len(CAUTIONS) - 1)]:
                shares = Allotment(needs, slots, deadlines, self.level, caution).shares()
                planned = [
                    _queued(room, needs, share, deadlines) for room, share in zip(slots.rooms, shares, strict=True)
                ]
                yield planned
                if (missed := _first_miss(needs, deadlines, planned)) is None:
                    return
            if missed is None or missed == NEVER:
                return
            typical = [need for need in needs if need.due and need.due <= missed]

    def needs_in(self, shifts: Collection[int]) -> list[Need]:
        """With the units that these shifts give up."""
        given = Counter[str]()
        for at in set(shifts) & set(self.queued):
            given.update(self.queued[at].units)
        needs = (
            replace(need, units=need.units + given[need.order]) if need.order in given else need for need in self.needs
        )
        return [need for need in needs if need.units > 0]

    def slots(self, shifts: Sequence[int], needs: Sequence[Need]) -> Slots:
        """At the pace of a shift that is full of the needs' mix."""
        mix = _mix(needs, dict(enumerate(need.units for need in needs)), len(self.rooms[0].own))
        return Slots([self.rooms[at] for at in shifts], mix, self.horizon)

    def missing(self, queued: Iterable[Queued]) -> Counter[str]:
        """The units that could have a shift and have none if the range holds these, the most urgent order first."""
        missing = Counter({need.order: need.units for need in self.needs})
        for each in self.queued.values():
            missing.update(each.units)
        for each in queued:
            missing.subtract(each.units)
        return Counter({need.order: missing[need.order] for need in self._by_urgency if missing[need.order] > 0})

    def shortfall(self, queued: Collection[Queued]) -> Shortfall:
        missing, ends = self.missing(queued), dict[str, dt.datetime]()
        for each in queued:
            ends |= {order: max(end, ends.get(order, end)) for order, end in each.ends.items()}
        ranks = {priority: at for at, priority in enumerate(sorted({n.priority for n in self.needs}, reverse=True))}
        late, unplaced, seconds = [0] * len(ranks), [0] * len(ranks), 0.0
        for need in self.needs:
            unplaced[ranks[need.priority]] += missing[need.order]
            end = self.horizon + dt.timedelta(microseconds=1) if need.order in missing else ends.get(need.order)
            if need.due and end and end > need.due:
                late[ranks[need.priority]] += 1
                seconds += (end - need.due).total_seconds()
        return Shortfall(late, unplaced, seconds)


def _may_start_in(room: Room, need: Need) -> bool:
    return bool(room.builds[need.model]) and (need.earliest is None or need.earliest < room.hours.end)


def _halves(shifts: list[int]) -> list[list[int]]:
    return [shifts[: len(shifts) // 2], shifts[len(shifts) // 2 :]] if len(shifts) > 1 else []


def _mix(needs: Sequence[Need], share: Mapping[int, int], models: int) -> Floats:
    return np.bincount(np.array([needs[at].model for at in share], np.int64), list(share.values()), models).astype(
        float
    )


def _first_miss(needs: Sequence[Need], deadlines: Deadlines, planned: Sequence[Queued]) -> dt.datetime | None:
    """The first due time that was to be kept and is not. It is `NEVER` if only other admitted units lack a shift."""
    placed, ends = Counter[str](), dict[str, dt.datetime]()
    for each in planned:
        placed.update(each.units)
        ends |= each.ends
    misses = []
    for need, admitted, on_time in zip(needs, deadlines.admitted, deadlines.on_time, strict=True):
        due = need.due if on_time and need.due else NEVER
        if placed[need.order] < admitted or ends.get(need.order, due) > due:
            misses.append(due)
    return min(misses, default=None)


def _queued(room: Room, needs: Sequence[Need], share: Share, deadlines: Deadlines) -> Queued:
    step = room.step(room.own + _mix(needs, share, len(room.own)))
    ends = {
        needs[at].order: room.hours.after(round(room.gone + (room.frozen + launches - 1 + room.places) * step))
        for at, launches in _by_due_time(room, step, needs, share, deadlines)
        if needs[at].due
    }
    return Queued({needs[at].order: units for at, units in share.items()}, ends)


def _by_due_time(
    room: Room, step: float, needs: Sequence[Need], share: Share, deadlines: Deadlines
) -> Iterator[tuple[int, int]]:
    """Each need, with the launches up to its last unit if the most pressing one that is ready always goes next."""
    starts = {at: room.launches_before(earliest, step) if (earliest := needs[at].earliest) else 0 for at in share}
    coming, left, launches = sorted(share, key=starts.__getitem__, reverse=True), Counter(share), 0
    ready: list[tuple[int, dt.datetime, int]] = []
    while coming or ready:
        launches = launches if ready else max(launches, starts[coming[-1]])
        while coming and starts[coming[-1]] <= launches:
            at = coming.pop()
            heappush(ready, (deadlines.last[at], needs[at].due or NEVER, at))
        at = ready[0][-1]
        run = min(left[at], starts[coming[-1]] - launches) if coming else left[at]
        launches, left[at] = launches + run, left[at] - run
        if not left[at]:
            yield heappop(ready)[-1], launches
