"""The benchmark formats `.alb` and `.IN2`."""

import io
import re
from collections.abc import Iterator
from typing import NamedTuple, cast

from service.common.errors import TooLarge
from service.readers.cells.durations import micros
from service.readers.cells.numerals import BadCell, count, narrow
from service.readers.cells.references import loose
from service.readers.formats.grid import quoted
from service.readers.limits import MOST_PAIRS
from service.readers.options import ReadOptions
from service.readers.remedies import option
from service.readers.results import Reading, TaskTable
from service.readers.tasks.draft import refuse_past_limits
from solvers.errors import Fault, InputError
from solvers.model.limits import MOST_TASKS
from solvers.model.product import SINGLE_MODEL, Product, Task
from solvers.model.times import TimeUnit, in_unit
from solvers.model.validate import faults_in

_PAIR = re.compile(r"(-?\w+)\s*[,;\s]\s*(-?\w+)")
_TIMED = re.compile(r"([^\s:,;]+)\s*[\s:,;]\s*(\S+)")
_READ = ("number of tasks", "cycle time", "number of stations", "task times", "precedence relations")


class _Line(NamedTuple):
    text: str
    number: int


class _Instance:
    """Gathers tasks and pairs, and what is wrong with them."""

    def __init__(self, options: ReadOptions, reading: Reading) -> None:
        self.unit, self.mark, self.reading = cast(TimeUnit, options.time_unit or "s"), options.decimal, reading
        reading.unit_from = option("time_unit") if options.time_unit else "the default"
        self.times: dict[str, int] = {}
        self.predecessors: dict[str, dict[str, None]] = {}
        self.places: dict[str, str] = {}
        self.faults: list[Fault] = []

    def fault(self, message: str, line: _Line) -> None:
        self.faults.append(Fault(message, place=f"line {line.number}"))
        if len(self.faults) > MOST_TASKS:
            raise InputError(self.faults)

    def time(self, written: str, what: str, line: _Line) -> int:
        try:
            return micros(written, self.unit, self.mark or ("." if "." in written else None))
        except BadCell as why:
            self.fault(f"{what}: {why}", line)
            return 0

    def whole(self, what: str, line: _Line) -> int | None:
        try:
            return count(line.text, self.mark)
        except BadCell as why:
            self.fault(f"{what}: {why}", line)
            return None

    def add_task(self, name: str, written: str, line: _Line) -> None:
        if name in self.times:
            self.fault(f"the id {name} is repeated: a task in {self.places[name]} has it too", line)
        self.times[name], self.places[name] = (
            self.time(written, f"the time of task {name}", line),
            f"line {line.number}",
        )
        refuse_past_limits(self.reading.file, len(self.times), 1)

    def add_pair(self, line: _Line) -> None:
        if not (pair := _PAIR.fullmatch(line.text)):
            self.fault(f"{quoted(line.text)} is not a pair of tasks, such as 1,2", line)
            return
        before, after = (name if name in self.times else loose(name) for name in pair.groups())
        if after not in self.times:
            self.fault(f"the precedence names the unknown task {after}", line)
        elif before not in self.times:
            self.fault(f"task {after} has the unknown predecessor {before}", line)
        else:
            self.predecessors.setdefault(after, {})[before] = None

    def table(self, cycle: int | None = None, stations: int | None = None) -> TaskTable:
        tasks = tuple(
            Task(name, (time,), "", tuple(self.predecessors.get(name, ()))) for name, time in self.times.items()
        )
        product = Product((SINGLE_MODEL,), tasks, self.unit)
        if faults := self.faults + faults_in(product, self.places):
            raise InputError(faults)
        return TaskTable(product, self.reading, in_unit(cycle, self.unit) if cycle else None, stations or None)


def _lines(text: str) -> Iterator[_Line]:
    """Without the quotation marks and empty cells that a spreadsheet adds on saving."""
    if text.count("\n") > MOST_PAIRS + 2 * MOST_TASKS:
        raise TooLarge(
            f"the file has more lines than {MOST_TASKS:,} tasks and {MOST_PAIRS:,} precedence pairs, the limits"
        )
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        if (bare := narrow(line).strip(' \t\n",;\x1a\x00')) and not bare.startswith("```"):
            yield _Line(bare, number)


def read_in2(text: str, options: ReadOptions, reading: Reading) -> TaskTable:
    """The number of tasks, a time on each line, then pairs up to an optional `-1,-1`. Remarks may follow."""
    instance, lines = _Instance(options, reading), _lines(text)
    line = next(lines)
    size = instance.whole("the number of tasks", line) or 0
    refuse_past_limits(reading.file, size, 1)
    for task in range(1, size + 1):
        line = next(lines, _Line("", line.number + 1))
        if not line.text or re.fullmatch(r"-?\d+ *, *-?\d+", line.text):
            raise InputError(
                [
                    Fault(
                        f"the first line says {size} tasks, but only {task - 1} times follow",
                        place=f"line {line.number}",
                    )
                ]
            )
        instance.add_task(str(task), line.text, line)
    remark = None
    for line in lines:
        if re.match(r"-1\W+-1", line.text):
            break
        if not line.text[0].isdigit():
            remark = remark or line
        elif remark is None or _PAIR.fullmatch(line.text):
            instance.add_pair(line)
    if remark:
        reading.warn(f"line {remark.number}: {quoted(remark.text)} was taken as a remark")
    return instance.table()


def read_alb(text: str, options: ReadOptions, reading: Reading) -> TaskTable:
    instance, sections = _Instance(options, reading), _sections(text, reading)
    for line in sections["task times"]:
        if timed := _TIMED.fullmatch(line.text):
            instance.add_task(timed[1], timed[2], line)
        else:
            instance.fault(f"{quoted(line.text)} is not a task and its time, such as 1 50", line)
    for line in sections["precedence relations"]:
        if not re.match(r"-1\W+-1", line.text):
            instance.add_pair(line)
    for line in sections["number of tasks"]:
        if instance.whole("the number of tasks", line) not in (None, len(instance.times)):
            instance.fault(f"the file says {line.text} tasks but gives times for {len(instance.times)}", line)
    cycles = [instance.time(line.text, "the cycle time", line) for line in sections["cycle time"]]
    stations = [instance.whole("the number of stations", line) for line in sections["number of stations"]]
    return instance.table(next(iter(cycles), None), next(iter(stations), None))


def _sections(text: str, reading: Reading) -> dict[str, list[_Line]]:
    sections: dict[str, list[_Line]] = {name: [] for name in _READ}
    current: list[_Line] = []
    for line in _lines(text):
        if tag := re.fullmatch(r"<([^<>]*)>\s*(.*)", line.text):
            name = " ".join(tag[1].lower().split())
            if name == "end":
                return sections
            if name not in (*_READ, "order strength"):
                reading.warn(f"line {line.number}: the section <{name}> is not used")
            current = sections.get(name, [])
            current += [_Line(tag[2], line.number)] if tag[2] else []
        else:
            current.append(line)
            refuse_past_limits(reading.file, len(sections["task times"]), 1)
    reading.warn("there is no <end>, so the file may be cut short")
    return sections
