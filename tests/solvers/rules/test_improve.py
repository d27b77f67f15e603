import random
import threading

import numpy as np
import pytest

from solvers.control import Clock
from solvers.core.instance import Search
from solvers.core.windows import all_work
from solvers.model.names import StationNames
from solvers.model.rules import Rules
from solvers.rules import improve
from solvers.rules.translate import translate
from tests.support.ruled_lines import KINDS, every_layout, line_of, random_problem, random_rules


def search():
    return Search(Clock(600, threading.Event()))


@pytest.mark.parametrize("seed", range(15))
def test_annealing_alone_reaches_the_least_cycle_time_under_rules(seed):
    rng = random.Random(seed)
    problem = random_problem(rng)
    rules = random_rules(rng, problem, 3, rng.sample(KINDS, 2))
    cycles = {assignment: cycle for assignment, _, cycle in every_layout(problem, 3, rules)}
    translation = translate(problem, rules, StationNames((), 3), None)
    found = improve.shortest_cycle(translation.merged, 3, (0, all_work(translation.merged)), search(), rounds=12)
    cycle = None if found is None else cycles[tuple(found[translation.node])]
    assert cycle == min(cycles.values(), default=None)


def test_annealing_alone_reaches_the_fewest_stations():
    instance = translate(line_of([3, 3, 3, 2, 2, 2]), Rules(fixed={"1": 2}), StationNames(), None).merged
    found = improve.fewest_stations(instance, 5, 3, np.array([1, 0, 2, 3, 4, 5]), search())
    assert (instance.loads(found).tolist(), found[0]) == ([5, 5, 5], 1)
