from dataclasses import replace
from fractions import Fraction

import pytest

from solvers.evaluate.check import violations
from solvers.model.placement import Placement
from solvers.model.rules import Rules
from tests.support.ruled_lines import SECOND, line_of

PRODUCT = line_of([(1, 4), (2, 2), (3, 0)], {2: [1]}, area=[0.1, 0.2, 0.4]).product


def found(layout, cycle=None, rules=None, basis="weighted", demand=None, product=PRODUCT, codes=()):
    cycle_time = cycle and Fraction(cycle) * SECOND
    groups = [list(tasks) for tasks in layout.split("|")]
    broken = violations(product, demand, basis, Placement.straight(groups, codes), cycle_time, rules)
    return [(violation.kind, "".join(violation.tasks), violation.station) for violation in broken]


@pytest.mark.parametrize(
    ("layout", "expected"),
    [
        ("12|3", []),
        ("12|", [("missing", "3", None)]),
        ("123|3", [("repeated", "3", "S2")]),
        ("12|39", [("unknown", "9", None)]),
        ("2|13", [("precedence", "12", "S1")]),
        ("21|3", [("precedence", "12", "S1")]),
    ],
)
def test_every_task_is_done_once_and_in_order(layout, expected):
    assert found(layout) == expected


def test_one_models_own_precedence_counts():
    last = replace(PRODUCT.tasks[2], predecessors_by_model={"M2": ("2",)})
    assert found("3|12", product=replace(PRODUCT, tasks=(*PRODUCT.tasks[:2], last))) == [("precedence", "23", "S1")]


@pytest.mark.parametrize(("basis", "load"), [("weighted", "15/4"), ("peak", "6"), ("mean", "5")])
def test_a_station_may_be_full_but_not_a_microsecond_over(basis, load):
    asked = {"basis": basis, "demand": {"M1": 3, "M2": 1}}
    assert found("12|3", load, **asked) == []
    assert found("12|3", Fraction(load) - Fraction(1, SECOND), **asked) == [("cycle_time", "12", "S1")]


@pytest.mark.parametrize(
    ("rules", "keeps", "breaks", "violation"),
    [
        (Rules(fixed={"3": 2}), "12|3", "13|2", ("fixed", "3", "S1")),
        (Rules(allowed={"3": ("S2", 3)}), "1|2|3", "3|1|2", ("allowed", "3", "S1")),
        (Rules(needs={"3": ("pit",)}, resources={"pit": (1,)}), "3|12", "12|3", ("needs", "3", "S2")),
        (Rules(together=(("1", "3"),)), "13|2", "1|23", ("together", "13", None)),
        (Rules(apart=(("1", "2", "3"),)), "1|2|3", "1|23", ("apart", "23", "S2")),
        (Rules(limits={"area": Fraction(1, 2)}), "13|2", "1|23", ("limits", "23", "S2")),
        (Rules(max_model_load=Fraction(1)), "13|2", "12|3", ("max_model_load", "12", "S1")),
    ],
)
def test_every_rule_is_checked(rules, keeps, breaks, violation):
    assert found(keeps, rules=rules) == []
    assert found(breaks, rules=rules) == [violation]


def test_a_code_comes_before_a_number():
    assert found("12|3", rules=Rules(fixed={"3": 1}), codes=("2", "1")) == []
    assert found("12|3", rules=Rules(fixed={"3": 2}), codes=("2", "1")) == [("fixed", "3", "1")]
