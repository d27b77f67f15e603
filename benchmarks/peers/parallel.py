"""The CP-SAT model of parallel stations that a user would write, started from a greedy layout."""

from fractions import Fraction

import numpy as np
from ortools.sat.python import cp_model

from benchmarks.peers.balancing import CP_SAT_WORKERS
from solvers.core.network import Network
from solvers.core.problem import BalanceProblem
from solvers.model.kinds import machine_types
from solvers.model.placement import Placement

GreedyLine = list[tuple[int, list[int]]]  # each station's copies and tasks


def fewest_operators_by_cp_sat(
    problem: BalanceProblem, cycle_time: Fraction, most: int, kinds: int | None, seconds: float
) -> tuple[Placement, bool]:
    """The layout, and whether it is proved. `kinds` limits an operator's machine types. Building is not timed."""
    cycle = cycle_time / problem.tick
    times, room = (problem.instance.times * cycle.denominator).tolist(), cycle.numerator
    machine = machine_types(problem.product) if kinds else {}
    types = [machine.get(task) for task in problem.ids]
    greedy = _greedy(problem, times, room, most, types, kinds or 0)
    upper = sum(count for count, _ in greedy)
    stations, model = range(min(len(times), upper)), cp_model.CpModel()
    copies = [model.new_int_var(0, most, "") for _ in stations]
    there = [[model.new_bool_var("") for _ in stations] for _ in times]
    place = [model.new_int_var(0, stations[-1], "") for _ in times]
    for row, position in zip(there, place, strict=True):
        model.add_exactly_one(row)
        model.add(position == cp_model.LinearExpr.weighted_sum(row, stations))
    for earlier, later in problem.arcs.tolist():
        model.add(place[earlier] <= place[later])
    for column, count, hint in zip(zip(*there, strict=True), copies, greedy + [(0, [])] * len(copies), strict=False):
        model.add(cp_model.LinearExpr.weighted_sum(column, times) <= room * count)
        model.add_hint(count, hint[0])
        present = {name: model.new_bool_var("") for name in dict.fromkeys(machine.values())}
        model.add(sum(present.values()) <= (kinds or 0))
        for task, (here, name) in enumerate(zip(column, types, strict=True)):
            model.add_hint(here, task in hint[1])
            if name:
                model.add_implication(here, present[name])
    model.add_linear_constraint(sum(copies), -(-sum(times) // room), upper)
    model.minimize(sum(copies))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, CP_SAT_WORKERS
    status = solver.solve(model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        at = [solver.value(position) for position in place]
        greedy = [(solver.value(copies[s]), [t for t, own in enumerate(at) if own == s]) for s in sorted(set(at))]
    assignment = np.zeros(len(times), np.int64)
    for station, (_, tasks) in enumerate(greedy):
        assignment[tasks] = station
    staffed = [max(1, count) for count, _ in greedy]
    return problem.placement(assignment, len(greedy), copies=staffed), status == cp_model.OPTIMAL


def _greedy(
    problem: BalanceProblem, times: list[int], room: int, most: int, types: list[str | None], kinds: int
) -> GreedyLine:
    """By positional weight. Each station takes the copies that leave an operator the least idle time."""
    left = np.argsort(-(Network(problem.instance).tails[0] + problem.instance.times), kind="stable").tolist()
    before = [set(problem.arcs[problem.arcs[:, 1] == task, 0].tolist()) for task in range(len(times))]
    line: GreedyLine = []
    while left:
        choices = []
        for copies in range(1, most + 1):
            tasks, idle, waiting = list[int](), copies * room, set(left)
            for task in left:
                few_types = len({types[each] for each in (*tasks, task)} - {None}) <= kinds
                if times[task] <= idle and few_types and waiting.isdisjoint(before[task]):
                    tasks.append(task)
                    waiting.remove(task)
                    idle -= times[task]
            choices.append((not tasks, idle / copies, copies, tasks))
        line.append(min(choices)[2:])
        left = [task for task in left if task not in line[-1][1]]
    return line
