"""Finding a stored plan."""

import datetime as dt

from sqlalchemy import func, select
from sqlalchemy.orm import Session, joinedload

from service.common.errors import NotFound
from service.lines.actions import get_line
from service.lines.demand.started import has_started
from service.lines.tables import LineRow
from service.plans.tables import PlanBodyRow, PlanRow

LAST_VERSION = 2**31 - 1


def find_plan(session: Session, line_code: str, version: int) -> PlanRow:
    query = select(PlanRow).join(LineRow).where(LineRow.code == line_code, PlanRow.version == version)
    whole = query.options(joinedload(PlanRow.line), joinedload(PlanRow.body).undefer(PlanBodyRow.document))
    plan = session.scalar(whole) if 1 <= version <= LAST_VERSION else None
    if plan is None:
        latest = latest_version(session, get_line(session, line_code).id)
        there_is = f"its latest is {latest}" if latest else "it has no plans yet"
        raise NotFound(f"line {line_code} has no version {version}: {there_is}")
    return plan


def latest_version(session: Session, line_id: int) -> int:
    return session.scalar(select(func.max(PlanRow.version)).where(PlanRow.line_id == line_id)) or 0


def released_plan(session: Session, line_id: int, date: dt.date, shift: str) -> PlanRow | None:
    of_shift = (PlanRow.line_id == line_id, PlanRow.date == date, PlanRow.shift == shift)
    return session.scalar(select(PlanRow).where(*of_shift, PlanRow.state == "released"))


def last_released(session: Session, line_id: int, date: dt.date, shift: str) -> PlanRow | None:
    """The shift's released plan, or else the one that was released last."""
    query = select(PlanRow).filter_by(line_id=line_id, date=date, shift=shift).where(PlanRow.released_at.is_not(None))
    return session.scalar(query.order_by(PlanRow.ended_at.desc().nulls_first()).limit(1))


def running_plan(session: Session, line_id: int, date: dt.date, shift: str) -> PlanRow | None:
    """The plan that a shift runs on, once one of its units has started."""
    return last_released(session, line_id, date, shift) if has_started(session, line_id, date, shift) else None
