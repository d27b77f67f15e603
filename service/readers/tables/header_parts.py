"""Headers of two or three rows: groups above the columns, and units below."""

from dataclasses import replace
from itertools import zip_longest

from service.readers.cells.headers import LINK_ROLES, UNITS, Meaning, meaning, unit_named
from service.readers.cells.vocabulary import means, mentions
from service.readers.formats.grid import Row, Sheet, text
from service.readers.tables.header_rows import filled, has_number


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


def spread(upper: list[str], lower: list[str], merged: dict[int, int]) -> None:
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
