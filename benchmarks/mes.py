"""What an MES waits for: the next units, a batch of events, and a replan in mid-shift. Over HTTP, on a real server."""

import http.client
import random
import statistics
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import Any

import httpx

from benchmarks.harness import Row, both_databases, compile_kernels, flags, measured, p95, print_table
from tests.support.processes import Server

CLIENTS, POLLS_A_SECOND = 20, 5
BATCH = 500
QUANTITIES = (97, 83, 71, 61, 59, 47, 41, 21)  # 480 units with no common divisor
ORDERS = [{"id": f"SO-{n}", "model": f"M{n}", "quantity": quantity} for n, quantity in enumerate(QUANTITIES)]
MONDAY, TUESDAY = "2026-03-02", "2026-03-03"


def set_up_line(api: httpx.Client) -> None:
    """Eight models, 100 tasks, 20 stations."""
    chance, models = random.Random(0), [order["model"] for order in ORDERS]
    tasks = [
        {
            "id": str(task),
            "times": {model: chance.randint(4, 18) for model in models},
            "predecessors": [str(before) for before in chance.sample(range(task), min(task, 2))],
        }
        for task in range(100)
    ]
    api.put("/products/P", json={"models": models, "tasks": tasks}).raise_for_status()
    api.put("/lines/L", json={"product": "P", "stations": 20}).raise_for_status()


def plan(api: httpx.Client, date: str, orders: list[dict[str, Any]], **options: object) -> None:
    api.put(f"/lines/L/demand/{date}/day", json={"orders": orders}).raise_for_status()
    made = api.post("/lines/L/plans", json={"date": date, **options}, headers={"Prefer": "wait=170"})
    api.post(f"/lines/L/plans/{made.raise_for_status().json()['version']}/release").raise_for_status()


def events_for(api: httpx.Client, date: str, *kinds: str) -> list[dict[str, str]]:
    items = api.get("/lines/L/dispatch", params={"date": date}).raise_for_status().json()["items"]
    return [
        {"id": f"{item['unit']}/{kind}", "unit": item["unit"], "type": kind, "at": item[f"planned_{when}"]}
        for item in items
        for kind, when in zip(kinds, ("start", "end"), strict=False)
    ]


def send(api: httpx.Client, events: list[dict[str, str]]) -> None:
    answers = api.post("/lines/L/events", json={"events": events}).raise_for_status().json()
    if answers["accepted"] != len(events):
        sys.exit(f"events were not accepted: {answers}")


def poll(port: int, client: int, seconds: int) -> list[float]:
    """Without an ETag, which is the dearer way. A poll that is sent late counts from when it was due."""
    waits, due = [], time.perf_counter() + random.Random(client).random() / POLLS_A_SECOND
    with closing(http.client.HTTPConnection("127.0.0.1", port)) as connection:  # lighter on the shared cores than httpx
        for _ in range(seconds * POLLS_A_SECOND):
            time.sleep(max(0, due - time.perf_counter()))
            connection.request("GET", f"/api/v1/lines/L/dispatch?date={MONDAY}&shift=day&upcoming=5")
            reply = connection.getresponse()
            if reply.read().count(b'"unit"') != 5:
                sys.exit(f"a poll was answered with {reply.status}")
            waits.append(time.perf_counter() - due)
            due += 1 / POLLS_A_SECOND
    return waits


def polling(api: httpx.Client, seconds: int) -> Iterator[Row]:
    """Half-way through the shift, while a unit starts every second."""
    starts = events_for(api, MONDAY, "started")
    send(api, starts[:240])
    with ThreadPoolExecutor(CLIENTS) as pool:
        polls = [pool.submit(poll, api.base_url.port or 80, client, seconds) for client in range(CLIENTS)]
        for start in starts[240 : 240 + seconds]:
            send(api, [start])
            time.sleep(1)
    waits = [wait * 1000 for each in polls for wait in each.result()]
    figure = f"{p95(waits):.1f} ms (median {statistics.median(waits):.1f})"
    yield measured(f"Next units, p95, {CLIENTS} clients asking {POLLS_A_SECOND} times a second", figure)


def replanning(api: httpx.Client, rounds: int) -> Iterator[Row]:
    """With the default options, one unit into the shift, where most is left to sequence."""
    send(api, events_for(api, TUESDAY, "started")[:1])
    took = []
    for turn in range(rounds):
        rush = {"id": "rush", "model": "M7", "quantity": turn + 1, "priority": 1}
        started = time.perf_counter()
        plan(api, TUESDAY, [*ORDERS, rush])
        took.append(time.perf_counter() - started)
    yield measured(f"Rush order, replan and release of 480 units, worst of {rounds}", f"{max(took):.2f} s")


def intake(api: httpx.Client, units: int) -> Iterator[Row]:
    plan(api, "2026-03-04", [{"id": "many", "model": "M0", "quantity": units}], time_limit=1)
    events = events_for(api, "2026-03-04", "started", "completed")
    random.Random(0).shuffle(events)
    started = time.perf_counter()
    for first in range(0, len(events), BATCH):
        send(api, events[first : first + BATCH])
    rate = len(events) / (time.perf_counter() - started)
    yield measured(f"{len(events):,} shuffled events in batches of {BATCH}", f"{rate:,.0f} a second")


def measure(url: str, folder: Path, quick: bool) -> Iterator[Row]:
    with Server(url, folder) as server:
        api = server.client
        set_up_line(api)
        for date in (MONDAY, TUESDAY):
            plan(api, date, ORDERS, time_limit=1)
        yield from polling(api, 3 if quick else 20)
        yield from replanning(api, 1 if quick else 5)
        yield from intake(api, 1000 if quick else 10_000)


def main() -> None:
    quick = flags(__doc__, data=False).parse_args().quick
    compile_kernels()
    with both_databases() as (urls, folder, _):
        print_table({"Database": name, **row} for name, url in urls.items() for row in measure(url, folder, quick))


if __name__ == "__main__":
    main()
