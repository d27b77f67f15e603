"""Finding a stored plan."""

import datetime as dt

from sqlalchemy import func, select
from sqlalchemy.orm import Session, joinedload

from service.common.errors import NotFound
from service.lines.actions import get_line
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
