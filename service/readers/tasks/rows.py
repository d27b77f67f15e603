"""Which rows of a table are tasks, and not totals, section titles, spare rows or notes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from statistics import mode

from service.readers.cells.headers import LINK_ROLES, names_a_station
from service.readers.cells.numerals import is_dash, is_error, is_time, rough_value
from service.readers.cells.references import is_none
from service.readers.cells.vocabulary import means, mentions
from service.readers.formats.grid import Cell, Row, text
from service.readers.formats.workbooks.scan import UNCOMPUTED
from service.readers.results import Reading
from service.readers.tables.id_column import is_wordy
from service.readers.tables.table import SAMPLE, Column, Table
from service.readers.tasks.row_labels import (
    SUMMARIES,
    is_form_label,
    is_summary,
    looks_coded,
    mentions_total,
    names_a_figure,
    names_a_volume,
    names_the_demand,
    says_only_total,
)
from service.readers.tasks.times.factors import time_columns
from solvers.errors import InputError
from solvers.kernels.lazy import cached_property

OPTION = "option: "  # opens a row that marks the models with that option

_TOTAL, _HEADING, _SUMMARY = "a total", "the sum of the tasks under it", "a summary"
_NOTE, _SPARE, _APART = "a title or note", "a spare row with no task", "under the table"
_COLUMNS_SUMMED = 8  # enough of a wide table's times to tell a total by


@dataclass
class OtherRows:
    """Rows that are no tasks, but say something about them."""

    demand: Row | None = None
    options: dict[str, Row] = field(default_factory=dict)
    totals: list[Row] = field(default_factory=list)


def keep_tasks(table: Table, reading: Reading) -> OtherRows:
    """Drop every other row from the table, and say why."""
    sorter, others, kept = _RowSorter(table), OtherRows(), []
    for at, row in enumerate(table.rows):
        if (why := sorter.why_no_task(at)) is None:
            kept.append(at)
        elif (label := sorter.label(at)).startswith(OPTION):
            others.options[label.removeprefix(OPTION)] = row
        elif names_the_demand(label) and sorter.has_time(at) and not others.demand and not sorter.by_model:
            others.demand = row
        else:
            reading.leave_out(table.sheet, row, why)
            if why == _TOTAL:
                others.totals.append(row)
            if why == _APART:
                reading.warn(f"{table.place(at)}: '{label}' stands apart from the tasks and was left out")
    last_total = others.totals[-1].number if others.totals else 0
    under = [at for at in kept if table.rows[at].number > last_total]
    if sorter.had_plain_total and not sorter.coded and 0 < len(under) < len(kept):
        reading.warn(
            f"{table.place(under[0])}: '{sorter.label(under[0])}' stands under a total, but was taken as a task"
        )
    table.keep(kept)
    return others


class _RowSorter:
    """Tells tasks from other rows. It is asked about each row in turn, from the top, and keeps count."""

    def __init__(self, table: Table) -> None:
        self.table, self.ids, self.names = table, table.first("task"), table.first("name")
        self.times, self.links = time_columns(table), table.taken(*LINK_ROLES)
        self.by_model = table.first("model") is not None  # a row for each task and model
        self.coded = self.ids is not None and not is_wordy(self.ids)  # tasks have codes, and do not go by their names
        self.named = bool(self.names and self.names.sample())
        self.referred = _referred_to(self.links)
        from_the_end = range(len(table.rows) - 1, -1, -1)
        self.last_code = next((at for at in from_the_end if looks_coded(self.id(at))), -1)
        self.last_timed = next((at for at in from_the_end if self.value(at)), -1)
        self.last_name = next((at for at in from_the_end if self._is_named_task(at)), -1)
        self.series = mode(_series(self.id(at)) for at in range(min(len(table.rows), SAMPLE)))
        self.seen: set[str] = set()
        self.count, self.sum = 0, 0.0  # the tasks so far, and their time
        self.section_count, self.section_sum = 0, 0.0  # the same since the last total
        self.past_codes = False  # past the last task with a code, and past a gap or a total
        self.past_total = False  # past the total that closes the table
        self.had_plain_total = False  # the last total so far is not called a subtotal
        self.interrupted = False  # a gap or some other row has come since the last task

    def id(self, at: int) -> str:
        return text(self.ids.cells[at]) if self.ids else ""

    def name(self, at: int) -> str:
        return text(self.names.cells[at]) if self.names else ""

    def _is_named_task(self, at: int) -> bool:
        return not _is_nothing(self.name(at)) and self.has_time(at) and not is_summary(self.name(at))

    def label(self, at: int) -> str:
        """The row's id, or else its name, or else its first text."""
        texts = (cell for cell in self.table.rows[at].cells if isinstance(cell, str) and cell and not is_time(cell))
        return self.id(at) or self.name(at) or next(texts, "")

    def value(self, at: int) -> float:
        return sum(rough_value(column.cells[at]) for column in self.times[:_COLUMNS_SUMMED])

    def has_time(self, at: int) -> bool:
        return any(column.cells[at] != "" for column in self.times)

    def has_links(self, at: int) -> bool:
        return any(not is_none(text(column.cells[at])) for column in self.links)

    def why_no_task(self, at: int) -> str | None:
        """None if the row is a task."""
        own, rows = self.id(at), self.table.rows
        after_gap = at > 0 and rows[at].number > rows[at - 1].number + 1
        self.past_codes |= after_gap and at > self.last_code >= 0
        self.interrupted |= after_gap
        if self.ids and self.ids.meaning.explicit:  # every row with an id is a task
            return _NOTE if own.startswith(OPTION) else None
        if own in self.referred or (own and self.has_links(at) and self.has_time(at) and not self._labels_a_sum(at)):
            why = None
        elif self._is_spare(at):
            why = _SPARE
        elif self._is_closing_note(at):
            why = _NOTE
        elif self._heads_its_parts(at):
            why = _HEADING
        elif looks_coded(own) and not mentions(own) & SUMMARIES and not self._is_station_total(at):
            why = self._why_not_coded(at)
        else:
            why = self._why_not_worded(at)
        self._count(at, why)
        return why

    def _count(self, at: int, why: str | None) -> None:
        self.interrupted = why is not None
        if why is None:
            value = self.value(at)
            self.count, self.sum = self.count + 1, self.sum + value
            self.section_count, self.section_sum = self.section_count + 1, self.section_sum + value
            self.seen.add(self.id(at))
        elif why == _TOTAL:
            self.had_plain_total = says_only_total(self.label(at)) and "subtotal" not in mentions(self.label(at))
            self.past_total |= self._closes_the_table(at)
            self.section_count, self.section_sum = 0, 0.0
            self.past_codes |= at > self.last_code

    def _closes_the_table(self, at: int) -> bool:
        """Whether the total is that of all tasks, and not of the first section with more to follow."""
        rest = range(at + 1, min(at + SAMPLE, len(self.table.rows)))
        unknown = self.times[0].cells[at] == UNCOMPUTED
        if not self.had_plain_total or not (unknown or _equal(self.value(at), self.sum)):
            return False
        below = [row for row in rest if self.value(row) or any(map(is_error, self.table.rows[row].cells))]
        labels = [self.label(row) for row in below]
        figures = any(is_summary(each) or is_form_label(each) or names_a_figure(each) for each in labels)
        return not labels or (figures and not any(map(mentions_total, labels)))

    def _labels_a_sum(self, at: int) -> bool:
        """A total, a summary or a signature may have something in any column, also under the predecessors."""
        own = self.id(at)
        if looks_coded(own):
            return False
        closing = is_summary(own) or is_form_label(own) or (at > self.last_timed and self.coded)
        return (says_only_total(own) and self._adds_up(at)) or (closing and (self.past_codes or at > self.last_timed))

    def _adds_up(self, at: int) -> bool:
        """Whether the row's time is the sum of all above it, or of those since the last total."""
        return self.count > 1 and any(_equal(self.value(at), total) for total in (self.section_sum, self.sum))

    def _is_spare(self, at: int) -> bool:
        """Formulas and numbering are often filled down past the last task, where they give 0 or divide by it."""
        own, name = self.id(at), self.name(at)
        if at > self.last_timed and self.coded:  # a formula that refers to an empty cell gives 0
            own, name = "" if own == "0" else own, "" if name == "0" or (not own and _is_nothing(name)) else name
        numbered = self.named and self.coded and at > max(self.last_name, self.last_timed) and not is_error(own)
        if name or (own and not numbered) or not (self.ids or self.names) or self.has_links(at):
            return False
        return self.has_time(at) and all(_is_nothing(column.cells[at]) for column in self.times)

    def _is_closing_note(self, at: int) -> bool:
        """Signatures and notes stand under the last time, in whatever columns."""
        if at <= self.last_timed or self.last_timed < 0 or any(map(is_error, self.table.rows[at].cells)):
            return False
        own, label = self.id(at), self.label(at)
        if self.coded and looks_coded(own) and _series(own) == self.series and own not in self.seen:
            return False
        may_be_task = self.has_time(at) and not self.coded and not self.past_total  # with a time such as "tbd"
        first = text(next(cell for cell in self.table.rows[at].cells if cell != ""))
        return (
            is_form_label(label)
            or is_form_label(first)
            or (self.interrupted and not may_be_task and not is_summary(label))
        )

    def _heads_its_parts(self, at: int) -> bool:
        """Whether the row is a heading with the sum of its tasks, such as `2` above `2.1` and `2.2`."""
        if at + 2 >= len(self.table.rows) or self.by_model:
            return False
        own, following = self.id(at), self.id(at + 1)
        outlined = bool(own) and following.startswith(f"{own}.")
        uncoded = self.coded and not looks_coded(own) and looks_coded(following) and bool(self.label(at))
        if not (outlined or uncoded or (self._names_a_station(at) and not self._names_a_station(at + 1))):
            return False
        rest = range(at + 1, min(at + SAMPLE, len(self.table.rows)))
        if outlined:
            parts = [row for row in rest if self._is_part(row, own)]
            return bool(parts) and (_equal(self.value(at), sum(map(self.value, parts))) or not self.has_time(at))
        parts = list(takewhile(lambda row: looks_coded(self.id(row)) if uncoded else self._is_plain(row), rest))
        is_sum = len(parts) > 1 and _equal(self.value(at), sum(map(self.value, parts)))
        return is_sum and not self._adds_up(at) and not self.has_links(at)

    def _is_plain(self, at: int) -> bool:
        return not self._names_a_station(at) and not is_summary(self.label(at))

    def _is_part(self, at: int, heading: str) -> bool:
        return self.id(at).rpartition(".")[0] == heading

    @cached_property
    def _stations(self) -> set[str]:
        return {text(cell) for column in self.table.taken("station") for cell in column.cells if not is_time(cell)}

    def _names_a_station(self, at: int) -> bool:
        label = self.label(at)
        return bool(label) and (label in self._stations or names_a_station(re.split("[:(–]| - ", label)[0].strip()))

    def _is_station_total(self, at: int) -> bool:
        """A row such as `Station 1` or `Cycle time` with the sum of the tasks since the last such row."""
        if self.section_count < 2 or self.has_links(at) or not _equal(self.value(at), self.section_sum):
            return False
        label = self.label(at)
        if self.coded and looks_coded(self.id(at)) and _series(self.id(at)) == self.series:
            return False
        return self.coded or self._names_a_station(at) or "cycle_time" in means(label)

    def _why_not_coded(self, at: int) -> str | None:
        if name := self.name(at):
            return _TOTAL if says_only_total(name) and self._adds_up(at) else None
        cells = self.table.rows[at].cells
        if cells.count("") < len(cells) - 1:
            return None
        if " " in self.id(at) and (_series(self.id(at)) != self.series or self._names_a_station(at)):
            return _NOTE
        return "only a number" if self.named else None

    def _why_not_worded(self, at: int) -> str | None:
        label = self.label(at)
        if label.startswith((OPTION, "# ")):
            return _NOTE
        if "total" in means(label) or (mentions_total(label) and (self.coded or self._adds_up(at))):
            return _TOTAL
        if (says_only_total(label) and self.count) or self._is_station_total(at):
            return _TOTAL
        if self._is_summary_row(at) or self._gives_demand(at):
            return _SUMMARY
        if not self.has_time(at):
            return None if self._is_untimed_task(at) else _NOTE
        if not label and (self.ids or self.names) and self._adds_up(at):
            return _TOTAL
        if at == self.last_timed and self.section_count > 3 and _equal(self.value(at), self.sum):
            subject = f"'{label}'" if label else "this row"
            message = (
                f"{subject} has the sum of all times above it. If it is their total, call it Total; "
                "if it is a task, give the tasks a column of numbers"
            )
            raise InputError([self.table.fault(message, at)])
        ended = self.past_total or (self.past_codes and self.coded and not self.by_model)
        return _APART if ended and not is_error(label) else None

    def _gives_demand(self, at: int) -> bool:
        """A row with each model's volume, or with shares that make a whole. A task may be called `Mix` too."""
        label = self.label(at)
        if len(self.times) < 2 or self.times[0].role != "time" or "mix" not in means(label.rstrip("%() ")):
            return names_a_volume(label)
        shares = [text(column.cells[at]) for column in self.times]
        among_tasks = not self.coded and self.count and at != self.last_timed
        if among_tasks and label.lower() == "mix" and "%" not in "".join(shares):
            return False
        whole = sum(rough_value(share.rstrip("% ")) for share in shares)
        return _equal(whole, 1) or _equal(whole, 100)

    def _is_summary_row(self, at: int) -> bool:
        """Among tasks that go by their names, one may be called `Min` or `Sum`, so only the last rows count."""
        if self.coded:
            return is_summary(self.label(at))

        def sums_up(row: int) -> bool:
            label = self.label(row)
            apart = self.interrupted or row > at
            return is_summary(label) or (apart and (is_form_label(label) or names_a_figure(label)))

        rest = range(at + 1, min(at + SAMPLE, len(self.table.rows)))
        return sums_up(at) and (
            self.past_total
            or all(not self.value(row) or self.label(row).startswith(OPTION) or sums_up(row) for row in rest)
        )

    def _is_untimed_task(self, at: int) -> bool:
        own, name = self.id(at), self.name(at)
        if is_error(own) or is_error(name):
            return True
        if self.coded:
            return not self.past_codes and (self.has_links(at) or (bool(own and name) and at < self.last_code))
        filled = sum(column.cells[at] != "" for column in self.table.columns if column.header)
        return bool(own or name) and filled > 1 and not self.past_total


def _equal(value: float, total: float) -> bool:
    return total > 0 and abs(value - total) <= 0.002 * total


def _is_nothing(cell: Cell) -> bool:
    return is_dash(cell) or cell in ("#DIV/0!", "#N/A", UNCOMPUTED) or (is_time(cell) and not rough_value(cell))


def _series(name: str) -> str:
    """What ids that are numbered one after another have in common."""
    return name.rstrip("0123456789") if len(name) != 1 or name.isdigit() else "a letter"


def _referred_to(links: Sequence[Column]) -> set[str]:
    listed = ",".join(text(cell) for column in links for cell in set(column.cells))
    return {word for word in set(map(str.strip, re.split(r"[,;]", listed))) if not is_none(word)}
