import pytest

from tests.support.tables import pairs, read, refusal, times, workbook

MIXED = {"1": [5, 6], "2": [7, 0]}


@pytest.mark.parametrize(
    "text",
    [
        "Time study, line 4||Task,Time|1,5|2,7|3,4",
        "Product:,Pump,Station,3|Date,2026-01-05||Task,Time|1,5|2,7|3,4",
        ",,|,,Task,,Time|,,1,,5|,,,,|,,2,,7|,,3,,4",
        "Task,Time|1,5|2,7|3,4|Total,16",
        "Task,Time|1,5|2,7|3,4|,16",
        "Task,Name,Time|1,a,5|2,b,7|3,c,4|4,Total time,16|5,,|6,,",
        "Task,Name,Time|Frame,,|1,a,5|2,b,7|,Subtotal frame,12|,Wheels,|3,c,4|,Summe,16",
        "Task,Time|1,5|2,7|Task,Time|3,4",
        "Task,Time|1,5|2,7|3,4||Line efficiency,94|Prepared by,Ann",
        "# exported, with care|Task,Time|1,5|# a remark, 7|2,7|3,4",
        "Task,1,2,3|Time,5,7,4",
        "Task,Time|1,5|2,7|3,4||Station,Tasks,Station time|1,1 2,12|2,3,4",
        "Task,Time,,Station,Load|1,5,,S1,16|2,7|3,4",
    ],
)
def test_titles_totals_and_notes_are_left_out(text):
    assert times(read(text)) == {"1": 5, "2": 7, "3": 4}


def test_what_is_left_out_is_listed():
    left_out = read("Pump line|Task,Time|1,5|2,7|Total,12").reading.left_out
    assert left_out == ["row 1: 'Pump line' (above the header)", "row 5: 'Total' (a total)"]


def test_a_task_is_not_taken_for_a_total():
    assert times(read("Task,Name,Time|1,Fit,5|2,Total inspection,7|3,Sum up,12")) == {"1": 5, "2": 7, "3": 12}
    assert list(times(read("Task,Time|Fit,5|Total inspection,7|Pack,12"))) == ["Fit", "Total inspection", "Pack"]


@pytest.mark.parametrize(
    "text",
    [
        "Task,Time (min),|,Sedan,Wagon|1,5,6|2,7,",
        ",Time (min),|Task,Sedan,Wagon|1,5,6|2,7,",
        "Task,,Time (min)|,Sedan,Wagon|1,5,6|2,7,",
        "Task,Sedan,Wagon|,min,min|1,5,6|2,7,",
        "All times in minutes|Task,Sedan,Wagon|1,5,6|2,7,",
        "Task,Model,|,Sedan,Wagon|,[min],[min]|1,5,6|2,7,",
        ",Sedan,,Wagon,|Task,Time (min),SD,Time (min),SD|1,5,1,6,1|2,7,1,,",
    ],
)
def test_headers_of_several_rows_give_models_and_units(text):
    table = read(text)
    assert (table.product.models, table.product.time_unit, times(table)) == (("Sedan", "Wagon"), "min", MIXED)


def test_merged_cells_hold_for_all_that_they_cover():
    rows = [
        ["Task", "Station", "Time", None, "Area"],
        [None, None, 100, 200],
        [1, "S1", 5, None, 2],
        [2, None, 7, 8, 3],
    ]
    product = read(workbook(Sheet=rows, merges=["A1:A2", "B1:B2", "C1:D1", "E1:E2", "B3:B4", "C3:D3"])).product
    assert product.models == ("100", "200")
    assert product.tasks[0].times == (5_000_000, 5_000_000)
    assert product.tasks[1].attributes == {"station": "S1", "Area": 3}


def test_a_time_merged_over_two_tasks_is_refused():
    assert "(cell B2): one time is merged" in refusal(workbook(S=[["Task", "Time"], [1, 5], [2]], merges=["B2:B3"]))


