"""A stopwatch study with a row for each reading: task, cycle, time. It is laid out again with a column for each."""

from dataclasses import replace

from service.readers.cells.headers import says_only
from service.readers.cells.numerals import is_dash, is_time
from service.readers.cells.vocabulary import key
from service.readers.formats.grid import Cell, quoted, text
from service.readers.results import Reading
from service.readers.tables.table import Column, Table
from service.readers.tasks.times.factors import FACTORS, TIMES
from solvers.errors import InputError

MOST_READINGS = 200  # of one task


def unstack_readings(table: Table, reading: Reading) -> None:
    """Keep the first row of each task, and give the table a column with the role `observation` for each cycle."""
    times = [column for column in table.headed("time") if column.holds_times()]
    counter = next(filter(_counts_readings, table.free()), None)
    keys = [each for each in table.headed("task", "id", "name", "model") if each is not counter and _repeats(each)]
    keys += table.taken("task", "name", "model", "station")
    if counter is None or len(times) != 1 or counter in times or not keys or table.taken(*TIMES):
        return
    rows: dict[object, list[int]] = {}
    for at, cycle in enumerate(counter.cells):
        rows.setdefault(tuple(column.cells[at] for column in keys) if is_time(cycle) else at, []).append(at)
    groups, (time,) = list(rows.values()), times
    count = max(map(len, groups))
    if not 1 < count <= MOST_READINGS or any(len({counter.cells[at] for at in own}) < len(own) for own in groups):
        return
    for own in groups:
        _check_readings(table, time, own)
    cycles: list[list[Cell]] = [[time.cells[own[at]] if own[at:] else "" for own in groups] for at in range(count)]
    table.keep([own[0] for own in groups])
    for column in [counter, *table.headed("id", "sequence")]:
        if column not in keys:
            column.take("ignore", "content")
    place = table.columns.index(time)
    table.columns[place : place + 1] = [replace(time, cells=cells, role="observation") for cells in cycles]
    reading.notes.append(f"the rows of a task are its readings, which {counter} counts")


def _counts_readings(column: Column) -> bool:
    headed = says_only(column.header, "observed", "id") or key(column.header) in ("cycle", "cycleno", "run", "runno")
    return headed and bool(column.sample()) and all(text(cell).isdigit() for cell in column.sample())


def _repeats(column: Column) -> bool:
    return len(set(column.cells)) < len(column.cells)


def _check_readings(table: Table, time: Column, own: list[int]) -> None:
    """A fault can be placed at its cell only while each reading still has its row."""
    for at in own if len(own) > 1 else ():
        if not is_time(time.cells[at]) and not is_dash(time.cells[at]):
            raise InputError([table.fault(f"the reading {quoted(time.cells[at])} is not a number", at, time)])
        for factor in table.taken(*FACTORS):
            if factor.cells[at] not in ("", factor.cells[own[0]]):
                message = f"{factor} differs between the readings of one task; give the task one"
                raise InputError([table.fault(message, at, factor)])
