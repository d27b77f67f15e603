"""Read an order book: a row for each order, or for each unit of an order. Other columns are the orders' options."""

import datetime as dt
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from service.readers.demand.models import Models
from service.readers.demand.order_options import with_options
from service.readers.demand.read import demand_table_in
from service.readers.demand.rows import SPREAD_OUT
from service.readers.demand.table import demand_rows
from service.readers.formats.book import open_book
from service.readers.formats.source import Source
from service.readers.options import ReadOptions
from service.readers.remedies import some_column
from service.readers.results import DemandEntry, Reading
from service.readers.tables.table import Table, taking
from solvers.errors import Fault, InputError
from solvers.model.limits import MOST_UNITS

_RANGE = re.compile(r"(?P<stem>.*?)(?P<first>[0-9]{1,18}) ?(?:-|–|~|\.\.|to|bis) ?(?P=stem)?(?P<last>[0-9]{1,18})")
_LONGEST_RANGE = 200  # in characters


@dataclass
class OrderEntry:
    """Times have no time zone unless the file gives one."""

    id: str
    model: str
    priority: int
    due: dt.datetime | None
    earliest: dt.datetime | None
    options: dict[str, bool | str]
    quantity: int = field(default=0, compare=False)
    serials: list[str] = field(default_factory=list, compare=False)
    place: str = field(default="", compare=False)


def read_orders(
    source: Source, models: Sequence[str], options: ReadOptions, line: str, known_options: Collection[str] = ()
) -> tuple[list[OrderEntry], Reading]:
    """An option that is among `known_options` keeps that spelling, however the file heads it."""
    book = open_book(source, options)
    table, reading = demand_table_in(book, Models(models), options), book.reading
    entries = demand_rows(table, models, options, reading, line)
    _check_roles(table, reading)
    faults: list[Fault] = []
    rows = _rows(table, with_options(table, entries, known_options, reading), faults, reading)
    orders = _joined(rows, faults)
    if faults:
        raise InputError(faults)
    if not orders:
        raise InputError(f"there is no order in {reading.file}", "file")
    reading.describe(table)
    return orders, reading


def _check_roles(table: Table, reading: Reading) -> None:
    if not table.taken("order", "serial"):
        raise InputError([table.header_fault(f"no column names the orders; name one with {some_column('order')}")])
    if spread := table.taken(*SPREAD_OUT):
        message = "an order has one model and one quantity, but these quantities are in several columns"
        raise InputError([table.header_fault(f"{message}; name the quantity with {some_column('demand')}", spread[0])])
    if (dates := table.first("date")) and not table.first("due"):
        answers = [taking("the due date", "due", dates), taking("the earliest start", "earliest", dates)]
        raise table.ask(f"{dates} is either", [*answers, taking("of no matter", "ignore", dates)], dates)
    for column in table.taken("date", "shift"):
        reading.warn(f"{column} was left out, since planning chooses an order's date and shift")
        column.take("ignore", "option")


def _rows(table: Table, entries: Sequence[DemandEntry], faults: list[Fault], reading: Reading) -> Iterator[OrderEntry]:
    for entry in entries:
        if not (name := entry.order or entry.serial):
            faults.append(table.fault("this row has a quantity but no order", entry.row, table.first("order")))
            continue
        serials = _serials(entry, table.place(entry.row), reading)
        terms = entry.priority or 0, entry.due, entry.earliest, dict(entry.options)
        yield OrderEntry(name, entry.model, *terms, entry.quantity, serials, table.place(entry.row))


def _serials(entry: DemandEntry, place: str, reading: Reading) -> list[str]:
    """`100-104` is a range only where that gives each unit a serial, since one serial may have a hyphen too."""
    written = [each for each in re.split(r"\s*[,;\n]\s*", entry.serial or "") if each]
    if len(written) >= entry.quantity:
        return written
    ranges = {each: match for each in written if (match := _as_range(each))}
    units = sum(int(ranges[each]["last"]) - int(ranges[each]["first"]) + 1 if each in ranges else 1 for each in written)
    if units == entry.quantity <= MOST_UNITS:
        return [serial for each in written for serial in (_members(ranges[each]) if each in ranges else [each])]
    if ranges:
        why = f"as a range it does not give {entry.quantity:,} units a serial each"
        reading.warn(f"{place}: '{next(iter(ranges))}' was read as one serial, since {why}")
    return written


def _as_range(serial: str) -> re.Match[str] | None:
    match = _RANGE.fullmatch(serial) if len(serial) <= _LONGEST_RANGE else None
    return match if match and int(match["first"]) < int(match["last"]) else None


def _members(match: re.Match[str]) -> list[str]:
    numbers = range(int(match["first"]), int(match["last"]) + 1)
    return [f"{match['stem']}{number:0{len(match['first'])}}" for number in numbers]


def _joined(rows: Iterator[OrderEntry], faults: list[Fault]) -> list[OrderEntry]:
    """Rows of one order are its units. They must agree in all but their serials."""
    orders: dict[str, OrderEntry] = {}
    for row in rows:
        first = orders.setdefault(row.id, row)
        if first is row:
            continue
        if first != row or row.quantity != max(1, len(row.serials)):
            differs = ", with another model, time, priority or option" * (first != row)
            faults.append(Fault(f"order {row.id} is given twice: {first.place} has it too{differs}", place=row.place))
        first.quantity += row.quantity
        first.serials += row.serials
    return list(orders.values())
