"""Scan an xlsx workbook for error cells, for formulas that were never calculated, and for sheets that are too long."""

import io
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
            if _needs_parsing(stream, most_rows):
                stream.seek(0)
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


def _needs_parsing(stream: IO[bytes], most_rows: int) -> bool:
    """False only where the sheet surely has plain values and is within the limits, which spares most large files."""
    rows = tags = 0
    chunk = b""
    while more := stream.read(2**20):
        chunk = chunk[-4:] + more
        rows, tags = rows + chunk.count(b"/row") + chunk.count(b":row"), tags + chunk.count(b"<")
        if rows > most_rows or tags > 3 * MOST_CELLS or any(sign in chunk for sign in _SIGNS):
            return True
    return False


def _parse(stream: IO[bytes], scan: Scan, zero_is_uncomputed: bool, most_rows: int) -> None:
    from lxml import etree

    head: list[bytes] = []
    index, filled, cells, suspects = -1, 0, 0, None
    watched = Watched(stream, _SIGNS)
    for row in elements(watched, "{*}row"):
        if suspects is None:
            namespace = etree.QName(row).namespace or "none"
            unvalued = "not(m:v/text())" + " or m:v='0'" * zero_is_uncomputed
            found = f"m:c/@t[.='e']/.. | m:c/m:f/parent::*[({unvalued}) and not(@t='str' or m:is)]"
            suspects = etree.XPath(found, namespaces={"m": namespace})
        index = int(row.get("r") or index + 2) - 1
        if len(head) < HEAD_ROWS:
            head.append(etree.tostring(row))
        has_value = any(value.text for value in row.iter("{*}v", "{*}t"))
        filled += has_value
        if filled > most_rows:
            scan.head = b"".join([b"<worksheet><sheetData>", *head, b"</sheetData></worksheet>"])
            return
        if (cells := cells + len(row) * has_value) > MOST_CELLS:
            raise TooLarge(f"has more than the limit of {MOST_CELLS:,} cells")
        if watched.had_sign() and (bad := set(suspects(row))):  # type: ignore[arg-type]
            for column, cell in _columns(row):
                if cell in bad:
                    error = cell.findtext("{*}v") or "#ERROR!"
                    scan.errors[index, column] = error if cell.get("t") == "e" else UNCOMPUTED


def _columns(row: "_Element") -> Iterator[tuple[int, "_Element"]]:
    """Each cell with its column. A cell with no address follows the one before it."""
    column = -1
    for cell in row:
        letters = cell.get("r", "").rstrip("0123456789").upper()
        places = enumerate(reversed(letters))
        column = sum((ord(char) - ord("A") + 1) * 26**power for power, char in places) - 1 if letters else column + 1
        yield column, cell
