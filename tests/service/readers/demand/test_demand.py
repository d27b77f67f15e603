import datetime as dt

import pytest

from service.readers.demand.changeover_table import read_changeover_table
from service.readers.demand.read import read_demand
from service.readers.demand.sequence_table import read_sequence_table
from service.readers.options import ReadOptions
from service.readers.remedies import remedies_without
from solvers.errors import InputError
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


def on_days(days, **options):
    return demand("|".join(["date,M1", *(f"{day},5" for day in days.split())]), **options)


@pytest.mark.parametrize(
    ("days", "first", "warns"),
    [
        ("28/12/26 29/12/26", "2026-12-28", False),
        ("28-12-26 04-01-27", "2026-12-28", False),
        ("21.03.20", "2020-03-21", False),
        ("27-03-27", "2027-03-27", False),
        ("28.12.26", "2026-12-28", True),
    ],
)
def test_a_short_year_is_last_where_the_dates_allow_it(days, first, warns):
    table = on_days(days)
    assert (str(table.rows[0].date), bool(table.reading.warnings)) == (first, warns)


@pytest.mark.parametrize("days", ["27-03-09", "27/01/25 27/01/26", "26.12.28 27.01.04"])
def test_a_short_year_that_seems_to_stand_first_is_not_guessed(days):
    assert "seems to have its year first" in refusal(days, on_days)
    assert on_days(days, date_order="dmy").rows[0].date.day == int(days[:2])


def test_the_dates_over_shifts_show_their_order_too():
    assert demand("Model,03/04/2026 early,13/04/2026 early|M1,5,6").rows[0].date == dt.date(2026, 4, 3)


@pytest.mark.parametrize("header", ["Order date", "Date of order", "Created on", "Auftragsdatum", "Fecha de pedido"])
def test_the_day_that_an_order_came_in_is_not_its_day_of_production(header):
    text = f"Order,{header},Model,Qty|A,2026-03-16,M1,5"
    table = demand(text)
    assert (table.rows[0].date, table.rows[0].options) == (None, {})
    assert "was not taken as the day of production" in table.reading.warnings[0]
    assert demand(text, columns=[f"date={header}"]).rows[0].date == MONDAY
    table = demand(f"{header},Build date,Model,Ordered|2026-03-16,2026-03-17,M1,5")
    assert (table.rows[0].date, table.units, table.reading.warnings) == (TUESDAY, {"M1": 5}, [])


def test_an_order_date_in_a_sequence_table_is_no_order_and_no_station():
    table = sequence_table("Order date,Order,Model,Qty,S1|46098,A,M1,5,10|46098,B,M2,5,12")
    assert ([row.order for row in table.rows], table.stations) == (["A", "B"], ("S1",))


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


@pytest.mark.parametrize(
    ("text", "line", "expected"),
    [
        ("Date,Model,Qty|2026-03-16,M1,5|2026-03-17,M1,|,M2,6", None, [(MONDAY, 5), (TUESDAY, 6)]),
        ("Date,Model,Qty|2026-03-16,,|,M1,5|2026-03-17,,|,M2,6", None, [(MONDAY, 5), (TUESDAY, 6)]),
        ("Date,Line,M1|2026-03-16,1,1|,2,5|2026-03-17,1,2|,2,6", "2", [(MONDAY, 5), (TUESDAY, 6)]),
        ("Line,Model,Qty|1,M1,5|2,M1,|,M2,6", "1", [(None, 5)]),
    ],
)
def test_a_blank_repeats_the_value_above_though_that_row_is_left_out(text, line, expected):
    assert [(row.date, row.quantity) for row in demand(text, line=line).rows] == expected


