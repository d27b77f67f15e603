"""What sequencing returns, and the detail that is worked out from it on demand. Times are in the user's unit."""

import heapq
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequencing.walk import Step, WayBack, walk
from solvers.errors import InputError
from solvers.model.design import copy_for

DECIMALS = 8  # hides the error of floats
NO_WALK = "the walk is that of a moving line with help; on this line, the outlook says where time is lost"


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
    stations: tuple[Mapping[str, Any], ...]  # code, copies, model_loads, and on a U back_loads
    bottlenecks: tuple[str, ...]
    windows: Mapping[str, float]
    station_overloads: Mapping[str, float]
    sequence_violations: tuple[Mapping[str, Any], ...]  # kind, rule, first, last, message; the first thousand
    metrics: Mapping[str, float]
    solve_seconds: float
    warnings: tuple[str, ...] = ()
    outlook: Mapping[str, Any] | None = None  # outside a plan, only if a transport is set or times vary

    @property
    def is_helped(self) -> bool:
        """Whether the line keeps its pace, and someone else finishes an overload."""
        return self.outlook is None or self.outlook["on_overload"] == "help"

    @property
    def lot(self) -> tuple[str, ...]:
        return self.sequence[: self.lot_size]

    @property
    def repeats(self) -> int:
        return len(self.sequence) // self.lot_size

    def walk(self) -> Iterator[Step]:
        """For each unit in turn, the operator's offset, idle time and overload at each station."""
        if not self.is_helped:
            raise InputError(NO_WALK, "walk")
        order, loads = _order_and_loads(self)
        windows = np.array([self.windows[station["code"]] for station in self.stations], float)
        copies, on_u = (
            [station["copies"] for station in self.stations],
            any("back_loads" in each for each in self.stations),
        )
        back = WayBack.of(_order_and_loads(self, lambda station: station["back_loads"])[1]) if on_u else None
        for step in islice(walk(order, loads, self.pace or 0.0, windows, copies, back), len(order)):
            yield Step(*(values.round(DECIMALS) for values in step))

    def operator_at(self, station: int, position: int) -> str:
        """Who has the unit at this position, from 1, at this station, from 0."""
        return copy_for(self.stations[station]["code"], self.stations[station]["copies"], position)

    def to_dict(self) -> dict[str, Any]:
        """The result as `--json` prints it."""
        return {name: list(value) if isinstance(value, tuple) else value for name, value in vars(self).items()}


def most_help(result: SequenceResult, count: int) -> list[Help]:
    """The largest overloads, at most one for each unit; among equals, the earliest."""
    worst = (
        Help(position, model, result.stations[step.overload.argmax()]["code"], float(step.overload.max()))
        for position, (model, step) in enumerate(zip(result.sequence, result.walk(), strict=True), 1)
        if step.overload.any()
    )
    return heapq.nlargest(count, worst, key=lambda needed: needed.overload)


def running_deviations(result: SequenceResult) -> Iterator[tuple[str, NDArray[np.float64]]]:
    """For each bottleneck, its code and how far its work is ahead of the mean after each unit."""
    order, loads = _order_and_loads(result)
    for column, station in enumerate(result.stations):
        if station["code"] in result.bottlenecks:
            work = loads[order, column] / station["copies"]
            yield station["code"], (work - work.mean()).cumsum().round(DECIMALS) + 0.0


def busy_times(station: Mapping[str, Any]) -> Mapping[str, float]:
    """By model, how long a unit keeps a station of the JSON at work. A crew is at work until its last task ends."""
    times: Mapping[str, float] = station.get("model_finish") or station["model_loads"]
    return times


def _order_and_loads(
    result: SequenceResult, times: Callable[[Mapping[str, Any]], Mapping[str, float]] = busy_times
) -> tuple[list[int], NDArray[np.float64]]:
    index = {model: number for number, model in enumerate(dict.fromkeys(result.sequence))}
    loads = np.array([[times(station)[model] for station in result.stations] for model in index], float)
    return [index[model] for model in result.sequence], loads
