import json

import openpyxl
import pytest
from typer.testing import CliRunner

from tests.support.cli import app

pytestmark = [pytest.mark.usefixtures("database_url"), pytest.mark.parametrize("backend", ["sqlite"])]

DEMAND = "--demand M1=20,M2=30,M3=40,M4=10"
WEBCAM = f"plan examples/webcam.csv --stations 4 {DEMAND} --date 2026-03-02"


def run(command, *more, exit_code=0):
    result = CliRunner().invoke(app, [*command.split(), *map(str, more)], catch_exceptions=False)
    assert result.exit_code == exit_code, result.output
    return result


def answer(command, *more):
    return json.loads(run(command, *more, "--json").stdout)


def test_the_report_has_the_layout_its_proof_the_launch_order_and_the_shifts_length():
    report = run(WEBCAM).stdout
    for fact in ("version 1 (draft)", "Cycle time 56 s", "Proved best", "S2 *", "M3", "1.56 h", "fits"):
        assert fact in report
    assert run("plans show webcam 1").stdout == report


def test_planning_again_makes_version_2_which_reads_back_over_http_as_it_was_printed(client):
    printed = [answer(WEBCAM), answer(WEBCAM)]
    assert [(plan["version"], plan["revision"]) for plan in printed] == [(1, 1), (2, 1)]
    assert [client.get(f"/lines/webcam/plans/{version}").json() for version in (1, 2)] == printed


@pytest.mark.parametrize(
    ("flags", "exit_code"),
    [
        ("--stations 4", 2),
        ("--stations 4 --demand M9=1", 2),
        (f"{DEMAND} --shift night", 2),
        (f"{DEMAND} --date tomorrow", 2),
        (f"{DEMAND} --sequence magic", 2),
        (f"{DEMAND} --out plan.docx", 2),
        (f"{DEMAND} --hold-until M1=09:00 --hold-until M1=10:00", 2),
        (f"{DEMAND} --cycle-time 30", 1),
    ],
)
def test_bad_input_and_no_layout_store_nothing(flags, exit_code, client):
    run(f"plan examples/webcam.csv {flags}", exit_code=exit_code)
    assert [client.get(path).json()["items"] for path in ("/products", "/lines", "/plans", "/audit")] == [[]] * 4


def test_a_weeks_demand_is_not_taken_for_one_shifts(tmp_path):
    (tmp_path / "week.csv").write_text("date,M1,M2\n2026-03-02,4,5\n2026-03-03,6,7\n")
    assert "demand import" in run("plan examples/webcam.csv --demand", tmp_path / "week.csv", exit_code=2).stderr


def test_a_demand_file_gives_the_orders_of_the_line_that_is_named_after_the_task_table(tmp_path):
    (tmp_path / "orders.csv").write_text("order,model,quantity,line\nA,M1,2,webcam\nB,M2,3,other\n")
    run("plan examples/webcam.csv --stations 4 --demand", tmp_path / "orders.csv")
    assert [launch["order"] for launch in answer("plans launches webcam 1")["items"]] == ["A", "A"]


def test_without_a_task_table_the_readers_flags_are_about_the_demand(tmp_path):
    book = openpyxl.Workbook()
    for sheet, units in ((book.active, 2), (book.create_sheet("Next"), 5)):
        sheet.append(["model", "demand"])
        sheet.append(["M1", units])
    book.save(tmp_path / "weeks.xlsx")
    run(WEBCAM)
    assert answer("plan --sheet Next --demand", tmp_path / "weeks.xlsx")["sequence"] == ["M1"] * 5
    assert "no effect" in run("plan --sheet Next --demand M1=2").stderr


def test_out_never_overwrites_a_table_of_changeovers(tmp_path):
    (table := tmp_path / "times.csv").write_text("from,to,time\nM1,M2,5\n")
    assert "would overwrite" in run(WEBCAM, "--changeover", f"model={table}", "--out", table, exit_code=2).stderr


def test_a_file_that_cannot_be_written_does_not_hide_that_the_plan_is_stored(tmp_path):
    (tmp_path / "plan.csv").symlink_to(tmp_path / "gone" / "plan.csv")
    assert "Version 1 is stored" in run(WEBCAM, "--out", tmp_path / "plan.csv", exit_code=2).stderr


def test_a_flag_of_the_list_is_not_passed_over_in_silence_before_a_subcommand():
    run(WEBCAM)
    assert "no effect" in run("plans --json show webcam 1").stderr
    assert run("plans show webcam 1 --json").stderr == ""


def test_stations_or_a_cycle_time_also_set_the_lines(client):
    def goal():
        line = client.get("/lines/webcam").json()
        return len(line["stations"]), line["cycle_time"]

    run(WEBCAM)
    assert goal() == (4, None)
    assert answer(f"plan --line webcam {DEMAND} --cycle-time 80")["objective"] == "stations"
    assert goal() == (0, 80)
    assert answer(f"plan {DEMAND}")["cycle_time"] == 80


