"""The tasks, models and times of a table whose columns have roles."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from service.common.errors import TooLarge
from service.readers.cells.headers import says_only
from service.readers.cells.numerals import is_dash, is_error, tick
from service.readers.cells.vocabulary import means
from service.readers.formats.grid import Cell, text
from service.readers.options import ReadOptions
from service.readers.results import Reading
from service.readers.tables.id_column import ids_of
from service.readers.tables.table import Column, Table
from service.readers.tasks.times.factors import time_columns
from service.readers.tasks.times.formula import row_times
from solvers.errors import Fault
from solvers.model.limits import MOST_MODELS, MOST_TASKS
from solvers.model.product import SINGLE_MODEL
from solvers.model.times import TimeUnit
from solvers.words import some_of


@dataclass
class ProductDraft:
    """Tasks without their precedence."""

    ids: list[str]  # by row; "" where the row has none
    row_models: list[str | None]  # by row: the one model that the row is about
    models: list[str] = field(default_factory=list)
    rows: dict[str, list[int]] = field(default_factory=dict)  # by task
    times: dict[str, Sequence[int]] = field(default_factory=dict)
    unit: TimeUnit = "s"
    written: dict[Column, list[int]] = field(default_factory=dict)  # by row: the cells that the times come from
    attributes: dict[str, list[str | float]] = field(default_factory=dict)  # by row: those that are worked out
    faults: list[Fault] = field(default_factory=list)


def draft_of(table: Table, options: ReadOptions, reading: Reading) -> ProductDraft:
    draft = ProductDraft(_row_ids(table), [None] * len(table.rows))
    columns = time_columns(table)
    refuse_past_limits(reading.file, len(set(draft.ids) - {""}), len(columns))
    _group_rows(table, draft)
    times = row_times(table, [f"task {name}" if name else "this row" for name in draft.ids], options, reading)
    draft.unit, draft.written, draft.attributes, by_row = times.unit, times.written, times.attributes, times.by_row
    draft.faults += times.faults
    if model := table.first("model"):
        _by_model_rows(table, model, [row[0] for row in by_row], draft)
        if model.heads_blocks():
            reading.warn(f"a blank in {model} was read as every model; if it is the model above, write it in each row")
    else:
        _by_model_columns(table, by_row, draft)
    refuse_past_limits(reading.file, 0, len(draft.models))
    _check_blanks(table, columns, draft, reading)
    return draft


def refuse_past_limits(file: str, tasks: int, models: int) -> None:
    for what, count, most in ("tasks", tasks, MOST_TASKS), ("models", models, MOST_MODELS):
        if count > most:
            raise TooLarge(f"{file} has more than the limit of {most:,} {what}")


def _row_ids(table: Table) -> list[str]:
    ids = ids_of(table)
    if table.first("model"):  # a task's further rows may leave its id out
        names = table.first("name")
        for at in range(1, len(ids)):
            if not ids[at] and (not names or names.cells[at] in ("", names.cells[at - 1])):
                ids[at] = ids[at - 1]
    return ids


def _group_rows(table: Table, draft: ProductDraft) -> None:
    column, long = table.first("task"), table.first("model") is not None
    for at, name in enumerate(draft.ids):
        if not name or is_error(name):
            draft.ids[at] = ""
            why = f"the id {name} is a spreadsheet error" if name else "this row is not empty but has no task id"
            draft.faults.append(table.fault(why, at, column))
        elif name in draft.rows and not long:
            first = table.rows[draft.rows[name][0]].number
            restarts = name == draft.ids[0] and name.isdigit()
            hint = "; where numbers restart at each station, name the station's column" * restarts
            message = f"the id {name} is repeated: a task in row {first} has it too{hint}"
            draft.faults.append(table.fault(message, at, column))
        else:
            draft.rows.setdefault(name, []).append(at)


def _by_model_columns(table: Table, by_row: list[Sequence[int]], draft: ProductDraft) -> None:
    columns, needing = table.taken("time"), table.taken("needed_by")
    if needing:
        needs = zip(*([bool(tick(cell)) for cell in column.cells] for column in needing), strict=True)
        by_row = [[time[0] * needed for needed in row] for time, row in zip(by_row, needs, strict=True)]
    by_model = needing or (columns if columns == time_columns(table) else [])
    draft.models = [_model_of(column, table) for column in by_model] or [SINGLE_MODEL]
    draft.times = {name: by_row[rows[0]] for name, rows in draft.rows.items()}


def _model_of(column: Column, table: Table) -> str:
    """A lone time column names its model only where its header is no word for time."""
    about = column.meaning
    if about.explicit or len(table.taken(str(column.role))) > 1:
        return " ".join(column.label.split())
    headed_ids = any(ids.by != "content" for ids in table.taken("task"))
    named = (
        about.role is None
        and not about.kind
        and column.header not in ("", "t")
        and headed_ids
        and column.by != "option"
    )
    return column.label if named or about.grouped else SINGLE_MODEL


def _by_model_rows(table: Table, column: Column, times: list[int], draft: ProductDraft) -> None:
    """A row names one model, several, or with a blank all of them."""
    spellings: dict[str, str] = {}
    lists = {
        cell: [spellings.setdefault(name.casefold(), name) for name in names]
        for cell, names in _model_lists(column, draft).items()
    }
    draft.models = list(spellings.values()) or [SINGLE_MODEL]
    refuse_past_limits("the table", 0, len(draft.models))
    position = {model: at for at, model in enumerate(draft.models)}
    for name, rows in draft.rows.items():
        row_of: dict[str, int] = {}
        for at in rows:
            models = lists[column.cells[at]]
            draft.row_models[at] = models[0] if len(models) == 1 and len(rows) > 1 else None
            if twice := [model for model in models or draft.models if row_of.setdefault(model, at) != at]:
                first = table.rows[row_of[twice[0]]].number
                draft.faults.append(
                    table.fault(f"task {name} is repeated: row {first} has its time on {twice[0]} too", at, column)
                )
        own = [0] * len(position)
        for model, at in row_of.items():
            own[position[model]] = times[at]
        draft.times[name] = own


def _model_lists(column: Column, draft: ProductDraft) -> dict[Cell, list[str]]:
    """`A/B` is two models where other rows name them, unless one task has a row for both `A/B` and `A`."""
    lists = {cell: _model_list(cell) for cell in dict.fromkeys(column.cells)}
    known = {name.casefold() for names in lists.values() for name in names}
    parts = {cell: re.split(r"\s*[/+&]\s*", names[0]) for cell, names in lists.items() if len(names) == 1}
    parts = {cell: own for cell, own in parts.items() if len(own) > 1 and {*map(str.casefold, own)} <= known}
    for rows in draft.rows.values() if parts else ():
        named = {name.casefold() for at in rows for name in lists[column.cells[at]]}
        for cell in (column.cells[at] for at in rows):
            if named.intersection(map(str.casefold, parts.get(cell, ()))):
                del parts[cell]
    return lists | parts


def _model_list(cell: Cell) -> list[str]:
    names = [name.strip() for name in text(cell).replace(";", ",").split(",")]
    every = "all" in means(text(cell)) or says_only(text(cell), "all", "model")
    return [] if every else [name for name in names if not is_dash(name)]


def _check_blanks(table: Table, columns: Sequence[Column], draft: ProductDraft, reading: Reading) -> None:
    """Blanks are zero times, but not where they show that a row is shifted, cut short or shares its time."""
    untimed = [
        name for name, rows in draft.rows.items() if all(column.cells[at] == "" for at in rows for column in columns)
    ]
    for name in untimed:
        first = draft.rows[name][0]
        for column in table.taken("attribute", "ignore"):
            if column.by != "option" and is_error(cell := column.cells[first]):
                message = f"task {name} has no time, and '{cell}' is a spreadsheet error"
                draft.faults.append(table.fault(message, first, column))
    if untimed and len(untimed) == len(draft.rows):
        draft.faults.append(table.header_fault("no task has a time", columns[0]))
    elif untimed:
        reading.warn(f"no time is given for task {some_of(untimed)}, which counts as 0")
    last = max(column.index for column in columns)
    short = [str(row.number) for row in table.rows if len(row.cells) <= last]
    if short and not untimed and reading.separator and columns[0].role == "time":
        reading.warn(f"row {some_of(short)} has fewer cells than the header; the missing times count as 0")
    numbers = {row.number: at for at, row in enumerate(table.rows)}
    for merge in table.sheet.merges:
        for column in columns:
            at = numbers.get(merge.top)
            if (
                merge.left == column.index
                and at is not None
                and merge.bottom in numbers
                and draft.ids[at] != draft.ids[numbers[merge.bottom]]
            ):
                draft.faults.append(table.fault("one time is merged over several tasks; give each its own", at, column))
