import csv
import json
import shutil

import pytest
from typer.testing import CliRunner

from solvers.balancer import METHOD_NAMES
from tests.support.cli import app

BRIEF = ["--time-limit", "0.2", "--param", "runs=20"]


@pytest.fixture(autouse=True)
def in_a_folder_with_the_examples(examples, tmp_path, monkeypatch):
    for name in ("iron", "turbocharger", "webcam"):
        shutil.copy(examples / f"{name}.csv", tmp_path)
    monkeypatch.chdir(tmp_path)


def compare(line, *more):
    return CliRunner().invoke(app, ["compare", *line.split(), *more])


def compared(line, *more):
    result = compare(line, *more, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def test_every_method_runs_by_default_and_gets_a_row():
    title, header, *rows = compare("iron.csv --cycle-time 74", *BRIEF).stdout.splitlines()
    assert title == "iron, cycle time 74 s"
    assert (
        " ".join(header.split())
        == "Method Stations Cycle time Efficiency % Smoothness MAD SSAL System loss Gap % Time s"
    )
    assert tuple(row.split()[0] for row in rows) == METHOD_NAMES
    assert rows[METHOD_NAMES.index("cpm-lpt")].split()[1:4] == ["5", "74", "90.88"]


def test_the_gap_is_to_the_best_bound_that_any_method_proved():
    best, rule = compared("iron.csv --stations 5 --method two-stage,lpt --time-limit 1")["runs"]
    assert (best["cycle_time"], best["gap"]) == (68.74, 0)
    assert rule["gap"] == pytest.approx(100 * (rule["cycle_time"] / 68.74 - 1), abs=0.001)


def test_files_cycle_times_and_replications_make_a_factorial_experiment():
    factors = "iron.csv turbocharger.csv --cycle-time iron=74,turbocharger=180,125% --method lpt,spt"
    comparison = compared(f"{factors} --replications 3 --redraw")
    assert [problem["question"] for problem in comparison["problems"]] == [
        f"cycle time {time} s" for time in (74, 92.5, 180, 225)
    ]
    assert len(comparison["runs"]) == 24
    assert {effect["source"]: effect["degrees_of_freedom"] for effect in comparison["anova"]} == {
        **dict.fromkeys(["file", "cycle time", "method", "file × cycle time", "file × method"], 1),
        **{"cycle time × method": 1, "file × cycle time × method": 1, "error": 16},
    }


def test_redrawn_times_are_seeded_and_the_same_for_every_method():
    def work(seed):
        runs = compared(f"iron.csv --cycle-time 74 --method lpt,spt --replications 2 --redraw --seed {seed}")["runs"]
        return [round(run["line_efficiency"] * run["stations"] * 0.74, 2) for run in runs]

    first, second, redrawn, redrawn_again = work(1)
    assert first == second == 336.26 != redrawn == redrawn_again
    assert work(1) != work(2) == work(2)


def test_replications_that_cannot_differ_are_shown_without_an_analysis():
    comparison = compared("iron.csv --cycle-time 74 --method lpt,spt --replications 2 --seed 7")
    assert [run["seed"] for run in comparison["runs"]] == [7, 7, 8, 8]
    assert comparison["anova"] == []
    assert "--redraw" in comparison["notes"][0]


def test_the_csv_has_a_row_for_each_run_and_no_formula(tmp_path):
    shutil.copy("iron.csv", "=iron.csv")
    assert compare("=iron.csv --cycle-time 74,70 --method cpm-lpt --out runs.csv").exit_code == 0
    rows = list(csv.DictReader((tmp_path / "runs.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["file"], row["stations"], row["status"]) for row in rows] == [
        ("'=iron", "5", "optimal"),
        ("'=iron", "6", "feasible"),
    ]


def test_the_page_has_the_chart_and_the_table_and_keeps_names_as_text(tmp_path):
    shutil.copy("iron.csv", "R&D.csv")
    assert compare("R&D.csv --cycle-time 74 --method lpt,spt --out page.html").exit_code == 0
    page = (tmp_path / "page.html").read_text("utf-8")
    assert "<h2>R&amp;D, cycle time 74 s</h2>" in page
    assert "Plotly.newPlot" in page
    assert "<td>75.73</td>" in page


def test_it_exits_with_1_and_the_reason_where_no_method_finds_a_layout():
    result = compare("iron.csv --cycle-time 40 --method lpt,spt")
    assert result.exit_code == 1
    assert "task 2 (47.1 s) cannot fit" in result.stdout


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "iron: give the number of stations"),
        ("--cycle-time 74 --method best", "no method 'best'"),
        ("--cycle-time 74 --method lpt --param runs=5", "has a parameter 'runs'"),
        ("--cycle-time 74 --param mutation=2", "from 0 to 1"),
        ("--cycle-time kettle=74", "names no file"),
        ("--cycle-time 125%", "no cycle time to take a percentage of"),
        ("--cycle-time 74,x%", "no percentage"),
        ("--cycle-time 74 --redraw", "at least 2 replications"),
        ("--cycle-time 74 --replications 999999", "the limit is 100,000"),
        ("--cycle-time 74 --out runs.pdf", ".csv, .html, .json"),
        ("--cycle-time 74 --out nowhere/runs.csv", "no folder nowhere"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(flags, words):
    result = compare(f"iron.csv {flags}")
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr
