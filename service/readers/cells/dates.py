"""Dates as people and spreadsheets write them."""

import datetime as dt
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from service.readers.cells.numerals import CLOCK, BadCell, is_dash, narrow
from service.readers.cells.vocabulary import fold
from service.readers.formats.grid import Cell, quoted, text
from service.readers.remedies import option

_MONTHS = (  # as `fold` spells them
    "january januar janvier janeiro januari enero gennaio ocak",
    "february februar februari fevrier fevereiro febrero febbraio subat",
    "march marz maerz mrz mars marzo marco mart maret",
    "april aprile avril abril nisan",
    "may mayo mayis mai maio maggio",
    "june juni junio junho juin giugno haziran",
    "july juli julio julho juillet luglio temmuz",
    "august augustus aout agosto agustos agustus",
    "september septembre septiembre setiembre setembro settembre eylul",
    "october octobre octubre oktober outubro ottobre ekim",
    "november novembre noviembre novembro kasim",
    "december decembre dezember dezembro diciembre dicembre aralik",
)
_WEEKDAY = r"(?:[^\W\d]{2,10}\.?,? )?"
_TIME = r"(?:[ T,]+(?P<time>\d{1,2}:\d\d.*))?"
_YEAR_FIRST = re.compile(rf"{_WEEKDAY}(?P<y>\d{{4}})[-/.年년] ?(?P<m>\d\d?)[-/.月월] ?(?P<d>\d\d?)[日일.]?{_TIME}")
_YEAR_LAST = re.compile(rf"{_WEEKDAY}(?P<a>\d\d?)(?P<mark>[-/.])(?P<b>\d\d?)(?P=mark)(?P<y>\d{{4}}|\d\d){_TIME}")
_DAY_NAME = re.compile(rf"{_WEEKDAY}(?P<d>\d\d?)[-. ]+(?P<m>[^\W\d]{{3,}})\.?(?:[-, ]+(?P<y>\d{{4}}|\d\d))?{_TIME}")
_NAME_DAY = re.compile(rf"{_WEEKDAY}(?P<m>[^\W\d]{{3,}})[-. ]+(?P<d>\d\d?)(?:[-, ]+(?P<y>\d{{4}}))?{_TIME}")
_MIDNIGHT = re.compile(r"[ T]0?0:00(:00(\.0+)?)?$")  # as a database writes a date alone
_FIRST_YEAR = 2025  # no plan is for an earlier one
_NEARLY_A_YEAR = dt.timedelta(days=300)
_SERIAL_ZERO = dt.datetime(1899, 12, 30)


def day_and_month(cell: Cell) -> tuple[int, int, int | None] | None:
    """Day, month and year of what may be a list that became a date. Day and month may be swapped."""
    if isinstance(cell, dt.date):
        return cell.day, cell.month, cell.year
    written = text(cell)
    match = _YEAR_FIRST.fullmatch(written) or _DAY_NAME.fullmatch(written) or _NAME_DAY.fullmatch(written)
    if match and (month := _month(match["m"])):
        return int(match["d"]), month, _year(match["y"]) if match["y"] else None
    match = _YEAR_LAST.fullmatch(written)
    return (int(match["a"]), int(match["b"]), int(match["y"])) if match and len(match["y"]) == 4 else None


def is_date(cell: Cell) -> bool:
    return isinstance(cell, dt.date) or bool(day_and_month(cell) or _YEAR_LAST.fullmatch(text(cell)))


def has_year(cell: Cell) -> bool:
    """Whether the cell is a date that names its year."""
    date = day_and_month(cell)
    return date[2] is not None if date else is_date(cell)


def date_order(cells: Iterable[Cell], warn: Callable[[str], None]) -> str | None:
    """How the dates that are all numbers run: `dmy`, `mdy` or `ymd`. None where the cells do not show it."""
    matches = [match for cell in dict.fromkeys(cells) if (match := _YEAR_LAST.fullmatch(narrow(text(cell))))]
    if all(len(match["y"]) == 2 and _year(match["a"]) >= _FIRST_YEAR for match in matches):
        return _order_of_short_years(matches, warn)
    orders = set(map(_order_shown, matches)) - {None}
    return orders.pop() if len(orders) == 1 else None


def _order_shown(match: re.Match[str]) -> str | None:
    """By a day above 12, or by the use of points."""
    return "mdy" if int(match["b"]) > 12 else "dmy" if int(match["a"]) > 12 or match["mark"] == "." else None


