"""Constraints on replanning a shift that has started: which units stay first, which go last, and their times."""

import datetime as dt
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from fractions import Fraction
from typing import Any

from sqlalchemy import and_, func, select
from sqlalchemy.orm import Session

from service.common.schemas import FIRST_YEAR, LAST_YEAR
from service.lines.demand.schemas import Order
from service.lines.demand.started import refuse_below_started
from service.lines.line import Line
from service.lines.working_time import Span, WorkingShift
from service.plans.release.survey import ReplanOptions, ShiftUnits, survey
from service.plans.tables import PositionRow
from service.products.actions import load_product
from service.units.actions import LAUNCHED, queued_in
from service.units.matching import ShiftKey
from service.units.tables import UnitRow
from solvers.errors import Fault, InputError

BELIEVABLE = (dt.datetime(FIRST_YEAR, 1, 1, tzinfo=dt.UTC), dt.datetime(LAST_YEAR, 12, 31, tzinfo=dt.UTC))


@dataclass(frozen=True)
class ReplanConstraints:
    """The sequencer orders `launches`, with the models of `front` first and those of `back` last."""

    launches: dict[str, int]  # the demand, plus scrapped units and those carried in, less those carried off
    plain: bool = True  # nothing is fixed, and the launches are the demand
    options: dict[str, Any] = field(default_factory=dict)
    front: list[str] = field(default_factory=list)
    back: list[str] = field(default_factory=list)
    front_units: list[str] = field(default_factory=list)
    started: int = 0  # the first so many of the front
    carried: list[str] = field(default_factory=list)
    version: int | None = None  # under way, the plan whose layout stays
    last_start: str | None = None
    started_times: list[list[str] | None] = field(default_factory=list)  # as they were planned
    warnings: list[str] = field(default_factory=list)

    @property
    def under_way(self) -> bool:
        return self.started > 0

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def replan_constraints(
    session: Session,
    line: Line,
    shift: WorkingShift,
    demand: Mapping[str, int],
    orders: Sequence[Order],
    options: ReplanOptions,
) -> ReplanConstraints:
    """Every new version needs these, however it is made. A demand below what has started is refused."""
    _refuse_unknown_models(session, line, options.hold)
    key = ShiftKey(shift.date, shift.name)
    refuse_below_started(session, line.id, *key, demand, orders)
    present = survey(session, line, key, shift.start, demand, orders, options)
    if not present.lineup.launches:
        raise InputError(f"every unit of shift {key.name} of {key.date} has been carried to a later shift", "demand")
    fixed = constraints_from(present, demand, options)
    if not (fixed.under_way and present.current):
        return fixed
    latest = last_start(session, line.id, key)
    return replace(
        fixed,
        version=present.current.version,
        last_start=latest.isoformat() if latest else None,
        started_times=_times_in(session, present.current.id, fixed.front_units[: fixed.started]),
    )


def constraints_from(present: ShiftUnits, demand: Mapping[str, int], options: ReplanOptions) -> ReplanConstraints:
    """The constraints on the order of units, without those on their times."""
    lineup = present.lineup
    return ReplanConstraints(
        launches=lineup.launches,
        plain=not (lineup.front or lineup.held) and Counter(lineup.launches) == Counter(demand),
        options=options.model_dump(include=set(ReplanOptions.model_fields)),
        front=[unit.model for unit in lineup.front],
        back=[unit.model for unit in lineup.held],
        front_units=[unit.id for unit in lineup.front if unit.id],
        started=len(lineup.launched),
        carried=[unit.id for unit in present.carry.units if unit.id] if present.carry else [],
        warnings=_remarks(present),
    )


def _remarks(present: ShiftUnits) -> list[str]:
    lineup = present.lineup
    counts = {
        "replacements for scrapped units": sum(bool(unit.replaces) for unit in (*lineup.free, *lineup.held)),
        "held units, launched last": len(lineup.held),
        "units no longer demanded, dropped": len(lineup.dropped),
    }
    if present.carry:
        source = present.carry.source
        counts[f"units carried from shift {source.name} of {source.date}"] = len(present.carry.units)
    return [f"{what}: {count:,}" for what, count in counts.items() if count]


def _refuse_unknown_models(session: Session, line: Line, hold: Sequence[str]) -> None:
    models = load_product(session, line.revision_id).models if hold else ()
    if unknown := [model for model in hold if model not in models]:
        raise InputError(Fault(f"product {line.product} has no model {model} to hold", "hold") for model in unknown)


def last_start(session: Session, line_id: int, shift: ShiftKey) -> dt.datetime | None:
    """The latest start that was reported; a finish stands in only where there is none."""
    query = select(func.max(UnitRow.started_at), func.max(UnitRow.launched_at))
    believable = and_(LAUNCHED, UnitRow.launched_at.between(*BELIEVABLE))
    started, launched = session.execute(query.where(queued_in(line_id, shift), believable)).one()
    return started or launched


def _times_in(session: Session, plan_id: int, units: Sequence[str]) -> list[list[str] | None]:
    positions = select(PositionRow.unit_id, PositionRow.planned_start, PositionRow.planned_end).filter_by(
        plan_id=plan_id
    )
    times = {unit: [start.isoformat(), end.isoformat()] for unit, start, end in session.execute(positions)}
    return [times.get(unit) for unit in units]


def planned_times(
    fixed: Mapping[str, Any] | None, shift: WorkingShift, pace: Fraction, stations: int, count: int
) -> list[Span]:
    """Start and end of each position. Started units keep theirs, and the rest follow the last start at the pace."""
    if not fixed or not fixed["last_start"]:
        return shift.unit_times(pace, stations, count)
    since = dt.datetime.fromisoformat(fixed["last_start"])
    last, *rest = shift.unit_times(pace, stations, count - fixed["started"] + 1, since)
    kept = [
        (dt.datetime.fromisoformat(span[0]), dt.datetime.fromisoformat(span[1])) if span else last
        for span in fixed["started_times"]
    ]
    return kept + rest
