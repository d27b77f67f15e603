"""Improve an order one criterion at a time, by rounds of the layered search and the annealer with growing effort."""

import random
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import numpy as np

from sequencing.annealing import Annealing, can_anneal
from sequencing.clock import Clock
from sequencing.layers import Layers, width_for
from sequencing.search.cost import score
from sequencing.search.lot import CRITERIA, Lot, Order

FIRST_EFFORT = 0.004  # seconds, as are all efforts: estimated, never measured, so that a seed repeats
EFFORT_A_UNIT = 2e-5
GROWTH = 2.5
PROGRESS = 0.002  # a smaller gain does not earn more rounds
IDLE_ROUNDS = 2
GENTLE_ROUNDS = 3  # in which violations are mended without straying far from the level rule

Cost = tuple[int, ...]


class Descent:
    """Holds the best order of the whole shift."""

    def __init__(
        self,
        shift: Lot,
        order: Sequence[int],
        seed: int,
        parallel: bool,
        report: Callable[[int, int], None],
    ) -> None:
        self.shift, self.draw, self.parallel, self.report = shift, random.Random(seed), parallel, report
        self.order = np.array(order, np.int32)
        self.cost = cost_of(shift, self.order)

    def offer(self, lot: Sequence[int] | Order) -> None:
        """Take this lot, repeated through the shift, if it is better."""
        order = np.tile(np.asarray(lot, np.int32), self.shift.size // len(lot))
        if (cost := cost_of(self.shift, order)) < self.cost:
            self.order, self.cost = order, cost

    def settle(self, lot: Lot, focus: int, floor: int, patience: float, most: float, clock: Clock) -> bool:
        """Improve one criterion until it is proved, time is up, or `patience` seconds of effort have brought nothing.

        The rounds' efforts add up to no more than `most`. True if no order of this lot that is as good on the
        earlier criteria is better on this one.
        """
        first = effort = max(FIRST_EFFORT, EFFORT_A_UNIT * (lot.size - len(lot.front)))
        idle: list[float] = []
        for number in count():
            self.report(focus, self.cost[focus])
            if self.cost[focus] <= floor:
                return True
            most -= effort
            if clock.left <= first / 20 or most < 0 or (len(idle) >= IDLE_ROUNDS and sum(idle) >= patience):
                break
            before = self.cost
            anneals = can_anneal(lot) and effort > FIRST_EFFORT  # a small lot is proved without loading the annealer
            if self._round(lot, focus, floor, effort, anneals, number < GENTLE_ROUNDS, clock):
                return True
            gained = self.cost[:focus] < before[:focus] or self.cost[focus] < before[focus] * (1 - PROGRESS)
            idle = [] if gained else [*idle, effort]
            effort *= GROWTH
        return False

    def _round(
        self, lot: Lot, focus: int, floor: int, effort: float, anneals: bool, gentle: bool, clock: Clock
    ) -> bool:
        """Both searches start from the same order, so the answer does not depend on whether they run side by side."""
        width = width_for(lot, focus, effort)
        layers = Layers(lot, focus, self.cost, floor, width) if width else None
        annealing = Annealing(lot, focus, self.order, self.cost, floor, gentle) if anneals else None
        if layers and annealing and self.parallel:
            with ThreadPoolExecutor(1) as pool:
                beside = pool.submit(layers.run, clock)
                annealing.run(effort, self.draw, clock)
                beside.result()
        else:
            if layers:
                layers.run(clock.part(0.5) if annealing else clock)
            if annealing:
                annealing.run(effort, self.draw, clock)
        before = self.cost[:focus]
        proved = layers is not None and self._take_all(layers, clock)
        if annealing:
            self.offer(annealing.order)
        return proved and self.cost[:focus] == before

    def _take_all(self, layers: Layers, clock: Clock) -> bool:
        for number, order in enumerate(layers.orders()):
            if number and not clock.left:
                return False
            self.offer(order)
        return layers.complete


def cost_of(shift: Lot, order: Order) -> Cost:
    sizes = (len(shift.demand), shift.drift.shape[1], len(shift.windows), CRITERIA)
    launched, drift, offsets, cost = (np.zeros(size, np.int64) for size in sizes)
    score(shift, order, launched, drift, offsets, cost)
    return tuple(cost.tolist())
