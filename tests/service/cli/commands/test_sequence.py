import json

import pytest
from typer.testing import CliRunner

from tests.support.cli import app


@pytest.fixture
def run(examples):
    def invoke(*arguments, file=examples / "webcam-loads.csv"):
        return CliRunner().invoke(app, ["sequence", str(file), *arguments])

    return invoke


def test_the_report_gives_the_lot_its_proof_and_where_help_is_needed(run):
    report = run().stdout
    assert "100 units, this lot 10 times" in report
    assert "Bottleneck deviation 8 s (at S2, S4)" in report
    assert "proved best" in report
    assert ["M4", "S2", "0.8", "8"] in [line.split()[1:] for line in report.splitlines()]


def test_json_has_the_whole_shift_and_on_request_the_walk(run):
    document = json.loads(run("--json", "--walk", "--method", "level", "--cycle-time", "1min").stdout)
    assert (document["sequence_status"], document["pace"]) == ("optimal", 60)
    assert document["metrics"]["level_deviation"] == 0.6
    assert len(document["walk"]) == len(document["sequence"]) == 100
    assert sum(sum(step["overload"]) for step in document["walk"]) == document["metrics"]["work_overload"]


def test_the_walk_has_a_line_for_each_unit_and_station(run):
    assert len(run("--walk").stdout.partition("Offset")[2].splitlines()[1:]) == 400


def test_flags_set_batches_the_front_and_windows(run):
    flags = ["--batch", "M1=2", "--front", "M4, M3", "--window", "130%", "--window", "S2=70", "--time-limit", "0.3"]
    document = json.loads(run("--json", *flags).stdout)
    assert document["sequence"][:2] == ["M4", "M3"]
    assert " ".join(document["sequence"]).count("M1 M1") == 10
    assert document["windows"] == {"S1": 72.8, "S2": 70, "S3": 72.8, "S4": 72.8}


def test_a_table_of_options_needs_no_stations(run, tmp_path):
    (file := tmp_path / "cars.csv").write_text("model,demand,roof\nopen,3,1\nclosed,1,0\n")
    report = run("--rule", "roof=1/2", file=file).stdout
    assert "1 violation." in report
    assert "2 with roof, where at most 1 in 2 may be" in report


@pytest.mark.parametrize(
    ("flag", "value", "cause"),
    [
        ("--rule", "roof=1/2", "Unknown option or model 'roof'"),
        ("--rule", "M1=3/2", "the ratio 3/2 is impossible"),
        ("--batch", "5-2", "at least 5 units and at most 2"),
        ("--batch", "some", "a batch is a size such as"),
        ("--window", "0", "longer than 0"),
        ("--front", "M9", "Unknown model 'M9'"),
        ("--method", "best", "--method takes"),
    ],
)
def test_bad_input_exits_2_with_its_cause(run, flag, value, cause):
    result = run(flag, value)
    assert result.exit_code == 2
    assert cause in result.stderr


ORDERS = "order,model,quantity,due,priority,colour,S1\nA,M1,3,{},,red,50\nB,M2,2,{},1,blue,70\nC,M1,1,,,blue,50\n"


@pytest.fixture
def run_on(run, tmp_path):
    def invoke(content, *arguments):
        (file := tmp_path / "orders.csv").write_text(content)
        return run(*arguments, file=file)

    return invoke


@pytest.mark.parametrize(
    ("dues", "start"),
    [
        (("180", "2min"), []),
        (("00:02", "00:01"), ["--start", "23:59"]),
        (("2026-03-31 06:03", "2026-03-31 06:02"), ["--start", "2026-03-31T06:00"]),
    ],
)
def test_a_row_for_each_order_gives_launches_and_late_orders(run_on, dues, start):
    document = json.loads(run_on(ORDERS.format(*dues), "--cycle-time", "60", "--json", *start).stdout)
    assert (document["launches"], document["launch_times"][-1]) == (["B", "B", "A", "A", "A", "C"], 300)
    assert document["late_orders"] == [{"order": "A", "due": 180, "end": 300, "late_by": 120}]
    assert document["sequence"] == ["M2", "M2", "M1", "M1", "M1", "M1"]


