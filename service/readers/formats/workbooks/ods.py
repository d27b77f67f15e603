"""Scan an ods workbook for error cells, for formulas that were never calculated, and for merged cells."""

import zipfile
from itertools import product
from typing import TYPE_CHECKING

from service.common.errors import TooLarge
from service.readers.formats.workbooks.scan import UNCOMPUTED, Scan, Watched, elements
from service.readers.limits import MOST_CELLS

if TYPE_CHECKING:
    from lxml.etree import _Element

_NAMESPACES = {
    "table": "urn:oasis:names:tc:opendocument:xmlns:table:1.0",
    "office": "urn:oasis:names:tc:opendocument:xmlns:office:1.0",
    "calcext": "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0",
}
_TABLE, _OFFICE, _CALCEXT = (f"{{{name}}}" for name in _NAMESPACES.values())
_SIGNS = (b"formula", b"spanned", b"error", b"&#", b"\x00")
_SUSPECTS = """*[@table:formula or @table:number-rows-spanned or @table:number-columns-spanned
    or @calcext:value-type='error' or @office:value-type='error']"""


def scan_ods(archive: zipfile.ZipFile) -> dict[str, Scan]:
    from lxml import etree

    has_suspects = etree.XPath(f"boolean({_SUSPECTS})", namespaces=_NAMESPACES)
    scans, scan, index = {}, Scan(), 0
    with archive.open("content.xml") as stream:
        watched = Watched(stream, _SIGNS)
        while not watched.had_sign():
            if not watched.read(2**20):
                return {}
        stream.seek(0)
        for element in elements(watched, f"{_TABLE}table-row", f"{_TABLE}table"):
            if element.tag == f"{_TABLE}table":
                scans[element.get(f"{_TABLE}name", "")], scan, index = scan, Scan(), 0
                continue
            rows = range(index, index := index + _count(element, "number-rows-repeated"))
            if watched.had_sign() and has_suspects(element):
                _scan_row(element, rows, scan)
    return scans


def _scan_row(row: "_Element", rows: range, scan: Scan) -> None:
    column = 0
    for cell in row:
        columns = range(column, column := column + _count(cell, "number-columns-repeated"))
        error = _error_in(cell)
        height, width = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
        if error is None and height * width == 1:
            continue
        if len(scan.errors) + len(scan.merges) + len(rows) * len(columns) > MOST_CELLS:
            raise TooLarge(f"has more than the limit of {MOST_CELLS:,} cells")
        for top, left in product(rows, columns):
            if error:
                scan.errors[top, left] = error
            if height * width > 1:
                scan.merges.append(((top, left), (top + height - 1, left + width - 1)))


def _count(element: "_Element", attribute: str) -> int:
    return int(element.get(_TABLE + attribute, "1"))


def _error_in(cell: "_Element") -> str | None:
    """Not every program marks an error as one. Some store 0 and only show the error's text."""
    kinds = {cell.get(f"{_OFFICE}value-type"), cell.get(f"{_CALCEXT}value-type")}
    if "error" not in kinds and cell.get(f"{_TABLE}formula") is None:
        return None
    shown = cell.findtext("{*}p")
    if "error" in kinds:
        return shown or "#ERROR!"
    if shown is None and kinds == {None}:
        return UNCOMPUTED
    return shown if shown and shown.startswith(("#", "Err:")) and shown.strip("#") else None
