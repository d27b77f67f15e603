"""Annealing runs, which find good layouts under any rules and prove nothing."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from solvers.control import Clock
from solvers.core import graph
from solvers.core.instance import Floats, Instance, Ints
from solvers.core.windows import capacities
from solvers.search.moves import Costs, MoveProblem, move_problem
from solvers.search.moves_walk import BEST, TOLL, RepairWalk, anneal, set_out

SLICE = 40_000  # steps between looks at the clock
HOTTEST, COLDEST = (0.005, 0.25), (0.0005, 0.005)  # in mean task times; each run draws its own


class Cooling:
    """One annealing schedule from hot to cold, which may be shared by several walks. `spare` is a walk's move limit."""

    def __init__(self, instance: Instance, line: MoveProblem, steps: int, seed: tuple[int, ...], clock: Clock) -> None:
        self.instance, self.line, self.steps, self.clock = instance, line, steps, clock
        self.random = np.random.default_rng(seed)
        self.heat = self.draw(*HOTTEST)
        self.cooling = (self.draw(*COLDEST) / self.heat) ** (1 / steps)

    def draw(self, low: float, high: float) -> float:
        return math.exp(self.random.uniform(math.log(low), math.log(high)))

    def walk(self, at: Ints, cycle: int, spare: int = 0, weights: Floats | None = None) -> Ints | None:
        """A valid layout: the first one, or with `weights` the best of the rest of the run."""
        walk = self._set_out(at, cycle, spare, weights)
        self._advance(walk, self.steps)
        return walk.best if walk.values[BEST] < math.inf else None

    def descend(self, at: Ints, low: int, high: int, spare: int = 0) -> Iterator[Ints]:
        """Valid layouts of ever shorter cycle, from `high` down to `low`: in long strides, then short ones."""
        stride = self.draw(0.01, 0.5)
        cycle = min(high, max(low, self.instance.cycle(at)))  # a looser one would let a good start drift apart
        while low <= high and self.steps > 0 and not self.clock.expired:
            walk = self._set_out(at, cycle, spare)
            self._advance(walk, self.steps if cycle == high else 1 + self.steps // 6)
            at = walk.at
            if walk.values[BEST] < math.inf:
                high = self.instance.cycle(at) - 1
                yield at
            else:
                stride /= 3
            cycle = high - int(stride * (high - low))

    def _set_out(self, at: Ints, cycle: int, spare: int, weights: Floats | None = None) -> RepairWalk:
        caps, seed = capacities(self.instance, cycle), int(self.random.integers(2**62))
        given = np.zeros(TOLL + 1) if weights is None else weights
        return set_out(self.line, self._trimmed(at, spare), caps, spare, given, seed)

    def _advance(self, walk: RepairWalk, steps: int) -> None:
        size, until = SLICE // (1 + (len(walk.caps) + walk.offset.shape[1]) // 32), self.steps - steps
        while self.steps > until and not self.clock.expired:
            asked = min(size, self.steps - until)
            taken = anneal(self.line, walk, asked, self.heat, self.cooling)
            self.steps -= taken
            self.heat *= self.cooling**taken
            if taken < asked:
                return

    def _trimmed(self, at: Ints, spare: int) -> Ints:
        """The layout, with random tasks sent home until it is within the limit."""
        costs = self.line.cost[np.arange(len(at)), at]
        moved = self.random.permutation(np.flatnonzero(costs))
        dropped = moved[costs[moved].cumsum() > spare]
        trimmed = at.copy()
        trimmed[dropped] = self.line.home[dropped]
        return trimmed


def move_problem_for(instance: Instance, cost: Costs) -> MoveProblem:
    """Give each task a home among its stations of cost 0. Of several, prefer one that keeps precedence and has room."""
    cheapest = cost == 0
    home: Ints = cheapest.argmax(axis=1)
    settled = cheapest.sum(axis=1) == 1
    load = np.bincount(home[settled], instance.times[settled], cost.shape[1]).astype(np.float64)
    room = instance.times.sum() / cost.shape[1]
    after, order = graph.successors(len(home), instance.arcs), graph.order(len(home), instance.arcs)
    earliest, latest = [0] * len(home), [cost.shape[1] - 1] * len(home)
    for task in reversed(order):
        choices = np.flatnonzero(cheapest[task])
        bound = min((latest[later] for later in after[task]), default=latest[task])
        latest[task] = choices[choices <= bound].max(initial=choices[0])
    for task in order:
        if not settled[task]:
            choices = np.flatnonzero(cheapest[task])
            astray = np.maximum(earliest[task] - choices, choices - latest[task]).clip(0)
            home[task] = choices[np.lexsort((load[choices].clip(room - instance.times[task] / 2), astray))[0]]
            load[home[task]] += instance.times[task]
        for later in after[task]:
            earliest[later] = max(earliest[later], home[task])
    return move_problem(instance, cost, home)


@cache
def prepare() -> None:
    """Load the kernel."""
    instance = Instance(np.array([2, 1]), np.array([[0, 1]]), np.ones((2, 1)))
    line = move_problem_for(instance, np.zeros((2, 2), np.int32))
    anneal(line, set_out(line, line.home, np.array([2]), 0, np.zeros(TOLL + 1), 0), 1, 1.0, 1.0)
