"""Prepare a question about a shaped line for the searches, or refute it by bounds alone.

Windows and Jackson's rule as a straight line has them would be wrong here. Operators who share a unit work side by
side, and a U has two places for each station. So the bounds are those of packing, and of chains of tasks.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from solvers.core import bounds
from solvers.core.instance import Instance, Ints, by_station
from solvers.core.network import Network
from solvers.core.windows import push
from solvers.criteria.limits import StaffingLimits
from solvers.kernels.lazy import cached_property
from solvers.search.question import FitQuestion, KindTable, kind_table
from solvers.search.shapes.question import ShapeQuestion
from solvers.shapes.line import LEFT_ONLY, RIGHT_ONLY, ShapedLine
from solvers.stage1.questions import Effort, FitQuestions, crowded, rivals_within

ANSWERS_KEPT = 16


class _Packing(FitQuestions):
    """The tasks without their order. What is true of every packing is true of every kind of line."""

    def _rivals(self, times: Ints) -> NDArray[np.int32]:
        return np.zeros((2, len(times), 0), np.int32)


class ShapeQuestions:
    """Questions about one line."""

    def __init__(self, line: ShapedLine) -> None:
        self.line, instance = line, line.instance
        self.network, self.kinds, self.n = Network(instance), kind_table(instance), len(instance.times)
        # An operator's share of `apart` is bounded by the station's, so the capacities hold as they are.
        loose = replace(instance, arcs=instance.arcs[:0], allowed=instance.allowed if line.folded else None)
        self.packing = _Packing(loose, Network(loose))
        self.allowed = np.ones((self.n, 1), np.bool_) if instance.allowed is None else instance.allowed.copy()
        sides = (LEFT_ONLY, RIGHT_ONLY) if line.kind == "two-sided" else ()
        self.one_sided = [times for side in sides if (times := instance.times * (line.hands == side)).any()]
        self.packed = lru_cache(ANSWERS_KEPT)(self.packing.ask)
        self.least = lru_cache(ANSWERS_KEPT)(self._least)
        self.windows = lru_cache(ANSWERS_KEPT)(self._windows)
        self.on_both_legs = lru_cache(ANSWERS_KEPT)(self._on_both_legs)

    def _least(self, cycle: int) -> tuple[int, int]:
        """The fewest stations and operators. Every task must fit the cycle."""
        line, cycle = self.line, max(1, cycle)
        by_side = [
            bounds.least_stations(Instance(each, line.instance.arcs, line.instance.work), cycle)
            for each in self.one_sided
        ]
        operators = max(bounds.least_stations(line.instance, cycle), sum(by_side), self._by_kinds(cycle))
        stations = max(
            -(-operators // line.seats), *by_side, *line.usage[:, : line.translation.by_station].sum(axis=0), 1
        )
        if not line.folded:
            stations = max(stations, int(self._first(0, cycle, np.zeros(self.n, np.int64)).max()) + 1)
        # None of these bounds counts a station that a rule leaves empty, so each station has an operator.
        return int(stations), max(operators, int(stations))

    def _by_kinds(self, cycle: int) -> int:
        """Each kind needs its work's worth of operators, and an operator counts for only so many kinds."""
        kinds, (tasks, kind) = self.line.instance.kinds, self.line.instance.kinds.pairs.T
        if not len(tasks):
            return 0
        needed = (-(-by_station(self.line.instance.times[tasks], kind) // cycle)).clip(1)
        return int((-(-by_station(needed, kinds.rule, len(kinds.most)) // kinds.most.clip(1))).max())

    def ask(self, limits: StaffingLimits, effort: Effort = Effort.LIGHT) -> ShapeQuestion | None:
        """None is a proof that no layout exists. The limit on moves plays no part."""
        line, cycle = self.line, self.line.cycle_of(limits)
        assert limits.stations is not None
        if cycle < line.timed.max():
            return None
        operators = min(limits.operators, limits.stations * line.seats)
        stations = limits.stations if line.numbered else min(limits.stations, operators)
        least, due = self.least(cycle), self.windows(stations, cycle)
        if least[0] > stations or least[1] > operators or due is None:
            return None
        packed = self.packed(stations if line.folded and line.numbered else operators, cycle, effort)
        if packed is None:
            return None
        times, n = line.instance.times, self.n
        weights = np.column_stack([packed.weights, *self.one_sided])
        weights[:, 0] = times
        per_side = np.full(len(self.one_sided), packed.cycle)
        fit = packed._replace(
            cycle=cycle,
            stations=stations,
            times=times,
            start=self.network.start,
            after=self.network.after,
            due=due,
            weights=weights,
            capacities=np.append(packed.capacities, per_side),
            allowed=self.allowed,
        )
        per_station = np.append(packed.capacities * line.seats, per_side)
        sizes, ruled = np.bincount(line.group[line.group >= 0], minlength=n), fit.uses | (np.diff(self.kinds.start) > 0)
        shared = line.translation.by_station
        return ShapeQuestion(
            fit, per_station, line.seats, operators, line.hands, shared, self.kinds, line.group, sizes, ruled
        )

    def _windows(self, stations: int, cycle: int) -> Ints | None:
        """[side, task]: the last station that can take it. None if some task has none, or some stations too many."""
        line, cycle = self.line, max(1, cycle)
        free = self.allowed[:, np.minimum(np.arange(stations), self.allowed.shape[1] - 1)]
        arcs = line.instance.arcs if line.instance.allowed is not None and not line.folded else None
        if not free.any(axis=1).all() or (
            arcs is not None and not (push(free, arcs) and push(free[:, ::-1], arcs[:, ::-1]))
        ):
            return None
        first = np.array([free.argmax(axis=1), free[:, ::-1].argmax(axis=1)])
        if not line.folded:
            first = np.array([self._first(side, cycle, first[side]) for side in range(2)])
        due = stations - 1 - first[::-1]
        rooms = [(line.instance.times, line.seats * cycle), *((times, cycle) for times in self.one_sided)]
        if (first[0] > due[0]).any() or any(crowded(times, room, first[0], due[0]) for times, room in rooms):
            return None
        return np.ascontiguousarray(due)

    def _first(self, side: int, cycle: int, allowed: Ints) -> Ints:
        """[task]: its first station from one end, if it waits for the chains and for the work that come before it."""
        network, times = self.network, self.line.instance.times.tolist()
        starts = np.maximum(self.heads[side], allowed * cycle).tolist()
        begin, after = network.start[side].tolist(), network.after[side].tolist()
        for task in network.order[side].tolist():
            if starts[task] % cycle + times[task] > cycle:
                starts[task] += -starts[task] % cycle
            end = starts[task] + times[task]
            for later in after[begin[task] : begin[task + 1]]:
                starts[later] = max(starts[later], end)
        # A task of no time that starts on a boundary may still belong to the station before.
        return np.asarray(np.maximum(allowed, (np.array(starts) + times - 1) // cycle))

    @cached_property
    def heads(self) -> Ints:
        """[side, task]: the time that its predecessors take at the least, with every seat at work."""
        by_side = [Network(replace(self.line.instance, times=times)).tails for times in self.one_sided]
        return np.asarray(np.max([-(-self.network.tails // self.line.seats), *by_side], axis=0)[::-1])

    @cached_property
    def chains(self) -> Ints:
        """[side, task]: the longest chain of tasks that begins with it."""
        times, chains = self.line.instance.times.tolist(), []
        for side in range(2):
            begin, after, chain = self.network.start[side].tolist(), self.network.after[side].tolist(), times.copy()
            for task in self.network.order[side, ::-1].tolist():
                chain[task] += max((chain[later] for later in after[begin[task] : begin[task + 1]]), default=0)
            chains.append(chain)
        return np.array(chains, np.int64)

    @cached_property
    def legs(self) -> Network:
        """A U as one graph: every task for the way out, and again with its arcs reversed for the way back."""
        instance = self.line.instance
        arcs = np.vstack([instance.arcs, instance.arcs[:, ::-1] + self.n])
        return Network(replace(instance, times=np.tile(instance.times, 2), arcs=arcs))

    def unfolded(self, q: ShapeQuestion) -> ShapeQuestion:
        """A question about a U, on `legs`."""
        start = np.concatenate([q.kinds.start[:-1], q.kinds.start + q.kinds.start[-1]])
        kinds = KindTable(start, np.tile(q.kinds.kind, 2), q.kinds.rule, q.kinds.most)
        hands, group, ruled = np.tile(q.hands, 2), np.tile(q.group, 2), np.tile(q.ruled, 2)
        fit = self._doubled(q.fit)._replace(due=np.tile(q.fit.due, 2))
        return q._replace(fit=fit, hands=hands, kinds=kinds, group=group, ruled=ruled)

    def _on_both_legs(self, stations: int, cycle: int, effort: Effort) -> FitQuestion | None:
        """For the beam that proves. It knows neither `together` nor `kinds`, so its layouts may break those."""
        packed = self.packed(stations, cycle, effort)
        if packed is None:
            return None
        fit = self._doubled(packed)
        plain = np.flatnonzero(~packed.uses & packed.allowed.all(axis=1))
        rivals = rivals_within(self.legs, fit.times, [plain, plain + self.n])
        # Equal tasks give way to each other on the way out only: the two legs might rank them in opposite ways.
        back = rivals[0, self.n :]
        useless = (back < 0) | (fit.times[back] == packed.times[:, None])
        back[:] = np.take_along_axis(np.where(useless, -1, back), useless.argsort(axis=1, kind="stable"), axis=1)
        return fit._replace(rivals=rivals)

    def _doubled(self, fit: FitQuestion) -> FitQuestion:
        twice = {
            name: np.concatenate([getattr(fit, name)] * 2) for name in ("times", "weights", "allowed", "usage", "uses")
        }
        never, twin = np.full((2, 2 * self.n), fit.stations), np.roll(np.arange(2 * self.n), self.n)
        return fit._replace(**twice, start=self.legs.start, after=self.legs.after, due=never, twin=twin)  # type: ignore[arg-type]
