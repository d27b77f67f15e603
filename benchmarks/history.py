"""How long a page of the history and a single plan take as the plans pile up. Over HTTP, on a real server."""

import datetime as dt
import random
import time
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import httpx
from sqlalchemy import func, insert, select, text

from benchmarks.harness import Row, both_databases, compile_kernels, flags, p95, print_table
from service.common.db.database import Database
from service.common.installation import shipped
from service.plans.tables import PlanBodyRow, PlanDemandRow, PlanRow
from tests.support.processes import Server

LINES = 10
VERSIONS_A_DAY = 5  # on each line: drafts, one that was superseded, and the released one
FIRST_DAY = dt.datetime(2020, 1, 1, 8, tzinfo=dt.UTC)
COPIES_AT_ONCE = 2_000


def plan_each_line(api: httpx.Client) -> None:
    """The plans that the others are copied from have the ids 1 to LINES."""
    table = (shipped("examples") / "webcam.csv").read_bytes()
    request = {"date": "2019-12-31", "demand": {"M1": 20, "M2": 30, "M3": 40, "M4": 10}}
    for line in (f"L{number}" for number in range(LINES)):
        api.post(f"/products/{line}/import", files={"file": ("webcam.csv", table)}).raise_for_status()
        api.put(f"/lines/{line}", json={"product": line, "stations": 4}).raise_for_status()
        api.post(f"/lines/{line}/plans", json=request, headers={"Prefer": "wait=170"}).raise_for_status()


def varied(number: int, chance: random.Random) -> dict[str, Any]:
    """What sets the copy with this number, from 0, apart."""
    day, turn = divmod(number // LINES, VERSIONS_A_DAY)
    start = FIRST_DAY + dt.timedelta(days=day)
    state = [*["draft"] * (VERSIONS_A_DAY - 2), "superseded", "released"][turn]
    return {
        "version": number // LINES + 1,
        "date": start.date(),
        "starts_at": start,
        "state": state,
        "job_id": None,
        "released_at": None if state == "draft" else start - dt.timedelta(hours=VERSIONS_A_DAY - turn),
        "ended_at": start - dt.timedelta(hours=1) if state == "superseded" else None,
        "cycle_time": chance.uniform(50, 70),
        "line_efficiency": chance.uniform(80, 100),
        "ssal": chance.uniform(10, 40),
    }


def fill(database: Database, total: int) -> None:
    """Copy the real plans, documents and all, until there are so many."""
    chance = random.Random(total)
    with database.write() as session:
        stored = session.scalar(select(func.count(PlanRow.id))) or 0
        for table, key in ((PlanRow, "id"), (PlanBodyRow, "plan_id"), (PlanDemandRow, "plan_id")):
            query = select(*table.__table__.columns)
            originals = [session.execute(query.filter_by(**{key: line + 1})).all() for line in range(LINES)]
            copies = (
                row._asdict() | {key: number + 1} | (varied(number, chance) if table is PlanRow else {})
                for number in range(stored, total)
                for row in originals[number % LINES]
            )
            while some := list(islice(copies, COPIES_AT_ONCE)):
                session.execute(insert(table).execution_options(render_nulls=True), some)
        if database.file is None:
            session.execute(text("ANALYZE"))  # as autovacuum would have, long since


def questions(api: httpx.Client, total: int) -> dict[str, Callable[[random.Random], str]]:
    days = total // LINES // VERSIONS_A_DAY
    middle = api.get("/plans?sort=cycle_time&min_cycle_time=60&limit=1").json()["next"]

    def line(chance: random.Random) -> str:
        return f"L{chance.randrange(LINES)}"

    def week(chance: random.Random) -> str:
        first = FIRST_DAY.date() + dt.timedelta(days=chance.randrange(days))
        return f"from={first}&to={first + dt.timedelta(days=6)}"

    def instant(chance: random.Random) -> str:
        return f"{FIRST_DAY + dt.timedelta(days=chance.randrange(days // 2, days)):%Y-%m-%dT%H:%MZ}"

    return {
        "One plan": lambda chance: f"/lines/{line(chance)}/plans/{chance.randint(1, total // LINES)}",
        "The newest page": lambda _: "/plans",
        "A page half-way, by cycle time": lambda _: f"/plans?sort=cycle_time&cursor={middle}",
        "A line's released plans": lambda chance: f"/plans?line={line(chance)}&state=released",
        "A line's, best efficiency first": lambda chance: f"/plans?line={line(chance)}&sort=-line_efficiency",
        "A product's, with a model": lambda chance: f"/plans?product={line(chance)}&model=M2",
        "A week": lambda chance: f"/plans?{week(chance)}",
        "A range of efficiency": lambda _: "/plans?min_line_efficiency=90&max_line_efficiency=95",
        "Released at an instant": lambda chance: f"/plans?line={line(chance)}&as_of={instant(chance)}",
        "A filter that nothing meets": lambda _: "/plans?state=withdrawn",
    }


def waited(api: httpx.Client, path: Callable[[random.Random], str], requests: int) -> float:
    """The p95 in milliseconds, after one request to warm up."""
    chance, took = random.Random(0), []
    for _ in range(requests + 1):
        started = time.perf_counter()
        api.get(path(chance)).raise_for_status()
        took.append(1000 * (time.perf_counter() - started))
    return p95(took[1:])


def measure(url: str, folder: Path, sizes: tuple[int, int], requests: int) -> Iterator[Row]:
    figures = []
    with Server(url, folder) as server, Database(url) as database:
        plan_each_line(server.client)
        for total in sizes:
            fill(database, total)
            asked = questions(server.client, total)
            figures.append({name: waited(server.client, path, requests) for name, path in asked.items()})
    few, many = figures
    for name in few:
        yield {
            "Request": name,
            f"p95 with {sizes[0]:,} plans, ms": f"{few[name]:.1f}",
            f"with {sizes[1]:,}": f"{many[name]:.1f}",
        }


def main() -> None:
    quick = flags(__doc__, data=False).parse_args().quick
    compile_kernels()
    sizes, requests = ((500, 5_000), 10) if quick else ((10_000, 100_000), 100)
    with both_databases() as (urls, folder, _):
        print_table(
            {"Database": name, **row} for name, url in urls.items() for row in measure(url, folder, sizes, requests)
        )


if __name__ == "__main__":
    main()
