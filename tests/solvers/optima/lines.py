"""Seeded lines that are too long to enumerate: random ones, and ones that are built around their best layout."""

import random
from dataclasses import replace
from itertools import pairwise

from solvers.model.product import Product, Task

SECOND = 10**6
REACH = 6  # a task's predecessors are among so many before it
TOOLS = "xyz"
KINDS = {
    "straight": {},
    "parallel": {"parallel": 2},
    "u": {"shape": "u"},
    "two-sided": {"shape": "two-sided"},
    "crew": {"crew": 2},
}


def random_line(seed, tasks, models=1):
    """Tasks t0, t1, ... of 3 to 30 seconds, in an order that keeps precedence."""
    draw = random.Random(seed)
    made = (
        Task(
            f"t{at}",
            tuple(draw.randint(3, 30) * SECOND for _ in range(models)),
            predecessors=_some_of_the_last(draw, at, 0.4),
            attributes={"side": draw.choice("LREE"), "kg": draw.randint(0, 5), "tool": draw.choice([*TOOLS, ""])},
        )
        for at in range(tasks)
    )
    return Product(tuple("ABC"[:models]), tuple(made))


def in_series(lines, seconds):
    """The lines one after another, parted by tasks that fill a station. So their stations and operators add up."""
    tasks, wall = [], ()
    for number, line in enumerate(lines):
        if tasks:
            tasks.append(Task(f"wall{number}", (seconds * SECOND,), predecessors=tuple(task.id for task in tasks)))
            wall = (tasks[-1].id,)
        for task in line.tasks:
            before = (*wall, *(f"{number}{each}" for each in task.predecessors))
            tasks.append(replace(task, id=f"{number}{task.id}", predecessors=before))
    return Product(("A",), tuple(tasks))


def planted(seed, kind, stations, cycle, full):
    """A line with two operators at each station, or one if it is straight or a U, and each task's station from 0.

    No fewer stations or operators reach `cycle`, and these reach no less. If `full`, that is because nobody is idle.
    Otherwise there is time to spare, but every job has a task of over half its time, save the first, which has two of
    exactly half. Each job needs one tool, and lifts 1 kg for each of its at most five tasks.
    """
    draw, room, rows = random.Random(seed), cycle * (2 if kind == "parallel" else 1), []
    for station in range(stations):
        for side in "LR" if kind in ("two-sided", "crew") else "E":
            if full:
                times = _cut(draw, room, draw.randint(3, 5))
            elif rows:
                times = [room // 2 + draw.randint(1, room // 10), *_cut(draw, room // 4, draw.randint(2, 4))]
            else:
                times = [room // 2] * 2
            draw.shuffle(times)
            tool = draw.choice(TOOLS)
            for turn, time in enumerate(times):
                place = 2 * stations - 1 - station if kind == "u" and draw.random() < 0.5 else station
                attributes = {"side": draw.choice([side, "E"]), "tool": tool, "kg": 1}
                rows.append((place * room + sum(times[:turn]), time, station, attributes))
    rows.sort(key=lambda row: row[0])
    tasks, home = [], {}
    for at, (start, time, station, attributes) in enumerate(rows):
        ended = (each for each in _some_of_the_last(draw, at, 0.3) if sum(rows[int(each[1:])][:2]) <= start)
        tasks.append(Task(f"t{at}", (time * SECOND,), predecessors=tuple(ended), attributes=attributes))
        home[f"t{at}"] = station
    draw.shuffle(tasks)
    return Product(("A",), tuple(tasks)), home


def _some_of_the_last(draw, at, density):
    return tuple(f"t{earlier}" for earlier in range(max(0, at - REACH), at) if draw.random() < density)


def _cut(draw, total, pieces):
    return [end - start for start, end in pairwise([0, *sorted(draw.sample(range(1, total), pieces - 1)), total])]
