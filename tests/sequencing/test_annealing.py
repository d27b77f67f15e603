"""The annealer judges moves by what they change. These tests hold its books against a count from scratch."""

import random
import threading
from dataclasses import replace

import pytest

from sequencing import annealing, metrics
from sequencing.annealing import Annealing
from sequencing.clock import Clock, Stopwatch
from sequencing.descent import Descent, cost_of
from sequencing.lots import repeating, whole_shift
from sequencing.problem import Batch, Spacing
from sequencing.search.anneal import anneal, lay_tracks
from sequencing.search.lot import OVERLOAD, PEAK, UNLEVEL, VIOLATIONS
from tests.sequencing import exhaustive

SPACING = (Spacing("a", frozenset({1, 2, 3}), 1, 2), Spacing("b", frozenset({3, 4, 5, 6}), 2, 5))
BATCHES = (Batch(1, 2, 3), Batch(4, 3), Batch(7, 1, 1))


def begin(problem, seed):
    budget = Clock(Stopwatch(), 3600, threading.Event())
    rest = [model for model, units in enumerate(problem.free) for _ in range(units)]
    random.Random(seed).shuffle(rest)
    shift, _ = whole_shift(problem, "bottleneck")
    return Descent(shift, [*problem.front, *rest], seed, False, lambda *_: None), budget


def wander(search, start, end):
    """So hot that the order keeps changing."""
    stretch, style = search._stretch(start, end), search._settings(0.0)
    style.coldness[:] = (1, 0.05, 1, 0.05)
    lay_tracks(search.lot, stretch)
    anneal(search.lot, stretch, style._replace(enough=-(10**9)), 5000)
    return stretch


@pytest.mark.parametrize("batches", [(), BATCHES])
def test_the_running_cost_is_that_of_the_order(batches):
    problem = replace(exhaustive.large_problem(random.Random(0), 70), spacing=SPACING, batches=batches, front=(2, 1, 1))
    descent, _ = begin(problem, 0)
    stretch = wander(Annealing(descent.shift, OVERLOAD, descent.order, descent.cost, 0, False), 3, 70)
    cost = cost_of(descent.shift, stretch.order)
    assert tuple(stretch.order[:3]) == problem.front
    assert cost != descent.cost
    assert [stretch.cost[c] for c in (VIOLATIONS, UNLEVEL, OVERLOAD)] == [
        cost[c] for c in (VIOLATIONS, UNLEVEL, OVERLOAD)
    ]
    assert cost[PEAK] <= descent.cost[PEAK]


@pytest.mark.parametrize("batches", [(), BATCHES])
def test_in_a_repeating_lot_violations_are_counted_across_the_join(batches):
    once = replace(exhaustive.large_problem(random.Random(1), 40), spacing=SPACING, batches=batches)
    descent, _ = begin(once, 1)
    shift, _ = whole_shift(replace(once, demand=tuple(3 * units for units in once.demand)), "overload")
    stretch = wander(Annealing(repeating(shift, 3), VIOLATIONS, descent.order, (0, 0, 0, 0), 0, False), 0, 40)

    def a_lap(order):
        return exhaustive.violations(once, order.tolist() * 3) - exhaustive.violations(once, order.tolist() * 2)

    assert stretch.cost[VIOLATIONS] == a_lap(stretch.order) - a_lap(descent.order) != 0


@pytest.mark.parametrize(("focus", "metric"), [(PEAK, "bottleneck_deviation"), (OVERLOAD, "work_overload")])
def test_an_order_too_long_to_hold_at_once_is_improved_block_by_block(monkeypatch, focus, metric):
    monkeypatch.setattr(annealing, "LONGEST_BLOCK", 50)
    problem = exhaustive.large_problem(random.Random(2), 200)
    descent, budget = begin(problem, 2)
    search = Annealing(descent.shift._replace(levelled=False), focus, descent.order, descent.cost, 0, False)
    search.run(0.02, random.Random(0), budget)
    assert sorted(search.order) == sorted(descent.order)
    before, after = (metrics.measure(problem, order.tolist()) for order in (descent.order, search.order))
    assert getattr(after, metric) < getattr(before, metric)
