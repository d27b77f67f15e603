"""Which rows of a demand table are demand, and not totals or notes. Also what may be wrong with counting them all."""

import re
from collections.abc import Callable, Sequence
from functools import cache

from service.readers.cells.dates import is_date
from service.readers.cells.numerals import BadCell, count, is_dash, is_time, rough_value
from service.readers.cells.vocabulary import means, mentions
from service.readers.formats.grid import quoted, text
from service.readers.results import Reading
from service.readers.tables.header_rows import filled
from service.readers.tables.id_column import counts_rows
from service.readers.tables.table import Column, Table
from service.readers.tasks.row_labels import says_only_total
from solvers.errors import InputError
from solvers.words import some_of

SPREAD_OUT = ("model_demand", "date_demand", "shift_demand")  # quantities whose header says what they are of
QUANTITIES = ("demand", *SPREAD_OUT)
_KEYS = ("model", "date", "shift", "order", "serial")
_NO_QUANTITY = {"total", "average", "statistic", "figure"}  # senses of a header
_FIRST_IS_URGENT = re.compile(r"\b1\W*(?:is\W+)?(?:high|most|top|urgent|first|hoch|höchst)", re.I)
_MOST_SUMMED = 200  # rows above a subtotal that has no label


def keep_demand(table: Table, find_model: Callable[[str], str | None], reading: Reading) -> None:
    """Drop every other row, and fill in the dates, shifts and lines that are written once for several rows."""
    quantities, keys = table.taken(*QUANTITIES), table.taken(*_KEYS)
    totals, kept = _totals(table, find_model, reading), []
    for at, row in enumerate(table.rows):
        if at in totals:
            reading.leave_out(table.sheet, row, "a total")
        elif not quantities:
            given = sum(column.cells[at] != "" for column in keys)
            if given >= min(2, len(keys)) or any(find_model(text(each.cells[at])) for each in table.taken("model")):
                kept.append(at)
                continue
            reading.leave_out(table.sheet, row, "no unit")
            if given:
                reading.warn(f"{table.place(at)} names no model and was left out")
        elif all(is_dash(column.cells[at]) for column in quantities):
            reading.leave_out(table.sheet, row, "no quantity")
            if any(column.cells[at] != "" for column in table.taken("order")):
                reading.warn(f"{table.place(at)}: the order has no quantity and was left out")
        else:
            kept.append(at)
    for column in table.taken("date", "shift", "line"):
        _fill_down(column, set(kept), totals, reading)
    _doubt_sections(table, kept, totals, reading)
    _refuse_merged_quantities(table, kept)
    table.keep(kept)


def _doubt_sections(table: Table, kept: Sequence[int], totals: set[int], reading: Reading) -> None:
    """Under a title such as `Tuesday` the same models come again, and nothing else tells the rows apart."""
    keys, seen = table.taken(*_KEYS, "line"), set[object]()
    if not table.taken(*QUANTITIES) or table.taken("order", "serial"):
        return
    title, counted = None, set(kept)
    for at, row in enumerate(table.rows):
        if at not in counted:
            title = at if filled(row) == 1 and at not in totals and seen else title
        elif (label := tuple(column.cells[at] for column in keys)) in seen and title is not None:
            shown = quoted(next(cell for cell in table.rows[title].cells if cell != ""))
            remedy = "to keep them apart, give each row its date, shift or line"
            reading.warn(f"{table.place(title)}: the rows under {shown} were added to those above; {remedy}")
            return
        else:
            seen.add(label)


def _refuse_merged_quantities(table: Table, kept: Sequence[int]) -> None:
    positions = {table.rows[at].number: at for at in kept}
    columns = {column.index: column for column in table.taken(*QUANTITIES)}
    for top, left, bottom, right in table.sheet.merges:
        shared = (bottom > top and bottom in positions) or (right > left and right in columns)
        if shared and top in positions and left in columns and is_time(columns[left].cells[positions[top]]):
            message = "one quantity is merged over several cells; give each its own"
            raise InputError([table.fault(message, positions[top], columns[left])])


