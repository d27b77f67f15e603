"""The columns of a table of orders that are their options, such as a colour."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from service.readers.cells.dates import is_date
from service.readers.cells.numerals import is_dash, is_error, tick
from service.readers.cells.references import is_none
from service.readers.cells.vocabulary import LONGEST_LABEL, fold, key, means, mentions
from service.readers.formats.grid import letter, quoted, text
from service.readers.results import DemandEntry, Reading
from service.readers.tables.table import Column, Table

MOST_VALUES = 100  # a column with more different values describes single orders, and is no option
NO_OPTION = {"name", "remark", "total", "time", "id", "sequence"}


def with_options(
    table: Table, entries: Sequence[DemandEntry], known: Collection[str], reading: Reading
) -> tuple[DemandEntry, ...]:
    """An option that is `known` keeps that spelling, however the file heads it."""
    for column in table.taken("ignore") if table.taken("order", "serial") else ():
        if column.by != "option" and _is_an_option(column):
            column.take("option", "content")
    spellings = {key(name): name for name in known}
    chosen: dict[str, list[bool | str]] = {}
    for column in table.taken("option"):
        name, values = _option_name(column, spellings), option_values(column, reading)
        if chosen.setdefault(name, values) != values:
            chosen[other := f"{name} ({column.index + 1})"] = values
            reading.warn(
                f"several columns are headed {column}, so column {letter(column.index)} is the option '{other}'"
            )
    return (
        tuple(
            replace(entry, options={name: value for name, values in chosen.items() if (value := values[entry.row])})
            for entry in entries
        )
        if chosen
        else tuple(entries)
    )


def _is_an_option(column: Column) -> bool:
    sample, senses = column.sample(), mentions(column.header)
    says_otherwise = means(column.header) & NO_OPTION or "remark" in senses or {"order", "date"} <= senses
    values = set(column.cells)
    is_few = len(values) <= MOST_VALUES and all(len(text(value)) <= LONGEST_LABEL for value in values)
    return bool(column.header and sample and is_few and not says_otherwise and not any(map(is_date, sample)))


def _option_name(column: Column, known: dict[str, str]) -> str:
    """`Colour` is the option `colour`, but `ABS` stays as it is."""
    header = " ".join(column.header.split())
    return known.get(key(header)) or (header.lower() if header[1:].islower() else header)


def option_values(column: Column, reading: Reading, as_text: bool = False) -> list[bool | str]:
    """In a column of colours, 1 is a colour. It means yes only in a column that has nothing but marks."""
    cells = Counter(cell for cell in column.cells if not is_dash(cell))
    for error in filter(is_error, cells):
        reading.warn(f"{quoted(error)} in {column} is a spreadsheet error, but was read as a value")
    marks = [tick(cell) for cell in cells if is_error(cell) or not is_none(text(cell)) or tick(cell) is not None]
    if not as_text and None not in marks:
        return [bool(tick(cell)) for cell in column.cells]
    usual: dict[str, str] = {}  # `Red` and `red` would cost a changeover
    values = {cell: usual.setdefault(fold(text(cell)).rstrip("."), text(cell)) for cell, _ in cells.most_common()}
    for cell, value in values.items():
        if value != text(cell):
            reading.warn(f"{quoted(cell)} in {column} was read as {quoted(value)}")
    return [values.get(cell, False) for cell in column.cells]
