"""Find the tables on a sheet, among titles, notes and empty rows and columns."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest
from statistics import median

from service.readers.grid import Cell, Row, Sheet, is_blank, text
from service.readers.headers import LINK_ROLES, UNITS, Meaning, meaning, unit_named
from service.readers.numerals import is_time
from service.readers.table import Column, Table
from service.readers.vocabulary import means, mentions

Sense = Callable[[str], str | None]  # a header's role, if it is one that marks a table

_TOP = 60  # rows in which the first header is looked for
_KEYS = ("task", "id", "model", "station", "before")
_MARKING = {*_KEYS, *LINK_ROLES, "name", "time", "demand", "after", "cycle_time", "sequence"}


def task_sense(header: str) -> str | None:
    role = meaning(header).role
    return role if role in _MARKING else None


def tables_in(sheet: Sheet, sense: Sense = task_sense) -> list[Table]:
    """Every table, from top to bottom and left to right. Each call makes new ones, with no role taken."""
    if not sheet.rows:
        return []
    if _runs_across(sheet):
        sheet = sheet.turn()
    rows = sheet.rows
    first = _first_header(rows, sense)
    if first is None:
        start = next((at for at, row in enumerate(rows) if _has_number(row.cells) and _filled(row) > 1), 0)
        return [_table(sheet, None, [], rows[start:], rows[:start])]
    starts = [first, *_later_headers(rows, first, sense), len(rows)]
    tables = [_headed(sheet, at, end, rows[:at] if at == first else []) for at, end in pairwise(starts)]
    return [part for table in tables for part in _side_by_side(table)]


def _filled(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


def _has_number(cells: Sequence[Cell]) -> bool:
    return any(map(is_time, cells))


def _roles(cells: Sequence[Cell], sense: Sense) -> set[str]:
    return {role for cell in cells[:_TOP] if isinstance(cell, str) and cell and (role := sense(cell))}


def _runs_across(sheet: Sheet) -> bool:
    """Whether the headers stand in the first column, with a task in each further one."""
    if len(sheet.rows) > _TOP or any(len(_roles(row.cells, task_sense)) > 1 for row in sheet.rows):
        return False
    labels = [next(cell for cell in row.cells if cell != "") for row in sheet.rows if _filled(row) > 2]
    roles = _roles(labels, task_sense)
    return bool(roles & {"task", "id"} and roles & {"time", *LINK_ROLES})


def _first_header(rows: list[Row], sense: Sense) -> int | None:
    """The row that is most like a header: known words, as wide as the table, no numbers, and numbers below."""
    usual = median(map(_filled, rows[: 3 * _TOP]))
    best, best_score, in_data = None, 0, False
    for at, row in enumerate(rows[:_TOP]):
        roles, numbers, wide = _roles(row.cells, sense), _has_number(row.cells), _filled(row) >= 0.6 * usual
        leads = bool(_roles([cell for cell in row.cells if cell != ""][:1], sense)) or row.cells[0] == ""
        possible = len(roles) > 1 or (bool(roles) and leads and not in_data) or not (numbers or in_data)
        if possible and (_filled(row) > 1 or usual == 1):
            below = at + 1 < len(rows) and _has_number(rows[at + 1].cells)
            score = 2 * min(len(roles), 3) + 2 * wide + below - 2 * numbers
            if score > best_score:
                best, best_score = at, score
            if below and wide and not numbers and roles & {"task", "id"}:
                break
        in_data = in_data or (numbers and wide and _filled(row) > 2)
    return best


def _later_headers(rows: list[Row], first: int, sense: Sense) -> Iterator[int]:
    """Rows after an empty one, or after a title, that head another table."""
    for at in range(first + 2, len(rows) - 1):
        row, above = rows[at], rows[at - 1]
        apart = row.number > above.number + 1 or _filled(above) == 1
        if apart and row.cells != rows[first].cells and not _has_number(row.cells):
            roles = _roles(row.cells, sense)
            if len(roles) > 1 and roles & {*_KEYS, *LINK_ROLES}:
                yield at


def _headed(sheet: Sheet, at: int, end: int, titles: list[Row]) -> Table:
    header, body = sheet.rows[at], sheet.rows[at + 1 : end]
    lines = [header]
    if titles and _is_above(sheet, titles[-1], header):
        lines, titles = [titles[-1], header], titles[:-1]
    while len(body) > 1 and len(lines) < 3 and _is_below(sheet, lines[-1], body[0], body[1:6]):
        lines, body = [*lines, body[0]], body[1:]
    body = [row for row in body if row.cells != header.cells]  # repeated on each printed page
    return _table(sheet, header.number, lines, body, titles)


def _is_above(sheet: Sheet, row: Row, header: Row) -> bool:
    """Whether the row is the upper half of the header, and no title."""
    if row.number + 1 < header.number or _has_number(row.cells):
        return False
    start = next(at for at, cell in enumerate(header.cells) if cell != "")
    pairs = list(zip_longest(row.cells, header.cells, fillvalue=""))
    completes = _filled(row) > 1 and any(upper != "" and lower == "" for upper, lower in pairs)
    groups = any(_is_group(text(upper)) for upper, _ in pairs[start + 1 :])
    return completes or groups or any(merge.top == row.number < merge.bottom for merge in sheet.merges)


def _is_group(label: str) -> bool:
    return meaning(label).role in ("time", "bare_unit", *LINK_ROLES) or "model" in mentions(label)


def _is_below(sheet: Sheet, header: Row, row: Row, body: list[Row]) -> bool:
    """Whether the row is the lower half of the header: names of models, or units, where numbers follow."""
    if any(merge.top <= header.number and row.number <= merge.bottom for merge in sheet.merges):
        return True
    pairs = list(zip_longest(header.cells, row.cells, fillvalue=""))
    upper, lower = next(pair for pair in pairs if pair[0] != "")
    if _has_number(row.cells):  # models may be named by numbers
        return lower == "" and any(a == "" and b != "" for a, b in pairs) and _filled(row) > 1
    over_numbers = [
        cell
        for at, cell in enumerate(row.cells)
        if cell != "" and _has_number([line.cells[at] for line in body if at < len(line.cells)])
    ]
    if over_numbers and all(_is_unit_label(text(cell)) for cell in over_numbers):
        return True
    same_role = lower == upper or (meaning(text(lower)).role or "") in ("id", "task", "name")
    return bool(over_numbers) and _filled(row) > 1 and (lower == "" or same_role)


def _is_unit_label(label: str) -> bool:
    return bool(unit_named(label)) or label[0] + label[-1] in ("()", "[]") or label in ("-", "#")


def _table(sheet: Sheet, header_row: int | None, lines: list[Row], body: list[Row], titles: list[Row]) -> Table:
    body = _unmerged(sheet, body)
    cells = list(zip_longest(*(row.cells for row in body), fillvalue=""))
    width = max([len(cells), *(len(line.cells) for line in lines)])
    cells += [("",) * len(body)] * (width - len(cells))
    labels = [[text(cell) for cell in line.cells] + [""] * (width - len(line.cells)) for line in lines]
    for line, upper, lower in zip(lines, labels, labels[1:], strict=False):
        _spread(upper, lower, {merge.left: merge.right for merge in sheet.merges if merge.top == line.number})
    columns = []
    for index in range(width):
        parts = list(dict.fromkeys(line[index] for line in labels if line[index]))
        if parts or any(cell != "" for cell in cells[index]):
            columns.append(Column(index, *_joined(parts), cells[index]))
    return Table(sheet, header_row, columns, body, titles)


def _spread(upper: list[str], lower: list[str], merged: dict[int, int]) -> None:
    """Carry a group's name over its columns: as far as it is merged, or else to the next name."""
    group, end = "", 0
    for index, label in enumerate(upper):
        if label:
            group, end = label if lower[index] else "", merged.get(index, index if merged else len(upper))
        elif lower[index] and index <= end:
            upper[index] = group


