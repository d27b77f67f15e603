"""Decide what each column of a demand table is: by option, then by header, then by content."""

from collections.abc import Sequence
from itertools import pairwise

from service.readers.cells.dates import (
    are_times_of_day,
    is_date,
    with_times_of_day,
)
from service.readers.cells.headers import meaning, names_a_model, says_only
from service.readers.cells.numerals import rough_value, tick
from service.readers.cells.vocabulary import key, means, mentions
from service.readers.demand.lines import take_line_column
from service.readers.demand.models import Models
from service.readers.demand.rows import QUANTITIES
from service.readers.formats.grid import text
from service.readers.remedies import some_column
from service.readers.results import Reading
from service.readers.tables.id_column import counts_rows
from service.readers.tables.table import Column, Table, named, taking
from solvers.errors import InputError

# "Order quantity" is a quantity.
_BY_PRECEDENCE = ("earliest", "due", "priority", "demand", "date", "shift", "order", "model")


def header_role(header: str) -> str | None:
    senses = mentions(header)
    if "total" in senses or meaning(header).role == "time":
        return None
    if key(header) == "dayshift":
        return "shift"
    if says_only(header, "demand", "due"):
        return "demand"
    return next((role for role in _BY_PRECEDENCE if role in senses), None)


def dates_the_record(column: Column) -> bool:
    """`Order date` and `Created on` say when an order came in, and not when to build it."""
    senses = mentions(column.header)
    if senses & {"due", "earliest"} or not ("date" in senses or holds_dates(column)):
        return False
    return "entered" in senses or ({"order", "date"} <= senses and says_only(column.header, "date", "order", "time"))


def holds_dates(column: Column) -> bool:
    return 2 * sum(map(is_date, column.sample())) > len(column.sample())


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
    for column in filter(dates_the_record, table.free()):
        column.take("ignore")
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
    senses = means(header) - {"component", "piece", "entered"}
    senses = senses or mentions(header) & {"total", "statistic", "other_unit"}
    return bool(senses) and not names_a_model(header)


def doubt_dates(table: Table, reading: Reading) -> None:
    """Say so where the day of production comes from a column that is not plainly that, or from none."""
    if (dates := table.first("date")) is None:
        for column in table.taken("ignore"):
            if column.by != "option" and dates_the_record(column):
                reading.warn(f"{column} was not taken as the day of production; if it is, give {column.flag('date')}")
    elif dates.header and dates.by != "option" and not says_only(dates.header, "date", "shift", "time", "demand"):
        reading.warn(f"{dates} was taken as the day of production; if it is not, give {dates.flag('ignore')}")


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
        elif not table.first("date") and holds_dates(column):
            if header_role(column.header) not in ("due", "earliest"):
                column.take("date", "content")
        elif not table.first("order") and column.meaning.role == "id" and not counts_rows(column) and not wide:
            column.take("order")


def _take_quantities(table: Table) -> None:
    dated = [column for column in table.free() if is_date(column.header) or is_date(column.header.rpartition(" ")[0])]
    shifts = [column for column in table.free() if header_role(column.header) == "shift"]
    headed = [column for column in table.free() if header_role(column.header) == "demand"]
    numeric = [column for column in table.free() if column.holds_times()]
    numeric = [column for column in numeric if "plan" in means(column.header) or not _is_known(column.header)]
    headed = headed or _counting_units(table, numeric)
    if table.first("shift") and len(shifts) == 1:  # `Shift output`, beside a column that names the shift
        shifts, numeric = [], numeric + [column for column in shifts if column not in numeric]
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