@pytest.mark.parametrize(
    "text",
    [
        "Order,Customer,Model,Qty|1,TotalEnergies,M1,10|SUM-2,Acme,M2,6|3,Total Tools,M2,8|3 Total,,,8",
        "Date,M1,M2|2026-03-16,2,3|2026-03-17,3,4|,5,7|2026-03-23,1,3|2026-03-24,4,4|,5,7|,10,14|Signed,,",
        "Shift,M1,M2|Early,4,6|Late,6,8|Average,5,7",
        "Order,Model,Total qty|A,M1,10|B,M2,14",
        "Order,Model,Pcs|A,M1,10|B,M2,14",
        "Order,Model,Lot size|A,M1,10|B,M2,14",
        "Model,Total|M1,10|M2,14",
        "Order,Model,Planned|A,M1,10|B,M2,14",
        "Model,Qty due|M1,10|M2,14",
        "Model,Target,Actual|M1,10,9|M2,14,15",
        "Model,Day shift,Night shift|M1,4,6|M2,6,8",
    ],
)
def test_every_quantity_counts_once(text):
    assert demand(text).units == {"M1": 10, "M2": 14}


def test_a_quantity_that_happens_to_be_a_sum_is_no_total():
    assert demand("Date,Qty|2026-03-16,5|,5|,10|2026-03-17,1", ["M1"]).units == {"M1": 21}


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Model,Shift 1,Shift 2,Night|M1,5,6,7", "'Night' has numbers beside the quantities"),
        ("Model,Type,2026-03-16|M1,Plan,5|M1,Actual,4", "rows that differ in 'Type' (Plan, Actual) were added up"),
        ("Order,Model,Qty,Status|A,M1,5,Open|B,M2,6,Cancelled", "'Cancelled' were read too"),
        ("Order,Model,Qty,Delivered|A,M1,5,2", "the units in 'Delivered' were not taken off 'Qty'"),
        ("Customer,Model,Qty|Total Tools,M1,5|Acme,M2,6", "'Total Tools' was taken for a total"),
        ("Ship date,Model,Qty|2026-03-16,M1,5", "'Ship date' was taken as the day of production"),
        ("Model,From,To,Qty|M1,2026-03-16,2026-03-20,5", "'From' was taken as the day of production"),
        ("Model,Qty,Priority (1 = highest)|M1,5,1", "was read the other way round"),
    ],
)
def test_demand_that_may_be_misread_has_a_warning(text, warning):
    assert warning in " ".join(demand(text).reading.warnings)


@pytest.mark.parametrize(
    "text",
    [
        "Model,Demand,Shift,Week,S1|A,3,1,12,10|B,2,2,12,11|Total demand,5,,,",
        "Model,Daily demand,Weekly demand,S1|A,3,15,10|B,2,10,11|Weighted average,5,25,10.4|Takt,,,12",
        "Order,Model,Total qty,Customer no,S1|o1,A,3,4711,10|o2,B,2,4712,11",
        "Order,Model,Qty,S1|o1,A,3,10|o2,B,2,11|Total,,5,21",
    ],
)
def test_labels_and_sums_in_a_sequence_table_are_no_stations_or_models(text):
    table = sequence_table(text)
    assert (table.models, table.demand, table.stations, table.reading.warnings) == (("A", "B"), (3, 2), ("S1",), [])


def test_an_order_to_sequence_that_has_no_quantity_has_a_warning():
    assert "row 2: the order has no quantity" in sequence_table("Order,Model,Qty|o1,A,|o2,B,2").reading.warnings[0]


def test_a_station_that_is_left_out_for_its_name_has_a_warning():
    assert "'Finish' was not taken" in sequence_table("Model,Demand,Paint,Finish|A,3,10,4").reading.warnings[0]


def test_a_sequence_table_may_give_due_dates_and_times_apart():
    text = "Order,Due time,Due date|A,10:00,2026-03-17"
    assert read_sequence_table(file(text), start=dt.datetime(2026, 3, 16, 6)).rows[0].due == 28 * 3600 * 10**6


@pytest.mark.parametrize("form", ["From/To (min){}", "Changeover times in minutes|{}", "{}|Times in minutes,,"])
def test_a_changeover_table_may_name_its_unit(form):
    table = read_changeover_table(file(form.format(",red,blue|red,,5|blue,3,")))
    assert table == {"red": {"blue": "300s"}, "blue": {"red": "180s"}}


def test_a_changeover_table_that_says_it_runs_the_other_way_is_refused():
    with pytest.raises(InputError, match="each row must be a value before the change"):
        read_changeover_table(file("To \\ From,red,blue|red,,5|blue,3,"))


