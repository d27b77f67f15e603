"""What is to be sequenced. Models and stations are numbered from 0; times are exact, in any one unit."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm
from typing import Literal

from solvers.kernels.lazy import cached_property

SequenceMethod = Literal["bottleneck", "bottleneck-greedy", "overload", "level", "finish"]
BOTTLENECK_TOLERANCE = Fraction(1, 50)


class SequencingError(ValueError):
    """The problem contradicts itself."""


@dataclass(frozen=True)
class Spacing:
    """At most `most` units of `models` in any `span` consecutive units."""

    name: str
    models: frozenset[int]
    most: int
    span: int


@dataclass(frozen=True)
class Batch:
    """A model is launched in runs of `least` to `most` units."""

    model: int
    least: int = 1
    most: int | None = None


@dataclass(frozen=True)
class SequenceProblem:
    """`demand` is the whole shift's, the units of `front` included. A line may have rules and no stations."""

    demand: tuple[int, ...]
    loads: tuple[tuple[int, ...], ...] = ()  # [station][model]
    pace: Fraction = Fraction(0)
    windows: tuple[Fraction, ...] = ()  # by station
    spacing: tuple[Spacing, ...] = ()
    batches: tuple[Batch, ...] = ()
    front: tuple[int, ...] = ()
    tolerance: Fraction = BOTTLENECK_TOLERANCE
    copies: tuple[int, ...] = ()  # by station, if any has several: each sees every k-th unit, and has k paces for it
    back: tuple[tuple[int, ...], ...] = ()  # on a U, the part of `loads` that is done on the way back

    def __post_init__(self) -> None:
        if min(self.demand, default=0) < 0 or not any(self.demand):
            raise SequencingError("There is no demand to sequence.")
        if len(self.windows) != len(self.loads) or any(len(row) != len(self.demand) for row in self.loads):
            raise SequencingError("Each station needs a window, and a load for each model.")
        if len(self.operators) != len(self.loads) or min(self.copies, default=1) < 1:
            raise SequencingError("Each station needs one copy or more.")
        if self.back and (self.copies or len(self.back) != len(self.loads)):
            raise SequencingError("Each station of a U needs its loads on the way back, and has no copies.")
        if min(self.free) < 0:
            raise SequencingError("More units of a model are fixed at the front than are demanded.")

    @cached_property
    def units(self) -> int:
        return sum(self.demand)

    @cached_property
    def repeats(self) -> int:
        """How often the smallest lot fits into the shift."""
        return gcd(*self.demand)

    @cached_property
    def free(self) -> tuple[int, ...]:
        """Units of each model that are not fixed at the front."""
        left = list(self.demand)
        for model in self.front:
            left[model] -= 1
        return tuple(left)

    @cached_property
    def work(self) -> tuple[int, ...]:
        """Each station's work over the shift."""
        return tuple(sum(load * units for load, units in zip(row, self.demand, strict=True)) for row in self.loads)

    @cached_property
    def operators(self) -> tuple[int, ...]:
        """By station."""
        return self.copies or (1,) * len(self.loads)

    @cached_property
    def bottlenecks(self) -> tuple[int, ...]:
        return bottlenecks_among(self.work, self.operators, self.tolerance)


def bottlenecks_among(
    work: Sequence[int], copies: Sequence[int], tolerance: Fraction = BOTTLENECK_TOLERANCE
) -> tuple[int, ...]:
    """The stations where an operator's share of the shift's work is within `tolerance` of the highest."""
    parts = lcm(*copies)
    shares = [own * parts // count for own, count in zip(work, copies, strict=True)]
    least = max(shares, default=0) * (1 - tolerance)
    return tuple(station for station, own in enumerate(shares) if own >= least)
