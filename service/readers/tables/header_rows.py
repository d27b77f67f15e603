"""Which rows of a sheet head a table, and how a header of two or three rows is joined into one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest
from statistics import median

from service.readers.cells.headers import LINK_ROLES, UNITS, Meaning, meaning, unit_named
from service.readers.cells.numerals import is_error, is_time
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
    texts = (cell for cell in cells[:TOP] if isinstance(cell, str) and cell and not is_error(cell))
    return {role for cell in texts if (role := sense(cell))}


def header_rows(sheet: Sheet, sense: Sense) -> list[int]:
    """The positions of the headers among the sheet's rows. There are none if the sheet starts with data."""
    rows, given = sheet.rows, sheet.header_row
    if given is None:
        main = _main_header(rows, sense)
    else:
        main = next((at for at, row in enumerate(rows) if row.number == given), None)
    if main is None:
        return []
    start = 0 if given is None else main
    others = [at for at in range(start, len(rows) - 1) if abs(at - main) > 1 and _heads_another(rows, at, sense)]
    return sorted([main, *(at for at in others if rows[at].cells != rows[main].cells or at < main)])


def _first(row: Row) -> list[Cell]:
    return [cell for cell in row.cells if cell != ""][:1]


def _main_header(rows: list[Row], sense: Sense) -> int | None:
    """The row that is most like a header: known words, as wide as the table, no numbers, and numbers below."""
    usual = median(map(filled, rows[: 3 * TOP]))
    best, best_score, in_data = None, 0, False
    for at, row in enumerate(rows[:TOP]):
        if _is_form(row):
            continue
        roles, numbers, wide = roles_in(row.cells, sense), has_number(row.cells), filled(row) >= 0.6 * usual
        if not in_data and _heads_matrix(rows, at):
            return at
        keyed = _opens_with_key(row, sense) or (bool(roles) and row.cells[0] == "")
        below = at + 1 < len(rows) and has_number(rows[at + 1].cells)
        if below and not numbers and roles & {"task", "id"} and _ends_a_form(rows, at, best, sense):
            return at
        likely = (len(roles) > 1 or (not in_data and (keyed or not numbers))) and (filled(row) > 1 or usual == 1)
        if likely and not (numbers and _is_among_data(rows, at)):
            score = 2 * min(len(roles), 3) + 2 * wide + below - 2 * numbers
            if score > best_score:
                best, best_score = at, score
            if below and wide and not numbers and roles & {"task", "id"}:
                break
        in_data = in_data or (numbers and wide and filled(row) > 2)
    return best


def _opens_with_key(row: Row, sense: Sense) -> bool:
    return bool(roles_in(_first(row), sense) & set(KEYS))


def _shape(row: Row) -> list[int]:
    """The columns that hold numbers."""
    return [index for index, cell in enumerate(row.cells[:TOP]) if is_time(cell)]


def _is_among_data(rows: list[Row], at: int) -> bool:
    """Whether a row with numbers is a task whose words happen to be header words, as in `3, Label, Product, 5`."""
    if roles_in(_first(rows[at]), task_sense) & {"task", "id"}:
        return False
    shared = set(_shape(rows[at])) & set(_shape(rows[at - 1])) if at else set()
    return is_time(_first(rows[at])[0]) or 2 * len(shared) > len(_shape(rows[at]))


def _is_form(row: Row) -> bool:
    """Whether the row has labels with their values, such as `Made by:` and a name, or `Unit` and `min`."""
    cells = [text(cell) for cell in row.cells[:TOP] if cell != ""]
    labels = [cell.endswith((":", "：")) for cell in cells]
    if len(cells) > 1 and labels[0] and not labels[1] and 3 * sum(labels) >= len(cells):
        return True
    return len(cells) > 1 and meaning(cells[0]).role == "unit" and bool(means(cells[1]) & set(UNITS))


