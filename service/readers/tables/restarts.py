"""Task numbers that start again at each station."""

import re

from service.readers.cells.headers import LINK_ROLES, names_a_station
from service.readers.cells.references import Names
from service.readers.formats.grid import Cell, text
from service.readers.results import Reading
from service.readers.tables.table import Column, Table
from solvers.errors import InputError

_WHOLE = re.compile(r"\d{1,9}(?:\.0)?")


def restarts(table: Table, column: Column) -> list[str] | None:
    """Each row's station, if the column's numbers rise within each station and repeat between them."""
    numbers = {at: float(written) for at, written in enumerate(_as_written(table, column)) if _WHOLE.fullmatch(written)}
    if len(set(numbers.values())) == len(numbers) or table.taken("model") or _has_several_models(table):
        return None
    stations = _stations(table)
    first: dict[str, float] = {}
    last: dict[str, float] = {}
    for at, number in numbers.items():
        if not stations[at] or number <= last.get(stations[at], -1):
            return None
        last[stations[at]] = number
        first.setdefault(stations[at], number)
    return stations if len(set(first.values())) == 1 else None


def qualify_ids(table: Table, reading: Reading) -> None:
    """Put the station in front of each id that restarts, and in front of the references to it."""
    ids = table.first("task")
    if ids is None or not (stations := restarts(table, ids)):
        return
    prefixes = [f"S{station}-" if station.isdigit() else f"{''.join(station.split())}-" for station in stations]
    numbers = [written.removesuffix(".0") if _WHOLE.fullmatch(written) else "" for written in _as_written(table, ids)]
    for column in table.taken(*LINK_ROLES):
        column.cells = _qualified_links(table, column, prefixes, numbers)
        if column.sample():
            reading.warn(f"{column} was read within each station, so nothing orders the stations among themselves")
    ids.cells = [prefixes[at] + numbers[at] if numbers[at] else cell for at, cell in enumerate(ids.cells)]
    reading.notes.append(f"the numbers in {ids} restart at each station, so a task's id has its station in front")


def _qualified_links(table: Table, column: Column, prefixes: list[str], numbers: list[str]) -> list[Cell]:
    by_station: dict[str, list[str]] = {}
    for prefix, number in zip(prefixes, numbers, strict=True):
        by_station.setdefault(prefix, []).append(number)
    names = {prefix: Names(own) for prefix, own in by_station.items()}
    cells, way = list(column.cells), -1 if column.role == "predecessors" else 1
    for at, cell in enumerate(cells):
        if numbers[at] and cell != "":
            known, listed = names[prefixes[at]].position, names[prefixes[at]].listed(cell)
            if not all(name in known and way * (known[name] - known[numbers[at]]) > 0 for name in listed):
                message = (
                    f"the task numbers restart at each station, so it is not clear which task '{text(cell)}' is; "
                    "give each task an id of its own"
                )
                raise InputError([table.fault(message, at, column)])
            cells[at] = "; ".join(prefixes[at] + name for name in listed)
    return cells


def _as_written(table: Table, column: Column) -> list[str]:
    return [text(column.cell_in(row)) for row in table.rows]


def _has_several_models(table: Table) -> bool:
    return any(len(set(column.sample())) > 1 for column in table.headed("model"))


def _stations(table: Table) -> list[str]:
    """From the station column, where a blank repeats the station above, or else from titles such as `Station 2`."""
    column = table.first("station")
    stations, current = [], ""
    for at, row in enumerate(table.rows):
        if column:
            current = text(column.cells[at]).removesuffix(".0") or current
        elif len(cells := [text(cell) for cell in row.cells if cell != ""]) == 1 and names_a_station(cells[0]):
            current = cells[0]
        stations.append(current)
    return stations
