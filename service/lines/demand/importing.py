"""Demand from a spreadsheet: every shift that the file names is stored, or none is."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from typing import Any

from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.database import undone_if
from service.common.schemas import parse
from service.lines.calendar import Calendar
from service.lines.demand.actions import clear_demand, demanded_models, find_demand, read_demand, store_demand
from service.lines.demand.options import known_options
from service.lines.demand.schemas import DemandImported, DemandIn, ShiftChange, ShiftDemand
from service.lines.line import Line
from service.readers.demand import read as reader
from service.readers.formats.source import Source
from service.readers.options import ReadOptions
from service.readers.remedies import on_a_page, option
from service.readers.results import DemandEntry
from solvers.errors import Fault, InputError
from solvers.words import some_of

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
    *,
    add: bool = False,
    dry_run: bool = False,
) -> DemandImported:
    """`date` and `shift` stand in where a row gives none. Without `add`, a shift with only zeros is cleared."""
    table = reader.read_demand(source, demanded_models(session, line), options, line.code, known_options(session, line))
    rows = [replace(row, date=row.date or date, shift=row.shift or shift) for row in table.rows]
    faults: list[Fault] = []
    by_shift = _by_shift(rows, line.calendar, faults)
    if len(by_shift) > MOST_SHIFTS_IN_A_FILE:
        raise InputError(f"the file has {len(by_shift):,} shifts, past the limit of {MOST_SHIFTS_IN_A_FILE:,}", "file")
    changed, items, changes = 0, [], []
    with undone_if(session, dry_run):
        for key, its_rows in sorted(by_shift.items()):
            with _collecting(faults, f"{its_rows[0].place} ({key[0]} {key[1]})"):
                before, after = find_demand(session, line, *key), None
                if wanted := [row for row in its_rows if row.quantity]:
                    body = demand_in(wanted, line.calendar, table.reading.warn)
                    differs = store_demand(session, actor, line, *key, body, add)
                    items.append(after := read_demand(session, line, *key))
                else:
                    differs = not add and clear_demand(session, actor, line, *key)
                changed += differs
                if differs and before:
                    changes.append(_change(before, after))
    if faults:
        raise InputError(faults)  # the caller's transaction takes back what was written
    reading = table.reading
    return DemandImported(
        items=items, changed=changed, changes=changes, reading=reading.to_dict(), warnings=reading.warnings
    )


def _change(before: ShiftDemand, after: ShiftDemand | None) -> ShiftChange:
    kept = {order.id for order in after.orders} if after else set()
    return ShiftChange(
        date=before.date,
        shift=before.shift,
        units_before=sum(before.units.values()),
        units_after=sum(after.units.values()) if after else 0,
        orders_removed=[order.id for order in before.orders if order.id not in kept],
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
                raise InputError(f"this demand has no date: add a date column{_or_give('date')}")
            found[date, calendar.shift(date, _meant(written, names_on(date), date)).name] += its_rows
    return found


def _or_give(name: str) -> str:
    """The pages have no field for a date or a shift."""
    return "" if on_a_page() else f", or give {option(name)}"


def _meant(written: str | None, names: Sequence[str], date: dt.date) -> str | None:
    """The shift's name as the calendar spells it. It may be left out on a day with one shift."""
    if written is None and len(names) > 1:
        raise InputError(f"{date} has the shifts {', '.join(names)}: add a shift column{_or_give('shift')}")
    if written is None or written in names:
        return written
    return next((name for name in names if name.casefold() == written.casefold()), written)


def demand_in(rows: Sequence[DemandEntry], calendar: Calendar, warn: Callable[[str], None]) -> DemandIn:
    """`warn` hears what a shift's demand cannot keep of the rows."""
    if not any(row.order for row in rows):
        units: Counter[str] = Counter()
        for row in rows:
            units[row.model] += row.quantity
        return _parsed({"units": units}, rows)
    if loose := [row for row in rows if not row.order]:
        raise InputError(Fault("this row has no order, but others of its shift do", place=row.place) for row in loose)
    if any(row.serial and row.serial != row.order for row in rows):
        warn("the serials are not kept: only the order book has those")
    rows = _units_as_orders(rows, calendar, warn)
    return _parsed({"orders": [_order_of(row) for row in rows]}, rows)


def _units_as_orders(rows: Sequence[DemandEntry], calendar: Calendar, warn: Callable[[str], None]) -> list[DemandEntry]:
    """Where each row is one unit, those of one order and model are counted together."""
    units: dict[object, list[DemandEntry]] = defaultdict(list)
    for at, row in enumerate(rows):
        zoned = replace(row, due=calendar.zoned(row.due), earliest=calendar.zoned(row.earliest))
        units[(row.order, row.model) if row.one_unit else at].append(zoned)
    if mixed := [str(own[0].order) for own in units.values() if any(_terms(row) != _terms(own[0]) for row in own)]:
        warn(
            f"the units of order {some_of(mixed)} differ. The strictest times and priority hold for the whole order, "
            "with only the options that all share; to keep more, give them orders of their own"
        )
    return [_as_one(own) for own in units.values()]


def _terms(row: DemandEntry) -> tuple[object, ...]:
    return row.due, row.earliest, row.priority or 0, row.options


def _as_one(units: Sequence[DemandEntry]) -> DemandEntry:
    first = units[0]
    return replace(
        first,
        quantity=sum(unit.quantity for unit in units),
        due=min((unit.due for unit in units if unit.due), default=None),
        earliest=max((unit.earliest for unit in units if unit.earliest), default=None),
        priority=max(unit.priority or 0 for unit in units),
        options={
            name: value
            for name, value in first.options.items()
            if all(unit.options.get(name) == value for unit in units)
        },
    )


def _order_of(row: DemandEntry) -> dict[str, Any]:
    kept = ("model", "quantity", "priority", "due", "earliest", "options")
    return {"id": row.order, **{name: getattr(row, name) for name in kept}}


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
