import datetime as dt

import pytest

from service.readers.demand.read import read_demand
from service.readers.demand.sequence_table import read_sequence_table
from service.readers.options import ReadOptions
from tests.support.tables import file, refusal, workbook

MONDAY, TUESDAY = dt.date(2026, 3, 16), dt.date(2026, 3, 17)


def demand(content, models=("M1", "M2"), line=None, **options):
    return read_demand(file(content), models, ReadOptions(**options), line)


def sequence_table(content, ruled=(), **options):
    return read_sequence_table(file(content), ruled, ReadOptions(**options))


@pytest.mark.parametrize(
    "text",
    [
        "model,demand|M1,1200|M2,30",
        "M1,1200|M2,30",
        '# Exported: 2026-03-01|# From: stores|M1,M2|"1,000",30|200,0',
        "M1,M2,Total|1200,30,1230",
        "Model,M1,M2|Demand,1200,30",
        "Wochenplan||Variante;Stückzahl|m1;1.200|M 2;30,0|Summe;1.230",
        "Model,Quantity,Price|M1,1000,5|M2,30,6|M1,200,5|,1230,",
        '{"units": {"M1": 1200, "M2": 30}}',
    ],
)
def test_demand_by_model(text):
    assert demand(text).units == {"M1": 1200, "M2": 30}


@pytest.mark.parametrize(
    "content",
    [
        "date,shift,model,units|2026-03-16,early,M1,5|2026-03-16,early,M2,6|2026-03-17,late,M1,7",
        "Datum;Schicht;M1;M2|16.03.2026;early;5;6|17.03.26;late;7;",
        "Day,Date,Shift,Model,Qty|Mon,3/16/2026,early,M1,5|,,,M2,6|Tue,17-Mar-2026,late,M1,7",
        "Model,Shift,2026-03-16,2026-03-17|M1,early,5,|M2,early,6,|M1,late,,7",
        workbook(
            Tasks=[["Task", "M1", "M2"], [1, 5, 6]],
            Week=[["Date", "Shift", "M1", "M2"], [MONDAY, "early", 5, 6], [46098, "late", 7]],
        ),
    ],
)
def test_demand_by_date_and_shift(content):
    rows = [(row.date, row.shift, row.model, row.quantity) for row in demand(content).rows]
    assert rows == [(MONDAY, "early", "M1", 5), (MONDAY, "early", "M2", 6), (TUESDAY, "late", "M1", 7)]


def test_orders():
    first, second = demand(
        "Order no,Model,Order quantity,Priority,Due date|007,M1,5,2,2026-03-16 2:30 PM|A8,M2,6,,2026-03-17"
    ).rows
    assert (first.order, first.quantity, first.priority, first.due) == ("007", 5, 2, dt.datetime(2026, 3, 16, 14, 30))
    assert (second.date, second.priority, second.due) == (None, None, dt.datetime(2026, 3, 17, 23, 59, 59))


@pytest.mark.parametrize(
    ("text", "orders"),
    [
        ("serial,model,colour,roof,hours|A1,M1,red,1,6.5|A2,M2,red,0,7|A3,M1,blue,1,8", ["A1", "A2", "A3"]),
        ("Order,Model|0070,M1|0071,M2|0070,M1|Total,", ["0070", "0071", "0070"]),
        ("model,roof|M1,1|M2,0|M1,0", [None] * 3),
    ],
)
def test_with_no_quantity_each_row_is_a_unit(text, orders):
    table = demand(text)
    assert (table.units, [row.order for row in table.rows]) == ({"M1": 2, "M2": 1}, orders)


def test_numbers_that_may_be_orders_are_not_taken_for_quantities():
    text = "Ticket,Model|5001,M1|5002,M2|5003,M1"
    assert "either quantities (--column demand=Ticket) or order numbers" in refusal(text, demand)
    assert demand(text, columns=["order=Ticket"]).units == {"M1": 2, "M2": 1}
    assert "the serial A1 is repeated" in refusal("serial,model|A1,M1|A1,M2", demand)


