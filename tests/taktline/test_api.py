import re
import subprocess
import sys
from collections import Counter

import pandas as pd
import pytest

from taktline import InputError, balance, sequence

DEMAND = {"M1": 20, "M2": 30, "M3": 40, "M4": 10}


@pytest.fixture(scope="module")
def webcam(examples):
    return balance(pd.read_csv(examples / "webcam.csv"), stations=4, demand=DEMAND)


def test_a_pandas_table_gives_the_proved_layout_and_sequence_of_the_web_camera(webcam):
    assert (webcam.status, [station.load for station in webcam.stations]) == ("optimal", [47, 56, 52, 56])
    order = sequence(webcam)
    assert (Counter(order.sequence), order.repeats, order.metrics["bottleneck_deviation"]) == (DEMAND, 10, 8)


def test_the_examples_of_the_manual_run(examples, monkeypatch, capsys):
    monkeypatch.chdir(examples.parent)
    for code in re.findall(r"```python\n(.*?)```", (examples.parent / "docs/python.md").read_text("utf-8"), re.DOTALL):
        exec(code, {})
    printed = capsys.readouterr().out
    assert "optimal 56.0" in printed and "unknown model M9" in printed


def test_a_layout_can_be_sequenced_for_another_demand_with_a_spacing_rule(webcam):
    options = {"model_options": {"M2": ["zoom"]}, "spacing": {"zoom": "1/3"}}
    order = sequence(webcam, demand={"M1": 4, "M2": 2}, pace=60, **options)
    assert (Counter(order.sequence), order.pace) == ({"M1": 4, "M2": 2}, 60)
    assert all(order.sequence[at : at + 3].count("M2") <= 1 for at in range(4))


def test_a_table_of_loads_can_be_sequenced_without_balancing():
    loads = pd.DataFrame({"model": ["A", "B"], "demand": [2, 2], "S1": [10, 30]})
    order = sequence(loads, front=["B"])
    assert (order.sequence[:2], order.metrics["bottleneck_deviation"]) == (("B", "A"), 10)


def test_options_given_by_model_are_added_to_those_of_a_table():
    models = pd.DataFrame({"model": ["A", "B", "C"], "demand": [2, 2, 2], "zoom": [1, 0, 0]})
    order = sequence(models, spacing={"zoom": "1/3", "roof": "1/3"}, model_options={"B": ["roof"]})
    assert order.sequence[:3] == order.sequence[3:]


def test_a_table_of_orders_is_sequenced_with_its_due_times_and_colours():
    orders = pd.DataFrame({"order": ["x", "y", "z"], "colour": ["red", "blue", "red"], "due": ["06:03", "06:01", None]})
    order = sequence(orders, pace=60, start="06:00", changeovers=["colour"], criteria="late,changeovers")
    assert (order.launches, order.late_orders, order.metrics["changeovers"]) == (("y", "x", "z"), (), 1)


def test_a_result_can_be_rebalanced_under_a_rule(webcam, examples):
    moved = balance(examples / "webcam.csv", demand=DEMAND, start=webcam, rules={"fixed": {"6": 2}}, max_moves=1)
    assert [(move.task, move.source, move.target) for move in moved.moves] == [("6", "S1", "S2")]


def test_no_layout_is_an_answer_and_not_an_error(examples):
    result = balance(examples / "webcam.csv", cycle_time=41, demand=DEMAND)
    assert (result.status, result.stations) == ("infeasible", ())


@pytest.mark.parametrize(
    "keywords", [{"stations": 0}, {"stations": 4, "basis": "median"}, {"stations": 4, "rules": {"fixed": {"77": 1}}}]
)
def test_a_bad_keyword_is_an_input_error(examples, keywords):
    with pytest.raises(InputError):
        balance(examples / "webcam.csv", **keywords)


@pytest.mark.parametrize("keywords", [{"columns": [1]}, {"columns": {"time": "M1"}}, {"encoding": 5}])
def test_a_reading_keyword_of_another_type_is_an_input_error(examples, keywords):
    with pytest.raises(InputError):
        balance(examples / "webcam.csv", stations=4, **keywords)


@pytest.mark.parametrize("keywords", [{"pace": float("nan")}, {"pace": [1]}, {"start": 6}, {"changeovers": [["a"]]}])
def test_a_sequencing_keyword_of_another_type_is_an_input_error(keywords):
    with pytest.raises(InputError):
        sequence(pd.DataFrame({"order": ["x"], "due": ["06:03"]}), **{"pace": 60, "start": "06:00"} | keywords)


def test_keywords_take_what_their_flags_take_and_numbers_for_names(webcam, examples):
    demand = pd.DataFrame({"line": [1, 2], "model": ["M1", "M2"], "demand": [3, 4]})
    result = balance(examples / "webcam.csv", stations=4, demand=demand, demand_line=2, columns="task=task")
    assert {model: units for model, units in result.demand.items() if units} == {"M2": 4}
    order = sequence(webcam, front="M4, M1", criteria="soft-excess", windows={2: "150%"}, time_limit=0.1)
    assert order.sequence[:2] == ("M4", "M1")


def test_help_imports_nothing_heavy():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "taktline", "--help"], capture_output=True, text=True
    )
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "balance" in run.stdout and "typer" in imported
    assert not imported & {"numpy", "pydantic", "sqlalchemy", "rich", "fastapi"}
