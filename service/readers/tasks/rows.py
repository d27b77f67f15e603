"""Which rows of a table are tasks, and not totals, section titles or notes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import mode

from service.readers.cells.headers import LINK_ROLES, is_code, meaning
from service.readers.cells.numerals import BadCell, is_time, number
from service.readers.cells.references import is_none
from service.readers.cells.vocabulary import means, mentions
from service.readers.formats.grid import Cell, Row, text
from service.readers.results import Reading
from service.readers.tables.id_column import is_wordy
from service.readers.tables.table import SAMPLE, Column, Table

OPTION = "option: "  # opens a row that marks the models with that option

_TOTAL, _NOTE, _APART = "a total", "a title or note", "under the table"
_SUMMARIES = {"total", "average", "summary", "demand"}


@dataclass
class Footers:
    """Rows that say something about each model."""

    demand: Row | None = None
    options: dict[str, Row] = field(default_factory=dict)


def keep_tasks(table: Table, reading: Reading) -> Footers:
    """Drop every other row from the table, and say why."""
    judge, footers, kept = _Judge(table), Footers(), []
    for at, row in enumerate(table.rows):
        if (why := judge.why_not(at)) is None:
            kept.append(at)
        elif (label := judge.label(at)).startswith(OPTION):
            footers.options[label.removeprefix(OPTION)] = row
        elif "demand" in means(label) and judge.timed(at):
            footers.demand = row
        else:
            reading.leave_out(table.sheet, row, why)
            if why == _APART:
                reading.warn(f"{table.place(at)}: '{label}' stands apart from the tasks and was left out")
    table.keep(kept)
    return footers


class _Judge:
    """Asked about each row in turn, from the top."""

    def __init__(self, table: Table) -> None:
        self.table, self.ids, self.names = table, table.first("task"), table.first("name")
        self.times, self.links = table.taken("time", "time_part"), table.taken(*LINK_ROLES)
        self.long = table.first("model") is not None
        self.coded = self.ids is not None and not is_wordy(self.ids)
        self.referred = _referred_to(self.links)
        self.last_code = next((at for at in reversed(range(len(table.rows))) if _looks_coded(self.id(at))), -1)
        self.series = mode(_series(self.id(at)) for at in range(min(len(table.rows), SAMPLE)))
        self.named = bool(self.names and self.names.sample())
        self.count, self.sum, self.run = 0, 0.0, 0.0  # tasks so far, their time, and their time since the last total
        self.ended = False  # past the last task with a code, and past a gap or a total

    def id(self, at: int) -> str:
        return text(self.ids.cells[at]) if self.ids else ""

    def label(self, at: int) -> str:
        """The first text of the row."""
        name = text(self.names.cells[at]) if self.names else ""
        return (
            self.id(at)
            or name
            or next(
                (cell for cell in self.table.rows[at].cells if isinstance(cell, str) and cell and not is_time(cell)), ""
            )
        )

    def timed(self, at: int) -> bool:
        return any(column.cells[at] != "" for column in self.times)

    def linked(self, at: int) -> bool:
        return any(not is_none(text(column.cells[at])) for column in self.links)

    def why_not(self, at: int) -> str | None:
        """Why the row is no task; None if it is one."""
        own, rows = self.id(at), self.table.rows
        self.ended |= at > self.last_code >= 0 and rows[at].number > rows[at - 1].number + 1
        name = text(self.names.cells[at]) if self.names else ""
        if self.ids and self.ids.meaning.explicit:  # every row with an id is a task
            return _NOTE if own.startswith(OPTION) else None
        if own in self.referred or (own and self.linked(at) and self.timed(at) and not self._labels_a_sum(at, own)):
            why = None
        elif _looks_coded(own) and not mentions(own) & _SUMMARIES:
            why = self._why_not_coded(at, name)
        else:
            why = self._why_not_worded(at, own, name)
        if why is None:
            value = _value(self.times[0].cells[at])
            self.count, self.run, self.sum = self.count + 1, self.run + value, self.sum + value
        elif why == _TOTAL:
            self.run, self.ended = 0.0, self.ended or at > self.last_code
        return why

    def _labels_a_sum(self, at: int, own: str) -> bool:
        """A total or a summary may have a number in any column, also under the predecessors."""
        return (self._adds_up(at) and _says_only_total(own)) or (
            self.ended and not _looks_coded(own) and _is_summary(own)
        )

    def _adds_up(self, at: int) -> bool:
        """Whether the row's time is the sum of all above it, or of those since the last total."""
        value = _value(self.times[0].cells[at])
        return self.count > 1 and any(abs(value - total) <= 0.002 * total for total in (self.run, self.sum) if total)

    def _why_not_coded(self, at: int, name: str) -> str | None:
        """Numbering is often filled down past the last task."""
        if name:
            return _TOTAL if self._adds_up(at) and _says_only_total(name) else None
        cells = self.table.rows[at].cells
        if cells.count("") < len(cells) - 1:
            return None
        if _series(self.id(at)) != self.series and " " in self.id(at):
            return _NOTE
        return "only a number" if self.named else None

    def _why_not_worded(self, at: int, own: str, name: str) -> str | None:
        label = self.label(at)
        if label.startswith((OPTION, "# ")):
            return _NOTE
        if "total" in means(label) or ("total" in mentions(label) and (self.coded or self._adds_up(at))):
            return _TOTAL
        if _is_summary(label) and (self.coded or self._only_summaries_follow(at)):
            return "a summary"
        if not self.timed(at):
            return None if self._is_untimed_task(at, own, name) else _NOTE
        if not label and self._adds_up(at):
            return _TOTAL
        return _APART if self.coded and self.ended and not self.long else None

    def _only_summaries_follow(self, at: int) -> bool:
        """Among tasks that go by their names, one may be called `Min` or `Sum`."""
        rest = range(at + 1, min(at + SAMPLE, len(self.table.rows)))
        return all(
            not self.timed(row) or self.label(row).startswith(OPTION) or _is_summary(self.label(row)) for row in rest
        )

    def _is_untimed_task(self, at: int, own: str, name: str) -> bool:
        filled = sum(column.cells[at] != "" for column in self.table.columns if column.header)
        if self.coded:
            return not self.ended and (self.linked(at) or (bool(own and name) and at < self.last_code))
        return bool(own or name) and filled > 1


def _looks_coded(name: str) -> bool:
    return (
        is_code(name)
        or is_time(name)
        or (" " not in name and any(map(str.isdigit, name)))
        or bool(re.fullmatch(r"\w+ \d+", name))
    )


def _series(name: str) -> str:
    return name.rstrip("0123456789")


def _says_only_total(label: str) -> bool:
    """`Total` or `Total time`, but not `Total inspection`."""
    return "total" in means(meaning(label).rest)


def _is_summary(label: str) -> bool:
    about = meaning(label.rstrip(":"))
    return bool(means(about.rest or label) & _SUMMARIES) or (
        about.role == "cycle_time" and label.lower() not in ("cycle", "ct")
    )


def _referred_to(links: Sequence[Column]) -> set[str]:
    listed = ",".join(text(cell) for column in links for cell in set(column.cells))
    return {word for word in set(map(str.strip, re.split(r"[,;]", listed))) if not is_none(word)}


def _value(cell: Cell) -> float:
    try:
        return (
            cell.total_seconds() if hasattr(cell, "total_seconds") else number(cell, "," if "," in text(cell) else ".")
        )
    except BadCell:
        return 0.0
