import json
import shutil
import subprocess

import openpyxl
import pytest

from service.common.errors import Unavailable
from service.readers.options import ReadOptions
from service.readers.preview import inspection, preview
from solvers.model.times import in_unit
from solvers.model.validate import precedence
from tests.support.tables import file, pairs, read, refusal, times, workbook
from tests.support.workbook_formats import WORKBOOKS, Error, Grid

ALB = (
    "<number of tasks>|3||<cycle time>|10|<order strength>|0,5|"
    "<task times>|1 5|2 6|3 7||<precedence relations>|1,2|1,3|<end>"
)
IN2 = "3|5|6|7|1,2|1,3|-1,-1|From a paper, 1974"


@pytest.mark.parametrize(("text", "cycle_time"), [(ALB, 10), (IN2, None)])
def test_benchmark_files_are_known_by_their_content(text, cycle_time):
    table = read(text)
    assert (times(table), pairs(table), table.cycle_time) == ({"1": 5, "2": 6, "3": 7}, "1>2 1>3", cycle_time)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ALB.replace("|3 7", ""), "line 2: the file says 3 tasks but gives times for 2"),
        (ALB.replace("2 6", "2 x"), "line 10: the time of task 2: 'x' is not a number"),
        (IN2.replace("|7", ""), "line 4: the first line says 3 tasks, but only 2 times follow"),
        (IN2.replace("1,3", "4,3"), "line 6: task 3 has the unknown predecessor 4"),
    ],
)
def test_faults_in_benchmark_files_name_the_line(text, message):
    assert message in refusal(text)


def test_what_inspect_prints_reads_back():
    table = read("Takt,2|task,A (min),B (min),pred,area|1,0.1,0.2,,3|2,1,,1,|Demand,3,4")
    again = read(json.dumps(inspection(table)))
    assert (again.product, again.cycle_time, again.demand) == (table.product, 2, {"A": 3, "B": 4})


def test_faults_in_json_name_the_path():
    message = refusal('{"models": ["A"], "tasks": [{"id": 1, "times": {"A": -1, "B": 2}, "predecesors": []}]}')
    assert "tasks.0.times.A: task 1 has a negative time" in message
    assert "unknown model, B" in message
    assert "'predecesors' is none of the keys" in message
    assert "line 2: this is not valid JSON" in refusal('{"tasks":|[,]}')


def test_xls_and_ods_are_read_and_their_error_cells_found(tmp_path, missing):
    office = shutil.which("soffice") or missing("LibreOffice is not installed")
    book = openpyxl.Workbook()
    for name, last in ("good", "=C4+1"), ("bad", "=1/0"):
        sheet = book.create_sheet(name)
        for row in [], [], [None, "Task", "Time"], [None, 1, 5], [None, 2, last]:
            sheet.append(row)
    book.save(tmp_path / "study.xlsx")
    for suffix in "xls", "ods":
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        subprocess.run(
            [office, profile, "--headless", "--convert-to", suffix, "study.xlsx"],
            cwd=tmp_path,
            check=True,
            capture_output=True,
        )
        assert times(read(tmp_path / f"study.{suffix}", sheet="good")) == {"1": 5, "2": 6}
        assert "(cell C5): the time of task 2: '#DIV/0!' is a spreadsheet error" in refusal(
            tmp_path / f"study.{suffix}", sheet="bad"
        )


