import datetime as dt

import pytest

from tests.support.tables import file, pairs, read, refusal, workbook

TASKS = [["Task", "Time"], [1, 5], [2, 6], [3, 7]]


def last_predecessors(cell, count=12):
    rows = [["Task", "Time", "Predecessors"], *([task, 5] for task in range(1, count)), [count, 5, cell]]
    return workbook(Sheet=rows)


@pytest.mark.parametrize("none", ["", "-", "—", "0", "0.0", "none", "None", "[]", "n/a", "keine", "无"])
def test_none_is_written_in_many_ways(none):
    assert pairs(read(f"task;time;pred|1;5;{none}|2;6;1")) == "1>2"


@pytest.mark.parametrize(
    "written",
    [
        "1,2,3",
        "1; 2; 3",
        "1 2 3",
        "1/2/3",
        "[1, 2, 3]",
        "('1','2','3')",
        "1-3",
        "1..3",
        "1, 2-3",
        "1, 2 and 3",
        "1-2-3",
        "01, 2.0, Op 3",
        "1、2、3",
    ],
)
def test_lists_and_ranges(written):
    assert pairs(read(f"task\ttime\tpred|1\t5\t|2\t5\t|3\t5\t|4\t5\t{written}")) == "1>4 2>4 3>4"


@pytest.mark.parametrize(
    ("ids", "written"),
    [
        (("01", "02"), "1 2"),
        (("Op 1", "Op 2"), "Op 1 op2"),
        (("OP-10", "OP-20"), "10/20"),
        (("1.1", "1.2"), "1.1, 1.2"),
        (("A", "B"), "a&b"),
        (("0", "1"), "0,1"),
        (("A/1", "A/2"), "A/1,A/2"),
    ],
)
def test_ids_keep_their_spelling_and_are_found_by_others(ids, written):
    last = ids[1].replace("2", "3") if "2" in ids[1] else "Z"
    table = read(f"task;time;pred|{ids[0]};5;|{ids[1]};5;|{last};5;{written}")
    assert table.product.tasks[2].predecessors == ids


def test_whole_numbers_with_a_point_are_whole_numbers():
    assert pairs(read("task,time,pred|1.0,5,|2.0,6,1.0")) == "1>2"


def test_a_dash_is_a_separator_where_the_column_shows_it():
    assert pairs(read("task,time,pred|1,5,|2,5,|3,5,|4,5,1-3|5,5,1-2-4")) == "1>4 3>4 1>5 2>5 4>5"


def test_successors():
    assert pairs(read("task,time,Followed by|1,5,2 3|2,6,3|3,7,")) == "1>2 1>3 2>3"


@pytest.mark.parametrize(
    ("cell", "meant"),
    [
        (5.9, "5>12 9>12"),
        (5.11, "5>12 11>12"),
        (dt.date(2024, 3, 4), "3>12 4>12"),
        ("4-Mar", "3>12 4>12"),
        (dt.date(2005, 3, 1), None),
    ],
)
def test_a_list_that_became_a_number_or_a_date_is_recovered_if_one_reading_fits(cell, meant):
    if meant is None:
        assert "either '1, 3, 5' or '3, 5'" in refusal(last_predecessors(cell))
    else:
        table = read(last_predecessors(cell))
        assert pairs(table) == meant
        assert "(cell C13)" in table.warnings[0]


@pytest.mark.parametrize(
    ("cell", "choices"), [(5.1, "'1, 5' or '5, 10'"), (dt.date(2024, 3, 5), "'3, 5' or '3, 4, 5'")]
)
def test_the_cell_is_named_if_two_readings_fit(cell, choices):
    message = refusal(last_predecessors(cell))
    assert "sheet 'Sheet', row 13 (cell C13)" in message
    assert f"either {choices}" in message


@pytest.mark.parametrize(
    "rows",
    [
        [["Precedence"], ["1;2"], ["(1, 3)"]],
        [["1 -> 2"], ["1 -> 3"]],
        [[1.2], [1.3]],
        [["From", "To"], [1, 2], [1, 3]],
        [["Successor", "Predecessor"], [2, 1], [3, 1]],
        [["Task", "Predecessors"], [1, "-"], [2, 1], [3, 1]],
        [["Task", "Successors"], [1, "2, 3"]],
        [["i", "j"], [1, 2], [1, 3]],
        [[1, 2], [1, 3]],
        [[None, 1, 2, 3], [1, 0, 1, 1], [2, 0, 0, 0], [3, 0, 0, 0]],
        [["Task", 1, 2, 3], [1], [2, "x"], [3, "x"]],
    ],
)
def test_precedence_on_a_sheet_of_its_own(rows):
    assert pairs(read(workbook(Tasks=TASKS, Precedence=rows))) == "1>2 1>3"


def test_pairs_of_another_kind_are_no_precedence():
    assert pairs(read(workbook(Tasks=TASKS, incompatible_tasks=[["1;2"], ["1;3"]]))) == ""
    unnamed = workbook(Tasks=TASKS, Sheet2=[[1, 2], [1, 3]])
    assert "ignore=Sheet2" in read(unnamed).warnings[0]
    assert pairs(read(unnamed, columns=["ignore=Sheet2"])) == ""


