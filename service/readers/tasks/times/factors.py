"""What a time study multiplies or divides its times by: rating, allowance, frequency and pieces per cycle."""

import re
from collections.abc import Callable, Sequence
from itertools import combinations
from math import prod
from statistics import mean, median

from service.readers.cells.headers import says_only
from service.readers.cells.numerals import BadCell, is_dash, is_error, narrow, number, rough_value
from service.readers.cells.vocabulary import mentions
from service.readers.formats.grid import Cell, quoted, text
from service.readers.remedies import Interpretation, remedy
from service.readers.results import Reading
from service.readers.tables.table import SAMPLE, Column, Table, named, taking

FACTORS = ("rating", "allowance", "frequency", "batch")
TIMES = ("time", "time_part", "station_time", "observation")

_RATINGS = (0.3, 2.0)  # a pace outside these is a slip, or some other kind of rating
_SCALES = (1, 60, 1 / 60)  # between two columns, one of which may be in minutes


def factor_named(label: str) -> str | None:
    """The factor that a header or a form's label names."""
    senses = mentions(label)
    if says_only(label, "rating", "person", "average"):
        return "rating"
    if says_only(label, "frequency", "cycle_time", "piece", "task"):
        return "frequency"
    if says_only(label, "batch") or says_only(label, "lot"):
        return "batch"
    return "allowance" if "allowance" in senses and not senses & {"time", "standard", "normal"} else None


def take_factors(table: Table) -> None:
    """Take the columns that are headed as factors. `settle_factors` gives back those that do not apply."""
    for column in table.free():
        role = None if column.meaning.explicit else factor_named(column.header)
        sample = [value for cell in (column.sample() if role else ()) if (value := _rough(cell)) is not None]
        errors = sum(map(is_error, column.sample())) if role else 0  # to be reported at their cells
        if role is None or not (sample or errors) or 2 * (len(sample) + errors) < len(column.sample()):
            continue
        if role == "allowance" and (column.meaning.unit or "total" in mentions(column.header)):
            continue
        if role == "rating" and sample and not _is_pace(sample):
            continue
        if not any(other.by == "option" for other in table.taken(role)):
            column.take(role)
    if not table.taken("allowance"):
        for column in table.free():
            if says_only(column.header, "allowance", "total") and column.sample() and not column.meaning.unit:
                column.take("allowance")


def _is_pace(sample: Sequence[float]) -> bool:
    """Marks from 1 to 5 or to 10 rate something else."""
    marks = all(value.is_integer() for value in sample) and 1 < max(sample) <= 10
    usual = median(sample)
    return not marks and _RATINGS[0] <= (usual / 100 if usual > 10 else usual) <= _RATINGS[1]


def time_columns(table: Table) -> list[Column]:
    """The columns that the times are read from. Stopwatch readings beside a finished time give only its spread."""
    return table.taken("time_part") or table.taken("station_time") or table.taken("time") or table.taken("observation")


def is_observed(table: Table) -> bool:
    """Whether the times are surely as they were read from the stopwatch."""
    columns = time_columns(table)
    if any(mentions(column.header) & {"standard", "normal"} for column in columns):
        return False
    averaged = bool(table.taken("observation")) and all(column.meaning.kind == "average" for column in columns)
    return averaged or all(column.role == "observation" or "observed" in mentions(column.header) for column in columns)


def is_as_written(table: Table) -> bool:
    """Whether the user has said that a column is the time. Only the factors that the user names apply to it."""
    return any(column.by == "option" or column.meaning.explicit for column in table.taken("time"))


def settle_factors(table: Table, reading: Reading) -> None:
    """Keep only the factors that the times do not include yet. The others become attributes."""
    times = time_columns(table)
    guessed = [column for column in table.taken(*FACTORS) if column.by != "option"]
    if is_as_written(table):
        if guessed and not any(column.meaning.explicit for column in times):
            apply = remedy(*(column.setting(str(column.role)) for column in guessed))
            reading.warn(f"the times are taken as written; to apply {named(guessed)} to them, give {apply}")
        included = guessed
    else:
        included = _included(table, times, guessed)
        if included:
            reading.notes.append(f"{named(times)} already allows for {named(included)}")
        _doubt_counts(table, times, reading)
    for column in included:
        column.take("attribute")
    for column in table.columns:
        if column.by != "option" and "take_rate" in mentions(column.header):
            reading.warn(
                f"{column} was not applied; to multiply the times by it, give {remedy(column.setting('frequency'))}"
            )


