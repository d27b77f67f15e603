"""One run of annealing, from hot to cold."""

from collections.abc import Iterator

import numpy as np

from solvers.control import Clock
from solvers.core.instance import Ints
from solvers.search import anneal
from solvers.search.objective import Archive, Objective
from solvers.search.question import FitQuestion

SWEEPS = 2000  # price adjustments in a run
MOVES_PER_CALL = 40_000  # a few milliseconds, between which the clock is read
FEWEST_CALLS = 20
COLD = 0.003  # the last heat, as a share of what a typical move changes
LEAST_PRICE, PRICE_STEP = 0.1, 0.1
# Prices settle where a station is over the cycle time this often: at first each station, at last the whole line.
OVER_AT_FIRST, OVER_AT_LAST = 0.3, 0.2


class Annealer:
    def __init__(self, question: FitQuestion, objective: Objective, start: Ints, random: np.random.Generator) -> None:
        self.question, self.objective, self.random = question, objective, random
        n, stations, models = len(start), question.stations, len(objective.even)
        self.walk = anneal.SmoothingWalk(
            station=start.copy(),
            members=np.zeros((stations, n), np.int64),
            size=np.zeros(stations, np.int64),
            seat=np.zeros(n, np.int64),
            load=np.zeros(stations, np.int64),
            used=np.zeros((stations, len(question.limits)), np.int64),
            gap=np.zeros((stations, models)),
            cost=np.zeros(stations),
            pieces=np.zeros(stations, np.int64),
            price=np.zeros(stations),
            totals=np.zeros(anneal.LOAD_CHANGES + 1),
            dials=np.zeros(anneal.GUIDE + 1),
            moved=np.zeros(anneal.LONGEST_MOVE, np.int64),
            shifted=np.zeros(models),
            seen=np.zeros(n, np.bool_),
            stack=np.zeros(n, np.int64),
            random=random.integers(2**63, size=1).astype(np.uint64),
            patience=random.exponential(size=1024),
        )
        self.cost_change, self.load_change = self._typical_changes()

    def _typical_changes(self) -> tuple[float, float]:
        """How much a move changes the cost and a load, measured on a short walk that takes every move."""
        walk, q = self.walk, self.question
        walk.dials[anneal.HEAT] = 1e300
        nowhere = Archive(np.full(1, -np.inf), np.zeros((1, len(q.times)), np.int64))
        anneal.anneal(q, self.objective, walk, nowhere, 0, q.stations, 1, 20 + len(q.times) // 2)
        tried, cost, load = walk.totals[anneal.TRIED :].tolist()
        return (cost / tried if cost else 1.0), (load / tried if load else 1.0)

    def run(
        self, start: Ints, stations: range, moves: int, heat: float, archive: Archive, clock: Clock
    ) -> Iterator[int]:
        """Yields the moves made after each slice. A run too long for the clock cools by the clock instead."""
        walk, dials = self.walk, self.walk.dials
        walk.station[:] = start
        price = self.cost_change / self.load_change
        dials[anneal.LEAST_PRICE] = LEAST_PRICE * price
        walk.price[:] = price
        dials[anneal.GUIDE] = price / self.load_change if self.objective.loss else 0
        calls = max(FEWEST_CALLS, moves // MOVES_PER_CALL)
        sweeps = max(1, SWEEPS // calls)
        each = max(1, moves // calls // sweeps)
        began, left, progress, hurried = clock.elapsed, clock.left, 0.0, False
        while progress < 1 and not clock.expired:
            over = OVER_AT_FIRST * (OVER_AT_LAST / len(stations) / OVER_AT_FIRST) ** progress**2
            dials[anneal.RAISE], dials[anneal.EASE] = np.exp(PRICE_STEP * (1 - over)), np.exp(-PRICE_STEP * over)
            dials[anneal.HEAT] = self.cost_change * heat * (COLD / heat) ** progress
            anneal.anneal(self.question, self.objective, walk, archive, stations.start, len(stations), sweeps, each)
            yield sweeps * each
            by_clock = (clock.elapsed - began) / left
            hurried = hurried or by_clock > progress + 0.05
            progress = by_clock * 1.02 if hurried else progress + 1 / calls
