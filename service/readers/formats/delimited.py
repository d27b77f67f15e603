"""Text to a sheet: separated by commas, semicolons, tabs or bars, or lined up with spaces."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise, zip_longest

from service.common.errors import TooLarge
from service.readers.cells.headers import meaning
from service.readers.cells.numerals import is_time
from service.readers.formats.grid import Cell, Row, Sheet, Tidy, is_blank
from service.readers.limits import HEAD_ROWS, MOST_CELLS, MOST_COLUMNS
from service.readers.results import Reading
from solvers.errors import Fault, InputError
from solvers.words import some_of

_SEPARATORS = "\t;|,"  # among equals the first wins, since commas also stand inside cells
_SAMPLE = 100_000
_KEPT_AS_TEXT = re.compile(r"""^="(.*)"$|^'([=+\-@].*)$""", re.S)
_DECORATION = re.compile(r"^(?:```\w*|sep=.|[|+][-+|:= ]*-{3}[-+|:= ]*)[ \t]*(?=\r|$)", re.M)
_BOLD = re.compile(r"(?<=[| ])\*\*([^*|\n]+)\*\*(?= *\|)")  # a whole cell of a Markdown table
_SECTION = re.compile(r"@\w+$|\[[^\W\d][\w ]*\]$|<\w[\w ]*>$|(?:param|set) \S+(?= *:=)")
_NUMBERS = re.compile(r"\d+(?: +[\d.]+)+")


class _Unwrapped(Tidy):
    """Without the `="01"` and `'=1+1` that keep a spreadsheet from taking text for a number or a formula."""

    def __missing__(self, raw: str) -> str:
        tidy = super().__missing__(raw)
        if tidy.startswith(("=", "'")):
            tidy = self[raw] = _KEPT_AS_TEXT.sub(r"\1\2", tidy)
        return tidy


def sheet_of(text: str, most_rows: int, reading: Reading) -> Sheet:
    declared = re.match(r"\"?sep=(.)\"?\s", text)
    text = _DECORATION.sub("", text) if _DECORATION.search(text[:_SAMPLE]) else text
    separator = reading.separator = declared[1] if declared else _separator(text[:_SAMPLE])
    if separator == "|":
        text = _BOLD.sub(r"\1", text)
    cut = _has_more_rows(text, separator, most_rows)
    records = _lined_up(text, HEAD_ROWS if cut else None) if separator == " " else _records(text, separator)
    tidy, rows, size = _Unwrapped(), list[Row](), 0
    for number, record in enumerate(records, 1):
        cells: list[Cell] = list(map(tidy.__getitem__, record)) if any(record) else []
        if not is_blank(cells):
            rows.append(Row(number, cells))
        if cut and len(rows) == HEAD_ROWS:
            break
        if (size := size + len(cells)) > MOST_CELLS:
            raise TooLarge(f"{reading.file} has more than the limit of {MOST_CELLS:,} cells")
    _refuse_other_layouts(rows, separator, reading.file)
    return Sheet(None, rows, cut=cut)


def _refuse_other_layouts(rows: list[Row], separator: str, file: str) -> None:
    """Data files of solvers have no header, and a layout that only their own program knows."""
    lines = [[cell for cell in row.cells if cell != ""] for row in rows[:HEAD_ROWS]]
    if any(sum(bool(meaning(str(cell)).role) for cell in line[:30]) > 1 for line in lines[:60] if _is_worded(line)):
        return
    remedy = "save it as a table with a header such as task, time, predecessors"
    sections = [match[0] for line in lines if (match := _SECTION.match(" ".join(map(str, line))))]
    if len(sections) > 1:
        raise InputError(f"{file} is no table, but a data file in sections ({some_of(sections[:4])}); {remedy}")
    if separator != " " and 2 * sum(bool(_NUMBERS.fullmatch(str(line[0]))) for line in lines) > len(lines):
        both = f"separated both by spaces and by {separator!r}, and no header says what they are"
        raise InputError(f"the numbers in {file} are {both}; {remedy}")


def _is_worded(line: list[Cell]) -> bool:
    return not any(map(is_time, line[:1])) and not _SECTION.match(" ".join(map(str, line)))