def _joined(parts: list[str]) -> tuple[str, Meaning]:
    """One header, and its meaning, from the labels above a column."""
    units = [unit for part in parts if means(part) & set(UNITS) or part[0] in "([" if (unit := unit_named(part))]
    named = [part for part in parts if not _is_unit_label(part) or part in ("S", "H")] or parts
    if len(parts) < 2:
        return "".join(parts), meaning("".join(parts))
    *groups, last = named
    own, group = meaning(last), meaning(" ".join(groups))
    unit = own.unit or group.unit or next((unit for unit in units if last not in ("S", "H")), None)
    if group.role in ("time", *LINK_ROLES) and own.role in (None, "bare_unit"):
        own = Meaning(group.role, own.rest, kind=own.kind, grouped=True)
    elif group.role == "model" and own.role is None:
        own = replace(own, grouped=True)
    elif group.role is None and groups and own.role in ("time", *LINK_ROLES) and not own.rest:
        own = replace(own, rest=group.rest, grouped=True)
    return " ".join(named) if own.grouped else last, replace(own, unit=unit)


def _unmerged(sheet: Sheet, body: list[Row]) -> list[Row]:
    """A merged value holds for all its rows, and a merged number for all its columns too."""
    if not sheet.merges or not body:
        return body
    rows = {row.number: Row(row.number, list(row.cells)) for row in body}
    for top, left, bottom, right in sheet.merges:
        if top in rows and left < len(rows[top].cells):
            value = rows[top].cells[left]
            for number in range(top, min(bottom, body[-1].number) + 1):
                cells = rows[number].cells if number in rows else []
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
    return first in (*_KEYS, "cycle_time", "demand") and (
        repeated or 2 * length(right) < length(left) or second == "demand"
    )


def _part(table: Table, columns: list[Column]) -> Table:
    start, end = columns[0].index, columns[-1].index + 1
    margin: list[Cell] = [""] * start
    rows = [Row(row.number, margin + row.cells[start:end]) for row in table.rows]
    part = Table(table.sheet, table.header_row, columns, rows, table.titles)
    part.keep([at for at, row in enumerate(rows) if not is_blank(row.cells)])
    return part
