"""Orders from a spreadsheet, or as they are typed. Times without a zone are the line's own."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.database import undone_if
from service.common.schemas import parse
from service.lines.demand.options import known_options
from service.lines.line import Line
from service.orders.actions import set_orders
from service.orders.schemas import BookOrder, OrdersImported, OrdersIn
from service.products.content import read_models
from service.readers.cells.dates import due_time, earliest_time
from service.readers.cells.numerals import BadCell, tick
from service.readers.demand.orders import OrderEntry, read_orders
from service.readers.formats.source import Source
from service.readers.options import ReadOptions
from solvers.errors import Fault, InputError


def import_orders(
    session: Session, actor: Actor, line: Line, source: Source, options: ReadOptions, dry_run: bool = False
) -> OrdersImported:
    models, known = read_models(session, line.revision_id), known_options(session, line)
    entries, reading = read_orders(source, models, options, line.code, known)
    try:
        body = parse(OrdersIn, {"orders": [_order_of(entry, line) for entry in entries]})
        with undone_if(session, dry_run):
            saved = set_orders(session, actor, line, body.orders)
    except InputError as error:
        raise InputError(_placed(fault, entries) for fault in error.faults) from None
    return OrdersImported(**dict(saved), reading=reading.to_dict(), warnings=reading.warnings)


def order_as_typed(
    line: Line, values: Mapping[str, object], due: str | None, earliest: str | None, options: Iterable[str]
) -> BookOrder:
    """`options` are each a name, or `NAME=VALUE`."""
    times = {}
    for name, text, read in (("due", due, due_time), ("earliest", earliest, earliest_time)):
        try:
            times[name] = line.calendar.zoned(read(text, None)) if text else None
        except BadCell:
            raise InputError(f"'{text}' is no time: write it as 2027-03-01, or 2027-03-01 14:30", name) from None
    pairs = (option.partition("=") for option in options)
    named = {name.strip(): _typed_value(value.strip()) if equals else True for name, equals, value in pairs}
    return parse(BookOrder, {**values, **times, "options": named})


def options_as_typed(options: Mapping[str, bool | str]) -> str:
    return ", ".join(name if value is True else f"{name}={value}" for name, value in options.items() if value)


def _typed_value(text: str) -> bool | str:
    marked = None if text.isdecimal() else tick(text)
    return text if marked is None else marked


def _order_of(entry: OrderEntry, line: Line) -> dict[str, Any]:
    values = {name: getattr(entry, name) for name in BookOrder.model_fields}
    return values | {"due": line.calendar.zoned(entry.due), "earliest": line.calendar.zoned(entry.earliest)}


def _placed(fault: Fault, entries: Sequence[OrderEntry]) -> Fault:
    """Faults are placed in the file, and not in a body that the user never wrote."""
    match (fault.field or "").split("."):
        case ["orders", at, *path]:
            entry = entries[int(at)]
            named = (
                fault.message if entry.id in fault.message else f"order {entry.id}, {'.'.join(path)}: {fault.message}"
            )
            return Fault(named, "file", entry.place)
    return Fault(fault.message, "file")
