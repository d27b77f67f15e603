"""A few days at a small plant, through the API, which leave every kind of row in the database."""

from service.access import actions as keys
from service.access.actor import Actor
from service.access.schemas import KeyIn
from service.jobs import heartbeats
from service.jobs.actions import begin_attempt
from service.jobs.worker import Worker
from service.units.actions import note_restore
from tests.support.plant import WAIT
from tests.support.processes import eventually

DAY, NEXT_DAY = "2027-03-01", "2027-03-02"
PRODUCT = {
    "models": ["basic", "Größe 2"],
    "time_unit": "min",
    "model_options": {"Größe 2": ["zoom"]},
    "tasks": [
        {"id": "1", "name": "Fit the 'lens'", "times": {"basic": 0.1, "Größe 2": 0.7}, "attributes": {"area": 1.5}},
        {"id": "2", "name": "镜头", "times": {"Größe 2": 0.2}, "predecessors": ["1"], "attributes": {"tool": "press"}},
        {"id": "3", "times": {"basic": 0.6, "Größe 2": 0.3}, "predecessors_by_model": {"Größe 2": ["2"]}},
        {"id": "4", "times": {"basic": 0.4, "Größe 2": 0.4}, "predecessors": ["1"]},
    ],
}
LINE = {
    "product": "camera",
    "stations": ["Front", "Back"],
    "calendar": {
        "time_zone": "Europe/Berlin",
        "shifts": [{"name": "day", "start": "06:00", "end": "14:00", "breaks": [{"start": "06:03", "end": "06:10"}]}],
        "exceptions": [{"date": "2027-03-03", "note": "Closed"}],
    },
    "rules": {"fixed": {"1": "Front"}, "limits": {"area": 2}},
    "sequencing": {"spacing": {"zoom": "2/3"}},
}
ORDERS = [
    {"id": "SO-1", "model": "basic", "quantity": 5},
    {"id": "SO-2", "model": "Größe 2", "quantity": 3, "priority": 2, "due": f"{DAY}T12:00:00+01:00"},
]
LAYOUT = [{"code": "Front", "tasks": ["1"]}, {"code": "Back", "tasks": ["2", "3", "4"]}]
RETRIED = {"url": "/lines/L1/plans/6/release", "headers": {"Idempotency-Key": "friday"}}


