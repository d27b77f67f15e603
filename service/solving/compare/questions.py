"""The questions that a comparison asks of one file: one for each of its cycle times."""

from collections.abc import Collection, Sequence
from fractions import Fraction

from service.readers.results import TaskTable
from service.solving.schemas import BalanceOptions, parse_duration
from solvers.errors import InputError
from solvers.model.times import exact, in_unit


def cycle_times_by_file(written: Sequence[str], names: Collection[str]) -> dict[str, list[str]]:
    """Each is `C` for every file or `NAME=C` for one, where C may be a percentage."""
    times: dict[str, list[str]] = {name: [] for name in names}
    for text in written:
        name, _, value = (piece.strip() for piece in text.rpartition("="))
        if name and name not in names:
            raise InputError(f"the cycle time {text} names no file; the files are {', '.join(names)}", "cycle_time")
        for each in [name] if name else names:
            times[each].append(value)
    return times


def questions(name: str, table: TaskTable, cycle_times: Sequence[str], common: BalanceOptions) -> list[BalanceOptions]:
    """A percentage is of the first cycle time given, or else of the file's own."""
    unit = table.product.time_unit
    micros = [parse_duration(text, unit) for text in cycle_times if not text.endswith("%")]
    shares = [_share(text) for text in cycle_times if text.endswith("%")]
    open_question = common.stations is None and common.shift_length is None
    if not micros and table.cycle_time and (shares or open_question):
        micros = [parse_duration(table.cycle_time, unit)]
    if not micros and shares:
        raise InputError(f"{name} has no cycle time to take a percentage of; give it one as {name}=C", "cycle_time")
    if not micros:
        return [common.model_copy(update={"stations": table.stations}) if open_question else common]
    levels = dict.fromkeys([*micros, *(micros[0] * share for share in shares)])
    # In seconds, where a decimal holds it exactly: 20 s is no decimal number of minutes.
    return [common.model_copy(update={"cycle_time": f"{in_unit(level, 's'):.9f}s"}) for level in levels]


def _share(text: str) -> Fraction:
    try:
        percent = float(text.removesuffix("%"))
    except ValueError:
        percent = 0
    if not 1 <= percent <= 10_000:
        raise InputError(f"{text} is no percentage from 1 to 10,000, such as 125%", "cycle_time")
    return exact(percent) / 100
