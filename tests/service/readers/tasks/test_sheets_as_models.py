from tests.support.tables import pairs, read, refusal, times, workbook

HEADER = ["Task", "Name", "Time", "Predecessors"]
SMALL = [HEADER, [1, "Frame", 40], [2, "Pump", 30, 1], [3, "Hose", 20, 1]]
LARGE = [HEADER, [1, "Frame", 50], [2, "Pump", 45, 1], [3, "Hose", 20, 2], [4, "Guard", 9, 3]]


def test_one_sheet_is_read_with_its_own_precedence():
    book = workbook(Small=SMALL, Large=LARGE, Demand=[["Model", "Quantity"], ["Small", 5], ["Large", 6]])
    assert "or join them as models with --sheet Small --sheet Large" in refusal(book)
    table = read(book, sheet="Small")
    assert (pairs(table), table.demand) == ("1>2 1>3", None)
    assert "sheet 'Large' (of other tasks)" in table.reading.left_out

    joined = read(book, sheet=["Small", "large"])
    assert (joined.product.models, joined.demand) == (("Small", "Large"), {"Small": 5, "Large": 6})
    assert times(joined) == {"1": [40, 50], "2": [30, 45], "3": [20, 20], "4": [0, 9]}
    assert pairs(joined) == "1>2"
    assert joined.product.tasks[2].predecessors_by_model == {"Small": ("1",), "Large": ("2",)}
    assert "named twice" in refusal(book, sheet=["Small", "small"])


def test_sheets_that_number_their_tasks_apart_are_joined_by_name():
    twin = [["Task", "Name", "Time (min)"], [1, "Frame", 1], [2, "Second pump", 0.5], [3, "Pump", 0.5]]
    joined = read(workbook(Small=SMALL, Twin=twin), sheet=["Small", "Twin"])
    assert times(joined) == {"1": [40, 60], "2": [30, 30], "3": [20, 0], "Twin.2": [0, 30]}


def test_each_sheet_may_have_a_sheet_of_precedence():
    tasks = [["Task", "Time"], [1, 5], [2, 6], [3, 7]]
    orders = {"Precedence A": [["From", "To"], [1, 2]], "Precedence B": [["From", "To"], [1, 3]]}
    assert pairs(read(workbook(A=tasks, B=tasks, **orders), sheet="B")) == "1>3"
    assert pairs(read(workbook(A=tasks, B=tasks, Precedence=orders["Precedence A"]), sheet=["A", "B"])) == "1>2"


def test_a_text_file_has_no_sheets_to_join():
    assert "has no sheets to join" in refusal("task,time|1,5", sheet=["A", "B"])
