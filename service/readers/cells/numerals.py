"""Numbers as people write them."""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Iterable

from service.readers.cells.headers import unit_named
from service.readers.cells.vocabulary import means
from service.readers.formats.grid import Cell, quoted, text
from service.readers.remedies import option

CLOCK = re.compile(r"(?:(\d+):)?(\d+):([0-5]?\d(?:[.,]\d+)?)")
AMOUNT = re.compile(r"""\s*([-+]?[\d.,]*\d)\s*([^\W\d_]+\.?|''|["'′″])""")

_PLAIN = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d{1,3})?", re.A)
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}([., '’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", re.A)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.A)  # 1.234: a little over one, or a thousand?
_MARK = re.compile(r"\d([.,])\d+(?![\d.,])")
_SIGNS = {"'": "min", "′": "min", "m": "min", '"': "s", "''": "s", "″": "s"}
_ERROR_VALUE = re.compile(r"#(?:[A-Z][A-Z/0-]+[!?]|N/?[AVD]|FORMULA-WITHOUT-VALUE)|Err:\d+|#{3,}")


class BadCell(ValueError):
    """A cell cannot be read; the message says why, and the caller says where."""


def is_dash(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip("-‐‑–—―−ー－_/.")


def is_error(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_ERROR_VALUE.fullmatch(cell))


def is_time(cell: Cell) -> bool:
    """Whether the cell looks like a number or a duration."""
    if not isinstance(cell, str):
        return isinstance(cell, float | dt.timedelta)
    cell = narrow(cell)
    return bool(cell and (_PLAIN.fullmatch(cell) or _GROUPED.fullmatch(cell) or CLOCK.fullmatch(cell) or amounts(cell)))


def narrow(cell: str) -> str:
    """Full-width digits and typographic signs as plain ones."""
    return cell if cell.isascii() else unicodedata.normalize("NFKC", cell.replace("−", "-").replace("″", '"'))


def amounts(cell: str) -> list[tuple[str, str]]:
    """`1 min 30 s` as numbers with their units; nothing if the cell is anything else."""
    found, at = [], 0
    while at < len(cell) < 40:
        match = AMOUNT.match(cell, at)
        unit = match and (_SIGNS.get(match[2]) or unit_named(match[2]))
        if not match or not unit or unit == "other_unit":
            return []
        found.append((match[1], unit))
        at = match.end()
    return found


def decimal_mark(cells: Iterable[Cell], separator: str | None) -> str | None:
    """The mark that the cells show beyond doubt, or else the only one that suits the separator."""
    marked = {narrow(cell) for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)}
    shown = set()
    for cell in marked:
        digits = cell.rstrip(" abcdefghijklmnopqrstuvwxyz")
        if not _EITHER.fullmatch(digits) and (match := _MARK.search(digits)) and digits.count(match[1]) == 1:
            shown.add(match[1])
    if shown or not marked:
        return shown.pop() if len(shown) == 1 else None
    marks = {mark for mark in ".," if any(mark in cell for cell in marked)}
    usual = "." if separator in (",", " ", "|") else "," if separator == ";" else None
    return usual if marks == {usual} else None


def count_mark(cells: Iterable[Cell]) -> str | None:
    """Among numbers that are written whole, the mark in `1,000` groups thousands, so the other is the decimal mark."""
    written = {cell for cell in cells if isinstance(cell, str)}
    grouping = {match[1] for match in map(_EITHER.fullmatch, written) if match}
    return {",": ".", ".": ","}[grouping.pop()] if len(grouping) == 1 and any(map(str.isdigit, written)) else None


def number(cell: Cell, mark: str | None) -> float:
    """The cell's value. `mark` is the decimal mark, needed only where a number could be read two ways."""
    value = _written(narrow(cell), mark) if isinstance(cell, str) else cell
    if isinstance(value, float) and math.isfinite(value):
        return value
    if cell == "#FORMULA-WITHOUT-VALUE":
        raise BadCell("its formula was never calculated; open the workbook in a spreadsheet program and save it")
    if isinstance(cell, dt.date):
        raise BadCell(f"{quoted(cell)} is a date, not a number; the spreadsheet may have changed what was typed")
    raise BadCell(f"{quoted(cell)} is {'a spreadsheet error' if is_error(cell) else 'not a number'}")


def rough_value(cell: Cell) -> float:
    """A time as a bare number, or a clock time in seconds, to compare cells with. 0 for anything else."""
    if isinstance(cell, float | dt.timedelta):
        return cell if isinstance(cell, float) else cell.total_seconds()
    written = narrow(text(cell))
    if len(written) < 16 and written.isascii() and written.replace(".", "", 1).isdigit():  # as nearly all are
        return float(written)
    if clock := CLOCK.fullmatch(written):
        return seconds_on(clock)
    try:
        return number((amounts(written) or [(written, "")])[0][0], "," if "," in written else ".") if written else 0.0
    except BadCell:
        return 0.0


def seconds_on(clock: re.Match[str]) -> float:
    """`clock` is a match of `CLOCK`."""
    return float(clock[1] or 0) * 3600 + float(clock[2]) * 60 + float(clock[3].replace(",", "."))


def count(cell: Cell, mark: str | None) -> int:
    """A number of units. A blank is none."""
    if is_dash(cell):
        return 0
    if isinstance(cell, str) and mark is None and (either := _EITHER.fullmatch(cell)) and not cell.endswith("000"):
        mark = "," if either[1] == "." else "."  # units are whole, so the mark groups thousands
    value = number(cell, mark)
    if value < 0 or abs(value - round(value)) > 1e-9:
        raise BadCell(f"{quoted(cell)} is not a whole number, 0 or more")
    return round(value)


def tick(cell: Cell) -> bool | None:
    """Yes or no, however it is marked; None if the cell is neither."""
    if not isinstance(cell, str):
        return bool(cell) if cell in (0, 1) else None
    if cell in ("1", "1.0", "1,0") or "yes" in means(cell):
        return True
    return False if is_dash(cell) or cell in ("0", "0.0", "0,0") or "no" in means(cell) else None


def _written(cell: str, mark: str | None) -> float | None:
    if either := _EITHER.fullmatch(cell):
        decimal, whole = cell.replace(",", "."), cell.replace(either[1], "")
        if mark is None:
            its, other = option("decimal", either[1]), option("decimal", "," if either[1] == "." else ".")
            raise BadCell(f"'{cell}' is either {float(decimal):g} ({its}) or {whole} ({other})")
        return float(decimal if either[1] == mark else whole)
    if _PLAIN.fullmatch(cell):
        return float(cell.replace(",", "."))
    grouped = _GROUPED.fullmatch(cell)
    return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}") if grouped else None
