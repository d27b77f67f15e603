"""The stage 2 objective, as weights for the kernels and as a plain function, and the best layouts by it so far."""

import math
import threading
from collections.abc import Mapping

import numpy as np

from solvers.core import graph
from solvers.core.instance import Goal, Instance, Ints, by_station
from solvers.search.objective import NO_IDLE_LOSS, Archive, Objective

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


def cost(instance: Instance, o: Objective, assignment: Ints, stations: int, copies: Ints | None = None) -> float:
    """Lower is better. With `copies` by station, each operator counts with their share."""
    loads, work = instance.loads(assignment, stations).astype(np.float64), by_station(o.work, assignment, stations)
    if copies is not None:
        loads, work = (loads / copies.clip(1)).repeat(copies), (work / copies.clip(1)[:, None]).repeat(copies, axis=0)
    high, low = loads.max(), loads.min()
    value = o.ssal * np.abs(work - o.even).sum()
    value += o.smoothness * math.sqrt(((high - loads) ** 2).sum()) + o.mad * np.abs(loads - o.mean).sum()
    if o.loss:
        idle = o.exact_cycle - high
        value += o.loss * (min(NO_IDLE_LOSS, (high - low) / idle) if idle > 0 else NO_IDLE_LOSS)
    if o.relatedness:
        inside = instance.arcs[assignment[instance.arcs[:, 0]] == assignment[instance.arcs[:, 1]]]
        value += o.relatedness * (1 - len(np.unique(assignment)) / graph.count_pieces(len(assignment), inside.tolist()))
    return float(value)


class Ranking:
    """Of two layouts that cost the same, the one offered first stays ahead."""

    def __init__(self, instance: Instance, objective: Objective, stations: int, size: int) -> None:
        self.instance, self.objective, self.stations, self.size = instance, objective, stations, size
        self.entries: list[tuple[float, Ints]] = []
        self.lock = threading.Lock()

    @property
    def best(self) -> Ints:
        return self.entries[0][1]

    def offer(self, assignment: Ints) -> bool:
        """Whether the layout entered the ranking."""
        if any(np.array_equal(assignment, known) for _, known in self.entries):
            return False
        value = cost(self.instance, self.objective, assignment, self.stations)
        with self.lock:
            rank = sum(known <= value + self.objective.noise for known, _ in self.entries)
            if rank == self.size or any(np.array_equal(assignment, known) for _, known in self.entries):
                return False
            self.entries = [*self.entries[:rank], (value, assignment.copy()), *self.entries[rank : self.size - 1]]
        return True

    def archive(self) -> Archive:
        """A copy for a kernel to improve on."""
        archive = Archive(np.full(self.size, np.inf), np.full((self.size, len(self.instance.times)), -1, np.int64))
        for row, (value, assignment) in enumerate(self.entries):
            archive.costs[row], archive.layouts[row] = value, assignment
        return archive


def layouts_in(archive: Archive) -> list[Ints]:
    """Best first."""
    return [archive.layouts[row] for row in np.argsort(archive.costs, kind="stable") if archive.costs[row] < np.inf]
