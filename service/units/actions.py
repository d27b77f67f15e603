"""Loading and storing the units of a shift. Whoever writes holds the line's lock."""

import uuid
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy import ColumnElement, Select, and_, insert, or_, select, update
from sqlalchemy.orm import Session

from service.lines.line import Line
from service.units.matching import ShiftKey, Unit
from service.units.tables import CounterRow, UnitRow

LAUNCHED = UnitRow.launched_at.is_not(None)
IN_PLAY = or_(~UnitRow.dropped, LAUNCHED)  # a dropped unit that was started all the same is on the line


def queued_in(line_id: int, shift: ShiftKey) -> ColumnElement[bool]:
    return and_(UnitRow.line_id == line_id, UnitRow.date == shift.date, UnitRow.shift == shift.name)


def select_units() -> Select[*tuple[Any, ...]]:
    """What `load_units` needs; add conditions and an order."""
    row = UnitRow
    return select(row.origin_date, row.origin_shift, row.id, row.model, row.order_id, row.state, LAUNCHED, row.counted)


def load_units(session: Session, query: Select[*tuple[Any, ...]]) -> list[Unit]:
    return [
        Unit(unit_id, model, order, ShiftKey(date, shift), state, bool(launched), counted)
        for date, shift, unit_id, model, order, state, launched, counted in session.execute(query)
    ]


def carried_off(session: Session, line_id: int, shift: ShiftKey) -> list[Unit]:
    """The units that answer this shift's demand from a later one."""
    query = select_units().filter_by(line_id=line_id, origin_date=shift.date, origin_shift=shift.name)
    return load_units(session, query.where(UnitRow.counted, ~queued_in(line_id, shift)).order_by(UnitRow.id))


def place(session: Session, line: Line, shift: ShiftKey, units: Sequence[Unit]) -> list[Unit]:
    """Put the units into a shift, issuing ids to the new ones. Returns them in the same order, each with its id."""
    where = {"date": shift.date, "shift": shift.name}
    counter = mark_changed(session, line.id)
    placed, new_rows, old_rows = [], [], []
    for unit in units:
        row = {"id": unit.id, "order_id": unit.order, "counted": unit.counted, **where}
        if unit.id is None:
            counter.issued += 1
            unit = replace(unit, id=f"{line.code}-{counter.issued:06d}")
            new_rows.append({**row, **_birth(unit), "line_id": line.id})
        else:
            old_rows.append(row)
        placed.append(unit)
    if new_rows:
        session.execute(insert(UnitRow).execution_options(render_nulls=True), new_rows)
    session.execute(update(UnitRow), old_rows)
    return placed


def _birth(unit: Unit) -> dict[str, Any]:
    origin = {"origin_date": unit.origin.date, "origin_shift": unit.origin.name}
    return {"id": unit.id, "model": unit.model, "replaces": unit.replaces, **origin}


def drop(session: Session, units: Iterable[Unit]) -> None:
    """Take units that have not started out of their queue. Their ids stay known, and are never given out again."""
    session.execute(update(UnitRow), [{"id": unit.id, "dropped": True, "counted": False} for unit in units])


def mark_changed(session: Session, line_id: int) -> CounterRow:
    """Expire the ETags of the line's queues. The mark is random, so that a restored backup repeats none."""
    counter = session.get(CounterRow, line_id) or CounterRow(line_id=line_id, issued=0)
    counter.mark = uuid.uuid4().hex
    session.add(counter)
    return counter