def _included(table: Table, times: Sequence[Column], factors: Sequence[Column]) -> list[Column]:
    """The factors that the time's header, or the sheet's own arithmetic, shows to be in the time already."""
    if not factors:
        return []
    senses = frozenset.intersection(*(mentions(column.header) for column in times))
    sources = _sources(table, times)
    finished = "standard" in senses or ("total" in senses and bool(sources))
    roles = {"rating", "allowance"} if finished else {"rating"} if "normal" in senses else set()
    if "piece" in senses and "cycle_time" not in senses:
        roles.add("batch")
    unknown = [_first_values(each) for each in table.headed(None)[:8] if each.holds_times() and len(times) == 1]
    unknown += [list(map(sum, zip(*unknown, strict=True)))] * (len(unknown) > 1)
    shown = _shown_by_arithmetic(times, sources + unknown, factors)
    counts = [column for column in factors if column.role in ("frequency", "batch") and column.role not in roles]
    doubtful = [column for column in counts if not _is_trivial(column) and _in_doubt(table, column, senses, sources)]
    if doubtful and (shown is None or "lot" in mentions(doubtful[0].header)) and doubtful[0] not in (shown or ()):
        how = "multiplied" if doubtful[0].role == "frequency" else "divided"
        answers = [
            taking("the time of one unit", "attribute", doubtful[0]),
            taking(f"still to be {how} by {doubtful[0]}", str(doubtful[0].role), doubtful[0]),
        ]
        raise table.ask(f"the time in {named(times)} is either", answers, doubtful[0])
    rated = [column for column in factors if column.role in ("rating", "allowance") and column.role not in roles]
    derived = not is_observed(table) and "normal" not in senses and _has_observed(table, times)
    if rated and derived and shown is None:
        as_it_is = Interpretation("the finished time", [column.setting("attribute") for column in rated])
        to_rate = Interpretation(
            f"a time that {named(rated)} applies to", [each.setting(str(each.role)) for each in rated]
        )
        raise table.ask(f"the time in {named(times)} is either", [as_it_is, to_rate], times[0])
    return [column for column in factors if column.role in roles or column in (shown or ())]


def _has_observed(table: Table, times: Sequence[Column]) -> bool:
    others = [column for column in table.columns if column not in times and column.holds_times()]
    return any(column.role == "observation" or "observed" in mentions(column.header) for column in others)


def _in_doubt(table: Table, count: Column, senses: frozenset[str], sources: Sequence[list[float]]) -> bool:
    """A lot size may be the order's, and a time that was worked out from others may include the count."""
    if "lot" in mentions(count.header):
        has_setup = any("setup" in mentions(column.header) for column in table.columns)
        if has_setup or len(set(count.sample())) == 1:
            return True
    return "total" in senses or (bool(sources) and bool(senses & {"standard", "normal"}))


def _is_trivial(column: Column) -> bool:
    return all(_rough(cell) == 1 for cell in column.sample())


def _sources(table: Table, times: Sequence[Column]) -> list[list[float]]:
    """Other times of the first rows, from which the one time column may have been worked out."""
    if len(times) > 1:
        return []
    others = [column for column in table.free() if column.holds_times() and "setup" not in mentions(column.header)]
    timed = [_first_values(each) for each in others if each.meaning.role in ("time", "cycle_time") or each.meaning.kind]
    parts = [_first_values(column) for column in others if "component" in mentions(column.header)]
    readings = [_first_values(column) for column in table.taken("observation")]
    timed += [list(map(sum, zip(*parts, strict=True)))] * (len(parts) > 1)
    if readings:
        timed.append([mean([value for value in row if value] or [0]) for row in zip(*readings, strict=True)])
    return timed[:8]


def _first_values(column: Column) -> list[float]:
    return [rough_value(cell) for cell in column.cells[:SAMPLE]]


def _shown_by_arithmetic(
    times: Sequence[Column], sources: Sequence[list[float]], factors: Sequence[Column]
) -> Sequence[Column] | None:
    """The most factors that turn some other column into the time. None if no choice of them does."""
    if not sources:
        return None
    target, factors = _first_values(times[0]), factors[:6]
    values = {column: [_or_neutral(column, cell) for cell in column.cells[:SAMPLE]] for column in factors}
    rows = [at for at, time in enumerate(target) if time and any(column.cells[at] != "" for column in factors)]
    for size in range(len(factors), -1, -1):
        for chosen in combinations(factors, size):
            products = [multiplier([(str(each.role), values[each][at]) for each in chosen]) for at in rows]
            for source in sources:
                pairs = [(source[at] * by, target[at]) for at, by in zip(rows, products, strict=True) if source[at]]
                if pairs and any(all(_agree(ours * scale, its) for ours, its in pairs) for scale in _SCALES):
                    return chosen
    return None


