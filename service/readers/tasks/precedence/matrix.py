"""Precedence as a matrix: a column for each task, and a mark where two tasks are ordered."""

from collections.abc import Sequence

from service.readers.cells.numerals import tick
from service.readers.cells.references import Names
from service.readers.formats.grid import Cell, text
from service.readers.remedies import Interpretation, Setting
from service.readers.results import Reading
from service.readers.tables.table import Column, Table

MATRIX = "matrix"  # stands for the header in `--column predecessors=matrix`
# Whether the column's task is before or after the row's.
_ROLES = {"predecessors": "matrix_before", "successors": "matrix_after"}


def is_mark(cell: Cell) -> bool:
    return cell != "" and bool(tick(cell))


def take_matrix(table: Table, names: Names, reading: Reading, rows: Sequence[str] = ()) -> None:
    """Take the matrix's columns, if there is one. `rows` has the id of each row, where they differ from `names`."""
    grouped = [column for column in table.taken(*_ROLES) if column.meaning.grouped]
    if 2 * len(table.columns) < len(names.position):
        return
    tasks = {column: name for column in table.free() + grouped if (name := task_of(column, names))}
    columns = [column for column in tasks if all(map(is_entry, set(column.cells)))]
    if len(columns) < 2 or 2 * len(columns) < len(names.position):
        return
    stated = table.matrix_rows or next((column.role for column in grouped if column in columns), None)
    role = stated or _direction(table, {column: tasks[column] for column in columns}, names, rows or names.ids)
    for column in tasks:
        column.take(_ROLES[role], "option" if table.matrix_rows else "content")
    reading.notes.append(f"each row of the matrix marks the task's {role}")


def task_of(column: Column, names: Names) -> str | None:
    return names.find(column.header) or names.find(column.meaning.rest)


def is_entry(cell: Cell) -> bool:
    return tick(cell) is not None or text(cell) == "-1"  # some mirror each 1 with a -1


def _direction(table: Table, tasks: dict[Column, str], names: Names, rows: Sequence[str]) -> str:
    """Tasks are listed roughly in working order, so the marks lie on one side of the diagonal."""
    steps = [
        names.position[task] - names.position[own]
        for column, task in tasks.items()
        for own, cell in zip(rows, column.cells, strict=True)
        if own in names.position and is_mark(cell)
    ]
    later, earlier = sum(step > 0 for step in steps), sum(step < 0 for step in steps)
    if later and earlier:
        answers = [Interpretation(f"the task's {role}", [Setting("column", f"{role}={MATRIX}")]) for role in _ROLES]
        raise table.ask("each row of the matrix marks either", answers)
    return "successors" if later else "predecessors"
