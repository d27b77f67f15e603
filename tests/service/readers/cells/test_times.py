import datetime as dt

import pytest

from tests.support.tables import read, refusal, times, workbook


@pytest.mark.parametrize(
    ("written", "seconds"),
    [
        ("12 s", 12),
        ("1:30", 90),
        ("0:01:30,5", 90.5),
        ("1 min 30 sec", 90),
        ("1m30s", 90),
        ("1'30''", 90),
        ("1,5 Min.", 90),
        ("90秒", 90),
        ("9E+1", 90),
        ("1 200,5", 1200.5),
        ("–", 0),
    ],
)
def test_times_are_read_as_people_write_them(written, seconds):
    assert times(read(f"task;time (s)|1;{written}|2;7"))["1"] == seconds


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Time", "s"),
        ("SMV", "min"),
        ("SAM (sec)", "s"),
        ("time_min", "min"),
        ("Zeit in Minuten", "min"),
        ("Temps [cmin]", "cmin"),
        ("TMU", "tmu"),
        ("Hours", "h"),
        ("时间（分钟）", "min"),
        ("Time (min/pc)", "min"),
    ],
)
def test_the_unit_comes_from_the_header(header, unit):
    table = read(f"task,{header}|1,2")
    assert (table.product.time_unit, times(table)) == (unit, {"1": 2})
    assert read(f"task,{header}|1,2", time_unit="min").product.tasks[0].times == (120_000_000,)


def test_units_may_differ_by_column_or_by_row():
    assert times(read("task,A (s),B (min)|1,30,2")) == {"1": [30, 120]}
    assert times(read("task,time,unit|1,30,s|2,2,min")) == {"1": 30, "2": 120}


def test_bare_numbers_among_minutes_are_asked_about():
    assert times(read("task,time|1,2 min|2,3 min")) == {"1": 2, "2": 3}
    assert "--time-unit min or --time-unit s" in refusal("task,time|1,2 min|2,30")


def test_time_cells_are_durations():
    assert times(read(workbook(S=[["Task", "Time"], [1, dt.time(0, 0, 22)], [2, dt.time(0, 1, 30)]]))) == {
        "1": 22,
        "2": 90,
    }


def test_minutes_and_seconds_that_excel_took_for_hours_and_minutes_are_asked_about():
    book = workbook(S=[["Task", "Time"], [1, dt.time(0, 45)], [2, dt.time(1, 30)]])
    assert "either 90 min (--time-unit min) or 90 s" in refusal(book)
    assert times(read(book, time_unit="s")) == times(read(book, time_unit="min")) == {"1": 45, "2": 90}


@pytest.mark.parametrize(
    "written", ["nan", "inf", "1e999", "5-7", "1/2", "12 kg", "about 5", "n/a", "#REF!", "90000", "1_0", "TRUE"]
)
def test_what_is_no_time_is_refused_at_its_cell(written):
    assert "row 3 (cell B3): the time of task 2" in refusal(f"task,time|1,5.5|2,{written}|3,7")


def test_a_formula_with_no_value_is_not_a_zero_time():
    message = refusal(workbook(Study=[["Task", "Time"], [1, 5], [2, "=B2*2"]]))
    assert "sheet 'Study', row 3 (cell B3): the time of task 2: its formula was never calculated" in message


def test_a_task_with_no_time_at_all_is_a_warning():
    assert "no time is given for task 2" in read("task,name,time,pred|1,a,5,|2,b,,1").warnings[0]


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("task,Minutes per unit|1,2", "min"),
        ("task,Time (m)|1,2", "min"),
        ("task,Time (0.01 min)|1,2", "cmin"),
        ("Vorgang;te (min/100 Stk)|1;2", "cmin"),
        ("Time in 1/100 min||task,time|1,2", "cmin"),
        ("Times in minutes; takt 2 min||task,time|1,2", "min"),
        ("task,time|1,2||Note: all times are in minutes,", "min"),
        ("task,time|1,2||Total time in minutes,", "s"),
    ],
)
def test_the_unit_is_found_however_it_is_given(text, unit):
    table = read(text)
    assert (table.product.time_unit, times(table)) == (unit, {"1": 2})


@pytest.mark.parametrize("header", ["SAM/dozen", "Std hours per 100", "Time (MOD)"])
def test_a_unit_that_is_not_read_is_refused(header):
    assert f"the unit of '{header}' is none of" in refusal(f"task,{header}|1,2")


def test_each_cell_of_a_unit_column_counts():
    assert times(read("task,time,unit|1,30,sec.|2,2,m|3,1,min")) == {"1": 30, "2": 120, "3": 60}
    assert "row 3 (cell C3): the time of task 2: 'day'" in refusal("task,time,unit|1,30,s|2,2,day")


def test_minutes_beside_seconds_are_one_time_only_where_they_agree():
    assert times(read("task,Time (sec),Time (min)|1,90,1.5|2,44,0.7")) == {"1": 90, "2": 44}
    assert "their sum" in refusal("task,Time (min),Time (sec)|1,1,30|2,0,45|3,2,5")


@pytest.mark.parametrize("note", ["Setup times are in minutes", "Lunch time 30 min (unpaid)", "Curing time: two hours"])
def test_a_note_about_another_time_gives_no_unit(note):
    table = read(f"task,time|1,20|2,30||{note},")
    assert (table.product.time_unit, times(table)) == ("s", {"1": 20, "2": 30})
    assert "was not taken for the unit" in table.warnings[0]
    assert read(f"Takt 60 s; {note}||task,time|1,20|2,30").product.time_unit == "s"


@pytest.mark.parametrize("models", [("XR/10", "XR/20"), ("Pro 100", "Pro 200")])
def test_a_number_in_a_models_name_is_no_count_of_pieces(models):
    table = read("task,Time {},Time {}|1,3,4|2,5,6".format(*models))
    assert (table.product.models, times(table)["1"]) == (models, [3, 4])
