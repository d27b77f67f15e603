"""Which of a book's tables holds the tasks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from service.readers.cells.headers import LINK_ROLES, meaning, names_a_model, names_a_station
from service.readers.cells.numerals import is_error, tick
from service.readers.cells.vocabulary import key, mentions
from service.readers.formats.book import Book
from service.readers.options import ReadOptions
from service.readers.remedies import Ambiguity, Interpretation, Setting, on_a_page, option, remedy
from service.readers.tables.finding import tables_in
from service.readers.tables.table import Column, Table, wishes_in
from service.readers.tasks.precedence.matrix import MATRIX
from service.readers.tasks.roles import ROLES
from solvers.errors import InputError
from solvers.words import some_of

_SURE = 3
_MOST_SHEETS_OFFERED = 8


@dataclass
class Choice:
    """The task table, the tables that may go with it, and those that the user named for precedence."""

    tasks: Table
    others: list[Table]
    precedence: list[Table] = field(default_factory=list)
    rivals: list[Table] = field(default_factory=list)  # other task tables, to which the others may belong as well


def choose(book: Book, options: ReadOptions) -> Choice:
    """The tables are found anew for each choice, since reading one uses it up."""
    wishes, eligible = wishes_in(options.columns, ROLES), book.chosen(options.sheet)
    found = {sheet: tables_in(sheet) for sheet in book.sheets}
    of_sheets = [wish for wish in wishes if _names_a_sheet(wish, book, _all(found.values()))]
    roles = {sheet.name: role for role, name in of_sheets for sheet in book.named(name)}
    wishes = [wish for wish in wishes if wish not in of_sheets]
    # Where the user has named the header row, it holds for the sheet of the tasks alone.
    candidates = {
        sheet.name: found[sheet] if sheet in found else tables_in(sheet)
        for sheet in eligible
        if sheet.name not in roles
    }
    tasks = _task_table(
        _all(each[:1] if options.header_row is not None else each for each in candidates.values()), wishes
    )
    own = next(name for name, each in candidates.items() if tasks in each)
    by_name = {sheet.name: each for sheet, each in found.items()} | {own: candidates[own]}
    matrix = [(role, name) for role, name in wishes if name == MATRIX and role in LINK_ROLES and not tasks.find(name)]
    for table in _all(by_name.values()):
        table.matrix_rows = matrix[0][0] if matrix else None
    tasks.overrule([wish for wish in wishes if wish not in matrix])
    free = [table for table in _all(each for name, each in by_name.items() if name not in roles) if table is not tasks]
    rivals = [table for table in free if _likeness(table) == _SURE]
    others = [table for table in free if table not in rivals and not _belongs_to(table, rivals, tasks)]
    precedence = _all(each for name, each in by_name.items() if roles.get(name) == "predecessors")
    return Choice(tasks, others, precedence, [table for table in free if table not in others])


def _all(lists: Iterable[list[Table]]) -> list[Table]:
    return [table for tables in lists for table in tables]


def _belongs_to(table: Table, rivals: Sequence[Table], tasks: Table) -> bool:
    """Whether the table is on the sheet of other tasks, or on one named for them, such as `Precedence Large`."""
    names = {key(rival.sheet.name) for rival in rivals if rival.sheet.name and rival.sheet.name != tasks.sheet.name}
    name = table.sheet.name or ""
    return key(name) in names or key(meaning(name).rest) in names


def _names_a_sheet(wish: tuple[str, str], book: Book, tables: Iterable[Table]) -> bool:
    """`ignore=NAME` and `predecessors=NAME` take a sheet, unless a task table has such a column."""
    role, name = wish
    if role not in ("ignore", "predecessors") or not book.named(name):
        return False
    return not any(_likeness(table) > 1 and table.find(name) for table in tables)


def _is_unexplained(column: Column) -> bool:
    return column.meaning.role is None or names_a_station(column.label)


def _likeness(table: Table) -> int:
    """How surely the table is one of tasks and their times, from 0 to `_SURE`."""
    roles = {column.meaning.role for column in table.columns}
    unknown = [column for column in table.columns if _is_unexplained(column) and column.holds_times()]
    numbers = [column for column in unknown if any(tick(cell) is None for cell in column.sample())]
    headed = [column for column in table.columns if column.meaning.role in ("time", "cycle_time", "bare_unit")]
    timed = any(each.holds_times() or not each.sample() or is_error(each.sample()[0]) for each in headed)
    title = mentions(table.sheet.name or "")
    if not table.rows or not (headed or numbers) or (not timed and title & {*LINK_ROLES, "demand"}):
        return 0
    if not (timed or numbers):  # prose about a time column, or times that cannot be read
        return 1
    if not roles & {"task", "id", "name"}:
        return _SURE if timed and roles & set(LINK_ROLES) else int(not roles & {"model", "station", "demand"})
    said = timed or roles & set(LINK_ROLES) or "time" in title or any(names_a_model(column.label) for column in numbers)
    return _SURE if said else 2


def _task_table(tables: list[Table], wishes: Sequence[tuple[str, str]]) -> Table:
    if not tables:
        raise InputError(f"every sheet is left out by {option('column')}, so there are no tasks", "columns")
    ranks = {
        table: (all(table.find(header) for _, header in wishes), _likeness(table), not table.sheet.hidden)
        for table in tables
    }
    highest = max(ranks.values())
    best = [table for table in tables if ranks[table] == highest]
    sheets = list(dict.fromkeys(str(table.sheet.name) for table in best))
    if len(sheets) > 1:
        raise _which_sheet(sheets, likely=highest[1] > 0)
    if len(best) > 1 and highest[1] == _SURE and not _sums_up_stations(best[1]):
        how = f"give each a sheet or a file of its own, or choose the later with {_header_row(best[1])}"
        raise InputError([best[1].header_fault(f"a second table of tasks starts here; {how}")])
    if not best[0].rows:
        raise InputError([best[0].header_fault("there is a header but no tasks under it")])
    return best[0]


def _header_row(table: Table) -> str:
    return option("header_row", table.header_row)


def _sums_up_stations(table: Table) -> bool:
    """Whether the table has one row for each station, and so is a result and no list of tasks."""
    return any(len(set(column.sample())) == len(column.sample()) for column in table.headed("station"))


def _which_sheet(sheets: Sequence[str], likely: bool) -> InputError:
    each = [Setting("sheet", name) for name in sheets]
    answers = [Interpretation(f"only '{setting.value}'", [setting]) for setting in each[:_MOST_SHEETS_OFFERED]]
    message = f"the sheets {some_of([repr(name) for name in sheets])} "
    if on_a_page():
        message += "could each hold the tasks:" if likely else "show no tasks with times:"
        answers += [Interpretation("all of them, each as a model", each)] * likely
    elif likely:
        message += f"could each hold the tasks; choose one with {remedy(each[0])}, "
        message += f"or join them as models with {remedy(*each)}"
    else:
        message += f"show no tasks with times; choose one with {remedy(each[0])}"
    return InputError([Ambiguity(message, "sheet", None, tuple(answers))])
