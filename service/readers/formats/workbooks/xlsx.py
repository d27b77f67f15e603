"""Scan an xlsx workbook for error cells, for formulas that were never calculated, and for sheets that are too long."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO, TYPE_CHECKING

from service.common.errors import TooLarge
from service.readers.formats.workbooks.scan import UNCOMPUTED, Scan, Watched, elements, sheet_parts
from service.readers.limits import HEAD_ROWS, MOST_CELLS

if TYPE_CHECKING:
    from lxml.etree import _Element

# The XML of a sheet with an error or a formula contains one of these, however it is prefixed or quoted.
_SIGNS = (b'"e"', b"'e'", b"<f", b":f", b"&#", b"\x00")
_END_OF_ROW = re.compile(rb"</(?:[\w.-]+:)?row>")


def scan_xlsx(archive: zipfile.ZipFile, workbook: str, most_rows: int) -> dict[str, Scan]:
    parts, paths, zero_is_uncomputed = sheet_parts(archive, "workbook.xml"), {}, False
    with archive.open(workbook) as stream:
        for element in elements(stream, "{*}sheet", "{*}calcPr"):
            # Programs that write formulas without calculating them store 0, and ask for a calculation on opening.
            zero_is_uncomputed |= element.get("fullCalcOnLoad") in ("1", "true")
            for name, value in element.items():
                if str(name).endswith("}id") and value in parts:
                    paths[element.get("name", "")] = parts[str(value)]
    scans = {name: Scan(path=path) for name, path in paths.items()}
    for scan in scans.values():
        with archive.open(scan.path) as stream:
            excerpt = _excerpt(stream, most_rows)
            if excerpt is None or not _parse(io.BytesIO(excerpt), scan, zero_is_uncomputed, most_rows):
                stream.seek(0)
                scan.errors.clear()
                _parse(stream, scan, zero_is_uncomputed, most_rows)
    return scans


def shortened(archive: zipfile.ZipFile, scans: dict[str, Scan]) -> bytes:
    """The workbook with only the head of each long sheet, since calamine loads a sheet whole."""
    heads, copy = {scan.path: scan.head for scan in scans.values()}, io.BytesIO()
    with zipfile.ZipFile(copy, "w") as short:
        for name in archive.namelist():
            if name.endswith((".xml", ".rels")) and "calcChain" not in name:
                short.writestr(name, heads.get(name) or archive.read(name))
    return copy.getvalue()


def _excerpt(stream: IO[bytes], most_rows: int) -> bytes | None:
    """The sheet's XML without the stretches of rows that surely hold plain values, which spares most of a large file.

    None if the sheet may be past the limits, so that all of it has to be counted.
    """
    kept: list[bytes] = []
    rows = tags = 0
    for stretch in _stretches(stream):
        rows, tags = rows + stretch.count(b"/row") + stretch.count(b":row"), tags + stretch.count(b"<")
        if rows > most_rows or tags > 3 * MOST_CELLS:
            return None
        if not kept or any(sign in stretch for sign in _SIGNS):
            kept.append(stretch)
    return b"".join(kept)


def _stretches(stream: IO[bytes]) -> Iterator[bytes]:
    """The XML in pieces that end where a row ends."""
    pending: list[bytes] = []
    while chunk := stream.read(2**17):
        if end := _END_OF_ROW.search(chunk):
            yield b"".join([*pending, chunk[: end.end()]])
            pending, chunk = [], chunk[end.end() :]
        pending.append(chunk)
    yield b"".join(pending)


def _parse(stream: IO[bytes], scan: Scan, zero_is_uncomputed: bool, most_rows: int) -> bool:
    """Returns whether every row had an address. Rows without one cannot be placed from an excerpt."""
    from lxml import etree

    head: list[bytes] = []
    index, filled, cells, suspects = -1, 0, 0, None
    addressed = True
    watched = Watched(stream, _SIGNS)
    for row in elements(watched, "{*}row"):
        if suspects is None:
            namespace = etree.QName(row).namespace or "none"
            unvalued = "not(m:v/text())" + " or m:v='0'" * zero_is_uncomputed
            found = f"m:c/@t[.='e']/.. | m:c/m:f/parent::*[({unvalued}) and not(@t='str' or m:is)]"
            suspects = etree.XPath(found, namespaces={"m": namespace})
        addressed &= "r" in row.attrib
        index = int(row.get("r") or index + 2) - 1
        if len(head) < HEAD_ROWS:
            head.append(etree.tostring(row))
        has_value = any(value.text for value in row.iter("{*}v", "{*}t"))
        filled += has_value
        if filled > most_rows:
            scan.head = b"".join([b"<worksheet><sheetData>", *head, b"</sheetData></worksheet>"])
            break
        if (cells := cells + len(row) * has_value) > MOST_CELLS:
            raise TooLarge(f"has more than the limit of {MOST_CELLS:,} cells")
        if watched.had_sign() and (bad := set(suspects(row))):  # type: ignore[arg-type]
            for column, cell in _columns(row):
                if cell in bad:
                    error = cell.findtext("{*}v") or "#ERROR!"
                    scan.errors[index, column] = error if cell.get("t") == "e" else UNCOMPUTED
    return addressed


def _columns(row: "_Element") -> Iterator[tuple[int, "_Element"]]:
    """Each cell with its column. A cell with no address follows the one before it."""
    column = -1
    for cell in row:
        letters = cell.get("r", "").rstrip("0123456789").upper()
        places = enumerate(reversed(letters))
        column = sum((ord(char) - ord("A") + 1) * 26**power for power, char in places) - 1 if letters else column + 1
        yield column, cell
