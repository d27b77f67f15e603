"""The layout to start from, as users give it: a result, a plan, or the task table's station column."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import BaseModel, Field, model_validator

from service.common.schemas import Name, cell_text, parse
from service.solving.rules import parse_document, read_document
from service.solving.schemas import Copies
from solvers.errors import Fault, InputError
from solvers.model.design import SIDES, LineDesign, LineKind, seat_named
from solvers.model.limits import MOST_CREW, MOST_OPERATORS, MOST_STATIONS, MOST_TASKS
from solvers.model.names import StationNames
from solvers.model.options import KIND_IN_WORDS
from solvers.model.placement import Placement
from solvers.model.product import TODAYS_COPIES, TODAYS_STATION, Product


class OperatorTasks(BaseModel):
    """One of those who share a unit, with their tasks in working order."""

    code: str = ""
    side: Literal["left", "right"] | None = None
    tasks: list[Name] = Field(max_length=MOST_TASKS)
    starts: dict[str, float] | None = Field(default=None, description="Not read: they follow from the order.")


class StationTasks(BaseModel):
    """A station's tasks. Without a `number` it stands where it is listed; without a `code` it is S1, S2, ..."""

    number: int | None = Field(default=None, ge=1, le=MOST_STATIONS)
    code: Name | None = None
    tasks: list[Name] = Field(max_length=MOST_TASKS)
    copies: Copies = 1
    back: list[Name] | None = Field(default=None, max_length=MOST_TASKS, description="On a U, those on the way back.")
    operators: list[OperatorTasks] = Field(default=[], max_length=MOST_CREW, description="Where they share a unit.")

    @model_validator(mode="before")
    @classmethod
    def _tasks_of_operators(cls, data: Any) -> Any:
        """An `operators` that is no list of people with their tasks is one more key that is ignored."""
        if not isinstance(data, dict):
            return data
        staff = data.get("operators")
        if not isinstance(staff, list) or not all(
            isinstance(each, dict) and isinstance(each.get("tasks"), list) for each in staff
        ):
            return {**data, "operators": []}
        return {"tasks": [task for each in staff for task in each["tasks"]], **data}

    @property
    def has_crew(self) -> bool:
        shares = {tuple(each.tasks) for each in self.operators}
        return len(shares) > 1 or any(each.starts is not None for each in self.operators)

    def by_seat(self, kind: LineKind, code: str) -> dict[int, list[str]]:
        staff = self.operators
        if sorted(task for each in staff for task in each.tasks) != sorted(self.tasks):
            raise ValueError(f"the tasks of station {code} are not those of its operators; give them under operators")
        named = [seat_named(kind, each.code) for each in staff]
        seats = [
            SIDES.index(each.side) if each.side else name[1] if name else at
            for at, (each, name) in enumerate(zip(staff, named, strict=True))
        ]
        if len(set(seats)) < len(seats) or (kind == "two-sided" and len(seats) > len(SIDES)):
            raise ValueError(
                f"two operators of station {code} have the same {'side' if kind == 'two-sided' else 'code'}"
            )
        return {seat: each.tasks for seat, each in zip(seats, staff, strict=True)}