def test_a_bad_pair_is_named_on_its_sheet():
    assert "sheet 'Precedence', row 3 (cell A3): '1;9'" in refusal(
        workbook(Tasks=TASKS, Precedence=[["Pairs"], ["1;2"], ["1;9"]])
    )


def test_a_matrix_beside_the_times():
    assert pairs(read("task,time,A,B,C|A,5,0,1,1|B,6,-1,0,0|C,7,-1,0,0")) == "A>B A>C"
    both_ways = "task,time,A,B,C|A,5,0,1,0|B,6,0,0,0|C,7,0,1,0"
    assert "--column successors=matrix" in refusal(both_ways)
    assert pairs(read(both_ways, columns=["successors=matrix"])) == "A>B C>B"


def test_several_columns_of_predecessors():
    assert pairs(read("task,time,Pred 1,Pred 2|1,5,,|2,5,1,|3,5,1,2")) == "1>2 1>3 2>3"
    assert pairs(read("task,time,Predecessors,|1,5,,|2,5,1,|3,5,1,2")) == "1>2 1>3 2>3"


def test_a_year_that_may_have_been_typed_is_asked_about_whatever_the_date_today():
    assert pairs(read(last_predecessors(dt.date(2040, 3, 4)))) == "3>12 4>12"
    assert "either '3, 4, 40' or '3, 4'" in refusal(last_predecessors(dt.date(2040, 3, 4), count=45))


def test_the_order_of_the_rows_can_be_kept():
    assert pairs(read("task,time|Cut,5|Sew,6|Total,11|Box,2", precedence="rows")) == "Cut>Sew Sew>Box"
    own = read("task,time,pred|1,5,|2,6,|3,2,1", precedence="rows")
    assert (pairs(own), own.warnings) == (
        "1>2 2>3",
        ("the file's own precedence is not used, because --precedence is given",),
    )
    assert pairs(read("3|5|6|7|1,3", precedence="rows")) == "1>2 2>3"
    assert read("task,time|1,5|2,6", precedence="none").warnings == ()


def test_a_sequence_column_orders_the_tasks_and_leaves_equal_numbers_free():
    text = "Seq,Task,Time|10,a,5|30,d,1|20,b,6|20,c,2"
    assert pairs(read(text, precedence="sequence")) == "b>d c>d a>b a>c"
    assert pairs(read(text.replace("Seq", "Wave"), columns=["sequence=Wave"])) == "b>d c>d a>b a>c"
    restarting = "Station,Seq,Task,Time|B,1,a,5|B,2,b,6|A,1,c,2|A,2,d,1"
    assert pairs(read(restarting, precedence="sequence")) == "a>b b>c c>d"
    assert "(cell A3): task d has no place" in refusal(text.replace("30", ""), precedence="sequence")
    assert "no column gives a sequence" in refusal("Task,Time|a,5|b,6", precedence="sequence")
    assert "no sequence column" in refusal("3|5|6|7|1,3", precedence="sequence")


@pytest.mark.parametrize(
    "second",
    [
        "1,2|1,3",
        "1 -> 2|1 -> 3",
        "from,to|1,2|1,3",
        "task,time,predecessors|1,9,|2,9,1|3,9,1",
        workbook(Notes=[["Drawn by Ann"]], Precedence=[["1;2"], ["1;3"]]),
    ],
)
def test_the_precedence_may_come_from_a_second_file(second):
    table = read("task,time|1,5|2,6|3,7", precedence=file(second))
    assert (pairs(table), table.product.tasks[0].times) == ("1>2 1>3", (5_000_000,))


def test_faults_of_a_second_file_name_that_file(tmp_path):
    (tmp_path / "order.csv").write_text("from,to\n1,2\n2,9")
    tasks = "task,time|1,5|2,6"
    assert "order.csv, row 3 (cell B3)" in refusal(tasks, precedence=tmp_path / "order.csv")
    assert "is 'rows', 'sequence', 'none' or a file, but there is no file row" in refusal(tasks, precedence="row")
    assert "precedence loop" in refusal(tasks, precedence=file("from,to|1,2|2,1"))


@pytest.mark.parametrize(
    "advice",
    [
        [["List the predecessors of each task"], ["Give each time in seconds"]],
        [["Column", "Predecessors"], ["Task", "The tasks that come first"], ["Time", "How long it takes"]],
        [["Step", "Time and predecessors"], [1, "Fill in the yellow cells"], [2, "Send the file to Ann"]],
    ],
)
def test_instructions_on_another_sheet_are_left_out(advice):
    table = read(workbook(README=advice, Tasks=[["Task", "Time", "Predecessors"], [1, 5], [2, 6, 1]]))
    assert (pairs(table), table.reading.left_out) == ("1>2", ["sheet 'README' (no tasks, precedence or demand)"])


def test_missing_precedence_is_a_warning():
    assert "no precedence" in read("task,time|1,5|2,6").warnings[0]
