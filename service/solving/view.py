"""A result as people are shown it. The command line, the pages and the reports only format what is here."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from sequencing.problem import BOTTLENECK_TOLERANCE, bottlenecks_among
from service.solving.labels import FIGURES, unit_of
from service.solving.verdict import Verdict, verdict_on
from solvers.result import Layout, Result, Station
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


class WorkRow(NamedTuple):
    code: str
    station: Station
    tasks: tuple[str, ...]
    load: float
    utilisation: float
    by_model: Mapping[str, float]  # the load, or where a unit is shared, when the operator is done with it
    machines: tuple[str, ...]
    shift_time: float  # of one person
    finish: float | None = None  # where a unit is shared

    @property
    def tasks_in_words(self) -> str:
        back = self.station.back or ()
        out = ", ".join(task for task in self.tasks if task not in back)
        return f"{out}{'; ' * bool(out)}back: {', '.join(back)}" if back else out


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
    def staffing(self) -> str:
        return staffing_in_words(self)

    @property
    def has_copies(self) -> bool:
        return self.layout.placement.design.kind == "parallel"

    @property
    def is_shared(self) -> bool:
        """Whether several operators may work on one unit."""
        return self.layout.placement.design.shared

    @property
    def work_rows(self) -> list[WorkRow]:
        """For a table: a row for each station, or for each operator where they share a unit."""
        rows = []
        for station in self.stations:
            whole = WorkRow(
                station.code,
                station,
                station.tasks,
                station.load,
                station.utilisation,
                station.model_loads,
                station.machines,
                sum(units * station.model_loads[model] for model, units in self.demand.items()) / station.copies,
            )
            crew = [
                WorkRow(
                    each.code,
                    station,
                    each.tasks,
                    each.load,
                    100 * each.load / self.cycle_time if self.cycle_time else 0.0,
                    each.model_finish or {},
                    each.machines or (),
                    sum(units * (each.model_loads or {})[model] for model, units in self.demand.items()),
                    each.finish,
                )
                for each in station.crew or ()
            ]
            rows += crew or [whole]
        return rows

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
        if len(self.demand) == 1:  # it compares the models' loads
            metrics["ssal"] = None
        counts = {
            "stations": len(self.stations),
            "operators": self.operators if self.has_copies or self.is_shared else None,
        }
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
    """Operators are named only where a station need not have exactly one."""
    stations = counted(len(result.stations), "two-sided station" if result.shape == "two-sided" else "station")
    if result.shape == "u":
        return f"{stations} in a U"
    one_each = result.shape == "straight" and result.operators == len(result.stations)
    return stations if one_each else f"{stations} with {counted(result.operators, 'operator')}"


def machines_in_words(result: Result) -> str:
    return ", ".join(f"{count:,} {machine}" for machine, count in result.machines.items())


def shift_work(result: Result) -> list[int]:
    """How long each station is at work over the result's whole demand, in microseconds."""
    rows = result.layout.busy_micros if result.layout else ()
    return [sum(units * micros for units, micros in zip(result.demand.values(), row, strict=True)) for row in rows]


def bottlenecks_of(result: Result, tolerance: Fraction = BOTTLENECK_TOLERANCE) -> tuple[str, ...]:
    copies = [station.copies for station in result.stations]
    return tuple(result.stations[at].code for at in bottlenecks_among(shift_work(result), copies, tolerance))
