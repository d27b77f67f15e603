"""Demand from a spreadsheet: every shift that the file names is replaced, or none is."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from typing import Any

from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.schemas import parse
from service.lines.calendar import Calendar
from service.lines.demand.actions import clear_demand, read_demand, store_demand
from service.lines.demand.schemas import DemandImported, DemandIn
from service.lines.line import Line
from service.products.content import read_models
from service.readers.demand import read as reader
from service.readers.formats.source import Source
from service.readers.options import ReadOptions
from service.readers.results import DemandEntry
from solvers.errors import Fault, InputError

MOST_SHIFTS_IN_A_FILE = 2_000

ShiftKey = tuple[dt.date, str]


def import_demand(
    session: Session,
    actor: Actor,
    line: Line,
    source: Source,
    options: ReadOptions,
    date: dt.date | None = None,
    shift: str | None = None,
) -> DemandImported:
    """`date` and `shift` stand in where a row gives none. A shift whose rows are all 0 is cleared."""
    table = reader.read_demand(source, read_models(session, line.revision_id), options)
    rows = [replace(row, date=row.date or date, shift=row.shift or shift) for row in table.rows]
    faults: list[Fault] = []
    by_shift = _by_shift(rows, line.calendar, faults)
    if len(by_shift) > MOST_SHIFTS_IN_A_FILE:
        raise InputError(f"the file has {len(by_shift):,} shifts, past the limit of {MOST_SHIFTS_IN_A_FILE:,}", "file")
    changed, items = 0, []
    for key, its_rows in sorted(by_shift.items()):
        with _collecting(faults, f"{its_rows[0].place} ({key[0]} {key[1]})"):
            if wanted := [row for row in its_rows if row.quantity]:
                changed += store_demand(session, actor, line, *key, _demand_of(wanted, line.calendar))
                items.append(read_demand(session, line, *key))
            else:
                changed += clear_demand(session, actor, line, *key)
    if faults:
        raise InputError(faults)  # the caller's transaction takes back what was written
    return DemandImported(
        items=items, changed=changed, reading=table.reading.to_dict(), warnings=table.reading.warnings
    )


@contextmanager
def _collecting(faults: list[Fault], place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        faults += [Fault(fault.message, "file", fault.place or place) for fault in error.faults]


def _by_shift(
    rows: Sequence[DemandEntry], calendar: Calendar, faults: list[Fault]
) -> dict[ShiftKey, list[DemandEntry]]:
    as_written: dict[tuple[dt.date | None, str | None], list[DemandEntry]] = defaultdict(list)
    for row in rows:
        as_written[row.date, row.shift].append(row)
    names_on = cache(lambda date: [shift.name for shift in calendar.shifts_on(date)])
    found: dict[ShiftKey, list[DemandEntry]] = defaultdict(list)
    for (date, written), its_rows in as_written.items():
        wanted = next((row for row in its_rows if row.quantity), None)
        with _collecting(faults if wanted else [], (wanted or its_rows[0]).place):  # zeros on a day off are no fault
            if date is None:
                raise InputError("this demand has no date: add a date column, or give --date")
            found[date, calendar.shift(date, _meant(written, names_on(date), date)).name] += its_rows
    return found


def _meant(written: str | None, names: Sequence[str], date: dt.date) -> str | None:
    """The shift's name as the calendar spells it. It may be left out on a day with one shift."""
    if written is None and len(names) > 1:
        raise InputError(f"{date} has the shifts {', '.join(names)}: add a shift column, or give --shift")
    if written is None or written in names:
        return written
    return next((name for name in names if name.casefold() == written.casefold()), written)


def _demand_of(rows: Sequence[DemandEntry], calendar: Calendar) -> DemandIn:
    if not any(row.order for row in rows):
        units: Counter[str] = Counter()
        for row in rows:
            units[row.model] += row.quantity
        return _parsed({"units": units}, rows)
    if loose := [row for row in rows if not row.order]:
        raise InputError(Fault("this row has no order, but others of its shift do", place=row.place) for row in loose)
    return _parsed({"orders": [_order_of(row, calendar) for row in rows]}, rows)


def _order_of(row: DemandEntry, calendar: Calendar) -> dict[str, Any]:
    due = row.due and row.due.replace(tzinfo=row.due.tzinfo or calendar.zone)
    return {"id": row.order, "model": row.model, "quantity": row.quantity, "priority": row.priority or 0, "due": due}


def _parsed(body: dict[str, Any], rows: Sequence[DemandEntry]) -> DemandIn:
    """Faults are placed in the file, not in a body that the user never wrote."""
    try:
        return parse(DemandIn, body)
    except InputError as error:
        raise InputError(_placed(fault, rows) for fault in error.faults) from None


def _placed(fault: Fault, rows: Sequence[DemandEntry]) -> Fault:
    match (fault.field or "").split("."):
        case ["orders", at, key]:
            return Fault(f"{key}: {fault.message}", place=rows[int(at)].place)
    return Fault(f"{fault.field}: {fault.message}")
