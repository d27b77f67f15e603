"""The figures of a layout. They are measured from its tasks, never taken from a search."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import count

import numpy as np

from solvers.core import graph
from solvers.core.problem import BalanceProblem
from solvers.model.times import MICROS, TimeUnit, in_unit
from solvers.result import Layout, Margin, Station

DECIMALS = 9  # drops the noise of floats and nothing else


def measure(
    problem: BalanceProblem,
    groups: Sequence[Sequence[str]],
    cycle_time: Fraction | None = None,
    codes: Sequence[str] = (),
) -> Layout:
    """Measure task ids by station, against `cycle_time` (microseconds) or else the highest load."""
    members = [[problem.index[task] for task in group] for group in groups]
    ticks = [int(problem.instance.times[tasks].sum()) for tasks in members]
    cycle = max(ticks) * problem.tick if cycle_time is None else cycle_time
    unit = problem.product.time_unit
    model_micros = np.array([problem.model_times[tasks].sum(axis=0) for tasks in members])
    model_loads = model_micros / MICROS[unit]
    ssal = np.abs(model_loads - model_loads.mean(axis=0)) @ problem.shares
    stations = tuple(
        Station(
            number=position + 1,
            code=code,
            tasks=tuple(groups[position]),
            load=problem.show(ticks[position]),
            utilisation=_percent(ticks[position] * problem.tick, cycle),
            ssal=round(float(ssal[position]), DECIMALS),
            model_loads=dict(zip(problem.product.models, model_loads[position].tolist(), strict=True)),
        )
        for position, code in enumerate(station_codes(codes, len(groups)))
    )
    metrics = {"ssal": float(ssal.sum()), **_load_metrics(problem, ticks, cycle), **_graph_metrics(problem, members)}
    rounded = {name: value and round(value, DECIMALS) for name, value in metrics.items()}
    return Layout(stations, in_unit(cycle, unit), rounded, cycle, tuple(map(tuple, model_micros.tolist())))


def station_codes(codes: Sequence[str], stations: int) -> list[str]:
    """The given codes, then S1, S2, ... by position, passing over any that is taken."""
    taken = set(codes)
    fresh = (code for number in count(len(codes) + 1) if (code := f"S{number}") not in taken)
    return [*codes[:stations], *(next(fresh) for _ in range(stations - len(codes)))]


def margins(layout: Layout, demand: Mapping[str, int], limit: Fraction, unit: TimeUnit) -> tuple[Margin, ...]:
    """Each model's margin against `limit` (microseconds). `demand` has every model, in the product's order."""
    total = sum(demand.values())
    loads = np.array(layout.model_micros, np.float64)
    shift_work = loads @ np.array(list(demand.values()), np.float64)
    fullest = int(shift_work.argmax())
    fullest_work = sum(units * load for units, load in zip(demand.values(), layout.model_micros[fullest], strict=True))
    found = []
    for own, (model, units) in zip(loads.T, demand.items(), strict=True):
        share, most, station = units / total, 1.0, None
        if fullest_work > limit * total:
            most, station = share, fullest
        elif len(over := np.flatnonzero(own > math.floor(limit))):
            others = (shift_work[over] - units * own[over]) / (total - units)
            reached = (float(limit) - others) / (own[over] - others)
            most, station = max(share, float(reached.min())), int(over[reached.argmin()])
        code = None if station is None else layout.stations[station].code
        now, at_most, rise = (round(100 * value, DECIMALS) for value in (share, most, most - share))
        found.append(Margin(model, now, at_most, rise, code, in_unit(limit, unit)))
    return tuple(found)


def _percent(part: Fraction, whole: Fraction) -> float:
    return round(float(100 * part / whole), DECIMALS) if whole else 0.0


def _load_metrics(problem: BalanceProblem, ticks: list[int], cycle: Fraction) -> dict[str, float | None]:
    stations, work, highest = len(ticks), sum(ticks), max(ticks)
    efficiency = _percent(work * problem.tick, stations * cycle)
    smoothness = problem.show(1) * math.sqrt(sum((highest - load) ** 2 for load in ticks))
    least_idle = cycle / problem.tick - highest
    return {
        "line_efficiency": efficiency,
        "balance_delay": 100 - efficiency,
        "smoothness_index": smoothness,
        "smoothness_rms": smoothness / math.sqrt(stations),
        "mad": problem.show(Fraction(sum(abs(stations * load - work) for load in ticks), stations**2)),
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
