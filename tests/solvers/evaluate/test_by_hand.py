import random
from fractions import Fraction

import pytest

from solvers.balancer import balance
from solvers.errors import InputError
from solvers.evaluate.by_hand import check_move, pin
from solvers.evaluate.score import score
from solvers.model.options import Options
from solvers.model.rules import Rules
from tests.support.ruled_lines import KINDS, SECOND, layout_of, line_of, random_problem, random_rules

LINE = line_of([4, 3, 2, 1], {2: [1], 3: [2]})


def test_todays_layout_is_scored_with_all_that_it_breaks():
    scored = score(LINE, layout_of("23", "19"), rules=Rules(fixed={"3": 2}))
    assert (scored.result.cycle_time, scored.result.origin, scored.result.gap) == (5, "kept", None)
    assert [violation.message for violation in scored.violations] == [
        "task 4 is at no station",
        "task 2 is at station S1, but must follow task 1, done at station S2",
        "task 3 is at station S1, but is fixed at station 2",
    ]
    assert scored.result.warnings[0].endswith(": 9")


def test_the_order_inside_a_station_is_kept_unless_a_task_must_wait():
    scored = score(LINE, layout_of("4321"))
    assert (scored.result.stations[0].tasks, scored.violations) == (("4", "1", "2", "3"), ())


def test_a_move_gives_the_new_loads_and_what_it_breaks():
    checked = check_move(LINE, layout_of("1", "2", "34"), "2", 1, Fraction(6 * SECOND)).to_dict()
    assert [station["load"] for station in checked["stations"]] == [7, 0, 3]
    assert (checked["source"], checked["target"], checked["valid"]) == ("S2", "S1", False)
    assert [violation["kind"] for violation in checked["breaks"]] == ["cycle_time"]
    assert checked["may_go"] == ["S2", "S3"]


def test_a_fault_elsewhere_does_not_count_against_a_move():
    checked = check_move(LINE, layout_of("2", "13", "4"), "4", "S1")
    assert checked.valid
    assert len(checked.after.violations) == 1


@pytest.mark.parametrize("seed", range(30))
def test_a_task_may_go_exactly_where_the_checker_finds_no_fault_with_it(seed):
    rng = random.Random(seed)
    problem = random_problem(rng)
    rules = random_rules(rng, problem, 3, rng.sample(KINDS, 2))
    places = [rng.choice([0, 0, 1, 1, 2, 2, None]) for _ in problem.ids]
    start = layout_of(*([task for task, at in zip(problem.ids, places, strict=True) if at == s] for s in range(3)))
    cycle = rng.choice([None, Fraction(12 * SECOND)])
    for task in problem.ids:
        checks = [check_move(problem, start, task, code, cycle, rules) for code in start.codes]
        assert checks[0].may_go == tuple(checked.target for checked in checks if checked.valid)


@pytest.mark.parametrize(("task", "station", "words"), [("9", 1, "no task 9"), ("1", "S7", "no station S7")])
def test_a_move_must_name_what_exists(task, station, words):
    with pytest.raises(InputError, match=words):
        check_move(LINE, layout_of("12", "34"), task, station)


def test_pinned_tasks_stay_while_the_rest_is_optimised():
    result = balance(LINE, Options(stations=2, rules=pin(Rules(), layout_of("1234", ""), ["2"])))
    assert [station.tasks for station in result.stations] == [("1", "2"), ("3", "4")]
