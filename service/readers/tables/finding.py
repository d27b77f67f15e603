"""Find the tables on a sheet, among titles, notes and empty rows and columns."""

from collections import Counter
from itertools import pairwise, zip_longest

from service.common.errors import TooLarge
from service.readers.cells.headers import LINK_ROLES, is_code, meaning
from service.readers.cells.numerals import is_time
from service.readers.cells.vocabulary import key
from service.readers.formats.grid import Cell, Row, Sheet, is_blank, text
from service.readers.limits import MOST_CELLS
from service.readers.tables.header_rows import (
    KEYS,
    TOP,
    Sense,
    fill_group_names,
    filled,
    has_number,
    header_rows,
    is_above,
    is_below,
    joined,
    roles_in,
    task_sense,
)
from service.readers.tables.table import Column, Table


def tables_in(sheet: Sheet, sense: Sense = task_sense) -> list[Table]:
    """Every table, from top to bottom and left to right. Each call makes new ones, with no role taken."""
    if not sheet.rows:
        return []
    if sheet.header_row is None and _runs_across(sheet):
        sheet = sheet.turn()
    rows, starts = sheet.rows, header_rows(sheet, sense)
    if not starts:
        start = next((at for at, row in enumerate(rows) if has_number(row.cells) and filled(row) > 1), 0)
        return [_table(sheet, None, [], rows[start:], rows[:start])]
    spans = pairwise([*starts, len(rows)])
    tables = [_headed(sheet, at, end, rows[:at] if at == starts[0] else []) for at, end in spans]
    tables = [part for table in tables for part in _side_by_side(table)]
    for table in tables:
        table.alone = len(tables) == 1
    return tables


def _runs_across(sheet: Sheet) -> bool:
    """Whether the headers stand in the first column, with a task in each further one."""
    if sheet.rows[-1].number > TOP or any(len(roles_in(row.cells, task_sense)) > 1 for row in sheet.rows):
        return False
    labels = [next(cell for cell in row.cells if cell != "") for row in sheet.rows if filled(row) > 2]
    # A task called "Set time" is no header, unless most of the others are headers too.
    meanings = [meaning(text(label)) for label in labels]
    mostly_headers = 3 * sum(bool(about.role) or is_code(about.rest) for about in meanings) > 2 * len(labels)
    timed = [about for about in meanings if about.role in ("time", *LINK_ROLES)]
    sure = any(not about.rest or about.kind for about in timed) or (len(timed) > 1 and mostly_headers)
    return bool(roles_in(labels, task_sense) & {"task", "id"}) and (sure or (bool(timed) and len(labels) < 4))


def _headed(sheet: Sheet, at: int, end: int, titles: list[Row]) -> Table:
    header, body = sheet.rows[at], sheet.rows[at + 1 : end]
    lines = [header]
    if titles and is_above(sheet, titles[-1], header):
        lines, titles = [titles[-1], header], titles[:-1]
    while len(body) > 1 and len(lines) < 3 and is_below(sheet, lines, body[0], body[1:6]):
        lines, body = [*lines, body[0]], body[1:]
    repeated = [line.cells for line in lines if line is header or not has_number(line.cells)]  # on each printed page
    body = [row for row in body if row.cells not in repeated]
    return _table(sheet, header.number, lines, body, titles)


def _table(sheet: Sheet, header_row: int | None, lines: list[Row], body: list[Row], titles: list[Row]) -> Table:
    if len(body) * max((len(row.cells) for row in lines + body), default=0) > MOST_CELLS:
        raise TooLarge(f"the table has more than the limit of {MOST_CELLS:,} cells")
    body = _unmerged(sheet, body)
    cells = list(zip_longest(*(row.cells for row in body), fillvalue=""))
    width = max([len(cells), *(len(line.cells) for line in lines)])
    cells += [("",) * len(body)] * (width - len(cells))
    labels = [[text(cell) for cell in line.cells] + [""] * (width - len(line.cells)) for line in lines]
    for line, upper, lower in zip(lines, labels, labels[1:], strict=False):
        fill_group_names(upper, lower, {merge.left: merge.right for merge in sheet.merges if merge.top == line.number})
    columns = []
    for index in range(width):
        parts = list(dict.fromkeys(line[index] for line in labels if line[index]))
        if parts or any(cell != "" for cell in cells[index]):
            columns.append(Column(index, *joined(parts), cells[index]))
    uses = Counter(key(column.header) for column in columns)
    for column in columns:
        column.twin = uses[key(column.header)] > 1
    return Table(sheet, header_row, columns, body, titles, header_lines=lines)


def _unmerged(sheet: Sheet, body: list[Row]) -> list[Row]:
    """A merged value holds for all its rows, and a merged number for all its columns too."""
    if not sheet.merges or not body:
        return body
    rows = {row.number: Row(row.number, list(row.cells)) for row in body}
    width = max(len(row.cells) for row in sheet.rows)
    for top, left, bottom, right in sheet.merges:
        if top in rows and left < len(rows[top].cells):
            value = rows[top].cells[left]
            for number in range(top, min(bottom, body[-1].number) + 1):
                cells = rows[number].cells if number in rows else []
                cells += [""] * (min(right + 1, width) - len(cells))  # some formats end a row at its last value
                for column in range(left, min(right + 1 if is_time(value) else left + 1, len(cells))):
                    cells[column] = value
    return list(rows.values())


def _side_by_side(table: Table) -> list[Table]:
    """Split at an empty column where a table with keys of its own follows."""
    for at in range(1, len(table.columns) - 1):
        left, right = table.columns[:at], table.columns[at:]
        if right[0].index > left[-1].index + 1 and len(left) > 1 and _stands_alone(left, right):
            return [_part(table, left), *_side_by_side(_part(table, right))]
    return [table]


def _stands_alone(left: list[Column], right: list[Column]) -> bool:
    def length(columns: list[Column]) -> int:
        return max((at for column in columns for at, cell in enumerate(column.cells) if cell != ""), default=0)

    first, second = (column.meaning.role for column in right[:2])
    if {first, second} in ({"before", "after"}, set(LINK_ROLES)):
        return length(left) != length(right) or all(
            (a == "") == (b == "") for a, b in zip(*(c.cells for c in right[:2]), strict=True)
        )
    repeated = first in {column.meaning.role for column in left}
    return first in (*KEYS, "cycle_time", "demand") and (
        repeated or 2 * length(right) < length(left) or second == "demand"
    )


def _part(table: Table, columns: list[Column]) -> Table:
    start, end = columns[0].index, columns[-1].index + 1
    margin: list[Cell] = [""] * start
    rows = [Row(row.number, margin + row.cells[start:end]) for row in table.rows]
    part = Table(table.sheet, table.header_row, columns, rows, table.titles, header_lines=table.header_lines)
    part.keep([at for at, row in enumerate(rows) if not is_blank(row.cells)])
    return part
