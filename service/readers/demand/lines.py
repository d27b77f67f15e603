"""A demand table with the rows of several lines or teams. They are never added up unasked."""

import re

from service.readers.cells.headers import says_only
from service.readers.cells.references import loose
from service.readers.cells.vocabulary import means
from service.readers.formats.grid import text
from service.readers.remedies import Interpretation, Setting, option, question
from service.readers.results import Reading
from service.readers.tables.table import Column, Table, taking
from solvers.errors import InputError
from solvers.words import counted, some_of

_MOST_OFFERED = 6


def heads_lines(column: Column) -> bool:
    return says_only(column.header, "line", "id", "name") and bool(column.sample())


def take_line_column(table: Table) -> None:
    """Of a column for the line and one for the team, the first that tells rows apart."""
    columns = list(filter(heads_lines, table.free()))
    columns.sort(key=lambda column: len(set(column.sample())) < 2)
    if columns and not table.first("line"):
        columns[0].take("line")


def keep_rows_of_line(table: Table, asked: str | None, own: str | None, reading: Reading) -> None:
    """`asked` is the line that the user named, as the file spells it. `own` is the code of the line being planned."""
    column = table.first("line")
    if column is None:
        if asked is not None:
            raise InputError(
                f"{option('demand_line')} is given, but no column of the demand names a line", "demand_line"
            )
        return
    by_row = [text(cell).removesuffix(".0") for cell in column.cells]
    lines = list(dict.fromkeys(by_row))
    wanted = asked if asked is not None else None if _numbers_order_items(table, by_row) else own
    found = [line for line in lines if wanted is not None and _same(line, wanted)]
    if not found and asked is None and len(lines) == 1 and not (own and _numbered_apart(lines[0], own)):
        if own:
            reading.warn(f"the demand is for {column} {lines[0]}, and was taken for line {own}")
        return
    if not found:
        raise _which_line(table, column, lines, wanted)
    kept = [at for at, line in enumerate(by_row) if line in found]
    if len(kept) < len(by_row):
        others = some_of([line or "blank" for line in lines if line not in found])
        rows = counted(len(by_row) - len(kept), "row")
        reading.left_out.append(f"{rows} (for {column} {others})")
        reading.warn(f"only the rows with {column} {found[0]} were read, and not the {rows} with {others}")
    table.keep(kept)


def _bare(name: str) -> str:
    """`1` for `Line 1`, `L1` and `01`."""
    match = re.fullmatch(r"([^\W\d_]+)[\W_]*(\d.*|(?<=[\W_])\w+)", name)
    return loose(match[2] if match and ("line" in means(match[1]) or match[1] in "Ll") else name)


def _same(written: str, wanted: str) -> bool:
    return bool(written) and _bare(written) == _bare(wanted)


def _numbered_apart(written: str, own: str) -> bool:
    """Whether both are plainly lines of one plant, such as `Line 2` and `L1`."""
    return _bare(written).isdigit() and _bare(own).isdigit()


def _numbers_order_items(table: Table, lines: list[str]) -> bool:
    """In a list of orders, `Line` may count the items of each order."""
    orders = table.first("order")
    if orders is None or not all(line.isdigit() for line in lines):
        return False
    items: dict[str, list[str]] = {}
    for order, line in zip(orders.cells, lines, strict=True):
        items.setdefault(text(order), []).append(line)
    starts = {own[0] for own in items.values()}
    return len(starts) == 1 and len(items) < len(lines) and all(len(set(own)) == len(own) for own in items.values())


def _which_line(table: Table, column: Column, lines: list[str], wanted: str | None) -> InputError:
    named = [line for line in lines if line]
    lead = f"{column} has the rows of {some_of(named)}" + (f", and none of {wanted}" if wanted else "") + ". Take"
    answers = [Interpretation(f"those of {line}", [Setting("demand_line", line)]) for line in named[:_MOST_OFFERED]]
    answers += [taking("all rows together", "ignore", column)] * (len(lines) > 1)
    return question(lead, answers, table.header_fault(lead, column).place, "demand_line")
