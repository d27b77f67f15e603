"""Precedence in a table of its own: pairs, lists or a matrix."""

import re
from collections.abc import Sequence

from service.readers.cells.headers import LINK_ROLES, RULE_ROLES, Meaning, meaning
from service.readers.cells.references import Names, is_none
from service.readers.cells.vocabulary import mentions, words
from service.readers.formats.grid import Cell, Row, quoted, text
from service.readers.remedies import Interpretation, Setting, option, question
from service.readers.tables.id_column import is_wordy
from service.readers.tables.table import SAMPLE, Column, Table
from service.readers.tasks.precedence.links import Links
from service.readers.tasks.precedence.matrix import is_entry, take_matrix
from solvers.errors import InputError

_ARROWS = {"->", "→", "=>", "<", ">", "-->"}


def link_tables(tables: Sequence[Table], links: Links) -> list[Table]:
    """The tables that hold precedence: those that say so, or else one whose rows are pairs of tasks."""
    tables = [table for table in tables if table.rows and not mentions(_title(table)) & {*RULE_ROLES, "station"}]
    found = [table for table in tables if holds_precedence(table, links.names)]
    general = [table for table in found if not _model_of(table, links)]
    if len(general) > 1:
        answers = [
            Interpretation(str(each), [Setting("column", f"predecessors={each.sheet.name}")]) for each in general
        ]
        raise question("the precedence could be in", answers)
    unnamed = [] if found else [table for table in tables if _looks_like_links(table, links.names)]
    if len(unnamed) == 1:
        leave_out = option("column", f"ignore={unnamed[0].sheet.name}")
        remedy = f"; if it is none, give {leave_out}" if unnamed[0].sheet.name else ""
        links.reading.warn(f"{unnamed[0]} was taken as the precedence{remedy}")
        return unnamed
    return found


def holds_precedence(table: Table, names: Names) -> bool:
    return _says_precedence(table) and not _is_prose(table, names)


def read_link_table(table: Table, links: Links) -> None:
    links.reading.notes.append(f"the precedence is in {table}")
    model = _model_of(table, links)
    for column in table.headed("model")[:1]:
        column.take("model")
    for column in table.free():
        if column.sample() and set(column.sample()) <= _ARROWS:
            column.take("ignore")
    columns = [column for column in table.free() if column.sample() or column.header]
    if len(columns) == 1:
        _read_pairs(table, columns[0], links, model)
        return
    if _is_bare_matrix(table, links.names):
        ids = list(links.names.position)
        for column, name in zip(table.columns, ids, strict=True):
            column.header = name
        take_matrix(table, links.names, links.reading, ids)
        links.read(table, ids, _models(table, links, model))
        return
    own = _subject(table, columns)
    own.take("task")
    ids = [_task(table, own, at, links) for at in range(len(table.rows))]
    take_matrix(table, links.names, links.reading, ids)
    if not table.taken("matrix_before", "matrix_after"):
        _take_partners(table, own, ids, links)
    links.read(table, ids, _models(table, links, model))


def _title(table: Table) -> str:
    return " ".join([table.sheet.name or "", *(column.header for column in table.columns if len(table.columns) == 1)])


def _says_precedence(table: Table) -> bool:
    roles = {column.meaning.role for column in table.columns}
    return bool(roles & set(LINK_ROLES) or {"before", "after"} <= roles or mentions(_title(table)) & set(LINK_ROLES))


def _is_prose(table: Table, names: Names) -> bool:
    """Whether the table only speaks of precedence, as instructions do: its rows have words, and no two tasks."""

    def tasks_in(row: Row) -> set[str]:
        listed = (names.listed(cell, ranges=False) for cell in row.cells if cell != "")
        return {name for own in listed if all(name in names.position for name in own) for name in own}

    rows = table.rows[:SAMPLE]
    worded = [
        row for row in rows if any(len(words(text(cell))) > 2 and not names.find(text(cell)) for cell in row.cells)
    ]
    heads_matrix = sum(bool(names.find(column.header)) for column in table.columns) > 1
    linking = [row for row in rows if len(tasks_in(row)) > 1]
    return 2 * len(worded) >= len(rows) and 4 * len(linking) < len(rows) and not heads_matrix


def _model_of(table: Table, links: Links) -> str | None:
    """The model that a sheet such as `Precedence M1` is about."""
    return links.model_named(meaning(table.sheet.name or "").rest)