def _agree(ours: float, written: float) -> bool:
    """Within the rounding of what is written."""
    decimals = len(f"{written:.6g}".partition(".")[2])
    return abs(ours - written) <= max(0.01 * written, 0.51 * 10**-decimals * (decimals > 0 or written > 10))


def _doubt_counts(table: Table, times: Sequence[Column], reading: Reading) -> None:
    """Columns that may belong in the time, but whose header does not settle it."""
    for column in table.taken("frequency"):
        values = [_rough(cell) or 0 for cell in column.sample()]
        if column.by != "option" and "%" not in column.header and max(values, default=0) == 100 == median(values):
            reading.warn(f"{column} was read as a count, so 100 is a hundred times; for shares, put % in its header")
    for column in table.free():
        if factor_named(column.header) == "frequency" and any(re.search(r"\d", text(cell)) for cell in column.sample()):
            reading.warn(f"{column} holds words, so it was not applied; write a frequency as 2 or 1/5")
        elif (
            column.holds_times() and not _is_trivial(column) and not table.first("model") and not table.headed("model")
        ):
            if column.meaning.role == "demand" and len(set(column.sample())) > 1 and times[0].meaning.kind != "total":
                reading.warn(f"the times were not multiplied by {column}; to do so, give {column.flag('frequency')}")
            elif factor_named(column.header) in ("rating", "allowance") and times[0].meaning.kind != "standard":
                reading.warn(f"{column} is no percentage of the time, so it was not applied")


def multiplier(factors: Sequence[tuple[str, float]]) -> float:
    """What one row's factors, each with its role, make of its time. Allowances add up."""
    allowance = sum(value for role, value in factors if role == "allowance")
    others = (1 / value if role == "batch" else value for role, value in factors if role != "allowance")
    return prod(others) * (1 + allowance)


def factor_reader(role: str, label: str, cells: Sequence[Cell], mark: str | None) -> Callable[[Cell], float]:
    """Reads each of `cells` as a factor. It raises `BadCell`. A blank leaves the time as it is."""
    bare = [value for cell in set(cells) if "%" not in text(cell) and (value := _rough(cell))]
    # An allowance of 15% is written 15, 0.15 or 1.15.
    as_factor = role == "allowance" and "%" not in label and all(1 <= value < 2 for value in bare)
    as_factor = as_factor and not all(value == 1 for value in bare)
    percent = not as_factor and any(value >= 1 for value in bare) if role == "allowance" else "%" in label
    percent = percent and (role == "allowance" or any(value > 1 for value in bare))

    def read(cell: Cell) -> float:
        if is_dash(cell):
            return 0.0 if role == "allowance" else 1.0
        value = _parsed(cell, mark)
        if "%" not in text(cell):
            if role == "rating":
                value /= 100 if value > 10 else 1
            else:
                value = value / 100 if percent else value - as_factor
        if value < 0 or (role == "batch" and value == 0):
            raise BadCell(f"{quoted(cell)} is {'negative' if value else 'zero'}")
        if role == "rating" and not _RATINGS[0] <= value <= _RATINGS[1]:
            raise BadCell(f"{quoted(cell)} is no pace between {_RATINGS[0]:.0%} and {_RATINGS[1]:.0%}")
        return value

    return read


def _or_neutral(column: Column, cell: Cell) -> float:
    read = factor_reader(str(column.role), column.header, column.sample()[:20], "," if "," in text(cell) else ".")
    try:
        return read(cell)
    except BadCell:
        return read("")


def _parsed(cell: Cell, mark: str | None) -> float:
    """A number, a percentage, a fraction such as `1/10`, or a count such as `2x`."""
    if not isinstance(cell, str):
        return number(cell, mark)
    written = narrow(cell)
    if written.endswith("%"):
        return number(written[:-1].strip(), mark) / 100
    if (fraction := re.fullmatch(r"(\d+) ?/ ?(\d+)", written)) and float(fraction[2]):
        return float(fraction[1]) / float(fraction[2])
    return number(re.sub(r"^[x×] ?(?=\d)|(?<=\d) ?[x×]$", "", written), mark)


def _rough(cell: Cell) -> float | None:
    try:
        return _parsed(cell, "," if "," in text(cell) else ".")
    except BadCell:
        return None
