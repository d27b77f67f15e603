"""Demand in sections under titles such as `Line 2`, a date or `Late shift`. The titles become a column."""

from collections.abc import Callable

from service.readers.cells.dates import has_year
from service.readers.cells.headers import is_code, meaning
from service.readers.cells.numerals import is_time
from service.readers.cells.vocabulary import LONGEST_LABEL, means, mentions, phrases, words
from service.readers.demand.columns import dates_the_record, header_role, holds_dates
from service.readers.demand.lines import heads_lines
from service.readers.demand.models import Models
from service.readers.formats.grid import Row, letter, text
from service.readers.remedies import TITLES, Setting
from service.readers.results import Reading
from service.readers.tables.header_rows import filled, has_number
from service.readers.tables.table import Column, Table


class _Titles(Column):
    def setting(self, role: str) -> Setting:
        return super().setting(role)._replace(letter=TITLES)


def titles_as_columns(table: Table, models: Models, reading: Reading) -> None:
    """Only where the table has no such column, and the titles tell some of its rows apart."""
    kinds = (("Line", _line_in, _has_lines), ("Date", _date_in, _has_dates), ("Shift", _shift_in, _has_shifts))
    used: set[int] = set()
    for header, read, has_column in kinds:
        titles = _titles(table, models, read)
        if titles and not has_column(table) and len(set(cells := _cells(table, titles)) - {""}) > 1:
            index = table.columns[-1].index + 1
            table.columns.append(_Titles(index, header, meaning(header), cells))
            reading.notes.append(f"the titles of the sections were read as column {letter(index)}, '{header}'")
            used.update(titles)
    table.keep([at for at, row in enumerate(table.rows) if row.number not in used])


def _titles(table: Table, models: Models, read: Callable[[str], str | None]) -> dict[int, str]:
    """What the titles of one kind say, by the number of their row."""
    lone = {row.number: "".join(map(text, row.cells)) for row in table.titles + table.rows if filled(row) == 1}
    said = {
        title: read(title)
        for title in set(lone.values())
        if len(title) <= LONGEST_LABEL and not models.find(title) and "total" not in mentions(title)
    }
    return {number: value for number, title in lone.items() if (value := said.get(title))}


def _cells(table: Table, titles: dict[int, str]) -> list[str]:
    """A row of bare numbers may be a subtotal, so it is left blank, like one that repeats the value above."""
    above = [titles[row.number] for row in table.titles if row.number in titles]
    title, is_first, cells = above[-1] if above else "", True, []
    for row in table.rows:
        if row.number in titles:
            title, is_first = titles[row.number], True
        counts = row.number not in titles and (_is_labelled(row) or (is_first and has_number(row.cells)))
        cells.append(title if counts else "")
        is_first = is_first and not counts
    return cells


def _is_labelled(row: Row) -> bool:
    return filled(row) > 1 and not all(cell == "" or is_time(cell) for cell in row.cells)


def _line_in(title: str) -> str | None:
    """`Line 2` and `Team B: pumps`, but not `Cell phones`."""
    found = words(title)
    first = next(phrases(found), None)
    if first is None or "line" not in first.senses or first.last == len(found):
        return None
    name = title[found[first.last].start :].split()[0].rstrip(":,")
    return title[: found[first.last].start] + name if is_code(name) else None


def _date_in(title: str) -> str | None:
    label, _, rest = title.partition(":")
    date = (rest if "date" in means(label) else title).strip(" :")
    return date if has_year(date) else None


def _shift_in(title: str) -> str | None:
    label, _, rest = title.partition(":")
    if "shift" in means(label):
        return rest.strip() or None
    return title.rstrip(":") if "shift" in mentions(title) and len(words(title)) == 2 else None


def _has_lines(table: Table) -> bool:
    return any(heads_lines(column) for column in table.columns)


def _has_dates(table: Table) -> bool:
    columns = [column for column in table.columns if not dates_the_record(column)]
    return any(
        has_year(column.header) or (role := header_role(column.header)) == "date" or (not role and holds_dates(column))
        for column in columns
    )


def _has_shifts(table: Table) -> bool:
    return any(header_role(column.header) == "shift" for column in table.columns)
