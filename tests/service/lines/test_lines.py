from concurrent.futures import ThreadPoolExecutor

import pytest

from service.lines.actions import save_line
from service.lines.schemas import LineIn

pytestmark = pytest.mark.usefixtures("camera")
one_database = pytest.mark.parametrize("backend", ["sqlite"])


def put(client, **settings):
    return client.put("/lines/L1", json={"product": "cam", **settings})


def codes(reply):
    return [station["code"] for station in reply.json()["stations"]]


def test_a_line_reads_back_and_putting_it_back_changes_nothing(client, changes):
    calendar = {"time_zone": "Asia/Tokyo", "exceptions": [{"date": "2027-01-01"}]}
    saved = put(client, stations=2, cycle_time=0.3, calendar=calendar, sequencing={"spacing": {"zoom": "1/2"}}).json()
    assert saved["stations"] == [{"number": 1, "code": "S1"}, {"number": 2, "code": "S2"}]
    assert (saved["cycle_time"], saved["calendar"]["time_zone"]) == (0.3, "Asia/Tokyo")
    assert client.get("/lines/L1").json() == client.put("/lines/L1", json=saved).json() == saved
    assert client.get("/lines", params={"product": "cam"}).json()["items"] == [saved]
    assert changes("line.saved") == 1


def test_taking_a_station_out_renames_none_and_moves_no_rule(client):
    put(client, stations=4, rules={"fixed": {"2": 3}}, sequencing={"windows": {"4": "150%"}})
    fewer = client.patch("/lines/L1", json={"stations": ["S1", "S3", "S4"]})
    assert (fewer.json()["rules"]["fixed"], fewer.json()["sequencing"]["windows"]) == ({"2": "S3"}, {"S4": "150%"})
    assert codes(client.patch("/lines/L1", json={"stations": 3})) == ["S1", "S3", "S4"]
    assert codes(client.patch("/lines/L1", json={"stations": 4})) == ["S1", "S3", "S4", "S5"]
    assert "no station S3" in client.patch("/lines/L1", json={"stations": ["S1", "S4"]}).text


@one_database
def test_put_replaces_every_setting_and_patch_only_those_given(client):
    put(client, stations=2, cycle_time=9, calendar={"availability": 0.9})
    patched = client.patch("/lines/L1", json={"cycle_time": None}).json()
    assert (patched["cycle_time"], patched["calendar"]["availability"], len(patched["stations"])) == (None, 0.9, 2)
    replaced = put(client, cycle_time=9).json()
    assert (replaced["stations"], replaced["calendar"]["availability"]) == ([], 1)
    assert client.patch("/lines/L2", json={"product": "cam", "stations": 2}).status_code == 404


@one_database
@pytest.mark.parametrize(
    ("settings", "causes"),
    [
        ({}, ["stations, a cycle time, or both"]),
        ({"stations": 0}, ["from 1 to 1,000"]),
        ({"stations": ["A", "A"]}, ["two stations have the code 'A'"]),
        ({"cycle_time": 1e-9}, ["microsecond"]),
        ({"product": "iron", "stations": 2}, ["no product 'iron'"]),
        (
            {
                "stations": 2,
                "rules": {"fixed": {"7": 1, "1": 3}, "limits": {"weight": 4}},
                "sequencing": {"spacing": {"sunroof": "1/2"}, "windows": {"S9": 5}},
            },
            ["no task 7", "no station 3", "attribute weight", "sequencing.spacing.sunroof", "no station S9"],
        ),
        ({"stations": 2, "sequencing": {"spacing": {"zoom": "3/2"}}}, ["impossible"]),
    ],
)
def test_a_bad_line_is_refused_by_name_and_not_stored(client, settings, causes):
    reply = put(client, **settings)
    assert reply.status_code == 422
    assert [cause for cause in causes if cause not in reply.text] == []
    assert client.get("/lines/L1").status_code == 404


def test_an_archived_line_takes_no_change_until_it_is_restored(client):
    put(client, stations=2)
    client.post("/lines/L1/archive")
    assert client.get("/lines").json()["items"] == []
    assert client.get("/lines", params={"archived": True}).json()["items"][0]["archived"]
    assert put(client, stations=3).status_code == 409
    assert client.put("/lines/L1/demand/2027-03-01/day", json={"units": {"A": 1}}).status_code == 409
    client.post("/lines/L1/restore")
    assert len(codes(put(client, stations=3))) == 3


def test_writers_that_create_one_line_at_once_all_succeed(database, actor):
    def create(stations):
        with database.write() as session:
            return save_line(session, actor, "L1", LineIn(product="cam", stations=stations)).id

    with ThreadPoolExecutor(6) as pool:
        assert len(set(pool.map(create, range(1, 7)))) == 1


@one_database
def test_shifts_are_listed_with_the_takt_of_their_demand(client):
    put(client, stations=2, calendar={"working_days": ["mon", "wed"], "availability": 0.5})
    client.put("/lines/L1/demand/2027-03-03/day", json={"units": {"A": 100, "B": 44}})
    week = {"from": "2027-03-01", "limit": 1}
    first = client.get("/lines/L1/shifts", params=week).json()
    second = client.get("/lines/L1/shifts", params={**week, "cursor": first["next"]}).json()
    assert [(each["date"], each["working_time"], each["takt"]) for each in first["items"] + second["items"]] == [
        ("2027-03-01", 14400, None),
        ("2027-03-03", 14400, 100),
    ]
    assert second["next"] is None
