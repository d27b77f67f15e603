"""An xlsx, xlsb, xls or ods workbook to sheets, by way of the program in `unpack`."""

import os
import pickle
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

from service.common.errors import TooLarge, Unavailable
from service.readers.formats.grid import Merge, Row, Sheet, Tidy, is_blank
from service.readers.formats.source import NamedBytes
from service.readers.limits import MOST_CELLS
from solvers.errors import InputError

_LONGEST_WAIT = 120  # seconds


def workbook_format(data: bytes) -> str | None:
    if data.startswith(b"PK\x03\x04"):
        return "ods" if b"opendocument" in data[:200] else "xlsb" if b"xl/workbook.bin" in data else "xlsx"
    return "xls" if data.startswith(b"\xd0\xcf\x11\xe0") else None


def sheets_of_workbook(file: NamedBytes, most_rows: int) -> list[Sheet]:
    tidy, sheets = Tidy(), []
    for raw in _unpacked(file, most_rows):
        rows = [
            Row(index + 1, [cell if type(cell) is float else tidy.cell(cell) for cell in cells])
            for index, cells in raw["rows"]
        ]
        merges = [Merge(top + 1, left, bottom + 1, right) for (top, left), (bottom, right) in raw["merges"] or ()]
        kept = [row for row in rows if not is_blank(row.cells)]
        sheets.append(Sheet(raw["name"], kept, merges, raw["hidden"], raw["cut"]))
    return sheets


def _unpacked(file: NamedBytes, most_rows: int) -> Any:
    command = [sys.executable, "-P", "-m", "service.readers.formats.workbooks.unpack", str(most_rows)]
    path = os.pathsep.join(filter(None, [str(Path(__file__).parents[4]), os.environ.get("PYTHONPATH")]))
    try:
        done = subprocess.run(
            command, input=file.data, capture_output=True, timeout=_LONGEST_WAIT, env={**os.environ, "PYTHONPATH": path}
        )
    except subprocess.TimeoutExpired:
        raise TooLarge(f"{file.name} did not open within {_LONGEST_WAIT} s") from None
    except OSError as error:
        raise _not_the_files_fault(file, error.strerror or str(error)) from None
    if done.returncode and re.search(rb"memory allocation|MemoryError|limit exceeded", done.stderr):
        raise TooLarge(
            f"{file.name} is damaged, or its cells lie so far apart that they pass the limit of {MOST_CELLS:,}"
        )
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip().splitlines()
        raise _not_the_files_fault(file, said[-1] if said else f"it ended with status {done.returncode}")
    outcome, content = pickle.loads(done.stdout)
    if outcome == "sheets":
        return content
    raise (TooLarge if outcome == "too large" else InputError)(f"{file.name} {content}")


def _not_the_files_fault(file: NamedBytes, why: str) -> Unavailable:
    return Unavailable(f"{file.name} was not read, because the program that opens workbooks failed: {why}")