def _looks_like_links(table: Table, names: Names) -> bool:
    if len(table.columns) > 2:
        return len(table.columns) > len(names.position) and all(
            names.find(column.header) for column in table.columns[1:]
        )
    if any(column.meaning.role not in (None, "task", "id") for column in table.columns):
        return False
    rows = [
        [name for column in table.columns for name in names.listed(column.cells[at], False)]
        for at in range(len(table.rows))
    ]
    return len(rows) > 1 and all(len(set(row)) == 2 and set(row) <= names.position.keys() for row in rows)


def _is_bare_matrix(table: Table, names: Names) -> bool:
    """A row and a column for each task, in their order, with no labels."""
    square = table.header_row is None and len(table.rows) == len(table.columns) == len(names.position)
    return square and all(is_entry(cell) for column in table.columns for cell in column.cells)


def _subject(table: Table, columns: list[Column]) -> Column:
    """The column of the task that each row is about."""
    later = table.headed("successors", "after") if table.headed("predecessors", "before") else []
    named = table.headed("task") + table.headed("id")
    if later and (not named or table.headed("before")):
        return later[0]
    if named:
        return min(named, key=lambda column: (is_wordy(column), column.index))
    return next((column for column in columns if column.meaning.role not in LINK_ROLES), columns[0])


def _task(table: Table, column: Column, at: int, links: Links) -> str:
    written = text(column.cells[at])
    found = links.names.find(written)
    if not found and not is_none(written):
        links.faults.append(table.fault(f"the precedence names the unknown task {quoted(written)}", at, column))
    return found or ""


def _take_partners(table: Table, own: Column, ids: Sequence[str], links: Links) -> None:
    headed = table.headed(*LINK_ROLES) or table.headed("before", "after")
    for column in headed:
        role = column.meaning.role
        if role in ("before", "after") and own.meaning.role not in ("after", "successors"):
            role = _direction(column, ids, links.names)  # "task, after" can be read either way
        column.take({"before": "predecessors", "after": "successors"}.get(str(role), str(role)))
    if not headed:
        others = [column for column in table.headed(None, "task", "id") if column.sample()]
        for column in others:
            column.take(_direction(column, ids, links.names), "content")
        if not others:
            raise InputError([table.header_fault("no column of this precedence table names the tasks before or after")])


def _direction(column: Column, ids: Sequence[str], names: Names) -> str:
    steps = [
        names.position[name] - names.position[own]
        for own, cell in zip(ids, column.cells, strict=True)
        for name in names.listed(cell, False)
        if own and name in names.position
    ]
    return "predecessors" if sum(step < 0 for step in steps) > len(steps) / 2 else "successors"


def _models(table: Table, links: Links, model: str | None) -> list[str | None]:
    column = table.first("model")
    if column is None:
        return [model] * len(table.rows)
    models = [links.model_named(text(cell)) for cell in column.cells]
    for at, cell in enumerate(column.cells):
        if cell != "" and not models[at] and "all" not in mentions(text(cell)):
            links.faults.append(table.fault(f"precedence is given for the unknown model {quoted(cell)}", at, column))
    return models


def _read_pairs(table: Table, column: Column, links: Links, model: str | None) -> None:
    """Cells such as `1;2`, `(1, 2)` or `1 -> 2`, the first before the second."""
    if len(_pair(column.header, links.names)) == 2 and table.header_row:  # the first pair is no header
        table.rows.insert(0, Row(table.header_row, []))
        column = Column(column.index, "", Meaning(), [column.header, *column.cells])
    for at, (cell, its_model) in enumerate(zip(column.cells, _models(table, links, model), strict=True)):
        if len(pair := _pair(cell, links.names)) == 2:
            links.add(pair[0], pair[1], its_model)
        elif not re.fullmatch(r"|-1\W+-1", text(cell)):
            links.faults.append(table.fault(f"{quoted(cell)} is not one pair of known tasks, such as 1;2", at, column))


def _pair(cell: Cell, names: Names) -> list[str]:
    listed = names.listed(cell, ranges=False)
    if all(name in names.position for name in listed):
        return listed
    first = names.find(text(cell).partition(".")[0])
    readings = [sorted(pair, key=lambda name: name != first) for pair in names.readings(cell) if first in pair]
    return readings[0] if len(readings) == 1 else []