def test_rows_of_one_order_with_different_due_times_get_a_warning(run_on):
    answer = run_on("order,model,demand,due\nX,A,2,40\nY,B,1,80\nX,A,2,500\n", "--cycle-time", "10", "--json")
    assert json.loads(answer.stdout)["warnings"][0].startswith("The rows of X have different due times")


def test_the_report_names_the_orders_and_those_that_are_late(run_on):
    report = run_on(ORDERS.format(180, 120), "--cycle-time", "60", "--changeover", "colour=30s").stdout
    assert "B B A A A C" in report
    assert "Late orders 1, lateness 150 s, number of changeovers 2, changeover time 60 s." in report
    assert ["A", "180", "330", "150"] in [line.split() for line in report.splitlines()]


def test_a_row_for_each_unit_needs_no_model_and_no_stations(run_on):
    cars = "serial,colour,roof,hitch\nV1,red,1,1\nV2,red,1,0\nV3,red,0,1\nV4,blue,0,0\nV5,blue,0,0\n"
    flags = ["--rule", "roof=1/2", "--soft-rule", "hitch=1/3", "--changeover", "colour", "--batch", "colour=-3"]
    document = json.loads(run_on(cars, "--json", *flags).stdout)
    assert sorted(document["launches"]) == ["V1", "V2", "V3", "V4", "V5"]
    assert [document["metrics"][key] for key in ("excess", "changeovers", "soft_excess")] == [0, 1, 2]
    assert document["sequence_status"] == "optimal"


def test_an_option_of_the_units_that_no_rule_names_is_no_station(run_on):
    assert json.loads(run_on("serial,roof\nV1,1\nV2,0\nV3,1\n", "--json").stdout)["stations"] == []


def test_changeover_times_come_from_a_table(run_on, tmp_path):
    (times := tmp_path / "times.csv").write_text("from,red,blue\nred,,2min\nblue,45,\n")
    document = json.loads(run_on(ORDERS.format("", ""), "--json", "--changeover", f"colour={times}").stdout)
    assert (document["launches"][3:], document["metrics"]["changeovers"]) == (["A"] * 3, 45)


@pytest.mark.parametrize(
    ("table", "flags", "cause"),
    [
        ("serial,model\nV1,A\nV1,A\n", [], "row 3 (cell A3): the serial V1 is repeated"),
        ("order,model,quantity\nX,A,1\n,A,1\n", [], "row 3 (cell A3): this row has no order"),
        ("order,due,earliest\nX,5,9\n", [], "the earliest start of X is after its due time"),
        ("order,due\nX,soon\n", [], "row 2 (cell B2): 'due': 'soon' is not a number"),
        ("order,due\nX,09:00\n", [], '--start "06:00"'),
        ("order,due\nX,5\n", [], "need a pace"),
        ("order,due\nX,5\n", ["--start", "noon"], "the start is a time such as"),
        ("order,model,S1\nX,A,5\nY,A,6\n", [], "the load of A differs from that in row 2"),
        ("order,quantity\nX,100001\n", [], "limit of 100,000"),
        ("order,colour\nX,red\n", ["--changeover", "color"], "Unknown option or model 'color' in a changeover"),
        ("order,colour\nX,red\n", ["--changeover", "colour=none.csv"], "none.csv"),
        ("order,colour\nX,red\n", ["--criteria", "late,cost"], "criteria"),
    ],
)
def test_a_bad_table_of_orders_exits_2_with_its_cause(run_on, table, flags, cause):
    result = run_on(table, *flags)
    assert result.exit_code == 2
    assert cause in " ".join(result.stderr.split())


@pytest.mark.parametrize(
    ("header", "due", "doubted"), [("Due date", 46098, True), ("Due date", 400, False), ("Due (s)", 46098, False)]
)
def test_a_date_that_has_lost_its_format_is_doubted(run_on, header, due, doubted):
    answer = run_on(f"order,model,demand,{header}\nX,A,2,{due}\nY,B,1,{due}\n", "--cycle-time", "10")
    assert (answer.exit_code, "not as dates" in answer.stderr) == (0, doubted)
