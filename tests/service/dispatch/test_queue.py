import csv
import io

import pytest
from lxml import etree

from service.common.db.tables import now
from tests.support.floor import MONDAY, PRODUCT, TUESDAY, Floor, ids, order

URL = f"/lines/L1/dispatch?date={MONDAY}&shift=day"
XML = {"Accept": "application/xml"}
B2MML = {"b": "http://www.mesa.org/xml/B2MML"}
on_both = pytest.mark.parametrize("backend", ["sqlite", "postgresql"])


@pytest.fixture
def backend():
    return "sqlite"


def units(reply):
    return [item["unit"] for item in reply.json()["items"]]


@on_both
def test_the_queue_lists_the_whole_shift_and_upcoming_only_what_is_next(floor, client):
    queue = floor.queue()
    floor.report("started", queue[:2])
    whole = client.get(URL).json()
    assert (whole["version"], len(whole["items"]), whole["next"]) == (1, 12, None)
    assert whole["items"][0] == {
        "unit": "L1-000001",
        "position": 1,
        "model": queue[0].model,
        "order": queue[0].model.lower(),
        "planned_start": "2026-03-02T08:00:00Z",
        "planned_end": "2026-03-02T08:03:00Z",
        "state": "started",
        "replaces": None,
        "serial": None,
    }
    assert units(client.get(f"{URL}&upcoming=3")) == ids(queue[2:5])


def test_without_a_released_plan_the_answer_is_404_with_the_reason(floor, client):
    floor.draft(TUESDAY, demand={"A": 1})
    for path, reason in {
        f"/lines/L1/dispatch?date={TUESDAY}": "version 2 is only a draft",
        "/lines/L1/dispatch?date=2026-03-09&shift=day": "none has been planned",
        "/lines/L1/dispatch": "give a date",
        f"/lines/L2/dispatch?date={MONDAY}": "no line 'L2'",
        f"{URL}&station=S9": "no station S9",
    }.items():
        reply = client.get(path)
        assert (reply.status_code, reason in reply.json()["detail"]) == (404, True), path


def test_without_a_date_it_is_the_shift_of_now(floor, client):
    floor.replan(now().date(), demand={"A": 1})
    assert client.get("/lines/L1/dispatch").json()["version"] == 2


def test_a_station_sees_its_tasks_on_each_unit_without_those_that_the_model_skips(floor, client):
    items = client.get(f"{URL}&station=S2").json()["items"]
    tasks = {item["model"]: [(task["id"], task["time"]) for task in item["tasks"]] for item in items}
    assert tasks == {"A": [("motor", 40)], "B": [("motor", 35), ("lamp", 12.5)], "C": [("motor", 45), ("lamp", 10)]}
    assert client.get(f"{URL}&station=2").json()["items"] == items


def test_the_next_units_of_a_later_station_are_those_on_their_way_to_it(floor, client):
    queue = floor.queue()
    floor.report("started", queue[:5])
    assert units(client.get(f"{URL}&station=S3&upcoming=3")) == ids(queue[3:6])
    assert units(client.get(f"{URL}&station=S1&upcoming=3")) == ids(queue[5:8])


@on_both
def test_the_etag_holds_until_an_event_or_a_release_and_differs_by_view(floor, client):
    def is_current(etag, url=URL, **headers):
        return client.get(url, headers={"If-None-Match": etag, **headers}).status_code == 304

    first = client.get(URL).headers["etag"]
    floor.draft()
    assert is_current(first) and is_current(f'"other", W/{first}')
    assert not is_current(first, f"{URL}&upcoming=1") and not is_current(first, Accept="text/csv")
    floor.report("started", floor.queue()[:1])
    assert not is_current(first)
    second = client.get(URL).headers["etag"]
    floor.replan()
    assert not is_current(second)


def test_pages_add_up_to_the_queue_and_never_mix_two_versions(floor, client):
    first = client.get(f"{URL}&limit=7")
    rest = f"/lines/L1/dispatch{first.links['next']['url']}"
    assert units(first) + units(client.get(rest)) == ids(floor.queue())
    floor.replan()
    assert client.get(rest).status_code == 422