def test_an_error_cell_of_xlsx_is_not_a_blank(tmp_path):
    book = openpyxl.Workbook()
    for row in ["Task", "Time", "Predecessors"], [1, 5], [2, 6, "#REF!"]:
        book.active.append(row)
    book.save(tmp_path / "study.xlsx")
    assert "(cell C3): task 2 has the unknown predecessor '#REF!'" in refusal(tmp_path / "study.xlsx")


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_errors_and_merged_cells_count_the_same_in_every_format(kind):
    header = ["Task", "Predecessors", "A", "B"]
    rows = [[], header, [1, None, 5, 6], [2, 1, 7], [3, None, 4, 2]]
    sheets = {
        "Merged": Grid(rows, [(3, 1, 4, 1), (3, 2, 3, 3)]),
        "Broken": Grid([header, [1, None, 5, Error("#DIV/0!")], [Error("#REF!")] * 4]),
    }
    book = WORKBOOKS[kind](sheets)
    table = read(book, sheet="Merged")
    assert (times(table), pairs(table)) == ({"1": [5, 6], "2": [7, 7], "3": [4, 2]}, "1>2 1>3")
    assert table.reading.format == kind.split()[0]
    message = refusal(book, sheet="Broken")
    assert "(cell D2): the time of task 1 in 'B': '#DIV/0!' is a spreadsheet error" in message
    assert "(cell A3): the id #REF! is a spreadsheet error" in message


@pytest.mark.parametrize("kind", ["xlsx", "xlsx without addresses", "ods"])
def test_an_error_far_down_a_long_sheet_is_found(kind):
    rows = [["Task", "Time"], *([task, 5] for task in range(1, 9000))]
    rows[7000][1] = Error("#N/A")
    assert "(cell B7001)" in refusal(WORKBOOKS[kind]({"Study": Grid(rows)}))


def test_a_program_that_cannot_start_is_not_a_damaged_file(tmp_path, monkeypatch):
    (tmp_path / "python_calamine.py").write_text("raise ImportError('a library is missing')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(Unavailable, match="the program that opens workbooks failed: ImportError: a library is missing"):
        read(workbook(Study=[["Task", "Time"], [1, 5]]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("@limit|30||@times|10\t1|14\t2", "a data file in sections (@limit, @times)"),
        ("param n := 2;|param t :=|1 5|2 7;", "a data file in sections (param n, param t)"),
        ("1 6 2 ;|2 4 3 ; 1|3 5 ; 2", "separated both by spaces and by ';'"),
    ],
)
def test_the_data_file_of_a_solver_is_refused_as_such(text, message):
    assert message in refusal(text)


def test_a_preview_has_the_grid_and_the_faults_at_their_cells():
    shown = preview(file(workbook(Notes=[["Pump"]], Study=[[], ["Task", "Time"], [1, 5], [2, "x"]])))
    assert (shown.table, shown.sheets, shown.sheet, shown.letters) == (None, ["Notes", "Study"], "Study", ["A", "B"])
    assert shown.rows == {2: ["Task", "Time"], 3: ["1", "5"], 4: ["2", "x"]}
    assert [(mark.sheet, mark.row, mark.column) for mark in shown.marks] == [("Study", 4, "B")]
    assert [use.role for use in shown.reading.columns] == ["task", "time"]
    assert preview(file("task,time|1,5"), ReadOptions(time_unit="min")).table.product.time_unit == "min"


@pytest.mark.parametrize(
    ("name", "tasks", "work", "unit", "links"),
    [
        ("two-models-many-sheets.xlsx", 40, [310, 313], "s", 40),
        ("garment-routing-french.xlsx", 9, [6.126], "s", 9),
        ("motorcycle-time-cells.xlsx", 55, [3136], "s", 92),
        ("turkish-headers.xlsx", 30, [324], "s", 32),
        ("seat-bracket-lists.csv", 34, [1193], "s", 39),
        ("garment-bulletin.csv", 35, [16.5], "min", 36),
        ("yamazumi-no-ids.csv", 22, [325], "s", 0),
        ("alb-saved-as-text.txt", 11, [250], "s", 12),
    ],
)
def test_public_tables_give_their_figures(shared, name, tasks, work, unit, links):
    product = read(shared / "spreadsheets" / name, sheet="60511" if "french" in name else None).product
    totals = [in_unit(sum(column), unit) for column in zip(*(task.times for task in product.tasks), strict=True)]
    assert (len(product.tasks), totals, product.time_unit, len(precedence(product))) == (tasks, work, unit, links)