def test_the_rows_of_other_lines_are_never_added():
    text = "Line,Model,Qty|Line 1,M1,300|,M2,40|Line 2,M1,250|Line 2,M9,5"
    for table in demand(text, line="1"), demand(text, line="L1"), demand(text, line="2", demand_line="line 1"):
        assert table.units == {"M1": 300, "M2": 40}
        assert "not the 2 rows with Line 2" in table.reading.warnings[0]
    for line in None, "pumps":
        assert 'those of Line 1 (--demand-line "Line 1")' in refusal(text, demand, line=line)
    assert demand("Team,M1,M2|A,5,6|B,1,2", line="B").units == {"M1": 1, "M2": 2}
    assert demand("Team,M1,M2|A,5,6|B,1,2", columns=["ignore=Team"]).units == {"M1": 6, "M2": 8}
    assert "none of 2" in refusal("Line,Model,Qty|1,M1,300", demand, line="2")
    assert "no column of the demand names a line" in refusal("Model,Qty|M1,300", demand, demand_line="1")


def test_the_items_of_an_order_are_not_taken_for_lines():
    assert "all rows together" in refusal("Order,Line,Model,Qty|A,1,M1,5|A,2,M2,6|B,1,M1,7", demand, line="1")


def test_a_date_that_reads_two_ways_is_asked_about():
    text = "date,M1|03/04/2026,5"
    assert "(--date-order dmy) or the month (--date-order mdy)" in refusal(text, demand)
    assert demand(text, date_order="mdy").rows[0].date == dt.date(2026, 3, 4)
    assert demand(text + "|13/04/2026,5").rows[0].date == dt.date(2026, 4, 3)


def test_a_single_model_need_not_be_named():
    assert demand("date,units|2026-03-16,160", ["default"]).units == {"default": 160}
    assert demand("model,units|Pump,160", ["default"]).units == {"default": 160}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("model,demand|M1,5|M9,6", "row 3 (cell A3): demand for the unknown model 'M9'; the models are M1, M2"),
        ("M1,M2,M9|5,6,7", "row 1 (cell C1): demand for the unknown model 'M9'"),
        ("model,demand|M1,2.5|M2,-1", "row 3 (cell B3): '-1' is not a whole number"),
        ("model,demand|M1,0|M2,0", "there is no demand"),
        ("date,demand|2026-03-16,5", "no column names the models"),
        ("date,M1|2026-02-30,5", "'2026-02-30' is not a date"),
        ("model,Week 1,Week 2|M1,5,6", "--column"),
    ],
)
def test_bad_demand_is_refused_at_its_cell(text, message):
    assert message in refusal(text, demand)


def test_a_sequence_table_has_loads_and_options():
    table = sequence_table(
        "Mix|Modell;Menge;Notes;S1 (min);S2 (min);Sunroof;Total|A;2;new;1,5;2;x;3,5|B;3;;1;;;1", ["sunroof", "A"]
    )
    assert (table.models, table.demand, table.stations, table.time_unit) == (("A", "B"), (2, 3), ("S1", "S2"), "min")
    assert table.loads == ((90_000_000, 60_000_000), (120_000_000, 0))
    assert table.options == {"sunroof": ("A",)}


def test_a_bad_sequence_table_is_refused_at_its_cells():
    assert refusal("model,demand,S1,o1|A,2,x,1|A,1.5,5,2", sequence_table, ruled=["o1"]).splitlines() == [
        "row 3 (cell A3): the model A is repeated",
        "row 3 (cell B3): the demand: '1.5' is not a whole number, 0 or more",
        "row 3 (cell D3): 'o1' is an option, marked 1 or 0, not '2'",
        "row 2 (cell C2): the time of model A: 'x' is not a number",
    ]
