"""Words and what they mean, in the languages of `vocabulary.toml`."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

LONGEST_PHRASE = 7  # in words; each Chinese, Japanese or Korean character is one
LONGEST_LABEL = 200  # in characters: a longer text is no header

_CJK = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
_WORD = re.compile(rf"[{_CJK}]|m²|[^\W\d_{_CJK}]+|\d+|[#%✓✔○●]")
_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_LETTERS = str.maketrans({"ı": "i", "ł": "l", "đ": "d", "º": "o"})


class Word(NamedTuple):
    key: str
    start: int
    end: int


class Phrase(NamedTuple):
    """Known words, from `first` up to `last`, and the vocabulary's sections that list them."""

    first: int
    last: int
    senses: frozenset[str]


def fold(text: str) -> str:
    """Text without case, accents or full-width forms."""
    if text.isascii():
        return text.lower()
    apart = unicodedata.normalize("NFKD", text.translate(_LETTERS)).casefold()
    return unicodedata.normalize("NFC", "".join(char for char in apart if not unicodedata.combining(char)))


def words(text: str) -> list[Word]:
    """`durationSec_2` is three words."""
    found = []
    for match in _WORD.finditer(text):
        start = match.start()
        for part in _HUMP.split(match[0]):
            found.append(Word(part if part == "m²" else fold(part), start, start + len(part)))
            start += len(part)
    return found


def key(text: str) -> str:
    """What is left of a label when its spelling is ignored."""
    return "".join(word.key for word in words(text))


def means(text: str) -> frozenset[str]:
    """The senses of the text as a whole."""
    return _senses(key(text)) if len(text) <= LONGEST_LABEL else frozenset()


def phrases(found: list[Word]) -> Iterator[Phrase]:
    """The words from left to right, each known phrase taken at its longest. An unknown word has no senses."""
    first = 0
    while first < len(found):
        for last in range(min(len(found), first + LONGEST_PHRASE), first, -1):
            joined = "".join(word.key for word in found[first:last])
            senses = _senses(joined) if last == first + 1 else _vocabulary()[0].get(joined, frozenset())
            if senses and (last == first + 1 or found[last - 1].key != "s"):  # "Model S" is not "models"
                break
        yield Phrase(first, last, senses)
        first = last


def mentions(text: str) -> frozenset[str]:
    """The senses of all phrases in the text."""
    return frozenset(sense for phrase in phrases(words(text[:LONGEST_LABEL])) for sense in phrase.senses)


@lru_cache(maxsize=4096)
def _senses(word: str) -> frozenset[str]:
    whole, patterns = _vocabulary()
    return whole.get(word) or frozenset(sense for sense, pattern in patterns.items() if pattern.fullmatch(word))


@cache
def _vocabulary() -> tuple[dict[str, frozenset[str]], dict[str, re.Pattern[str]]]:
    """Senses by whole phrase, and by sense a pattern for its entries with `*`."""
    sections = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    whole: dict[str, frozenset[str]] = {}
    starred: dict[str, list[str]] = {}
    for sense, languages in sections.items():
        for entry in ",".join(languages.values()).split(","):
            if "*" in entry:
                starred.setdefault(sense, []).append(".*".join(map(key, entry.split("*"))))
            else:
                phrase = key(entry)
                whole[phrase] = whole.get(phrase, frozenset()) | {sense}
    patterns = {sense: re.compile("|".join(entries)) for sense, entries in starred.items()}
    for phrase in whole:
        whole[phrase] |= {sense for sense, pattern in patterns.items() if pattern.fullmatch(phrase)}
    return whole, patterns
