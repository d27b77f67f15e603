"""What a user can say to overrule the reader's guesses."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from service.readers.formats.source import Source
from service.readers.remedies import option, remedies_without
from solvers.errors import InputError
from solvers.model.times import MICROS

ORDERS = ("rows", "sequence", "none")  # the values of `precedence` that are no file


@dataclass(frozen=True)
class ReadOptions:
    """Each field is the flag of the same name, as the user wrote it."""

    sheet: str | Sequence[str] | None = None  # several sheets of tasks are joined as models
    columns: Sequence[str] = ()  # `ROLE=HEADER`; a column's letter may stand for its header
    time_unit: str | None = None
    decimal: str | None = None  # "." or ","
    encoding: str | None = None
    date_order: str | None = None  # "dmy" or "mdy"
    header_row: int | None = None  # from 1; 0 says that the table has no header
    precedence: "Source | None" = None  # for tasks: one of `ORDERS`, or a second file
    demand_line: str | None = None  # for demand: whose rows to take, where a file has those of several lines

    def __post_init__(self) -> None:
        for name, choices in (("time_unit", tuple(MICROS)), ("decimal", (".", ",")), ("date_order", ("dmy", "mdy"))):
            value = getattr(self, name)
            if value is not None and value not in choices:
                listed = ", ".join(f"'{choice}'" for choice in choices)
                raise InputError(f"{option(name)} is one of {listed}, not '{value}'", name)
        if self.header_row is not None and (type(self.header_row) is not int or self.header_row < 0):
            message = f"{option('header_row')} is the number of a row, or 0 for no header, not '{self.header_row}'"
            raise InputError(message, "header_row")
        if not isinstance(self.sheet, Sequence | None) or not all(isinstance(name, str) for name in self.sheets):
            raise InputError(f"{option('sheet')} takes the name of a sheet, not {self.sheet!r}", "sheet")

    @property
    def sheets(self) -> tuple[str, ...]:
        return sheet_names(self.sheet)

    @contextmanager
    def for_demand(self) -> Iterator["ReadOptions"]:
        """For a demand file that comes with a task table: without what is said about that table alone."""
        with remedies_without("sheet", "column"):
            yield replace(self, sheet=None, columns=(), header_row=None, precedence=None)


def sheet_names(sheet: str | Sequence[str] | None) -> tuple[str, ...]:
    return (sheet,) if isinstance(sheet, str) else tuple(sheet or ())


NO_OPTIONS = ReadOptions()
