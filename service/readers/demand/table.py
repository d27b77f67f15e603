"""A demand table: what each column is, and its rows, checked."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import pairwise
from typing import TypeVar

from service.readers.cells.dates import (
    are_times_of_day,
    date_order,
    due_time,
    earliest_time,
    instant,
    is_date,
    with_times_of_day,
)
from service.readers.cells.headers import meaning, names_a_model, says_only
from service.readers.cells.numerals import BadCell, count, count_mark, is_dash, is_error, number, rough_value, tick
from service.readers.cells.references import loose
from service.readers.cells.vocabulary import key, means, mentions, phrases, words
from service.readers.demand.lines import keep_rows_of_line, take_line_column
from service.readers.demand.rows import QUANTITIES, doubt_columns, keep_demand
from service.readers.formats.grid import Cell, quoted, text
from service.readers.options import ReadOptions
from service.readers.remedies import some_column
from service.readers.results import DemandEntry, Reading
from service.readers.tables.id_column import counts_rows
from service.readers.tables.table import Column, Table, named, taking
from solvers.errors import Fault, InputError
from solvers.model.product import SINGLE_MODEL
from solvers.words import some_of

_BY_PRECEDENCE = (
    "earliest",
    "due",
    "priority",
    "demand",
    "date",
    "shift",
    "order",
    "model",
)  # "order quantity" is a quantity
T = TypeVar("T")


class Models:
    """A product's models, by any spelling that fits only one."""

    def __init__(self, models: Sequence[str]) -> None:
        self.names = models
        spellings: dict[str, set[str]] = {}
        for model in models:
            for spelling in (loose(model), _without_word(model)):
                spellings.setdefault(spelling, set()).add(model)
        self.spellings = {spelling: fits.pop() for spelling, fits in spellings.items() if len(fits) == 1}

    def find(self, label: str) -> str | None:
        if label in self.names:
            return label
        return self.spellings.get(loose(label)) or self.spellings.get(_without_word(label))


def _without_word(label: str) -> str:
    """`A` for `Model A` and for `Demand A`."""
    found = words(label)
    for part in phrases(found):
        if not part.senses & {"model", "demand"}:
            return loose(label[found[part.first].start :].strip(" ()[]"))
    return loose(label)


def header_role(header: str) -> str | None:
    senses = mentions(header)
    if "total" in senses or meaning(header).role == "time":
        return None
    if key(header) == "dayshift":
        return "shift"
    return next((role for role in _BY_PRECEDENCE if role in senses), None)


def may_count_units(header: str) -> bool:
    """`Total qty`, `Lot size` and `Pcs` are the quantity where no other column is."""
    return any(says_only(header, sense, "total", "order") for sense in ("demand", "lot", "count"))


def is_demand_table(table: Table) -> bool:
    """Whether a table beside the tasks says that it is demand."""
    roles = {header_role(column.header) for column in table.columns}
    tasks = table.headed("task", "station") or any("task" in mentions(column.header) for column in table.columns)
    return (
        bool(table.rows) and not tasks and ({"model", "demand"} <= roles or "demand" in means(table.sheet.name or ""))
    )


def models_named_in(table: Table) -> list[str]:
    return [text(cell) for column in table.headed("model") for cell in set(column.cells) if cell != ""]


def assign_demand_roles(table: Table, models: Models) -> None:
    """Quantities are in the columns with the role `demand`, `model_demand`, `date_demand` or `shift_demand`.

    Where no column has one of these roles, each row is one unit.
    """
    if not table.first("demand"):
        for column in table.free():
            if models.find(column.header) or models.find(column.meaning.rest):
                column.take("model_demand")
    wide = bool(table.first("model_demand"))
    for role in ("date", "shift", "order", "priority", "due", "earliest", *(() if wide else ("model",))):
        _take_headed(table, role, models)
    take_line_column(table)
    _take_serials(table)
    _take_by_content(table, models, wide)
    if not wide and not table.first("demand"):
        _take_quantities(table)
    for column in table.free():
        stranger = column.holds_times() and column.header and not _is_known(column.header)
        column.take("model_demand" if wide and stranger else "ignore")