def test_the_sheet_with_tasks_is_found_among_others():
    tasks = [["Task", "Time"], [1, 5], [2, 7]]
    book = workbook(
        Cover=[["Pump line"]], Tools=[["Task", "Robot"], [1, 1], [2, 0]], Study=tasks, Old=tasks, hidden=["Old"]
    )
    assert read(book).reading.sheet == "Study"


def test_two_sheets_of_tasks_need_a_choice():
    book = workbook(Pump=[["Task", "Time"], [1, 5]], Valve=[["Task", "Time"], [1, 9]])
    assert "'Pump', 'Valve' could each hold the tasks; choose one with --sheet" in refusal(book)
    assert times(read(book, sheet="valve")) == {"1": 9}
    assert "its sheets are 'Pump', 'Valve'" in refusal(book, sheet="Hose")


@pytest.mark.parametrize(
    "text",
    [
        "Cycle time,1.5,min||Task,Time|1,5|2,7",
        "Takt time: 90 s|Task,Time|1,5|2,7",
        "Task,Time|1,5|2,7|Cycle time,90",
        "Task,Time,Takt|1,5,90|2,7,90",
        "Task,Time,,,|1,5,,Taktzeit (s),90|2,7,,,",
    ],
)
def test_a_cycle_time_in_the_file_is_the_default(text):
    table = read(text)
    assert (table.cycle_time, times(table)) == (90, {"1": 5, "2": 7})


@pytest.mark.parametrize(
    ("text", "cycle_time"),
    [
        ("Task,Time|Fit,5|CT wiring,90", None),
        ("Task,Name,Time,Remark|1,Fit,5,CT 90|2,Test,7,", None),
        ("Station cycle time,11|Task,Time|1,5|2,7", None),
        ("Task,Station,Time|Fit,1,5|Screw,1,7|Cycle time,1,12|Test,2,4|Pack,2,8|Cycle time,2,12", None),
        ("Task,Time|1,5|2,7|3,4||Station,Cycle time|1,8|2,8", None),
        ("Takt time:,30,Cycle time:,27|Task,Time|1,5|2,7", 30),
        ("Takt time:,#DIV/0!,Cycle time:,27|Task,Time|1,5|2,7", None),
        ("Desired cycle time (C) = 40 s|Task,Time|1,5|2,7", 40),
    ],
)
def test_a_cycle_time_needs_a_label_that_is_nothing_else(text, cycle_time):
    assert read(text).cycle_time == cycle_time


@pytest.mark.parametrize(
    "text",
    [
        "Made by:,Ann,Process name:,Pump,Product:,P7|Time unit,secs||Task,Time|Fit,5|Screw,7|Test,4",
        "Process name,Pump,Model,P7,Shift,2|Task,Time|Fit,5|Screw,7|Test,4",
        "Task,Time|Fit,5|Screw,7|Test,4|,0|,0|Total,16|Prepared by:,Ann|Operators,3|Pitch,5.3",
        "No,Task,Time|1,Fit,5|2,Screw,7|3,Test,4|,#N/A,#N/A|0,0,0|5,0,0",
        "Task,Time|Fit,5|Screw,7|Station 1,12|Test,4||Target output per hour,300",
        "Task,Time|Station 1,12|Fit,5|Screw,7|Station 2,|Test,4",
        "No,Task,Time|1,Frame,12|1.1,Fit,5|1.2,Screw,7|2,Test,4|3,,0||Notes:,,|1.,Timed by video,",
    ],
)
def test_forms_sums_spare_rows_and_signatures_are_no_tasks(text):
    table = read(text)
    assert [(task.name or task.id, task.times[0] / 1e6) for task in table.product.tasks] == [
        ("Fit", 5),
        ("Screw", 7),
        ("Test", 4),
    ]
    assert len(table.reading.left_out) == len([line for line in text.split("|") if line]) - 4


def test_a_time_that_happens_to_be_a_sum_is_no_total():
    assert list(times(read("Time|10|20|30|15")).values()) == [10, 20, 30, 15]
    assert "row 3 (cell A3): this row is not empty but has no task id" in refusal(
        "No,Task,Time|1,Cut,4|,Sew,12|3,Iron,5|4,Fold,7|5,Box,2"
    )


