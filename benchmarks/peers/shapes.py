"""Plain CP-SAT models of a U, a two-sided line and a line of crews, as an engineer would first write them."""

import math
import time
from typing import NamedTuple

from ortools.sat.python import cp_model

from solvers.core.problem import BalanceProblem
from solvers.model.sides import SEATS, sides_of

WORKERS = 2


class PeerAnswer(NamedTuple):
    value: int | None
    proved: bool
    seconds: float


def u_stations(problem: BalanceProblem, cycle: int, most: int, seconds: float) -> PeerAnswer:
    """Each task takes one of the 2 x `most` places along the U. Times are in the problem's ticks."""
    began, model, times = time.monotonic(), cp_model.CpModel(), problem.instance.times.tolist()
    count = model.new_int_var(math.ceil(sum(times) / cycle), most, "")
    rows = [[model.new_bool_var("") for _ in range(2 * most)] for _ in times]
    places = [model.new_int_var(0, 2 * most - 1, "") for _ in times]
    for row, place in zip(rows, places, strict=True):
        model.add_exactly_one(row)
        model.add(place == cp_model.LinearExpr.weighted_sum(row, range(2 * most)))
    for earlier, later in problem.arcs.tolist():
        model.add(places[earlier] <= places[later])
    for station in range(most):
        staffed = model.new_bool_var("")
        here = [row[station] + row[2 * most - 1 - station] for row in rows]
        model.add(cp_model.LinearExpr.weighted_sum(here, times) <= cycle * staffed)
        model.add(count > station).only_enforce_if(staffed)
    return _minimum(model, count, seconds, began)


def two_sided_stations(problem: BalanceProblem, cycle: int, most: int, seconds: float) -> PeerAnswer:
    """The stations follow each other on one axis of time, and each side is a resource."""
    began, model, times = time.monotonic(), cp_model.CpModel(), problem.instance.times.tolist()
    count = model.new_int_var(math.ceil(sum(times) / (2 * cycle)), most, "")
    starts = [_start_within_a_station(model, length, cycle, most) for length in times]
    for start, length in zip(starts, times, strict=True):
        model.add(start + length <= cycle * count)
    _by_side(model, problem, starts)
    return _minimum(model, count, seconds, began)


def two_sided_cycle(problem: BalanceProblem, stations: int, seconds: float) -> PeerAnswer:
    began, model, times = time.monotonic(), cp_model.CpModel(), problem.instance.times.tolist()
    least = max(*times, math.ceil(sum(times) / (2 * stations)))
    stride, starts = 2 * least, []
    cycle = model.new_int_var(least, stride, "")
    for length in times:
        station, offset = model.new_int_var(0, stations - 1, ""), model.new_int_var(0, stride - length, "")
        starts.append(model.new_int_var(0, stations * stride, ""))
        model.add(starts[-1] == stride * station + offset)
        model.add(offset + length <= cycle)
    _by_side(model, problem, starts)
    return _minimum(model, cycle, seconds, began)


def crew_stations(problem: BalanceProblem, cycle: int, crew: int, operators: int, seconds: float) -> PeerAnswer:
    """The fewest stations with at most so many operators. A seat that is not staffed is blocked for its cycle."""
    began, model, times = time.monotonic(), cp_model.CpModel(), problem.instance.times.tolist()
    count = model.new_int_var(math.ceil(operators / crew), operators, "")
    starts = [_start_within_a_station(model, length, cycle, operators) for length in times]
    work = [model.new_fixed_size_interval_var(start, length, "") for start, length in zip(starts, times, strict=True)]
    staff = [model.new_int_var(0, crew, "") for _ in range(operators)]
    cycles = [model.new_fixed_size_interval_var(at * cycle, cycle, "") for at in range(operators)]
    model.add_cumulative([*work, *cycles], [*[1] * len(work), *(crew - each for each in staff)], crew)
    model.add(sum(staff) <= operators)
    for start, length in zip(starts, times, strict=True):
        model.add(start + length <= cycle * count)
    for earlier, later in problem.arcs.tolist():
        model.add(starts[earlier] + times[earlier] <= starts[later])
    return _minimum(model, count, seconds, began)


def _start_within_a_station(model: cp_model.CpModel, length: int, cycle: int, stations: int) -> cp_model.IntVar:
    spans = [[begin, begin + cycle - length] for begin in range(0, stations * cycle, cycle)]
    return model.new_int_var_from_domain(cp_model.Domain.from_intervals(spans), "")


def _by_side(model: cp_model.CpModel, problem: BalanceProblem, starts: list[cp_model.IntVar]) -> None:
    times = problem.instance.times.tolist()
    work: tuple[list[cp_model.IntervalVar], ...] = ([], [])
    for start, length, side in zip(starts, times, sides_of(problem.product).values(), strict=True):
        chosen = [model.new_bool_var("") for _ in SEATS[side]]
        model.add_exactly_one(chosen)
        for seat, present in zip(SEATS[side], chosen, strict=True):
            work[seat].append(model.new_optional_fixed_size_interval_var(start, length, present, ""))
    for intervals in work:
        model.add_no_overlap(intervals)
    for earlier, later in problem.arcs.tolist():
        model.add(starts[earlier] + times[earlier] <= starts[later])


def _minimum(model: cp_model.CpModel, value: cp_model.IntVar, seconds: float, began: float) -> PeerAnswer:
    """Building the model is in the time that is reported, and not in the limit."""
    model.minimize(value)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = WORKERS, seconds
    status = solver.solve(model)
    found = solver.value(value) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
    return PeerAnswer(found, status == cp_model.OPTIMAL, time.monotonic() - began)
