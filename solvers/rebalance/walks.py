"""Annealing runs, which find good layouts under a move limit and prove nothing."""

import math

import numpy as np

from solvers.control import Clock
from solvers.instance import Floats, Ints
from solvers.rebalance.front import Front
from solvers.search.moves_walk import BEST, TOLL, Walk, anneal, set_out

SLICE = 40_000  # steps between looks at the clock
HOTTEST, COLDEST = (0.01, 0.3), (0.001, 0.01)  # in mean task times; each run draws its own
TOLLS = (0.02, 0.5)  # the energy of a move


class Run:
    """One cooling, which may carry several walks."""

    def __init__(self, front: Front, steps: int, seed: tuple[int, ...], clock: Clock) -> None:
        self.front, self.steps, self.clock = front, steps, clock
        self.random = np.random.default_rng(seed)
        self.heat = self.draw(*HOTTEST)
        self.cooling = (self.draw(*COLDEST) / self.heat) ** (1 / steps)

    def draw(self, low: float, high: float) -> float:
        return math.exp(self.random.uniform(math.log(low), math.log(high)))

    def walk(self, at: Ints, cycle: int, moves: int, weights: Floats | None = None) -> Ints | None:
        """A valid layout: the first one, or with `weights` the best of the rest of the run."""
        front, spare = self.front, moves - self.front.forced
        given = np.zeros(TOLL + 1) if weights is None else weights
        seed = int(self.random.integers(2**62))
        walk = set_out(front.floor, self._trimmed(at, spare), front.caps(cycle), spare, given, seed)
        self._advance(walk)
        return walk.best if walk.values[BEST] < math.inf else None

    def _advance(self, walk: Walk) -> None:
        size = SLICE // (1 + (len(walk.caps) + walk.offset.shape[1]) // 32)
        while self.steps > 0 and not self.clock.expired:
            asked = min(size, self.steps)
            taken = anneal(self.front.floor, walk, asked, self.heat, self.cooling)
            self.steps -= taken
            self.heat *= self.cooling**taken
            if taken < asked:
                return

    def _trimmed(self, at: Ints, spare: int) -> Ints:
        """The layout, with random tasks sent home until it is within the limit."""
        floor = self.front.floor
        costs = floor.cost[np.arange(len(at)), at]
        moved = self.random.permutation(np.flatnonzero(costs))
        dropped = moved[costs[moved].cumsum() > spare]
        trimmed = at.copy()
        trimmed[dropped] = floor.home[dropped]
        return trimmed


def shorten_cycle(run: Run, moves: int) -> None:
    """Ask for a cycle just under the best, again and again."""
    front = run.front
    known = front.best_within(moves + int(run.random.integers(3)))
    at: Ints | None = known.assignment if known and run.random.random() < 0.7 else front.floor.home
    while at is not None and front.is_open(cycle := front.cycle_to_beat(moves), moves) and not run.clock.expired:
        if (at := run.walk(at, cycle, moves)) is not None:
            front.offer(at)


def spare_moves(run: Run, cycle: int, limit: int) -> None:
    """Walk with a toll on moves, from the best layout or from today's."""
    front = run.front
    known = front.nearest_at(cycle)
    at = known.assignment if known and run.random.random() < 0.6 else front.floor.home
    weights = np.zeros(TOLL + 1)
    weights[TOLL] = run.heat * run.draw(0.5, 4)
    moves = front.most if run.random.random() < 0.5 else min(limit, front.moves_to_beat(cycle))
    if (found := run.walk(at, cycle, max(moves, front.forced), weights)) is not None:
        front.offer(found)
