"""The plan view: the typed reading of a stored plan of any age. The command line, pages and reports only format it."""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import Any, Self
from zoneinfo import ZoneInfo

from service.common.schemas import instant_text
from service.plans.fit import Fit
from service.plans.schemas import RebalanceGain
from service.plans.stored import placement_in
from service.plans.tables import PlanRow
from service.solving.flow.schemas import Outlook
from service.solving.quantities import parse_percentage
from service.solving.sequence_result import SequenceResult
from service.solving.verdict import Verdict
from service.solving.view import Fact, LayoutView, bottlenecks_of
from solvers.model.placement import Move
from solvers.model.times import MICROS, TimeUnit, in_unit
from solvers.result import Layout, Margin, OperatorLoad, Result, Station, TieBreak, Tolerance
from solvers.words import plain

FINISH_METRICS = ("finish_time", "finish_lower_bound")


@dataclass(frozen=True, kw_only=True)
class PlanView(LayoutView):
    """Times are in the plan's unit. `options` are those of its request, and `settings` the line's as they were.

    `demand` is the mix that is launched, on which all loads are measured. `asked` is the shift's own demand.
    """

    line: str
    version: int
    state: str
    date: dt.date
    shift: str
    product: str
    revision: int
    asked: Mapping[str, int]
    booked: tuple[Mapping[str, Any], ...]  # orders of the book, each with its quantity in this shift
    launches: tuple[str | None, ...] | None  # the order of each unit; None if none has one
    minor_warnings: tuple[str, ...] | None = None  # older plans do not have them
    based_on: int | None
    kept: RebalanceGain | None
    order: SequenceResult
    units: int
    takt: float
    pace: float
    fit: Fit
    outlook: Outlook
    planned_start: dt.datetime
    planned_end: dt.datetime
    options: Mapping[str, Any]
    settings: Mapping[str, Any]
    note: str
    created_at: dt.datetime
    created_by: str
    released_at: dt.datetime | None
    released_by: str | None
    ended_at: dt.datetime | None

    @property
    def title(self) -> str:
        return f"Line {self.line}, plan {self.version}"

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.settings["calendar"]["time_zone"])

    @property
    def has_demand(self) -> bool:
        return True

    @property
    def is_paced(self) -> bool:
        return self.outlook.transport == "moving" or self.options.get("pace") is not None

    @property
    def verdict(self) -> Verdict:
        """The layout's verdict, with what only the plan knows of how it came about."""
        verdict = super().verdict
        if self.origin == "kept" and self.kept:
            return verdict._replace(detail=self.gain_in_words or verdict.detail)
        if self.origin == "solved" and self.options.get("max_moves") == 0:
            return verdict._replace(title="As it is today", detail="No task was moved.", proved=False)
        if self.origin == "solved" and self.gap is None and self.options.get("until"):
            return verdict._replace(detail="For the mix of several shifts together, so not proved best for this one.")
        return verdict

    @property
    def gain_in_words(self) -> str:
        """What rebalancing a kept layout would gain; empty if that was not looked into."""
        kept = self.kept
        if kept is None or kept.gain is None or kept.rebalanced_cycle_time is None:
            return ""
        if not kept.gain:
            return "Rebalancing would gain nothing." if kept.proved else "A short search found no better layout."
        reached = f"{plain(kept.rebalanced_cycle_time)} {self.time_unit}{'' if kept.proved else ' or less'}"
        return f"Rebalancing would reach {reached}, a gain of {kept.gain:.1f}%."

    @property
    def facts(self) -> dict[str, Fact]:
        fits = ("yes", "", "") if self.fit.fits else ("no", "", f"{self.fit.units_over:,} units too many.")
        pace = self.pace if self.is_paced else None
        finish = {} if self.outlook.is_helped else {key: self.metrics.get(key) for key in FINISH_METRICS}
        shift = self._labelled({"units": self.units, "takt": self.takt, "pace": pace, **finish})
        layout = {key: fact for key, fact in super().facts.items() if self.outlook.is_helped or key != "work_overload"}
        return layout | shift | {"fits": Fact("Fits the shift", *fits)}

    def with_layout(self, result: Result, pace: Fraction, fit: Fit) -> Self:
        """The plan as it would be on another layout, before it is resequenced."""
        sequencing = {**self.settings["sequencing"], **self.options}
        bottlenecks = bottlenecks_of(result, parse_percentage(sequencing["bottleneck_tolerance"]))
        units, shown_pace = sum(result.demand.values()), in_unit(pace, result.time_unit)
        return replace(self, **vars(result), bottlenecks=bottlenecks, units=units, pace=shown_pace, fit=fit)


