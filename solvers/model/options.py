"""What to solve and how."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from solvers.errors import Fault
from solvers.model.design import SHAPED, LineKind, Shape
from solvers.model.placement import Placement
from solvers.model.rules import Rules, StationRef
from solvers.words import counted

DEFAULT_METHOD = "two-stage"
# The objectives of stage 2 by the name that `--smooth` takes, each with the metric that it improves.
OBJECTIVES = {
    "ssal": "ssal",
    "smoothness": "smoothness_index",
    "mad": "mad",
    "system-loss": "system_loss",
    "relatedness": "relatedness",
}
DEFAULT_SMOOTH = {"ssal": 1.0}
KIND_IN_WORDS: dict[LineKind, str] = {
    "straight": "a straight line",
    "parallel": "a line with parallel stations",
    "u": "a U-line",
    "two-sided": "a two-sided line",
    "crew": "a line with crews",
}


@dataclass(frozen=True)
class Options:
    """`stations` alone is type 2 (type E if a range), `cycle_time` alone type 1, both type F."""

    stations: int | tuple[int, int] | None = None
    cycle_time: Fraction | None = None  # microseconds
    takt: Fraction | None = None  # microseconds; margins are held against it where no cycle time is given
    shape: Shape | None = None  # None is that of `start`, or else straight
    crew: int | None = None  # the most operators around one unit; None is as many as `start` has, or else 1
    station_codes: tuple[str, ...] = ()  # by position; stations past these get S1, S2, ...
    parallel: int | None = None  # the most copies of a station; None is as many as `start` has, or else 1
    copies: Mapping[StationRef, int] = field(default_factory=dict)  # of the stations where they are fixed
    operators: int | None = None  # the people that there are
    method: str = DEFAULT_METHOD
    parameters: Mapping[str, float] = field(default_factory=dict)  # of a published method
    smooth: Mapping[str, float] | None = None  # weight by objective; empty is none; None is the method's default
    tolerance: Fraction = Fraction(1, 200)
    alternatives: int = 1
    rules: Rules = field(default_factory=Rules)
    start: Placement | None = None  # the layout to rebalance from
    max_moves: int | None = None
    time_limit: float = 10.0
    threads: int | None = None  # None is every core
    seed: int = 0

    @property
    def most_copies(self) -> int:
        """Of a station whose copies are not fixed."""
        if self.parallel or self.start is None or self.shape not in (None, "straight") or self.most_crew > 1:
            return self.parallel or 1
        today = self.start.design.operators
        return max((each.copies for each in today if each.code not in self.copies), default=1)

    @property
    def most_crew(self) -> int:
        inherits = self.shape in (None, "straight") and not self.asks_for_copies
        today = self.start.design.seats if self.start and self.start.design.kind == "crew" and inherits else 1
        return self.crew or today

    @property
    def asks_for_copies(self) -> bool:
        return max([self.parallel or 1, *self.copies.values()]) > 1

    @property
    def line_kind(self) -> LineKind:
        if self.shape not in (None, "straight"):
            return self.shape
        if self.most_crew > 1:
            return "crew"
        if max([self.most_copies, *self.copies.values()]) > 1:
            return "parallel"
        return self.start.design.shape if self.start and self.shape is None else "straight"

    @property
    def seats(self) -> int:
        """The most operators around one unit."""
        return {"two-sided": 2, "crew": self.most_crew}.get(self.line_kind, 1)

    @property
    def needs_stage_2(self) -> bool:
        """For the default method, which smooths unless it is told not to."""
        return self.smooth != {} or self.alternatives > 1


def staffing_faults(options: Options) -> Iterator[Fault]:
    """Numbers of stations and operators that do not go together."""
    stations, operators, kind = options.stations, options.operators, options.line_kind
    yield from kind_clashes(options.shape, options.crew, options.asks_for_copies)
    if isinstance(stations, tuple):
        if operators or kind == "parallel":
            yield Fault("with operators or parallel stations, give one number of stations, or none", "stations")
        elif kind in SHAPED:
            yield Fault(f"for {KIND_IN_WORDS[kind]}, give one number of stations, not a range", "stations")
    elif stations and operators:
        if operators < stations:
            yield Fault(f"{counted(operators, 'operator')} cannot staff {counted(stations, 'station')}", "operators")
        elif operators > stations * options.seats and kind in SHAPED:
            most = f"at most {counted(stations * options.seats, 'operator')}, not {operators:,}"
            yield Fault(f"{KIND_IN_WORDS[kind]} with {counted(stations, 'station')} takes {most}", "operators")
        elif operators > stations and kind == "straight":
            copies = -(-operators // stations)
            needed = f"up to {copies:,} copies of a station (--parallel {copies})"
            yield Fault(f"{operators:,} operators on {counted(stations, 'station')} need {needed}", "operators")


def kind_clashes(shape: Shape | None, crew: int | None, copied: bool) -> Iterator[Fault]:
    """A line is of one kind."""
    crewed = (crew or 1) > 1
    if shape not in (None, "straight") and (crewed or copied):
        other = "crews" if crewed else "parallel stations"
        yield Fault(f"{KIND_IN_WORDS[shape]} cannot have {other}; choose one of the two", "shape")
    elif crewed and copied:
        yield Fault("a line with crews cannot have parallel stations; choose one of the two", "crew")
