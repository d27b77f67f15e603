"""When the tasks of operators who share a unit start and end: each as soon as it can, in its operator's order."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.core import graph
from solvers.core.instance import Ints
from solvers.core.problem import BalanceProblem
from solvers.kernels.lazy import cached_property
from solvers.model.placement import Placement


class StationSchedule:
    """One station. Tasks are the problem's indexes; `lists` has each operator's, in working order."""

    def __init__(self, problem: BalanceProblem, lists: Sequence[Sequence[int]]) -> None:
        self.problem, self.lists = problem, lists
        self.hands = {task: seat for seat, tasks in enumerate(lists) for task in tasks}
        self.before = {task: [each for each in problem.predecessors[task] if each in self.hands] for task in self.hands}
        self.previous = {task: earlier for tasks in lists for earlier, task in pairwise(tasks)}
        members = list(self.hands)
        number = {task: at for at, task in enumerate(members)}
        arcs = [(number[each], number[task]) for task in members for each in self.waits(task)]
        self.order = [members[at] for at in graph.order(len(members), arcs)]

    @classmethod
    def of(cls, problem: BalanceProblem, lists: Sequence[Sequence[str]]) -> "StationSchedule":
        return cls(problem, [[problem.index[task] for task in tasks] for tasks in lists])

    @property
    def stuck(self) -> bool:
        """Whether operators wait for each other in a ring."""
        return len(self.order) < len(self.hands)

    def waits(self, task: int) -> list[int]:
        """What must have ended: its operator's task before it, then its predecessors."""
        return [self.previous[task], *self.before[task]] if task in self.previous else self.before[task]

    @cached_property
    def times(self) -> Mapping[int, int]:
        """In ticks, on the problem's basis."""
        return dict(zip(self.order, self.problem.instance.times[self.order].tolist(), strict=True))

    @cached_property
    def ends(self) -> Mapping[int, int]:
        ends: dict[int, int] = {}
        for task in self.order:
            ends[task] = max((ends[each] for each in self.waits(task)), default=0) + self.times[task]
        return ends

    @property
    def finish(self) -> int:
        return max(self.ends.values(), default=0)

    def start(self, task: int) -> int:
        return self.ends[task] - self.times[task]

    def awaited(self, task: int) -> int | None:
        """The other operator's task that keeps this one's operator idle, if any."""
        last = max(self.waits(task), key=self.ends.__getitem__, default=None)
        return None if last is None or last == self.previous.get(task) or not self.ends[last] else last

    def ends_under(self, times: Mapping[int, NDArray[Any]]) -> dict[int, NDArray[Any]]:
        """Each task's end under several sets of times at once. Nobody waits to begin a task that takes no time."""
        ends: dict[int, NDArray[Any]] = {}
        free: dict[int, NDArray[Any]] = {}
        for task in self.order:
            ready = 0 * times[task]
            own = free.get(self.hands[task], ready)
            for each in self.before[task]:
                ready = np.maximum(ready, ends[each])
            ends[task] = np.where(times[task] != 0, np.maximum(ready, own) + times[task], ready)
            free[self.hands[task]] = np.where(times[task] != 0, ends[task], own)
        return ends

    @cached_property
    def model_ends(self) -> Mapping[int, Ints]:
        """In microseconds, by model."""
        return self.ends_under({task: self.problem.model_times[task] for task in self.order})

    def model_finishes(self, tasks: Iterable[int]) -> Ints:
        """By model, when the last of these tasks that it has ends."""
        times = self.problem.model_times
        return np.asarray(
            np.max([0 * times[0], *(self.model_ends[task] * (times[task] > 0) for task in tasks)], axis=0)
        )

    def best_turn(self, task: int, seat: int) -> tuple[int, int]:
        """For a task that is not here yet: the least finish with it at this seat, and its turn there."""
        problem, tasks = self.problem, self.lists[seat]
        earlier = {each for each in problem.predecessors[task] if each in self.hands}
        later = {each for each in self.hands if task in problem.predecessors[each]}
        tails, ahead, behind = dict(self.times), set(earlier), set(later)
        for each in reversed(self.order):
            for other in self.waits(each):
                tails[other] = max(tails[other], self.times[other] + tails[each])
            ahead.update(self.waits(each) if each in ahead else ())
        for each in self.order:
            behind.update([each] if behind.intersection(self.waits(each)) else ())
        first = sum(each in ahead for each in tasks)
        last = max(first, len(tasks) - sum(each in behind for each in tasks))
        ready = max((self.ends[each] for each in earlier), default=0)
        rest = max((tails[each] for each in later), default=0)

        def through(turn: int) -> int:
            begin = max(ready, self.ends[tasks[turn - 1]] if turn else 0)
            return begin + int(problem.instance.times[task]) + max(rest, tails[tasks[turn]] if turn < len(tasks) else 0)

        turn = min(range(last, first - 1, -1), key=through)
        return max(self.finish, through(turn)), turn


def schedules(problem: BalanceProblem, placement: Placement) -> list[StationSchedule]:
    """For each station, with a list for each operator who works there."""
    lists: list[list[Sequence[str]]] = [[] for _ in placement.codes]
    for operator, tasks in zip(placement.design.operators, placement.tasks, strict=True):
        lists[operator.station].append(tasks)
    return [StationSchedule.of(problem, each) for each in lists]
