"""The program that opens a workbook: bytes on stdin, pickled sheets or a refusal on stdout.

Calamine ends its process when a damaged file, or a cell in a far corner, makes it ask for too much memory. So it runs
in a process of its own. It also returns error cells as blank, which would read as zero times, so those are found here.
"""

import io
import pickle
import re
import sys
import zipfile
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from service.common.errors import TooLarge
from service.readers.formats.xlsx_scan import Errors, Scan, scan_sheets, shortened
from service.readers.limits import HEAD_ROWS, MOST_CELLS, MOST_COLUMNS, MOST_UNPACKED_BYTES


def sheets_of(data: bytes, most_rows: int) -> list[dict[str, Any]]:
    zipped = data.startswith(b"PK")
    if not zipped:
        _cap_memory(4 * len(data))
    data, scans = _prepared(data, most_rows) if zipped else (data, {})
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    scans = scans if zipped else _xls_scans(data)  # after calamine, which tells a password from damage
    sheets, room = [], MOST_CELLS
    for about in (about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet):
        sheet, scan = book.get_sheet_by_name(about.name), scans.get(about.name, Scan())
        if (room := room - sheet.height * sheet.width) < 0 or (sheet.end and sheet.end[1] >= MOST_COLUMNS):
            raise TooLarge(f"has more than the limit of {MOST_CELLS:,} cells or {MOST_COLUMNS:,} columns")
        rows = _rows(sheet, scan.errors, most_rows + 1)
        cut = scan.head is not None or len(rows) > most_rows
        hidden = about.visible != SheetVisibleEnum.Visible
        kept = list(rows.items())[: HEAD_ROWS if cut else None]
        sheets.append(
            {"name": about.name, "hidden": hidden, "cut": cut, "rows": kept, "merges": sheet.merged_cell_ranges}
        )
    return sheets


def _prepared(data: bytes, most_rows: int) -> tuple[bytes, dict[str, Scan]]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > MOST_UNPACKED_BYTES:
        raise TooLarge(f"unpacks to more than the limit of {MOST_UNPACKED_BYTES // 2**20} MB")
    _cap_memory(unpacked)
    if "content.xml" in archive.namelist():
        return _ods_with_errors_as_text(archive), {}
    scans = scan_sheets(archive, most_rows) if "xl/workbook.xml" in archive.namelist() else {}
    return shortened(archive, scans) if any(scan.head for scan in scans.values()) else data, scans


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
            if any(cells) or cells.count("") < len(cells):
                rows[index] = [*margin, *cells]
                if len(rows) == most:
                    return rows
    for (row, column), error in errors.items():
        if row in rows and column < MOST_COLUMNS:
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = error
    return rows


def _ods_with_errors_as_text(archive: zipfile.ZipFile) -> bytes:
    """Without its mark and its empty stored value, an error cell is read by the text that it shows."""
    mended = io.BytesIO()
    with zipfile.ZipFile(mended, "w") as copy:
        for name in ("mimetype", "META-INF/manifest.xml", "content.xml"):
            copy.writestr(
                name, re.sub(rb' office:string-value=""| calcext:value-type="error"', b"", archive.read(name))
            )
    return mended.getvalue()


def _xls_scans(data: bytes) -> dict[str, Scan]:
    import xlrd

    scans = {}
    quiet = {"logfile": io.StringIO(), "ignore_workbook_corruption": True}
    for sheet in xlrd.open_workbook(file_contents=data, ragged_rows=True, **quiet).sheets():
        errors = {
            (row, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#ERROR!")
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }
        scans[sheet.name] = Scan(errors=errors)
    return scans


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
