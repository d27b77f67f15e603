"""The worked examples of Sivasankaran and Shahabudeen. Their tasks and positions count from 1."""

import numpy as np
import pytest

from solvers.classic.filler import Filler, keys_of
from solvers.classic.genetic import cross, cyclic, forward, reverse
from solvers.search import filling
from tests.solvers.classic.instances import instance_of

CHROMOSOMES = np.array([[1, 5, 6, 3, 7, 4, 8, 2], [5, 1, 6, 2, 4, 8, 3, 7]]) - 1  # Tables 1 and 2
ARCS = np.array([(1, 2), (1, 3), (1, 4), (2, 5), (3, 5), (4, 6), (5, 6), (6, 7), (2, 8), (7, 8)]) - 1  # Table 15


@pytest.mark.parametrize(
    ("crossover", "first", "second"),
    [
        (cyclic, [3, 7, 6, 2, 4, 8, 1, 5], [2, 8, 6, 3, 7, 4, 5, 1]),
        (forward, [1, 5, 6, 2, 4, 8, 3, 7], [5, 1, 6, 3, 7, 4, 2, 8]),
        (reverse, [7, 3, 6, 2, 4, 8, 5, 1], [8, 2, 6, 3, 7, 4, 1, 5]),
    ],
)
def test_the_crossovers_reproduce_tables_3_to_13(crossover, first, second):
    offspring = cross(crossover, CHROMOSOMES, CHROMOSOMES[::-1], np.array([[3, 6], [3, 6]]) - 1)
    assert (offspring + 1).tolist() == [first, second]


@pytest.mark.parametrize("crossover", [cyclic, forward, reverse])
def test_an_offspring_has_every_task_once_wherever_the_points_fall(crossover):
    points = np.column_stack(np.triu_indices(8))
    parents, mates = (np.tile(chromosome, (len(points), 1)) for chromosome in CHROMOSOMES)
    assert (np.sort(cross(crossover, parents, mates, points)) == np.arange(8)).all()


def test_the_ordered_vector_reproduces_table_16():
    filler = Filler(instance_of([1] * 8, ARCS))
    assert (filler.ordered(CHROMOSOMES[:1]) + 1).tolist() == [[1, 3, 4, 2, 5, 6, 7, 8]]


def test_best_fit_fills_idle_time_with_the_later_tasks_that_leave_least():
    filler, keys = Filler(instance_of([5, 6, 4, 3, 2])), keys_of(np.arange(5)[None])
    assert filler.fill(keys, filling.SERIAL, 10).best.tolist() == [0, 1, 1, 2, 2]
    assert filler.fill(keys, filling.SERIAL_THEN_LEAST_IDLE, 10, sets=100).best.tolist() == [0, 1, 1, 0, 0]