def _order_of_short_years(matches: Sequence[re.Match[str]], warn: Callable[[str], None]) -> str | None:
    """`26-12-28` has its year at either end. The right reading keeps a file's dates together, and none in the far past.

    Today's date has no say, so that a file always reads the same.
    """
    readings = {}
    for match in matches:
        with suppress(ValueError):
            readings[match[0]] = [
                dt.date(_year(match[year]), int(match["b"]), int(match[day])) for year, day in ("ya", "ay")
            ]
    doubtful = [written for written, (day_first, year_first) in readings.items() if day_first != year_first]
    if not doubtful:
        return None
    by_day, by_year = zip(*readings.values(), strict=True)
    wider_by_day = (max(by_day) - min(by_day)) - (max(by_year) - min(by_year))
    if wider_by_day < -_NEARLY_A_YEAR:
        return "dmy"
    if wider_by_day > _NEARLY_A_YEAR or min(by_day).year < _FIRST_YEAR:
        return "ymd"
    taken, other = readings[doubtful[0]]
    warn(f"{quoted(doubtful[0])} was read as {taken}; if it is {other}, write the years in full")
    return "dmy"


def instant(cell: Cell, order: str | None) -> dt.date:
    """A date, or a datetime where the cell has a time of day."""
    if isinstance(cell, dt.date):
        return cell
    written = narrow(text(cell))
    match = _YEAR_LAST.fullmatch(written)
    if match and order == "ymd":
        remedy = f"write it in full, as in 2026-03-31, or if it is last give {option('date_order', 'dmy')}"
        raise BadCell(f"{quoted(cell)} seems to have its year first; {remedy}")
    if match and order is None and int(match["a"]) != int(match["b"]) and max(int(match["a"]), int(match["b"])) <= 12:
        day_first, month_first = option("date_order", "dmy"), option("date_order", "mdy")
        raise BadCell(f"{quoted(cell)} has either the day first ({day_first}) or the month ({month_first})")
    with suppress(ValueError):
        if match:
            day, month = (
                (match["b"], match["a"]) if (order or _order_shown(match)) == "mdy" else (match["a"], match["b"])
            )
            return _at(dt.date(_year(match["y"]), int(month), int(day)), match["time"])
        if re.fullmatch(r"[3-7]\d{4}(\.\d+)?", written):  # a date cell that lost its format
            moment = _SERIAL_ZERO + dt.timedelta(seconds=round(float(written) * 86400))
            return moment if "." in written else moment.date()
        if re.fullmatch(r"20\d{6}", written):
            return dt.date.fromisoformat(written)
        match = _YEAR_FIRST.fullmatch(written) or _DAY_NAME.fullmatch(written) or _NAME_DAY.fullmatch(written)
        if match and match["y"]:
            return _at(dt.date(_year(match["y"]), _month(match["m"]), int(match["d"])), match["time"])
    raise BadCell(f"{quoted(cell)} is not a date; write it as 2026-03-31")


def due_time(cell: Cell, order: str | None) -> dt.datetime:
    """A date alone is due by its end."""
    return _with_time(instant(cell, order), dt.time(23, 59, 59))


def earliest_time(cell: Cell, order: str | None) -> dt.datetime:
    return _with_time(instant(cell, order), dt.time())


def are_times_of_day(cells: Sequence[Cell]) -> bool:
    return all(CLOCK.match(narrow(text(cell))) for cell in cells)


def with_times_of_day(dates: Sequence[Cell], times: Sequence[Cell]) -> list[Cell]:
    """A column of dates and one of times, as if they were written in one."""
    pairs = zip(dates, times, strict=True)
    return [date if is_dash(time) else f"{_MIDNIGHT.sub('', text(date))} {text(time)}".strip() for date, time in pairs]


def _with_time(moment: dt.date, time: dt.time) -> dt.datetime:
    return moment if isinstance(moment, dt.datetime) else dt.datetime.combine(moment, time)


def _at(date: dt.date, time: str | None) -> dt.date:
    if time is None:
        return date
    if half_day := re.fullmatch(r"(\d+)(:[\d:]+) ?([AaPp])[Mm]", time):
        time = f"{int(half_day[1]) % 12 + 12 * (half_day[3] in 'Pp')}{half_day[2]}"
    time = re.sub(r" ?UTC$", "Z", time).replace(" ", "")
    return dt.datetime.combine(date, dt.time.fromisoformat(time if time[2] == ":" else f"0{time}"))


def _month(word: str) -> int:
    """0 unless the word is the name of one month, or its start."""
    if word.isdigit():
        return int(word)
    start = f" {fold(word)}"
    months = [month for month, names in enumerate(_MONTHS, 1) if start in f" {names}"]
    return months[0] if len(months) == 1 else 0


def _year(digits: str) -> int:
    return int(digits) + 2000 * (len(digits) == 2)
