import pytest

EARLY = "/lines/L1/demand/2027-03-01/early"
SHIFTS = [{"name": "early", "start": "06:00", "end": "14:00"}, {"name": "late", "start": "14:00", "end": "22:00"}]
CALENDAR = {
    "time_zone": "Europe/Berlin",
    "shifts": SHIFTS,
    "working_days": ["mon", "tue"],
    "exceptions": [{"date": "2027-03-06", "shifts": ["late"]}],
}
ORDERS = [
    {"id": "PO-2", "model": "A", "quantity": 3, "priority": 5, "due": "2027-03-01T10:00:00+01:00"},
    {"id": "PO-1", "model": "A", "quantity": 2},
]
one_database = pytest.mark.parametrize("backend", ["sqlite"])


@pytest.fixture(autouse=True)
def line(client, camera):
    client.put("/lines/L1", json={"product": "cam", "stations": 2, "calendar": CALENDAR}).raise_for_status()


def upload(client, text, **form):
    return client.post("/lines/L1/demand/import", files={"file": ("demand.csv", text.encode())}, data=form)


def stored(client, **filters):
    items = client.get("/lines/L1/demand", params=filters).json()["items"]
    return {(item["date"], item["shift"]): item["units"] for item in items}


def test_new_demand_replaces_the_old_and_the_same_again_changes_nothing(client, changes):
    client.put(EARLY, json={"units": {"A": 1, "B": 2}})
    saved = client.put(EARLY, json={"units": {"A": 0, "B": 5}}).json()
    assert saved["units"] == {"B": 5}
    assert client.put(EARLY, json={"units": {"B": 5}}).json() == client.get(EARLY).json() == saved
    assert changes("demand.saved") == 2


def test_orders_keep_their_ids_and_sending_them_again_in_any_order_changes_nothing(client, changes):
    saved = client.put(EARLY, json={"orders": ORDERS}).json()
    assert saved["units"] == {"A": 5}
    assert saved["orders"][0] == {**ORDERS[0], "earliest": None, "options": {}, "due": "2027-03-01T09:00:00Z"}
    assert client.put(EARLY, json={"orders": ORDERS[::-1]}).json() == saved
    assert changes("demand.saved") == 1


def test_cleared_demand_is_gone_and_clearing_may_be_repeated(client):
    client.put(EARLY, json={"orders": ORDERS})
    assert [client.delete(EARLY).status_code for _ in range(2)] == [204, 204]
    assert client.get(EARLY).status_code == 404
    assert client.put(EARLY, json={"units": {"B": 1}}).json()["orders"] == []


@one_database
@pytest.mark.parametrize(
    ("shift", "body", "cause"),
    [
        ("2027-03-07/early", {"units": {"A": 1}}, "day off (the line has no shift on Sundays)"),
        ("2027-03-01/night", {"units": {"A": 1}}, "no shift 'night'"),
        ("2027-03-01/early", {"units": {"C": 1}}, "unknown model C"),
        ("2027-03-01/early", {"units": {"A": 0}}, "there is no demand"),
        ("2027-03-01/early", {"units": {"A": 1.5}}, "units.A"),
        ("2027-03-01/early", {"units": {"A": 60_000, "B": 60_000}}, "limit of 100,000"),
        ("2027-03-01/early", {"units": {"A": 1}, "orders": ORDERS}, "either units or orders"),
        ("2027-03-01/early", {"orders": ORDERS[:1] * 2}, "PO-2 is given twice"),
        ("2027-03-01/early", {"orders": [{"id": "7", "model": "C", "quantity": 1}]}, "orders.0.model"),
    ],
)
def test_bad_demand_is_refused_with_the_cause(client, shift, body, cause):
    reply = client.put(f"/lines/L1/demand/{shift}", json=body)
    assert (reply.status_code, cause in reply.text, stored(client)) == (422, True, {})


@one_database
def test_demand_that_a_new_holiday_strands_is_kept_and_marked(client):
    assert client.put(EARLY, json={"units": {"A": 1}}).json()["in_calendar"]
    client.patch("/lines/L1", json={"calendar": {**CALENDAR, "exceptions": [{"date": "2027-03-01"}]}})
    assert not client.get(EARLY).json()["in_calendar"]
    assert client.delete(EARLY).status_code == 204


def test_a_spreadsheet_replaces_the_shifts_that_it_names(client):
    client.put("/lines/L1/demand/2027-03-02/early", json={"units": {"A": 9}})
    client.put("/lines/L1/demand/2027-03-02/late", json={"units": {"A": 7}})
    week = "date,shift,A,B\n2027-03-01,Early,1,2\n2027-03-02,early,0,0\n2027-03-06,late,3,\n2027-03-07,early,0,0\n"
    assert [upload(client, week).json()["changed"] for _ in range(2)] == [3, 0]
    assert stored(client, to="2027-03-02") == {
        ("2027-03-01", "early"): {"A": 1, "B": 2},
        ("2027-03-02", "late"): {"A": 7},
    }
    assert stored(client, **{"from": "2027-03-03"}) == {("2027-03-06", "late"): {"A": 3}}


@one_database
def test_orders_in_a_spreadsheet_are_due_in_the_time_zone_of_the_line(client):
    text = "order,model,quantity,priority,due\nPO-2,A,3,5,2027-03-06 18:00\n"
    (saved,) = upload(client, text, date="2027-03-06").json()["items"]
    assert (saved["shift"], saved["orders"]) == (
        "late",
        [{**ORDERS[0], "earliest": None, "options": {}, "due": "2027-03-06T17:00:00Z"}],
    )


@one_database
def test_a_spreadsheet_with_faults_lists_their_rows_and_stores_nothing(client):
    reply = upload(client, "date,model,quantity\n2027-03-06,A,1\n2027-03-07,A,1\n2027-03-01,B,1\n")
    assert reply.status_code == 422
    day_off, two_shifts = reply.json()["errors"]
    assert "day off" in str(day_off) and "3" in day_off["place"]
    assert "has the shifts early, late" in str(two_shifts) and "4" in two_shifts["place"]
    assert stored(client) == {}


@one_database
def test_units_of_one_order_that_differ_keep_the_strictest_terms_and_say_so(client):
    rows = ["P1,s1,A,red,yes,1,2027-03-01 10:00", "P1,s2,A,blue,yes,2,2027-03-01 09:00", "P2,s3,B,red,no,0,"]
    text = "\n".join(["order,serial,model,colour,roof,priority,due", *rows])
    imported = upload(client, text, date="2027-03-01", shift="early").json()
    first = imported["items"][0]["orders"][0]
    assert (first["quantity"], first["due"], first["priority"]) == (2, "2027-03-01T08:00:00Z", 2)
    assert first["options"] == {"roof": True}
    serials, mixed = imported["warnings"]
    assert "serials are not kept" in serials and "the units of order P1 differ" in mixed
