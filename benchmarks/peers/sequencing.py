"""Least work overload as a CP-SAT model, to compare with."""

from collections.abc import Sequence

from ortools.sat.python import cp_model

from sequencing.problem import SequenceProblem
from sequencing.ticks import station_work
from sequencing.walk import walk


def least_overload(problem: SequenceProblem, start: Sequence[int], seconds: float) -> list[int] | None:
    """The best order found, if any. It has our own reductions of the data, and `start` as a complete hint."""
    work, models = station_work(problem), range(len(problem.demand))
    model = cp_model.CpModel()
    launch = [[model.new_bool_var("") for _ in models] for _ in start]
    for choices, hinted in zip(launch, start, strict=True):
        model.add_exactly_one(choices)
        for number, choice in enumerate(choices):
            model.add_hint(choice, number == hinted)
    for number, units in enumerate(problem.demand):
        model.add(sum(choices[number] for choices in launch) == units)
    steps, overloads = list(walk(start, work.loads, work.pace, work.windows)), []
    for station, (loads, window) in enumerate(zip(work.loads.T.tolist(), work.windows, strict=True)):
        offsets = [model.new_int_var(0, window - work.pace, "") for _ in start]
        for place, step in enumerate(steps):
            overloads.append(model.new_int_var(0, window, ""))
            model.add_hint(offsets[place], step.offset[station])
            model.add_hint(overloads[-1], step.overload[station])
            reached = offsets[place] + cp_model.LinearExpr.weighted_sum(launch[place], loads) - overloads[-1]
            model.add(reached <= (offsets[place + 1] + work.pace if place + 1 < len(start) else window))
    model.minimize(sum(overloads))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return [next(number for number in models if solver.value(choices[number])) for choices in launch]
