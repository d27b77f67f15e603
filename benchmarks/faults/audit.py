"""After a fault run: is everything there that was acknowledged, whole, and once?"""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import httpx

from benchmarks.faults.load import Ledger
from tests.support.plant import DEMAND, LINES


def listed(http: httpx.Client, path: str) -> list[dict[str, Any]]:
    items, page = [], {"limit": 1000}
    while True:
        reply = http.get(path, params=page).raise_for_status().json()
        items += reply["items"]
        if not reply["next"]:
            return items
        page["cursor"] = reply["next"]


def faults_found(http: httpx.Client, ledger: Ledger) -> list[str]:
    plans = listed(http, "/plans")
    return [*ledger.faults, *_lost(http, ledger, plans), *_doubled(http, ledger, plans), *_partial(http, plans)]


def _lost(http: httpx.Client, ledger: Ledger, plans: list[dict[str, Any]]) -> Iterator[str]:
    for path, units in ledger.demands.items():
        if http.get(path).json().get("units") != units:
            yield f"lost: {path}"
    for note in ledger.jobs.keys() - {plan["note"] for plan in plans}:
        yield f"lost: the plan {note}"
    once_released = {(plan["line"], plan["version"]) for plan in plans if plan["state"] in ("released", "superseded")}
    for release in set(ledger.releases) - once_released:
        yield f"lost: the release of {release}"
    for event in ledger.events:
        queue = http.get(f"/lines/{event['line']}/dispatch", params={"date": event["date"], "shift": "day"}).json()
        if [item["unit"] for item in queue.get("items", []) if item["state"] == "started"] != [event["unit"]]:
            yield f"lost: the event {event['id']}"


def _doubled(http: httpx.Client, ledger: Ledger, plans: list[dict[str, Any]]) -> Iterator[str]:
    notes = Counter(plan["note"] for plan in plans)
    released = Counter((plan["line"], plan["date"]) for plan in plans if plan["state"] == "released")
    yield from (f"doubled: {what}" for what, count in [*notes.items(), *released.items()] if count > 1)
    for job in {job["id"] for job in listed(http, "/jobs")} - set(ledger.jobs.values()):
        yield f"doubled: the job {job}, of which no client was told"
    for line in LINES:
        versions = sorted(plan["version"] for plan in plans if plan["line"] == line)
        if versions != list(range(1, len(versions) + 1)):
            yield f"a gap or a repeat in the versions of {line}: {versions}"


def _partial(http: httpx.Client, plans: list[dict[str, Any]]) -> Iterator[str]:
    for summary in plans:
        path = f"/lines/{summary['line']}/plans/{summary['version']}"
        plan = http.get(path).raise_for_status().json()
        tasks = sorted(int(task) for station in plan["stations"] for task in station["tasks"])
        if tasks != list(range(LINES[plan["line"]][0])) or not Counter(plan["sequence"]) == plan["demand"] == DEMAND:
            yield f"partial: {path}"
