"""What each column of a demand table is."""

from collections.abc import Sequence

from service.readers.cells.dates import is_date
from service.readers.cells.headers import meaning, names_a_model
from service.readers.cells.references import loose
from service.readers.cells.vocabulary import means, mentions, phrases, words
from service.readers.formats.grid import text
from service.readers.tables.id_column import counts_rows
from service.readers.tables.table import Column, Table
from solvers.errors import InputError
from solvers.words import some_of

_BY_PRECEDENCE = ("due", "priority", "demand", "date", "shift", "order", "model")  # "order quantity" is a quantity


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
    return next((role for role in _BY_PRECEDENCE if role in senses), None)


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
    """Quantities are in the columns with the role `demand`, `model_demand`, `date_demand` or `shift_demand`."""
    if not table.first("demand"):
        for column in table.free():
            if models.find(column.header) or models.find(column.meaning.rest):
                column.take("model_demand")
    wide = bool(table.first("model_demand"))
    for role in ("date", "shift", "order", "priority", "due", *(() if wide else ("model",))):
        _take_headed(table, role, models)
    _take_by_content(table, models, wide)
    if not wide and not table.first("demand"):
        _take_quantities(table)
    for column in table.free():
        stranger = column.holds_times() and column.header and not _is_known(column.header)
        column.take("model_demand" if wide and stranger else "ignore")


def _is_known(header: str) -> bool:
    return bool(means(header) or mentions(header) & {"total", "statistic", "other_unit"}) and not names_a_model(header)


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
    if columns and not table.first(role):
        if role == "date" and len(columns) > 1:
            _stop(table, columns, role)
        columns[0].take(role)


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
            column.take("date", "content")
        elif not table.first("order") and column.meaning.role == "id" and not counts_rows(column) and not wide:
            column.take("order")


def _take_quantities(table: Table) -> None:
    dated = [column for column in table.free() if is_date(column.header) or is_date(column.header.rpartition(" ")[0])]
    shifts = [column for column in table.free() if header_role(column.header) == "shift"]
    headed = [column for column in table.free() if header_role(column.header) == "demand"]
    numeric = [column for column in table.free() if column.holds_times() and not _is_known(column.header)]
    if dated or shifts:
        for column in dated or shifts:
            column.take("date_demand" if dated else "shift_demand")
        return
    columns = [column for column in headed if column.holds_times()] or headed or numeric
    if not columns:
        listed = some_of([str(column) for column in table.columns])
        raise InputError(
            [table.header_fault(f"none of {listed} is a model or a quantity; name one with --column demand=HEADER")]
        )
    if len(columns) > 1:
        _stop(table, columns, "demand")
    columns[0].take("demand", "header" if headed else "content")


def _stop(table: Table, columns: Sequence[Column], role: str) -> None:
    choices = " or ".join(f"{column} ({column.flag(role)})" for column in columns[:6])
    raise InputError([table.header_fault(f"the {role} is either {choices}", columns[0])])