def _is_known(header: str) -> bool:
    """Whether the header says that its numbers are something other than quantities."""
    senses = means(header) - {"component", "piece"} or mentions(header) & {"total", "statistic", "other_unit"}
    return bool(senses) and not names_a_model(header)


def _take_serials(table: Table) -> None:
    """`Serial no` may also head a mere count of the rows."""
    for column in table.free():
        if "serial" in mentions(column.header) and column.sample() and not table.first("serial"):
            quantity = table.taken(*QUANTITIES) or any(header_role(each.header) == "demand" for each in table.free())
            if not (quantity and counts_rows(column)):
                column.take("serial")


def _take_headed(table: Table, role: str, models: Models) -> None:
    columns = [column for column in table.free() if header_role(column.header) == role and column.sample()]
    if role == "date":
        columns = [column for column in columns if is_date(column.sample()[0])] or columns
    if role == "model":
        columns.sort(key=lambda column: -sum(bool(models.find(text(cell))) for cell in column.sample()))
    if role == "shift":  # "Shift 1" and "Shift 2" head quantities
        columns = [column for column in columns if len(columns) == 1 or "shift" in means(column.header)]
    if role == "date":
        columns = [column for column in columns if "date" in means(column.header)] or columns
        columns = [column for column in columns if column.header == "date"] or columns  # as a remedy has it headed
    if role in ("order", "priority", "due", "earliest"):  # "Order type" and "Days until due" are something else
        plain = [column for column in columns if says_only(column.header, role, "id", "date", "time")]
        columns = plain or sorted(columns, key=lambda column: "line" in mentions(column.header))
    if columns and not table.first(role):
        if role in ("due", "earliest"):
            columns = joined_moments(columns)
        if role in ("date", "due", "earliest") and len(columns) > 1:
            _ask_which(table, columns, role)
        columns[0].take(role)


def joined_moments(columns: Sequence[Column]) -> list[Column]:
    """Of columns with one role, those with dates. `Due date` takes in the times under `Due time`."""
    dates = [column for column in columns if any(map(is_date, column.sample()))]
    dates = [column for column in dates if key(column.header) in ("due", "duedate", "earliest")] or dates
    times = [column for column in columns if column.sample() and are_times_of_day(column.sample())]
    if len(dates) == len(times) == 1:
        dates[0].cells = with_times_of_day(dates[0].cells, times[0].cells)
        times[0].take("time_of_day")
    return dates or list(columns)


def _take_by_content(table: Table, models: Models, wide: bool) -> None:
    for column in table.free():
        sample = column.sample()
        if not sample:
            continue
        if (
            not wide
            and not table.first("model")
            and 2 * sum(bool(models.find(text(cell))) for cell in sample) >= len(sample)
        ):
            column.take("model", "content")
        elif not table.first("date") and 2 * sum(map(is_date, sample)) > len(sample):
            if header_role(column.header) not in ("due", "earliest"):
                column.take("date", "content")
        elif not table.first("order") and column.meaning.role == "id" and not counts_rows(column) and not wide:
            column.take("order")


def _take_quantities(table: Table) -> None:
    dated = [column for column in table.free() if is_date(column.header) or is_date(column.header.rpartition(" ")[0])]
    shifts = [column for column in table.free() if header_role(column.header) == "shift"]
    headed = [column for column in table.free() if header_role(column.header) == "demand"]
    numeric = [column for column in table.free() if column.holds_times() and not _is_known(column.header)]
    headed = headed or _counting_units(table, numeric)
    if dated or shifts:
        for column in dated or shifts:
            column.take("date_demand" if dated else "shift_demand")
        return
    columns = [column for column in headed if column.holds_times()] or headed or numeric
    if not columns and not table.taken("order", "serial"):
        columns = headed = _volumes(table)
    if not headed and _lists_units(table, numeric):
        return
    if not columns:
        message = f"none of {named(table.columns)} is a model or a quantity; name one with {some_column('demand')}"
        raise InputError([table.header_fault(message)])
    columns = [column for column in columns if column.header == "demand"] or columns  # as a remedy has it headed
    if len(columns) > 1:
        _ask_which(table, columns, "demand")
    if not headed and _look_like_ids(table, columns[0]):
        either = [taking("quantities", "demand", *columns), taking("order numbers of one unit each", "order", *columns)]
        raise table.ask(f"{columns[0]} holds either", either, columns[0])
    columns[0].take("demand", "header" if headed else "content")


