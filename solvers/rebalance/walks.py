"""Annealing under a move limit."""

import numpy as np

from solvers.rebalance.front import Front
from solvers.rules.annealing import Run
from solvers.search.moves_walk import TOLL

FROM_THE_BEST = 0.65  # the share of runs that start from a good layout and not from today's


def shorten_cycle(front: Front, run: Run, moves: int, enough: int = 0) -> None:
    """Start from the best layout, which may be one with a move or two too many. Stop at a cycle of `enough`."""
    known = front.best_within(moves + int(run.random.integers(3)))
    at = known.assignment if known and run.random.random() < FROM_THE_BEST else front.floor.home
    low = max(enough, front.cycle_bound(moves))
    for found in run.descend(at, low, front.cycle_to_beat(moves), moves - front.forced):
        front.offer(found)


def spare_moves(front: Front, run: Run, cycle: int, limit: int) -> None:
    """Either shorten the cycle under some lower limit, or walk among valid layouts with a toll on moves."""
    known, fewest = front.nearest_at(cycle), front.moves_bound(cycle)
    most = min(limit, front.moves_to_beat(cycle))
    if fewest > most:
        return
    if known is None or run.random.random() < 0.6:
        moves = most if run.random.random() < 0.4 else round(run.draw(fewest + 1, most + 1)) - 1
        shorten_cycle(front, run, moves, cycle)
        return
    weights = np.zeros(TOLL + 1)
    weights[TOLL] = run.heat * run.draw(0.1, 3)
    if (found := run.walk(known.assignment, cycle, front.most, weights)) is not None:
        front.offer(found)
