"""The CP-SAT model of balancing under rules that a user would write first."""

import os

import numpy as np
from ortools.sat.python import cp_model

from solvers.core.instance import Ints
from solvers.core.problem import BalanceProblem
from solvers.model.rules import Rules
from solvers.rules.translate import places


def least_cycle_by_cp_sat(problem: BalanceProblem, stations: int, rules: Rules, seconds: float) -> Ints | None:
    """For `fixed`, `allowed`, `together` and `apart` in pairs, with stations by number. Building is not timed."""
    model, times = cp_model.CpModel(), problem.instance.times.tolist()
    there = [[model.new_bool_var("") for _ in range(stations)] for _ in times]
    station = [model.new_int_var(0, stations - 1, "") for _ in times]
    cycle = model.new_int_var(max(*times, -(-sum(times) // stations)), sum(times), "")
    for row, position in zip(there, station, strict=True):
        model.add_exactly_one(row)
        model.add(position == cp_model.LinearExpr.weighted_sum(row, range(stations)))
    for column in zip(*there, strict=True):
        model.add(cp_model.LinearExpr.weighted_sum(column, times) <= cycle)
    for earlier, later in problem.arcs.tolist():
        model.add(station[earlier] <= station[later])
    for task, numbers in places(rules):
        model.add_bool_or([there[problem.index[task]][int(number) - 1] for number in numbers])
    for a, b in rules.together:
        model.add(station[problem.index[a]] == station[problem.index[b]])
    for a, b in rules.apart:
        model.add(station[problem.index[a]] != station[problem.index[b]])
    model.minimize(cycle)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = os.cpu_count() or 1
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return np.array([solver.value(position) for position in station], np.int64)
