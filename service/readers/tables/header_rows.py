"""Which rows of a sheet head a table, and how a header of two or three rows is joined into one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import zip_longest
from statistics import median

from service.readers.cells.headers import LINK_ROLES, UNITS, Meaning, meaning, unit_named
from service.readers.cells.numerals import is_time
from service.readers.cells.vocabulary import means, mentions
from service.readers.formats.grid import Cell, Row, Sheet, text

Sense = Callable[[str], str | None]  # a header's role, if it is one that marks a table

TOP = 60  # rows in which the first header is looked for
KEYS = ("task", "id", "model", "station", "before")
_MARKING = {*KEYS, *LINK_ROLES, "name", "time", "demand", "after", "cycle_time", "sequence"}


def task_sense(header: str) -> str | None:
    role = meaning(header).role
    return role if role in _MARKING else None


def filled(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


def has_number(cells: Sequence[Cell]) -> bool:
    return any(map(is_time, cells))


def roles_in(cells: Sequence[Cell], sense: Sense) -> set[str]:
    return {role for cell in cells[:TOP] if isinstance(cell, str) and cell and (role := sense(cell))}


def header_rows(rows: list[Row], sense: Sense) -> list[int]:
    """The positions of the headers; none if the sheet starts with data."""
    main = _main_header(rows, sense)
    if main is None:
        return []
    others = [at for at in range(len(rows) - 1) if abs(at - main) > 1 and _heads_another(rows, at, sense)]
    return sorted([main, *(at for at in others if rows[at].cells != rows[main].cells or at < main)])


def _first(row: Row) -> list[Cell]:
    return [cell for cell in row.cells if cell != ""][:1]


def _main_header(rows: list[Row], sense: Sense) -> int | None:
    """The row that is most like a header: known words, as wide as the table, no numbers, and numbers below."""
    usual = median(map(filled, rows[: 3 * TOP]))
    best, best_score, in_data = None, 0, False
    for at, row in enumerate(rows[:TOP]):
        roles, numbers, wide = roles_in(row.cells, sense), has_number(row.cells), filled(row) >= 0.6 * usual
        if not in_data and _heads_matrix(rows, at):
            return at
        keyed = bool(roles_in(_first(row), sense) & set(KEYS)) or (bool(roles) and row.cells[0] == "")
        if (len(roles) > 1 or (not in_data and (keyed or not numbers))) and (filled(row) > 1 or usual == 1):
            below = at + 1 < len(rows) and has_number(rows[at + 1].cells)
            score = 2 * min(len(roles), 3) + 2 * wide + below - 2 * numbers
            if score > best_score:
                best, best_score = at, score
            if below and wide and not numbers and roles & {"task", "id"}:
                break
        in_data = in_data or (numbers and wide and filled(row) > 2)
    return best


def _heads_matrix(rows: list[Row], at: int) -> bool:
    """Whether the row ends with the labels of the rows under it."""
    labels = [cell for cell in rows[at].cells if cell != ""]
    for across in (labels, labels[1:]):
        down = [_first(row)[0] for row in rows[at + 1 : at + 1 + len(across)]]
        if len(set(across)) == len(across) > 2 and across == down:
            return True
    return False


def _is_title(row: Row) -> bool:
    return "" in [*row.cells, ""][:2] and filled(row) == 1  # the first test spares most rows the count


def _heads_another(rows: list[Row], at: int, sense: Sense) -> bool:
    """After an empty row or a title come known words with no number, and data under them."""
    row, above = rows[at], rows[at - 1]
    apart = at == 0 or row.number > above.number + 1 or _is_title(above)
    if not apart or filled(row) < 2 or has_number(row.cells):
        return False
    roles, numbers_below = roles_in(row.cells, sense), has_number(rows[at + 1].cells)
    if roles & set(LINK_ROLES) or {"before", "after"} <= roles:
        return len(roles) > 1
    keyed = roles_in(_first(row), sense) & {"task", "id"} or (len(roles) > 1 and roles & set(KEYS))
    return bool(keyed) and numbers_below and rows[at + 1].number == row.number + 1


def is_above(sheet: Sheet, row: Row, header: Row) -> bool:
    """Whether the row is the upper half of the header, and no title."""
    if row.number + 1 < header.number or has_number(row.cells):
        return False
    start = next(at for at, cell in enumerate(header.cells) if cell != "")
    pairs = list(zip_longest(row.cells, header.cells, fillvalue=""))
    completes = filled(row) > 1 and any(upper != "" and lower == "" for upper, lower in pairs)
    groups = any(_is_group(text(upper)) for upper, _ in pairs[start + 1 :])
    repeats = filled(row) > 1 and row.cells[start : start + 1] == [""] and len({*header.cells} - {""}) < filled(header)
    return completes or groups or repeats or any(merge.top == row.number < merge.bottom for merge in sheet.merges)


def _is_group(label: str) -> bool:
    return meaning(label).role in ("time", "bare_unit", *LINK_ROLES) or "model" in mentions(label)


def is_below(sheet: Sheet, header: Row, row: Row, body: list[Row]) -> bool:
    """Whether the row is the lower half of the header: names of models, or units, where numbers follow."""
    if any(merge.top <= header.number and row.number <= merge.bottom for merge in sheet.merges):
        return True
    pairs = list(zip_longest(header.cells, row.cells, fillvalue=""))
    upper, lower = next(pair for pair in pairs if pair[0] != "")
    if has_number(row.cells):  # models may be named by numbers
        return lower == "" and any(a == "" and b != "" for a, b in pairs) and filled(row) > 1
    over_numbers = [
        cell
        for at, cell in enumerate(row.cells)
        if cell != "" and has_number([line.cells[at] for line in body if at < len(line.cells)])
    ]
    if over_numbers and all(_is_unit_label(text(cell)) for cell in over_numbers):
        return True
    same_role = lower == upper or (meaning(text(lower)).role or "") in ("id", "task", "name")
    return bool(over_numbers) and filled(row) > 1 and (lower == "" or same_role)


def _is_unit_label(label: str) -> bool:
    return bool(unit_named(label)) or label[0] + label[-1] in ("()", "[]") or label in ("-", "#")


def fill_group_names(upper: list[str], lower: list[str], merged: dict[int, int]) -> None:
    """Carry a group's name over its columns: as far as it is merged, or else to the next name."""
    group, end = "", 0
    for index, label in enumerate(upper):
        if label:
            group, end = label if lower[index] else "", merged.get(index, index if merged else len(upper))
        elif lower[index] and index <= end:
            upper[index] = group


def joined(parts: list[str]) -> tuple[str, Meaning]:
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
