"""A product and a demand, combined into the single model that stage 1 solves."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np

from solvers.core import graph
from solvers.core.instance import Instance, Ints
from solvers.errors import Fault, InputError
from solvers.kernels.lazy import cached_property
from solvers.model.limits import MOST_SCALED_WORK
from solvers.model.placement import Placement
from solvers.model.product import Product
from solvers.model.times import MICROS, in_unit
from solvers.model.validate import demand_faults, faults_in, precedence

BASES = ("weighted", "peak", "mean")
FINEST_DECIMAL = 6


class BalanceProblem:
    """Combined times are whole ticks, the longest time that divides them all, so every comparison is exact."""

    def __init__(self, product: Product, demand: Mapping[str, int] | None = None, basis: str = "weighted") -> None:
        faults = faults_in(product) + ([] if demand is None else demand_faults(product.models, demand))
        if basis not in BASES:
            faults.append(Fault(f"unknown basis {basis}; choose from {', '.join(BASES)}", "basis"))
        if faults:
            raise InputError(faults)
        self.product, self.basis = product, basis
        self.demand = {model: 1 if demand is None else int(demand.get(model, 0)) for model in product.models}
        self.ids = [task.id for task in product.tasks]
        self.index = {task: position for position, task in enumerate(self.ids)}
        self.arcs: Ints = np.array(list(precedence(product)), np.int64).reshape(-1, 2)
        self.model_times: Ints = np.array([task.times for task in product.tasks], np.int64)
        units = sum(self.demand.values())
        self.shares = np.array([count / units for count in self.demand.values()])

        place = _last_decimal_place(self.model_times, MICROS[product.time_unit])
        combined, micros = self._combine(place)
        divisor = math.gcd(*combined) or 1
        self.tick = micros * divisor  # microseconds
        self.step = place / self.tick
        times = [time // divisor for time in combined]
        refuse_overflow(sum(times), stations=1)
        work = self.model_times * self.shares / float(self.tick)
        unit = MICROS[product.time_unit] / self.tick
        self.instance = Instance(np.array(times, np.int64), self.arcs, work, step=self.step, unit=unit)

    def _combine(self, place: int) -> tuple[list[int], Fraction]:
        """Each task's time on the basis as a whole number, and the microseconds that 1 stands for."""
        if self.basis == "peak":
            return self.model_times.max(axis=1).tolist(), Fraction(1)
        if self.basis == "mean":
            return (-(-self.model_times.sum(axis=1) // (place * len(self.demand)))).tolist(), Fraction(place)
        units = sum(self.demand.values())
        exact_type = np.int64 if units * max(1, int(self.model_times.max())) < MOST_SCALED_WORK else object
        weighted = self.model_times.astype(exact_type) @ np.array(list(self.demand.values()), exact_type)
        return weighted.tolist(), Fraction(1, units)

    @property
    def mixed(self) -> bool:
        """Whether more than one model is built."""
        return int(np.count_nonzero(self.shares)) > 1

    @cached_property
    def working_order(self) -> list[int]:
        return graph.order(len(self.ids), self.arcs)

    @cached_property
    def predecessors(self) -> list[list[int]]:
        return graph.successors(len(self.ids), self.arcs[:, ::-1])

    @cached_property
    def ordered_pairs(self) -> int:
        """Pairs of tasks with an order between them, direct or implied."""
        return sum(bits.bit_count() for bits in graph.followers(len(self.ids), self.arcs))

    def show(self, ticks: float | Fraction) -> float:
        """Ticks in the product's time unit."""
        return in_unit(ticks * self.tick, self.product.time_unit)

    def placement(
        self, assignment: Ints, stations: int, codes: Sequence[str] = (), copies: Sequence[int] = ()
    ) -> Placement:
        """A search's answer in the user's terms, with each station's tasks in working order."""
        groups: list[list[str]] = [[] for _ in range(stations)]
        for task in self.working_order:
            groups[assignment[task]].append(self.ids[task])
        return Placement.parallel(groups, codes, copies)


def refuse_overflow(work: int, stations: int) -> None:
    """The searches add and multiply ticks in 64 bits."""
    if work * stations >= MOST_SCALED_WORK:
        raise InputError(
            "the times are too finely divided for this much work: the scaled total work times the stations is past "
            "the limit of 62 bits; round the times, or give the demand in smaller numbers"
        )


def _last_decimal_place(micros: Ints, unit: int) -> int:
    """The last decimal place that the times use, in microseconds."""
    common = int(np.gcd.reduce(micros, axis=None))
    places = (unit // 10**decimals for decimals in range(FINEST_DECIMAL + 1) if unit % 10**decimals == 0)
    return next((place for place in places if common % place == 0), 1)
