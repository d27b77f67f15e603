"""Sheets of cells, whatever the format that they came in."""

import datetime as dt
import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from solvers.errors import Fault

Cell: TypeAlias = str | float | dt.date | dt.timedelta  # "" is blank

_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\u200e\u200f\u2060\ufeff\ud800-\udfff]")


class Row(NamedTuple):
    number: int
    cells: list[Cell]


class Merge(NamedTuple):
    """A merged range, ends included. Rows count from 1 and columns from 0."""

    top: int
    left: int
    bottom: int
    right: int


class Place(str):
    """A row or cell in words, which also keeps its address. `column` is a letter."""

    sheet: str | None = None
    row: int | None = None
    column: str | None = None


@dataclass(eq=False)
class Sheet:
    """Rows that are not blank. A text file is one sheet with no name."""

    name: str | None
    rows: list[Row]
    merges: list[Merge] = field(default_factory=list)
    hidden: bool = False
    cut: bool = False  # more rows follow than were asked for
    turned: bool = False  # rows and columns have changed places
    header_row: int | None = None  # where the user has said which row it is; 0 for none

    def place(self, row: int, column: int | None = None) -> Place:
        """Where a person finds the row or the cell."""
        where = f"column {letter(row - 1)}" if self.turned else f"row {row}"
        number, letters = None if self.turned else row, None
        if column is not None:
            number, letters = (column + 1, letter(row - 1)) if self.turned else (row, letter(column))
            where += f" (cell {letters}{number})"
        place = Place(where if self.name is None else f"sheet '{self.name}', {where}")
        place.sheet, place.row, place.column = self.name, number, letters
        return place

    def turn(self) -> "Sheet":
        width = max(len(row.cells) for row in self.rows)
        turned: list[list[Cell]] = [[""] * self.rows[-1].number for _ in range(width)]
        for row in self.rows:
            for column, cell in enumerate(row.cells):
                turned[column][row.number - 1] = cell
        rows = [Row(number, cells) for number, cells in enumerate(turned, 1) if not is_blank(cells)]
        return Sheet(self.name, rows, hidden=self.hidden, turned=True)


class Tidy(dict[str, str]):
    """Text without what cannot be seen. Equal texts become one object, which keeps wide tables small."""

    def __missing__(self, raw: str) -> str:
        tidy = raw.strip()
        if not (tidy.isascii() and tidy.isprintable()):
            tidy = unicodedata.normalize("NFC", _INVISIBLE.sub("", tidy).replace("\u00a0", " ").strip())
        self[raw] = tidy
        return tidy

    def cell(self, value: object) -> Cell:
        """A value of a workbook or a pandas table as a cell."""
        if isinstance(value, str):
            return self[value]
        if isinstance(value, bool):
            return str(value).upper()
        if isinstance(value, float | int):
            return float(value)
        if isinstance(value, dt.time):
            return dt.datetime.combine(dt.date.min, value.replace(tzinfo=None)) - dt.datetime.min
        return value if isinstance(value, dt.date | dt.timedelta) else self[str(value)]


def place_of(fault: Fault) -> Place:
    return fault.place if isinstance(fault.place, Place) else Place()


def is_blank(cells: list[Cell]) -> bool:
    return not any(cells) and cells.count("") == len(cells)


def letter(column: int) -> str:
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def text(cell: Cell) -> str:
    """A cell as a spreadsheet shows it."""
    if isinstance(cell, str):
        return cell
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).removesuffix(" 00:00:00")


def quoted(cell: Cell) -> str:
    """A cell for a message."""
    shown = " ".join(text(cell).split())
    return f"'{shown}'" if len(shown) <= 60 else f"'{shown[:57]}...'"
