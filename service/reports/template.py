"""A workbook to fill in, which explains the mixed-model format by example."""

from service.reports.product_table import Listing
from service.reports.sheets import Workbook, make_room

_TASKS = Listing(
    ["Task", "Name", "Predecessors", "Time Desk (s)", "Time Floor (s)", "Time Clamp (s)", "Station", "Work type"],
    [
        ["10", "Place the base", None, 12, 18, None, "S1", "NVA"],
        ["20", "Fit the clamp", None, None, None, 25, "S1", "VA"],
        ["30", "Mount the arm", "10; 20", 30, 44, 30, "S1", "VA"],
        ["40", "Thread the cable", "30", 22, 35, 22, "S2", "VA"],
        ["50", "Fit the foot switch", "40", None, 28, None, "S2", "VA"],
        ["60", "Wire the socket", "40", 34, 34, 34, "S2", "VA"],
        ["70", "Fetch a shade", None, 9.5, 9.5, 9.5, "S3", "waste"],
        ["80", "Fit the shade", "60; 70", 16, 21, 16, "S3", "VA"],
        ["90", "Test and pack", "50; 80", 27, 40, 27, "S3", "NVA"],
    ],
)
_DEMAND = Listing(["Model", "Demand"], [["Desk", 240], ["Floor", 60], ["Clamp", 120]])
_GUIDE = (
    ("The example", "Three models of a lamp, built on one line. Type over it, and add rows and columns as you need."),
    ("Task", "An id of your choice, different in every row."),
    ("Name", "Optional."),
    ("Predecessors", "The ids of the tasks that must be done first, with semicolons between them. Blank for none."),
    (
        "Time ...",
        "A column for each model, with the unit in brackets: s, min, h, cmin, tmu or dmh. "
        "A blank means that the model skips the task. For a single model, keep one column.",
    ),
    ("Station", "Optional: where the task is done today. It lets you rebalance with few moves."),
    ("Work type", "Optional: VA (value-adding), NVA or waste. It colours the Yamazumi chart."),
    ("Other columns", "They are kept with the task. Rules can limit the sum of a number, such as area, at a station."),
    ("The demand sheet", "Units of each model in a shift. Delete the sheet to give the demand elsewhere."),
    ("To check the file", "taktline inspect FILE"),
    ("To balance it", "taktline balance FILE --stations 3"),
)


def template_workbook() -> bytes:
    workbook = Workbook()
    workbook.table(workbook.sheet("Tasks"), _TASKS)
    workbook.table(workbook.sheet("Demand"), _DEMAND)
    guide = workbook.sheet("How to fill it in")
    guide.hide_gridlines(2)
    guide.set_column(0, 0, 20)
    guide.set_column(1, 1, 100)
    workbook.title(guide, "How to fill it in")
    for row, (label, explanation) in enumerate(_GUIDE, 2):
        workbook.put(guide, row, 0, label, "label")
        workbook.put(guide, row, 1, explanation, "wrapped")
        make_room(guide, row, len(explanation), 100)
    return workbook.close()
