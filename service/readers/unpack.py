"""The program that opens a workbook: bytes on stdin, pickled sheets or a refusal on stdout.

Calamine ends its process when a damaged file, or a cell in a far corner, makes it ask for too much memory. So it runs in
a process of its own. It also returns error cells as blank, which would read as zero times, so those are found here.
"""

import io
import pickle
import re
import sys
import zipfile
from collections.abc import Iterator
from typing import IO, Any
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from service.common.errors import TooLarge
from service.readers.limits import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, MOST_UNPACKED_BYTES

UNCOMPUTED = "#FORMULA-WITHOUT-VALUE"
Errors = dict[tuple[int, int], str]  # by row and column, from 0

_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*\bt="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)')
_FORMULA = rb'<c r="([A-Z]+)(\d+)"(?![^>]*t="str")[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)(?:<v ?/>|<v>%s</v>)?</c>'


def sheets_of(data: bytes, most_rows: int) -> list[dict[str, Any]]:
    errors: dict[str, Errors] = {}
    if data.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > MOST_UNPACKED_BYTES:
            raise TooLarge(f"unpacks to more than the limit of {MOST_UNPACKED_BYTES // 2**20} MB")
        _cap_memory(unpacked)
        if "xl/workbook.xml" in archive.namelist():
            errors = _xlsx_errors(archive)
        elif "content.xml" in archive.namelist():
            data = _ods_with_errors_as_text(archive)
    else:
        _cap_memory(4 * len(data))
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    if not data.startswith(b"PK"):
        errors = _xls_errors(data)
    sheets, room = [], MOST_CELLS
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            if (room := room - sheet.height * sheet.width) < 0 or (sheet.end and sheet.end[1] >= MOST_COLUMNS):
                raise TooLarge(f"has more than the limit of {MOST_CELLS:,} cells or {MOST_COLUMNS:,} columns")
            hidden = about.visible != SheetVisibleEnum.Visible
            rows = _rows(sheet, errors.get(about.name, {}), most_rows + 1)
            sheets.append({"name": about.name, "hidden": hidden, "rows": rows, "merges": sheet.merged_cell_ranges})
    return sheets


def _cap_memory(unpacked: int) -> None:
    if sys.platform == "linux":
        import resource

        most, (_, hard) = 280 * 2**20 + 6 * unpacked, resource.getrlimit(resource.RLIMIT_AS)
        resource.setrlimit(resource.RLIMIT_AS, (most if hard < 0 else min(most, hard), hard))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _rows(sheet: CalamineSheet, errors: Errors, most: int) -> dict[int, list[Any]]:
    """The first rows that are not blank, by index."""
    rows: dict[int, list[Any]] = {}
    if sheet.start is not None:
        margin = [""] * sheet.start[1]
        for index, cells in enumerate(sheet.iter_rows()):
            if cells.count("") < len(cells):
                rows[index] = [*margin, *cells]
                if len(rows) == most:
                    return rows
    for (row, column), error in errors.items():
        if row in rows and column < MOST_COLUMNS:
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = error
    return rows


def _xlsx_errors(archive: zipfile.ZipFile) -> dict[str, Errors]:
    workbook = archive.read("xl/workbook.xml")
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): "xl/" + link.get("Target", "").removeprefix("/").removeprefix("xl/") for link in links}
    # Programs that write formulas without computing them store 0, and ask for a calculation on opening.
    uncomputed = re.compile(_FORMULA % (b"0?" if b'fullCalcOnLoad="1"' in workbook else b""))
    errors = {}
    for sheet in ElementTree.fromstring(workbook).iterfind(".//{*}sheet"):
        path = paths.get(next((value for name, value in sheet.items() if name.endswith("}id")), None))
        if path in archive.namelist():
            with archive.open(str(path)) as stream:
                errors[sheet.get("name", "")] = _sheet_errors(stream, uncomputed)
    return errors


def _sheet_errors(stream: IO[bytes], uncomputed: re.Pattern[bytes]) -> Errors:
    errors, rows, cells = {}, 0, 0
    for chunk in _whole_rows(stream):
        rows, cells = rows + chunk.count(b"</c></row>"), cells + chunk.count(b"</c>")
        if rows > MOST_ROWS or cells > MOST_CELLS:
            raise TooLarge(f"has more than the limit of {MOST_ROWS:,} rows or {MOST_CELLS:,} cells")
        if b't="e"' in chunk:
            errors |= {_position(found): found[3].decode() for found in _ERROR.finditer(chunk)}
        if b"<f" in chunk:
            errors |= {_position(found): UNCOMPUTED for found in uncomputed.finditer(chunk)}
    return errors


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


def _ods_with_errors_as_text(archive: zipfile.ZipFile) -> bytes:
    """Without its mark and its empty stored value, an error cell is read by the text that it shows."""
    mended = io.BytesIO()
    with zipfile.ZipFile(mended, "w") as copy:
        for name in ("mimetype", "META-INF/manifest.xml", "content.xml"):
            copy.writestr(
                name, re.sub(rb' office:string-value=""| calcext:value-type="error"', b"", archive.read(name))
            )
    return mended.getvalue()


def _xls_errors(data: bytes) -> dict[str, Errors]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), ragged_rows=True, ignore_workbook_corruption=True
    )
    return {
        sheet.name: {
            (row, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#ERROR")
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }
        for sheet in book.sheets()
    }


def main() -> None:
    """Any other failure ends the process, which the caller reports as a damaged file."""
    answer: tuple[str, object]
    try:
        answer = "sheets", sheets_of(sys.stdin.buffer.read(), int(sys.argv[1]))
    except TooLarge as refusal:
        answer = "too large", str(refusal)
    except PasswordError:
        answer = "refused", "is protected by a password; save a copy without one"
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    main()
