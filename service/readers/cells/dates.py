"""Dates as people and spreadsheets write them."""

import datetime as dt
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

from service.readers.cells.numerals import CLOCK, BadCell, is_dash, narrow
from service.readers.cells.vocabulary import fold
from service.readers.formats.grid import Cell, quoted, text
from service.readers.remedies import option

_MONTHS = (
    "jan|ene|gen|oca", "feb|fev|sub", "mar|mrz", "apr|avr|abr|nis", "may|mai|mag", "jun|juin|giu|haz",
    "jul|juil|lug|tem", "aug|aou|ago|agu", "sep|set|eyl", "oct|okt|out|ott|eki", "nov|kas", "dec|dez|dic|ara",
)  # fmt: skip
_WEEKDAY = r"(?:[^\W\d]{2,10}\.?,? )?"
_TIME = r"(?:[ T,]+(?P<time>\d{1,2}:\d\d.*))?"
_YEAR_FIRST = re.compile(rf"{_WEEKDAY}(?P<y>\d{{4}})[-/.年년] ?(?P<m>\d\d?)[-/.月월] ?(?P<d>\d\d?)[日일.]?{_TIME}")
_YEAR_LAST = re.compile(rf"{_WEEKDAY}(?P<a>\d\d?)(?P<mark>[-/.])(?P<b>\d\d?)(?P=mark)(?P<y>\d{{4}}|\d\d){_TIME}")
_DAY_NAME = re.compile(rf"{_WEEKDAY}(?P<d>\d\d?)[-. ]+(?P<m>[^\W\d]{{3,}})\.?(?:[-, ]+(?P<y>\d{{4}}|\d\d))?{_TIME}")
_NAME_DAY = re.compile(rf"{_WEEKDAY}(?P<m>[^\W\d]{{3,}})[-. ]+(?P<d>\d\d?)(?:[-, ]+(?P<y>\d{{4}}))?{_TIME}")
_MIDNIGHT = re.compile(r"[ T]0?0:00(:00(\.0+)?)?$")  # as a database writes a date alone
_NEAR_YEARS = 2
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


def date_order(cells: Iterable[Cell]) -> str | None:
    """`dmy` or `mdy`, where some day above 12, or the use of points, shows which."""
    orders = set()
    for cell in set(cells):
        if match := _YEAR_LAST.fullmatch(narrow(text(cell))):
            if int(match["b"]) > 12:
                orders.add("mdy")
            elif int(match["a"]) > 12 or match["mark"] == ".":
                orders.add("dmy")
    return orders.pop() if len(orders) == 1 else None


def instant(cell: Cell, order: str | None) -> dt.date:
    """A date, or a datetime where the cell has a time of day."""
    if isinstance(cell, dt.date):
        return cell
    written = narrow(text(cell))
    match = _YEAR_LAST.fullmatch(written)
    if match and _may_open_with_the_year(match):
        raise BadCell(f"{quoted(cell)} has its year either first or last; write the year in full, as in 2026-03-31")
    if match and order is None and int(match["a"]) != int(match["b"]) and max(int(match["a"]), int(match["b"])) <= 12:
        day_first, month_first = option("date_order", "dmy"), option("date_order", "mdy")
        raise BadCell(f"{quoted(cell)} has either the day first ({day_first}) or the month ({month_first})")
    with suppress(ValueError):
        if match:
            day, month = (
                (match["b"], match["a"]) if (order or date_order([cell])) == "mdy" else (match["a"], match["b"])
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


def _may_open_with_the_year(match: re.Match[str]) -> bool:
    """In 2027, `27-03-09` is hardly in 2009. Demand is for about now, so a year that is near is not doubted."""
    if len(match["a"]) != 2 or len(match["y"]) != 2 or int(match["b"]) > 12 or not 1 <= int(match["y"]) <= 31:
        return False
    first, last = (abs(_year(match[part]) - dt.date.today().year) for part in "ay")
    return last > max(first, _NEAR_YEARS)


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
    """0 if the word is no month."""
    if word.isdigit():
        return int(word)
    return next((month for month, starts in enumerate(_MONTHS, 1) if re.match(starts, fold(word))), 0)


def _year(digits: str) -> int:
    return int(digits) + 2000 * (len(digits) == 2)
