"""Small random U-lines, two-sided lines and lines of crews, and every layout that each has."""

import random
from fractions import Fraction
from functools import cache
from itertools import permutations, product

from solvers.model.design import station_codes
from solvers.model.placement import Placement
from solvers.model.product import Product, Task
from solvers.model.rules import Rules

SECOND = 10**6
KINDS = {"u": {"shape": "u"}, "two-sided": {"shape": "two-sided"}, "crew": {"crew": 2}}


def shaped_product(times, arcs=(), sides=""):
    """Tasks a, b, c, ... An arc "ab" puts a before b. A time may be a tuple, with one for each model."""
    rows = [time if isinstance(time, tuple) else (time,) for time in times]
    tasks = (
        Task(
            name,
            tuple(time * SECOND for time in row),
            predecessors=tuple(arc[0] for arc in arcs if arc[1] == name),
            attributes={"side": sides[at]} if sides else {},
        )
        for at, (name, row) in enumerate(zip("abcdefghijklmnop", rows, strict=False))
    )
    return Product(tuple("ABC"[: len(rows[0])]), tuple(tasks))


def random_product(seed, tasks, models=1, density=0.35, longest=9):
    draw = random.Random(seed)
    names = draw.sample([f"t{at}" for at in range(tasks)], tasks)
    made = [
        Task(
            name,
            tuple(draw.randint(at == 0, longest) * SECOND for _ in range(models)),
            predecessors=tuple(earlier for earlier in names[:at] if draw.random() < density),
            attributes={"side": draw.choice("LREE"), "kg": draw.randint(0, 3), "tool": draw.choice(["x", "y", ""])},
        )
        for at, name in enumerate(names)
    ]
    return Product(tuple("ABC"[:models]), tuple(sorted(made, key=lambda task: task.id)))


def random_rules(seed, line, stations):
    draw, ids = random.Random(seed), [task.id for task in line.tasks]
    every = {
        "fixed": {draw.choice(ids): draw.randint(1, stations)},
        "allowed": {draw.choice(ids): tuple(draw.sample(range(1, stations + 1), 2))},
        "together": (tuple(draw.sample(ids, 2)),),
        "apart": (tuple(draw.sample(ids, 2)),),
        "limits": {"kg": Fraction(4)},
        "kinds": {"tool": 1},
    }
    return Rules(**dict(draw.sample(sorted(every.items()), 2)))


def every_layout(line, kind, stations):
    """Each valid placement on so many stations with the least cycle time that it needs, on the mean of the models."""
    tasks = {task.id: task for task in line.tasks}
    time = {name: Fraction(sum(task.times), len(task.times)) for name, task in tasks.items()}

    @cache
    def best_order(seated):
        seat, found = dict(seated), []
        for order in permutations(seat):
            ends, free = {}, [0, 0]
            for name in order:
                before = [each for each in tasks[name].predecessors if each in seat]
                if not set(before) <= set(ends):
                    break
                ends[name] = free[seat[name]] = max([free[seat[name]], *map(ends.get, before)]) + time[name]
            else:
                found.append((max(free), order))
        return min(found)

    def choices(task):
        sides = {"L": [0], "R": [1]}.get(task.attributes.get("side"), [0, 1]) if kind == "two-sided" else [0, 1]
        return list(product(range(2 * stations), [0]) if kind == "u" else product(range(stations), sides))

    def placings(done):
        task = next((t for t in line.tasks if t.id not in done and set(t.predecessors) <= set(done)), None)
        if task is None:
            yield done
        for place, seat in choices(task) if task else ():
            if all(done[each][0] <= place for each in task.predecessors):
                yield from placings({**done, task.id: (place, seat)})

    for placed in placings({}):
        seats, needs = {}, [0] * stations
        for place in range(stations * (1 + (kind == "u"))):
            station = min(place, 2 * stations - 1 - place)
            finish, order = best_order(frozenset((name, seat) for name, (at, seat) in placed.items() if at == place))
            needs[station] += finish
            for name in order:
                seats.setdefault((station, placed[name][1]), []).append(name)
        back = [name for name, (place, _) in placed.items() if place >= stations]
        yield Placement.shaped(kind, station_codes((), stations), seats, back), max(needs)
