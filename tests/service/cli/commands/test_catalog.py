import json
import shlex
import tomllib

import pytest
from typer.testing import CliRunner

from tests.support.cli import app


@pytest.fixture
def backend():
    return "sqlite"


@pytest.fixture
def run(database_url, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda command: CliRunner().invoke(app, shlex.split(command), catch_exceptions=False)


@pytest.fixture
def line(run):
    assert "Saved revision 1" in run("products import cam examples/webcam.csv").stdout
    assert "night  22:00-06:00" in run("lines set L1 examples/line.toml --product cam --stations 4").stdout


def test_a_week_of_demand_is_imported_and_shown_with_its_takt(run, line):
    assert "9 shifts changed" in run("demand import L1 examples/week.csv").stdout
    assert "0 shifts changed" in run("demand import L1 examples/week.csv").stdout
    overtime = run("lines shifts L1 --from 2027-03-06 --to 2027-03-07").stdout.splitlines()[1:]
    assert [row.split() for row in overtime] == [["Sat", "2027-03-06", "overtime", "06:00-12:00", "5.7", "300", "68.4"]]


def test_demand_goes_to_the_first_shift_unless_one_is_named(run, line):
    run("demand set L1 M1=5 --date 2027-03-01")
    assert json.loads(run("demand show L1 --date 2027-03-01 --shift early --json").stdout)["units"] == {"M1": 5}
    assert "Cleared" in run("demand clear L1 --date 2027-03-01").stdout
    assert "has no demand" in run("demand list L1").stdout


def test_set_keeps_the_settings_that_are_not_given_and_takes_back_what_show_prints(run, line, tmp_path):
    shown = run("lines set L1 --stations A,B --cycle-time 120 --json").stdout
    assert json.loads(shown)["calendar"]["time_zone"] == "Europe/Berlin"
    assert json.loads(run("lines set L1 --clear calendar --json").stdout)["calendar"]["time_zone"] == "UTC"
    (tmp_path / "L1.json").write_text(shown)
    run("lines set L1 L1.json")
    assert run("lines show L1 --json").stdout == shown


@pytest.mark.parametrize(("kind", "code"), [("products", "cam"), ("lines", "L1")])
def test_what_is_archived_leaves_the_list_until_it_is_restored(run, line, kind, code):
    run(f"{kind} archive {code}")
    assert code not in run(f"{kind} list").stdout
    assert code in run(f"{kind} list --archived").stdout
    run(f"{kind} restore {code}")
    assert code in run(f"{kind} list").stdout


def test_an_earlier_revision_can_be_shown(run, line):
    run("products import cam examples/webcam.csv --time-unit min")
    assert len(json.loads(run("products revisions cam --json").stdout)["items"]) == 2
    assert "revision 1; times in s" in run("products show cam --revision 1").stdout


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("lines set L2 --stations 2", "give its product"),
        ("lines set L1 --clear colour", "--clear takes one of"),
        ("demand set L1 M1=5 --date 2027-03-26", "day off (Good Friday)"),
        ("lines set L1 --stations 4-6", "a whole number, or codes"),
        ("lines set L1 --stations=--5", "a whole number, or codes"),
        ("lines show L\udcfc", "is not text"),
        ("demand set L1 examples/week.csv --date 2027-03-01", "for 9 shifts"),
        ("demand list L1 --from tomorrow", "--from takes a date"),
        ("products show iron", "no product 'iron'"),
    ],
)
def test_a_refusal_names_its_cause_and_exits_2(run, line, command, cause):
    result = run(command)
    assert (result.exit_code, cause in result.stderr) == (2, True)


def test_examples_are_copied_but_never_over_an_edited_file(run, tmp_path, examples):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/week.csv").write_text("edited")
    run("examples mine")
    assert (tmp_path / "mine/webcam.csv").read_bytes() == (examples / "webcam.csv").read_bytes()
    assert (tmp_path / "mine/week.csv").read_text() == "edited"
    assert run("examples mine/week.csv").exit_code == 2


def test_the_version_is_printed(run, examples):
    project = tomllib.loads((examples.parent / "pyproject.toml").read_text("utf-8"))["project"]
    assert run("--version").stdout == f"taktline {project['version']}\n"