def _ends_a_form(rows: list[Row], at: int, best: int | None, sense: Sense) -> bool:
    """Whether the row heads the first real table, under rows that have header words but head nothing.

    `best` is the most likely header so far.
    """
    row = rows[at]
    if at < 1 or filled(row) < 2 or not (_opens_with_key(row, sense) or len(roles_in(row.cells, sense)) > 1):
        return False
    if best == at - 1 and (not has_number(rows[at - 1].cells) or _opens_with_key(rows[at - 1], sense)):
        return False  # two lines of one header
    above = rows[0 if best is None else best + 1 : at]
    data = [line for line in above if has_number(line.cells) and not _is_form(line)]
    if not data:
        return best is not None and has_number(rows[best].cells)
    headed = best is not None and not has_number(rows[best].cells) and _opens_with_key(rows[best], sense)
    alike = any(_shape(first) == _shape(second) for first, second in pairwise(data))
    return not headed and not alike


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
    if not apart or filled(row) < 2 or has_number(row.cells) or _is_form(row):
        return False
    roles, numbers_below = roles_in(row.cells, sense), has_number(rows[at + 1].cells)
    if roles & set(LINK_ROLES) or {"before", "after"} <= roles:
        return len(roles) > 1
    keyed = roles_in(_first(row), sense) & {"task", "id"} or (len(roles) > 1 and roles & set(KEYS))
    return bool(keyed) and numbers_below and rows[at + 1].number == row.number + 1


def is_above(sheet: Sheet, row: Row, header: Row) -> bool:
    """Whether the row is the upper half of the header, and no title."""
    if row.number + 1 < header.number or has_number(row.cells) or _is_form(row):
        return False
    start = next(at for at, cell in enumerate(header.cells) if cell != "")
    pairs = list(zip_longest(row.cells, header.cells, fillvalue=""))
    completes = filled(row) > 1 and any(upper != "" and lower == "" for upper, lower in pairs)
    if sheet.header_row is not None:  # the user's header is joined only where it lacks something
        return completes
    groups = any(_is_group(text(upper)) for upper, _ in pairs[start + 1 :])
    repeats = filled(row) > 1 and row.cells[start : start + 1] == [""] and len({*header.cells} - {""}) < filled(header)
    return completes or groups or repeats or any(merge.top == row.number < merge.bottom for merge in sheet.merges)


def _is_group(label: str) -> bool:
    role = meaning(label).role
    return role in ("time", "bare_unit", "station", *LINK_ROLES) or bool(mentions(label) & {"model", "observed"})


def is_below(sheet: Sheet, lines: list[Row], row: Row, body: list[Row]) -> bool:
    """Whether the row goes on with the header's `lines`: names of models, or units, where numbers follow."""
    header = lines[-1]
    merged = any(merge.top <= header.number and row.number <= merge.bottom for merge in sheet.merges)
    if has_number(row.cells):
        return _names_columns_by_number(lines, row, merged)
    if merged:
        return True
    pairs = [pair for pair in _under_header(lines, row) if pair[0] != ""]
    keys = [pair for pair in pairs if meaning(text(pair[0])).role in ("task", "id", "name")]
    upper, lower = max(keys, key=lambda pair: pair[1] != "") if keys and pairs[0] not in keys else pairs[0]
    over_numbers = [
        cell
        for at, cell in enumerate(row.cells)
        if cell != "" and has_number([line.cells[at] for line in body if at < len(line.cells)])
    ]
    if over_numbers and all(_is_unit_label(text(cell)) for cell in over_numbers):
        return True
    same_role = lower == upper or (meaning(text(lower)).role or "") in ("id", "task", "name")
    return bool(over_numbers) and filled(row) > 1 and (lower == "" or same_role)


def _under_header(lines: list[Row], row: Row) -> list[tuple[Cell, Cell]]:
    """Each cell of the row with the nearest label above it."""
    columns = zip_longest(row.cells, *(line.cells for line in reversed(lines)), fillvalue="")
    return [(next((label for label in labels if label != ""), ""), cell) for cell, *labels in columns]


def _names_columns_by_number(lines: list[Row], row: Row, merged: bool) -> bool:
    """Models and stopwatch readings may be named by numbers. A row that has an id or a name is a task."""
    pairs = _under_header(lines, row)
    first = next(cell for label, cell in pairs if label != "")
    keys = [cell for label, cell in pairs if meaning(text(label)).role in ("task", "id", "name")]
    if any(cell != "" for cell in [first, *keys]):
        return False
    return (merged and len(lines) == 1) or (filled(row) > 1 and any(label == "" != cell for label, cell in pairs))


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
    return " ".join(named) if own.grouped else last, replace(own, unit=unit, group=" ".join(groups))
