"""What holds for every published method, whatever the problem."""

import threading
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.balancer import balance
from solvers.classic import METHODS
from solvers.control import Clock
from solvers.core.instance import Goal, Search
from solvers.core.problem import BalanceProblem
from solvers.errors import InputError
from solvers.model.options import Options
from tests.solvers.classic.instances import instance_of
from tests.support.ruled_lines import line_of

BRIEF = {"population": 6, "iterations": 2, "runs": 5}


def solve(name, instance, goal, seconds=60, seed=0, stop=None, **parameters):
    brief = {key: value for key, value in BRIEF.items() if key in METHODS[name].parameters}
    search = Search(Clock(seconds, stop or threading.Event()), seed=seed, parameters=brief | parameters)
    return METHODS[name].solve(instance, goal, search)


def assert_valid(instance, outcome, cycle):
    assert outcome.assignments
    for assignment in outcome.assignments:
        assert len(assignment) == len(instance.times)
        assert 0 <= assignment.min() <= assignment.max() < outcome.stations
        assert all(assignment[a] <= assignment[b] for a, b in instance.arcs)
        assert np.bincount(assignment, instance.times).max() <= cycle


@st.composite
def instances(draw):
    """Tasks listed in any order, some taking no time."""
    times = draw(st.lists(st.integers(0, 30), min_size=1, max_size=12).filter(any))
    pairs = list(combinations(draw(st.permutations(range(len(times)))), 2))
    return instance_of(times, draw(st.lists(st.sampled_from(pairs), max_size=20, unique=True)) if pairs else [])


def tangle(tasks):
    random = np.random.default_rng(1)
    return instance_of(random.integers(20, 70, tasks), [(random.integers(task), task) for task in range(1, tasks)])


@settings(max_examples=30)
@given(instances(), st.integers(0, 40), st.integers(1, 6), st.sampled_from([0, 60]))
def test_every_method_always_returns_a_whole_valid_layout(instance, slack, stations, seconds):
    cycle, work = int(instance.times.max()) + slack, int(instance.times.sum())
    for name in METHODS:
        fewest = solve(name, instance, Goal(cycle=cycle), seconds)
        assert_valid(instance, fewest, cycle)
        assert fewest.lower <= fewest.best == fewest.stations == len(set(fewest.assignments[0]))

        shortest = solve(name, instance, Goal((stations, stations)), seconds)
        assert_valid(instance, shortest, work)
        assert shortest.lower <= shortest.best == instance.cycle(shortest.assignments[0])
        assert shortest.stations == stations

        leanest = solve(name, instance, Goal((stations, stations + 2)), seconds)
        assert_valid(instance, leanest, work)
        assert leanest.lower <= leanest.best == leanest.stations * instance.cycle(leanest.assignments[0]) - work
        assert stations <= leanest.stations <= stations + 2

        asked = solve(name, instance, Goal((fewest.stations, fewest.stations), cycle), seconds)
        assert_valid(instance, asked, cycle)


def test_a_method_that_misses_a_layout_does_not_call_it_impossible():
    instance = instance_of([3, 3, 7, 7])
    missed, impossible = (solve("spt", instance, Goal((stations, stations), 10)) for stations in (2, 1))
    assert (missed.assignments, missed.infeasible) == ((), False)
    assert "needs 3 stations" in missed.reason
    assert impossible.infeasible


