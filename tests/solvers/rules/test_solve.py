import random
from fractions import Fraction
from functools import cache

import pytest

from solvers.balancer import balance
from solvers.errors import InputError
from solvers.evaluate.metrics import measure
from solvers.model.options import Options
from solvers.model.placement import Placement
from solvers.model.rules import Rules
from tests.support.ruled_lines import KINDS, SECOND, every_layout, line_of, random_problem, random_rules

ALONE_AND_COMBINED = pytest.mark.parametrize("kind", [*KINDS, "combined"])
CASES = 6


def cases(kind, tasks=6):
    for seed in range(CASES * (3 if kind == "combined" else 1)):
        rng = random.Random(f"{kind} {seed}")
        problem = random_problem(rng, tasks)
        kinds = rng.sample(KINDS, rng.randint(2, 4)) if kind == "combined" else [kind]
        cycle = Fraction(rng.randint(8, 16) * SECOND)
        yield problem, random_rules(rng, problem, 3, kinds), cycle


@cache
def cases_with_layouts(kind):
    return [(problem, rules, cycle, list(every_layout(problem, 3, rules))) for problem, rules, cycle in cases(kind)]


def solved(problem, **options):
    return balance(problem, Options(threads=1, **options))


@ALONE_AND_COMBINED
def test_the_least_cycle_time_is_that_of_exhaustive_search(kind):
    for problem, rules, _, layouts in cases_with_layouts(kind):
        cycles = [cycle for _, _, cycle in layouts]
        result = solved(problem, stations=3, rules=rules, smooth={})
        assert result.status == ("optimal" if cycles else "infeasible")
        assert (result.layout and result.layout.cycle_micros) == min(cycles, default=None)


@ALONE_AND_COMBINED
def test_the_fewest_stations_are_those_of_exhaustive_search(kind):
    for problem, rules, cycle in cases(kind, tasks=4):
        counts = [max(assignment) + 1 for assignment, _, _ in every_layout(problem, 5, rules, cycle)]
        result = solved(problem, cycle_time=cycle, rules=rules, smooth={})
        if counts:
            assert (result.status, result.best) == ("optimal", min(counts))
        else:
            assert result.status == "infeasible" or result.best > 5


@ALONE_AND_COMBINED
def test_stage_2_finds_the_smoothest_layout_that_keeps_the_rules(kind):
    for problem, rules, cycle, layouts in cases_with_layouts(kind):
        fitting = (Placement.straight(groups) for _, groups, needs in layouts if needs <= cycle)
        ssal = [measure(problem, placement).metrics["ssal"] for placement in fitting]
        result = solved(problem, stations=3, cycle_time=cycle, rules=rules)
        assert result.status == ("optimal" if ssal else "infeasible")
        if ssal:
            assert (result.smoothing_status, result.metrics["ssal"]) == ("optimal", pytest.approx(min(ssal)))


def test_a_range_of_stations_reaches_a_fixed_task():
    result = solved(line_of([4, 4, 4, 4]), stations=(1, 4), rules=Rules(fixed={"1": 3}), smooth={})
    assert (result.status, len(result.stations), result.cycle_time) == ("optimal", 4, 4)


def test_limits_add_up_exactly():
    problem = line_of([1, 1], area=[0.1, 0.2])
    assert solved(problem, stations=1, rules=Rules(limits={"area": Fraction(3, 10)})).status == "optimal"


def test_a_cycle_time_that_a_model_cap_has_set_is_explained():
    result = solved(line_of([(10, 2)]), stations=1, rules=Rules(max_model_load=Fraction(5, 4)))
    assert result.cycle_time == 8
    assert "model M1 at station S1" in result.warnings[0]


def test_stations_coded_with_numbers_are_named_by_their_codes():
    result = solved(line_of([1, 1]), stations=2, station_codes=("20", "10"), rules=Rules(fixed={"1": 10}))
    assert result.stations[1].tasks == ("1",)


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        (Rules(fixed={"9": 1}), "no task 9"),
        (Rules(apart=(("1", "x"),)), "no task x"),
        (Rules(fixed={"1": 3}), "no station 3; the line has S1 and S2"),
        (Rules(allowed={"1": (1, "weld")}), "no station weld"),
        (Rules(limits={"areas": Fraction(1)}), "attribute areas; did you mean area"),
        (Rules(limits={"side": Fraction(1)}), "task 1 has side 'left'"),
        (Rules(needs={"1": ("pit",)}), "no station has pit"),
    ],
)
def test_what_a_rule_names_must_exist(rules, words):
    with pytest.raises(InputError, match=words):
        solved(line_of([1, 1], area=[1, 2], side=["left", ""]), stations=2, rules=rules)
