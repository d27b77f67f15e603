"""The criteria of a staffed line, limits on them, and what a search says about one."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, Literal, Protocol, Self, TypeVar

from solvers.core.instance import Ints

Criterion = Literal["cycle", "operators", "moves", "copied", "stations"]


class AnyStaffing(Protocol):
    @property
    def at(self) -> Ints:
        """[task]: its station."""

    def same_as(self, other: Self) -> bool: ...


Found = TypeVar("Found", bound=AnyStaffing)


@dataclass(frozen=True)
class StaffingLimits:
    """The most of each criterion. With copies, the cycle counts in parts of a tick: see `ParallelLine.grid`."""

    cycle: int | Fraction
    operators: int
    moves: int | None = None
    copied: int | None = None
    stations: int | None = None


class Judge(Protocol[Found]):  # type: ignore[misc]
    """A line, which knows what its staffings are worth."""

    def value(self, staffing: Found, criterion: Criterion) -> int: ...

    def keeps(self, staffing: Found, limits: StaffingLimits) -> bool: ...


@dataclass(frozen=True)
class PassAnswer(Generic[Found]):
    """`whole` proves that no layout is cheaper than the one found, or that there is none under the bar."""

    staffing: Found | None
    whole: bool
    work: int = 0
    too_wide: bool = False


@dataclass(frozen=True)
class Minimum(Generic[Found]):
    """No staffing within the limits has a value under `lower`. Without a staffing, `proved` means that none exists."""

    staffing: Found | None
    lower: int
    proved: bool
