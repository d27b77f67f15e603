"""Looking up units and what was reported about them."""

import datetime as dt

from sqlalchemy import and_, func, or_, select
from sqlalchemy.orm import Session

from service.common.db.paging import Page, Paging, paginate
from service.common.errors import NotFound
from service.dispatch.schemas import StoredEvent, UnitFilter, UnitOut
from service.dispatch.tables import VOIDS_IT, UnitEventRow, VoidRow
from service.lines.actions import get_line
from service.units.actions import IN_PLAY, LAUNCHED
from service.units.state import LONGEST_DELAY
from service.units.tables import UnitRow

FLAGGED = or_(UnitRow.oddities.is_not(None), and_(UnitRow.dropped, LAUNCHED))


def oddities_of(unit: UnitRow) -> list[str]:
    stray = ["started although it was dropped from the queue"] if unit.dropped and unit.launched_at else []
    return [*stray, *(unit.oddities or ())]


def read_unit(session: Session, line: str, unit: str) -> UnitOut:
    line_id = get_line(session, line).id
    row = session.get(UnitRow, unit)
    if row is None or row.line_id != line_id:
        raise NotFound(f"line {line} has never issued a unit {unit}")
    return _describe(row)


def list_units(session: Session, line: str, wanted: UnitFilter, paging: Paging) -> Page[UnitOut]:
    columns = {
        "date": wanted.date,
        "shift": wanted.shift,
        "order_id": wanted.order,
        "state": wanted.state,
        "serial": wanted.serial,
    }
    query = select(UnitRow).filter_by(line_id=get_line(session, line).id)
    query = query.filter_by(**{name: value for name, value in columns.items() if value is not None})
    return paginate(session, query.where(FLAGGED) if wanted.flagged else query, [UnitRow.id], paging, _describe)


def units_on_the_line(session: Session, line_id: int, date: dt.date, most: int) -> list[UnitOut]:
    """Those that are started or held, the oldest first. Some may be left from the shifts of the week before."""
    recent = UnitRow.date.between(date - LONGEST_DELAY, date)
    query = select(UnitRow).filter_by(line_id=line_id).where(recent, IN_PLAY, UnitRow.state.in_(("started", "held")))
    latest = session.scalars(query.order_by(UnitRow.launched_at.desc().nulls_first(), UnitRow.id.desc()).limit(most))
    return [_describe(row) for row in reversed(latest.all())]


def list_unit_events(session: Session, line: str, paging: Paging, unit: str | None = None) -> Page[StoredEvent]:
    """In the order of arrival."""
    voided_by = select(func.min(VoidRow.event_id)).where(VOIDS_IT).scalar_subquery()
    query = select(UnitEventRow, voided_by).where(UnitEventRow.line_id == get_line(session, line).id)
    if unit is not None:
        query = query.where(UnitEventRow.unit_id == unit)
    return paginate(session, query, [UnitEventRow.id], paging, _describe_event)


def _describe(row: UnitRow) -> UnitOut:
    return UnitOut.model_validate({**vars(row), "unit": row.id, "order": row.order_id, "oddities": oddities_of(row)})


def _describe_event(row: UnitEventRow, voided_by: str | None) -> StoredEvent:
    return StoredEvent.model_validate({**vars(row), "id": row.event_id, "unit": row.unit_id, "voided_by": voided_by})
