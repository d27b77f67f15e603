"""Open a file of any format: as its sheets, or as text where it is no table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from os import PathLike

from service.common.errors import TooLarge
from service.readers.cells.vocabulary import fold
from service.readers.formats.decoding import decode
from service.readers.formats.delimited import sheet_of
from service.readers.formats.frames import sheet_of_frame
from service.readers.formats.grid import Sheet
from service.readers.formats.source import NamedBytes, Source, fetch
from service.readers.formats.workbooks.opening import sheets_of_workbook, workbook_format
from service.readers.limits import MOST_LINES, MOST_ROWS
from service.readers.options import ReadOptions, sheet_names
from service.readers.remedies import option
from service.readers.results import Reading
from solvers.errors import InputError

_TEXT_FORMATS = {
    "alb": re.compile(r"^[ \t\"]*<(?:number of tasks|task times)>", re.I | re.M),
    "in2": re.compile(r"\A\s*\d+[ \t,;]*[\r\n]\s*\d+(?:\.\d+)?[ \t,;]*(?:[\r\n]|\Z)"),
    "json": re.compile(r"\A\s*(?:```\w*\s*|//.*\s*)?(?:\{|\[\s*[{\]])"),
    "document": re.compile(r"\A\s*(?:%PDF|<\?xml|<!doctype|<html|<table|\{\\rtf)", re.I),
}


@dataclass
class Book:
    reading: Reading
    sheets: list[Sheet] = field(default_factory=list)
    text: str = ""  # of the formats alb, in2 and json
    header_row: int | None = None  # where the user has said which row it is

    def chosen(self, sheet: str | Sequence[str] | None) -> list[Sheet]:
        """The sheet that the user named, or else all that have content. A text file has no sheets to choose from."""
        sheets, (name, *more) = self.sheets, sheet_names(sheet) or [None]
        if more:
            raise InputError(f"give {option('sheet')} once: only sheets of tasks can be joined", "sheet")
        if name is not None and any(sheet.name for sheet in sheets):
            sheets = self.named(name)
            if not sheets:
                names = ", ".join(f"'{sheet.name}'" for sheet in self.sheets)
                raise InputError(f"{self.reading.file} has no sheet '{name}'; its sheets are {names}", "sheet")
        if not any(sheet.rows for sheet in sheets):
            raise InputError(f"{self.reading.file if name is None else f'sheet {name!r}'} is empty")
        if name is not None and not any(sheet.name for sheet in sheets):
            self.reading.warn(f"{self.reading.file} has no sheets, so {option('sheet')} is not used")
        filled = [sheet for sheet in sheets if sheet.rows]
        if self.header_row is None:
            return filled
        headed = [sheet for sheet in filled if self.header_row in (0, *(row.number for row in sheet.rows))]
        if not headed:
            raise InputError(f"row {self.header_row} is empty, so it cannot be the header", "header_row")
        return [replace(sheet, header_row=self.header_row) for sheet in headed]

    def named(self, name: str) -> list[Sheet]:
        exact = [sheet for sheet in self.sheets if sheet.name == name]
        return exact or [
            sheet for sheet in self.sheets if sheet.name and fold(sheet.name.strip()) == fold(name.strip())
        ]


def open_book(source: Source, options: ReadOptions, most_rows: int = MOST_ROWS) -> Book:
    """A sheet with more than `most_rows` is cut short, so that a caller can refuse it without reading it all."""
    book = _opened(source, options, most_rows)
    book.header_row = options.header_row
    if book.text and options.header_row is not None:
        raise InputError(f"{book.reading.file} is no table, so {option('header_row')} does not apply", "header_row")
    if most_rows == MOST_ROWS and any(sheet.cut for sheet in book.sheets):
        raise TooLarge(f"{book.reading.file} has more than the limit of {MOST_ROWS:,} rows")
    return book


def _opened(source: Source, options: ReadOptions, most_rows: int) -> Book:
    if not isinstance(source, str | PathLike | NamedBytes):
        if not hasattr(source, "columns"):
            raise InputError(f"a table is a path or a pandas DataFrame, not a {type(source).__name__}")
        return Book(Reading("the table", "pandas"), [sheet_of_frame(source, most_rows)])
    file = fetch(source)
    if kind := workbook_format(file.data):
        return Book(Reading(file.name, kind), sheets_of_workbook(file, most_rows))
    reading = Reading(file.name, "csv")
    text = decode(file.data, options.encoding, reading).lstrip("\ufeff")
    reading.format = next((name for name, start in _TEXT_FORMATS.items() if start.search(text[:5000])), "csv")
    if reading.format == "document":
        raise InputError(f"{file.name} is a web page, PDF or XML document; open it and save the table as xlsx or CSV")
    if not re.search(r"\w", text):
        raise InputError(f"{file.name} is empty")
    if reading.format != "csv":
        return Book(reading, text=text)
    if text.count("\n") > MOST_LINES:
        raise TooLarge(f"{file.name} has more than the limit of {MOST_ROWS:,} rows")
    return Book(reading, [sheet_of(text, most_rows, reading)])
