"""A pandas table to a sheet."""

from typing import TYPE_CHECKING, Any

from service.common.errors import TooLarge
from service.readers.formats.grid import Row, Sheet, Tidy, is_blank
from service.readers.limits import MOST_CELLS, MOST_COLUMNS

if TYPE_CHECKING:
    from pandas import DataFrame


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
