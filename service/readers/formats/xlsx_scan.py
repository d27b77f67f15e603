"""A quick look at the XML of an xlsx workbook, for its error cells and for sheets that are too long."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.etree import ElementTree

from service.common.errors import TooLarge
from service.readers.limits import HEAD_ROWS, MOST_CELLS

UNCOMPUTED = "#FORMULA-WITHOUT-VALUE"
Errors = dict[tuple[int, int], str]  # by row and column, from 0

_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*\bt="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)')
_FORMULA = rb'<c r="([A-Z]+)(\d+)"(?![^>]*t="str")[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)(?:<v ?/>|<v>%s</v>)?</c>'
_VALUE = re.compile(rb"<v>[^<]|<is>")


@dataclass
class Scan:
    """`head` is set for a sheet with too many rows: the XML of its first few."""

    path: str = ""
    errors: Errors = field(default_factory=dict)
    head: bytes | None = None


def scan_sheets(archive: zipfile.ZipFile, most_rows: int) -> dict[str, Scan]:
    workbook = archive.read("xl/workbook.xml")
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): "xl/" + link.get("Target", "").removeprefix("/").removeprefix("xl/") for link in links}
    # Programs that write formulas without computing them store 0, and ask for a calculation on opening.
    uncomputed = re.compile(_FORMULA % (b"0?" if b'fullCalcOnLoad="1"' in workbook else b""))
    scans = {}
    for sheet in ElementTree.fromstring(workbook).iterfind(".//{*}sheet"):
        path = paths.get(next((value for name, value in sheet.items() if name.endswith("}id")), None), "")
        if path in archive.namelist():
            with archive.open(path) as stream:
                scans[sheet.get("name", "")] = _scan(stream, Scan(path), uncomputed, most_rows)
    return scans


def shortened(archive: zipfile.ZipFile, scans: dict[str, Scan]) -> bytes:
    """The workbook with only the head of each long sheet, since calamine loads a sheet whole."""
    heads, copy = {scan.path: scan.head for scan in scans.values()}, io.BytesIO()
    with zipfile.ZipFile(copy, "w") as short:
        for name in archive.namelist():
            if name.endswith((".xml", ".rels")) and "calcChain" not in name:
                short.writestr(name, heads.get(name) or archive.read(name))
    return copy.getvalue()


def _scan(stream: IO[bytes], scan: Scan, uncomputed: re.Pattern[bytes], most_rows: int) -> Scan:
    head: list[bytes] = []
    rows = cells = 0
    for chunk in _whole_rows(stream):
        lines = chunk.split(b"</row>")[:-1]
        head += lines[: HEAD_ROWS - len(head)]
        rows += sum(1 for line in lines if _VALUE.search(line))
        if rows > most_rows:
            scan.head = b"</row>".join([*head, b"</sheetData></worksheet>"])
            break
        if (cells := cells + chunk.count(b"</c>")) > MOST_CELLS:
            raise TooLarge(f"has more than the limit of {MOST_CELLS:,} cells")
        if b't="e"' in chunk:
            scan.errors |= {_position(found): found[3].decode() for found in _ERROR.finditer(chunk)}
        if b"<f" in chunk:
            scan.errors |= {_position(found): UNCOMPUTED for found in uncomputed.finditer(chunk)}
    return scan


def _whole_rows(stream: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while chunk := stream.read(2**20):
        whole, end, tail = chunk.rpartition(b"</row>")
        yield rest + whole + end
        rest = tail
    yield rest


def _position(found: re.Match[bytes]) -> tuple[int, int]:
    column = sum((char - ord("A") + 1) * 26**power for power, char in enumerate(reversed(found[1])))
    return int(found[2]) - 1, column - 1
