"""What balancing returns. Times are in the product's unit."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from typing import Any, Literal

from solvers.model.design import Shape, copy_codes
from solvers.model.placement import Move as Move
from solvers.model.placement import Placement
from solvers.model.product import Product
from solvers.model.times import TimeUnit

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
NOT_IN_JSON = ("layout", "model_options", "balanced_product")
Origin = Literal["solved", "kept", "edited"]


@dataclass(frozen=True)
class OperatorLoad:
    """One person. `load` is their share of the station's load: the work that they have for each cycle.

    The other fields are for operators who share a unit. `starts` says when each task begins within the cycle, and
    `waits_for` names the task of another operator that it has to wait for. `finish` is when the last task ends.
    """

    code: str
    tasks: tuple[str, ...]
    load: float
    side: str | None = None
    starts: Mapping[str, float] | None = None
    waits_for: Mapping[str, str] | None = None
    finish: float | None = None
    model_loads: Mapping[str, float] | None = None
    model_finish: Mapping[str, float] | None = None
    machines: tuple[str, ...] | None = None

    def to_dict(self) -> dict[str, Any]:
        return {name: _as_json(value) for name, value in vars(self).items() if value is not None}


@dataclass(frozen=True)
class Station:
    """One station with its tasks in working order.

    `load` is the work on one unit, and `utilisation` its percentage of the cycle time times the `copies`. Each copy
    needs one of each of the `machines`. On a U, `back` has the tasks that are done on the way back. Where a `crew`
    shares the unit, `model_finish` says when the last of them is done with each model.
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
    back: tuple[str, ...] | None = None
    back_loads: Mapping[str, float] | None = None  # their part of `model_loads`
    crew: tuple[OperatorLoad, ...] | None = None
    model_finish: Mapping[str, float] | None = None

    @property
    def share(self) -> float:
        """The cycle time that it needs: each copy's load, or the time until the crew is done."""
        if self.crew is not None:
            return max((operator.finish or 0.0 for operator in self.crew), default=0.0)
        return self.load / self.copies

    @property
    def operators(self) -> tuple[OperatorLoad, ...]:
        if self.crew is not None:
            return self.crew
        return tuple(OperatorLoad(code, self.tasks, self.share) for code in copy_codes(self.code, self.copies))

    def to_dict(self) -> dict[str, Any]:
        return {
            **{name: _as_json(value) for name, value in vars(self).items() if value is not None and name != "crew"},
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
    model_micros: tuple[tuple[int, ...], ...] = field(repr=False)  # [operator of the placement][model], exactly
    finish_micros: tuple[tuple[int, ...], ...] = field(default=(), repr=False)  # [station][model], with crews
    back_micros: tuple[tuple[int, ...], ...] = field(default=(), repr=False)  # [station][model], on a U

    @property
    def busy_micros(self) -> tuple[tuple[int, ...], ...]:
        """[station][model]: how long a unit keeps the station at work."""
        return self.finish_micros or self.model_micros

    @property
    def places(self) -> int:
        return self.placement.design.places

    @property
    def operators(self) -> int:
        return self.placement.design.headcount

    @property
    def shape(self) -> Shape:
        return self.placement.design.shape

    @property
    def machines(self) -> dict[str, int]:
        """How many of each type the line needs, the commonest first."""
        owned = (
            each.machines or () for station in self.stations for each in station.crew or [station] * station.copies
        )
        needed = Counter(machine for machines in owned for machine in machines)
        return dict(needed.most_common())

    def to_dict(self) -> dict[str, Any]:
        return {
            "cycle_time": self.cycle_time,
            "shape": self.shape,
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
class TieBreak:
    """Where operators share a unit, the count that is minimised second: `operators` or `stations`."""

    objective: str
    best: int
    lower_bound: int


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
    balanced_product: Product | None = field(default=None, repr=False, compare=False)  # for its tasks' spread
    shape: Shape = "straight"
    tie_break: TieBreak | None = None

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
            "operators": 0,
            "stations": [],
            "machines": {},
            "metrics": {},
        }
        return {
            **{name: value for name, value in vars(self).items() if name not in NOT_IN_JSON},
            **(self.layout.to_dict() if self.layout else nothing),
            "demand": dict(self.demand),
            "alternatives": [layout.to_dict() for layout in self.alternatives],
            "tolerance": self.tolerance and asdict(self.tolerance),
            "tie_break": self.tie_break and asdict(self.tie_break),
            "margins": [asdict(margin) for margin in self.margins],
            "moves": None if self.moves is None else [asdict(move) for move in self.moves],
            "warnings": list(self.warnings),
        }


def _as_json(value: object) -> object:
    return list(value) if isinstance(value, tuple) else dict(value) if isinstance(value, Mapping) else value
