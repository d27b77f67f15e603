"""The combined model in whole ticks: all that a search needs to know."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from solvers.control import Clock, Stage

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Number = TypeVar("Number", np.int64, np.float64)

CYCLE = -1  # in `Instance.limits`: this capacity is the cycle time, whatever that turns out to be


@dataclass(frozen=True, eq=False)
class KindLimits:
    """The rules on kinds. Each kind belongs to one rule, which allows a station so many of its kinds."""

    pairs: Ints = field(default_factory=lambda: np.zeros((0, 2), np.int64))  # [pair, 2]: a task and its kind, by task
    rule: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # [kind]
    most: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # [rule]


@dataclass(frozen=True, eq=False)
class Instance:
    """Tasks are 0..n-1 in any order. An assignment gives each its station, from 0; a station may stay empty."""

    times: Ints  # [task]
    arcs: Ints  # [arc, 2]: the first task may not be at a later station than the second
    work: Floats  # [task, model]: the model's share of the demand times its time, in ticks
    # [task, station]; the last column also stands for every later station. None allows everything.
    allowed: NDArray[np.bool_] | None = None
    usage: Ints | None = None  # [task, capacity]: what a task takes of each further capacity, never negative
    limits: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # [capacity]: a station's most, or CYCLE
    step: Fraction = Fraction(1)  # ticks in the last decimal place of the data
    unit: Fraction = Fraction(1)  # ticks in one of the product's time units
    kinds: KindLimits = field(default_factory=KindLimits)  # only the search in `solvers.parallel` keeps these

    @property
    def restricted(self) -> bool:
        return self.allowed is not None or len(self.limits) > 0

    def loads(self, assignment: Ints, stations: int = 0) -> Ints:
        return by_station(self.times, assignment, stations)

    def cycle(self, assignment: Ints) -> int:
        """The least cycle time at which the assignment holds."""
        highest = int(self.loads(assignment).max())
        if self.usage is None:
            return highest
        return int(by_station(self.usage[:, self.limits == CYCLE], assignment).max(initial=highest))


def by_station(values: NDArray[Number], assignment: Ints, stations: int = 0) -> NDArray[Number]:
    """Sums over each station's tasks, for at least so many stations."""
    sums = np.zeros((max(stations, int(assignment.max()) + 1), *values.shape[1:]), values.dtype)
    np.add.at(sums, assignment, values)
    return sums


@dataclass(frozen=True)
class Goal:
    """Stage 1's question in ticks: a station range alone, a cycle time alone, or one station count and a cycle time."""

    stations: tuple[int, int] | None = None
    cycle: int | None = None
    exact_cycle: Fraction | None = None  # the cycle time before it was cut to whole ticks

    @property
    def objective(self) -> str:
        if self.stations is None:
            return "stations"
        if self.cycle is not None:
            return "none"
        return "cycle_time" if self.stations[0] == self.stations[1] else "idle_time"

    def value(self, stations: int, cycle: int, work: int) -> int:
        """The objective of a layout with these figures."""
        values = {"stations": stations, "cycle_time": cycle, "idle_time": stations * cycle - work, "none": 0}
        return values[self.objective]


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a search found. `best` and `lower` are stations, or ticks of cycle or idle time; 0 for type F."""

    assignments: tuple[Ints, ...] = ()  # best first; empty if none was found
    stations: int = 0
    best: int | None = None
    lower: int | None = None  # proved
    infeasible: bool = False  # proved
    reason: str = ""  # why there is no layout, in the user's words
    smoothing_status: str | None = None  # "optimal" or "feasible" once stage 2 has run
    before_smoothing: Ints | None = None  # the best layout that spends no tolerance


@dataclass(frozen=True)
class Search:
    """How to search. `report` hears the stage, the best value and the bound, measured as in `Outcome`."""

    clock: Clock
    threads: int = 1
    seed: int = 0
    smooth: Mapping[str, float] = field(default_factory=dict)
    tolerance: Fraction = Fraction(0)
    alternatives: int = 1
    parameters: Mapping[str, float] = field(default_factory=dict)
    hint: Ints | None = None  # a valid assignment to start from
    report: Callable[[Stage, float | None, float | None], None] = lambda stage, best, lower: None

    def part(self, share: float) -> "Search":
        """The same search with this share of the time that is left."""
        return replace(self, clock=self.clock.part(share))
