"""What balancing returns. Times are in the product's unit."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from typing import Any, Literal

from solvers.model.design import copy_codes
from solvers.model.placement import Move as Move
from solvers.model.placement import Placement
from solvers.model.times import TimeUnit

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Origin = Literal["solved", "kept", "edited"]

SHAPE = "straight"  # units pass each station once, with or without copies


@dataclass(frozen=True)
class OperatorLoad:
    """One person. `load` is their share of the station's load: the work that they have for each cycle."""

    code: str
    tasks: tuple[str, ...]
    load: float

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "tasks": list(self.tasks)}


@dataclass(frozen=True)
class Station:
    """One station with its tasks in working order.

    `load` is the work on one unit, and `utilisation` its percentage of the cycle time times the `copies`. Each copy
    needs one of each of the `machines`.
    """

    number: int
    code: str
    tasks: tuple[str, ...]
    load: float
    utilisation: float
    ssal: float
    model_loads: Mapping[str, float]
    copies: int = 1
    machines: tuple[str, ...] = ()

    @property
    def share(self) -> float:
        """The load of each of its operators."""
        return self.load / self.copies

    @property
    def operators(self) -> tuple[OperatorLoad, ...]:
        return tuple(OperatorLoad(code, self.tasks, self.share) for code in copy_codes(self.code, self.copies))

    def to_dict(self) -> dict[str, Any]:
        return {
            **vars(self),
            "tasks": list(self.tasks),
            "model_loads": dict(self.model_loads),
            "machines": list(self.machines),
            "operators": [operator.to_dict() for operator in self.operators],
        }


@dataclass(frozen=True)
class Layout:
    """A placement with its loads and metrics."""

    stations: tuple[Station, ...]
    cycle_time: float
    metrics: Mapping[str, float | None]
    placement: Placement = field(repr=False)
    cycle_micros: Fraction = field(repr=False)  # the cycle time, exactly
    model_micros: tuple[tuple[int, ...], ...] = field(repr=False)  # [station][model], exactly

    @property
    def operators(self) -> int:
        return sum(station.copies for station in self.stations)

    @property
    def machines(self) -> dict[str, int]:
        """How many of each type the line needs, the commonest first."""
        needed = Counter(machine for station in self.stations for machine in station.machines * station.copies)
        return dict(needed.most_common())

    def to_dict(self) -> dict[str, Any]:
        return {
            "cycle_time": self.cycle_time,
            "shape": SHAPE,
            "operators": self.operators,
            "stations": [station.to_dict() for station in self.stations],
            "machines": self.machines,
            "metrics": dict(self.metrics),
        }


@dataclass(frozen=True)
class Tolerance:
    """Cycle time that stage 2 spent, in percent, and the stage 2 metrics without and with it."""

    allowed: float
    spent: float
    before: Mapping[str, float | None]
    after: Mapping[str, float | None]


@dataclass(frozen=True)
class Margin:
    """How far a model's share of the demand can rise, the others keeping their ratio, before a load passes `limit`.

    Shares are percentages and `rise` is in points. `station` is the first to give way; None if none ever does.
    """

    model: str
    share: float
    max_share: float
    rise: float
    station: str | None
    limit: float


@dataclass(frozen=True)
class Result:
    """`status`, `best` and `lower_bound` speak of stage 1; `gap` is the delivered layout's, in percent."""

    status: Status
    objective: str
    best: float | None
    lower_bound: float | None
    gap: float | None
    smoothing_status: str | None
    origin: Origin
    solve_seconds: float
    method: str
    basis: str
    time_unit: TimeUnit
    demand: Mapping[str, int]  # every model of the product, in its order
    layout: Layout | None
    alternatives: tuple[Layout, ...] = ()  # ranked, `layout` first; empty unless several were asked for
    within: str | None = None  # the rules and the limit on moves that the status and the bound speak of, in words
    tolerance: Tolerance | None = None
    margins: tuple[Margin, ...] = ()
    moves: tuple[Move, ...] | None = None  # against the layout that was rebalanced
    reason: str | None = None  # why there is no layout
    warnings: tuple[str, ...] = ()
    model_options: Mapping[str, tuple[str, ...]] = field(default_factory=dict, repr=False)  # for sequencing it

    @property
    def stations(self) -> tuple[Station, ...]:
        return self.layout.stations if self.layout else ()

    @property
    def operators(self) -> int:
        return self.layout.operators if self.layout else 0

    @property
    def machines(self) -> Mapping[str, int]:
        return self.layout.machines if self.layout else {}

    @property
    def cycle_time(self) -> float | None:
        return self.layout.cycle_time if self.layout else None

    @property
    def metrics(self) -> Mapping[str, float | None]:
        return self.layout.metrics if self.layout else {}

    def to_dict(self) -> dict[str, Any]:
        """The result as `--json` prints it."""
        nothing: dict[str, Any] = {
            "cycle_time": None,
            "shape": SHAPE,
            "operators": 0,
            "stations": [],
            "machines": {},
            "metrics": {},
        }
        return {
            **{name: value for name, value in vars(self).items() if name not in ("layout", "model_options")},
            **(self.layout.to_dict() if self.layout else nothing),
            "demand": dict(self.demand),
            "alternatives": [layout.to_dict() for layout in self.alternatives],
            "tolerance": self.tolerance and asdict(self.tolerance),
            "margins": [asdict(margin) for margin in self.margins],
            "moves": None if self.moves is None else [asdict(move) for move in self.moves],
            "warnings": list(self.warnings),
        }
