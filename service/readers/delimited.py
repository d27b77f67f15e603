"""Text to a sheet: separated by commas, semicolons, tabs or bars, or lined up with spaces."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise

from service.common.errors import TooLarge
from service.readers.grid import Cell, Row, Sheet, Tidy, is_blank
from service.readers.headers import meaning
from service.readers.limits import MOST_CELLS, MOST_COLUMNS
from service.readers.reading import Reading
from solvers.errors import Fault, InputError

_SEPARATORS = "\t;|,"  # among equals the first wins, since commas also stand inside cells
_SAMPLE = 100_000
_DECORATION = re.compile(r"^(?:```\w*|sep=.|[|+][-+|:= ]*-{3}[-+|:= ]*)[ \t]*(?=\r|$)", re.M)


def sheet_of(text: str, most_rows: int, reading: Reading) -> Sheet:
    declared = re.match(r"\"?sep=(.)\"?\s", text)
    text = _DECORATION.sub("", text)
    separator = reading.separator = declared[1] if declared else _separator(text[:_SAMPLE])
    if separator != " ":
        _refuse_wide(text, separator)
    records = _lined_up(text, most_rows) if separator == " " else _records(text, separator)
    tidy, rows, size = Tidy(), [], 0
    for number, record in enumerate(records, 1):
        cells: list[Cell] = list(map(tidy.__getitem__, record)) if any(record) else []
        if is_blank(cells):
            continue
        if len(rows) == most_rows:
            return Sheet(None, rows, cut=True)
        rows.append(Row(number, cells))
        if (size := size + len(cells)) > MOST_CELLS:
            raise TooLarge(f"{reading.file} has more than the limit of {MOST_CELLS:,} cells")
    return Sheet(None, rows)


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in re.finditer(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text))


def _refuse_wide(text: str, separator: str) -> None:
    for match in re.finditer(rf"(?<![^\r\n])[^\r\n]{{{MOST_COLUMNS},}}", text):
        line = match[0].rstrip(separator)
        if line.count(separator) >= MOST_COLUMNS and re.sub('"[^"]*"', "", line).count(separator) >= MOST_COLUMNS:
            raise TooLarge(f"a row has more than the limit of {MOST_COLUMNS:,} columns")


def _separator(sample: str) -> str:
    """The separator that splits most rows, and a header into the most known words."""

    def fitness(separator: str) -> tuple[int, float]:
        rows = [row for row in islice(csv.reader(io.StringIO(sample, newline=""), delimiter=separator), 200) if row]
        split = [row for row in rows if len(row) > 1]
        known = max((sum(bool(meaning(cell.strip()).role) for cell in row[:30]) for row in split[:15]), default=0)
        share = len(split) / max(len(rows), 1)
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


def _check_quotes(lines: Iterable[str], separator: str, number: int) -> None:
    """A stray quotation mark would swallow the rows up to the next one."""
    try:
        list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        raise InputError([Fault("a quotation mark is opened and never closed", place=f"row {number}")]) from None


def _lined_up(text: str, most_rows: int) -> Iterator[list[str]]:
    """Cells cut at gutters that all lines share, or else at the spaces of each line."""
    lines = [line.rstrip() for line in islice(_lines(text), 2 * most_rows + 1)]
    if any(len(line) > 10 * MOST_COLUMNS for line in lines):
        raise InputError("the file has very long lines and no separator between cells")
    wide = [line for line in lines[:500] if "  " in line.strip()]
    if 2 * len(wide) <= sum(map(bool, lines[:500])):
        return (re.findall(r'(?:"[^"]*"|, |\S)+', line) for line in lines)
    width = max(map(len, wide))
    inked = "".join(" " if all(line[at : at + 1] in " " for line in wide) else "x" for at in range(width))
    starts = [0, *(gutter.end() for gutter in re.finditer(r"(?<=x) {2,}", inked)), None]
    if len(starts) == 2:
        return (re.split(r" {2,}", line.strip()) for line in lines)
    return ([line[start:end] for start, end in pairwise(starts)] for line in lines)
