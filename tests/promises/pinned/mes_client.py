"""A small MES that builds one shift against a running Taktline: orders in, queue out, events back.

    taktline plan examples/webcam.csv --stations 4 --demand M1=20,M2=30,M3=40,M4=10
    taktline serve &
    python examples/mes_client.py --line webcam --date 2026-03-02

Its line keeps exactly to the plan and scraps one unit. Where the service has keys, set TAKTLINE_KEY to a `mes` key.
"""

import argparse
import os
import sys
import time
import uuid
from typing import Any

import httpx

ORDERS = [
    {"id": "SO-1001", "model": "M1", "quantity": 4},
    {"id": "SO-1002", "model": "M2", "quantity": 6},
    {"id": "SO-1003", "model": "M3", "quantity": 8},
    {"id": "SO-1004", "model": "M4", "quantity": 2, "priority": 1},
]
SCRAPPED_POSITION = 7
TRIES = 8


class Mes:
    def __init__(self, url: str, line: str, date: str, shift: str) -> None:
        key = os.environ.get("TAKTLINE_KEY")
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        self.http = httpx.Client(base_url=f"{url}/api/v1", headers=headers, timeout=60)
        self.line, self.shift = f"/lines/{line}", {"date": date, "shift": shift}
        self.built: set[str] = set()

    def call(self, method: str, path: str, **request: Any) -> Any:
        """Everything may be sent again. The key makes a repeated POST give its first answer."""
        headers = {"Idempotency-Key": str(uuid.uuid4())} if method == "POST" else {}
        for attempt in range(TRIES):
            try:
                reply = self.http.request(method, path, headers=headers, **request)
            except httpx.TransportError as error:
                print(f"No answer ({error}); trying again.", file=sys.stderr)
            else:
                if reply.is_success:
                    return reply.json()
                if reply.status_code < 500 and reply.status_code != 429:
                    sys.exit(f"{method} {path}: {reply.json()['detail']}")
            time.sleep(0.25 * 2**attempt)
        sys.exit(f"{method} {path}: gave up after {TRIES} tries")

    def send_orders(self) -> None:
        self.call("PUT", f"{self.line}/demand/{self.shift['date']}/{self.shift['shift']}", json={"orders": ORDERS})

    def plan_and_release(self) -> None:
        job = self.call("POST", f"{self.line}/plans", json=self.shift)
        while job["state"] in ("queued", "running"):
            time.sleep(0.1)
            job = self.call("GET", f"/jobs/{job['id']}")
        if not job["versions"]:
            sys.exit(f"No plan was made: {job['reason']}")
        self.call("POST", f"{self.line}/plans/{job['versions'][0]}/release")
        print(f"Released version {job['versions'][0]}.")

    def next_unit(self) -> dict[str, Any] | None:
        """The MES keeps its own list of what it has started, since its latest events may still be on their way."""
        queue = self.call("GET", f"{self.line}/dispatch", params={**self.shift, "upcoming": 5})
        return next((item for item in queue["items"] if item["unit"] not in self.built), None)

    def build(self, item: dict[str, Any]) -> str:
        unit, outcome = item["unit"], "scrapped" if item["position"] == SCRAPPED_POSITION else "completed"
        self.built.add(unit)
        events = [
            {"id": f"{unit}/{kind}", "unit": unit, "type": kind, "at": at}
            for kind, at in (("started", item["planned_start"]), (outcome, item["planned_end"]))
        ]
        answers = self.call("POST", f"{self.line}/events", json={"events": events})
        if answers["refused"]:
            sys.exit(f"Events were refused: {answers['items']}")
        print(f"{item['position']:3} {unit} {item['model']} for {item['order']}: {outcome}")
        return outcome

    def build_shift(self) -> None:
        self.send_orders()
        self.plan_and_release()
        while item := self.next_unit():
            if self.build(item) == "scrapped":
                self.plan_and_release()  # the new version has its replacement
        progress = self.call("GET", f"{self.line}/progress", params=self.shift)
        print(f"The shift is over: {progress['completed']} completed, {progress['scrapped']} scrapped.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--url", default="http://127.0.0.1:8000")
    parser.add_argument("--line", default="webcam")
    parser.add_argument("--date", default=time.strftime("%Y-%m-%d"))
    parser.add_argument("--shift", default="day")
    Mes(**vars(parser.parse_args())).build_shift()