def test_a_last_row_with_the_sum_of_all_others_is_asked_about():
    assert "row 6: 'Kopā' has the sum of all times above it" in refusal("Task,Time|Cut,5|Sew,7|Iron,4|Box,2|Kopā,18")


def test_a_task_with_a_blank_time_is_not_joined_to_the_header():
    table = read("No,Name,Time,,Pred|,,Sedan,Wagon,|1,Fit rail,,40,|2,Test,12,14,1")
    assert (table.product.models, times(table)) == (("Sedan", "Wagon"), {"1": [0, 40], "2": [12, 14]})
    assert "row 1: this row looks like a task" in refusal("1,5|Task,Time|2,7|3,4")


def test_the_header_row_can_be_named():
    text = "Task,Time|1,99||Step,Duration|1,5|2,7"
    assert "choose the later with --header-row 4" in refusal(text)
    assert times(read(text, header_row=4)) == {"1": 5, "2": 7}
    assert times(read("Op,5|Nut,7", header_row=0)) == {"Op": 5, "Nut": 7}
    assert "row 3 is empty" in refusal(text, header_row=3)
    book = workbook(Tasks=[["Pump"], ["Task", "Time"], [1, 5], [2, 7]], Precedence=[["From", "To"], [1, 2]])
    assert pairs(read(book, header_row=2)) == "1>2"


def test_the_work_is_compared_with_the_sheets_total():
    for agreeing in "Total,120", "Total (min),2", "Total time:,120":
        table = read(f"Task,Time (s)|1,30|2,90|{agreeing}")
        assert table.reading.total_agrees
        assert "the work agrees with the sheet's total" in table.summary
    for text in "Task,Time|1,30|2,90|Total,130", "Total work content,130|Task,Time|1,30|2,90":
        assert "the sheet's total is 130, but the tasks add up to 120 s" in read(text).warnings[0]
    assert read("Task,Time|1,30|2,90").reading.total_agrees is None


def test_numbers_under_no_header_are_listed():
    table = read("Task,Time,,|1,5,6,|2,7,8,")
    assert table.reading.left_out == ["column C (no header)"]
    assert "column C has numbers but no header" in table.warnings[0]


def test_numbers_may_restart_at_each_station():
    table = read("Station,No,Task,Time,Pred|Bend,1,Pick,5,|,2,Fit,6,1|Braze,1,Pick,4,|,2,Weld,3,1")
    assert pairs(table) == "Bend-1>Bend-2 Braze-1>Braze-2"
    assert list(times(read("No,Task,Time|Station 1,,|1,Pick,5|2,Fit,6|Station 2,,|1,Pick,4"))) == [
        "Station1-1",
        "Station1-2",
        "Station2-1",
    ]
    assert "not clear which task '2' is" in refusal("Station,No,Time,Pred|A,1,5,|A,2,6,1|B,1,4,2|B,2,3,1")
    assert "name the station's column" in refusal("No,Task,Time|1,Pick,5|2,Fit,6|1,Pick,4")


def test_demand_is_read_from_a_row_a_column_or_a_sheet():
    tasks = [["Task", "A", "B"], [1, 5, 6], [2, 7, None]]
    for content in (
        "Task,A,B|1,5,6|2,7,|Demand,20,30",
        "Task,Model,Time,Demand|1,A,5,20|1,B,6,30|2,A,7,20",
        "Model,Demand|A,20|B,30||Task,A,B|1,5,6|2,7,",
        "Task,A,B,,Model,Demand|1,5,6,,A,20|2,7,,,B,30",
        workbook(Tasks=tasks, Bedarf=[["A", "B"], [20, 30]]),
    ):
        table = read(content)
        assert (table.demand, times(table)) == ({"A": 20, "B": 30}, MIXED)


def test_precedence_may_stand_beside_the_tasks():
    assert pairs(read("Task,Time,,From,To|1,5,,2,3|2,7,,1,3|3,4,,,")) == "2>3 1>3"
