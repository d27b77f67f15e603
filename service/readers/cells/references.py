"""Cells that name tasks: one, a list or a range, also after a spreadsheet has made a number or a date of it."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from service.readers.cells.dates import day_and_month
from service.readers.cells.numerals import is_dash, narrow
from service.readers.cells.vocabulary import fold, means
from service.readers.formats.grid import Cell, text
from solvers.kernels.lazy import cached_property

_LIST = re.compile(r"\s*[,;|\n、]\s*")
_INNER = re.compile(r"\s*[/&+]\s*|\s+")
_DASH = re.compile(r"\s*(?:->|→|[-–—~〜]|\.{2,3}|…|\s(?:to|bis|à|al)\s)\s*")
_NUMBERED = re.compile(r"(\D*)(\d{1,18})")
_AND = {"and", "und", "et", "y", "e", "ve", "dan"}
# A spreadsheet adds the current year to "3-4". An earlier year than these was typed, and a later one may be either.
_YEARS_OF_TYPING = range(2015, 2027)


def loose(name: str) -> str:
    """What is the same in `Op 01` and `op1`, or in `1.0` and `1`."""
    if name.isascii() and name.isdigit():
        return name.lstrip("0") or "0"
    name = re.sub(r"^(\d+)[.,]0+$", r"\1", narrow(name).casefold())
    return re.sub(r"(?<![\d.])0+(?=\d)", "", re.sub(r"(?<!\d)[\s_]+|[\s_]+(?!\d)", "", name))


class Names:
    """The ids of a table's tasks, in its order, and the other ways to refer to them."""

    def __init__(self, ids: Sequence[str], aliases: Sequence[str] = ()) -> None:
        self.ids, self.aliases = ids, aliases
        self.position = {name: at for at, name in enumerate(dict.fromkeys(ids)) if name}

    def find(self, word: str) -> str | None:
        if word in self.position:
            return word
        if "," in word and "0" in self.position:  # "1,0" is then a list, not the number 1
            return None
        found = self._others.get(loose(word))
        if not found and (numbered := _NUMBERED.fullmatch(word)) and means(numbered[1]) & {"task", "id"}:
            found = self._others.get(loose(numbered[2]))
        return found

    @cached_property
    def _others(self) -> dict[str, str | None]:
        """By loose spelling, else by name, else by number alone. A spelling that fits two tasks fits none."""
        numbered = {name: match for name in self.position if (match := _NUMBERED.fullmatch(name))}
        one_series = len({match[1] for match in numbered.values()}) == 1
        others: dict[str, str | None] = {}
        for spellings in (
            [(match[2], name) for name, match in numbered.items() if one_series],
            list(zip(self.aliases, self.ids, strict=False)),
            [(name, name) for name in self.position],
        ):
            level: dict[str, str | None] = {}
            for spelling, name in spellings:
                short = loose(spelling)
                level[short] = name if level.get(short, name) == name else None
            others |= level
        others.pop("", None)
        return others

    @cached_property
    def _sorted(self) -> tuple[list[str], dict[str, int]]:
        def natural(name: str) -> list[tuple[int, str]]:
            return [(len(part) * part.isdigit(), part) for part in re.split(r"(\d+)", loose(name))]

        names = sorted(self.position, key=natural)
        return names, {name: at for at, name in enumerate(names)}

    def between(self, first: str, last: str) -> list[str]:
        names, rank = self._sorted
        return names[rank[first] : rank[last] + 1]

    def listed(self, cell: Cell, ranges: bool = True) -> list[str]:
        """The tasks that the cell names as it stands. What names none is returned as it is written."""
        whole = text(cell)
        if whole not in self.position and all(map(self.position.__contains__, plain := _LIST.split(whole))):
            return plain
        if found := self.find(whole):
            return [found]
        if whole.startswith('["'):
            with suppress(ValueError, RecursionError):
                return [self.find(str(name)) or str(name) for name in json.loads(whole)]
        if is_none(whole):
            return []
        whole = narrow(whole)
        inner = whole[1:-1] if whole[0] + whole[-1] in ("[]", "()", "{}") else whole
        return [name for piece in _LIST.split(inner.strip()) for name in self._piece(piece.strip("'\" "), ranges)]

    def _piece(self, piece: str, ranges: bool) -> list[str]:
        if found := self.find(piece) or self.find(piece.rstrip(".")):
            return [found]
        if is_none(piece):
            return []
        ends = [self.find(end) for end in _DASH.split(piece)]
        if len(ends) > 1 and all(ends):
            names = [str(end) for end in ends]
            return (ranges and len(names) == 2 and self.between(*names)) or names
        parts = [part for part in _INNER.split(piece) if part]
        names = list(self._joined(parts, ranges)) if len(parts) > 1 else []
        return names if any(name in self.position for name in names) else [piece]

    def _joined(self, parts: list[str], ranges: bool) -> Iterator[str]:
        """Words as tasks, where an id may itself be two or three words."""
        at = 0
        while at < len(parts):
            size = next((size for size in (3, 2) if self.find(" ".join(parts[at : at + size]))), 1)
            word = " ".join(parts[at : at + size])
            if self.find(word) or fold(word) not in _AND:
                yield from self._piece(word, ranges)
            at += size

    def readings(self, cell: Cell) -> list[list[str]]:
        """What may have been typed where a list became a number or a date: the readings that fit the ids."""
        typed: list[list[str]] = []
        written = text(cell)
        if date := day_and_month(cell):
            typed = self._from_date(*date)
        elif decimal := re.fullmatch(r"(\d+)\.(\d+)", written):  # a number drops the zeros of "5,10"
            typed = [[decimal[1], decimal[2] + "0" * zeros] for zeros in range(4)]
        elif isinstance(cell, float) and written.isdigit() and len(written) > 3:  # "101,102" as thousands
            typed = [f"{int(written):,}".split(",")]
        fitting = [[self.find(word) for word in words] for words in typed]
        distinct = {frozenset(names): names for names in fitting if all(names) and len(set(names)) == len(names)}
        return [sorted(map(str, names), key=self.position.__getitem__) for names in distinct.values()]

    def _from_date(self, day: int, month: int, year: int | None) -> list[list[str]]:
        low, high = (self.find(str(end)) for end in sorted((day, month)))
        typed = [[str(day), str(month)], *([self.between(low, high)] if low and high and low != high else [])]
        if year is None or year in _YEARS_OF_TYPING:
            return typed
        with_year = [[str(day), str(month), str(year % 100)], *([[str(month), str(year % 100)]] if day == 1 else [])]
        return with_year + typed if year > _YEARS_OF_TYPING[-1] else with_year


def is_none(word: str) -> bool:
    """Whether the word stands for no task at all."""
    if word.isdigit():
        return not word.strip("0")
    if is_dash(word) or not word.strip("[](){} ∅Øø") or re.fullmatch(r"0+([.,]0+)?|-1", word):
        return True
    return not word.startswith("#") and not word[-1].isdigit() and "none" in means(word)


def has_range(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_DASH.search(cell.strip("-")))


def dashes_separate(cells: Sequence[Cell], names: Names) -> bool:
    """Whether the column writes lists with dashes, as `2-5-7` or `7-2` shows."""
    for cell in filter(has_range, set(cells)):
        ends = [names.find(end) for end in _DASH.split(text(cell))]
        if all(ends) and (len(ends) > 2 or not names.between(str(ends[0]), str(ends[1]))):
            return True
    return False
