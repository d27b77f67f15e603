"""Check a reading against its sheet: that no numbers were lost without a word, and that the totals agree."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from contextlib import suppress

from service.readers.cells.durations import micros
from service.readers.cells.headers import says_only
from service.readers.cells.numerals import BadCell, is_error, is_time, rough_value
from service.readers.cells.vocabulary import key, mentions
from service.readers.formats.grid import Cell, Row, is_blank, quoted, text
from service.readers.options import ReadOptions
from service.readers.remedies import option
from service.readers.results import Reading
from service.readers.tables.labels import labelled_values
from service.readers.tables.table import Column, Table
from service.readers.tasks.draft import ProductDraft
from service.readers.tasks.times.factors import time_columns
from solvers.errors import Fault
from solvers.model.times import MICROS, in_unit
from solvers.words import plain

_SCALES = (1, 60, 1 / 60, 3600)  # a total is often given in a larger unit than its tasks


def list_unused_columns(table: Table, reading: Reading) -> None:
    """Every column with content is used, kept as an attribute, or listed here."""
    for column in table.taken("ignore"):
        if column.by == "option":
            reading.left_out.append(f"{column} (left out on request)")
        elif column.header and column.sample():
            reading.left_out.append(f"{column} (it only counts the readings)")
        elif column.sample():
            reading.left_out.append(f"{column} (no header)")
            if column.holds_times() and 2 * len(column.sample()) > min(len(table.rows), 200) and column.index:
                reading.warn(f"{column} has numbers but no header, and was left out; see {column.flag('time')}")
    for column in table.taken("name", "station"):
        if (at := next((at for at, cell in enumerate(column.cells) if is_error(cell)), None)) is not None:
            reading.warn(f"{table.place(at, column)}: {quoted(column.cells[at])} is a spreadsheet error")


def tasks_above_header(table: Table) -> list[Fault]:
    """A row above the header that has an id like the tasks' and a time is a task, so the header is the wrong row."""
    ids, times = table.first("task"), time_columns(table)
    if ids is None or table.sheet.header_row is not None:
        return []
    series = {text(cell).rstrip("0123456789") for cell in ids.sample() if text(cell)[-1].isdigit()}
    for row in table.titles:
        own = text(ids.cell_in(row))
        numbered = own[-1:].isdigit() and own.rstrip("0123456789") in series
        if numbered and any(rough_value(column.cell_in(row)) for column in times):
            message = (
                f"this row looks like a task, but stands above the header in row {table.header_row}; move it, "
                f"or say which row is the header with {option('header_row')}"
            )
            return [Fault(message, "header_row", table.sheet.place(row.number))]
    return []


def overflowing_rows(table: Table, reading: Reading) -> list[Fault]:
    """A row with more cells than the header has had a list, or a decimal comma, split by the separator."""
    if reading.separator is None or not table.header_lines or table.sheet.turned:
        return []
    width = max(len(line.cells) for line in table.header_lines)
    even = len({len(row.cells) for row in table.rows}) == 1
    message = (
        f"the row has more cells than the header; put quotation marks around a cell with '{reading.separator}' in it"
    )
    long = [row for row in table.rows if len(row.cells) > width and not (even and is_blank(row.cells[width:]))]
    return [Fault(message, place=table.sheet.place(row.number, width)) for row in long]


def compare_totals(
    table: Table, totals: Sequence[Row], draft: ProductDraft, options: ReadOptions, reading: Reading
) -> None:
    """Say whether the sheet's own totals are the sums of the tasks that were read."""
    agreed: list[str] = []
    differing: list[str] = []
    for place, cell, unit, sums in _totals(table, totals, draft):
        with suppress(BadCell):
            unit = options.time_unit or unit
            written = micros(cell, unit if unit in MICROS else draft.unit, reading.decimal or ".")
            if not written:
                continue
            if any(_agree(cell, written * scale, ours) for ours in sums for scale in _SCALES):
                agreed.append(place)
            else:
                ours = f"{plain(in_unit(sums[0], draft.unit))} {draft.unit}"
                differing.append(f"{place}: the sheet's total is {text(cell)}, but the tasks add up to {ours}")
    if agreed or differing:
        reading.total_agrees = not differing
    if differing:
        reading.warn(differing[-1] + (f" ({len(differing):,} totals differ)" if differing[1:] else ""))
    elif agreed:
        reading.notes.append(f"the times add up to the sheet's total in {agreed[-1]}")


def _totals(
    table: Table, rows: Sequence[Row], draft: ProductDraft
) -> Iterator[tuple[str, Cell, str | None, list[int]]]:
    """Each total's place, cell and unit, and the sums that it may be. The likeliest sum comes first."""
    labelled = [each for each in labelled_values(table.sheet, table) if _labels_the_work(each.label)]
    if not rows and not labelled:
        return
    work = [sum(times) for times in zip(*draft.times.values(), strict=True)]
    numbers = [row.number for row in table.rows]
    ends = [0, *(bisect(numbers, row.number) for row in rows), len(numbers)]
    compared = set()
    for column, times in draft.written.items():
        whole, finished = sum(times), work if len(draft.written) != len(work) or len(work) == 1 else []
        for row, start, end, following in zip(rows, ends, ends[1:], ends[2:], strict=False):
            if is_time(cell := column.cell_in(row)):
                compared.add(row.number)
                above, below = sum(times[start:end]), sum(times[end:following])
                sums = [whole, above] if end in (0, len(numbers)) else [above, whole]
                sums += [below, sum(times[:end]), *finished, *_of_model(column, draft, work)]
                yield table.sheet.place(row.number, column.index), cell, column.meaning.unit, sums
    for each in labelled:
        if each.row not in compared and each.row not in {row.number for row in rows if _has_columns(row, table)}:
            yield each.place, each.values[0], each.unit, [*work, *map(sum, draft.written.values())]


def _of_model(column: Column, draft: ProductDraft, work: Sequence[int]) -> list[int]:
    columns = list(draft.written)
    return [work[columns.index(column)]] if len(columns) == len(work) else []


def _has_columns(row: Row, table: Table) -> bool:
    """Whether a total row sums other columns than the times, such as their cost."""
    return sum(is_time(column.cell_in(row)) for column in table.columns) > 1


def _labels_the_work(label: str) -> bool:
    timed = says_only(label, "total", "time", "standard", "task") and "time" in mentions(label)
    return timed or key(label) == "workcontent"


def _agree(cell: Cell, written: float, ours: int) -> bool:
    """Within the rounding of the total and of the times as they are shown."""
    value = rough_value(cell)
    decimals = len(f"{value:.10g}".partition(".")[2])
    rounding = 0.5 * 10**-decimals / value if value and (decimals or value >= 20) else 0
    return abs(written - ours) <= max(0.001, rounding) * written
