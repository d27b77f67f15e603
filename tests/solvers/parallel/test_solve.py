"""What a caller is told of a line with copies or kinds."""

import threading
from fractions import Fraction

import pytest

from solvers.balancer import balance
from solvers.control import Control
from solvers.core.problem import BalanceProblem
from solvers.errors import InputError
from solvers.evaluate.by_hand import check_move
from solvers.evaluate.check import violations
from solvers.evaluate.margins import margins
from solvers.evaluate.metrics import measure
from solvers.model.options import Options
from solvers.model.placement import Placement
from solvers.model.rules import Rules
from tests.support.ruled_lines import SECOND, line_of

CHAIN = {2: [1], 3: [2], 4: [3]}
LINE = line_of([9, 25, 4, 2], CHAIN, machine_type=["Press", "sewing", "SEWING ", "Manual"])
LAYOUT = Placement.parallel(["1", "23", "4"], copies=[1, 3, 1])
TEN = Fraction(10 * SECOND)
ONE_KIND = Rules(kinds={"machine_type": 1})


def solved(problem=LINE, **options):
    return balance(problem, Options(threads=1, **options))


def broken(placement, cycle=TEN, rules=None):
    return [(each.kind, each.station) for each in violations(LINE.product, None, "weighted", placement, cycle, rules)]


def test_the_checker_gives_a_station_a_cycle_time_for_each_copy():
    assert broken(LAYOUT, rules=Rules(max_model_load=Fraction(1))) == []
    assert broken(LAYOUT, Fraction(29 * SECOND, 3) - 1) == [("cycle_time", "S2")]
    assert broken(LAYOUT, rules=Rules(max_model_load=Fraction(95, 100))) == [("max_model_load", "S2")]


def test_the_checker_counts_neither_hand_work_nor_spellings_as_kinds():
    assert broken(Placement.straight(["1", "234"]), None, ONE_KIND) == []
    assert broken(Placement.straight(["12", "34"]), None, ONE_KIND) == [("kinds", "S1")]


def test_the_figures_count_each_operator_with_their_share():
    layout = measure(LINE, LAYOUT, TEN)
    assert (layout.operators, layout.machines, layout.stations[1].load) == (5, {"sewing": 3, "Press": 1}, 29)
    shares = [9, *[29 / 3] * 3, 2]
    assert layout.metrics["line_efficiency"] == 80
    assert layout.metrics["mad"] == pytest.approx(sum(abs(share - 8) for share in shares) / 5)
    assert layout.metrics["ssal"] == pytest.approx(sum(abs(share - 8) for share in shares))
    assert layout.metrics["smoothness_index"] == pytest.approx(sum((29 / 3 - share) ** 2 for share in shares) ** 0.5)
    assert layout.metrics["copied_tasks"] == 4


def test_a_margin_is_taken_on_an_operators_share():
    problem = BalanceProblem(line_of([(10, 30)]).product, {"M1": 3, "M2": 1})
    layout = measure(problem, Placement.parallel(["1"], copies=[2]))
    assert [margin.max_share for margin in margins(problem, layout, TEN)] == [100, 50]


def test_copies_are_part_of_a_layouts_digest_and_outlast_a_move():
    assert LAYOUT.digest != Placement.straight(LAYOUT.tasks).digest
    checked = check_move(LINE, LAYOUT, "3", "S3", TEN, ONE_KIND)
    assert (checked.valid, checked.may_go, checked.layout.operators) == (True, ("S2", "S3"), 5)


def test_a_task_that_is_too_long_is_told_with_the_output_and_the_remedy():
    result = solved(line_of([5] * 3 + [25]), cycle_time=TEN)
    assert result.status == "infeasible"
    assert "at most 144 units an hour. Up to 3 copies of a station (--parallel 3)" in result.reason
    assert "With 2 copies of a station the line makes at most 288" in solved(cycle_time=TEN, parallel=2).reason
    assert "past the limit of 10" in solved(cycle_time=TEN / 10).reason


def test_a_layout_that_one_task_holds_back_says_so():
    (warning,) = solved(stations=4).warnings
    assert "task 2 (25 s) holds the line back" in warning and "--operators 4 --parallel 3" in warning
    assert solved(operators=4, parallel=3).warnings == ()


def test_without_copies_operators_are_stations():
    result = solved(operators=3)
    assert (result.objective, len(result.stations), result.cycle_time) == ("cycle_time", 3, 25)


def test_every_operator_gets_work_and_spare_ones_are_pointed_out():
    result = solved(operators=7, parallel=2)
    assert (result.operators, result.cycle_time, all(station.tasks for station in result.stations)) == (7, 12.5, True)
    assert "4 operators would be enough for this cycle time" in result.warnings


def test_alternatives_have_as_many_operators_and_are_ranked():
    result = solved(line_of([(14, 18), (3, 1), (2, 4), (5, 3), (1, 3)]), cycle_time=TEN, parallel=2, alternatives=3)
    ssal = [layout.metrics["ssal"] for layout in result.alternatives]
    assert (ssal, {layout.operators for layout in result.alternatives}) == (sorted(ssal), {3})
    assert len({layout.placement for layout in result.alternatives}) == 3


def test_a_conflict_names_the_rule_on_kinds():
    rules = Rules(kinds={"machine_type": 1}, together=(("1", "2"),), apart=(("3", "4"),))
    reason = solved(cycle_time=4 * TEN, parallel=2, rules=rules).reason
    assert reason.endswith("tasks 1 and 2 must be together; an operator may have 1 kind of machine_type")


def test_too_few_moves_are_told_with_the_number_that_it_takes():
    result = solved(start=LAYOUT, operators=2, max_moves=0)
    assert result.reason == "no layout exists with 2 operators within 0 moves; it takes 1"


def test_more_operators_may_open_a_station_with_a_new_code():
    result = solved(start=Placement.parallel(["1", "234"], ["S2", "S3"], [1, 2]), operators=4, max_moves=2)
    assert ([station.code for station in result.stations], result.cycle_time) == (["S2", "S3", "S4"], 12.5)


def test_a_stopped_search_still_has_a_layout():
    stop = threading.Event()
    stop.set()
    assert balance(LINE, Options(operators=5, parallel=3, rules=ONE_KIND), Control(stop)).operators == 5


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"cycle_time": TEN, "parallel": 3, "method": "rpw"}, "rpw cannot balance a line with parallel stations"),
        ({"stations": (2, 3), "parallel": 2}, "one number of stations"),
        ({"stations": 3, "operators": 2}, "2 operators cannot staff 3 stations"),
        ({"stations": 2, "operators": 5}, "need up to 3 copies of a station"),
        ({"stations": 2, "copies": {"S9": 2}}, "there is no station S9"),
        ({"stations": 2, "parallel": 2, "station_codes": ("A", "A.1")}, "would be called A.1"),
        ({"stations": 2, "rules": Rules(kinds={"machine": 1})}, "did you mean machine_type"),
    ],
)
def test_what_cannot_be_done_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        solved(**options)


def test_a_line_of_too_many_operators_is_refused():
    with pytest.raises(InputError, match="1,010 operators or more"):
        solved(line_of([100] * 101), cycle_time=TEN, parallel=10)
