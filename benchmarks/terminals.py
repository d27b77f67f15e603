"""What a plant's terminals wait for, each with its own key and station, and what a huge replan does to another line."""

import asyncio
import random
import statistics
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx

from benchmarks.harness import (
    Row,
    both_databases,
    compile_kernels,
    flags,
    p95,
    print_table,
)
from benchmarks.mes import MONDAY, ORDERS, events_for, plan, send, set_up_line
from service.access.actions import create_key
from service.access.actor import Role, local_actor
from service.access.schemas import KeyIn
from service.common.db.database import Database
from tests.support.processes import Server

TERMINALS = 20
FROZEN = 100  # more units than start during a replan


def make_keys(url: str, role: Role, count: int) -> list[str]:
    with Database(url) as database, database.write() as session:
        return [create_key(session, local_actor(), KeyIn(name=f"{role}-{at}", role=role)) for at in range(count)]


async def terminal(port: int, key: str, station: int, due: float, seconds: int) -> list[float]:
    """Without an ETag. A poll that is sent late counts from when it was due. Plain sockets spare the shared cores."""
    path = f"/api/v1/lines/L/dispatch?date={MONDAY}&shift=day&upcoming=5&station={station}"
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    waits = []
    for second in range(seconds):
        await asyncio.sleep(due + second - time.perf_counter())
        writer.write(f"GET {path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {key}\r\n\r\n".encode())
        head = await reader.readuntil(b"\r\n\r\n")
        body = await reader.readexactly(int(head.lower().partition(b"content-length:")[2].split()[0]))
        if body.count(b'"unit"') != 5:
            sys.exit(f"a poll was answered with {head.splitlines()[0]!r}")
        waits.append(1000 * (time.perf_counter() - due - second))
    writer.close()
    return waits


def polling(api: httpx.Client, keys: list[str], starts: list[dict[str, str]], together: bool) -> list[float]:
    """A unit starts every second, so no answer is the same as the one before."""
    first, chance = time.perf_counter() + 0.5, random.Random(0)

    async def every_terminal() -> list[list[float]]:
        port, dues = api.base_url.port or 80, [first + (0 if together else chance.random()) for _ in keys]
        return await asyncio.gather(
            *(terminal(port, key, at + 1, dues[at], len(starts)) for at, key in enumerate(keys))
        )

    with ThreadPoolExecutor(1) as pool:
        polls = pool.submit(asyncio.run, every_terminal())
        for second, start in enumerate(starts):
            time.sleep(max(0, first + second - chance.random() / 2 - time.perf_counter()))
            send(api, [start])
    return [wait for each in polls.result() for wait in each]


def beside_a_replan(api: httpx.Client, units: int, starts: list[dict[str, str]]) -> list[float]:
    """The waits of line L's events, while another line gets two rush orders and goes on starting its units.

    The first new plan is released afterwards, with an idempotency key, and the second as it is stored.
    """
    api.put("/lines/huge", json={"product": "P", "stations": 20}).raise_for_status()

    def replan(rush: int, at_once: bool) -> None:
        demand = {"units": {"M0": units // 2 - 10, "M1": units // 2 - 10, "M2": rush}}
        api.put(f"/lines/huge/demand/{MONDAY}/day", json=demand).raise_for_status()
        request = {"date": MONDAY, "time_limit": 1, "release": at_once, "frozen": FROZEN}
        made = api.post("/lines/huge/plans", json=request, headers={"Prefer": "wait=170"}).raise_for_status()
        release = f"/lines/huge/plans/{made.json()['version']}/release"
        if not at_once:
            api.post(release, headers={"Idempotency-Key": release}).raise_for_status()

    def replan_twice() -> None:
        replan(10, at_once=False)
        replan(20, at_once=True)

    def start_its_next() -> None:
        item = its_queue.pop(0)
        event = {"id": item["unit"], "unit": item["unit"], "type": "started", "at": item["planned_start"]}
        api.post("/lines/huge/events", json=event).raise_for_status()

    replan(0, at_once=True)
    its_queue = api.get("/lines/huge/dispatch", params={"date": MONDAY, "upcoming": FROZEN}).json()["items"]
    start_its_next()
    waits: list[float] = []
    with ThreadPoolExecutor(1) as pool:
        replanning = pool.submit(replan_twice)
        while not replanning.done():
            began = time.perf_counter()
            send(api, [starts.pop(0)])
            waits.append(1000 * (time.perf_counter() - began))
            if len(waits) % 4 == 0:
                start_its_next()
            time.sleep(0.25)
        replanning.result()
    return waits


def measure(name: str, url: str, folder: Path, quick: bool) -> Iterator[Row]:
    def row(what: str, waits: list[float]) -> Row:
        figures = {"Median": statistics.median(waits), "p95": p95(waits), "Longest": max(waits)}
        return {"Database": name, "Wait": what, **{f"{key}, ms": f"{ms:,.1f}" for key, ms in figures.items()}}

    seconds, units = (4, 10_000) if quick else (20, 100_000)
    with Server(url, folder) as server:
        api = server.client
        api.headers["Authorization"] = f"Bearer {make_keys(url, Role.ADMIN, 1)[0]}"
        set_up_line(api)
        plan(api, MONDAY, ORDERS, time_limit=1)
        keys, starts = make_keys(url, Role.TERMINAL, TERMINALS), events_for(api, MONDAY, "started")
        send(api, starts[:100])
        for at, what in enumerate((f"{TERMINALS} terminals, once a second", "The same, all in one instant")):
            yield row(what, polling(api, keys, starts[100 + at * seconds :][:seconds], together=bool(at)))
        yield row(
            f"An event, while {units:,} units of another line are replanned", beside_a_replan(api, units, starts[200:])
        )


def main() -> None:
    quick = flags(__doc__, data=False).parse_args().quick
    compile_kernels()
    with both_databases() as (urls, folder, _):
        print_table(row for name, url in urls.items() for row in measure(name, url, folder, quick))


if __name__ == "__main__":
    main()
