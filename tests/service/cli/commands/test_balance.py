import json
import signal

import pytest
from typer.testing import CliRunner

from service.cli.output.progress import watched
from tests.support.cli import app

WEBCAM = ("examples/webcam.csv", "--demand", "M1=20,M2=30,M3=40,M4=10")


@pytest.fixture(autouse=True)
def outside_the_checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def balance(*arguments):
    return CliRunner().invoke(app, ["balance", *arguments], catch_exceptions=False)


def test_the_report_has_the_proof_and_a_bar_for_each_station_with_the_bottlenecks_marked(tmp_path):
    report = balance(*WEBCAM, "--stations", "4").stdout
    assert "Cycle time 56 s on 4 stations, line efficiency 94.2%\nProved best" in report
    rows = [line.split() for line in report.splitlines() if "█" in line]
    assert rows[0] == ["S1", "█" * 17 + "░" * 3, "47", "83.9%", "1.31", "1,", "4,", "6"]
    assert [row[0] for row in rows if row[1] == "*"] == ["S2", "S4"]
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("flags", "objective", "best"),
    [
        ("--stations 4", "cycle_time", 56),
        ("--stations 4 --basis mean", "cycle_time", 59),
        ("--cycle-time 56", "stations", 4),
        ("--shift-length 100min", "stations", 4),
    ],
)
def test_json_is_one_object_on_stdout(flags, objective, best):
    result = json.loads(balance(*WEBCAM, *flags.split(), "--json").stdout)
    assert (result["status"], result["objective"], result["best"]) == ("optimal", objective, best)


def test_a_layout_is_called_proved_best_only_at_gap_0():
    result = balance(*WEBCAM, "--stations", "4", "--method", "rpw")
    gap = json.loads(balance(*WEBCAM, "--stations", "4", "--method", "rpw", "--json").stdout)["gap"]
    assert gap > 0 and "Proved best" not in result.stdout and "At most" in result.stdout


def test_the_cycle_time_of_a_benchmark_file_is_the_default(tmp_path):
    text = "<number of tasks>\n2\n<cycle time>\n5\n<task times>\n1 3\n2 4\n<precedence relations>\n1,2\n<end>\n"
    (tmp_path / "two.alb").write_text(text)
    assert "Cycle time 5 s on 2 stations" in balance("two.alb").stdout
    assert "Cycle time 7 s on 1 station," in balance("two.alb", "--stations", "1").stdout


def test_a_task_longer_than_the_cycle_time_is_named_and_exits_1():
    result = balance(*WEBCAM, "--cycle-time", "41")
    assert result.exit_code == 1
    assert "No layout exists" in result.stdout and "task 3" in result.stdout.lower()


def test_bad_input_exits_2_with_every_problem_on_stderr(tmp_path):
    (tmp_path / "bad.csv").write_text("task,predecessors,time\n1,2,5\n2,1,4\n3,9,-1\n")
    result = balance("bad.csv", "--stations", "2", "--json")
    assert (result.exit_code, result.stdout) == (2, "")
    assert all(cause in result.stderr for cause in ("3 problems", "loop", "negative", "9"))


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--stations 4 --param size", "joined by '='"),
        ("--stations 4 --max-moves 2", "needs --from"),
        ("--stations 4 --trade-off", "needs --from"),
        ("--stations 4 --out plan.pdf", "xlsx"),
        ("--stations many", "no number of stations"),
    ],
)
def test_a_bad_flag_exits_2_before_anything_is_solved(flags, cause):
    result = balance(*WEBCAM, *flags.split())
    assert (result.exit_code, result.stdout, cause in result.stderr) == (2, "", True)


def test_out_never_overwrites_the_task_table(tmp_path):
    (tmp_path / "t.csv").write_text("task,predecessors,time\n1,,5\n")
    assert balance("t.csv", "--stations", "1", "--out", "./t.csv").exit_code == 2
    assert (tmp_path / "t.csv").read_text() == "task,predecessors,time\n1,,5\n"


@pytest.mark.parametrize("command", ["balance --stations 1", "compare --stations 1", "inspect", "plan"])
def test_out_never_overwrites_the_precedence(command, tmp_path):
    (tmp_path / "t.csv").write_text("task,time\n1,5\n2,5\n")
    (tmp_path / "p.csv").write_text("task,predecessors\n2,1\n")
    result = CliRunner().invoke(app, f"{command} t.csv --precedence p.csv --out p.csv".split())
    assert (result.exit_code, "would overwrite" in result.stderr) == (2, True)


def test_a_trade_off_never_overwrites_its_layout(tmp_path):
    (tmp_path / "a.json").write_text("{}")
    assert "would overwrite" in balance(*WEBCAM, "--from", "a.json", "--trade-off", "--out", "a.json").stderr


def test_a_written_result_can_be_rebalanced():
    balance(*WEBCAM, "--stations", "4", "--method", "rpw", "--out", "today.json")
    result = json.loads(balance(*WEBCAM, "--from", "today.json", "--json").stdout)
    assert result["today"]["cycle_time"] > result["cycle_time"] == 56 and result["moves"]
    steps = json.loads(balance(*WEBCAM, "--from", "today.json", "--trade-off", "--json").stdout)["steps"]
    assert (steps[0]["cycle_time"], steps[-1]["cycle_time"]) == (result["today"]["cycle_time"], 56)


def test_a_task_id_is_never_markup(tmp_path):
    (tmp_path / "t.csv").write_text("task,predecessors,time\n[/b]:cat:,,5\n")
    assert "[/b]:cat:" in balance("t.csv", "--stations", "1").stdout


def test_ctrl_c_stops_the_solve_and_keeps_its_answer():
    def solve(control):
        signal.raise_signal(signal.SIGINT)
        return control.stop.wait(30)

    before = signal.getsignal(signal.SIGINT)
    assert watched(solve) is True
    assert signal.getsignal(signal.SIGINT) is before
