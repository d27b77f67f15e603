import random

import numpy as np

from sequencing.bounds import fewest_violations
from sequencing.metrics import SequenceViolation, measure, violations
from sequencing.problem import Batch, SequenceProblem, Spacing
from sequencing.walk import walk
from tests.sequencing import exhaustive


def test_the_metrics_agree_with_their_definitions_written_out():
    for seed in range(60):
        draw = random.Random(seed)
        problem = exhaustive.random_problem(draw, rules=True, units=20)
        order = [model for model, units in enumerate(problem.demand) for _ in range(units)]
        draw.shuffle(order)
        found = measure(problem, order)
        for name in ("bottleneck_deviation", "level_deviation", "work_overload", "violations"):
            assert getattr(found, name) == getattr(exhaustive, name)(problem, order), name


def test_the_walk_gives_each_units_offset_idle_time_and_overload():
    steps = walk([0, 0, 1, 1], np.array([[13], [4]]), 10, np.array([14]))
    assert [tuple(values.item() for values in step) for step in steps] == [(0, 0, 0), (3, 0, 2), (4, 2, 0), (0, 6, 0)]


def test_violations_say_where_they_are():
    problem = SequenceProblem((4, 1), spacing=(Spacing("roof", frozenset({0}), 2, 3),), batches=(Batch(0, 2, 2),))
    assert list(violations(problem, [0, 1, 0, 0, 0])) == [
        SequenceViolation("spacing", 0, 2, 4, 3, 2),
        SequenceViolation("short-batch", 0, 0, 0, 1, 2),
        SequenceViolation("long-batch", 0, 2, 4, 3, 2),
    ]


def test_no_order_has_fewer_violations_than_the_bound():
    bounds = []
    for seed in range(60):
        problem = exhaustive.random_problem(random.Random(seed), rules=True, units=7)
        bounds.append(fewest_violations(problem))
        assert bounds[-1] <= min(exhaustive.violations(problem, order) for order in exhaustive.every_order(problem))
    assert max(bounds) > 1