def test_a_single_model_needs_only_a_number_and_is_balanced_for_the_takt(tmp_path):
    (tmp_path / "lamp.csv").write_text("task,predecessors,time\na,,100\nb,a,80\nc,b,90\n")
    plans = [answer("plan --demand", units, tmp_path / "lamp.csv") for units in (160, 100)]
    assert [(plan["cycle_time"], len(plan["stations"])) for plan in plans] == [(180, 2), (288, 1)]


def test_two_lines_from_files_of_one_name_do_not_share_a_product():
    assert [answer(WEBCAM, "--line", line)["product"] for line in "ABA"] == ["webcam", "B", "webcam"]


def test_a_range_is_one_command_and_the_history_follows(tmp_path):
    assert "versions 1 to 3 (released)" in run(f"{WEBCAM} --until 2026-03-04 --release").stdout
    assert "is withdrawn" in run("plans withdraw webcam 3").stdout
    assert [plan["version"] for plan in answer("plans --state released --min units=33")["items"]] == [2, 1]
    assert "--cursor" in run("plans --limit 1").stderr
    assert len(run("plans --csv --from 2026-03-03").stdout.splitlines()) == 3
    assert "2026-03-02" in run("plans trends webcam --period week").stdout
    assert "S4" in run("plans stations webcam 10").stdout
    assert "08:00:00" in run("plans launches webcam 1").stdout
    assert "Overload" in run("plans walk webcam 1").stdout
    assert "this mix needs" in run(f"plan {DEMAND} --date 2026-03-09 --out", tmp_path / "plan.json").stdout
    assert json.loads((tmp_path / "plan.json").read_text())["origin"] == "kept"


def test_a_layout_is_checked_edited_compared_rebalanced_and_restored():
    run(WEBCAM)
    assert "may be at: S3, S4" in run("plans check webcam 1 7").stdout
    assert "is refused" in run("plans check webcam 1 7 S1", exit_code=1).stdout
    assert "Edited by hand" in run("plans edit webcam 1 --move 7=S4").stdout
    assert "from S3 to S4" in run("plans diff webcam 2").stdout
    assert "56" in run("plans trade-off webcam 2").stdout
    assert answer("plan --from 2 --max-moves 1")["moves"] == [{"task": "7", "source": "S4", "target": "S3"}]
    assert answer("plans restore webcam 2")["cycle_time"] == 67
    assert "is released" in run("plans release webcam 4").stdout


def test_launch_rules_are_flags_of_a_line_and_of_a_plan():
    run(WEBCAM)
    run("lines set webcam --changeover model=30s --rule M4=1/2")
    line = answer("lines set webcam --soft-rule M1=1/2 --rule M2=2/3")
    assert (line["sequencing"]["spacing"], line["sequencing"]["changeovers"]) == (
        {"M4": "1/2", "M2": "2/3"},
        {"model": "30s"},
    )
    plan = answer("plan --line webcam --demand M1=2,M2=3,M4=2 --date 2026-03-02 --criteria changeovers")
    assert (plan["metrics"]["changeovers"], plan["metrics"]["changeover_count"]) == (60, 2)


def test_a_transport_is_set_planned_on_and_tried_against_another():
    assert "If the line stopped on overload" in run(WEBCAM).stdout
    run("lines set webcam --transport free --buffers 1 --buffers S2=3 --variation 10% --runs 20")
    report = run(f"plan --line webcam {DEMAND} --date 2026-03-02 --time-limit 0.3").stdout
    for fact in ("no order can beat", "the buffers S1=1, S2=3, S3=1", "(20 runs)", "Blocked (%)", "slowest pace"):
        assert fact in report
    assert "On an indexed line" in run("plans simulate webcam 2 --transport indexed").stdout
    assert "the walk is that of a moving line" in run("plans walk webcam 2", exit_code=2).stderr


def test_a_demand_file_for_one_shift_says_which_is_planned(tmp_path):
    file, command = tmp_path / "day.csv", "plan examples/webcam.csv --stations 4 --demand"
    file.write_text("date,M1,M2\n2026-03-03,4,5\n")
    first = answer(command, file)
    assert (
        first["date"]
        == answer("plan --demand", file)["date"]
        == answer("demand set webcam", file)["date"]
        == "2026-03-03"
    )
    moved = run(command, file, "--date", "2026-03-04", "--json")
    assert json.loads(moved.stdout)["date"] == "2026-03-04"
    assert "is for 2026-03-03, but is taken for 2026-03-04" in moved.stderr
    file.write_text(f"date,shift,M1,M2\n2026-03-05,{first['shift'].upper()},4,5\n")
    assert answer(command, file)["shift"] == first["shift"]
    file.write_text("date,shift,M1,M2\n2026-03-05,Twilight,4,5\n")
    assert "there is no shift 'Twilight'" in run(command, file, exit_code=2).stderr
    assert "is for shift Twilight, but" in run(command, file, "--shift", first["shift"]).stderr