@pytest.mark.parametrize(
    "text",
    [
        "Line 1|Model,Qty|M1,5|M2,6||Line 2|Model,Qty|M1,1|M9,2",
        "Order,Model,Qty|Line 2: valves|A,M1,1|B,M2,1|,,2|Line 1: pumps|C,M1,5|D,M2,6|,,11",
        "M1,M2|Line 1,|2,2|3,4|Line 2,|1,1",
    ],
)
def test_sections_of_other_lines_are_never_added(text):
    assert demand(text, line="1").units == {"M1": 5, "M2": 6}
    with remedies_without("column"):
        assert "all rows together (a copy of the file without the sections' titles)" in refusal(text, demand)


def test_the_titles_of_sections_give_their_date_and_shift():
    text = "Model,Qty|Monday 16.03.2026|Shift: early|M1,5|Shift: late|M1,6|Date: 2026-03-17|Shift: early|M2,7|Total,18"
    rows = [(row.date, row.shift, row.quantity) for row in demand(text).rows]
    assert rows == [(MONDAY, "early", 5), (MONDAY, "late", 6), (TUESDAY, "early", 7)]
    assert demand(text, columns=["ignore=Date"]).rows[0].date is None


@pytest.mark.parametrize(
    "text", ["Line 7|2026-03-16|Model,Qty|M1,5|M2,6|Printed 01.03.2026", "Model,Qty|Cell phones|M1,5|Team kits|M2,6"]
)
def test_other_titles_say_nothing_of_the_rows(text):
    table = demand(text, line="1")
    assert (table.units, table.rows[0].date) == ({"M1": 5, "M2": 6}, None)


def test_sections_that_repeat_their_models_have_a_warning():
    table = demand("Monday|Model,Qty|M1,5|M2,6||Tuesday|Model,Qty|M1,1|M2,2")
    assert "the rows under 'Tuesday' were added to those above" in table.reading.warnings[0]
    assert not demand("Model,Qty|Pumps,|M1,5|Valves,|M2,6").reading.warnings


def test_a_merged_quantity_is_not_counted_twice():
    book = workbook(merges=["B2:B3"], Plan=[["Model", "Qty"], ["M1", 5], ["M2"]])
    assert "(cell B2): one quantity is merged" in refusal(book, demand)


def test_a_model_may_have_a_word_for_average_as_its_name():
    assert sequence_table("Model,Demand,S1|Alto,3,10|Basso,2,11|Medio,7,9").models == ("Alto", "Basso", "Medio")


@pytest.mark.parametrize("header", ["Weekly", "Daily", "Model mix"])
def test_the_only_numbers_may_be_headed_by_their_period(header):
    assert demand(f"Model,{header}|M1,3|M2,2").units == {"M1": 3, "M2": 2}


def test_a_target_is_not_passed_over_for_other_numbers():
    assert "the demand is either 'Target'" in refusal("Model,Target,Stock|M1,10,50|M2,10,60", demand)


def test_a_shifts_output_is_of_the_shift_in_its_row():
    assert demand("Shift,Model,Shift output|early,M1,5").rows[0].shift == "early"


def test_a_word_among_numbered_stations_has_a_warning():
    assert "'Stock' was taken as a station" in sequence_table("Model,Qty,Stock,S1,S2|A,3,600,4,5").reading.warnings[0]
    assert not sequence_table("Model,Qty,Paint,Trim|A,3,4,5").reading.warnings


def test_a_lot_size_is_not_taken_before_other_numbers():
    assert "the demand is either 'Lot size'" in refusal("Model,Lot size,Plan|M1,10,50|M2,10,60", demand)


def test_the_totals_of_a_changeover_table_are_no_values():
    table = read_changeover_table(file("From/To,red,Medio,Total|red,,5,5|Medio,3,,3|Total,3,5,8|Average,3,5,4"))
    assert table == {"red": {"Medio": 5}, "Medio": {"red": 3}}


def test_a_rule_does_not_choose_between_two_columns_with_its_name():
    text = "Model,Demand,Roof,Roof|A,2,1,0|B,3,0,1"
    assert "leave it out with --column ignore=C" in refusal(text, sequence_table, ruled=["roof"])
    assert sequence_table(text, ["roof"], columns=["ignore=C"]).options == {"roof": ("B",)}