@pytest.mark.parametrize("name", ["random", "comsoal", "gah1", "gah4", "bacterial", "roy-khan", "uddin-lastra"])
def test_the_seed_decides_the_random_choices(name):
    first, again, other = (solve(name, tangle(40), Goal(cycle=100), seed=s).assignments[0].tolist() for s in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("goal", [Goal(cycle=100), Goal((25, 25))])
@pytest.mark.parametrize(
    ("name", "parameter"),
    [
        ("comsoal", "runs"),
        ("uddin-lastra", "runs"),
        ("roy-khan", "runs"),
        ("gah4", "iterations"),
        ("bacterial", "iterations"),
    ],
)
def test_the_time_limit_ends_a_run_that_would_take_hours(name, parameter, goal):
    instance = tangle(60)
    assert_valid(instance, solve(name, instance, goal, seconds=0.02, **{parameter: 10**9}), goal.cycle or 200)


@pytest.mark.parametrize(
    ("name", "parameter", "value", "words"),
    [
        ("rpw", "runs", 5, "rpw has no parameter 'runs'; it takes none"),
        ("gah1", "mutation", 1.5, "from 0 to 1"),
        ("gah1", "population", 10.5, "a whole number"),
        ("comsoal", "runs", float("nan"), "not nan"),
        ("bacterial", "population", 100_000, "with 200 tasks"),
        ("cpm-lpt", "theta", 101, "above the cycle time"),
    ],
)
def test_an_unknown_or_senseless_parameter_is_refused_by_name(name, parameter, value, words):
    with pytest.raises(InputError, match=words) as refusal:
        solve(name, tangle(200), Goal(cycle=100), **{parameter: value})
    assert refusal.value.faults[0].field == f"parameters.{parameter}"


@pytest.mark.parametrize(
    "name", ["lpt", "spt", "nis", "stn", "rpw", "slb", "sub", "cpm-lpt", "kilbridge-wester", "hoffmann"]
)
def test_ties_go_to_the_task_listed_first(name):
    assert solve(name, instance_of([5] * 6), Goal(cycle=10)).assignments[0].tolist() == [0, 0, 1, 1, 2, 2]


def test_kilbridge_wester_takes_an_earlier_column_before_a_longer_task():
    instance = instance_of([5, 5, 2, 3], [(0, 1)])
    assert solve("kilbridge-wester", instance, Goal(cycle=10)).assignments[0].tolist() == [0, 1, 0, 0]


@given(instances(), st.integers(0, 40))
def test_hoffmann_gives_the_first_station_the_fullest_load_there_is(instance, slack):
    cycle, tasks = int(instance.times.max()) + slack, len(instance.times)
    sets = (np.arange(2**tasks)[:, None] >> np.arange(tasks)) & 1
    loads = sets[(sets[:, instance.arcs[:, 0]] >= sets[:, instance.arcs[:, 1]]).all(axis=1)] @ instance.times
    assert (
        instance.loads(solve("hoffmann", instance, Goal(cycle=cycle)).assignments[0])[0] == loads[loads <= cycle].max()
    )


def test_roy_khan_evens_out_idle_time_by_filling_to_a_shorter_cycle():
    instance = instance_of([3] * 6)
    comsoal, roy_khan = (solve(name, instance, Goal(cycle=15)).assignments[0] for name in ("comsoal", "roy-khan"))
    assert (instance.loads(comsoal).tolist(), instance.loads(roy_khan).tolist()) == ([15, 3], [9, 9])


def test_the_cycle_time_climbs_by_the_last_decimal_place_of_the_data():
    """At steps of 10 ticks, the first cycle time that fits admits loads of 49 as well as the best, 45."""
    fine = instance_of([21, 24, 19, 25])
    coarse = replace(fine, step=Fraction(10))
    kept = [solve("uddin-lastra", each, Goal((2, 2)), runs=200).assignments for each in (fine, coarse)]
    assert [{fine.cycle(assignment) for assignment in layouts} for layouts in kept] == [{45}, {45, 46, 49}]


@pytest.mark.parametrize(
    ("name", "order"),
    [
        ("lpt", "AECDFB"),
        ("spt", "CDABEF"),
        ("nis", "ACDBEF"),
        ("stn", "ABCDEF"),
        ("rpw", "CDAEFB"),
        ("g-pt-ub", "ACEDFB"),
        ("slb", "ACEBDF"),
        ("mslk", "CDFABE"),
        ("nip", "ABCDFE"),
        ("sub", "CADBEF"),
    ],
)
def test_each_priority_rule_has_its_own_order(name, order):
    """No two of these tasks fit one station, so the stations show the order of the picks."""
    instance = instance_of([10, 6, 8, 7, 10, 10], [(0, 1), (2, 3), (3, 5)])
    assignment = solve(name, instance, Goal(cycle=10)).assignments[0]
    assert "".join("ABCDEF"[task] for task in assignment.argsort()) == order


@pytest.mark.parametrize("name", ["slb", "sub", "mslk", "g-pt-ub"])
def test_earliest_and_latest_stations_go_by_the_given_cycle_time_whatever_the_tick(name):
    coarse = replace(tangle(40), times=tangle(40).times // 10)
    fine = replace(coarse, times=10 * coarse.times)
    assert (
        solve(name, coarse, Goal(cycle=6, exact_cycle=Fraction(69, 10))).assignments[0].tolist()
        == solve(name, fine, Goal(cycle=69)).assignments[0].tolist()
    )


def test_stage_2_ranks_no_layout_of_a_published_method_that_is_past_the_tolerance():
    product = line_of([(8, 6), (5, 3), (3, 1), (6, 9)], {2: [1], 4: [3]}).product
    options = Options(
        stations=2, method="uddin-lastra", parameters={"runs": 100}, tolerance=0, smooth={"relatedness": 1}
    )
    assert balance(BalanceProblem(product, {"M1": 7, "M2": 3}), options).cycle_time == 11.3


def test_a_bad_parameter_is_refused_where_no_search_runs():
    with pytest.raises(InputError, match="population"):
        balance(line_of([9]), Options(cycle_time=Fraction(1), method="gah1", parameters={"population": -1}))
