"""An MES and a real server."""

import random
import subprocess
import sys
import threading
from collections import Counter
from contextlib import suppress

import httpx
import pytest
from standardwebhooks import Webhook

from tests.support.floor import MONDAY, PRODUCT, Floor, minute, order
from tests.support.processes import Server, eventually
from tests.support.receiver import Receiver

SHIFT = {"date": str(MONDAY), "shift": "day"}
ORDERS = [order("a1", "A", 140), order("a2", "A", 90), order("b", "B", 160), order("c", "C", 80)]
RUSH = order("rush", "C", 10, priority=5)


class UnreliableMes:
    """Starts what the queue says, and sends its events late, out of order, and some of them again."""

    def __init__(self, server):
        self.server, self.http, self.chance = server, server.client, random.Random(7)
        self.started, self.outbox = {}, []

    def twice(self, method, path, key="", **request):
        headers = {"Idempotency-Key": key, "Prefer": "wait=120"} if key else {}
        first, again = (self.http.request(method, f"/lines/L1{path}", headers=headers, **request) for _ in range(2))
        assert first.is_success and again.json() == first.json(), (first.text, again.text)
        return first.json()

    def plan(self, key):
        return self.twice("POST", "/plans", key, json={**SHIFT, "time_limit": 0.2})["version"]

    def replan(self, key, orders):
        self.twice("PUT", f"/demand/{MONDAY}/day", json={"orders": orders})
        self.twice("POST", f"/plans/{self.plan(key)}/release")

    def queue(self, **query):
        return self.http.get("/lines/L1/dispatch", params={**SHIFT, **query}).json()["items"]

    def start(self, count, outcome="completed"):
        fresh = [item for item in self.queue(upcoming=200) if item["unit"] not in self.started][:count]
        for item in fresh:
            unit, number = item["unit"], len(self.started)
            self.started[unit] = (item["order"], outcome)
            for kind, at in (("started", number), (outcome, number + 3)):
                self.outbox.append({"id": f"{unit}/{kind}", "unit": unit, "type": kind, "at": minute(at).isoformat()})
        return fresh

    def send(self, share):
        self.chance.shuffle(self.outbox)
        batch = self.outbox[: round(len(self.outbox) * share)]
        assert self.http.post("/lines/L1/events", json={"events": batch + batch[:3]}).json()["refused"] == 0
        self.outbox = self.outbox[len(batch) :] + batch[: len(batch) // 5]  # as if some answers had been lost

    def build(self, count):
        while len(self.started) < count and self.start(min(20, count - len(self.started))):
            self.send(0.6)

    def send_while_the_server_is_killed(self):
        killer = threading.Timer(0.01, self.server.kill)
        killer.start()
        with suppress(httpx.TransportError):
            self.http.post("/lines/L1/events", json={"events": self.outbox})
        killer.join()


@pytest.mark.parametrize("backend", ["postgresql"])  # the example client builds a shift on SQLite
def test_a_shift_of_480_units_with_every_mishap_builds_each_once_and_the_webhook_hears_of_it(
    database, database_url, tmp_path
):
    Floor(database)
    receiver = Receiver()
    with Server(database_url, tmp_path, webhook_targets=receiver.url) as server:
        secret = server.client.post("/webhooks", json={"url": receiver.url}).json()["secret"]
        mes = UnreliableMes(server)
        with receiver:
            mes.replan("first", ORDERS)
            mes.build(100)
            [scrap] = mes.start(1, "scrapped")
            mes.send(1)
            overtaken = mes.plan("overtaken")
            mes.build(110)
            assert server.client.post(f"/lines/L1/plans/{overtaken}/release").status_code == 409
            mes.replan("scrap", ORDERS)
            mes.build(250)
            eventually(lambda: len(receiver.calls) >= 3)
        mes.replan("rush", [*ORDERS, RUSH])
        mes.build(270)
        mes.send_while_the_server_is_killed()
        with receiver:  # it was down for the last release
            server.start()
            mes.build(1000)
            mes.send(1)
            eventually(lambda: len({headers["webhook-id"] for _, headers in receiver.calls}) == 5)
        queue, feed = mes.queue(), server.client.get("/events").json()["items"]
        progress = server.client.get("/lines/L1/progress", params=SHIFT).json()

    demanded = {(each["id"], "completed"): each["quantity"] for each in [*ORDERS, RUSH]}
    assert sum(demanded.values()) == 480
    assert Counter(mes.started.values()) == demanded | {(scrap["order"], "scrapped"): 1}
    assert {item["unit"]: (item["order"], item["state"]) for item in queue} == mes.started
    assert [item["replaces"] for item in queue if item["replaces"]] == [scrap["unit"]]
    assert (progress["units"], progress["unplanned"], progress["oddities"]) == (481, 0, [])
    heard = {headers["webhook-id"]: Webhook(secret).verify(body, headers) for body, headers in receiver.calls}
    assert heard == {event["id"]: event for event in feed}


@pytest.mark.parametrize("backend", ["sqlite"])
def test_the_example_client_builds_a_shift_with_a_mes_key(
    database, database_url, key_for, examples, tmp_path, monkeypatch
):
    models = ["M1", "M2", "M3", "M4"]
    tasks = [{**task, "times": dict.fromkeys(models, task["times"]["B"])} for task in PRODUCT["tasks"]]
    Floor(database, "webcam", {"models": models, "tasks": tasks})
    monkeypatch.setenv("TAKTLINE_KEY", key_for("mes")["Authorization"].removeprefix("Bearer "))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with Server(database_url, tmp_path) as server:
        run = subprocess.run(
            [sys.executable, examples / "mes_client.py", "--url", server.url], capture_output=True, text=True
        )
    assert run.returncode == 0, run.stderr
    assert run.stdout.endswith("The shift is over: 20 completed, 1 scrapped.\n")