def _counting_units(table: Table, numeric: Sequence[Column]) -> list[Column]:
    """Beside a lot size, any other column of numbers may be the quantity."""
    columns = [column for column in table.free() if may_count_units(column.header) and column.holds_times()]
    if not columns or not all("lot" in mentions(column.header) for column in columns):
        return columns
    return columns + [column for column in numeric if column not in columns and None in map(tick, column.sample())]


def _volumes(table: Table) -> list[Column]:
    """`Total`, or else `Weekly` or `Mix`. `Month` heads a label, and `Share` no units."""
    columns = [column for column in table.free() if column.holds_times()]
    return [column for column in columns if "total" in means(column.header)] or [
        column
        for column in columns
        if means(column.header) & {"period", "mix"} and key(column.header) not in ("week", "month", "year", "share")
    ]


def _lists_units(table: Table, numeric: Sequence[Column]) -> bool:
    """Whether each row is one unit. Its columns of numbers, if it has any, are then options or hours."""
    if table.first("serial"):
        return True
    models = table.first("model")
    repeats = models is not None and len(set(models.sample())) < len(models.sample())
    marks = all(tick(cell) is not None for column in numeric for cell in column.sample())
    return marks and (repeats or table.first("order") is not None)


def _look_like_ids(table: Table, column: Column) -> bool:
    """Large numbers that count up one by one."""
    numbers = [rough_value(cell) for cell in column.sample()]
    counting = all(second == first + 1 for first, second in pairwise(numbers))
    return len(numbers) > 2 and counting and numbers[0] >= 100 and not table.first("order")


def _ask_which(table: Table, columns: Sequence[Column], role: str) -> None:
    subject = {"due": "due date", "earliest": "earliest start"}.get(role, role)
    raise table.ask(f"the {subject} is either", [taking(str(each), role, each) for each in columns[:6]], columns[0])


def demand_rows(
    table: Table, models: Sequence[str], options: ReadOptions, reading: Reading, line: str | None = None
) -> tuple[DemandEntry, ...]:
    """`line` is the code of the line whose rows are wanted, where the table has a column for that."""
    known = Models(models)
    assign_demand_roles(table, known)
    if not table.taken("model", "model_demand") and len(models) > 1:
        message = f"no column names the models {some_of(models)}; name one with {some_column('model')}"
        raise InputError([table.header_fault(message)])
    keep_demand(table, known.find, reading)
    keep_rows_of_line(table, options.demand_line, line, reading)
    doubt_columns(table, reading)
    if not table.taken(*QUANTITIES):
        say = reading.notes.append if table.first("serial") else reading.warn
        say("no column holds quantities, so each row is one unit")
    reader = _Reader(table, known, options)
    rows = tuple(reader.rows())
    if reader.faults:
        raise InputError(dict.fromkeys(reader.faults))
    return rows


