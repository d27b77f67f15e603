"""Bytes to text."""

import codecs
import re
import unicodedata

from service.readers.cells.vocabulary import phrases, words
from service.readers.remedies import option
from service.readers.results import Reading
from solvers.errors import InputError

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OLD_WESTERN = ("cp850", "mac_roman")  # any bytes are valid in these
_CODE_PAGES = ("cp1252", "cp1254", "cp1250", "cp1251", "gb18030", "cp932", "cp949", "cp950", *_OLD_WESTERN)
_COMMON_CHINESE = re.compile(rb"(?:[\x00-\x7f]|[\xa1-\xa3\xb0-\xd7][\xa1-\xfe])*+")  # GB 2312: signs, and level 1
_SAMPLE = 20_000
_STRAY = re.compile("[\udc80-\udcff]")


def decode(data: bytes, encoding: str | None, reading: Reading) -> str:
    """The file's text. A code page can only be guessed, so that is a warning."""
    reading.encoding = encoding or _marked(data)
    if reading.encoding is None:
        try:
            reading.encoding = "utf-8"
            return data.decode("utf-8")
        except UnicodeDecodeError:
            _refuse_binary(data, reading.file)
            return _guess(data, reading)
    try:
        return data.decode(reading.encoding)
    except LookupError:
        raise InputError(f"{option('encoding')}: there is no text encoding '{encoding}'", "encoding") from None
    except ValueError:
        message = f"{reading.file} is not valid {reading.encoding} text; name another with {option('encoding')}"
        raise InputError(message) from None


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _refuse_binary(data: bytes, name: str) -> None:
    head = data[:2000]
    if len(re.findall(rb"[\x00-\x08\x0e-\x1a]", head)) > len(head) / 25:
        raise InputError(f"{name} is neither text nor a workbook; save the table as xlsx or CSV")


def _guess(data: bytes, reading: Reading) -> str:
    lenient = data.decode("utf-8", "surrogateescape")
    stray = len(_STRAY.findall(lenient[: 50 * _SAMPLE]))
    if len(re.findall(r"[^\x00-\x7f]", lenient[: 50 * _SAMPLE])) > 4 * stray:
        reading.warn("a few bytes are not UTF-8 like the rest of the file, and were read as cp1252")
        return lenient.translate({0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)})
    reading.encoding = _code_page(data)
    remedy = f"if letters look wrong, give {option('encoding')}"
    reading.warn(f"the file is not UTF-8 and was read as {reading.encoding}; {remedy}")
    return data.decode(reading.encoding, "replace")


def _code_page(data: bytes) -> str:
    """The code page that gives the most known words; among equals, the one that gives the most natural text."""
    sample = b"\n".join(line for line in data[: 50 * _SAMPLE].splitlines() if not line.isascii())[:_SAMPLE]
    texts = {page: text for page in _CODE_PAGES if (text := _decoded(sample, page))}
    texts = {page: text for page, text in texts.items() if page not in _OLD_WESTERN or _is_western(text)}
    known = {page: _known_letters(text[:2000]) for page, text in texts.items()}
    best = [page for page in texts if known[page] == max(known.values())]
    if len(best) <= 1 or _is_western(texts[best[0]]):
        return best[0] if best else _CODE_PAGES[0]
    if "cp949" in best and _is_korean(texts["cp949"]):
        return "cp949"
    if "gb18030" in best and _COMMON_CHINESE.fullmatch(sample):
        return "gb18030"
    from charset_normalizer import from_bytes

    best = [page for page in best if page != "cp949"]
    match = from_bytes(sample, cp_isolation=best).best()
    return match.encoding if match else best[0]


def _decoded(sample: bytes, page: str) -> str | None:
    try:
        return codecs.getincrementaldecoder(page)().decode(sample)  # the sample may end inside a character
    except UnicodeDecodeError:
        return None


def _known_letters(text: str) -> int:
    """How many characters outside ASCII belong to known words."""
    found = words(text)
    known = (text[found[part.first].start : found[part.last - 1].end] for part in phrases(found) if part.senses)
    return sum(not char.isascii() for phrase in known if len(phrase) > 1 for char in phrase)


def _is_western(text: str) -> bool:
    """Accented letters come one or two at a time; another script, misread, gives long runs and odd signs."""
    runs = re.findall(r"[^\x00-\x7f]+", text)
    return all(
        len(run) < 3 and all(unicodedata.category(c)[0] == "L" or c in "°²³µ€–—‘’“”×\xa0" for c in run) for run in runs
    )


def _is_korean(text: str) -> bool:
    """Chinese bytes read as Hangul too, but then have no spaces, and syllables that end in rare consonants."""
    letters = re.findall(r"[^\x00-\x7f]", text)
    if sum("가" <= char <= "힣" for char in letters) < 0.98 * len(letters):
        return False
    endings = [(ord(char) - ord("가")) % 28 for char in letters]
    usual = sum(ending in (0, 1, 4, 8, 16, 17, 21) for ending in endings)  # none, ㄱ, ㄴ, ㄹ, ㅁ, ㅂ and ㅇ
    return bool(re.search("[가-힣] [가-힣]", text)) or usual >= 0.9 * len(letters)
