"""A result as people are shown it. The command line, the pages and the reports only format what is here."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from sequencing.problem import BOTTLENECK_TOLERANCE, bottlenecks_among
from service.solving.labels import FIGURES, unit_of
from service.solving.verdict import Verdict, verdict_on
from solvers.result import Layout, Result
from solvers.words import counted

HEADLINE_METRICS = (
    *("line_efficiency", "copied_tasks", "ssal", "smoothness_index"),
    *("bottleneck_deviation", "level_deviation", "work_overload", "violations"),
)
UNLESS_ZERO = ("late", "excess", "soft_excess", "changeover_count", "changeover_time", "waiting")


class Fact(NamedTuple):
    label: str
    value: str | float
    unit: str = ""
    meaning: str = ""


@dataclass(frozen=True, kw_only=True)
class LayoutView(Result):
    """A result that has a layout. `document` is its JSON."""

    layout: Layout
    bottlenecks: tuple[str, ...]
    document: Mapping[str, object]

    @property
    def cycle_time(self) -> float:
        return self.layout.cycle_time

    @property
    def title(self) -> str:
        return f"Layout on {staffing_in_words(self)}"

    @property
    def has_copies(self) -> bool:
        return self.operators > len(self.stations)

    @property
    def verdict(self) -> Verdict:
        return verdict_on(self)

    @property
    def has_demand(self) -> bool:
        """Where no demand was given, every model counts as one unit."""
        return set(self.demand.values()) != {1}

    @property
    def facts(self) -> dict[str, Fact]:
        """The headline figures by key, in the order in which they are shown."""
        metrics = {key: self.metrics.get(key) for key in HEADLINE_METRICS}
        metrics |= {key: self.metrics.get(key) or None for key in UNLESS_ZERO}
        counts = {"stations": len(self.stations), "operators": self.operators if self.has_copies else None}
        return self._labelled({**counts, "cycle_time": self.cycle_time, **metrics})

    def _labelled(self, values: Mapping[str, float | None]) -> dict[str, Fact]:
        return {
            key: Fact(FIGURES[key].label, value, unit_of(key, self.time_unit), FIGURES[key].meaning)
            for key, value in values.items()
            if value is not None
        }


def view_of_result(result: Result, document: Mapping[str, object] | None = None) -> LayoutView:
    return LayoutView(**vars(result), bottlenecks=bottlenecks_of(result), document=document or result.to_dict())


def staffing_in_words(result: Result) -> str:
    """Operators are named only where they are more than the stations."""
    stations = counted(len(result.stations), "station")
    return stations if result.operators == len(result.stations) else f"{stations} with {result.operators:,} operators"


def machines_in_words(result: Result) -> str:
    return ", ".join(f"{count:,} {machine}" for machine, count in result.machines.items())


def shift_work(result: Result) -> list[int]:
    """Each station's work over the result's whole demand, in microseconds."""
    rows = result.layout.model_micros if result.layout else ()
    return [sum(units * micros for units, micros in zip(result.demand.values(), row, strict=True)) for row in rows]


def bottlenecks_of(result: Result, tolerance: Fraction = BOTTLENECK_TOLERANCE) -> tuple[str, ...]:
    copies = [station.copies for station in result.stations]
    return tuple(result.stations[at].code for at in bottlenecks_among(shift_work(result), copies, tolerance))
