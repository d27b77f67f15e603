"""A line design: the stations, which are places in the flow, and the operators who work at them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Literal, Self

from solvers.model.limits import MOST_CREW

Shape = Literal["straight", "u", "two-sided"]
LineKind = Literal["straight", "parallel", "u", "two-sided", "crew"]
SHAPED: tuple[LineKind, ...] = ("u", "two-sided", "crew")
SHARED: tuple[LineKind, ...] = ("two-sided", "crew")  # several operators work on the same unit
SIDES = ("left", "right")  # by seat


@dataclass(frozen=True)
class Operator:
    """A job on the line. With k `copies`, k people do it side by side, and each takes every k-th unit."""

    code: str
    station: int  # from 0, in line order
    copies: int = 1
    seat: int = 0  # which of the operators around one unit


@dataclass(frozen=True)
class LineDesign:
    """Precedence is judged on `stations`, which are codes in line order, and capacity on `operators`.

    Where operators share a unit, only those with work are listed, so a station without tasks has none.
    """

    stations: tuple[str, ...]
    operators: tuple[Operator, ...]
    kind: LineKind = "straight"

    @classmethod
    def straight(cls, codes: Sequence[str]) -> Self:
        """One operator at each station, known by the station's code."""
        return cls.parallel(codes, [1] * len(codes))

    @classmethod
    def parallel(cls, codes: Sequence[str], copies: Sequence[int]) -> Self:
        """Each station has so many copies. With one of each, the line is straight."""
        operators = tuple(Operator(code, station, copies[station]) for station, code in enumerate(codes))
        return cls(tuple(codes), operators, "parallel" if any(each.copies > 1 for each in operators) else "straight")

    @classmethod
    def shaped(cls, kind: LineKind, codes: Sequence[str], seats: Iterable[tuple[int, int]]) -> Self:
        """An operator for each pair of a station and a seat."""
        staff = (Operator(seat_code(kind, codes[station], seat), station, seat=seat) for station, seat in seats)
        return cls(tuple(codes), tuple(staff), kind)

    @property
    def shape(self) -> Shape:
        return shape_of(self.kind)

    @property
    def shared(self) -> bool:
        return self.kind in SHARED

    @property
    def seats(self) -> int:
        """The most operators around one unit."""
        return 2 if self.kind == "two-sided" else max((each.seat + 1 for each in self.operators), default=1)

    @property
    def staff(self) -> list[int]:
        """The people at each station."""
        people = [0] * len(self.stations)
        for operator in self.operators:
            people[operator.station] += operator.copies
        return people

    @property
    def places(self) -> int:
        """The paces that a unit is on the line: one at each copy of a station, and on a U one for each leg."""
        return len(self.stations) if self.shared else self.headcount * (2 if self.kind == "u" else 1)

    @property
    def copies(self) -> tuple[int, ...]:
        """For each of `operators`."""
        return tuple(operator.copies for operator in self.operators)

    @property
    def headcount(self) -> int:
        return sum(self.copies)


def shape_of(kind: LineKind) -> Shape:
    """Copies and crews stand on a straight line."""
    return kind if kind == "u" or kind == "two-sided" else "straight"


def seat_code(kind: LineKind, station: str, seat: int) -> str:
    """S2.L and S2.R on a two-sided line, S2.1, S2.2, ... in a crew, and otherwise the station's own code."""
    if kind == "two-sided":
        return f"{station}.{'LR'[seat]}"
    return f"{station}.{seat + 1}" if kind == "crew" else station


def seat_named(kind: LineKind, code: str) -> tuple[str, int] | None:
    """The station and the seat, if the code is one of an operator. A plant may also write 3L or OP30-R."""
    if kind == "two-sided" and (match := re.fullmatch(r"(.+?)(?:[-._ ]|(?<=[0-9]))([LR])", code, re.IGNORECASE)):
        return match[1], "LR".index(match[2].upper())
    match = re.fullmatch(r"(.+)\.([1-9][0-9]?)", code) if kind == "crew" else None
    return (match[1], int(match[2]) - 1) if match and int(match[2]) <= MOST_CREW else None


def copy_codes(code: str, copies: int) -> list[str]:
    """S3.1, S3.2, ... A station without copies goes by its own code."""
    return [code] if copies == 1 else [f"{code}.{number}" for number in range(1, copies + 1)]


def copy_for(code: str, copies: int, position: int) -> str:
    """The copy that takes the unit at this position of the launch order, which counts from 1."""
    return copy_codes(code, copies)[(position - 1) % copies]


def station_codes(codes: Sequence[str], stations: int) -> list[str]:
    """The given codes, then S1, S2, ... by position, passing over any that is taken."""
    taken = set(codes)
    fresh = (code for number in count(len(codes) + 1) if (code := f"S{number}") not in taken)
    return [*codes[:stations], *(next(fresh) for _ in range(stations - len(codes)))]
