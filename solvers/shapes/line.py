"""A U, a two-sided line or a line of crews as the searches see it, and a seating of its tasks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.core.instance import CYCLE, Instance, Ints, by_station
from solvers.core.problem import BalanceProblem
from solvers.criteria.limits import Criterion, StaffingLimits
from solvers.evaluate.arrange import places_on_u
from solvers.kernels.lazy import cached_property
from solvers.model.design import LineKind
from solvers.model.placement import Placement
from solvers.rules.translate import Translation
from solvers.search.shapes.walk import ANYWHERE

LEFT_ONLY, RIGHT_ONLY = 1, 2  # in `ShapedLine.hands`


@dataclass(frozen=True, eq=False)
class Seating:
    at: Ints  # [task]: its station
    seat: Ints  # [task]
    back: Ints  # [task]: 1 on the way back of a U
    order: Ints  # the tasks, station by station in the order in which they are scheduled
    cycle: int  # the least that it needs
    company: Ints  # [task]: the first task of the same operator

    @property
    def stations(self) -> int:
        return int(self.at.max()) + 1

    def same_as(self, other: "Seating") -> bool:
        """Who of a crew has which share, and in which order, makes no other layout."""
        return np.array_equal(self.at, other.at) and np.array_equal(self.company, other.company)


@dataclass(frozen=True, eq=False)
class ShapedLine:
    problem: BalanceProblem
    translation: Translation
    kind: LineKind
    seats: int  # at each station
    hands: Ints  # [task]: a bit for each seat that can do it
    kept: Ints  # the stations that stay even without a task
    home: Ints | None = None  # [2, task]: its station and its seat today; a station that is gone is past the last
    turn: Ints | None = None  # [task]: sorts the tasks of a station as they are done today

    @property
    def instance(self) -> Instance:
        return self.translation.whole

    @property
    def folded(self) -> bool:
        return self.kind == "u"

    @property
    def numbered(self) -> bool:
        """Whether it matters which station a task is at, and not only in which order the stations come."""
        return self.instance.allowed is not None or self.home is not None

    @cached_property
    def group(self) -> Ints:
        """[task]: the same number for tasks that must share a station, or -1. On a U, those between them need not."""
        group = self.translation.group if self.folded else self.translation.node
        return np.where(np.bincount(group)[group] > 1, group, -1)

    @cached_property
    def partner(self) -> Ints:
        """[task]: the next of its group, in a ring."""
        partner = np.arange(len(self.group))
        for group in np.unique(self.group[self.group >= 0]):
            tasks = np.flatnonzero(self.group == group)
            partner[tasks] = np.roll(tasks, 1)
        return partner

    @cached_property
    def usage(self) -> Ints:
        usage = self.instance.usage
        return np.zeros((len(self.hands), 0), np.int64) if usage is None else np.ascontiguousarray(usage)

    @cached_property
    def timed(self) -> Ints:
        """[task, k]: all that an operator has a cycle time for."""
        return np.column_stack([self.instance.times, self.usage[:, self.instance.limits == CYCLE]])

    @cached_property
    def all_work(self) -> int:
        return int(self.timed.sum(axis=0).max())

    @cached_property
    def rank(self) -> Ints:
        """[task]: its place in an order that keeps precedence."""
        return np.argsort(self.problem.working_order)

    def cycle_of(self, limits: StaffingLimits) -> int:
        return min(math.floor(limits.cycle), self.all_work)

    def seating(self, at: Ints, seat: Ints | None = None, turn: Ints | None = None) -> Seating:
        """The stations must keep precedence, and so must `turn` within each."""
        at = at if self.numbered else np.unique(at, return_inverse=True)[1].astype(np.int64)
        seat, back = np.zeros_like(at) if seat is None else seat, np.zeros_like(at)
        if self.folded:
            count = int(at.max()) + 1
            places = places_on_u(self.problem, dict(enumerate(at.tolist())), count)
            back[[task for task, place in places.items() if place >= count]] = 1
        order = np.lexsort((self.rank if turn is None or self.folded else turn, back, at))
        hands = at * self.seats + seat
        cycle = int(by_station(self.timed, hands).max())
        if self.seats > 1:
            cycle = max(cycle, self._finish(at.tolist(), hands.tolist(), order.tolist()))
        _, first, operator = np.unique(hands, return_index=True, return_inverse=True)
        return Seating(at, seat, back, order, cycle, first[operator])

    def _finish(self, at: list[int], hands: list[int], order: list[int]) -> int:
        times, before = self.instance.times.tolist(), self.problem.predecessors
        ends, free = [0] * len(at), dict.fromkeys(hands, 0)
        for task in order:
            start = free[hands[task]]
            for each in before[task]:
                if at[each] == at[task] and ends[each] > start:
                    start = ends[each]
            ends[task] = free[hands[task]] = start + times[task]
        return max(ends)

    def staffed(self, seating: Seating) -> Ints:
        """The seats that have an operator, each as its station times `seats` plus its number. A U has no empty one."""
        return np.union1d(seating.at * self.seats + seating.seat, self.kept if self.folded else self.kept[:0])

    def value(self, staffing: Seating, criterion: Criterion) -> int:
        if criterion == "moves":
            return 0 if self.home is None else int(self.moved(staffing.at, staffing.seat).sum())
        if criterion == "operators":
            return len(self.staffed(staffing))
        return staffing.cycle if criterion == "cycle" else staffing.stations

    def moved(self, at: Ints, seat: Ints) -> Ints:
        """For each task, or each task in each of several places: whether being there is a move."""
        assert self.home is not None
        station, own = self.home
        return np.asarray((station != ANYWHERE) & ((station != at) | ((own != ANYWHERE) & (own != seat))), np.int64)

    def keeps(self, staffing: Seating, limits: StaffingLimits) -> bool:
        within = (most is None or self.value(staffing, name) <= most for name, most in vars(limits).items())  # type: ignore[arg-type]
        return all(within) and self._keeps_rules(staffing)

    def _keeps_rules(self, seating: Seating) -> bool:
        instance, at, shared = self.instance, seating.at, self.translation.by_station
        allowed, kinds, hands = instance.allowed, instance.kinds, at * self.seats + seating.seat
        if allowed is not None and not allowed[np.arange(len(at)), at.clip(0, allowed.shape[1] - 1)].all():
            return False
        over = (by_station(self.usage, hands) > instance.limits)[:, instance.limits != CYCLE]
        if over.any() or (by_station(self.usage[:, :shared], at) > instance.limits[:shared]).any():
            return False
        met = np.unique(np.column_stack([hands[kinds.pairs[:, 0]], kinds.pairs[:, 1]]), axis=0)
        by_rule, counts = np.unique(np.column_stack([met[:, 0], kinds.rule[met[:, 1]]]), axis=0, return_counts=True)
        return bool((counts <= kinds.most[by_rule[:, 1]]).all() and (at == at[self.partner]).all())

    def placement(self, seating: Seating, codes: Sequence[str], closing: bool) -> Placement:
        """With `closing`, a station without tasks is left out unless it is kept."""
        stay = np.union1d(seating.at if closing else np.arange(seating.stations), self.kept)
        position, seat, ids = np.searchsorted(stay, seating.at).tolist(), seating.seat.tolist(), self.problem.ids
        renumbered = self.kind == "crew" and (self.home is None or (self.home[1] == ANYWHERE).all())
        numbers: list[dict[int, int]] = [{} for _ in stay]
        seats: dict[tuple[int, int], list[str]] = {}
        for task in seating.order.tolist():
            known = numbers[position[task]]
            number = known.setdefault(seat[task], len(known)) if renumbered else seat[task]
            seats.setdefault((position[task], number), []).append(ids[task])
        back = [ids[task] for task in np.flatnonzero(seating.back)]
        return Placement.shaped(self.kind, [codes[at] for at in stay], seats, back)
