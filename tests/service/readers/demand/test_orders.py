"""An order book from a spreadsheet."""

import datetime as dt

import pytest

from service.readers.demand.orders import read_orders
from service.readers.formats.source import NamedBytes
from service.readers.options import ReadOptions
from solvers.errors import InputError


def read(text, known=(), **options):
    return read_orders(NamedBytes("orders.csv", text.encode()), ["M1", "M2"], ReadOptions(**options), "L1", known)[0]


def test_a_row_is_an_order_and_other_columns_are_its_options():
    first, second = read(
        "Auftrag;Modell;Menge;Liefertermin;Frühestens;Colour;ABS;Bemerkung\n"
        "4711;M1;20;15.03.2027;14.03.2027;red;x;eilig\n"
        "4712;M2;5;16.03.2027 10:30;;1;;\n"
    )
    assert (first.id, first.model, first.quantity, first.options) == ("4711", "M1", 20, {"colour": "red", "ABS": True})
    assert (first.earliest, first.due) == (dt.datetime(2027, 3, 14), dt.datetime(2027, 3, 15, 23, 59, 59))
    assert (second.due, second.options) == (dt.datetime(2027, 3, 16, 10, 30), {"colour": "1"})


def test_a_value_is_one_however_it_is_typed():
    orders = read("order,model,qty,colour\nA,M1,2,Red.\nB,M1,2,red\nC,M1,2,red\n")
    assert {order.options["colour"] for order in orders} == {"red"}


def test_an_option_keeps_the_spelling_that_the_line_knows():
    assert read("order,model,qty,SUN ROOF\nA,M1,2,1\n", known=["sunRoof"])[0].options == {"sunRoof": True}


@pytest.mark.parametrize(
    "text",
    ["order,model,serial\nA,M1,V1\nB,M2,V3\nA,M1,V2\n", 'order,model,qty,serials\nA,M1,2,"V1, V2"\nB,M2,1,V3\n'],
)
def test_serials_come_as_rows_or_as_a_list(text):
    assert [(each.id, each.quantity, each.serials) for each in read(text)] == [("A", 2, ["V1", "V2"]), ("B", 1, ["V3"])]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("order,model,qty\nA,M1,2\nA,M1,3\n", "order A is given twice"),
        ("order,model,qty\nA,M1,2\n,M1,3\n", "no order"),
        ("model,qty\nM1,2\nM2,3\n", "no column names the orders"),
        ("order,M1,M2\nA,2,3\n", "one model and one quantity"),
        ("order,model,qty,date\nA,M1,2,2027-03-15\n", "the due date"),
        ("order,model,qty,due\nA,M1,2,soon\n", "not a date"),
        ("order,model,qty\n#REF!,M1,2\n", "spreadsheet error"),
    ],
)
def test_what_could_be_misread_is_refused(text, said):
    with pytest.raises(InputError, match=said):
        read(text)


def test_the_column_that_says_no_more_than_its_role_has_it():
    (order,) = read("Order type,Order,Model,Qty,Days until due,Due date,Due time\nPP01,W1,M1,5,4,2027-03-09,10:00\n")
    assert (order.id, order.due) == ("W1", dt.datetime(2027, 3, 9, 10))


def test_two_due_dates_are_asked_about():
    text = "Order,Model,Qty,Original due,Revised due\nA,M1,5,2027-03-01,2027-03-09\n"
    with pytest.raises(InputError, match="the due date is either 'Original due'"):
        read(text)
    assert read(text, columns=["due=Revised due"])[0].due.day == 9


def test_a_file_may_hold_the_body_of_a_request():
    (order,) = read(
        '{"orders": [{"id": "A", "model": "M1", "quantity": 2, "options": {"colour": "red", "roof": true},'
        ' "serials": ["V1", "V2"]}]}'
    )
    assert (order.options, order.serials) == ({"colour": "red", "roof": True}, ["V1", "V2"])


def test_a_word_for_none_among_marks_is_a_no():
    orders = read("order,model,qty,roof\nA,M1,2,Y\nB,M1,2,N\nC,M1,2,n/a\n")
    assert [order.options for order in orders] == [{"roof": True}, {}, {}]


def test_the_due_date_comes_before_a_delivery_date_and_takes_its_time():
    (order,) = read("Order,Model,Qty,Due date,Due time,Delivery date\nA,M1,5,2027-03-01 00:00:00,10:00,2027-03-04\n")
    assert order.due == dt.datetime(2027, 3, 1, 10)


def test_two_options_with_one_header_are_both_kept():
    (order,), reading = read_orders(
        NamedBytes("orders.csv", b"order,model,qty,Colour,Colour\nA,M1,2,red,black\n"), ["M1"], ReadOptions(), "L1"
    )
    assert order.options == {"colour": "red", "colour (5)": "black"}
    assert "column E is the option 'colour (5)'" in reading.warnings[0]


@pytest.mark.parametrize(
    ("quantity", "written", "serials"),
    [
        (5, "100-104", "100 101 102 103 104"),
        (3, "SN098 - SN100", "SN098 SN099 SN100"),
        (3, "A-1-A-2; B7", "A-1 A-2 B7"),
        (1, "100-104", "100-104"),
        (2, "100-104", "100-104"),
    ],
)
def test_a_range_of_serials_gives_each_unit_its_own(quantity, written, serials):
    source = NamedBytes("orders.csv", f"order,model,qty,serial\nA,M1,{quantity},{written}\n".encode())
    (order,), reading = read_orders(source, ["M1"], ReadOptions(), "L1")
    assert (order.serials, bool(reading.warnings)) == (serials.split(), quantity == 2)


def test_a_word_that_starts_like_a_month_is_no_date():
    orders = read("order,model,qty,trim,due\nA,M1,2,Marine 2,3 März 2027\nB,M1,2,2 Outlets,3 Sept. 2027\n")
    assert [(each.options["trim"], each.due.month) for each in orders] == [("Marine 2", 3), ("2 Outlets", 9)]
