"""Loading and storing the units of a shift. Whoever writes holds the line's lock."""

import uuid
from collections.abc import Container, Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, Protocol

from sqlalchemy import ColumnElement, Select, and_, insert, or_, select, update
from sqlalchemy.orm import Session

from service.common.db.tables import now
from service.lines.line import Line
from service.units.matching import BOOK, ShiftKey, Unit
from service.units.tables import CounterRow, RestoreRow, UnitRow

LAUNCHED = UnitRow.launched_at.is_not(None)
IN_PLAY = or_(~UnitRow.dropped, LAUNCHED)  # a dropped unit that was started all the same is on the line
FROM_BOOK = UnitRow.origin_shift == BOOK.name


class Issued(Protocol):
    @property
    def id(self) -> str | None: ...


def queued_in(line_id: int, shift: ShiftKey) -> ColumnElement[bool]:
    return and_(UnitRow.line_id == line_id, UnitRow.date == shift.date, UnitRow.shift == shift.name)


def select_units() -> Select[*tuple[Any, ...]]:
    """What `load_units` needs; add conditions and an order."""
    row = UnitRow
    shifts = row.origin_date, row.origin_shift, row.date, row.shift
    return select(*shifts, row.id, row.model, row.order_id, row.state, LAUNCHED, row.counted).where(IN_PLAY)


def load_units(session: Session, query: Select[*tuple[Any, ...]]) -> list[Unit]:
    key = cache(ShiftKey)
    return [
        Unit(unit_id, model, order, key(origin_date, origin), key(date, shift), state, bool(launched), counted)
        for origin_date, origin, date, shift, unit_id, model, order, state, launched, counted in session.execute(query)
    ]


def carried_off(session: Session, line_id: int, origin: ShiftKey) -> list[Unit]:
    """The units of this origin that are queued in another shift."""
    query = select_units().filter_by(line_id=line_id, origin_date=origin.date, origin_shift=origin.name)
    return load_units(session, query.where(~queued_in(line_id, origin)).order_by(UnitRow.id))


def has_carried_units(session: Session, line_id: int, shift: ShiftKey) -> bool:
    """Whether the shift's queue has units that answer another shift's demand."""
    visitor = or_(UnitRow.origin_date != shift.date, UnitRow.origin_shift != shift.name)
    return _has(session, line_id, shift, and_(visitor, ~FROM_BOOK))


def has_booked_units(session: Session, line_id: int, shift: ShiftKey) -> bool:
    return _has(session, line_id, shift, FROM_BOOK)


def _has(session: Session, line_id: int, shift: ShiftKey, kind: ColumnElement[bool]) -> bool:
    return session.scalar(select(UnitRow.id).where(queued_in(line_id, shift), IN_PLAY, kind).limit(1)) is not None


def already_in_place(session: Session, line_id: int, shift: ShiftKey, units: Iterable[Unit]) -> set[str | None]:
    """The ids of those that `place` need not write. After a replan they are nearly all."""
    here = select(UnitRow.id, UnitRow.order_id, UnitRow.counted).where(queued_in(line_id, shift), ~UnitRow.dropped)
    stored = set(map(tuple, session.execute(here)))
    return {unit.id for unit in units if (unit.id, unit.order, unit.counted) in stored}


def place(
    session: Session, line: Line, shift: ShiftKey, units: Sequence[Unit], in_place: Container[str | None]
) -> list[Unit]:
    """Put the units into a shift, issuing ids to the new ones. Returns them in the same order, each with its id."""
    where = {"date": shift.date, "shift": shift.name}
    counter = mark_changed(session, line.id)
    prefix = _id_prefix(session, line)
    placed, new_rows, old_rows = [], [], []
    for unit in units:
        if unit.id in in_place:
            placed.append(unit)
            continue
        row = {"id": unit.id, "order_id": unit.order, "counted": unit.counted, **where}
        if unit.id is None:
            counter.issued += 1
            unit = replace(unit, id=f"{prefix}-{counter.issued:06d}")
            new_rows.append({**row, **_birth(unit), "line_id": line.id})
        else:
            old_rows.append(row if unit.launched else {**row, "dropped": False})
        placed.append(unit)
    if new_rows:
        session.execute(insert(UnitRow).execution_options(render_nulls=True), new_rows)
    session.execute(update(UnitRow), old_rows)
    return placed


def _id_prefix(session: Session, line: Line) -> str:
    """A restored backup has forgotten the ids that were issued after it was made, so each restore starts a series."""
    series = session.scalar(select(RestoreRow.series).order_by(RestoreRow.id.desc()).limit(1))
    return f"{line.code}-{series}" if series else line.code


def note_restore(session: Session) -> None:
    """Start a new series of unit ids. It is made from the time, so that later ids still sort after earlier ones."""
    moment = now()
    session.add(RestoreRow(restored_at=moment, series=f"r{round(moment.timestamp() * 1000):x}"))


def recount(session: Session, units: Iterable[Unit]) -> None:
    """Store the order that each unit answers, and whether it counts, and leave it where it is."""
    session.execute(
        update(UnitRow), [{"id": unit.id, "order_id": unit.order, "counted": unit.counted} for unit in units]
    )


def _birth(unit: Unit) -> dict[str, Any]:
    origin = {"origin_date": unit.origin.date, "origin_shift": unit.origin.name}
    return {"id": unit.id, "model": unit.model, "replaces": unit.replaces, **origin}


def drop(session: Session, units: Iterable[Issued]) -> None:
    """Take units that have not started out of their queue. Their ids stay known, and are never given to another."""
    if rows := [{"id": unit.id, "dropped": True, "counted": False} for unit in units]:
        session.execute(update(UnitRow), rows)


def mark_changed(session: Session, line_id: int) -> CounterRow:
    """Expire the ETags of the line's queues. The mark is random, so that a restored backup repeats none."""
    counter = session.get(CounterRow, line_id) or CounterRow(line_id=line_id, issued=0)
    counter.mark = uuid.uuid4().hex
    session.add(counter)
    return counter
