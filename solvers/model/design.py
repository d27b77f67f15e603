"""A line design: the stations, which are places in the flow, and the operators who work at them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import Literal, Self

LineKind = Literal["straight", "parallel", "u", "two-sided", "crew"]


@dataclass(frozen=True)
class Operator:
    code: str
    station: int  # from 0, in line order


@dataclass(frozen=True)
class LineDesign:
    """Precedence is judged on `stations`, which are codes in line order, and capacity on `operators`."""

    stations: tuple[str, ...]
    operators: tuple[Operator, ...]
    kind: LineKind = "straight"

    @classmethod
    def straight(cls, codes: Sequence[str]) -> Self:
        """One operator at each station, known by the station's code."""
        return cls(tuple(codes), tuple(Operator(code, station) for station, code in enumerate(codes)))


def station_codes(codes: Sequence[str], stations: int) -> list[str]:
    """The given codes, then S1, S2, ... by position, passing over any that is taken."""
    taken = set(codes)
    fresh = (code for number in count(len(codes) + 1) if (code := f"S{number}") not in taken)
    return [*codes[:stations], *(next(fresh) for _ in range(stations - len(codes)))]
