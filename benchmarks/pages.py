"""How long the pages of a line of 297 tasks on 30 stations take to open, in real Chromium against a real server."""

import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser

from benchmarks.harness import Case, Row, cases, compile_kernels, flags, print_table, problem_of
from tests.support.browser import chromium, watched_page
from tests.support.processes import Server

TASKS = 297
PAGES = {
    "plan": "/lines/L/plans/1",
    "home": "/",
    "week": "/lines/L",
    "product": "/products/P",
    "two versions": "/lines/L/compare?version=1&version=2",
    "floor": "/lines/L/floor",
}
# By the browser's own clock: from the request until the scripts have run and the next frame is drawn.
OPENED = "() => new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now()))))"


def plan_the_line(server: Server, data: Path, case: Case) -> None:
    api, demand = server.client, dict(problem_of(data, case).demand)
    api.post("/products/P/import", files={"file": (data / case["file"]).read_bytes()}).raise_for_status()
    api.put("/lines/L", json={"product": "P", "stations": int(case["stations"])}).raise_for_status()
    for seed in (1, 2):
        request = {"demand": demand, "rebalance": True, "release": True, "seed": seed, "time_limit": 2}
        api.post("/lines/L/plans", json=request, headers={"Prefer": "wait=170"}).raise_for_status()


def openings(browser: Browser, site: str, path: str, runs: int) -> Iterator[float]:
    """Each in a new browser profile."""
    for _ in range(runs):
        with watched_page(browser, site) as page:
            page.goto("/products")  # starts the tab's process, which a planner's browser already has
            page.goto(path)
            yield page.evaluate(OPENED)


def moves(browser: Browser, site: str, runs: int) -> Iterator[float]:
    """From choosing a station until the new chart and figures show."""
    with watched_page(browser, site) as page:
        page.goto(PAGES["plan"])
        for block in page.locator(".station .task:last-child").all():
            page.select_option("#task", block.get_attribute("data-task"))
            page.locator(".station.open, .station.closed").first.wait_for()
            if page.locator(".station.open").count():
                station, started = (
                    page.locator(".station.open").first.get_attribute("data-station"),
                    time.perf_counter(),
                )
                page.select_option("#target", station)
                page.locator("#save:enabled").wait_for()
                yield 1000 * (time.perf_counter() - started)
                page.click("#undo")
                page.locator("#save:disabled").wait_for()
                if not (runs := runs - 1):
                    return


def summary(what: str, milliseconds: list[float]) -> Row:
    figures = {"first": milliseconds[0], "median": statistics.median(milliseconds), "slowest": max(milliseconds)}
    return {"what": what, "runs": len(milliseconds), **{f"{name} (ms)": round(ms) for name, ms in figures.items()}}


def measure(browser: Browser, site: str, runs: int) -> Iterator[Row]:
    for name, path in PAGES.items():
        yield summary(f"open: {name}", list(openings(browser, site, path, runs)))
    yield summary("move a task", list(moves(browser, site, runs)))


def main() -> None:
    arguments = flags(__doc__).parse_args()
    compile_kernels()
    case = next(case for case in cases(arguments.data, "mixed") if f"/{TASKS}-tasks" in case["file"])
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(f"sqlite:///{Path(folder) / 'pages.db'}", Path(folder)) as server,
    ):
        plan_the_line(server, arguments.data, case)
        with chromium(sys.exit, whole=True) as browser:
            print_table(measure(browser, server.url, 3 if arguments.quick else 9))


if __name__ == "__main__":
    main()