class LayoutIn(BaseModel):
    """Tasks by station. Other keys are ignored, so a whole result or plan will do."""

    stations: list[StationTasks] = Field(min_length=1, max_length=MOST_STATIONS)

    @model_validator(mode="after")
    def _nothing_twice(self) -> Self:
        start = self.to_start()
        named = {
            "station number": self._numbers(),
            "station": start.codes,
            "task": [task for tasks in start.tasks for task in tasks],
        }
        twice = [f"{kind} {name}" for kind, names in named.items() for name, n in Counter(names).items() if n > 1]
        if twice:
            raise ValueError(f"given more than once: {', '.join(twice[:20])}")
        if start.design.headcount > MOST_OPERATORS:
            raise ValueError(f"{start.design.headcount:,} operators are past the limit of {MOST_OPERATORS:,}")
        return self

    def _numbers(self) -> list[int]:
        return [station.number or at + 1 for at, station in enumerate(self.stations)]

    def to_start(self) -> Placement:
        """A number that is left out is an empty station."""
        given = dict(zip(self._numbers(), self.stations, strict=True))
        stations = [given.get(number, StationTasks(tasks=[])) for number in range(1, max(given) + 1)]
        codes, kind = [station.code or f"S{at + 1}" for at, station in enumerate(stations)], self._kind()
        if kind is None:
            design = LineDesign.parallel(codes, [station.copies for station in stations])
            return Placement(design, tuple(tuple(station.tasks) for station in stations))
        if any(station.copies > 1 for station in stations):
            raise ValueError(f"{KIND_IN_WORDS[kind]} cannot have copies of a station")
        seats = {
            (at, seat): tasks
            for at, station in enumerate(stations)
            for seat, tasks in ({0: station.tasks} if kind == "u" else station.by_seat(kind, codes[at])).items()
        }
        back = (task for station in stations for task in set(station.back or ()).intersection(station.tasks))
        return Placement.shaped(kind, codes, seats, back)

    def _kind(self) -> LineKind | None:
        """Told from the stations. A plain list of tasks by station says nothing of the kind of line."""
        if any(each.side for station in self.stations for each in station.operators):
            return "two-sided"
        if any(station.back is not None for station in self.stations):
            return "u"
        return "crew" if any(station.has_crew for station in self.stations) else None


def start_from_result(result: Mapping[str, Any], name: str = "the layout") -> Placement:
    """From a result or a plan, as `--json` prints it."""
    return parse(LayoutIn, result, name).to_start()


def read_start(path: Path) -> Placement:
    return start_from_result(parse_document(read_document(path), path.name), path.name)


def codes_without(start: Placement, closed: Sequence[str]) -> tuple[str, ...]:
    """The stations that stay when some, named by number or code, are taken out."""
    names = StationNames(start.codes, len(start.codes))
    if faults := [Fault(names.unknown(station), "without") for station in closed if names.find(station) is None]:
        raise InputError(faults)
    gone = names.positions(closed)
    if codes := tuple(code for at, code in enumerate(start.codes) if at not in gone):
        return codes
    raise InputError("a line needs at least 1 station", "without")


def start_from_column(product: Product) -> Placement:
    """From the task attributes `station` and, if there is one, `copies`. A task with a blank cell is new."""
    by_name: dict[str, list[str]] = {}
    for task in product.tasks:
        if (name := cell_text(task.attributes.get(TODAYS_STATION, ""))) not in ("", "-"):
            by_name.setdefault(name, []).append(task.id)
    if not by_name:
        raise InputError(f"the task table has no column {TODAYS_STATION} with today's stations", "from")
    copies = {task.id: task.attributes.get(TODAYS_COPIES, "") for task in product.tasks}
    stations = [
        {**station, "copies": next((copies[task] for task in station["tasks"] if copies[task] != ""), 1)}
        for station in _in_line_order(by_name)
    ]
    return start_from_result({"stations": stations}, f"the column {TODAYS_STATION}")


def _in_line_order(by_name: dict[str, list[str]]) -> list[dict[str, Any]]:
    """1, 2, 4 are positions. Names with numbers (10, 20; OP5, OP10) are codes in that order; others, as listed."""
    names = list(by_name)
    if all(re.fullmatch(r"[1-9][0-9]{0,3}", name) and int(name) <= 2 * len(names) for name in names):
        return [{"number": int(name), "tasks": tasks} for name, tasks in by_name.items()]
    if len({re.sub(r"[0-9]+[a-z]?|\b[a-z]$", "#", name.lower()) for name in names}) == 1:
        names.sort(key=lambda name: re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.lower()))
    return [{"code": name, "tasks": by_name[name]} for name in names]
