"""Planning from an order book: a month as a whole command, and a rush order in a running shift over HTTP."""

import csv
import datetime as dt
import json
import os
import random
import statistics
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.harness import Row, compile_kernels, flags, measured, print_table
from benchmarks.planning import THREE_SHIFTS
from tests.support.processes import Process, Server

FIRST_DAY = dt.date(2030, 3, 4)
MIX = {"M1": 20, "M2": 30, "M3": 40, "M4": 10}
COLOURS = ("black", "white", "red", "blue")
WAIT = {"Prefer": "wait=600"}


def set_up(server: Server, line: str) -> None:
    table = Path(__file__).parents[1] / "examples" / "webcam.csv"
    server.client.post(f"/products/{line}/import", files={"file": table.read_bytes()}).raise_for_status()
    settings = {"product": line, "stations": 4, "calendar": {"shifts": THREE_SHIFTS[:2]}}
    server.client.put(f"/lines/{line}", json=settings).raise_for_status()


def write_book(path: Path, days: int) -> None:
    """Six units an order on average, which fills 97% of the time. Each is due up to three days after its turn."""
    chance, count = random.Random(0), round(5000 * days / 30)
    sizes = [size for first in chance.choices(range(1, 12), k=count // 2) for size in (first, 12 - first)]
    start = dt.datetime.combine(FIRST_DAY, dt.time(22))
    with path.open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["order", "model", "quantity", "due", "earliest", "priority", "colour", "serials"])
        for number, size in enumerate(sizes):
            turn = start + dt.timedelta(days=number * days // len(sizes))
            due = turn + dt.timedelta(minutes=chance.randint(120, 3 * 24 * 60))
            earliest = turn - dt.timedelta(days=2) if chance.random() < 0.2 else ""
            (model,) = chance.choices(list(MIX), list(MIX.values()))
            serials = " ; ".join(f"V{number}-{unit}" for unit in range(size))
            rows.writerow(
                [f"SO-{number}", model, size, due, earliest, chance.randint(0, 2), chance.choice(COLOURS), serials]
            )


def run(url: str, folder: Path, *arguments: object) -> tuple[float, float, Any]:
    """Seconds, peak megabytes, and the JSON that it printed."""
    program, output = Process(url, folder, *map(str, arguments), "--json"), folder / "output.json"
    started = time.perf_counter()
    with output.open("w") as file:
        child = subprocess.Popen(
            program.command, cwd=folder, env=program.environment, stdout=file, stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(child.pid, 0)
    took, child.returncode = time.perf_counter() - started, status
    if status:
        raise SystemExit(f"taktline {arguments[0]} failed")
    return took, usage.ru_maxrss / 1024, json.loads(output.read_text())


def month(server: Server, url: str, folder: Path, days: int, *more: object) -> Iterator[Row]:
    line, last = f"book{days}{'c' * bool(more)}", FIRST_DAY + dt.timedelta(days=days - 1)
    set_up(server, line)
    write_book(folder / "orders.csv", days)
    seconds, _, imported = run(url, folder, "orders", "import", line, "orders.csv")
    size = f"{len(imported['items']):,} orders, {sum(each['quantity'] for each in imported['items']):,} units"
    asked = ("plan", "--line", line, "--from-orders", "--date", FIRST_DAY, "--until", last, "--release", *more)
    if not more:
        yield measured(f"Importing {size}", f"{seconds:.1f} s")
    seconds, megabytes, answer = run(url, folder, *asked)
    name = f"Planning and releasing {size} in {len(answer['items'])} shifts{', with changeovers' * bool(more)}"
    yield measured(name, f"{seconds:.1f} s, {megabytes:.0f} MB; {_quality(answer)}")
    if days == 30 and not more:
        rush = {"model": "M2", "quantity": 30, "due": f"{FIRST_DAY + dt.timedelta(days=9)}T08:00:00Z", "priority": 9}
        for what, order in (("nothing changed", None), ("a rush order", rush)):
            if order:
                server.client.put(f"/lines/{line}/orders/rush", json=order).raise_for_status()
            seconds, _, answer = run(url, folder, *asked)
            changed = f"{len(answer['items'])} shifts change, {len(answer['late_orders'])} late"
            yield measured(f"The same again, with {what}", f"{seconds:.1f} s; {changed}")


def _quality(answer: dict[str, Any]) -> str:
    plans, whole = answer["items"], Counter[str]()
    for plan in plans:
        whole.update(plan["mix"])
    stray = max(abs(plan["mix"][m] / plan["units"] - whole[m] / whole.total()) for plan in plans for m in whole)
    units = [plan["units"] for plan in plans]
    missed = f"{len(answer['late_orders'])} late, {len(answer['unplaced_orders'])} without room"
    return f"{missed}; {min(units)} to {max(units)} units a shift; mix within {100 * stray:.1f} points"


def rush_order(server: Server, rounds: int) -> Row:
    """From sending the order until its plan is released. A hundred of the shift's units have started."""
    set_up(server, "rush")
    client, path, chance, took = server.client, "/lines/rush", random.Random(0), []
    request = {"from_orders": True, "date": str(FIRST_DAY), "shift": "early", "release": True}
    models = [model for model, share in MIX.items() for _ in range(share * 8 // 10)]
    orders = [
        {"id": f"SO-{at}", "model": model, "quantity": 6, "due": f"{FIRST_DAY}T{chance.randint(10, 16)}:00:00Z"}
        for at, model in enumerate(models)
    ]
    client.post(f"{path}/orders", json={"orders": orders}).raise_for_status()
    client.post(f"{path}/plans", json=request, headers=WAIT).raise_for_status()
    queue = client.get(f"{path}/dispatch", params={"date": str(FIRST_DAY)}).json()["items"]
    events = [{"id": i["unit"], "unit": i["unit"], "type": "started", "at": i["planned_start"]} for i in queue[:100]]
    client.post(f"{path}/events", json={"events": events}).raise_for_status()
    for number in range(rounds):
        started, order = time.perf_counter(), {"model": "M4", "quantity": 3, "due": f"{FIRST_DAY}T08:10:00Z"}
        client.put(f"{path}/orders/rush-{number}", json=order).raise_for_status()
        plan = client.post(f"{path}/plans", json=request, headers=WAIT).raise_for_status().json()
        took.append(time.perf_counter() - started)
    figure = f"{statistics.median(took):.2f} s, at most {max(took):.2f} s; {len(plan['late_orders'])} late"
    return measured(f"A rush order in a running shift of {len(queue)}, median of {rounds}", figure)


def measure(folder: Path, quick: bool) -> Iterator[Row]:
    url = f"sqlite:///{folder}/orders.db"
    with Server(url, folder) as server:
        list(month(server, url, folder, 1, "--changeover", "colour=30s"))  # warms the server up
        yield rush_order(server, 5)
        for days in (3,) if quick else (3, 30):
            yield from month(server, url, folder, days)
        yield from month(server, url, folder, 3 if quick else 30, "--changeover", "colour=30s")


def main() -> None:
    quick = flags(__doc__, data=False).parse_args().quick
    compile_kernels()
    with tempfile.TemporaryDirectory() as folder:
        print_table(measure(Path(folder), quick))


if __name__ == "__main__":
    main()
