"""Time units. Times are held as microseconds and shown in the product's unit."""

from decimal import Decimal
from fractions import Fraction
from typing import Literal

TimeUnit = Literal["s", "min", "h", "cmin", "tmu", "dmh"]

MICROS: dict[TimeUnit, int] = {
    "s": 10**6,
    "min": 60 * 10**6,
    "h": 3600 * 10**6,
    "cmin": 600_000,
    "tmu": 36_000,
    "dmh": 360_000,
}


def exact(value: float | Decimal | Fraction) -> Fraction:
    """The number as it was written: 0.1 is one tenth, not the float nearest to it."""
    return Fraction(repr(float(value))) if isinstance(value, float) else Fraction(value)


def to_micros(value: float | Decimal | Fraction, unit: TimeUnit) -> int:
    """A finite time in `unit` as whole microseconds."""
    return round(exact(value) * MICROS[unit])


def in_unit(micros: float | Fraction, unit: TimeUnit) -> float:
    """A time in microseconds as a number of `unit`."""
    return float(micros / MICROS[unit])
