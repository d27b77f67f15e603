"""Two lines to plan on over HTTP: one that is solved at once, and one whose search uses all the time it gets."""

import random
from typing import Any

import httpx

DAY = "2026-03-02"
DEMAND = {"A": 6, "B": 4}
WAIT = {"Prefer": "wait=170"}  # long enough for kernels to compile
LINES = {"easy": (8, 3), "hard": (200, 60)}  # tasks and stations


def product(tasks: int) -> dict[str, Any]:
    draw = random.Random(tasks)
    rows = [
        {
            "id": str(task),
            "times": {model: draw.randint(10_000, 40_000) / 1000 for model in DEMAND},
            "predecessors": [str(before) for before in range(max(0, task - 12), task) if draw.random() < 0.1],
        }
        for task in range(tasks)
    ]
    return {"models": list(DEMAND), "tasks": rows}


def set_up_lines(client: httpx.Client, *codes: str) -> None:
    for code in codes:
        tasks, stations = LINES[code]
        client.put(f"/products/{code}", json=product(tasks)).raise_for_status()
        client.put(f"/lines/{code}", json={"product": code, "stations": stations}).raise_for_status()


def plan_request(**options: object) -> dict[str, Any]:
    return {"date": DAY, "shift": "day", "demand": DEMAND, "threads": 1, **options}
