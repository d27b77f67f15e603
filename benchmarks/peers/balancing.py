"""What a Python user would pick instead: CP-SAT and DIDP, each with the help that a careful modeller would give it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from solvers.classic import METHODS
from solvers.core import bounds
from solvers.core.instance import Goal, Instance, Outcome, Search
from solvers.core.network import Network
from solvers.model.options import Options

CP_SAT_WORKERS = 8  # its portfolio is weak with fewer, even on two cores


@dataclass(frozen=True)
class Peer:
    solve: Callable[[Instance, Goal, Search], Outcome]
    takes: Callable[[Options], bool]


def cp_sat(instance: Instance, goal: Goal, search: Search) -> Outcome:
    """A Boolean for each task and station in its window, started from the ranked positional weights."""
    from ortools.sat.python import cp_model

    greedy = METHODS["rpw"].solve(instance, goal, search)
    start, stations, times = greedy.assignments[0], greedy.stations, instance.times.tolist()
    longest = goal.cycle or instance.cycle(start)
    to_end, from_front = np.maximum(1, -(-(Network(instance).tails + instance.times) // longest)).tolist()
    model = cp_model.CpModel()
    cycle = model.new_int_var(goal.cycle or max(*times, -(-sum(times) // stations)), longest, "cycle")
    count = model.new_int_var(-(-sum(times) // longest) if goal.cycle else stations, stations, "stations")
    places = [model.new_int_var(first - 1, stations - rest, "") for first, rest in zip(from_front, to_end, strict=True)]
    loads: list[list[cp_model.LinearExpr]] = [[] for _ in range(stations)]
    for task, place in enumerate(places):
        chosen = [model.new_bool_var("") for _ in range(from_front[task] - 1, stations - to_end[task] + 1)]
        model.add_map_domain(place, chosen, from_front[task] - 1)
        model.add_exactly_one(chosen)
        model.add(place == sum(station * here for station, here in enumerate(chosen, from_front[task] - 1)))
        model.add(place + to_end[task] <= count)
        for station, here in enumerate(chosen, from_front[task] - 1):
            loads[station].append(times[task] * here)
            model.add_hint(here, bool(start[task] == station))
    for load in loads:
        model.add(sum(load) <= cycle)
    for earlier, later in instance.arcs.tolist():
        model.add(places[earlier] <= places[later])
    model.minimize(count if goal.cycle else cycle)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = search.clock.left, CP_SAT_WORKERS
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return replace(greedy, lower=0)
    found = np.array([solver.value(place) for place in places])
    return Outcome(
        (found,), solver.value(count), round(solver.objective_value), math.ceil(solver.best_objective_bound - 1e-6)
    )


def didp(instance: Instance, goal: Goal, search: Search) -> Outcome:
    """Complete anytime beam search over the tasks left and the room in the open station, with three dual bounds."""
    import didppy

    assert goal.cycle
    cycle, tasks = goal.cycle, range(len(instance.times))
    model = didppy.Model()
    kind = model.add_object_type(len(tasks))
    left, room = model.add_set_var(kind, list(tasks)), model.add_int_resource_var(0, less_is_better=False)
    model.add_base_case([left.is_empty()])
    cost, blocked = didppy.IntExpr.state_cost(), []
    for task, time in enumerate(instance.times.tolist()):
        before = model.create_set_const(kind, instance.arcs[instance.arcs[:, 1] == task, 0].tolist())
        conditions = [left.contains(task), time <= room, left.isdisjoint(before)]
        effects = [(left, left.remove(task)), (room, room - time)]
        model.add_transition(didppy.Transition(str(task), cost, conditions, effects))
        blocked.append(~(conditions[0] & conditions[1] & conditions[2]))
    model.add_transition(didppy.Transition("open", cost + 1, blocked, [(room, cycle)]), forced=True)
    whole, *parts = list(bounds.packing_weightings(instance.times, cycle))[:3]
    model.add_dual_bound((model.add_int_table(whole[0].tolist())[left] - room + cycle - 1) // cycle)
    for share, (weights, capacity) in enumerate(parts, 2):
        needed = (model.add_int_table(weights.tolist())[left] + capacity - 1) // capacity
        model.add_dual_bound(needed - (share * room >= cycle).if_then_else(1, 0))
    solution = didppy.CABS(model, time_limit=search.clock.left, threads=search.threads, quiet=True).search()
    if solution.cost is None:
        return Outcome()
    found, station = np.zeros(len(tasks), np.int64), -1
    for step in solution.transitions:
        if step.name == "open":
            station += 1
        else:
            found[int(step.name)] = max(0, station)
    return Outcome(
        (found,), solution.cost, solution.cost, solution.cost if solution.is_optimal else solution.best_bound
    )


PEERS = {
    "CP-SAT": Peer(cp_sat, lambda options: not isinstance(options.stations, tuple)),
    "DIDP": Peer(didp, lambda options: options.stations is None),
}
