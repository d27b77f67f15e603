"""Which column holds the ids: they are unique, and predecessors refer to them."""

import re
from itertools import pairwise
from typing import NamedTuple

from service.readers.cells.headers import LINK_ROLES, is_code, names_a_model
from service.readers.cells.numerals import is_time, narrow
from service.readers.cells.references import Names
from service.readers.formats.grid import text
from service.readers.results import Reading
from service.readers.tables.restarts import restarts
from service.readers.tables.table import SAMPLE, Column, Table

_WHOLE = re.compile(r"\d+(?:[.,]0+)?|\d(?:\.\d+)?[eE]\+?\d\d?", re.A)
_MOST_TRIED = 12  # columns that are tried as ids against their header


def ids_of(table: Table) -> list[str]:
    """The id of each row. Without a column for them, tasks are numbered in order."""
    column = table.first("task")
    return _ids(column) if column else [str(number) for number in range(1, len(table.rows) + 1)]


def _ids(column: Column) -> list[str]:
    """`1.0` is task 1, unless others are `1.1` and `1.2`. `01` stays as it is."""
    if column.meaning.explicit:
        return [text(cell) for cell in column.cells]
    ids = [" ".join(text(cell).split()) for cell in column.cells]
    if (digits := "".join(ids)).isascii() and digits.isdigit():
        return ids
    ids = [narrow(name) if name.isdigit() else name for name in ids]
    if all(_WHOLE.fullmatch(name) or not is_time(name) for name in ids):
        return [
            text(float(name.replace(",", "."))) if _WHOLE.fullmatch(name) and not name.isdigit() else name
            for name in ids
        ]
    return ids


def is_wordy(column: Column) -> bool:
    """Whether the column holds descriptions, not codes or numbers."""
    sample = [text(cell) for cell in column.sample()]
    wordy = [cell for cell in sample if " " in cell or not any(map(str.isdigit, cell))]
    return 2 * sum(not is_code(cell) and not is_time(cell) for cell in wordy) > len(sample)


def choose_ids(table: Table, reading: Reading) -> None:
    for column in table.headed("task"):
        if column.meaning.explicit and not table.first("task"):
            column.take("task")
    if table.first("task"):
        return
    headed = sorted((column for column in table.headed("id", "task", "sequence") if column.sample()), key=_rank)
    others = [] if any(column.meaning.role != "sequence" for column in headed) else _unheaded(table)
    candidates = headed + others
    if any(column.sample() for column in table.taken(*LINK_ROLES)):
        chosen = _referred_to(table, candidates, reading)
    else:
        named = [column for column in candidates if column.meaning.role or column is table.columns[0]]
        chosen = next((column for column in named if _is_unique(table, column)), None)
        # Descriptions and places in a sequence may repeat. Codes that repeat are a mistake, which is reported later.
        codes = (column for column in headed if column.meaning.role != "sequence" or restarts(table, column))
        chosen = chosen or next((column for column in codes if not is_wordy(column)), None)
    if chosen:
        chosen.take("task", "header" if chosen.meaning.role in ("id", "task", "sequence", "name") else "content")
    else:
        reading.notes.append("no column holds ids, so the tasks are numbered in the order of their rows")


def _rank(column: Column) -> tuple[bool, bool, bool, bool]:
    """Codes come before a mere count of the rows, and that before descriptions."""
    role = column.meaning.role
    return is_wordy(column), role == "sequence", role == "id" and counts_rows(column), role != "id"


def counts_rows(column: Column) -> bool:
    sample = [text(cell) for cell in column.sample()]
    return any(sample == [str(number) for number in range(start, start + len(sample))] for start in (0, 1))


def _unheaded(table: Table) -> list[Column]:
    """Columns that could be ids by their content alone."""
    columns = []
    for column in table.headed(None, "name", "attribute"):
        sample = [text(cell) for cell in column.sample() if is_time(cell)]
        rising = all(map(_WHOLE.fullmatch, sample)) and all((len(a), a) < (len(b), b) for a, b in pairwise(sample))
        linked = bool(table.taken(*LINK_ROLES)) and all(map(_WHOLE.fullmatch, sample))
        fits = (rising or linked or not column.holds_times()) and not names_a_model(column.label)
        if fits and (column.meaning.role == "name" or _is_unique(table, column, slack=0.1)):
            columns.append(column)
    return [column for column in columns if column.meaning.role != "attribute" or column is table.columns[0]]


def _is_unique(table: Table, column: Column, slack: float = 0) -> bool:
    """Unique at least within each model, where a column names models."""
    models = table.taken("model") or table.headed("model")
    within = models[0].cells if models else [""] * len(column.cells)
    keys = [pair for pair in zip(column.cells, within, strict=True) if pair[0] != ""]
    return len(set(keys)) >= (1 - slack) * len(keys) > 0 and (bool(models) or 2 * len(keys) >= len(column.cells))


class _Fit(NamedTuple):
    """How the references in a table's predecessors and successors fit some ids."""

    references: int
    found: int  # as some other task
    in_order: int  # found, and pointing the way that their header says

    @property
    def score(self) -> int:
        return self.found + self.in_order


def _referred_to(table: Table, candidates: list[Column], reading: Reading) -> Column | None:
    """The column in which the predecessors are found. None if they are the numbers of the rows."""
    best: Column | None
    if len(candidates) == 1 and candidates[0].meaning.role in ("id", "task") and not is_wordy(candidates[0]):
        best = candidates[0]
    else:
        scores = {column: _fit(table, _ids(column)).score for column in candidates}
        best = max(candidates, key=scores.__getitem__, default=None)
        if best and not scores[best] and _fit(table, ids_of(table)).score:
            best = None
    if better := _fitting_better(table, best):
        return better
    if best is None:
        reading.warn("predecessors were taken as the numbers of the tasks, counted from the first row")
    return best


def _fitting_better(table: Table, best: Column | None) -> Column | None:
    """A column that the references fit plainly better holds the ids, whatever its header says."""
    own = _fit(table, _ids(best) if best else ids_of(table))
    if best and ((own.found == own.references and 2 * own.in_order >= own.found) or restarts(table, best)):
        return None
    others = table.taken("station") + table.headed(None, "name", "attribute", "id", "task", "sequence")
    for column in others[:_MOST_TRIED]:
        if column is not best and column.by != "option" and len(set(column.sample())) == len(column.sample()):
            fit = _fit(table, _ids(column))
            wins = fit.score > own.score or (best is None and column.role == "station" and fit.score == own.score)
            if wins and fit.in_order >= max(2, 0.8 * fit.references):  # one reference fits almost any column
                return column
    return None


def _fit(table: Table, ids: list[str]) -> _Fit:
    names, steps = Names(ids), []
    for column in table.taken(*LINK_ROLES):
        way = -1 if column.role == "predecessors" else 1
        for own, cell, row in zip(ids[:SAMPLE], column.cells, table.rows, strict=False):
            if own and cell != "" and any(map(is_time, row.cells)):  # a signature has no number
                place = names.position[own]
                steps += [way * (names.position.get(name, place) - place) for name in names.listed(cell)]
    return _Fit(len(steps), sum(map(bool, steps)), sum(step > 0 for step in steps))
