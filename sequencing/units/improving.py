"""Improve an order of units one criterion at a time: exactly where the shift is small, else by rounds of annealing."""

import random
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from math import inf

from sequencing.clock import Clock
from sequencing.descent import GROWTH, IDLE_ROUNDS, PROGRESS, Cost
from sequencing.search.lot import Order
from sequencing.units.annealing import UnitAnnealing
from sequencing.units.proof import SmallShift
from sequencing.units.ranking import Costs, RankedCriteria
from solvers.kernels.lazy import cached_property

FIRST_EFFORT = 0.008  # seconds, by estimate, so that a seed repeats
EFFORT_A_UNIT = 3e-5
CHAINS = 2  # of annealing in a round, however many threads there are; a brief search on the method's criteria has one
GENTLE_ROUNDS = 2


class BestOrder:
    """Holds the best order of the units, and the criteria that a search has proved."""

    def __init__(
        self, ranking: RankedCriteria, order: Order, seed: int, parallel: bool, report: Callable[[str, float], None]
    ) -> None:
        self.ranking, self.draw, self.parallel, self.report = ranking, random.Random(seed), parallel, report
        self.order, self.costs = order, ranking.costs(order)

    def offer(self, order: Order) -> bool:
        """Take an order that is no worse."""
        costs = self.ranking.costs(order)
        if taken := list(costs.values()) <= list(self.costs.values()):
            self.order, self.costs = order, costs
        return taken

    def prove(self, name: str, effort: float, clock: Clock) -> bool:
        """Make the criterion least, if the shift is small enough. Those before it must be least already."""
        if not self._small.fits(effort):
            return False
        order, complete = self._small.search(name, self.costs, effort, clock)
        if order is not None:
            self.offer(order)
        return complete

    def anneal(self, name: str, floor: Cost, patience: float, most: float, clock: Clock) -> bool:
        """Until the floor or the clock is reached, `patience` seconds of effort bring nothing, or `most` are spent.

        True if the clock cut in while it was still gaining.
        """
        shift = self.ranking.shift
        first = effort = max(FIRST_EFFORT, EFFORT_A_UNIT * (shift.end - shift.start))
        idle: list[float] = []
        count_of_chains = 1 if most < inf and name in self.ranking.own else CHAINS
        for number in count():
            if self.costs[name] <= floor or most <= 0 or (len(idle) >= IDLE_ROUNDS and sum(idle) >= patience):
                break
            if clock.left <= first / 20:
                return not idle
            if min(most, clock.left) < effort * (1 + GROWTH):  # one slow cooling does more than two quick ones
                effort = min(most, effort * (1 + GROWTH))
            before, most = self.costs, most - effort
            self._round(name, floor, effort, number, count_of_chains, clock)
            self.report(name, self.ranking.metric(name, self.costs[name]))
            idle = [] if self._has_gained(before, name) else [*idle, effort]
            effort *= GROWTH
        return False

    def _round(self, name: str, floor: Cost, effort: float, number: int, count_of_chains: int, clock: Clock) -> None:
        """The chains start from the same order, so the answer does not depend on whether they run side by side."""
        gentle = [number < GENTLE_ROUNDS or (number + chain) % 2 == 1 for chain in range(count_of_chains)]
        chains = [UnitAnnealing(self.ranking, name, self.order, floor, each) for each in gentle]
        draws = [random.Random(self.draw.getrandbits(63)) for _ in chains]

        def run(chain: UnitAnnealing, draw: random.Random) -> Order:
            chain.run(effort, draw, clock)
            return chain.units

        if self.parallel and count_of_chains > 1:
            with ThreadPoolExecutor(CHAINS) as pool:
                found = list(pool.map(run, chains, draws))
        else:
            found = list(map(run, chains, draws))
        for order in found:
            self.offer(order)

    def _has_gained(self, before: Costs, name: str) -> bool:
        earlier = any(self.costs[each] != before[each] for each in self.ranking.before(name))
        return earlier or self.costs[name] < tuple(value * (1 - PROGRESS) for value in before[name])

    @cached_property
    def _small(self) -> SmallShift:
        return SmallShift(self.ranking)
