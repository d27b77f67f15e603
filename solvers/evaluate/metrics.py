"""The figures of a layout. They are measured from its tasks, never taken from a search."""

import math
from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from solvers.core import graph
from solvers.core.problem import BalanceProblem
from solvers.evaluate.work import work_by_operator
from solvers.model.kinds import machine_types
from solvers.model.placement import Placement
from solvers.model.times import MICROS, TimeUnit, in_unit
from solvers.result import Layout, Margin, Station

DECIMALS = 9  # drops the noise of floats and nothing else


def measure(problem: BalanceProblem, placement: Placement, cycle_time: Fraction | None = None) -> Layout:
    """Measure the placement against `cycle_time` (microseconds), or else against its operators' highest load."""
    work = work_by_operator(problem.product, placement)
    ticks = [sum(operator.ticks(problem)) for operator in work]
    copies = placement.design.copies
    shares = [Fraction(load, count) if count > 1 else load for load, count in zip(ticks, copies, strict=True)]
    cycle = max(shares) * problem.tick if cycle_time is None else cycle_time
    machine = machine_types(problem.product)
    unit = problem.product.time_unit
    model_micros = tuple(operator.model_micros for operator in work)
    model_loads = np.array(model_micros) / MICROS[unit]
    ssal = np.abs(model_loads - np.outer(copies, model_loads.sum(axis=0) / sum(copies))) @ problem.shares
    stations = tuple(
        Station(
            number=operator.station + 1,
            code=placement.codes[operator.station],
            tasks=placement.tasks[at],
            load=problem.show(ticks[at]),
            utilisation=_percent(shares[at] * problem.tick, cycle),
            ssal=round(float(ssal[at]), DECIMALS),
            model_loads=dict(zip(problem.product.models, model_loads[at].tolist(), strict=True)),
            copies=operator.copies,
            machines=tuple(dict.fromkeys(machine[task] for task in placement.tasks[at] if task in machine)),
        )
        for at, operator in enumerate(work)
    )
    members = [[problem.index[task] for task in tasks] for tasks in placement.tasks]
    people = [share for share, count in zip(shares, copies, strict=True) for _ in range(count)]
    metrics = {"ssal": float(ssal.sum()), **_load_metrics(problem, people, cycle), **_graph_metrics(problem, members)}
    if len(people) > len(stations):
        metrics["copied_tasks"] = sum((station.copies - 1) * len(station.tasks) for station in stations)
    rounded = {name: value and round(value, DECIMALS) for name, value in metrics.items()}
    return Layout(stations, in_unit(cycle, unit), rounded, placement, cycle, model_micros)


def margins(layout: Layout, demand: Mapping[str, int], limit: Fraction, unit: TimeUnit) -> tuple[Margin, ...]:
    """Each model's margin against `limit` (microseconds). `demand` has every model, in the product's order."""
    total = sum(demand.values())
    copies = layout.placement.design.copies
    loads = np.array(layout.model_micros, np.float64) / np.array(copies)[:, None]
    shift_work = loads @ np.array(list(demand.values()), np.float64)
    fullest = int(shift_work.argmax())
    fullest_work = sum(units * load for units, load in zip(demand.values(), layout.model_micros[fullest], strict=True))
    found = []
    for own, (model, units) in zip(loads.T, demand.items(), strict=True):
        share, most, station = units / total, 1.0, None
        if fullest_work > limit * total * copies[fullest]:
            most, station = share, fullest
        elif len(over := np.flatnonzero(own > float(limit))):
            others = (shift_work[over] - units * own[over]) / (total - units)
            reached = (float(limit) - others) / (own[over] - others)
            most, station = max(share, float(reached.min())), int(over[reached.argmin()])
        code = None if station is None else layout.stations[station].code
        now, at_most, rise = (round(100 * value, DECIMALS) for value in (share, most, most - share))
        found.append(Margin(model, now, at_most, rise, code, in_unit(limit, unit)))
    return tuple(found)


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
