"""How a file was read: every guess, for the user to check."""

from dataclasses import asdict, dataclass, field
from typing import Any

from service.readers.formats.grid import Row, Sheet, letter, quoted
from service.readers.tables.table import Table
from solvers.words import some_of


@dataclass(frozen=True)
class ColumnUse:
    """What one column was taken for, and what decided it: `option`, `header` or `content`."""

    letter: str
    header: str
    role: str
    by: str


@dataclass
class Reading:
    """Filled in as the file is read. Rows count from 1, as in a spreadsheet."""

    file: str
    format: str
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    columns: list[ColumnUse] = field(default_factory=list)
    unit_from: str | None = None
    notes: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def describe(self, table: Table) -> None:
        """Say which table was read and what each of its columns was taken for."""
        self.sheet, self.header_row = table.sheet.name, table.header_row
        self.columns = [
            ColumnUse(letter(column.index), column.header, column.role or "ignore", column.by)
            for column in table.columns
        ]
        if table.sheet.turned:
            self.notes.append("the table runs across: its rows are shown as columns")
        for row in table.titles:
            self.leave_out(table.sheet, row, "above the header")

    def leave_out(self, sheet: Sheet, row: Row, why: str) -> None:
        first = next(cell for cell in row.cells if cell != "")
        self.left_out.append(f"{sheet.place(row.number)}: {quoted(first)} ({why})")

    def took(self, label: str, *roles: str) -> str:
        """The columns with these roles, for a summary."""
        headers = [
            quoted(use.header) if use.header else f"column {use.letter}" for use in self.columns if use.role in roles
        ]
        return f"{label} {some_of(headers)}" if headers else ""

    def to_dict(self) -> dict[str, Any]:
        return {key: value for key, value in asdict(self).items() if key != "warnings"}
