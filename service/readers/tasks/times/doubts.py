"""What several columns of times are. Stopwatch readings, parts of a time and stations all look like models.

Models are averaged, so a wrong guess here changes the work of every task. Where the signs are not clear, the user is
asked.
"""

import re
from collections.abc import Collection, Sequence
from itertools import groupby, islice
from statistics import mean, median, pstdev

from service.readers.cells.headers import is_code, meaning, names_a_model, names_a_station
from service.readers.cells.numerals import is_time, rough_value
from service.readers.cells.vocabulary import key, means, mentions
from service.readers.results import Reading
from service.readers.tables.table import SAMPLE, Column, Table, flags, named, taking
from service.readers.tasks.row_labels import is_summary, mentions_total
from solvers.errors import InputError

_NUMBERED = re.compile(r"(\D*?)[\W_]*(\d{1,3})(?:st|nd|rd|th|[.ºª])?(\D*)")
_LETTERS_OF_READINGS = ("c", "t", "r", "o", "x", "run", "第次", "回目", "回")
_CLOSE, _SIMILAR = 0.15, 0.3  # the spread within a row, as a share of its mean

_MEANINGS = {
    "observation": "stopwatch readings to average",
    "time_part": "parts to add up",
    "station_time": "today's stations",
    "time": "models",
}


def is_declared_model(column: Column, known: Collection[str] = ()) -> bool:
    """Whether a header says that the column is a model's, or the file's demand names it."""
    about = column.meaning
    return (
        about.explicit or names_a_model(column.label) or "model" in mentions(about.group) or key(column.label) in known
    )


def is_part(column: Column) -> bool:
    """Whether the header names a part of the time, such as the machine's."""
    senses = mentions(column.label)
    by_hand = "person" in senses and column.meaning.role == "time"
    return ("component" in senses or by_hand) and not _NUMBERED.fullmatch(column.label)


def is_station(column: Column) -> bool:
    return names_a_station(column.label) or meaning(column.meaning.group).role == "station"


def task_values(table: Table, columns: Sequence[Column]) -> list[list[float]]:
    """The rough times in these columns, for the first rows that look like tasks."""
    others = [column for column in table.columns if column not in columns]
    rows = []
    for at in range(min(len(table.rows), SAMPLE)):
        labels = [column.cells[at] for column in others if column.cells[at] != ""]
        words = [cell for cell in labels if isinstance(cell, str) and not is_time(cell)][:2]
        values = [rough_value(column.cells[at]) for column in columns]
        if (labels or not others) and any(values) and not any(mentions_total(w) or is_summary(w) for w in words):
            rows.append(values)
    return rows


def take_observations(table: Table, known: Collection[str], reading: Reading) -> None:
    """Take a numbered series of columns, such as `Obs 1` to `Obs 5`, where it is surely stopwatch readings."""
    found = [series for series in _numbered_series(table, known) if _are_surely_readings(table, series, reading)]
    if len(found) > 1:
        either = [taking(named(series), "observation", *series) for series in found]
        raise table.ask("the stopwatch readings are either", either, found[0][0])
    for series in found:
        for column in series:
            column.take("observation", "header" if _say_observed(series) else "content")


def _numbered_series(table: Table, known: Collection[str]) -> list[list[Column]]:
    """Columns whose headers differ only in a number that counts from 1."""
    by_stem: dict[tuple[str, str], list[tuple[int, Column]]] = {}
    for column in table.free():
        match = _NUMBERED.fullmatch(column.label)
        if match and (column.holds_times() or not column.sample()) and not is_declared_model(column, known):
            group = column.meaning.group if "observed" in mentions(column.meaning.group) else ""
            by_stem.setdefault((key(match[1] + match[3]), group), []).append((int(match[2]), column))
    counted = [each for each in by_stem.values() if [number for number, _ in each] == list(range(1, len(each) + 1))]
    series = [[column for _, column in each] for each in counted if len(each) > 1]
    return [columns for columns in series if columns[0].sample() and not any(map(is_station, columns))]


def _stem(column: Column) -> str:
    match = _NUMBERED.fullmatch(column.label)
    return (match[1] + match[3]).strip() if match else column.label


def _say_observed(series: Sequence[Column]) -> bool:
    first = series[0]
    said = f"{first.meaning.group} {first.header}"
    return "observed" in mentions(said) or "cycle_time" in mentions(said) or "cycles" in said.lower()


def _could_be_readings(series: Sequence[Column]) -> bool:
    """Whether the headers are bare numbers, or say nothing that only a model would."""
    stem = _stem(series[0])
    return not key(stem) or key(stem) in _LETTERS_OF_READINGS or bool(means(stem) & {"time", "cycle_time"})


def _are_surely_readings(table: Table, series: Sequence[Column], reading: Reading) -> bool:
    if _say_observed(series):
        return True
    if not _could_be_readings(series):
        return False
    averaged = any(column.meaning.kind == "average" for column in table.free() if column.holds_times())
    if averaged or (table.taken("rating") and _spread(table, series) < _SIMILAR):
        return True
    if (
        len(series) > 3
        and key(_stem(series[0]))
        and _spread(table, series) < _CLOSE
        and not _other_times(table, series)
    ):
        reading.warn(f"{named(series)} were taken as stopwatch readings; as models, give {flags(series, 'time')}")
        return True
    return False