def _totals(table: Table, find_model: Callable[[str], str | None], reading: Reading) -> set[int]:
    """The rows that are called a total or an average, and those with no label that add up the rows above."""
    quantities, keys = table.taken(*QUANTITIES), table.taken(*_KEYS)
    orders, others = table.taken("order", "serial"), [each for each in table.columns[:3] if each not in keys]
    sums_up = cache(lambda label: "total" in mentions(label) and not find_model(label))
    averages = cache(lambda cell: "average" in means(text(cell)))
    periods = table.taken("date", "shift")  # a model may be called `Medio`
    totals, counted, start = set[int](), list[int](), 0  # `start` is where those since the last total begin
    for at in range(len(table.rows)):
        # An order may be `SUM-17`, and its customer `Total Tools`.
        own = [each for each in orders if _is_order(text(each.cells[at]), sums_up)]
        labelling = [column for column in keys + ([] if own else others) if column not in own]
        label = next((each for each in labelling if isinstance(cell := each.cells[at], str) and sums_up(cell)), None)
        of_a_model = label in others and any(find_model(text(each.cells[at])) for each in table.taken("model"))
        if label and of_a_model and not says_only_total(text(label.cells[at])):
            reading.warn(f"{table.place(at)}: {quoted(label.cells[at])} was taken for a total and left out")
        if (
            label
            or any(averages(each.cells[at]) for each in periods)
            or (keys and _is_bare_total(at, counted, start, keys, quantities))
        ):
            totals.add(at)
            start = len(counted)
        elif not all(is_dash(column.cells[at]) for column in quantities):
            counted.append(at)
    return totals


def _is_order(label: str, sums_up: Callable[[str], bool]) -> bool:
    return bool(label) and ((" " not in label and any(map(str.isdigit, label))) or not sums_up(label))


def _is_bare_total(
    at: int, counted: list[int], start: int, keys: Sequence[Column], quantities: Sequence[Column]
) -> bool:
    """Among rows that leave their date blank too, 5, 5 and 10 are three quantities, unless the 10 ends the table."""

    def is_labelled(row: int) -> bool:
        return any(column.cells[row] != "" for column in keys)

    def adds_up(rows: list[int], column: Column) -> bool:
        return sum(count(column.cells[row], None) for row in rows) == count(column.cells[at], None)

    written = [column for column in quantities if not is_dash(column.cells[at])]
    if is_labelled(at) or not written:
        return False
    last = at == len(keys[0].cells) - 1
    if not last and not (counted and is_labelled(counted[-1])):
        return False
    try:
        section = counted[max(start, len(counted) - _MOST_SUMMED) :]
        parts = [section, counted] if last or not section else [section] * all(map(is_labelled, section))
        return any(len(rows) > 1 and all(adds_up(rows, column) for column in written) for rows in parts)
    except BadCell:
        return False


def _fill_down(column: Column, kept: set[int], totals: set[int], reading: Reading) -> None:
    """The value above counts even where its own row has no quantity."""
    cells, above = list(column.cells), column.cells[0] if 0 in kept else ""
    for at, cell in enumerate(cells):
        if cell != "" and at not in totals:
            above = cell if at in kept or column.role != "date" or is_date(cell) or is_time(cell) else above
        elif at in kept and above != "":
            cells[at] = above
            if column.role != "line":
                reading.warn(f"blank cells of {column} repeat the {column.role} above them")
    column.cells = cells


def doubt_columns(table: Table, reading: Reading) -> None:
    """Warn of a column that may be misread, may hold more demand, or may show that not every row is demand."""
    for column in table.taken("priority"):
        if _FIRST_IS_URGENT.search(column.header):
            reading.warn(f"{column} was read the other way round: a higher priority is more urgent")
    keys, by_order = table.taken(*_KEYS), bool(table.taken("order", "serial"))
    labels = [tuple(column.cells[at] for column in keys) for at in range(0 if by_order else len(table.rows))]
    for column in (each for each in table.taken("ignore") if each.by != "option" and each.sample()):
        senses, values = mentions(column.header), [text(cell) for cell in dict.fromkeys(column.sample())]
        numbers = column.holds_times() and "other_unit" not in senses  # a week's number is a label
        if numbers and table.taken(*SPREAD_OUT) and not senses & _NO_QUANTITY and not counts_rows(column):
            reading.warn(f"{column} has numbers beside the quantities, but was left out")
        elif not numbers and table.taken(*QUANTITIES) and _tells_apart(column, labels):
            reading.warn(f"rows that differ in {column} ({some_of(values)}) were added up")
        if numbers and "closed" in senses and table.first("demand") and any(map(rough_value, column.cells)):
            reading.warn(f"the units in {column} were not taken off {table.first('demand')}")
        if "remark" in senses and (closed := [cell for cell in set(column.cells) if "closed" in means(text(cell))]):
            shown = some_of(sorted(map(quoted, closed)))
            reading.warn(f"the rows with {column} {shown} were read too; delete those that are not to be built")


def _tells_apart(column: Column, labels: Sequence[object]) -> bool:
    """Whether rows with the same labels differ in the column, as a model's `Plan` and `Actual` do."""
    pairs = {pair for pair in zip(labels, column.cells, strict=False) if pair[1] != ""}
    return len(pairs) > len({label for label, _ in pairs})
