from fractions import Fraction

import pytest

from service.solving.rebalancing import read_start, start_from_column, start_from_result
from service.solving.rules import RulesIn, parse_rules, read_rules, rules_for
from solvers.errors import InputError
from solvers.model.placement import Placement
from solvers.model.rules import Rules
from tests.support.ruled_lines import line_of

JSON = """{"fixed": {"6": 3}, "allowed": {"7": [1, "S2"]}, "together": [[3, "5"]], "apart": [["9", "10"]],
"limits": {"area": 0.3}, "max_model_load": "120%", "needs": {"2": "pit"}, "resources": {"pit": 1}}"""
TOML = """together = [[3, 5]]
apart = [["9", "10"]]
max_model_load = 1.2
fixed = {6 = 3}
allowed = {7 = [1, "S2"]}
limits = {area = 0.3}
needs = {2 = ["pit"]}
resources = {pit = [1]}"""


@pytest.mark.parametrize(("name", "text", "encoding"), [("r.json", JSON, "utf-16"), ("r.toml", TOML, "utf-8-sig")])
def test_rules_read_the_same_from_json_and_toml_as_windows_writes_them(tmp_path, name, text, encoding):
    (tmp_path / name).write_text(text, encoding=encoding)
    assert read_rules(tmp_path / name).to_rules() == Rules(
        fixed={"6": 3},
        allowed={"7": (1, "S2")},
        together=(("3", "5"),),
        apart=(("9", "10"),),
        limits={"area": Fraction(3, 10)},
        max_model_load=Fraction(6, 5),
        needs={"2": ("pit",)},
        resources={"pit": (1,)},
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"fixed": {"6": 3', "not valid JSON.*line 1"),
        ("fixed = ", "not valid TOML"),
        ('{"fixed": {"6": 3, "6": 4}}', '"6" is given twice'),
        ('{"fix": {}}', "fix: unknown key; choose from fixed"),
        ('{"fixed": {"6": true}}', "fixed.6: a station is a number or a code"),
        ('{"together": [["3", 3]]}', "together.0: a group is two or more different tasks"),
        ('{"limits": {"area": -1}}', "limits.area"),
        ('{"max_model_load": "high"}', 'such as "120%"'),
        ('{"max_model_load": true}', 'such as "120%"'),
    ],
)
def test_a_fault_in_the_rules_is_named_with_its_place(text, words):
    with pytest.raises(InputError, match=words):
        parse_rules(text)


def test_columns_give_rules_and_given_rules_have_the_last_word():
    product = line_of(
        [1, 1, 1],
        fixed=[2.0, "S1", ""],
        allowed=["", "", "1-2; S4"],
        needs=["", "press, test rig", ""],
        together=["A", "", "A"],
        apart=["2", "1", ""],
    ).product
    assert rules_for(product, RulesIn(fixed={"2": 3}, apart=[["2", "3"]])) == Rules(
        fixed={"1": "2", "2": 3},
        allowed={"3": (1, 2, "S4")},
        needs={"2": ("press", "test rig")},
        together=(("1", "3"),),
        apart=(("1", "2"), ("2", "3")),
    )


def test_a_lone_label_is_taken_for_a_mistyped_task():
    with pytest.raises(InputError, match="task 1: 22 in the column together"):
        rules_for(line_of([1, 1], together=["22", ""]).product)


def test_numbers_and_tasks_are_enough_for_a_layout(tmp_path):
    (tmp_path / "old.json").write_text('{"stations": [{"number": 3, "tasks": [2]}, {"number": 1, "tasks": ["1"]}]}')
    assert read_start(tmp_path / "old.json") == Placement.straight(["1", "", "2"], ("S1", "S2", "S3"))


def test_a_task_at_two_stations_is_refused():
    with pytest.raises(InputError, match="more than once: task 1"):
        start_from_result({"stations": [{"tasks": ["1"]}, {"tasks": ["1"]}]})


@pytest.mark.parametrize(
    ("cells", "codes", "tasks"),
    [
        ([2.0, 1.0, ""], ("S1", "S2"), (("2",), ("1",))),
        ([100.0, 20.0, 20.0], ("20", "100"), (("2", "3"), ("1",))),
        (["OP10", "OP5", "OP5"], ("OP5", "OP10"), (("2", "3"), ("1",))),
        (["weld", "paint", "paint"], ("weld", "paint"), (("1",), ("2", "3"))),
    ],
)
def test_the_station_column_is_put_in_line_order(cells, codes, tasks):
    assert start_from_column(line_of([1, 1, 1], station=cells).product) == Placement.straight(tasks, codes)