def _other_times(table: Table, series: Sequence[Column]) -> bool:
    return any(column not in series and column.sample() for column in table.headed("time"))


def _spread(table: Table, columns: Sequence[Column]) -> float:
    """How far a row's times usually differ. It is 1 where rows skip columns or repeat one time, as models do."""
    rows = [[value for value in row if value] for row in task_values(table, columns)]
    varied = [row for row in rows if len(set(row)) > 1]
    if not rows or 2 * len(varied) < len(rows) or sum(map(len, rows)) < 0.75 * len(rows) * len(columns):
        return 1
    return median(pstdev(row) / abs(mean(row) or 1) for row in varied)


def role_of_several(table: Table, columns: Sequence[Column], known: Collection[str], reading: Reading) -> str:
    """`time` if the columns are models, else `time_part` or `station_time`."""
    if len(columns) < 2 or any(is_declared_model(column, known) for column in columns):
        return "time"
    rows = task_values(table, columns)
    single = [row for row in rows if sum(map(bool, row)) == 1]
    exclusive = len(single) == len(rows) > 2
    parts = sum(map(is_part, columns))
    if parts == len(columns) and (exclusive or not _are_gearboxes(columns)):
        return "time_part"
    if all(map(is_station, columns)):
        if len(single) == len(rows):
            return "station_time"
        raise _ask(table, columns, "time_part", "time")
    if exclusive and 2 * parts >= len(columns):
        return "time_part"
    if exclusive and not parts and _in_blocks(single) and not all(is_code(column.label) for column in columns):
        reading.warn(
            f"each task has a time under only one of {named(columns)}, so they were taken as today's stations; "
            f"as models, give {flags(columns, 'time')}"
        )
        return "station_time"
    if exclusive or (len(rows) > 3 and len(single) >= 0.75 * len(rows)):
        raise _ask(table, columns, *["station_time"] * exclusive, "time_part", "time")
    if parts > 1:
        raise _ask(table, columns, "time_part", "time")
    if len(columns) > 2 and _look_like_readings(table, columns, known):
        raise _ask(table, columns, "observation", "time")
    _warn_if_summed(table, columns, reading)
    return "time"


def _are_gearboxes(columns: Sequence[Column]) -> bool:
    """`Manual` and `Auto`, with no word for time, may well be two models."""
    return {key(column.header) for column in columns} == {"manual", "auto"}


def _in_blocks(rows: Sequence[Sequence[float]]) -> bool:
    """Whether each column's tasks follow one another, from the left column to the right one."""
    order = [column for column, _ in groupby(next(at for at, value in enumerate(row) if value) for row in rows)]
    return len(order) > 1 and order == sorted(set(order))


def _look_like_readings(table: Table, columns: Sequence[Column], known: Collection[str]) -> bool:
    numbered = any(set(series) >= set(columns) for series in _numbered_series(table, known))
    return numbered and _could_be_readings(columns) and _spread(table, columns) < _SIMILAR


def _warn_if_summed(table: Table, columns: Sequence[Column], reading: Reading) -> None:
    for total in islice((each for each in table.free() if each.meaning.kind == "total" and each not in columns), 3):
        rows = task_values(table, [*columns, total])
        if rows and all(abs(sum(row[:-1]) - row[-1]) <= 0.01 * row[-1] for row in rows):
            reading.warn(f"{named(columns)} were taken as models; if they are parts, give {total.flag('time')}")


def _ask(table: Table, columns: Sequence[Column], *roles: str) -> InputError:
    answers = [taking(_MEANINGS[role], role, *columns) for role in roles]
    return table.ask(f"{named(columns)} are either", answers, columns[0])


def refuse_list_of_units(table: Table, columns: Sequence[Column], known: Collection[str]) -> None:
    """A list of units or orders with their hours at each work centre looks like tasks with their times on models."""
    if len(columns) < 2 or any(is_declared_model(column, known) for column in columns):
        return
    others = [column for column in table.columns if column not in columns]
    of_tasks = {"task", "name", "predecessors", "successors"}
    if any(mentions(column.header) & of_tasks or column.role in of_tasks - {"task"} for column in others):
        return
    signs = [column for column in others if mentions(column.header) & {"serial", "order", "model", "due", "unit"}]
    if signs and all(column.by != "option" for column in table.taken("task")):
        lead = (
            f"{signs[0]} suggests that the rows are units or orders, not tasks, and that {named(columns)} are work "
            "centres. A task table has a row for each task. If these rows are tasks, the columns are"
        )
        raise table.ask(lead, [taking(_MEANINGS[role], role, *columns) for role in ("time", "time_part")], signs[0])


def undecided(table: Table, columns: Sequence[Column]) -> InputError:
    """Several columns are headed as times, and nothing says how they belong together."""
    answers = [taking(f"only {column}", "time", column) for column in columns[:3]]
    numbered = all(_NUMBERED.fullmatch(column.label) for column in columns)
    answers += [taking("their mean", "observation", *columns)] * numbered
    answers += [taking("their sum", "time_part", *columns), taking("each as a model", "time", *columns)]
    return table.ask(f"{named(columns)} could each be the task time. Take", answers, columns[0])
