import itertools
import random
import threading
from fractions import Fraction

import pytest

from solvers.balancer import balance, prepare
from solvers.control import Clock
from solvers.core.instance import Search
from solvers.model.names import StationNames
from solvers.model.options import Options
from solvers.model.rules import Rules
from solvers.rules import sat
from solvers.rules.clauses import clauses_of, only
from solvers.rules.conflict import find_conflict
from solvers.rules.feasible import LineQuestion
from tests.support.ruled_lines import KINDS, SECOND, every_layout, line_of, random_problem, random_rules

CASES = 6


@pytest.fixture
def search():
    prepare()
    return Search(Clock(600, threading.Event()))


def crowded(seed):
    rng = random.Random(seed)
    problem = random_problem(rng, 5)
    cycle = rng.choice([None, Fraction(rng.randint(9, 14) * SECOND)])
    return LineQuestion(problem, StationNames((), 3), 3, cycle), random_rules(rng, problem, 3, rng.sample(KINDS, 5))


def possible(line, rules):
    return any(every_layout(line.problem, 3, rules, line.cycle_time))


def test_a_conflict_is_impossible_and_no_smaller_set_is(search):
    sizes = set()
    for line, rules in map(crowded, range(6 * CASES)):
        if possible(line, rules):
            continue
        conflict = find_conflict(line, rules, search)
        sizes.add(size := len(conflict.clauses))
        assert conflict.minimal
        assert not possible(line, only(rules, conflict.clauses))
        for smaller in itertools.combinations(clauses_of(rules), size - 1) if size else ():
            assert possible(line, only(rules, smaller))
    assert sizes >= {1, 2, 3}


def test_cp_sat_agrees_with_exhaustive_search(search):
    for line, rules in map(crowded, range(6 * CASES)):
        translation = line.translate(rules)
        verdict = sat.decide(translation.merged, *line.room(translation), search)
        layouts = {assignment for assignment, _, _ in every_layout(line.problem, 3, rules, line.cycle_time)}
        assert verdict.refuted == (not layouts)
        assert verdict.refuted or tuple(verdict.assignment[translation.node]) in layouts


@pytest.mark.parametrize(
    ("rules", "cycle", "reason"),
    [
        (
            Rules(fixed={"3": 1, "1": 2, "4": 2}),
            None,
            "task 3 is fixed at station 1, but it follows task 1, which is fixed at station 2",
        ),
        (
            Rules(together=(("1", "3"),), apart=(("2", "3"), ("1", "4"))),
            None,
            "these rules cannot all hold on 2 stations: tasks 1 and 3 must be together; tasks 2 and 3 must be apart "
            "(task 2 comes between 1 and 3)",
        ),
        (Rules(apart=(("1", "2", "4"),)), None, "this rule cannot hold on 2 stations: tasks 1, 2 and 4 must be apart"),
        (
            Rules(fixed={"1": 1}),
            Fraction(3 * SECOND),
            "no layout exists on 2 stations at a cycle time of 3 s, even without the rules",
        ),
    ],
)
def test_a_conflict_is_told_in_the_users_words(rules, cycle, reason):
    result = balance(line_of([2, 2, 2, 2], {2: [1], 3: [2]}), Options(stations=2, cycle_time=cycle, rules=rules))
    assert (result.status, result.reason) == ("infeasible", reason)
