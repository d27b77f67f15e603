"""Constraints on replanning a shift that has started: which units stay first, which go last, and their times."""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from fractions import Fraction
from typing import Any

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from sequencing.transport.run import ANY_TIME, Resumption, ShiftRun
from service.common.db.tables import now
from service.common.schemas import instant_text
from service.lines.demand.started import refuse_below_started
from service.lines.line import Line
from service.lines.working_time import MICROSECOND, Span, WorkingShift
from service.plans.release.ledger import Wanted
from service.plans.release.survey import ReplanOptions, ShiftUnits, carry_sources, remarks_on, survey
from service.plans.tables import PlanRow, PositionRow
from service.units.actions import queued_in
from service.units.matching import ShiftKey
from service.units.state import LONGEST_DELAY
from service.units.tables import UnitRow
from solvers.errors import InputError

LONG_SILENCE = dt.timedelta(minutes=30)  # of working time without a start, after which the line has likely stopped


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
    version: int | None = None  # under way, the plan whose layout and revision stay
    last_start: str | None = None
    restart: str | None = None  # the next unit starts no sooner
    lead: list[str] = field(
        default_factory=list
    )  # under way, the option `front` as counted from the shift's first unit
    started_times: list[list[str] | None] = field(default_factory=list)  # as they were planned
    warnings: list[str] = field(default_factory=list)
    booking: dict[str, Any] = field(default_factory=dict)  # its share of the order book, as a `Booking`

    @property
    def under_way(self) -> bool:
        return self.started > 0

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    def time_before_next_launch(self, shift: WorkingShift, pace: Fraction) -> Fraction:
        """The shift's working time that is gone when the first unit that has not started is launched."""
        after_last = shift.worked_by(dt.datetime.fromisoformat(self.last_start)) + pace if self.last_start else None
        at_restart = shift.worked_by(dt.datetime.fromisoformat(self.restart)) if self.restart else None
        return max((time for time in (after_last, at_restart) if time is not None), default=pace * self.started)

    def resumption(self, shift: WorkingShift) -> Resumption:
        times = (self.last_start, self.restart)
        worked = (float(shift.worked_by(dt.datetime.fromisoformat(time))) if time else ANY_TIME for time in times)
        return Resumption(self.started, *worked)

    def times_in(self, shift: WorkingShift, run: ShiftRun) -> list[Span]:
        """Start and end of each position on a line that waits for its work. Started units keep theirs."""
        times, instant = shift.spans(run.launches.tolist(), run.ends.tolist()), dt.datetime.fromisoformat
        for at, span in enumerate(self.started_times):
            times[at] = (instant(span[0]), instant(span[1])) if span else times[at]
        return times

    def planned_times(
        self, shift: WorkingShift, pace: Fraction, places: int, count: int, waits: Mapping[int, int]
    ) -> list[Span]:
        """Start and end of each position. Started units keep theirs, and the rest follow at the pace.

        `waits` has the working time that the line waits before a position, which counts from 0 here.
        """
        restart = dt.datetime.fromisoformat(self.restart) if self.restart else None
        if not self.last_start:
            return shift.unit_times(pace, places, count, restart, waits)
        since, left = dt.datetime.fromisoformat(self.last_start), count - self.started

        def times(first: int, start: dt.datetime) -> list[Span]:
            own_waits = {position - first: wait for position, wait in waits.items()}
            return shift.unit_times(pace, places, count - first, start, own_waits)

        last, *rest = times(self.started - 1, since)
        if restart and left and shift.worked_by(restart) > shift.worked_by(since) + pace:
            rest = times(self.started, restart)
        instant = dt.datetime.fromisoformat
        return [(instant(span[0]), instant(span[1])) if span else last for span in self.started_times] + rest


def constraints_of(plan: PlanRow) -> ReplanConstraints:
    return ReplanConstraints(**plan.constraints) if plan.constraints else ReplanConstraints(plan.demand)


