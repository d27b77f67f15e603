"""A cycle time that the file gives beside its tasks."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from service.readers.cells.durations import micros
from service.readers.cells.headers import is_cycle_time_label
from service.readers.cells.numerals import BadCell, is_time
from service.readers.cells.vocabulary import mentions
from service.readers.formats.grid import Cell
from service.readers.results import Reading
from service.readers.tables.labels import labelled_values
from service.readers.tables.table import Table
from service.readers.tasks.times.factors import FACTORS, TIMES
from solvers.model.product import TODAYS_STATION, Product
from solvers.model.times import MICROS, in_unit
from solvers.words import plain


class _Candidate(NamedTuple):
    label: str
    cell: Cell
    unit: str | None
    place: str
    under_tasks: bool = False  # where a station's total would stand

    @property
    def is_asked_for(self) -> bool:
        """A takt or a target is what the line has to meet. A plain cycle time may be what was measured."""
        return bool(mentions(self.label) & {"takt", "aim"})


def cycle_time_in(tasks: Table, others: Sequence[Table], product: Product, reading: Reading) -> float | None:
    """The one cycle time that labels or columns give, in the product's unit."""
    unit, values = product.time_unit, list[tuple[int, _Candidate]]()
    for found in _candidates(tasks, others):
        try:
            value = micros(found.cell, found.unit if found.unit in MICROS else unit, reading.decimal)
        except BadCell as why:
            reading.warn(f"{found.place}: '{found.label}' was not used: {why}")
            values.append((0, found))  # so that a measured time does not stand in for a takt
            continue
        if value and _is_a_sum(value, found, product):
            reading.left_out.append(f"{found.place}: '{found.label}' (a sum of task times, so no cycle time)")
        elif value:
            values.append((value, found))
    if any(found.is_asked_for for _, found in values):
        measured = [found for _, found in values if not found.is_asked_for]
        reading.left_out += dict.fromkeys(
            f"{found.place}: '{found.label}' (the takt comes first)" for found in measured
        )
        values = [(value, found) for value, found in values if found.is_asked_for]
    values = [(value, found) for value, found in values if value]
    distinct = list(dict.fromkeys(value for value, _ in values))
    if len(distinct) > 1:
        listed = ", ".join(plain(in_unit(value, unit)) for value in distinct[:6])
        reading.left_out.append(f"{values[0][1].place}: several cycle times ({listed}), so none is the default")
    elif distinct:
        reading.notes.append(f"the cycle time is in {values[0][1].place}")
        return in_unit(distinct[0], unit)
    return None


def _is_a_sum(value: int, found: _Candidate, product: Product) -> bool:
    """Some sheets call the total work the cycle time, and some each station's load."""
    if len(product.tasks) > 1 and value == sum(task.times[0] for task in product.tasks):
        return True
    if not found.under_tasks or found.is_asked_for:
        return False
    loads: dict[object, int] = {}
    for task in product.tasks:
        if station := task.attributes.get(TODAYS_STATION):
            loads[station] = loads.get(station, 0) + task.times[0]
    return value in loads.values()


def _candidates(tasks: Table, others: Sequence[Table]) -> Iterator[_Candidate]:
    first, last = tasks.rows[0].number, tasks.rows[-1].number
    own_rows = {row.number for row in tasks.rows}
    of_stations = [table for table in others if any("station" in mentions(each.header) for each in table.columns)]
    taken = {(table.sheet, row.number) for table in of_stations for row in table.header_lines}
    for sheet in dict.fromkeys([tasks.sheet, *(table.sheet for table in others)]):
        own = sheet is tasks.sheet
        for label, cells, unit, row, place in labelled_values(sheet, tasks if own else None):
            between = own and first < row < last and row not in own_rows  # closes one station's tasks
            if is_cycle_time_label(label) and (sheet, row) not in taken and not (between and not _is_takt(label)):
                under = own and row > last
                yield from (_Candidate(label, cell, unit, place, under) for cell in (cells if under else cells[:1]))
    yield from _in_columns(tasks, constant=True)
    for table in others:
        yield from (found for found in _in_columns(table, False) if table not in of_stations or _is_takt(found.label))


def _is_takt(label: str) -> bool:
    return "takt" in mentions(label)


def _in_columns(table: Table, constant: bool) -> Iterator[_Candidate]:
    """Beside the tasks, only a column with one value counts."""
    for column in table.columns:
        unused = column.role not in (*TIMES, *FACTORS, "ignore") and column.by != "option"
        if unused and is_cycle_time_label(column.header):
            values = {cell: at for at, cell in reversed(list(enumerate(column.cells))) if is_time(cell)}
            if len(values) == 1 or not constant:
                for cell, at in reversed(values.items()):
                    yield _Candidate(column.header, cell, column.meaning.unit, table.place(at, column))
