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
