"""Stage 2 within a move limit.

The tree search lists every layout, which is a proof if the list ends. Annealing, steered by sums that stand in for
the objectives, looks for good ones meanwhile. All are ranked by the objective itself.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from solvers.core.instance import Floats, Ints, Outcome
from solvers.rebalance.front import Front, Point
from solvers.rules.ruled_run import RuledRun
from solvers.search import moves_walk
from solvers.search.moves_tree import EXHAUSTED, FOUND, RepairTree, explore, plant
from solvers.stage2 import scoring

PATIENCE = 25  # rounds without a better layout
LAYOUTS_A_ROUND = 100_000  # times tasks
TREE_SLICES_A_ROUND = 20
STEPS_A_TASK = 2_000

Rank = tuple[int, int, int]  # the objective without the noise of floats, then moves, then the cycle


def smoothed(ruled: RuledRun, front: Front, outcome: Outcome, limit: int) -> Outcome:
    """The outcome with the best layouts within `limit` moves that stage 2 may choose."""
    run, search = ruled.run, ruled.run.search
    if not search.smooth and search.alternatives == 1:
        return outcome
    first = front.point(outcome.assignments[0])
    given = run.goal.cycle is not None
    cycle = ruled.question.room(ruled.translation)[1] if given else math.floor(first.cycle * (1 + search.tolerance))
    pool = _Pool(ruled, front, first)
    complete = pool.fill(cycle, limit)
    ranked = [point for _, point in pool.ranked]
    return replace(
        outcome,
        assignments=tuple(point.assignment for point in ranked),
        best=outcome.best if given else min(first.cycle, *(point.cycle for point in ranked)),
        smoothing_status=("optimal" if complete else "feasible") if search.smooth else None,
        before_smoothing=pool.strict[1].assignment,
    )


class _Pool:
    """The best layouts seen, and the best that spends no tolerance."""

    def __init__(self, ruled: RuledRun, front: Front, first: Point) -> None:
        self.ruled, self.front, self.search = ruled, front, ruled.run.search
        run = ruled.run
        self.objective = scoring.objective(run.instance, run.goal, run.smooth, front.stations, first.cycle)
        self.strict = self._rank(first), first
        self.ranked = [self.strict]
        self.idle_rounds = 0

    def fill(self, cycle: int, limit: int) -> bool:
        """Returns whether every layout has been seen."""
        front, search = self.front, self.search
        tree = plant(front.line, front.caps(cycle), limit - front.forced)
        number = 0
        while self.idle_rounds < PATIENCE and not search.clock.expired:
            if self._list(tree):
                return True
            cooling = front.run(STEPS_A_TASK * min(500, len(tree.at)), (search.seed, number), search.clock)
            _, known = self.ranked[int(cooling.random.integers(len(self.ranked)))]
            self.idle_rounds += 1
            weights = _stand_ins(front, search.smooth) * cooling.draw(0.01, 0.5)
            found = cooling.walk(known.assignment, cycle, limit - front.forced, weights)
            if found is not None:
                self._offer(found)
            number += 1
        return False

    def _list(self, tree: RepairTree) -> bool:
        layouts, slices = LAYOUTS_A_ROUND // (50 + len(tree.at)), TREE_SLICES_A_ROUND
        while layouts > 0 and slices > 0 and not self.search.clock.expired:
            state = explore(self.front.line, tree, 1 + 200_000 // tree.load.size)
            if state == EXHAUSTED:
                return True
            if state == FOUND:
                self._offer(tree.at)
            layouts, slices = layouts - (state == FOUND), slices - (state != FOUND)
        return False

    def _offer(self, assignment: Ints) -> None:
        if any(np.array_equal(assignment, point.assignment) for _, point in self.ranked):
            return
        point = self.front.point(assignment)
        rank = self._rank(point)
        if (point.cycle, rank) < (self.strict[1].cycle, self.strict[0]):
            self.strict = rank, point
        if len(self.ranked) < self.search.alternatives or rank < self.ranked[-1][0]:
            self.ranked = sorted([*self.ranked, (rank, point)], key=lambda pair: pair[0])[: self.search.alternatives]
            self.idle_rounds = 0
            self.search.report("smoothing", self.ranked[0][0][0] * self.objective.noise, None)

    def _rank(self, point: Point) -> Rank:
        whole, assignment = self.ruled.run.instance, point.assignment[self.ruled.translation.node]
        value = scoring.cost(whole, self.objective, assignment, self.front.stations)
        return round(value / (self.objective.noise or 1)), point.moves, point.cycle


def _stand_ins(front: Front, smooth: Mapping[str, float]) -> Floats:
    """Weights for the annealer's simpler objectives, scaled so that a task of mean time counts about 1 in each."""
    task = max(1.0, float(front.instance.times.mean()))
    weights = np.zeros(moves_walk.TOLL + 1)
    weights[moves_walk.SSAL] = smooth.get("ssal", 0) / task
    weights[moves_walk.SQUARES] = (smooth.get("smoothness", 0) + smooth.get("system-loss", 0)) * 4 / task**2
    weights[moves_walk.MAD] = smooth.get("mad", 0) / task
    weights[moves_walk.CUT] = smooth.get("relatedness", 0) / 4
    return weights / (sum(smooth.values()) or 1)
