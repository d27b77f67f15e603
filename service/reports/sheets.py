"""Write tables to a workbook. Each cell is written by its type, so text is never taken for a formula or a link."""

import datetime as dt
import io
from collections.abc import Iterable
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from service.reports import palette
from service.reports.product_table import Listing, Value

_WIDEST = 60  # characters
_LINE = 15  # points
_LONGEST_TEXT = 32_767  # UTF-16 units that Excel takes in a cell
_PART = 16_000  # characters, which fit a cell whatever they are
_LONG_TEXTS = "Long texts"
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16},
    "label": {"bold": True},
    "muted": {"font_color": palette.MUTED},
    "text": {"num_format": "@"},  # what is typed here later stays text too
    "right": {"align": "right", "num_format": "@_W"},  # `_W` leaves the width of a W, before the next column's text
    "wrapped": {"text_wrap": True},
    "header": {"bold": True, "bg_color": palette.SHADE, "bottom": 1, "valign": "vcenter"},
    "instant": {"num_format": "yyyy-mm-dd hh:mm:ss", "align": "left"},
    "0 places": {"num_format": "#,##0_W"},
    **{f"{places} places": {"num_format": f"#,##0.{'0' * places}_W"} for places in (1, 2, 3)},
}
_STYLES["number header"] = {**_STYLES["header"], **_STYLES["right"]}


class Workbook:
    def __init__(self) -> None:
        self._data = io.BytesIO()
        self._long_texts: list[list[Value]] = []
        self.book = xlsxwriter.Workbook(self._data, {"in_memory": True})
        base = {"font_color": palette.INK, "valign": "top"}
        self._styles = {name: self.book.add_format({**base, **style}) for name, style in _STYLES.items()}

    def sheet(self, name: str) -> Any:
        sheet = self.book.add_worksheet(name)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&R&P / &N")
        return sheet

    def style(self, name: str) -> Any:
        return self._styles[name]

    def put(self, sheet: Any, row: int, column: int, value: Value, style: str | None = None) -> None:
        if isinstance(value, dt.datetime):
            sheet.write_datetime(row, column, value, self.style("instant"))
        elif isinstance(value, int | float):
            sheet.write_number(
                row, column, value, self.style(style if style and "places" in style else _number_style([value]))
            )
        elif value:
            # XlsxWriter takes text between these tags for its own markup, and the reader drops the zero-width space.
            text = value + "\u200b" if value.startswith("<r>") else value
            if len(text) > _PART and len(text.encode("utf-16-le", "surrogatepass")) > 2 * _LONGEST_TEXT:
                text = self._set_aside(f"{sheet.name}, {xl_rowcol_to_cell(row, column)}", value)
            sheet.write_string(row, column, text, self.style(style if style and "places" not in style else "text"))

    def _set_aside(self, cell: str, text: str) -> str:
        """Keeps a text that no cell can hold, in parts on a sheet of its own. Returns what its cell shows."""
        self._long_texts += [[cell, text[at : at + _PART]] for at in range(0, len(text), _PART)]
        return f"[Cut: all {len(text):,} characters are on the sheet {_LONG_TEXTS}.] {text[:200]}…"

    def title(self, sheet: Any, text: str) -> None:
        sheet.set_row(0, 26)
        self.put(sheet, 0, 0, text, "title")

    def table(self, sheet: Any, listing: Listing, top: int = 0) -> None:
        for column, header in enumerate(listing.headers):
            values = [row[column] for row in listing.rows]
            numbers = [value for value in values if isinstance(value, int | float)]
            longest = max((_length(value) for value in values[:1000]), default=0)
            style = _number_style(numbers) if numbers else "wrapped" if longest > _WIDEST else "text"
            sheet.set_column(column, column, min(max(longest, len(header) + 1, 6), _WIDEST) + 3, self.style(style))
            self.put(sheet, top, column, header, "number header" if numbers else "header")
            for row, value in enumerate(values, top + 1):
                self.put(sheet, row, column, value, style)
        for row, values in enumerate(listing.rows, top + 1):
            if (longest := max(len(value) if isinstance(value, str) else 0 for value in values)) > _WIDEST:
                make_room(sheet, row, longest, _WIDEST)
        sheet.set_row(top, _LINE + 5)
        if not top:
            sheet.freeze_panes(1, 0)
            sheet.repeat_rows(0)

    def close(self) -> bytes:
        if self._long_texts:
            self.table(self.sheet(_LONG_TEXTS), Listing(["Cell", "Its text, in parts"], self._long_texts))
        self.book.close()
        return self._data.getvalue()


def make_room(sheet: Any, row: int, length: int, width: int) -> None:
    """Raise a row for wrapped text, which not every program does by itself."""
    sheet.set_row(row, min(_LINE * (1 + length // width), 400))


def decimals(numbers: Iterable[float]) -> int:
    """The decimals that a column needs to line up. Two are enough for numbers that do not end."""
    distinct = set(numbers)
    exact = (places for places in range(4) if all(round(number, places) == number for number in distinct))
    return next(exact, 2 if max(distinct, default=0) >= 1 else 3)


def _number_style(numbers: Iterable[float]) -> str:
    return f"{decimals(numbers)} places"


def _length(value: Value) -> int:
    return len(value) if isinstance(value, str) else 19 if isinstance(value, dt.datetime) else len(f"{value or 0:,.2f}")