@pytest.mark.parametrize(
    ("accept", "answer"),
    [
        ("*/*", "application/json"),
        ("text/*", "text/csv"),
        ("application/xml, */*", "application/xml"),
        ("application/json;q=0.2, text/csv;q=0.9", "text/csv"),
        ("application/json;q=0, application/*", "application/xml"),
        ("image/png", "application/problem+json"),
    ],
)
def test_the_format_is_chosen_by_accept(floor, client, accept, answer):
    assert client.get(URL, headers={"Accept": accept}).headers["content-type"].split(";")[0] == answer


def test_csv_has_a_row_for_each_unit_and_no_formula(floor, client):
    floor.demand(order("=1+1", "B", 150))
    floor.replan()
    rows = list(csv.DictReader(io.StringIO(client.get(f"{URL}&station=S2", headers={"Accept": "text/csv"}).text)))
    assert [row["unit"] for row in rows] == ids(floor.queue()) == units(client.get(URL))
    assert {(row["order"], row["tasks"], row["version"]) for row in rows} == {("'=1+1", "motor; lamp", "2")}


def test_b2mml_has_a_request_for_each_unit_with_a_segment_for_each_station(floor, client):
    floor.report("started", floor.queue()[:1])
    requests = etree.fromstring(client.get(URL, headers=XML).content).findall("b:OperationsRequest", B2MML)
    assert [request.findtext("b:ID", None, B2MML) for request in requests] == ids(floor.queue())
    assert [request.findtext("b:RequestState", None, B2MML) for request in requests[:2]] == ["Running", "Released"]
    of_b = next(request for request in requests if request.findtext("b:OperationsDefinitionID", None, B2MML) == "B")
    assert of_b.xpath("b:SegmentRequirement/b:Duration/text()", namespaces=B2MML) == ["PT55S", "PT47.5S", "PT58S"]


def test_b2mml_is_valid_against_the_schema_whatever_things_are_called(database, client, shared):
    schema = etree.XMLSchema(etree.parse(shared / "b2mml" / "B2MML-OperationsSchedule.xsd"))
    floor = Floor(
        database, product={**PRODUCT, "tasks": [{**task, "name": "<b>&\x1b]]>"} for task in PRODUCT["tasks"]]}
    )
    floor.demand(order("<R&D>", "A", 3), order("ü", "B", 3))
    queue = floor.replan()
    for kind, item in zip(("started", "completed", "scrapped", "held"), queue, strict=False):
        floor.report(kind, [item])
    floor.replan()
    for view in ("", "&station=S2", "&upcoming=1"):
        schema.assertValid(etree.fromstring(client.get(URL + view, headers=XML).content))


def test_b2mml_of_no_units_is_no_content(floor, client):
    floor.report("started", floor.queue())
    assert client.get(f"{URL}&upcoming=5", headers=XML).status_code == 204


@on_both
def test_a_repeated_poll_gets_the_same_reply_only_while_nothing_changes_and_only_as_the_same_caller(
    floor, client, key_for
):
    first, again = client.get(URL), client.get(URL)
    assert (again.content, again.headers["etag"]) == (first.content, first.headers["etag"])
    assert again.headers["x-request-id"] != first.headers["x-request-id"]
    assert client.get(URL, headers={"Origin": "http://localhost:1"}).status_code == 403
    viewer = key_for("viewer")
    assert [client.get(URL, headers=headers).status_code for headers in ({}, viewer, {})] == [401, 200, 401]


def test_a_b2mml_extract_has_an_id_of_its_own_and_a_huge_schedule_points_to_paging(floor, client, monkeypatch):
    views = ("", "&limit=1000", "&station=2", "&upcoming=2", "&limit=2")
    found = [
        etree.fromstring(client.get(URL + view, headers=XML).content).findtext("b:ID", None, B2MML) for view in views
    ]
    assert [each.removeprefix(found[0]) for each in found] == ["", "", "/station-S2", "/upcoming-2", "/positions-1-2"]
    monkeypatch.setattr("service.dispatch.polling.MOST_SEGMENTS", 9)
    assert "limit=3" in client.get(URL + "&limit=4", headers=XML).json()["detail"]
    assert client.get(URL + "&limit=3", headers=XML).status_code == 200
