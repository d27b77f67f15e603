"""The criteria of a shift in their order, the plant's and then the method's, and what an order costs on each."""

import numpy as np

from sequencing.clock import Clock
from sequencing.descent import Cost, cost_of
from sequencing.lots import Scale, whole_shift
from sequencing.problem import SequenceMethod
from sequencing.search.lot import UNLEVEL, Ints, Lot, Order
from sequencing.stages import RULES, STAGES
from sequencing.units.costs import plant_cost
from sequencing.units.shift import UnitShift
from solvers.kernels.lazy import cached_property

Costs = dict[str, Cost]  # by criterion, in their order; a value for each rank of priority, or just one


class RankedCriteria:
    def __init__(self, shift: UnitShift, method: SequenceMethod, clock: Clock) -> None:
        self.shift, self.method, self.clock = shift, method, clock
        self.own = {stage.metric: stage.criterion for stage in STAGES.get(method, ()) if stage is not RULES}
        self.names = [*shift.ranking, *self.own]

    @cached_property
    def _scaled_lot(self) -> tuple[Lot, dict[int, Scale]]:
        return whole_shift(self.shift.line, self.method)

    @property
    def lot(self) -> Lot:
        """The models before the held units, with no rules."""
        return self._scaled_lot[0]

    def models(self, order: Order) -> Order:
        return self.shift.arrays.model[order[: self.shift.end]]

    def costs(self, order: Order) -> Costs:
        own = cost_of(self.lot, self.models(order)) if self.own else ()
        return self.plant_costs(order) | {name: (own[criterion],) for name, criterion in self.own.items()}

    def unlevel(self, models: Order) -> int:
        """The departure from the level rule, whether or not the method counts it."""
        return cost_of(self.lot._replace(levelled=True), models)[UNLEVEL]

    def plant_costs(self, order: Order) -> Costs:
        cost = plant_cost(self.shift, order)
        return {name: tuple(cost[self.shift.slots(name)].tolist()) for name in self.shift.ranking}

    def before(self, name: str) -> list[str]:
        return self.names[: self.names.index(name)]

    def places(self, names: list[str]) -> Ints:
        """Where the plant's criteria among these are in a kernel's cost."""
        slots = (self.shift.slots(name) for name in names if name not in self.own)
        return np.array([place for slot in slots for place in range(slot.start, slot.stop)], np.int64)

    def is_exact(self, name: str) -> bool:
        if name in self.own:
            return self._scaled_lot[1].get(self.own[name], Scale()).exact
        return self.shift.exact or name not in ("waiting", "late", "lateness", "changeovers")

    def metric(self, name: str, cost: Cost) -> float:
        """A cost in the terms of its figure."""
        if name in self.own:
            scale = self._scaled_lot[1].get(self.own[name], Scale())
            return float(scale.base + cost[0] * scale.tick)
        ticks = {"waiting": self.shift.tick, "lateness": self.shift.tick, "changeovers": self.shift.change_tick}
        return float(sum(cost) * ticks.get(name, 1))
