"""The figures of a layout. They are measured from its tasks, never taken from a search."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from solvers.core import graph
from solvers.core.instance import Floats
from solvers.core.problem import BalanceProblem
from solvers.evaluate.schedule import StationSchedule, schedules
from solvers.evaluate.work import work_by_operator
from solvers.model.design import SIDES
from solvers.model.kinds import machine_types
from solvers.model.placement import Placement
from solvers.model.times import MICROS, in_unit
from solvers.result import Layout, OperatorLoad, Station

DECIMALS = 9  # drops the noise of floats and nothing else


def measure(problem: BalanceProblem, placement: Placement, cycle_time: Fraction | None = None) -> Layout:
    """Measure the placement against `cycle_time` (microseconds), or else against the least that it needs."""
    work = work_by_operator(problem.product, placement)
    ticks = [sum(operator.ticks(problem)) for operator in work]
    copies = placement.design.copies
    shares = [Fraction(load, count) if count > 1 else load for load, count in zip(ticks, copies, strict=True)]
    plans = schedules(problem, placement) if placement.design.shared else []
    needed = max(plan.finish for plan in plans) if plans else max(shares)
    cycle = needed * problem.tick if cycle_time is None else cycle_time
    machine = machine_types(problem.product)
    unit = problem.product.time_unit
    model_micros = tuple(operator.model_micros for operator in work)
    model_loads = np.array(model_micros) / MICROS[unit]
    ssal = np.abs(model_loads - np.outer(copies, model_loads.sum(axis=0) / sum(copies))) @ problem.shares
    staff: list[list[int]] = [[] for _ in placement.codes]
    for at, operator in enumerate(work):
        staff[operator.station].append(at)

    finishes = [plan.model_finishes(plan.order) for plan in plans]
    returning = ([problem.index[task] for task in tasks if task in placement.back] for tasks in placement.tasks)
    back = [problem.model_times[tasks].sum(axis=0) for tasks in returning] if placement.design.kind == "u" else []

    def by_model(values: Floats) -> dict[str, float]:
        return dict(zip(problem.product.models, values.tolist(), strict=True))

    def machines(tasks: Sequence[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(machine[task] for task in tasks if task in machine))

    def station(position: int, hands: list[int]) -> Station:
        tasks = placement.by_station[position]
        plain = Station(
            number=position + 1,
            code=placement.codes[position],
            tasks=tasks,
            load=problem.show(sum(ticks[at] for at in hands)),
            utilisation=_percent(sum(shares[at] for at in hands) * problem.tick, len(hands) * cycle),
            ssal=round(float(ssal[hands].sum()), DECIMALS),
            model_loads=by_model(model_loads[hands].sum(axis=0)),
            copies=max((copies[at] for at in hands), default=1),
            machines=machines(tasks),
            back=tuple(task for task in tasks if task in placement.back) if back else None,
            back_loads=by_model(back[position] / MICROS[unit]) if back else None,
        )
        if not plans:
            return plain
        plan = plans[position]
        crew = (
            replace(
                _on_schedule(plan, placement, at),
                model_loads=by_model(model_loads[at]),
                model_finish=by_model(plan.model_finishes(own) / MICROS[unit]),
                machines=machines(placement.tasks[at]),
            )
            for at, own in zip(hands, plan.lists, strict=True)
        )
        by_start = tuple(problem.ids[task] for task in sorted(plan.order, key=plan.start))
        return replace(
            plain, tasks=by_start, crew=tuple(crew), model_finish=by_model(finishes[position] / MICROS[unit])
        )

    stations = tuple(station(position, hands) for position, hands in enumerate(staff))
    members = [[problem.index[task] for task in tasks] for tasks in placement.tasks]
    people = [share for share, count in zip(shares, copies, strict=True) for _ in range(count)]
    metrics = {"ssal": float(ssal.sum()), **_load_metrics(problem, people, cycle), **_graph_metrics(problem, members)}
    if max(copies) > 1:
        metrics["copied_tasks"] = sum((station.copies - 1) * len(station.tasks) for station in stations)
    rounded = {name: value and round(value, DECIMALS) for name, value in metrics.items()}
    exactly = (tuple(tuple(row.tolist()) for row in rows) for rows in (finishes, back))
    return Layout(stations, in_unit(cycle, unit), rounded, placement, cycle, model_micros, *exactly)


def _on_schedule(plan: StationSchedule, placement: Placement, at: int) -> OperatorLoad:
    problem, operator = plan.problem, placement.design.operators[at]
    tasks = {task: problem.index[task] for task in placement.tasks[at]}
    awaited = {task: plan.awaited(index) for task, index in tasks.items()}
    return OperatorLoad(
        operator.code,
        placement.tasks[at],
        problem.show(sum(plan.times[index] for index in tasks.values())),
        side=SIDES[operator.seat] if placement.design.kind == "two-sided" else None,
        starts={task: problem.show(plan.start(index)) for task, index in tasks.items()},
        waits_for={task: problem.ids[other] for task, other in awaited.items() if other is not None},
        finish=problem.show(max(plan.ends[index] for index in tasks.values())),
    )


def _percent(part: Fraction, whole: Fraction) -> float:
    return round(float(100 * part / whole), DECIMALS) if whole else 0.0


def _load_metrics(problem: BalanceProblem, ticks: list[Fraction | int], cycle: Fraction) -> dict[str, float | None]:
    """`ticks` has each person's share of a load."""
    operators, work, highest = len(ticks), sum(ticks), max(ticks)
    efficiency = _percent(work * problem.tick, operators * cycle)
    smoothness = problem.show(1) * math.sqrt(sum((highest - load) ** 2 for load in ticks))
    least_idle = cycle / problem.tick - highest
    return {
        "line_efficiency": efficiency,
        "balance_delay": 100 - efficiency,
        "smoothness_index": smoothness,
        "smoothness_rms": smoothness / math.sqrt(operators),
        "mad": problem.show(Fraction(sum(abs(operators * load - work) for load in map(Fraction, ticks)), operators**2)),
        "system_loss": float((highest - min(ticks)) / least_idle) if least_idle > 0 else None,
    }


def _graph_metrics(problem: BalanceProblem, members: list[list[int]]) -> dict[str, float | None]:
    tasks = len(problem.ids)
    station = {task: position for position, group in enumerate(members) for task in group}
    inside = ((a, b) for a, b in problem.arcs.tolist() if a in station and station[a] == station.get(b))
    pieces = graph.count_pieces(tasks, inside) - (tasks - len(station))
    pairs = tasks * (tasks - 1) // 2
    return {
        "relatedness": sum(map(bool, members)) / pieces if pieces else 1.0,
        "flexibility_ratio": 1 - problem.ordered_pairs / pairs if pairs else 1.0,
        "flexibility_ratio_direct": 1 - len(problem.arcs) / pairs if pairs else 1.0,
    }
