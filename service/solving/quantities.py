"""Durations, percentages, ratios and sizes, as users write them on the command line, on a page or in a request."""

import re
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import NamedTuple

from solvers.errors import InputError
from solvers.model.times import MICROS, TimeUnit, exact

LONGEST_DURATION = 10**17  # microseconds; stored as a BIGINT
_NUMBER = r"\d{1,18}(?:\.\d{0,18})?|\.\d{1,18}"
_UNITS = {"m": MICROS["min"], **{str(name): size for name, size in MICROS.items()}}
_DURATION_PART = re.compile(rf"\s*({_NUMBER})\s*({'|'.join(_UNITS)})(?![a-z])")
_NO_TIME = re.compile(rf"\s*0+(\.0*)?\s*({'|'.join(_UNITS)})?\s*")
LARGEST_AMOUNT = 10**9
LONGEST_SPAN = 1_000  # units, of a spacing rule


class Amount(NamedTuple):
    """A number that was written with or without a percent sign."""

    number: Fraction
    is_percentage: bool

    @property
    def share(self) -> Fraction:
        """Where a share is meant, `120%` and `1.2` are the same."""
        return self.number / 100 if self.is_percentage else self.number


def parse_amount(value: float | str) -> Amount:
    text = str(value).strip()
    try:
        number = Decimal(text.removesuffix("%"))
    except InvalidOperation:
        raise InputError(f"{value!r} is neither a number nor a percentage") from None
    if not number.is_finite() or not 0 <= number <= LARGEST_AMOUNT:
        raise InputError(f"{value} is not from 0 to {LARGEST_AMOUNT:,}")
    return Amount(Fraction(round(number, 9)), text.endswith("%"))


def parse_percentage(value: float | str, field: str | None = None, least: int = 0, most: int = 100) -> Fraction:
    """The share, where a percentage is meant with or without its sign."""
    with suppress(InputError):
        if least <= (percent := parse_amount(value).number) <= most:
            return percent / 100
    raise InputError(f"{value} is no percentage from {least} to {most:,}, such as {'125%' if least else '0.5%'}", field)


def parse_batch(text: str) -> dict[str, str]:
    """The fields of a `BatchSize`."""
    least, dash, most = (part.strip() for part in text.partition("-"))
    if not (least + most).isdecimal():
        raise InputError(f"a batch is a size such as 2-5, 2- (at least), -5 (at most) or 3 (exactly), not '{text}'")
    return {name: size for name, size in (("least", least), ("most", most if dash else least)) if size}


def parse_duration(value: float | str, unit: TimeUnit) -> Fraction:
    """Microseconds, from a number in `unit` or from text with units of its own."""
    text = str(value).strip().lower()
    if not isinstance(value, str):
        micros = exact(value) * MICROS[unit]
    elif re.fullmatch(f"-?(?:{_NUMBER})", text):
        micros = Fraction(text) * MICROS[unit]
    elif text and not _DURATION_PART.sub("", text):
        micros = sum((Fraction(number) * _UNITS[name] for number, name in _DURATION_PART.findall(text)), Fraction())
    else:
        raise InputError(f"{value} is no time; write it like 56, 1.5min or 7h30min")
    if micros < 1:
        raise InputError(f"a time must be above 0 (a microsecond at least), not {value}")
    if micros > LONGEST_DURATION:
        raise InputError(f"{value} is past the limit of {LONGEST_DURATION // MICROS['h']:,} h")
    return micros


def parse_pause(value: float | str, unit: TimeUnit) -> int:
    """Whole microseconds. Unlike a duration, it may be 0."""
    return 0 if _NO_TIME.fullmatch(str(value).lower()) else round(parse_duration(value, unit))


def parse_ratio(text: str) -> tuple[int, int]:
    """The p and q of a rule `p/q`."""
    match = re.fullmatch(r"\s*(\d{1,9})\s*[/:]\s*(\d{1,9})\s*", text)
    if not match:
        raise ValueError(f"{text!r} is no ratio: write p/q for at most p in any q consecutive units, such as 1/3")
    most, span = int(match[1]), int(match[2])
    if not 1 <= most <= span:
        raise ValueError(f"the ratio {text} is impossible: p/q allows p in q consecutive units, so p is from 1 to q")
    if span > LONGEST_SPAN:
        raise ValueError(f"the ratio {text} spans more than the limit of {LONGEST_SPAN:,} units")
    return most, span
