"""Working time in which a plan launches nothing, beyond its pace."""

from collections.abc import Iterable
from typing import Literal

from service.common.schemas import Reply
from solvers.model.times import MICROS


class Wait(Reply):
    """Before a position, the line waits for a changeover, or until its unit may start."""

    position: int
    seconds: float
    reason: Literal["changeover", "earliest"]

    @property
    def micros(self) -> int:
        return round(self.seconds * MICROS["s"])


def by_index(waits: Iterable[Wait]) -> dict[int, int]:
    """Microseconds, by position from 0."""
    return {wait.position - 1: wait.micros for wait in waits}


def changeover_micros(waits: Iterable[Wait]) -> int:
    return sum(wait.micros for wait in waits if wait.reason == "changeover")
