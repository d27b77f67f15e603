"""Every layout with copies of a small line, by exhaustive search. Only the checker judges the rules."""

import itertools
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from solvers.evaluate.check import violations
from solvers.model.placement import Placement
from tests.support.ruled_lines import random_problem

MACHINES = ["lockstitch", "Lockstitch ", "overlock", "overlock", "press", "manual", ""]


class Candidate(NamedTuple):
    placement: Placement
    cycle: Fraction  # the least that it needs, in microseconds
    operators: int
    copied: int


def machine_problem(rng, tasks):
    problem = random_problem(rng, tasks)
    with_machines = tuple(
        replace(task, attributes={**task.attributes, "machine_type": rng.choice(MACHINES)})
        for task in problem.product.tasks
    )
    return type(problem)(replace(problem.product, tasks=with_machines), problem.demand, problem.basis)


def every_staffing(problem, rules, copies, empty=True):
    """`copies` has each station's choices, in which 0 closes it. The codes are S1, S2, ... by place in that list."""
    arcs, times, stations = problem.arcs.tolist(), problem.instance.times.tolist(), len(copies)
    for at in itertools.product(range(stations), repeat=len(times)):
        if any(at[a] > at[b] for a, b in arcs) or not (empty or len(set(at)) == stations):
            continue
        plain = problem.placement(at, stations)
        if violations(problem.product, problem.demand, problem.basis, plain, None, replace(rules, max_model_load=None)):
            continue
        members = [[task for task, place in enumerate(at) if place == station] for station in range(stations)]
        loads = [sum(times[task] for task in tasks) * problem.tick for tasks in members]
        if share := rules.max_model_load:
            heaviest = [int(problem.model_times[tasks].sum(axis=0).max()) / share for tasks in members]
            loads = list(map(max, loads, heaviest))
        choices = [
            [k for k in ks if bool(k) == bool(tasks) or 0 not in ks] for ks, tasks in zip(copies, members, strict=True)
        ]
        for chosen in itertools.product(*choices):
            kept = [station for station, count in enumerate(chosen) if count]
            placement = Placement.parallel(*([each[s] for s in kept] for each in (plain.tasks, plain.codes, chosen)))
            copied = sum((chosen[s] - 1) * len(members[s]) for s in kept)
            yield Candidate(placement, max(loads[s] / chosen[s] for s in kept), sum(chosen), copied)


def every_free_staffing(problem, rules, most):
    """On any number of stations, for rules that name none."""
    for stations in range(1, len(problem.ids) + 1):
        yield from every_staffing(problem, rules, [range(1, most + 1)] * stations, empty=False)