def view_of(plan: PlanRow) -> PlanView:
    document = plan_json(plan)
    unit, moves, tolerance, kept = (document[key] for key in ("time_unit", "moves", "tolerance", "kept"))
    typed = {
        "layout": _layout(document, unit),
        "alternatives": tuple(_layout(each, unit) for each in document["alternatives"]),
        "tolerance": tolerance and Tolerance(**tolerance),
        "margins": tuple(Margin(**each) for each in document["margins"]),
        "moves": None if moves is None else tuple(Move(**each) for each in moves),
        "tie_break": document["tie_break"] and TieBreak(**document["tie_break"]),
        "kept": kept and RebalanceGain(**kept),
        "order": launch_order(document),
        "fit": Fit(**document["fit"]),
        "outlook": Outlook(**document["outlook"]),
        "document": document,
        "demand": document["mix"],
        "asked": document["demand"],
        "model_options": {},
        "balanced_product": None,
        **{key: dt.datetime.fromisoformat(document[key]) for key in ("planned_start", "planned_end")},
        **{key: getattr(plan, key) for key in ("date", "created_at", "released_at", "ended_at")},
    }
    return PlanView(**_fields_of(PlanView, document | typed))


def launch_order(document: Mapping[str, Any]) -> SequenceResult:
    return SequenceResult(**_fields_of(SequenceResult, document))


def _layout(stored: Mapping[str, Any], unit: TimeUnit) -> Layout:
    """The exact times come from the rounded ones, so they serve for showing and not for planning."""
    stations, cycle = tuple(map(_station, stored["stations"])), stored["cycle_time"]

    def micros(rows: Iterable[Mapping[str, float] | None]) -> tuple[tuple[int, ...], ...]:
        return tuple(tuple(round(time * MICROS[unit]) for time in row.values()) for row in rows if row)

    return Layout(
        stations,
        cycle,
        stored["metrics"],
        placement_in(stored),
        Fraction(cycle) * MICROS[unit],
        micros(each.model_loads for at in stations for each in ([at] if at.crew is None else at.crew)),
        micros(each.model_finish for each in stations),
        micros(each.back_loads for each in stations),
    )


def _station(stored: Mapping[str, Any]) -> Station:
    station = Station(**_fields_of(Station, stored))
    if station.model_finish is None:
        return station
    return replace(station, crew=tuple(OperatorLoad(**_fields_of(OperatorLoad, each)) for each in stored["operators"]))


def _fields_of(kind: Any, values: Mapping[str, Any]) -> dict[str, Any]:
    """The values for a dataclass's fields, with tuples for JSON's lists."""
    found = {
        field.name: values.get(field.name) if field.default is None else values[field.name] for field in fields(kind)
    }
    return {name: tuple(value) if isinstance(value, list) else value for name, value in found.items()}


def plan_json(plan: PlanRow) -> dict[str, Any]:
    """The plan's JSON: what was stored with it, and the state that it is in now."""
    return {
        "line": plan.line.code,
        "version": plan.version,
        "state": plan.state,
        **plan.document,
        "note": plan.note,
        "created_at": instant_text(plan.created_at),
        "created_by": plan.created_by,
        "released_at": plan.released_at and instant_text(plan.released_at),
        "released_by": plan.released_by,
        "ended_at": plan.ended_at and instant_text(plan.ended_at),
    }
