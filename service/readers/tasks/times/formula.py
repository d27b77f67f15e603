"""Work out each row's time from the columns of a time study, and say how."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean, stdev
from typing import NamedTuple

from service.readers.cells.durations import read_times, time_faults
from service.readers.cells.numerals import BadCell, decimal_mark
from service.readers.cells.vocabulary import mentions
from service.readers.formats.grid import quoted, text
from service.readers.options import ReadOptions
from service.readers.results import Reading
from service.readers.tables.labels import labelled_values
from service.readers.tables.table import Column, Table, named
from service.readers.tasks.times.factors import (
    FACTORS,
    factor_named,
    factor_reader,
    is_as_written,
    is_observed,
    multiplier,
    time_columns,
)
from service.readers.tasks.times.spread import spreads_in
from solvers.errors import Fault
from solvers.model.limits import LONGEST_TASK
from solvers.model.product import SPREAD, TODAYS_STATION
from solvers.model.times import TimeUnit, in_unit


@dataclass
class RowTimes:
    """Times are microseconds. Lists have an entry for each row of the table."""

    unit: TimeUnit
    written: dict[Column, list[int]]  # as the cells give them
    by_row: list[Sequence[int]]  # worked out: one for each column with the role `time`, or else one
    attributes: dict[str, list[str | float]] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)


class _Factor(NamedTuple):
    role: str
    name: str
    values: list[float]


def row_times(table: Table, subjects: Sequence[str], options: ReadOptions, reading: Reading) -> RowTimes:
    """`subjects` names each row for a message, such as `task 7`."""
    columns = time_columns(table)
    cells = read_times(table, columns, options, reading)
    rows: list[Sequence[int]] = list(zip(*cells.columns, strict=True))
    times = RowTimes(cells.unit, dict(zip(columns, cells.columns, strict=True)), rows)
    times.faults += time_faults(table, cells, subjects)
    role = columns[0].role
    if role == "observation":
        _refuse_running_clock(table, columns, cells.columns, times)
        times.by_row = [(round(fmean(_taken(row) or [0])),) for row in rows]
    elif role != "time":
        times.by_row = [(sum(row),) for row in rows]
    if role == "station_time":
        times.attributes[TODAYS_STATION] = _stations(table, columns, rows, times)
    factors = _factors(table, subjects, options, times) + _factors_of_form(table, reading)
    if factors:
        _apply(table, factors, subjects, times)
    if len(table.taken("observation")) > 1 and len(times.by_row[0]) == 1:
        readings = rows if role == "observation" else _readings_beside(table, options, reading)
        times.attributes[SPREAD] = [
            _spread(row, time, times.unit) for row, (time,) in zip(readings, times.by_row, strict=True)
        ]
    elif not times.faults and (spreads := spreads_in(table, SPREAD, times.unit, options, reading)):
        times.attributes[SPREAD] = spreads
    if factors or role != "time":
        reading.formula = _in_words(columns, factors)
    return times


def _taken(readings: Sequence[int]) -> list[int]:
    """A blank or a zero is a reading that was missed."""
    return [reading for reading in readings if reading]


def _spread(readings: Sequence[int], time: int, unit: TimeUnit) -> str | float:
    """The readings' standard deviation, scaled as their mean was scaled to the task's time."""
    taken = _taken(readings)
    return round(in_unit(stdev(taken) * time / fmean(taken), unit), 6) if len(taken) > 1 else ""


def _readings_beside(table: Table, options: ReadOptions, reading: Reading) -> list[Sequence[int]]:
    """Only their proportions matter, so their unit does not, and one that cannot be read counts as missed."""
    in_seconds = ReadOptions(time_unit="s", decimal=options.decimal)
    aside = Reading(reading.file, reading.format, separator=reading.separator)
    return list(zip(*read_times(table, table.taken("observation"), in_seconds, aside).columns, strict=True))


def _refuse_running_clock(table: Table, columns: Sequence[Column], cells: list[list[int]], times: RowTimes) -> None:
    in_order = _taken([reading for cycle in cells for reading in cycle])
    if len(table.rows) > 1 and len(in_order) > 5 and all(earlier < later for earlier, later in pairwise(in_order)):
        message = f"{named(columns)} only ever rise, as on a watch that keeps running; give each task's own times"
        times.faults.append(table.header_fault(message, columns[0]))


def _stations(table: Table, columns: Sequence[Column], rows: list[Sequence[int]], times: RowTimes) -> list[str | float]:
    stations: list[str | float] = []
    for at, row in enumerate(rows):
        own = [column for column, time in zip(columns, row, strict=True) if time]
        own = own or [column for column in columns if column.cells[at] != ""][:1]
        if len(own) > 1:
            message = f"the task has a time at both {own[0]} and {own[1]}; give it a row for each station"
            times.faults.append(table.fault(message, at, own[1]))
        stations.append(" ".join(own[0].label.split()) if own else "")
    return stations


def _factors(table: Table, subjects: Sequence[str], options: ReadOptions, times: RowTimes) -> list[_Factor]:
    factors = []
    for column in sorted(table.taken(*FACTORS), key=lambda column: FACTORS.index(str(column.role))):
        role, mark = str(column.role), options.decimal or decimal_mark(column.cells, None)
        # A rating or an allowance is never in the thousands.
        mark = mark or ("," if any("," in text(cell) for cell in column.sample()) else ".") * (role != "batch") or None
        read, values = factor_reader(role, column.header, column.cells, mark), []
        for at, cell in enumerate(column.cells):
            try:
                values.append(read(cell))
            except BadCell as why:
                values.append(read(""))
                times.faults.append(table.fault(f"{column} of {subjects[at]}: {why}", at, column))
        factors.append(_Factor(role, str(column), values))
    return factors


def _factors_of_form(table: Table, reading: Reading) -> list[_Factor]:
    """A rating or an allowance that is given once, above or under the table, for all its observed times."""
    senses = frozenset().union(*(mentions(column.header) for column in time_columns(table)))
    if is_as_written(table) or "standard" in senses:
        return []
    in_columns = {factor_named(column.header) for column in table.columns} | {column.role for column in table.columns}
    wanted = ({"allowance"} if "normal" in senses else {"rating", "allowance"}) - in_columns
    factors = []
    for label, values, unit, _, place in labelled_values(table.sheet, table):
        if (role := factor_named(label)) not in wanted or unit:
            continue
        cell = values[0]
        try:
            value = factor_reader(role, label, [cell], "," if "," in text(cell) else ".")(cell)
        except BadCell:
            value = None
        certain = (
            len(set(values)) == 1 and "total" not in mentions(label) and (is_observed(table) or "normal" in senses)
        )
        if value is not None and certain:
            factors.append(_Factor(role, f"{quoted(label)} of {value * 100:.4g}%", [value] * len(table.rows)))
        else:
            reading.warn(f"{place}: {quoted(label)} was not applied to the times; for that, give it a column")
    return factors


def _apply(table: Table, factors: Sequence[_Factor], subjects: Sequence[str], times: RowTimes) -> None:
    for at, row in enumerate(times.by_row):
        by = multiplier([(factor.role, factor.values[at]) for factor in factors])
        if not max(row) * by <= LONGEST_TASK:
            times.faults.append(table.fault(f"the time of {subjects[at]} comes to more than the limit of 24 h", at))
        else:
            times.by_row[at] = [round(time * by) for time in row]


def _in_words(columns: Sequence[Column], factors: Sequence[_Factor]) -> str:
    """Such as `time = 'Observed' × 'Rating' × (1 + 'Allowance')`."""
    role = columns[0].role
    if role == "time_part":
        base = " + ".join(map(str, columns))
        base = f"({base})" if factors and len(columns) > 1 else base
    elif role == "observation" and columns[0].index == columns[-1].index:
        base = f"the mean of the task's readings in {columns[0]}"
    elif role == "observation":
        base = f"the mean of {named(columns)}" if len(columns) < 4 else f"the mean of {columns[0]} to {columns[-1]}"
    elif role == "station_time":
        base = f"the cell under the task's station ({named(columns)})"
    else:
        base = str(columns[0]) if len(columns) == 1 else "the model's column"
    names = {role: [factor.name for factor in factors if factor.role == role] for role in FACTORS}
    steps = [f"× {name}" for name in names["rating"]]
    steps += [f"× (1 + {' + '.join(names['allowance'])})"] * bool(names["allowance"])
    steps += [f"× {name}" for name in names["frequency"]] + [f"÷ {name}" for name in names["batch"]]
    return " ".join(["time =", base, *steps])
