"""Prepare a question for the search, or refute it by bounds alone."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from solvers.core import bounds
from solvers.core.bounds import Weighting
from solvers.core.instance import CYCLE, Instance, Ints
from solvers.core.network import Network
from solvers.core.problem import refuse_overflow
from solvers.search.question import Bools, FitQuestion
from solvers.search.tighten import earliest_starts, find_rivals, raise_times
from solvers.stage1.relaxation import relaxed_weighting

MOST_TASKS_TIGHTENED = 1500  # tightening compares every pair of tasks
LONGEST_CYCLE_RAISED = 1 << 16  # raising times takes a bit per tick
MOST_RIVALS = 24
MOST_WEIGHTINGS = 3
MOST_ROUNDS = 4


class Effort(IntEnum):
    """How much work goes into a question before it is searched."""

    LIGHT = 0  # windows and rivals
    USUAL = 1  # and weightings and raised times
    THOROUGH = 2  # and the linear relaxation


class FitQuestions:
    """Questions about one instance."""

    def __init__(self, instance: Instance, network: Network) -> None:
        self.instance, self.network = instance, network
        n = network.size
        self.allowed = np.ones((n, 1), np.bool_) if instance.allowed is None else np.ascontiguousarray(instance.allowed)
        self.usage = np.zeros((n, 0), np.int64) if instance.usage is None else np.ascontiguousarray(instance.usage)
        self.uses: Bools = np.asarray(self.usage.any(axis=1))
        self.small = n <= MOST_TASKS_TIGHTENED
        self.largest_sum = max(int(instance.times.sum()), int(self.usage.sum(axis=0).max(initial=0)))

    def ask(self, stations: int, cycle: int, effort: Effort = Effort.USUAL) -> FitQuestion | None:
        """None is a proof that no layout exists."""
        refuse_overflow(self.largest_sum, stations)
        times, cycle = self.instance.times.copy(), max(cycle, 1)
        limits = np.minimum(np.where(self.instance.limits == CYCLE, cycle, self.instance.limits), self.largest_sum)
        if times.max() > cycle or (self.usage > limits).any():
            return None
        starts = self._allowed_starts(stations, cycle)
        for rounds_left in reversed(range(MOST_ROUNDS)):
            weightings = self._weightings(times, cycle, limits, effort)
            if max(map(bounds.stations_needed, weightings)) > stations:
                return None
            weights = np.column_stack([weights for weights, _ in weightings])
            capacities = np.array([capacity for _, capacity in weightings], np.int64)
            first = self._first_stations(times, cycle, weights, capacities, starts)
            due = self._before_followers(stations - 1 - first[::-1])
            if (first[0] > due[0]).any() or crowded(times, cycle, first[0], due[0]):
                return None
            if not (effort and rounds_left) or not self._raise(times, cycle, first[0], due[0]):
                break
        start, after, rivals = self.network.start, self.network.after, self._rivals(times)
        rules = self.allowed, self.usage, limits, self.uses
        return FitQuestion(
            cycle, stations, times, start, after, due, rivals, weights, capacities, *rules, np.arange(len(times))
        )

    def _weightings(self, times: Ints, cycle: int, limits: Ints, effort: Effort) -> list[Weighting]:
        """The times, the count of tasks, and the few other weightings that need the most stations."""
        most_tasks = int(np.searchsorted(np.sort(times).cumsum(), cycle, side="right"))
        others = list(bounds.packing_weightings(times, cycle))[1:] if effort else []
        if effort == Effort.THOROUGH and self.small:
            others.append(relaxed_weighting(times, cycle))
        plant = list(zip(self.usage.T, limits.tolist(), strict=True))
        chosen = [*_tightest(others, MOST_WEIGHTINGS), *_tightest(plant, MOST_WEIGHTINGS)]
        return [(times, cycle), (np.ones_like(times), most_tasks), *chosen]

    def _allowed_starts(self, stations: int, cycle: int) -> Ints:
        """[side, task]: where its first allowed station begins."""
        allowed = self.allowed[:, :stations]
        first = np.where(allowed.any(axis=1), allowed.argmax(axis=1), stations)
        from_back = np.where(allowed[:, -1], 0, stations - allowed.shape[1] + allowed[:, ::-1].argmax(axis=1))
        return np.array([first, from_back], np.int64) * cycle

    def _first_stations(self, times: Ints, cycle: int, weights: Ints, capacities: Ints, starts: Ints) -> Ints:
        """[side, task]: the first station that it can have."""
        network = self.network
        if self.small:
            scratch = np.zeros((2, network.size + len(capacities)), np.int64)
            for side in range(2):
                before = network.reach[1 - side]
                earliest_starts(times, cycle, network.order[side], before, weights, capacities, starts[side], scratch)
        else:
            np.maximum(starts, network.tails[::-1], out=starts)
        # A task of no time that starts on a boundary may still belong to the station before.
        return np.asarray(np.maximum(0, (starts + times - 1) // cycle))

    def _before_followers(self, due: Ints) -> Ints:
        """No task is due later than a follower."""
        for side, arcs in enumerate(self.network.arcs):
            while (due[side, arcs[:, 0]] > due[side, arcs[:, 1]]).any():
                np.minimum.at(due[side], arcs[:, 0], due[side, arcs[:, 1]])
        return due

    def _raise(self, times: Ints, cycle: int, first: Ints, last: Ints) -> bool:
        if not self.small or cycle > LONGEST_CYCLE_RAISED:
            return False
        longest_first = np.argsort(-times, kind="stable")
        return raise_times(times, cycle, first, last, longest_first, np.zeros(cycle // 64 + 1, np.uint64))

    def _rivals(self, times: Ints) -> NDArray[np.int32]:
        """A task under a plant rule neither has nor is a rival: swapping it could break the rule."""
        return rivals_within(self.network, times, [np.flatnonzero(~self.uses & self.allowed.all(axis=1))])


def rivals_within(network: Network, times: Ints, groups: list[Ints]) -> NDArray[np.int32]:
    """[side, task, k]: the tasks of its own group that dominate it."""
    small = network.size <= MOST_TASKS_TIGHTENED
    rivals = np.full((2, network.size, MOST_RIVALS * small), -1, np.int32)
    for side in range(2 * small):
        for tasks in groups:
            ranked = tasks[np.lexsort((network.tails[side, tasks], times[tasks]))]
            find_rivals(ranked, network.start[side], network.after[side], network.reach[side], rivals[side])
    return rivals


def _tightest(weightings: list[Weighting], count: int) -> list[Weighting]:
    need = {int(weights.sum()) / capacity: (weights, capacity) for weights, capacity in weightings if capacity}
    return [need[stations] for stations in sorted(need, reverse=True)[:count]]


def crowded(times: Ints, cycle: int, first: Ints, last: Ints) -> bool:
    """Whether some run of stations cannot hold the tasks whose windows lie inside it."""
    (begins, begin), (ends, end) = (np.unique(edge, return_inverse=True) for edge in (first, last))
    inside = np.zeros((len(begins), len(ends)), np.int64)
    np.add.at(inside, (begin, end), times)
    inside = inside[::-1].cumsum(axis=0)[::-1].cumsum(axis=1)
    return bool((inside > np.maximum(0, ends - begins[:, None] + 1) * cycle).any())
