"""Which of a book's tables holds the tasks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from service.readers.cells.headers import LINK_ROLES, names_a_model
from service.readers.cells.numerals import tick
from service.readers.cells.vocabulary import mentions
from service.readers.formats.book import Book
from service.readers.options import ReadOptions
from service.readers.tables.finding import tables_in
from service.readers.tables.table import Table, wishes_in
from service.readers.tasks.precedence.matrix import MATRIX
from service.readers.tasks.roles import ROLES
from solvers.errors import InputError
from solvers.words import some_of

_SURE = 3


@dataclass
class Choice:
    """The task table, the tables that may go with it, and those that the user named for precedence."""

    tasks: Table
    others: list[Table]
    precedence: list[Table] = field(default_factory=list)
    has_rivals: bool = False  # other task tables, to which the other tables may belong as well


def choose(book: Book, options: ReadOptions) -> Choice:
    wishes, eligible = wishes_in(options.columns, ROLES), book.chosen(options.sheet)
    sheet_of = {table: sheet for sheet in book.sheets for table in tables_in(sheet)}
    of_sheets = [wish for wish in wishes if _names_a_sheet(wish, book, sheet_of)]
    roles = {sheet: role for role, name in of_sheets for sheet in book.named(name)}
    free = [table for table, sheet in sheet_of.items() if sheet not in roles]
    wishes = [wish for wish in wishes if wish not in of_sheets]
    tasks = _task_table([table for table in free if sheet_of[table] in eligible], wishes)
    matrix = [(role, name) for role, name in wishes if name == MATRIX and role in LINK_ROLES and not tasks.find(name)]
    for table in sheet_of:
        table.matrix_rows = matrix[0][0] if matrix else None
    tasks.overrule([wish for wish in wishes if wish not in matrix])
    rivals = [table for table in free if table is not tasks and _likeness(table) == _SURE]
    book.reading.left_out += [f"{table} (another table of tasks)" for table in rivals]
    others = [table for table in free if table is not tasks and _likeness(table) < _SURE]
    precedence = [table for table, sheet in sheet_of.items() if roles.get(sheet) == "predecessors"]
    return Choice(tasks, others, precedence, bool(rivals))


def _names_a_sheet(wish: tuple[str, str], book: Book, tables: Iterable[Table]) -> bool:
    """`--column ignore=NAME` and `--column predecessors=NAME` take a sheet, unless a task table has such a column."""
    role, name = wish
    if role not in ("ignore", "predecessors") or not book.named(name):
        return False
    return not any(_likeness(table) > 1 and table.find(name) for table in tables)


def _likeness(table: Table) -> int:
    """How surely the table is one of tasks and their times, from 0 to `_SURE`."""
    roles = {column.meaning.role for column in table.columns}
    unknown = [column for column in table.columns if column.meaning.role is None and column.holds_times()]
    numbers = [column for column in unknown if any(tick(cell) is None for cell in column.sample())]
    timed = bool(roles & {"time", "cycle_time", "bare_unit"})
    title = mentions(table.sheet.name or "")
    if not table.rows or not (timed or numbers) or (not timed and title & {*LINK_ROLES, "demand"}):
        return 0
    if not roles & {"task", "id", "name"}:
        return int(not roles & {"model", "station", "demand"})
    said = timed or roles & set(LINK_ROLES) or "time" in title or any(names_a_model(column.label) for column in numbers)
    return _SURE if said else 2


def _task_table(tables: list[Table], wishes: Sequence[tuple[str, str]]) -> Table:
    if not tables:
        raise InputError("every sheet is left out by --column, so there are no tasks", "columns")
    ranks = {
        table: (all(table.find(header) for _, header in wishes), _likeness(table), not table.sheet.hidden)
        for table in tables
    }
    highest = max(ranks.values())
    best = [table for table in tables if ranks[table] == highest]
    sheets = list(dict.fromkeys(table.sheet.name for table in best))
    if len(sheets) > 1:
        listed = some_of([f"'{name}'" for name in sheets])
        trouble = "could each hold the tasks" if ranks[best[0]][1] else "show no tasks with times"
        raise InputError(f'the sheets {listed} {trouble}; choose one with --sheet "{sheets[0]}"', "sheet")
    if len(best) > 1 and ranks[best[0]][1] == _SURE and not best[1].headed("station"):
        raise InputError(
            [best[1].header_fault("a second table of tasks starts here; give each a sheet or a file of its own")]
        )
    if not best[0].rows:
        raise InputError([best[0].header_fault("there is a header but no tasks under it")])
    return best[0]
