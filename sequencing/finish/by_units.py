"""The search where rules, changeovers or times set units apart, and the exhaustive search of a small shift."""

from math import lgamma, log

import numpy as np

from sequencing.clock import Clock
from sequencing.finish.cooling import SLICE, Found
from sequencing.search.finish.recurrences import Ints
from sequencing.search.finish.units import BEST, TRIAL, OrderTrials, Plant, try_orders
from sequencing.search.units.arrays import LATE
from sequencing.transport.line import FlowLine
from sequencing.transport.run import ANY_TIME
from sequencing.units.shift import SLOTS, UnitShift, kinds_of

SECONDS_A_VISIT = 7e-9
IN_TURN = -1.0


class UnitSearch:
    """Only the `free` positions may change. `names` are the criteria that have something to count."""

    def __init__(
        self, shift: UnitShift, line: FlowLine, free: slice, names: list[str], opening: float, clock: Clock
    ) -> None:
        problem, arrays = shift.problem, shift.arrays
        orders = problem.orders if "late" in problem.criteria else ()
        ranks = {priority: at for at, priority in enumerate(sorted({each.priority for each in orders}, reverse=True))}
        order_of, earliest = np.full(shift.size, -1), np.full(shift.size, ANY_TIME)
        for number, order in enumerate(orders):
            order_of[list(order.units)] = number
        for unit, time in problem.earliest.items():
            earliest[unit] = time if unit >= problem.started else ANY_TIME
        slots = [
            at for name in names for at in (range(LATE, LATE + 2 * len(ranks)) if name == "late" else [SLOTS[name]])
        ]
        column = np.full(LATE + 2 * len(ranks), len(slots) + 1)
        column[slots] = np.arange(len(slots))
        setups = np.zeros_like(arrays.changes.time)
        for table, rule in zip(setups, shift.changeovers, strict=True):
            table[: len(rule.times), : len(rule.times)] = rule.times or 0
        self.line, self.clock, self.width = line, clock, len(slots) + 2
        self.plant = Plant(
            start=free.start,
            end=free.stop,
            started=problem.started,
            opening=opening,
            is_free=line.movement == "free",
            loads=line.loads,
            model=arrays.model.astype(np.int64),
            earliest=earliest,
            order=order_of,
            due=np.array([order.due for order in orders], float),
            rank=np.array([ranks[order.priority] for order in orders], np.int64),
            ranks=len(ranks),
            column=column,
            spacing=arrays.spacing,
            runs=arrays.runs,
            changes=arrays.changes._replace(time=setups),
        )
        self.kinds = kinds_of(shift.variant, order_of, np.unique(earliest, return_inverse=True)[1]).astype(np.int64)
        rules = len(shift.rules) + len(shift.run_rules) + len(shift.changeovers)
        self.seconds_an_order = SECONDS_A_VISIT * (shift.size + line.places) * (line.stations + rules + 1)

    def is_small(self, order: Ints, seconds: float) -> bool:
        counts = np.bincount(self.kinds[order[self.plant.start : self.plant.end]]).tolist()
        orders = lgamma(sum(counts) + 1) - sum(lgamma(count + 1) for count in counts)
        return seconds > 0 and orders <= log(seconds / self.seconds_an_order)

    def exhaust(self, order: Ints) -> tuple[Ints, bool]:
        """The best order, and whether there was time to try them all."""
        chain, free = UnitChain(self, order, 0), slice(self.plant.start, self.plant.end)
        trial = chain.search.orders[TRIAL]
        trial[:] = order
        trial[free] = order[free][self.kinds[order[free]].argsort(kind="stable")]
        complete = False
        while self.clock.left and not complete:
            complete = chain.try_for(SLICE, IN_TURN)
        return chain.best[1], complete


class UnitChain:
    def __init__(self, owner: UnitSearch, order: Ints, seed: int) -> None:
        units, self.owner, self.track = len(order), owner, owner.line.track()
        self.search = OrderTrials(
            orders=np.tile(order.astype(np.int64), (3, 1)),
            costs=np.full((3, owner.width), np.inf),
            kinds=owner.kinds,
            models=np.zeros(units, np.int64),
            setups=np.zeros(units),
            earliest=np.zeros(units),
            lateness=np.zeros(len(owner.plant.due)),
            passage=np.zeros((3, units)),
            tally=np.zeros((3, owner.line.stations)),
            dice=np.array([seed]),
        )
        self.try_for(0.0, 0.0)

    def try_for(self, seconds: float, temperature: float) -> bool:
        count = 1 + int(seconds / self.owner.seconds_an_order)
        return try_orders(self.owner.plant, self.track, self.search, count, temperature)

    def anneal(self, seconds: float, temperature: float) -> None:
        self.try_for(seconds, temperature)

    @property
    def best(self) -> Found:
        return tuple(self.search.costs[BEST, :-1].round(2).tolist()), self.search.orders[BEST].copy()
