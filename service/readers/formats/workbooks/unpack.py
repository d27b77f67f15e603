"""The program that opens a workbook: bytes on stdin, pickled sheets or a refusal on stdout.

Calamine ends its process when a damaged file, or a cell in a far corner, makes it ask for too much memory. So it runs
in a process of its own.
"""

import io
import pickle
import sys
import zipfile
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from service.common.errors import TooLarge
from service.readers.formats.workbooks.ods import scan_ods
from service.readers.formats.workbooks.scan import Position, Scan, part_named
from service.readers.formats.workbooks.xls import scan_xls
from service.readers.formats.workbooks.xlsb import scan_xlsb
from service.readers.formats.workbooks.xlsx import scan_xlsx, shortened
from service.readers.limits import HEAD_ROWS, MOST_CELLS, MOST_COLUMNS, MOST_UNPACKED_BYTES


def sheets_of(data: bytes, most_rows: int) -> list[dict[str, Any]]:
    zipped = data.startswith(b"PK")
    if not zipped:
        _cap_memory(4 * len(data))
    data, scans = _scan_archive(data, most_rows) if zipped else (data, {})
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    scans = scans if zipped else scan_xls(data)  # after calamine, which tells a password from damage
    sheets, room = [], MOST_CELLS
    for about in (about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet):
        sheet, scan = book.get_sheet_by_name(about.name), scans.get(about.name, Scan())
        if (room := room - sheet.height * sheet.width) < 0 or (sheet.end and sheet.end[1] >= MOST_COLUMNS):
            raise TooLarge(f"has more than the limit of {MOST_CELLS:,} cells or {MOST_COLUMNS:,} columns")
        rows = _rows(sheet, scan.errors, most_rows + 1)
        cut = scan.head is not None or len(rows) > most_rows
        hidden = about.visible != SheetVisibleEnum.Visible
        kept, merges = rows[: HEAD_ROWS if cut else None], scan.merges or sheet.merged_cell_ranges
        sheets.append({"name": about.name, "hidden": hidden, "cut": cut, "rows": kept, "merges": merges})
    return sheets


def _scan_archive(data: bytes, most_rows: int) -> tuple[bytes, dict[str, Scan]]:
    """The bytes for calamine, and the scan of each sheet."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > MOST_UNPACKED_BYTES:
        raise TooLarge(f"unpacks to more than the limit of {MOST_UNPACKED_BYTES // 2**20} MB")
    _cap_memory(unpacked)
    if workbook := part_named(archive, "xl/workbook.xml"):
        scans = scan_xlsx(archive, workbook, most_rows)
        return shortened(archive, scans) if any(scan.head for scan in scans.values()) else data, scans
    if workbook := part_named(archive, "xl/workbook.bin"):
        return data, scan_xlsb(archive, workbook)
    return data, scan_ods(archive)


def _cap_memory(unpacked: int) -> None:
    if sys.platform == "linux":
        import resource

        most, (_, hard) = 280 * 2**20 + 6 * unpacked, resource.getrlimit(resource.RLIMIT_AS)
        resource.setrlimit(resource.RLIMIT_AS, (most if hard < 0 else min(most, hard), hard))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _rows(sheet: CalamineSheet, errors: dict[Position, str], most: int) -> list[tuple[int, list[Any]]]:
    """The first rows that are not blank, each with its index. A row of nothing but errors is not blank."""
    rows: dict[int, list[Any]] = {}
    if sheet.start is not None:
        margin = [""] * sheet.start[1]
        for index, cells in enumerate(sheet.iter_rows()):
            if any(cells) or cells.count("") < len(cells):
                rows[index] = [*margin, *cells]
                if len(rows) == most:
                    break
    for (row, column), error in errors.items():
        if column < MOST_COLUMNS:
            cells = rows.setdefault(row, [])
            cells += [""] * (column + 1 - len(cells))
            cells[column] = error
    return sorted(rows.items())


def main() -> None:
    """A failure that is not the file's ends the process with an error, which the caller passes on."""
    data, most_rows = sys.stdin.buffer.read(), int(sys.argv[1])
    answer: tuple[str, object]
    try:
        answer = "sheets", sheets_of(data, most_rows)
    except TooLarge as refusal:
        answer = "too large", str(refusal)
    except PasswordError:
        answer = "refused", "is protected by a password; save a copy without one"
    except (ImportError, MemoryError, KeyboardInterrupt):
        raise
    except BaseException as error:  # each parser has its own errors, and a panic of calamine is no Exception
        if "limit exceeded" in str(error):  # calamine's own limit on the size of a sheet
            raise
        answer = "refused", "is damaged or is no workbook; open it and save it again as xlsx or CSV"
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    main()
