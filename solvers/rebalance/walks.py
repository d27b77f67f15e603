"""Annealing under a move limit."""

import numpy as np

from solvers.rebalance.front import Front
from solvers.rules.annealing import Run
from solvers.search.moves_walk import TOLL

FROM_THE_BEST = 0.65  # the share of runs that start from a good layout and not from today's


def shorten_cycle(front: Front, run: Run, moves: int) -> None:
    """Start from the best layout, which may be one with a move or two too many."""
    known = front.best_within(moves + int(run.random.integers(3)))
    at = known.assignment if known and run.random.random() < FROM_THE_BEST else front.floor.home
    for found in run.descend(at, front.cycle_bound(moves), front.cycle_to_beat(moves), moves - front.forced):
        front.offer(found)


def spare_moves(front: Front, run: Run, cycle: int, limit: int) -> None:
    """Walk with a toll on moves, with or without a limit on them."""
    known = front.nearest_at(cycle)
    at = known.assignment if known and run.random.random() < FROM_THE_BEST else front.floor.home
    weights = np.zeros(TOLL + 1)
    weights[TOLL] = run.heat * run.draw(0.5, 4)
    moves = front.most if run.random.random() < 0.5 else min(limit, front.moves_to_beat(cycle))
    if (found := run.walk(at, cycle, max(0, moves - front.forced), weights)) is not None:
        front.offer(found)