class _Reader:
    """Reads the rows of a table whose columns have roles, and gathers their faults."""

    def __init__(self, table: Table, models: Models, options: ReadOptions) -> None:
        self.table, self.models = table, models
        self.mark = options.decimal or count_mark(cell for column in table.taken(*QUANTITIES) for cell in column.cells)
        self.faults: list[Fault] = []
        dates = [cell for column in table.taken("date", "due", "earliest") for cell in column.cells]
        self.order = options.date_order or date_order(
            [*dates, *(column.header for column in table.taken("date_demand"))]
        )

    def rows(self) -> Iterator[DemandEntry]:
        models, orders = self.column("model", self.model), self.column("order", _name)
        dates, shifts = self.column("date", self.date), self.column("shift", _shift)
        priorities, dues = (
            self.column("priority", self.priority),
            self.column("due", lambda cell: due_time(cell, self.order)),
        )
        starts = self.column("earliest", lambda cell: earliest_time(cell, self.order))
        quantities = [(column, *self.heading(column)) for column in self.table.taken(*QUANTITIES)]
        serials = self.serials()
        for at in range(len(self.table.rows)):
            order, about = orders[at] or serials[at], (priorities[at], dues[at], serials[at])
            entry = partial(DemandEntry, earliest=starts[at], row=at)
            if not quantities:
                name = models[at] or self.only_model(at)
                yield entry(name, 1, self.table.place(at), dates[at], shifts[at], order, *about, one_unit=True)
            for column, model, date, shift in quantities:
                if is_dash(column.cells[at]):
                    continue
                place = self.table.place(at, column)
                units = self.read(lambda cell: count(cell, self.mark), column.cells[at], place) or 0
                name = model or models[at] or self.only_model(at)
                yield entry(name, units, place, date or dates[at], shift or shifts[at], orders[at], *about)

    def serials(self) -> list[str | None]:
        serials, first = self.column("serial", _name), dict[str | None, int]()
        for at, serial in enumerate(serials):
            if serial and first.setdefault(serial, at) != at and not self.table.taken(*QUANTITIES):
                message = f"the serial {serial} is repeated: row {self.table.rows[first[serial]].number} has it too"
                self.faults.append(self.table.fault(message, at, self.table.first("serial")))
        return serials

    def heading(self, column: Column) -> tuple[str | None, dt.date | None, str | None]:
        """The model, date and shift that a column's header gives to all its quantities."""
        place = self.table.header_fault("", column).place
        if column.role == "model_demand":
            return self.models.find(column.header) or self.read(self.model, column.label, place) or "", None, None
        if column.role == "date_demand":
            date, _, shift = (column.header, "", "") if is_date(column.header) else column.header.rpartition(" ")
            return None, self.read(self.date, date, place), shift or None
        return None, None, column.header if column.role == "shift_demand" else None

    def only_model(self, at: int) -> str:
        column = self.table.first("model")
        if column and column.cells[at] == "" and len(self.models.names) > 1:
            self.faults.append(self.table.fault("this row has a quantity but no model", at, column))
        return self.models.names[0]

    def column(self, role: str, parse: Callable[[Cell], T]) -> list[T | None]:
        """Each row's value."""
        column, parse = self.table.first(role), cache(parse)
        if column is None:
            return [None] * len(self.table.rows)
        return [
            None if is_dash(cell) else self.read(parse, cell, self.table.place(at, column))
            for at, cell in enumerate(column.cells)
        ]

    def read(self, parse: Callable[[Cell], T], cell: Cell, place: str | None) -> T | None:
        try:
            return parse(cell)
        except BadCell as why:
            self.faults.append(Fault(str(why), "demand", place))
            return None

    def model(self, cell: Cell) -> str:
        if found := self.models.find(text(cell)):
            return found
        column = self.table.first("model")
        if list(self.models.names) == [SINGLE_MODEL] and column and len(set(column.cells) - {""}) == 1:
            return SINGLE_MODEL  # a table with one time column does not name its model
        raise BadCell(f"demand for the unknown model {quoted(cell)}; the models are {some_of(self.models.names)}")

    def date(self, cell: Cell) -> dt.date:
        moment = instant(cell, self.order)
        return moment.date() if isinstance(moment, dt.datetime) else moment

    def priority(self, cell: Cell) -> int:
        if not (value := number(cell, self.mark)).is_integer():
            raise BadCell(f"the priority {quoted(cell)} is not a whole number")
        return int(value)


def _name(cell: Cell) -> str:
    if is_error(cell):
        raise BadCell(f"{quoted(cell)} is a spreadsheet error")
    return text(cell)


def _shift(cell: Cell) -> str:
    return text(cell).removesuffix(".0")
