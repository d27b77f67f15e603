"""What several columns of times are. Stopwatch readings, parts of a time and stations all look like models.

Models are averaged, so a wrong guess here changes the work of every task. Where the signs are not clear, the user is
asked.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import combinations, groupby, islice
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
_STATION_CODE = re.compile(r"(?:S|Op|OP)[ _-]?\d+")
_MOST_COMPARED = 12  # columns among which arithmetic is looked for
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


def task_values(table: Table, columns: Sequence[Column], beside: Sequence[Column] = ()) -> list[list[float]]:
    """The rough times in `columns` and then the numbers `beside` them, for the first rows that look like tasks."""
    others = [column for column in table.columns if column not in (*columns, *beside) and column.sample()]
    rows = []
    for at in range(min(len(table.rows), SAMPLE)):
        labels = [column.cells[at] for column in others if column.cells[at] != ""]
        words = [cell for cell in labels if isinstance(cell, str) and not is_time(cell)][:2]
        values = [rough_value(column.cells[at]) for column in [*columns, *beside]]
        several = sum(map(bool, values[: len(columns)])) > 1  # a task may be called "Total inspection"
        sums_up = any(is_summary(word) or (several and mentions_total(word)) for word in words)
        if (labels or not others) and any(values) and not sums_up:
            rows.append(values)
    return rows


def are_exclusive(table: Table, columns: Sequence[Column]) -> bool:
    """Whether each task has a time in just one of the columns."""
    rows = task_values(table, columns)
    return len(rows) > 2 and all(sum(map(bool, row)) == 1 for row in rows)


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
    series = []
    for (stem, _), numbered in by_stem.items():
        numbers = sorted(number for number, _ in numbered)
        missing = numbers[-1] - len(numbers)  # a reading that went wrong may have been deleted
        if len(set(numbers)) == len(numbers) > 1 and missing <= (len(numbers) // 2 if stem else 0):
            series.append([column for _, column in sorted(numbered, key=lambda each: each[0])])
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
    close = _spread(table, series)
    worked_out = any(column not in series and column.sample() for column in table.headed("time"))
    if averaged or (close < _SIMILAR and (worked_out or table.taken("rating"))):
        return True
    if len(series) > 3 and key(_stem(series[0])) and close < _CLOSE:
        reading.warn(f"{named(series)} were taken as stopwatch readings; as models, give {flags(series, 'time')}")
        return True
    return False


def _spread(table: Table, columns: Sequence[Column]) -> float:
    """How far a row's times usually differ. It is 1 where rows skip columns or repeat one time, as models do."""
    rows = [[value for value in row if value] for row in task_values(table, columns)]
    varied = [row for row in rows if len(set(row)) > 1]
    if not rows or 2 * len(varied) < len(rows) or sum(map(len, rows)) < 0.75 * len(rows) * len(columns):
        return 1
    return median(pstdev(row) / abs(mean(row) or 1) for row in varied)


def with_complements(table: Table, columns: Sequence[Column]) -> list[Column]:
    """Add the columns that have numbers just where these have none, whatever their headers say.

    A station may be called `Finish`, and a part of the time `Idle`. Without them, those tasks would take no time.
    """
    others = [each for each in table.free() if each not in columns and each.header and each.holds_times()]
    rows = task_values(table, columns, others) if others else []
    untimed = [row[len(columns) :] for row in rows if not any(row[: len(columns)])]
    timed = [row[len(columns) :] for row in rows if any(row[: len(columns)])]
    found = [
        column
        for at, column in enumerate(others)
        if timed and any(row[at] for row in untimed) and not any(row[at] for row in timed)
    ]
    return sorted([*columns, *found], key=lambda column: column.index)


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
    if any(column.meaning.role == "time" and not column.meaning.rest for column in columns):
        raise undecided(table, columns)
    if exclusive and 2 * parts >= len(columns):
        return "time_part"
    models_by_code = all(is_code(each.label) and not _STATION_CODE.fullmatch(each.label) for each in columns)
    if exclusive and not parts and _in_blocks(single) and not models_by_code:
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
    if (derived := _worked_out_from_others(columns, rows)) is not None:
        answers = [taking(f"only {each}", "time", each) for each in dict.fromkeys([derived, columns[-1]])]
        answers.append(taking("each column as a model", "time", *columns))
        raise table.ask(f"{derived} is worked out from the columns beside it. Take", answers, derived)
    _warn_if_summed(table, columns, reading)
    return "time"


def _worked_out_from_others(columns: Sequence[Column], rows: Sequence[Sequence[float]]) -> Column | None:
    """A column that is in every row the sum of those before it, or one of them times a percentage."""

    def holds(at: int, values: Iterable[float]) -> bool:
        return all(abs(value - row[at]) <= 0.005 * row[at] for value, row in zip(values, rows, strict=True))

    if not 2 < len(columns) <= _MOST_COMPARED or len(set(map(tuple, rows))) < 2:
        return None
    for at in range(len(columns) - 1, 1, -1):
        if len(rows) > 2 and holds(at, (sum(row[:at]) for row in rows)):
            return columns[at]
        if any(holds(at, (row[a] * row[b] / 100 for row in rows)) for a, b in combinations(range(at), 2)):
            return columns[at]
    return None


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
