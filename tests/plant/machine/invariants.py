"""What holds of the plant after every step, as its users see it."""

import csv
import datetime as dt
import io
from collections import Counter

from tests.plant.machine.choices import SHIFTS
from tests.support.planner import ok
from tests.support.shop import NEXT_EARLY, ids, when

# A plan for both days also fills Tuesday's later shifts.
WITH_QUEUES = (*SHIFTS, (NEXT_EARLY[0], "late"), (NEXT_EARLY[0], "night"))


def no_unit_is_in_two_queues(queues):
    units = Counter(unit for queue in queues.values() for unit in ids(queue))
    assert set(units.values()) <= {1}


def each_unit_that_waits_is_in_a_queue(plant, queues):
    queued = {unit for queue in queues.values() for unit in ids(queue)}
    for unit in plant.shop.read("units", limit=1000)["items"]:
        if unit["state"] == "planned" and not unit["dropped"] and (unit["date"], unit["shift"]) in queues:
            assert unit["unit"] in queued


def the_book_agrees_with_the_queues(plant):
    listed = {each["id"]: each for each in plant.shop.read("orders")["items"]}
    assert listed.keys() == plant.book.keys()
    units = [unit for unit in plant.shop.read("units", limit=1000)["items"] if unit["state"] != "scrapped"]
    queued = {item["unit"] for shift in WITH_QUEUES for item in plant.queue(shift)}
    for name, each in listed.items():
        its = [unit for unit in units if unit["order"] == name]
        live = [u for u in its if u["unit"] in queued or u["started_at"] or u["finished_at"]]
        built = min(each["quantity"], sum(unit["state"] == "completed" for unit in its))
        assert each["built"] + each["queued"] + each["open"] == each["quantity"] == plant.book[name]["quantity"]
        assert (each["built"], each["open"]) == (built, max(0, each["quantity"] - len(live)))
        waiting = [unit["serial"] for unit in live if unit["serial"] and unit["state"] == "planned"]
        assert len(waiting) == len(set(waiting))
        assert set(waiting) <= set(each["serials"])


def all_views_agree(plant, shift, queue):
    path, progress = f"/lines/{plant.shop.line}/dispatch", plant.shop.progress(shift)
    as_csv = plant.client.get(path, params=when(shift), headers={"Accept": "text/csv"}).text
    rows = list(csv.DictReader(io.StringIO(as_csv.lstrip("\ufeff"))))
    assert [(row["unit"], row["state"]) for row in rows] == [(item["unit"], item["state"]) for item in queue]
    as_xml = plant.client.get(path, params=when(shift), headers={"Accept": "application/xml"}).text
    assert as_xml.count("<OperationsRequest>") == len(queue)
    states = Counter(item["state"] for item in queue)
    assert {state: progress[state] for state in states} == states
    assert progress["units"] == len(queue) + progress["carried"] + progress["dropped"]
    plan = plant.shop.get(progress["version"])
    assert plan["units"] == progress["units"] == sum(plan["mix"].values())
    assert Counter(plan["sequence"]) == +Counter(plan["mix"])
    assert all(plan["sequence"][item["position"] - 1] == item["model"] for item in queue)
    assert dt.datetime.fromisoformat(plan["planned_end"]) == dt.datetime.fromisoformat(progress["planned_end"])
    launches = plant.shop.get(f"{plan['version']}/launches", limit=1000)["items"]
    for item in queue:
        assert all(launches[item["position"] - 1][key] == item[key] for key in ("planned_start", "planned_end"))
    assert plant.shop.get(f"{plan['version']}/export", format="json") == plan
    page = plant.shop.page(f"/plans/{plan['version']}")
    assert f"{plan['units']} unit" in page
    assert all(change in page for change in progress["out_of_date"])


def each_task_of_a_unit_has_one_operator(plant, shift, queue):
    plan = plant.shop.get(plant.shop.read("dispatch", **when(shift))["version"])
    tasks = ok(plant.client.get(f"/products/{plant.shop.line}/revisions/{plan['revision']}"))["tasks"]
    done = Counter(
        (item["unit"], task["id"])
        for station in plan["stations"]
        for operator in station["operators"]
        for item in plant.shop.queue(shift, station=operator["code"])
        for task in item["tasks"]
    )
    assert done == {(item["unit"], task["id"]): 1 for item in queue for task in tasks if task["times"][item["model"]]}
