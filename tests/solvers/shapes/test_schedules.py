"""Waits, legs and their figures, on lines that are worked out by hand."""

from fractions import Fraction

import pytest

from solvers.balancer import balance
from solvers.core.problem import BalanceProblem
from solvers.errors import InputError
from solvers.evaluate.by_hand import check_move
from solvers.evaluate.check import violations
from solvers.evaluate.score import score
from solvers.model.options import Options
from solvers.model.placement import Placement
from solvers.model.product import Product, Task
from solvers.model.rules import Rules
from solvers.model.sides import sides_meant
from tests.support.shaped_lines import SECOND, shaped_product


def two_sided(left, right):
    return Placement.shaped("two-sided", ["S1"], {(0, 0): left, (0, 1): right})


def broken(product, placement, cycle):
    return [(each.kind, each.message) for each in violations(product, None, "weighted", placement, cycle * SECOND)]


def test_a_wait_counts_although_each_load_fits():
    product = shaped_product([4, 5], ["ab"], "LR")
    assert broken(product, two_sided("a", "b"), 9) == []
    assert broken(product, two_sided("a", "b"), 8) == [
        ("cycle_time", "operator S1.R is done after 9 s, over the cycle time of 8 s")
    ]


def test_a_task_on_the_wrong_side_and_operators_who_wait_for_each_other_are_found():
    assert broken(shaped_product([1, 1], sides="LR"), two_sided("ab", ""), 9) == [
        ("side", "task b is done from the right, but operator S1.L has it")
    ]
    assert broken(shaped_product([1] * 4, ["ab", "cd"]), two_sided("da", "bc"), 9) == [
        ("precedence", "in this order of work, tasks d and b at station S1 can never start")
    ]


def test_a_task_on_the_way_back_cannot_come_before_one_on_the_way_out():
    product, seats = shaped_product([1] * 3, ["ab", "bc"]), {(0, 0): "ac", (1, 0): "b"}
    assert broken(product, Placement.shaped("u", ["S1", "S2"], seats, "c"), 9) == []
    assert broken(product, Placement.shaped("u", ["S1", "S2"], seats), 9) == [
        (
            "precedence",
            "task c is at station S1 on the way out, but must follow task b, done at station S2 on the way out",
        )
    ]


def test_each_model_has_its_own_finish_and_nobody_waits_for_a_skipped_task():
    product = shaped_product([(6, 2), (0, 4), (3, 3)], ["ab"], "LRR")
    result = score(BalanceProblem(product), two_sided("a", "bc"), Fraction(9 * SECOND)).result
    (station,) = result.stations
    right = station.operators[1].to_dict()
    assert (right["side"], right["starts"], right["waits_for"], right["finish"]) == (
        "right",
        {"b": 4, "c": 6},
        {"b": "a"},
        9,
    )
    assert (station.load, station.model_finish, result.metrics["line_efficiency"]) == (9, {"A": 6, "B": 9}, 50)


def test_a_margin_follows_the_longest_chain():
    product = shaped_product([(8, 2), (4, 2), (1, 9)], ["ab"])
    placement = Placement.shaped("crew", ["S1"], {(0, 0): "a", (0, 1): "b", (0, 2): "c"})
    first, second = score(BalanceProblem(product), placement, Fraction(10 * SECOND)).result.margins
    assert (first.max_share, first.station, second.max_share, second.station) == (75, "S1", 100, None)


def test_tasks_that_are_together_on_a_u_leave_those_between_them_free():
    options = Options(cycle_time=Fraction(10 * SECOND), shape="u", rules=Rules(together=(("a", "c"),)))
    result = balance(BalanceProblem(shaped_product([5, 10, 5], ["ab", "bc"])), options)
    assert (result.status, [(each.tasks, each.back) for each in result.stations]) == (
        "optimal",
        [(("a", "c"), ("c",)), (("b",), ())],
    )


def test_a_moved_task_takes_the_turn_that_delays_the_station_least():
    problem = BalanceProblem(shaped_product([5, 3, 4], ["ab"]))
    start = Placement.shaped("crew", ["S1", "S2"], {(0, 0): "a", (0, 1): "b", (1, 0): "c"})
    move = check_move(problem, start, "c", "S1", Fraction(8 * SECOND))
    assert (move.valid, move.target, move.start.tasks) == (True, "S1.2", (("a",), ("c", "b")))
    with pytest.raises(InputError, match=r"no operator S1\.3; that station can have S1\.1 and S1\.2"):
        check_move(problem, start, "c", "S1.3")


def test_stations_that_are_called_like_operators_are_read_as_such():
    today = Placement.straight(["a", "b", "c"], ["10L", "10R", "20-R"]).read_as("two-sided")
    assert today.operator_of == {"a": "10.L", "b": "10.R", "c": "20.R"}
    assert Placement.straight(["a", "b"], ["Wheel", "Door"]).read_as("two-sided").design.kind == "straight"


def test_sides_in_words_and_an_unknown_side():
    assert sides_meant(["links", " Right", "", "gauche", "右", "top"]) == ["L", "R", "E", "L", "R", None]
    assert sides_meant(["E", "D"]) == ["L", "R"]
    with pytest.raises(InputError, match="task b has the side 'B'; write L, R or E"):
        balance(BalanceProblem(shaped_product([1, 1], sides="LB")), Options(stations=1, shape="two-sided"))


def test_crews_stand_side_by_side_on_a_tight_line():
    """Forty pairs of tasks that each fill a cycle exactly: the optimum is known by construction."""
    times = [time for pair in range(40) for time in (100 + 7 * pair, 900 - 7 * pair)]
    product = Product(("A",), tuple(Task(str(at), (time * SECOND,)) for at, time in enumerate(times)))
    result = balance(BalanceProblem(product), Options(cycle_time=Fraction(1000 * SECOND), crew=4, smooth={}))
    assert (result.status, result.operators, len(result.stations)) == ("optimal", 40, 10)
