"""What a planner waits for: whole commands from start to exit, and checking a move over HTTP."""

import datetime as dt
import json
import random
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.harness import Row, cases, compile_kernels, flags, measured, p95, print_table
from tests.support.processes import Process, Server

WEBCAM = ("plan", "examples/webcam.csv", "--stations", "4", "--demand", "M1=20,M2=30,M3=40,M4=10")
THREE_SHIFTS = [
    {"name": name, "start": start, "end": end}
    for name, start, end in (("early", "06:00", "14:00"), ("late", "14:00", "22:00"), ("night", "22:00", "06:00"))
]
FIRST_DAY = dt.date(2026, 3, 1)


class Desk:
    """A folder with a database, and the lines of `mixed.csv`."""

    def __init__(self, folder: Path, data: Path) -> None:
        self.folder, self.data, self.url = folder, data, f"sqlite:///{folder}/planning.db"
        self.lines = {int(Path(row["file"]).name.partition("-")[0]): row for row in cases(data, "mixed")}

    def run(self, *arguments: object) -> tuple[float, str]:
        """Seconds and output."""
        program = Process(self.url, self.folder, *map(str, arguments))
        started = time.perf_counter()
        output = subprocess.check_output(
            program.command, cwd=self.folder, env=program.environment, stderr=subprocess.DEVNULL, text=True
        )
        return time.perf_counter() - started, output

    def plan(self, tasks: int, *more: object) -> tuple[float, dict[str, Any]]:
        row = self.lines[tasks]
        asked = (self.data / row["file"], "--line", tasks, "--stations", row["stations"], "--demand", row["demand"])
        seconds, output = self.run("plan", *asked, "--date", "2026-01-01", "--json", *more)
        return seconds, json.loads(output)


def commands(desk: Desk, rounds: int, time_limit: float) -> Iterator[Row]:
    for name, arguments in (("The web camera", WEBCAM), ("`--help`", ("--help",))):
        took = statistics.median(desk.run(*arguments)[0] for _ in range(rounds))
        yield measured(f"{name}, median of {rounds}", f"{took:.2f} s")
    desk.plan(148, "--time-limit", 1)  # for the moves and the month
    seconds, plan = desk.plan(297, "--time-limit", time_limit)
    yield measured("297 tasks, 10 models", f"{plan['solve_seconds']:.2f} s ({seconds:.1f} s in all)")


def month(desk: Desk, server: Server, days: int, time_limit: float) -> Iterator[Row]:
    """Every shift has a mix of its own, so that no answer is shared."""
    row, chance = desk.lines[148], random.Random(0)
    line = server.client.get("/lines/148").json() | {"calendar": {"shifts": THREE_SHIFTS}}
    server.client.put("/lines/148", json=line).raise_for_status()
    usual = {model: int(units) for model, units in (pair.split("=") for pair in row["demand"].split(","))}
    dates = [FIRST_DAY + dt.timedelta(days=day) for day in range(days)]
    for path in (f"/lines/148/demand/{date}/{shift['name']}" for date in dates for shift in THREE_SHIFTS):
        units = {model: round(count * chance.uniform(0.7, 1.3)) for model, count in usual.items()}
        server.client.put(path, json={"units": units}).raise_for_status()
    asked = ("plan", "--line", 148, "--date", dates[0], "--until", dates[-1], "--time-limit", time_limit, "--json")
    for name, more in (("balanced and released", ("--release",)), ("on the standing layout", ())):
        seconds, output = desk.run(*asked, *more)
        plans = json.loads(output)["items"]
        size = f"{len(plans)} shifts, {sum(plan['units'] for plan in plans):,} units"
        yield measured(f"148 tasks, {size}, {name}", f"{seconds:.1f} s")


def moves(server: Server, tasks: int, requests: int) -> Iterator[Row]:
    path, chance, took = f"/lines/{tasks}/plans/1", random.Random(0), []
    stations = server.client.get(path).json()["stations"]
    for _ in range(requests + 1):
        move = {"task": chance.choice(chance.choice(stations)["tasks"]), "station": chance.choice(stations)["code"]}
        started = time.perf_counter()
        server.client.post(f"{path}/check-move", json=move).raise_for_status()
        took.append(1000 * (time.perf_counter() - started))
    figure = f"{p95(took[1:]):.1f} ms"
    yield measured(f"Checking a move over HTTP, {tasks} tasks, p95", figure)


def measure(desk: Desk, quick: bool) -> Iterator[Row]:
    time_limit = 2 if quick else 10
    yield from commands(desk, 1 if quick else 5, time_limit)
    with Server(desk.url, desk.folder) as server:
        for tasks in (148, 297):
            yield from moves(server, tasks, 10 if quick else 200)
        yield from month(desk, server, 2 if quick else 31, time_limit)


def main() -> None:
    given = flags(__doc__).parse_args()
    compile_kernels()
    with tempfile.TemporaryDirectory() as folder:
        print_table(measure(Desk(Path(folder), given.data.resolve()), given.quick))


if __name__ == "__main__":
    main()
