"""How a file was read: every guess, for the user to check."""

from dataclasses import asdict, dataclass, field
from typing import Any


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

    def to_dict(self) -> dict[str, Any]:
        return {key: value for key, value in asdict(self).items() if key != "warnings"}