def _has_more_rows(text: str, separator: str, most: int) -> bool:
    """Counted without reading the cells. A line that ends inside quotation marks is no row yet."""
    if max(text.count("\n"), text.count("\r")) < most:
        return False
    rows, inside = 0, False
    for line in _lines(text):
        inside ^= line.count('"') % 2 == 1
        rows += not inside and bool(line.strip(f'{separator}" \r\n'))
        if rows > most:
            return True
    return False


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in re.finditer(r"[^\r\n]++(?:\r\n?|\n)?|\r\n?|\n", text))


def _separator(sample: str) -> str:
    """The separator that splits most rows, and a header into the most known words."""

    def fitness(separator: str) -> tuple[int, float]:
        rows = [row for row in islice(csv.reader(io.StringIO(sample, newline=""), delimiter=separator), 200) if row]
        split = [row for row in rows if len(row) > 1]
        known = max((sum(bool(meaning(cell.strip()).role) for cell in row[:30]) for row in split[:15]), default=0)
        titles = rows.index(split[0]) if len(split) > 1 and not any(map(is_time, split[0])) else 0
        share = len(split) / max(len(rows) - titles, 1)
        return (min(known, 3) if known > 1 or share > 0.9 else 0), round(share, 1)

    scores = {separator: fitness(separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    known, share = scores[best]
    return best if known > 1 or share >= 0.8 else " "


def _records(text: str, separator: str) -> Iterator[list[str]]:
    for number, (record, raw) in enumerate(_with_source(text, separator), 1):
        if len(raw) > 1 or raw[0].count('"') % 2:
            _check_quotes(raw, separator, number)
        yield record


def _with_source(text: str, separator: str) -> Iterator[tuple[list[str], list[str]]]:
    """Each record with the lines that it was made of."""
    raw: list[str] = []

    def noted() -> Iterator[str]:
        for line in _lines(text):
            if len(line) > MOST_COLUMNS:
                line = _not_too_wide(line, separator)
            raw.append(line)
            yield line

    reader = csv.reader(noted(), delimiter=separator, skipinitialspace=True)
    try:
        for record in reader:
            yield record, raw
            raw.clear()
    except csv.Error:
        place = f"line {reader.line_num - len(raw) + 1}"
        raise InputError([Fault("a cell is too long, or its quotation mark is never closed", place=place)]) from None


def _not_too_wide(line: str, separator: str) -> str:
    """A spreadsheet may pad a row with thousands of empty cells, which do not count."""
    if line.count(separator) < MOST_COLUMNS:
        return line
    line = line.rstrip(f"{separator}\r\n") + "\n"
    if re.sub('"[^"]*"', "", line).count(separator) >= MOST_COLUMNS:
        raise TooLarge(f"a row has more than the limit of {MOST_COLUMNS:,} columns")
    return line


def _check_quotes(lines: Iterable[str], separator: str, number: int) -> None:
    """A stray quotation mark would swallow the rows up to the next one."""
    try:
        list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        raise InputError([Fault("a quotation mark is opened and never closed", place=f"row {number}")]) from None


def _lined_up(text: str, most: int | None) -> Iterator[list[str]]:
    """Cells cut at the gutters that the lines share, or else at each line's own spaces."""
    lines = [line.rstrip() for line in islice(_lines(text), most)]
    if any(len(line) > MOST_COLUMNS for line in lines):
        raise InputError("the file has very long lines and no separator between cells")
    starts = _column_starts([line for line in lines[:500] if line])
    for line in lines:
        cells = [line[start:end] for start, end in pairwise([*starts, None])]
        torn = any(line[start - 1 : start].strip() for start in starts[1:])
        joined = any(re.match(r"\s*[\d.]+ +\d", cell) for cell in cells[:-1])
        if len(starts) > 1 and not torn and not joined:
            yield cells
        else:
            yield [cell.strip('"') for cell in re.findall(r'(?:"[^"]*"|, |\S)+', line)]


def _column_starts(lines: list[str]) -> list[int]:
    wide = [line for line in lines if "  " in line.strip()]
    if 2 * len(wide) <= len(lines):
        return [0]
    inked = "".join("x" if "".join(column).strip() else " " for column in zip_longest(*wide, fillvalue=""))
    return [0, *(gutter.end() for gutter in re.finditer(r"(?<=x) {2,}", inked))]
