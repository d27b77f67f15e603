"""Prepare a question for the beam, or refute it by bounds alone."""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from solvers.core.instance import CYCLE, Ints
from solvers.core.network import Network
from solvers.core.windows import push
from solvers.criteria.limits import StaffingLimits
from solvers.kernels.lazy import cached_property
from solvers.parallel import bounds
from solvers.parallel.bounds import RatedWeights
from solvers.parallel.line import ParallelLine
from solvers.search.moves import BARRED, Costs
from solvers.search.parallel.question import StaffingQuestion
from solvers.search.question import BACK, FRONT, Bools, FitQuestion, kind_table
from solvers.stage1.questions import MOST_WEIGHTINGS, rivals_within

NO_LIMIT = 2**23  # on copied tasks
ANSWERS_KEPT = 16


class StaffingQuestions:
    """Questions about one line."""

    def __init__(self, line: ParallelLine) -> None:
        self.line, self.network = line, Network(line.instance)
        instance, n = line.instance, len(line.size)
        self.usage = np.zeros((n, 0), np.int64) if instance.usage is None else np.ascontiguousarray(instance.usage)
        self.kinds = kind_table(instance)
        self.uses: Bools = np.asarray(self.usage.any(axis=1))
        self.sides = (FRONT, BACK) if line.bounded or len(line.most) == 1 else (FRONT,)
        self.relaxation_helps = True  # it is costly, so it is given up once it gains nothing
        self.weightings = lru_cache(ANSWERS_KEPT)(self._weightings)
        self.stations = lru_cache(ANSWERS_KEPT)(self._stations)

    def least_operators(self, cycle: int | Fraction, thorough: bool = False) -> int | None:
        """None if some task fits no station, however many operators there are."""
        line, room = self.line, self.line.room(cycle)
        if not self._each_task_fits or line.timed.max() > room[-1]:
            return None
        weightings = self.weightings(tuple(room.tolist()), thorough)
        by_weight = math.ceil(max(each.operators for each in weightings))
        by_kinds = bounds.by_kinds(line.instance, weightings[0].rate)
        return max(1, by_weight, by_kinds, int(line.least[: line.required].sum()))

    def forced_copies(self, cycle: int | Fraction) -> int:
        """The copied tasks that every layout has, because they are longer than the cycle time."""
        return int((self._need(self.line.room(cycle)) - 1) @ self.line.size)

    @cached_property
    def forced_moves(self) -> int:
        return int(self.stations(FRONT, True)[-1][0].sum())

    @cached_property
    def move_costs(self) -> Costs:
        """[task, station], barred where the rules leave the task no place."""
        return self.stations(FRONT, True)[3][: len(self.line.most)].T

    def ask(
        self, limits: StaffingLimits, side: int = FRONT, thorough: bool = False, every_load: bool = False
    ) -> StaffingQuestion | None:
        """None is a proof that no layout exists. Smoothing needs `every_load`, and not only the undominated."""
        line, network, n = self.line, self.network, len(self.line.size)
        needed = self.least_operators(limits.cycle, thorough)
        copied = NO_LIMIT if limits.copied is None else limits.copied - self.forced_copies(limits.cycle)
        if needed is None or needed > limits.operators or copied < 0:
            return None
        moving = limits.moves is not None
        skips = moving or not line.interchangeable
        least, most, owed, cost, due = self.stations(side, moving)
        if not (skips or least.any()) and len(most) > min(n, limits.operators):  # there are stations to spare
            least, most, owed, cost, due = least[:1] + 1, most[:1], owed[:1], cost[:1], due[:1]
        seats = np.cumsum(most[::-1])[::-1] + (limits.operators if most[-1] else 0)
        if needed > seats[0]:
            return None
        room = line.room(limits.cycle)
        home, staff = np.full(n, -1, np.int64), owed[:, None].copy()
        if moving:
            cheapest = cost == due[0]
            home = np.where(cheapest.sum(axis=0) == 1, cheapest.argmax(axis=0), home)
            spare = (limits.moves or 0) - self.forced_moves
            staff = bounds.by_moves(line.instance.times, home, room, least, most, max(0, spare))
            if spare < 0 or staff[0, -1] > limits.operators:
                return None
        weightings, capacities = self.weightings(tuple(room.tolist()), thorough), self._limits(room)
        dominance = not (moving or every_load)
        fit = FitQuestion(
            cycle=int(room[-1]),
            stations=1,
            times=line.instance.times,
            start=network.start,
            after=network.after,
            due=np.ones((2, n), np.int64),
            rivals=self._rivals if dominance else np.zeros((2, n, 0), np.int32),
            weights=np.column_stack([each.weights for each in weightings]),
            capacities=np.array([each.rate.numerator for each in weightings], np.int64),
            allowed=np.ones((n, 1), np.bool_),
            usage=self.usage,
            limits=capacities[-1],
            uses=self.uses,
            twin=np.arange(n),
        )
        return StaffingQuestion(
            fit=fit,
            per=np.array([each.rate.denominator for each in weightings], np.int64),
            side=side,
            operators=limits.operators,
            room=room,
            limits=capacities,
            kinds=self.kinds,
            ruled=self.uses | (np.diff(self.kinds.start) > 0),
            least=least,
            most=most,
            owed=owed,
            seats=seats,
            skips=skips,
            moves=limits.moves or 0,
            cost=cost,
            due=due,
            home=home,
            staff=staff,
            copied=copied,
            need=self._need(room),
            size=line.size,
            full_up_to=0 if not dominance else line.most_copies if limits.copied is None else 1,
            lean=not every_load and line.timed.shape[1] == 1,
        )

    def _need(self, room: Ints) -> Ints:
        return np.searchsorted(room, self.line.instance.times).clip(1).astype(np.int64)

    def _limits(self, room: Ints) -> Ints:
        """[copies, capacity]: each copy has all the station's tasks, so only what counts in cycle times grows."""
        limits = np.minimum(self.line.instance.limits, self.usage.sum(axis=0))
        return np.ascontiguousarray(np.where(limits == CYCLE, room[:, None], limits))

    def _weightings(self, rooms: tuple[int, ...], thorough: bool) -> list[RatedWeights]:
        """The times, the count of tasks, and the few other weightings that need the most operators."""
        times, room = self.line.instance.times, np.array(rooms, np.int64)
        first = bounds.by_time_and_count(times, room)
        others = [*bounds.by_length(times, room), *map(bounds.rated, self.usage.T, self._limits(room).T)]
        if thorough and self.relaxation_helps:
            relaxed = bounds.by_relaxation(times, room)
            self.relaxation_helps = relaxed.operators > max(each.operators for each in (*first, *others))
            others.append(relaxed)
        useful = {each.operators: each for each in others if 2 * each.operators > first[0].operators}
        useful.pop(first[0].operators, None)
        return [*first, *(useful[operators] for operators in sorted(useful, reverse=True)[:MOST_WEIGHTINGS])]

    @cached_property
    def _each_task_fits(self) -> bool:
        instance, kinds = self.line.instance, self.line.instance.kinds
        pairs = np.column_stack([kinds.pairs[:, 0], kinds.rule[kinds.pairs[:, 1]]])
        by_rule, counts = np.unique(pairs, axis=0, return_counts=True)
        over = (self.usage > instance.limits)[:, instance.limits != CYCLE]
        return self._places is not None and not over.any() and bool((counts <= kinds.most[by_rule[:, 1]]).all())

    @cached_property
    def _places(self) -> Bools | None:
        """[task, station]: what the rules and precedence leave. None if some task has nothing left."""
        instance, stations = self.line.instance, len(self.line.most)
        if instance.allowed is None:
            return np.ones((len(instance.times), stations), np.bool_)
        free = instance.allowed[:, np.minimum(np.arange(stations), instance.allowed.shape[1] - 1)]
        return free if push(free, instance.arcs) and push(free[:, ::-1], instance.arcs[:, ::-1]) else None

    def _stations(self, side: int, moving: bool) -> tuple[Ints, Ints, Ints, Costs, Costs]:
        """The question's `least`, `most`, `owed`, `cost` and `due`."""
        line, order = self.line, slice(None, None, -1 if side == BACK else 1)
        assert self._places is not None
        cost = np.where(self._places, line.cost if moving and line.cost is not None else 0, BARRED).T[order]
        least, most = line.least[order], line.most[order]
        owed = (line.least * (np.arange(len(least)) < line.required))[order]
        if line.bounded:
            least, most, owed = (np.append(values, 0) for values in (least, most, owed))
            cost = np.vstack([cost, np.full(cost.shape[1], BARRED)])
        due = np.minimum.accumulate(cost[::-1])[::-1]
        costs = (np.array(values, np.int32, order="C") for values in (cost, due))
        return least.copy(), most.copy(), np.cumsum(owed[::-1])[::-1].copy(), next(costs), next(costs)

    @cached_property
    def _rivals(self) -> NDArray[np.int32]:
        """Tasks can give way to each other only if no rule tells them apart."""
        allowed, start = self.line.instance.allowed, self.kinds.start
        groups: dict[tuple[int, ...], list[int]] = {}
        for task in np.flatnonzero(~self.uses & (True if allowed is None else allowed.all(axis=1))).tolist():
            alike = (int(self.line.size[task]), *self.kinds.kind[start[task] : start[task + 1]].tolist())
            groups.setdefault(alike, []).append(task)
        return rivals_within(self.network, self.line.instance.times, [np.array(tasks) for tasks in groups.values()])