def replan_constraints(
    session: Session, line: Line, hours: WorkingShift, wanted: Wanted, options: ReplanOptions, models: Collection[str]
) -> tuple[ReplanConstraints, ShiftUnits]:
    """Every new version needs these, however it is made. A demand below what has started is refused."""
    shift = ShiftKey(hours.date, hours.name)
    refuse_below_started(session, line.id, *shift, wanted.units, wanted.orders)
    sources = carry_sources(session, line.id, hours.start) if options.carry else []
    units = survey(session, line, shift, wanted, options, models, sources)
    found = constraints_from(units, wanted.units, options)
    found = replace(found, warnings=remarks_on(session, line, shift, units, sources))
    latest = None
    if found.under_way and units.current:
        latest = last_start(session, line.id, shift)
        times = _times_in(session, units.current.id, found.front_units[: found.started])
        found = replace(
            found, version=units.current.version, last_start=latest.isoformat() if latest else None, started_times=times
        )
    restart = options.restart and instant_in_shift(line, hours, options.restart)
    if restart and restart > hours.end + LONGEST_DELAY:
        raise InputError(f"the restart at {instant_text(restart)} is more than a week after the shift", "restart")
    if not restart or restart < (latest or hours.start):
        return replace(found, warnings=[*found.warnings, *_silence(line, hours, found, latest)]), units
    return replace(found, restart=restart.isoformat()), units


def constraints_from(units: ShiftUnits, demand: Mapping[str, int], options: ReplanOptions) -> ReplanConstraints:
    """The constraints on the order of units, without those on their times."""
    lineup = units.lineup
    return ReplanConstraints(
        launches=lineup.launches,
        plain=not (lineup.front or lineup.held) and Counter(lineup.launches) == Counter(demand),
        options=options.model_dump(include={"frozen", "hold", "carry"}),
        booking=units.booking.to_json(),
        front=[unit.model for unit in lineup.front],
        back=[unit.model for unit in lineup.held],
        front_units=[unit.id for unit in lineup.front if unit.id],
        started=len(lineup.launched),
        carried=[unit.id for unit in units.carried if unit.id],
    )


def instant_in_shift(line: Line, hours: WorkingShift, time: dt.datetime | str) -> dt.datetime:
    """A time of day is the line's own, and means the one that is nearest to the middle of the shift."""
    if isinstance(time, str):
        hour, minute = map(int, time.split(":"))
        middle, midnight = hours.start + (hours.end - hours.start) / 2, dt.datetime.combine(hours.date, dt.time())
        walls = (midnight + dt.timedelta(days=day, hours=hour, minutes=minute) for day in (-1, 0, 1))
        instants = (wall.replace(tzinfo=line.calendar.zone).astimezone(dt.UTC) for wall in walls)
        return min(instants, key=lambda instant: abs(instant - middle))
    return time


def _silence(line: Line, hours: WorkingShift, found: ReplanConstraints, latest: dt.datetime | None) -> Iterator[str]:
    """The plan goes on from the last start, which is too hopeful if the line has been standing since."""
    waiting, present = sum(found.launches.values()) - found.started, now()
    if not (latest and waiting and hours.start <= present <= hours.end):
        return
    silent = hours.worked_by(present) - hours.worked_by(latest)
    if silent > max(Fraction(LONG_SILENCE // MICROSECOND), 3 * hours.working_micros / (waiting + found.started)):
        since = f"{latest.astimezone(line.calendar.zone):%H:%M}"
        yield f"No unit has started since {since}, and the plan goes on from then. After a stop, give a restart time."


def last_start(session: Session, line_id: int, shift: ShiftKey) -> dt.datetime | None:
    """The latest start that can be right. Where there is none, a finish or a planned start stands in."""
    query = select(func.max(UnitRow.started_at), func.max(UnitRow.launched_at))
    started, launched = session.execute(query.where(queued_in(line_id, shift))).one()
    return started or launched


def _times_in(session: Session, plan_id: int, units: Sequence[str]) -> list[list[str] | None]:
    query = select(PositionRow.unit_id, PositionRow.planned_start, PositionRow.planned_end).filter_by(plan_id=plan_id)
    times = {unit: [start.isoformat(), end.isoformat()] for unit, start, end in session.execute(query)}
    return [times.get(unit) for unit in units]
