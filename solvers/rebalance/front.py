"""The trade-off of cycle time against moves, as far as it is known: the best layouts found, and what is refuted."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solvers.control import Clock
from solvers.core import bounds
from solvers.core.instance import Instance, Ints, by_station
from solvers.core.windows import all_work, capacities, windows
from solvers.rules.annealing import Cooling, move_problem_for
from solvers.search.moves import BARRED, Costs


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
        self.line = move_problem_for(instance, extra)
        home, (earlier, later) = self.line.home, instance.arcs.T
        if (home[earlier] <= home[later]).all() and (by_station(self.line.use, home) <= self.caps(self.longest)).all():
            self.offer(home)

    def caps(self, cycle: int) -> Ints:
        return capacities(self.instance, cycle)

    def run(self, steps: int, seed: tuple[int, ...], clock: Clock) -> Cooling:
        return Cooling(self.instance, self.line, steps, seed, clock)

    def point(self, assignment: Ints) -> Point:
        moves = self.forced + int(self.line.cost[np.arange(len(assignment)), assignment].sum())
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
