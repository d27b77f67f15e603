"""A line whose stations may have copies, a staffing of it, and the limits that a staffing must keep."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from solvers.core.instance import CYCLE, Instance, Ints, by_station
from solvers.criteria.limits import Criterion, StaffingLimits
from solvers.kernels.lazy import cached_property
from solvers.search.moves import Costs


@dataclass(frozen=True, eq=False)
class Staffing:
    at: Ints  # [task]: its station
    copies: Ints  # [station]; 0 for one that is closed

    @property
    def operators(self) -> int:
        return int(self.copies.sum())

    def same_as(self, other: "Staffing") -> bool:
        return np.array_equal(self.at, other.at) and np.array_equal(self.copies, other.copies)


@dataclass(frozen=True, eq=False)
class ParallelLine:
    """Unless the line is `bounded`, its last station stands for as many more as are needed."""

    instance: Instance
    size: Ints  # [task]: how many of the product's tasks it stands for
    least: Ints  # [station]: copies; 0 if it may close
    most: Ints  # [station]
    bounded: bool = False
    required: int = 0  # the first so many stations exist, even with no task
    cost: Costs | None = None  # [task, station]: the moves that it takes to have the task there

    @cached_property
    def most_copies(self) -> int:
        return int(self.most.max())

    @cached_property
    def grid(self) -> int:
        """A load over its copies is a whole number of these parts of a tick."""
        return math.lcm(*range(1, self.most_copies + 1))

    @cached_property
    def timed(self) -> Ints:
        """[task, k]: all that a station holds a cycle time of for each copy."""
        usage = self.instance.usage
        scaled = [] if usage is None else [usage[:, self.instance.limits == CYCLE]]
        return np.column_stack([self.instance.times, *scaled])

    @cached_property
    def all_work(self) -> int:
        return int(self.timed.sum(axis=0).max())

    @property
    def interchangeable(self) -> bool:
        """Whether only the order of the stations matters to the rules, and not their numbers."""
        return self.instance.allowed is None and len({*self.least.tolist()}) == len({*self.most.tolist()}) == 1

    def columns(self, stations: int) -> Ints:
        """Which entry of `least` and `most` holds for each of so many stations."""
        return np.minimum(np.arange(stations), len(self.most) - 1)

    def room(self, cycle: int | Fraction) -> Ints:
        """The ticks that a station holds, by its copies."""
        return np.array([min(self.all_work, k * cycle // self.grid) for k in range(self.most_copies + 1)], np.int64)

    def loads(self, staffing: Staffing) -> Ints:
        loads: Ints = by_station(self.timed, staffing.at, len(staffing.copies)).max(axis=1)
        return loads

    def staffed(self, at: Ints, room: Ints, stations: int) -> Staffing:
        """With the fewest copies that hold each load. A station without tasks closes if it may."""
        needed = np.searchsorted(room, by_station(self.timed, at, stations).max(axis=1))
        least = np.maximum(self.least[self.columns(stations)], np.bincount(at, minlength=stations) > 0)
        return Staffing(at, np.maximum(needed, least))

    def value(self, staffing: Staffing, criterion: Criterion) -> int:
        if criterion == "cycle":
            staffed = zip(self.loads(staffing).tolist(), staffing.copies.tolist(), strict=True)
            return int(max(load * self.grid // copies for load, copies in staffed if copies))
        if criterion == "moves":
            return 0 if self.cost is None else int(self.cost[np.arange(len(self.size)), staffing.at].sum())
        return staffing.operators if criterion == "operators" else int((staffing.copies[staffing.at] - 1) @ self.size)

    def keeps(self, staffing: Staffing, limits: StaffingLimits) -> bool:
        return all(most is None or self.value(staffing, name) <= most for name, most in vars(limits).items())  # type: ignore[arg-type]
