"""Precedence from the columns of a table: predecessors, successors or a matrix."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from service.common.errors import TooLarge
from service.readers.cells.headers import LINK_ROLES
from service.readers.cells.references import Names, dashes_separate, has_range
from service.readers.cells.vocabulary import key
from service.readers.formats.grid import quoted
from service.readers.limits import MOST_PAIRS
from service.readers.results import Reading
from service.readers.tables.table import Column, Table
from service.readers.tasks.precedence.matrix import is_entry, is_mark, task_of
from solvers.errors import Fault
from solvers.model.product import Product


class Link(NamedTuple):
    before: str
    after: str
    model: str | None  # None: on every model


def with_links(product: Product, links: Sequence[Link]) -> Product:
    """The product with this precedence in place of its own."""
    lists: dict[str, dict[str | None, dict[str, None]]] = {task.id: {} for task in product.tasks}
    for before, after, model in links:
        lists[after].setdefault(model, {})[before] = None
    tasks = (
        replace(
            task,
            predecessors=tuple(lists[task.id].get(None, ())),
            predecessors_by_model={model: tuple(names) for model, names in lists[task.id].items() if model is not None},
        )
        for task in product.tasks
    )
    return replace(product, tasks=tuple(tasks))


@dataclass
class Links:
    """Gathers the precedence pairs of a product, and what is wrong with them."""

    names: Names
    models: Sequence[str]
    reading: Reading
    found: list[Link] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)

    def add(self, before: str, after: str, model: str | None) -> None:
        self.found.append(Link(before, after, model))

    def model_named(self, label: str) -> str | None:
        if label in self.models:
            return label
        return next((model for model in self.models if key(model) == key(label)), None) if key(label) else None

    def read(self, table: Table, ids: Sequence[str], models: Sequence[str | None]) -> None:
        """`ids` and `models` say which task, and which model if any, each row is about."""
        for column in table.taken(*LINK_ROLES):
            own_model = self.model_named(column.meaning.rest)
            for at, others in self._lists(table, column, ids):
                for other in others:
                    before, after = (other, ids[at]) if column.role == "predecessors" else (ids[at], other)
                    self.add(before, after, own_model or models[at])
        for column in table.taken("matrix_before", "matrix_after"):
            other = str(task_of(column, self.names))
            for at, cell in enumerate(column.cells):
                if is_mark(cell) and ids[at] and ids[at] != other:
                    before, after = (other, ids[at]) if column.role == "matrix_before" else (ids[at], other)
                    self.add(before, after, models[at])
                elif not is_entry(cell):
                    self.faults.append(
                        table.fault(f"{quoted(cell)} is neither a mark of the matrix nor blank", at, column)
                    )

    def _lists(self, table: Table, column: Column, ids: Sequence[str]) -> Iterator[tuple[int, list[str]]]:
        """The tasks that each row's cell names."""
        known, ranges = self.names.position, not dashes_separate(column.cells, self.names)
        way = -1 if column.role == "predecessors" else 1
        written = self._as_written(column, ids, ranges)
        plain = {at: listed for at, listed in written if all(map(known.__contains__, listed))}
        steps = [way * (known[name] - known[ids[at]]) for at, listed in plain.items() for name in listed]
        if len(steps) > 1 and max(steps) < 0 and column.by != "option":
            other = next(role for role in LINK_ROLES if role != column.role)
            self.reading.warn(f"{column} runs against the order of the rows; for {other}, give {column.flag(other)}")
        dashed = (at for at in plain if ranges and has_range(column.cells[at]))
        if any(len(plain[at]) > len(self.names.listed(column.cells[at], ranges=False)) for at in dashed):
            self.reading.warn(f"{column}: a dash between two tasks was read as a range, with all tasks in between")
        order = way if min(steps, default=1) > 0 else 0
        for at, listed in written:
            yield at, listed if at in plain else self._mended(table, column, at, ids[at], listed, order)

    def _as_written(self, column: Column, ids: Sequence[str], ranges: bool) -> list[tuple[int, list[str]]]:
        lists, size = [], len(self.found)
        for at, cell in enumerate(column.cells):
            if cell != "" and ids[at]:
                lists.append((at, self.names.listed(cell, ranges)))
                if (size := size + len(lists[-1][1])) > MOST_PAIRS:
                    raise TooLarge(f"{self.reading.file} has more than the limit of {MOST_PAIRS:,} precedence pairs")
        return lists

    def _mended(self, table: Table, column: Column, at: int, own: str, listed: list[str], way: int) -> list[str]:
        """Recover a list that a spreadsheet made into a number or a date, where only one list fits.

        `way` is the direction of all other cells, if they have one.
        """
        known, cell = self.names.position, column.cells[at]
        readings = [names for names in self.names.readings(cell) if own not in names]
        readings = [
            names for names in readings if all(way * (known[name] - known[own]) > 0 for name in names)
        ] or readings
        if len(readings) == 1:
            self.reading.warn(
                f"{table.place(at, column)}: {quoted(cell)} was read as the tasks {', '.join(readings[0])}"
            )
            return readings[0]
        if readings:
            choices = " or ".join(f"'{', '.join(names)}'" for names in readings)
            messages = [f"task {own}: {quoted(cell)} was typed as either {choices}; type it again with semicolons"]
        else:
            noun = str(column.role).removesuffix("s")
            messages = [f"task {own} has the unknown {noun} {quoted(name)}" for name in listed if name not in known]
        self.faults += [table.fault(message, at, column) for message in messages[:10]]
        return [] if readings else [name for name in listed if name in known]
