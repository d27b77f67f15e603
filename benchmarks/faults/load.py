"""Clients that behave as an MES does: they retry everything, and remember what was acknowledged."""

import itertools
import threading
import time
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

import httpx

from tests.support.plant import DAY, DEMAND, plan_request

PATIENCE = 180  # seconds for one request, over all its tries
TRY_AGAIN = (429, 503)


@dataclass
class Ledger:
    """What the service has acknowledged, and whatever it should never have answered."""

    demands: dict[str, dict[str, int]] = field(default_factory=dict)  # by path
    jobs: dict[str, str] = field(default_factory=dict)  # by the note of its plan
    releases: list[tuple[str, int]] = field(default_factory=list)
    events: list[dict[str, str]] = field(default_factory=list)
    retries: Counter[str] = field(default_factory=Counter)
    faults: list[str] = field(default_factory=list)

    @property
    def writes(self) -> int:
        return len(self.demands) + len(self.jobs) + len(self.releases) + len(self.events)


class Client(threading.Thread):
    """Rounds of demand, plan, release and progress, on `line`, until `stop` is set."""

    def __init__(self, number: int, line: str, http: httpx.Client, ledger: Ledger, stop: threading.Event) -> None:
        super().__init__(daemon=True)
        self.number, self.line, self.http, self.ledger, self.stop = number, line, http, ledger, stop

    def run(self) -> None:
        try:
            for count in itertools.takewhile(lambda _: not self.stop.is_set(), itertools.count()):
                self.round(f"{self.number}-{count}", date.fromisoformat(DAY) + timedelta(1 + count * 20 + self.number))
        except Exception as error:
            self.ledger.faults.append(f"client {self.number}: {error!r}")

    def round(self, tag: str, own_day: date) -> None:
        path, units = f"/lines/{self.line}/demand/{own_day}/day", {**DEMAND, "A": 1 + own_day.day}
        self.send("PUT", path, json={"units": units})
        self.ledger.demands[path] = units
        self.plan_and_release(f"{tag} contested", DAY)
        self.plan_and_release(f"{tag} own", str(own_day))
        queue = self.send("GET", f"/lines/{self.line}/dispatch", params={"date": str(own_day), "shift": "day"})
        event = {"id": tag, "unit": queue["items"][0]["unit"], "type": "started", "at": f"{own_day}T08:00:00Z"}
        self.send("POST", f"/lines/{self.line}/events", json={"events": [event]})
        self.ledger.events.append({**event, "line": self.line, "date": str(own_day)})

    def plan_and_release(self, note: str, day: str) -> None:
        body = plan_request(date=day, note=note, rebalance=True, time_limit=0.3)
        job = self.send("POST", f"/lines/{self.line}/plans", json=body, headers={"Idempotency-Key": note})
        self.ledger.jobs[note] = job["id"]
        deadline = time.monotonic() + PATIENCE
        while job["state"] in ("queued", "running") and time.monotonic() < deadline:
            time.sleep(0.1)
            job = self.send("GET", f"/jobs/{job['id']}")
        if len(job["versions"]) != 1:
            raise RuntimeError(f"the job made no single plan: {job}")
        (version,) = job["versions"]
        self.send("POST", f"/lines/{self.line}/plans/{version}/release", headers={"Idempotency-Key": f"{note} release"})
        self.ledger.releases.append((self.line, version))

    def send(self, method: str, path: str, **request: Any) -> Any:
        deadline = time.monotonic() + PATIENCE
        while time.monotonic() < deadline:
            try:
                reply = self.http.request(method, path, **request)
            except httpx.TransportError:
                self.ledger.retries["no answer"] += 1
            else:
                if reply.is_success:
                    return reply.json()
                if reply.status_code not in TRY_AGAIN:
                    raise RuntimeError(f"{method} {path} gave {reply.status_code}: {reply.text}")
                self.ledger.retries[str(reply.status_code)] += 1
            time.sleep(0.1)
        raise TimeoutError(f"{method} {path}")
