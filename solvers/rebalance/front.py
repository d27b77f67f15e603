"""What is known of cycle time against moves: the best layouts found, and what is proved impossible."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solvers import bounds, graph
from solvers.instance import Instance, Ints
from solvers.rules.feasible import all_work
from solvers.rules.windows import capacities, windows
from solvers.search.moves import BARRED, Costs, floor_of


@dataclass(frozen=True, eq=False)
class Point:
    """A valid layout."""

    moves: int
    cycle: int
    assignment: Ints


class Front:
    """Both questions, the least cycle for some moves and the fewest moves for a cycle, draw on the same facts.

    `cost[task, station]` are the moves that it takes to have the task there. The rules must not be plainly impossible.
    """

    def __init__(self, instance: Instance, cost: Costs) -> None:
        self.instance, self.stations = instance, cost.shape[1]
        self.longest = all_work(instance)
        self.shortest = bounds.least_cycle(instance, self.stations)  # proved, with any number of moves
        self.on_change: Callable[[], None] = lambda: None
        self._points: list[Point] = []  # none beats another; by rising moves
        self._refuted: dict[int, int] = {}  # by moves: a cycle that they cannot reach
        self._lock = threading.Lock()

        free = windows(instance, self.stations, self.longest)
        assert free is not None
        cost = np.where(free, cost, BARRED)
        least = cost.min(axis=1, keepdims=True)
        self.forced = int(least.sum())  # moves that every layout makes; the kernels count only the others
        self.most = int(np.where(free, cost, 0).max(axis=1).sum())
        extra = np.where(free, cost - least, BARRED).astype(np.int32)
        self.floor = floor_of(instance, extra, _homes(instance, extra))

    def caps(self, cycle: int) -> Ints:
        return capacities(self.instance, cycle)[1]

    def point(self, assignment: Ints) -> Point:
        moves = self.forced + int(self.floor.cost[np.arange(len(assignment)), assignment].sum())
        return Point(moves, self.instance.cycle(assignment), assignment.copy())

    def offer(self, assignment: Ints) -> None:
        new = self.point(assignment)
        with self._lock:
            if any(point.moves <= new.moves and point.cycle <= new.cycle for point in self._points):
                return
            kept = [point for point in self._points if point.moves < new.moves or point.cycle < new.cycle]
            self._points = sorted([*kept, new], key=lambda point: point.moves)
            self.on_change()

    def refute(self, cycle: int, moves: int) -> None:
        """No layout has both this cycle or less and these moves or fewer."""
        with self._lock:
            self._refuted = self._refuted | {moves: max(cycle, self._refuted.get(moves, cycle))}
            self.on_change()

    def best_within(self, moves: int) -> Point | None:
        return next((point for point in reversed(self._points) if point.moves <= moves), None)

    def nearest_at(self, cycle: int) -> Point | None:
        return next((point for point in self._points if point.cycle <= cycle), None)

    def cycle_bound(self, moves: int) -> int:
        """No layout within these moves has a shorter cycle. Over `longest` if there is none at all."""
        if moves < self.forced:
            return self.longest + 1
        proved = (cycle + 1 for allowed, cycle in self._refuted.items() if allowed >= min(moves, self.most))
        return max([self.shortest, *proved])

    def moves_bound(self, cycle: int) -> int:
        """No layout at this cycle has fewer moves. Over `most` if there is none at all."""
        if cycle < self.shortest:
            return self.most + 1
        return max([self.forced, *(moves + 1 for moves, reached in self._refuted.items() if reached >= cycle)])

    def cycle_to_beat(self, moves: int) -> int:
        """The longest cycle that would be an improvement."""
        best = self.best_within(moves)
        return best.cycle - 1 if best else self.longest

    def moves_to_beat(self, cycle: int) -> int:
        nearest = self.nearest_at(cycle)
        return nearest.moves - 1 if nearest else self.most

    def is_open(self, cycle: int, moves: int) -> bool:
        """Whether it is still unknown if these moves can reach this cycle."""
        return self.cycle_bound(moves) <= cycle <= self.cycle_to_beat(moves)


def _homes(instance: Instance, extra: Costs) -> Ints:
    """Each task's cheapest station. One that is free to choose goes where it is in order and there is most room."""
    cheapest = extra == 0
    home: Ints = cheapest.argmax(axis=1)
    settled = cheapest.sum(axis=1) == 1
    load = np.bincount(home[settled], instance.times[settled], extra.shape[1]).astype(np.float64)
    after, order = graph.successors(len(home), instance.arcs), graph.order(len(home), instance.arcs)
    earliest, latest = [0] * len(home), [extra.shape[1] - 1] * len(home)
    for task in reversed(order):
        latest[task] = home[task] if settled[task] else min((latest[t] for t in after[task]), default=latest[task])
    for task in order:
        if not settled[task]:
            choices = np.flatnonzero(cheapest[task])
            astray = np.maximum(earliest[task] - choices, choices - latest[task]).clip(0)
            home[task] = choices[np.lexsort((load[choices], astray))[0]]
            load[home[task]] += instance.times[task]
        for later in after[task]:
            earliest[later] = max(earliest[later], home[task])
    return home
