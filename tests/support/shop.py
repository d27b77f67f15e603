"""The web camera line on three shifts, with the moves of its planner and its MES. A shift is its date and name."""

import datetime as dt
import itertools
from collections import Counter

import pytest

from tests.support.planner import MONDAY, TUESDAY, Planner, ok
from tests.support.visitor import Visitor

HOURS = {"early": (6, 14), "late": (14, 22), "night": (22, 6)}
CALENDAR = {
    "time_zone": "UTC",
    "shifts": [
        {"name": name, "start": f"{start:02}:00", "end": f"{end:02}:00"} for name, (start, end) in HOURS.items()
    ],
}
EARLY, LATE, NIGHT = ((MONDAY, name) for name in HOURS)
NEXT_EARLY = TUESDAY, "early"
on_both = pytest.mark.parametrize("backend", ["sqlite", "postgresql"])


def when(shift):
    return {"date": shift[0], "shift": shift[1]}


def into(shift, minutes):
    """The instant so many minutes into the shift, as the API writes it."""
    instant = dt.datetime.fromisoformat(shift[0]) + dt.timedelta(hours=HOURS[shift[1]][0], minutes=minutes)
    return f"{instant.isoformat()}Z"


def ids(items):
    return [item["unit"] for item in items]


def orders_in(items):
    return Counter(item["order"] for item in items)


def refusal(reply, status=409):
    assert reply.status_code == status, reply.text
    return reply.json()["detail"]


class Shop(Planner):
    def __init__(self, client, database, line="cam"):
        super().__init__(client, database, line)
        self.visitor, self.event_ids = Visitor(client), (f"e{number}" for number in itertools.count())
        self.change(calendar=CALENDAR)

    def read(self, path, **params):
        return ok(self.client.get(f"/lines/{self.line}/{path}", params=params))

    def change(self, **settings):
        ok(self.client.patch(f"/lines/{self.line}", json=settings))

    def demand_path(self, shift):
        return f"/lines/{self.line}/demand/{shift[0]}/{shift[1]}"

    def orders(self, shift, *orders):
        """With none, the shift's demand is cleared."""
        path = self.demand_path(shift)
        reply = self.client.put(path, json={"orders": orders}) if orders else self.client.delete(path)
        assert reply.is_success, reply.text

    def book(self, *orders):
        return ok(self.client.post(f"/lines/{self.line}/orders", json={"orders": orders}))

    def standing(self, order):
        found = self.read(f"orders/{order}")
        return found["built"], found["queued"], found["open"]

    def fill(self, one_shift=None, **options):
        """Plan from the book and release, and return the plans."""
        quick = {"sequence": "level", "time_limit": 1, "release": True}
        return self.plan_all(from_orders=True, **(when(one_shift) if one_shift else {}), **{**quick, **options})

    def draft(self, shift, **options):
        return self.plan(**when(shift), **{"sequence": "level", **options})

    def run(self, shift, **options):
        """Plan, release, and return the queue."""
        self.draft(shift, release=True, **options)
        return self.queue(shift)

    def queue(self, shift, **query):
        return self.read("dispatch", **when(shift), **query)["items"]

    def waiting(self, shift):
        return [item for item in self.queue(shift) if item["state"] in ("planned", "held")]

    def progress(self, shift, **query):
        return self.read("progress", **when(shift), **query)

    def send(self, *events):
        return ok(self.client.post(f"/lines/{self.line}/events", json={"events": events}))

    def report(self, kind, items, at=None):
        """At the planned times, unless `at` is given. Returns the events' ids."""
        planned = "planned_end" if kind in ("completed", "scrapped") else "planned_start"
        events = [
            {"id": next(self.event_ids), "unit": item["unit"], "type": kind, "at": at or item[planned]}
            for item in items
        ]
        assert self.send(*events)["accepted"] == len(events)
        return [event["id"] for event in events]

    def build(self, items):
        self.report("started", items)
        self.report("completed", items)

    def void(self, event):
        return self.send({"id": next(self.event_ids), "type": "void", "event": event})["items"][0]

    def page(self, path=""):
        return self.visitor.read(f"/lines/{self.line}{path}")
