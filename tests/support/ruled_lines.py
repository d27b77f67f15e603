"""Small random lines with plant rules, and every layout of them by exhaustive search."""

import itertools
import random
from fractions import Fraction

from solvers.core.problem import BalanceProblem
from solvers.evaluate.check import violations
from solvers.model.placement import Placement
from solvers.model.product import Product, Task
from solvers.model.rules import Rules

SECOND = 10**6
KINDS = ("fixed", "allowed", "needs", "together", "apart", "limits", "max_model_load")


def line_of(times, predecessors=None, **attributes):
    """A problem with tasks "1", "2", ...; each time is seconds, or a tuple of them by model."""
    rows = [row if isinstance(row, tuple) else (row,) for row in times]
    tasks = tuple(
        Task(
            str(at + 1),
            tuple(round(time * SECOND) for time in row),
            predecessors=tuple(map(str, (predecessors or {}).get(at + 1, ()))),
            attributes={name: values[at] for name, values in attributes.items()},
        )
        for at, row in enumerate(rows)
    )
    return BalanceProblem(Product(tuple(f"M{at + 1}" for at in range(len(rows[0]))), tasks))


def layout_of(*stations):
    """From a string of one-digit task ids for each station."""
    return Placement.straight(stations)


def random_problem(rng: random.Random, tasks=6):
    order = rng.sample(range(1, tasks + 1), tasks)
    predecessors = {task: [p for p in order[:at] if rng.random() < 0.25] for at, task in enumerate(order)}
    times = [(rng.choice([0, 1, 2, 3, 5, 5, 8]), rng.randint(0, 9)) for _ in order]
    product = line_of(times, predecessors, area=[rng.choice([0, 0.1, 0.2, 0.3]) for _ in order]).product
    demand = {"M1": rng.randint(1, 3), "M2": rng.randint(0, 2)}
    return BalanceProblem(product, demand, rng.choice(["weighted", "weighted", "mean", "peak"]))


def random_rules(rng: random.Random, problem, stations, kinds):
    def some_stations():
        return tuple(rng.sample(range(1, stations + 1), rng.randint(1, 2)))

    def groups(sizes):
        return tuple(tuple(rng.sample(problem.ids, rng.choice(sizes))) for _ in range(rng.randint(1, 2)))

    def some_tasks():
        return rng.sample(problem.ids, rng.randint(1, 2))

    rules = {
        "fixed": {task: rng.choice([at := rng.randint(1, stations), f"S{at}"]) for task in some_tasks()},
        "allowed": {task: some_stations() for task in some_tasks()},
        "needs": dict.fromkeys(some_tasks(), ("press",)),
        "together": groups([2]),
        "apart": groups([2, 2, 3]),
        "limits": {"area": Fraction(rng.randint(3, 6), 10)},
        "max_model_load": Fraction(rng.choice([95, 100, 110, 125]), 100),
    }
    return Rules(**{kind: rules[kind] for kind in kinds}, resources={"press": some_stations()})


def every_layout(problem, stations, rules, cycle_time=None):
    """Each valid layout's assignment, groups and least cycle time in microseconds. Only the checker judges."""
    arcs, times = problem.arcs.tolist(), problem.instance.times.tolist()
    for assignment in itertools.product(range(stations), repeat=len(problem.ids)):
        if any(assignment[a] > assignment[b] for a, b in arcs):
            continue
        members = [[task for task, at in enumerate(assignment) if at == station] for station in range(stations)]
        cycle = max(sum(times[task] for task in tasks) for tasks in members) * problem.tick
        if rules.max_model_load:
            heaviest = max(int(problem.model_times[tasks].sum(axis=0).max()) for tasks in members)
            cycle = max(cycle, heaviest / rules.max_model_load)
        if cycle_time and cycle > cycle_time:
            continue
        placement = problem.placement(assignment, stations)
        if not violations(problem.product, problem.demand, problem.basis, placement, cycle_time or cycle, rules):
            yield assignment, placement.tasks, cycle
