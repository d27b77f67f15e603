"""Working time in which a plan launches nothing, beyond its pace."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field

from sequencing.transport.run import ANY_TIME, ShiftRun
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


class LaunchCondition(Reply):
    """What a position must wait for, whether or not that holds it up in this plan. Times are working time."""

    position: int
    changeover_seconds: float
    earliest_seconds: float | None = Field(description="Since the start of the shift.")


def conditions_of(run: ShiftRun) -> Iterator[LaunchCondition]:
    """An earliest start counts only if it is later than all before it."""
    binds = run.earliest > np.append(ANY_TIME, np.maximum.accumulate(run.earliest)[:-1])
    for at in np.flatnonzero(binds | (run.setups > 0)).tolist():
        earliest = run.earliest[at] / MICROS["s"] if binds[at] else None
        yield LaunchCondition(
            position=at + 1, changeover_seconds=run.setups[at] / MICROS["s"], earliest_seconds=earliest
        )


def under_conditions(run: ShiftRun, conditions: Mapping[int, LaunchCondition]) -> ShiftRun:
    """`conditions` are by position from 0. They do not hold for started units."""
    setups, earliest = run.setups.copy(), run.earliest.copy()
    for at, each in conditions.items():
        if run.resumption.started <= at < len(setups):
            setups[at] = round(each.changeover_seconds * MICROS["s"])
            earliest[at] = ANY_TIME if each.earliest_seconds is None else round(each.earliest_seconds * MICROS["s"], 3)
    return replace(run, setups=setups, earliest=earliest)


def by_index(waits: Iterable[Wait]) -> dict[int, int]:
    """Microseconds, by position from 0."""
    return {wait.position - 1: wait.micros for wait in waits}


def changeover_micros(waits: Iterable[Wait]) -> int:
    return sum(wait.micros for wait in waits if wait.reason == "changeover")