class Plant:
    def __init__(self, client, database, settings, receiver):
        self.client, self.database, self.settings, self.receiver = client, database, settings, receiver

    def send(self, method, path, body=None, headers=None):
        reply = self.client.request(method, path, json=body, headers=headers)
        assert reply.is_success, f"{method} {path}: {reply.text}"
        return reply.json()

    def plan(self, line="L1", headers=WAIT, **request):
        return self.send(
            "POST", f"/lines/{line}/plans", {"date": DAY, "threads": 1, "time_limit": 1, **request}, headers
        )

    def live(self):
        self.set_up()
        self.queue_jobs_that_come_to_nothing()
        with Worker(self.database, self.settings):
            self.build_a_shift()
            self.carry_and_withdraw()
            self.try_other_layouts()
            self.plan_from_orders()
            eventually(lambda: not self.send("GET", "/webhooks/1/deliveries?state=pending")["items"])
            eventually(lambda: self.send("GET", "/jobs?state=failed")["items"])
        self.leave_work_open()

    def set_up(self):
        with self.database.write() as session:
            for role in ("viewer", "planner", "mes"):
                keys.create_key(session, Actor("admin"), KeyIn(name=role, role=role))
            keys.revoke_key(session, Actor("admin"), "viewer")
        self.send("PUT", "/products/camera", {**PRODUCT, "tasks": PRODUCT["tasks"][:3]})
        self.send("PUT", "/products/camera", PRODUCT)
        self.send("PUT", "/products/old", {"models": ["A"], "tasks": [{"id": "1", "times": {"A": 30}}]})
        self.send("PUT", "/lines/L1", LINE)
        self.send("PUT", "/lines/old", {"product": "old", "cycle_time": 45.5})
        self.send("PUT", f"/lines/L1/demand/{DAY}/day", {"orders": ORDERS})
        self.send("PUT", f"/lines/L1/demand/{NEXT_DAY}/day", {"units": {"basic": 2}})
        self.send("POST", "/webhooks", {"url": self.receiver.url})
        self.receiver.replies.append((503, {}))

    def queue_jobs_that_come_to_nothing(self):
        self.send("DELETE", f"/jobs/{self.plan(headers={})['id']}")
        self.plan("old", headers={}, demand={"A": 1})
        self.send("POST", "/lines/old/archive")
        self.send("POST", "/products/old/archive")

    def build_a_shift(self):
        self.plan(release=True, alternatives=2, note="The first plan")
        units = [item["unit"] for item in self.send("GET", f"/lines/L1/dispatch?date={DAY}&shift=day")["items"]]
        reports = [(0, "started"), (1, "started"), (0, "completed"), (1, "scrapped"), (2, "started")]
        reports += [(2, "held"), (2, "resumed"), (2, "started"), (3, "held")]
        events = [
            {"id": f"e{minute}", "unit": units[position], "type": kind, "at": f"{DAY}T05:0{minute}:00Z"}
            for minute, (position, kind) in enumerate(reports)
        ]
        events += [
            {"id": "wrong", "unit": units[4], "type": "started", "at": "2031-01-01T00:00:00Z"},
            {"id": "void", "type": "void", "event": "wrong"},
        ]
        self.send("POST", "/lines/L1/events", {"events": events})
        self.send("PUT", f"/lines/L1/demand/{DAY}/day", {"orders": [{**ORDERS[0], "quantity": 4}, ORDERS[1]]})
        self.plan(release=True, frozen=1)

    def carry_and_withdraw(self):
        self.plan(date=NEXT_DAY, carry=True, release=True)
        cancelled = self.plan(date="2027-03-04", demand={"basic": 1}, pace="takt", release=True)
        self.send("POST", f"/lines/L1/plans/{cancelled['version']}/withdraw")

    def try_other_layouts(self):
        draft = self.plan(date="2027-03-05", demand={"basic": 1, "Größe 2": 1}, rebalance=True)["version"]
        self.send("POST", f"/lines/L1/plans/{draft}/edit", {"layout": {"stations": LAYOUT}})
        self.send("POST", f"/lines/L1/plans/{draft}/trade-off", {"time_limit": 1}, WAIT)
        impossible = {"date": "2027-03-05", "demand": {"basic": 1}, "stations": 2, "cycle_time": 0.2}
        assert self.client.post("/lines/L1/plans", json=impossible, headers=WAIT).status_code == 422

    def plan_from_orders(self):
        red = {"id": "B-1", "model": "basic", "quantity": 2, "options": {"colour": "red"}, "serials": ["V1", "V2"]}
        late = {
            "id": "B-2",
            "model": "basic",
            "quantity": 1,
            "due": "2027-03-01T00:00:00Z",
            "options": {"colour": "blue"},
        }
        self.send("POST", "/lines/L1/orders", {"orders": [red, late]})
        self.plan(date="2027-03-10", from_orders=True, changeovers={"colour": "30s"}, release=True)

    def leave_work_open(self):
        """As when the power fails: a job is running, one waits, and so does a delivery."""
        self.send("POST", "/webhooks", {"url": self.receiver.url, "types": ["plan.released"], "line": "L1"})
        self.client.post(**RETRIED).raise_for_status()
        self.send("DELETE", "/webhooks/2")
        running, _ = (self.plan(headers={}, date=day, demand={"basic": 2}) for day in ("2027-03-08", "2027-03-09"))
        with self.database.write() as session:
            heartbeats.beat(session, "worker-1", timeout=0)
            begin_attempt(session, running["id"], "worker-1")
            note_restore(session)
