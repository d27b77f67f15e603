"""An xlsx, xls or ods workbook, or a pandas table, to sheets."""

import os
import pickle
import re
import subprocess
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from service.common.errors import TooLarge
from service.readers.formats.grid import Merge, Row, Sheet, Tidy, is_blank
from service.readers.formats.source import NamedBytes
from service.readers.limits import MOST_CELLS, MOST_COLUMNS
from solvers.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

_LONGEST_WAIT = 120  # seconds


def workbook_format(data: bytes) -> str | None:
    if data.startswith(b"PK\x03\x04"):
        return "ods" if b"opendocument" in data[:200] else "xlsx"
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
    command = [sys.executable, "-P", "-m", "service.readers.formats.unpack", str(most_rows)]
    path = os.pathsep.join(filter(None, [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH")]))
    try:
        done = subprocess.run(
            command, input=file.data, capture_output=True, timeout=_LONGEST_WAIT, env={**os.environ, "PYTHONPATH": path}
        )
    except subprocess.TimeoutExpired:
        raise TooLarge(f"{file.name} did not open within {_LONGEST_WAIT} s") from None
    if re.search(rb"memory allocation|MemoryError|limit exceeded", done.stderr):
        raise TooLarge(
            f"{file.name} is damaged, or its cells lie so far apart that they pass the limit of {MOST_CELLS:,}"
        )
    if done.returncode:
        raise InputError(f"{file.name} is damaged or is no workbook; open it and save it again as xlsx or CSV")
    outcome, content = pickle.loads(done.stdout)
    if outcome == "sheets":
        return content
    raise (TooLarge if outcome == "too large" else InputError)(f"{file.name} {content}")


def sheet_of_frame(frame: "DataFrame", most_rows: int) -> Sheet:
    """Rows are numbered as they would be in a saved file. An index that is no mere row count is a column."""
    if frame.size > MOST_CELLS or frame.shape[1] > MOST_COLUMNS:
        raise TooLarge(f"the table has more than the limit of {MOST_CELLS:,} cells or {MOST_COLUMNS:,} columns")
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(allow_duplicates=True)
    head, tidy = frame.head(most_rows), Tidy()
    labels = [frame.columns.get_level_values(level).tolist() for level in range(frame.columns.nlevels)]
    if labels == [list(range(frame.shape[1]))]:
        labels = []
    lines = [*labels, *head.astype(object).where(head.notna(), "").to_numpy().tolist()]
    rows = [Row(number, [tidy.cell(_plain(value)) for value in line]) for number, line in enumerate(lines, 1)]
    return Sheet(None, [row for row in rows if not is_blank(row.cells)], cut=len(frame) > most_rows)


def _plain(value: Any) -> object:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple | set):
        return "; ".join(map(str, value))
    return "" if isinstance(value, str) and value.startswith("Unnamed: ") else value
