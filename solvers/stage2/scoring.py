"""The stage 2 objective: as weights for the kernels, and as a plain function for ranking what they return."""

import math
from collections.abc import Mapping

import numpy as np

from solvers.core import graph
from solvers.core.instance import Goal, Instance, Ints, by_station
from solvers.search.objective import NO_IDLE_LOSS, Objective

NOISE = 1e-12  # of the largest value that a term can take


def objective(instance: Instance, goal: Goal, weights: Mapping[str, float], stations: int, cycle: int) -> Objective:
    """One objective keeps its own unit. In a sum, times are divided by the given cycle time, or else by `cycle`."""
    exact_cycle = float(goal.exact_cycle or goal.cycle or cycle)
    single = len(weights) == 1
    per_tick = 1.0 if single else 1 / (exact_cycle or 1)
    ssal, smoothness, mad, loss, relatedness = (
        float(name in weights) if single else float(weights.get(name, 0))
        for name in ("ssal", "smoothness", "mad", "system-loss", "relatedness")
    )
    work = np.ascontiguousarray(instance.work[:, instance.work.any(axis=0) & bool(ssal)], np.float64)
    total = float(instance.times.sum())
    noise = NOISE * ((ssal + smoothness + mad) * per_tick * max(total, work.sum()) + loss + relatedness)
    in_ticks = ssal * per_tick, smoothness * per_tick, mad * per_tick / stations
    return Objective(
        *in_ticks, loss, relatedness, work, work.sum(axis=0) / stations, total / stations, exact_cycle, noise
    )


def cost(instance: Instance, o: Objective, assignment: Ints, stations: int) -> float:
    """Lower is better."""
    loads = instance.loads(assignment, stations).astype(np.float64)
    high, low = loads.max(), loads.min()
    value = o.ssal * np.abs(by_station(o.work, assignment, stations) - o.even).sum()
    value += o.smoothness * math.sqrt(((high - loads) ** 2).sum()) + o.mad * np.abs(loads - o.mean).sum()
    if o.loss:
        idle = o.exact_cycle - high
        value += o.loss * (min(NO_IDLE_LOSS, (high - low) / idle) if idle > 0 else NO_IDLE_LOSS)
    if o.relatedness:
        inside = instance.arcs[assignment[instance.arcs[:, 0]] == assignment[instance.arcs[:, 1]]]
        value += o.relatedness * (1 - len(np.unique(assignment)) / graph.count_pieces(len(assignment), inside.tolist()))
    return float(value)
