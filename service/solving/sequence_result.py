"""What sequencing returns, and the detail that can be worked out again from its JSON. Times are in the user's unit."""

import heapq
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequencing.walk import Step, walk

DECIMALS = 8  # hides the error of floats


class Help(NamedTuple):
    """A unit that an operator cannot finish."""

    position: int
    model: str
    station: str
    overload: float


@dataclass(frozen=True)
class SequenceResult:
    """The first `lot_size` units repeat through the shift. Stations are named by code, positions count from 1."""

    sequence: tuple[str, ...]
    sequence_status: Literal["optimal", "feasible"]
    sequence_method: str
    sequence_proved: tuple[str, ...]  # the metrics that are proved least, in the method's order
    lot_size: int
    pace: float | None
    time_unit: str
    stations: tuple[Mapping[str, Any], ...]  # code and model_loads
    bottlenecks: tuple[str, ...]
    windows: Mapping[str, float]
    station_overloads: Mapping[str, float]
    sequence_violations: tuple[Mapping[str, Any], ...]  # kind, rule, first, last, message; the first thousand
    metrics: Mapping[str, float]
    solve_seconds: float
    warnings: tuple[str, ...] = ()

    @property
    def lot(self) -> tuple[str, ...]:
        return self.sequence[: self.lot_size]

    @property
    def repeats(self) -> int:
        return len(self.sequence) // self.lot_size

    def walk(self) -> Iterator[Step]:
        """For each unit in turn, the operator's offset, idle time and overload at each station."""
        return walk_through(vars(self))

    def to_dict(self) -> dict[str, Any]:
        """The result as `--json` prints it."""
        return {name: list(value) if isinstance(value, tuple) else value for name, value in vars(self).items()}


def walk_through(plan: Mapping[str, Any]) -> Iterator[Step]:
    """For each unit of a plan's JSON in turn, the offset, idle time and overload at each of its stations."""
    order, loads = _order_and_loads(plan)
    windows = np.array([plan["windows"][station["code"]] for station in plan["stations"]], float)
    for step in walk(order, loads, plan["pace"] or 0.0, windows):
        yield Step(*(values.round(DECIMALS) for values in step))


def most_help(plan: Mapping[str, Any], count: int) -> list[Help]:
    """The largest overloads of a plan's JSON, at most one for each unit; among equals, the earliest."""
    worst = (
        Help(position, model, plan["stations"][step.overload.argmax()]["code"], float(step.overload.max()))
        for position, (model, step) in enumerate(zip(plan["sequence"], walk_through(plan), strict=True), 1)
        if step.overload.any()
    )
    return heapq.nlargest(count, worst, key=lambda needed: needed.overload)


def running_deviations(plan: Mapping[str, Any]) -> Iterator[tuple[str, NDArray[np.float64]]]:
    """For each bottleneck of a plan's JSON, its code and how far its work is ahead of the mean after each unit."""
    order, loads = _order_and_loads(plan)
    for column, station in enumerate(plan["stations"]):
        if station["code"] in plan["bottlenecks"]:
            work = loads[order, column]
            yield station["code"], (work - work.mean()).cumsum().round(DECIMALS) + 0.0


def _order_and_loads(plan: Mapping[str, Any]) -> tuple[list[int], NDArray[np.float64]]:
    index = {model: number for number, model in enumerate(dict.fromkeys(plan["sequence"]))}
    loads = np.array([[station["model_loads"][model] for station in plan["stations"]] for model in index], float)
    return [index[model] for model in plan["sequence"]], loads
