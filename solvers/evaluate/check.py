"""The independent checker: everything that a layout breaks.

It works from the product and the rules as the user gave them, in plain Python and exact fractions. It shares no code
with the search or with the problem that the search is given, so that a mistake there cannot hide itself here.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from solvers.model.kinds import kinds_among
from solvers.model.placement import Placement
from solvers.model.product import Product
from solvers.model.rules import Rules, StationRef
from solvers.model.times import MICROS, exact, in_unit
from solvers.words import plain

ViolationKind = Literal[
    "missing", "repeated", "unknown", "precedence", "cycle_time",
    "fixed", "allowed", "needs", "together", "apart", "limits", "max_model_load", "kinds",
]  # fmt: skip


@dataclass(frozen=True)
class Violation:
    """One thing that a layout breaks. `kind` is the rule's key where it is a plant rule; `station` is a code."""

    kind: ViolationKind
    message: str
    tasks: tuple[str, ...] = ()
    station: str | None = None

    def __str__(self) -> str:
        return self.message

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "tasks": list(self.tasks)}


def violations(
    product: Product,
    demand: Mapping[str, int] | None,
    basis: str,
    placement: Placement,
    cycle_time: Fraction | None = None,
    rules: Rules | None = None,
) -> list[Violation]:
    """All that the placement breaks. `cycle_time` is in microseconds; without it, the least that holds the loads."""
    line = _Line(product, placement)
    loads = _loads(line, demand, basis)
    shares = (load / copies for load, copies in zip(loads, line.copies, strict=True))
    cycle = max(shares, default=Fraction(0)) if cycle_time is None else cycle_time
    found = [*_coverage(line, placement.tasks), *_precedence(line), *_overloads(line, loads, cycle)]
    if rules:
        found += [*_places(line, rules), *_company(line, rules), *_limits(line, rules), *_kinds(line, rules)]
        if rules.max_model_load is not None:
            found += _model_loads(line, rules.max_model_load, cycle)
    return found


class _Line:
    """A placement, indexed. Stations count from 0, and `groups` has each operator's tasks."""

    def __init__(self, product: Product, placement: Placement) -> None:
        self.product = product
        self.tasks = {task.id: task for task in product.tasks}
        self.codes = placement.codes
        self.groups = [tuple(task for task in tasks if task in self.tasks) for tasks in placement.tasks]
        staffed = list(zip(placement.design.operators, self.groups, strict=True))
        self.by_operator = [(operator.code, group) for operator, group in staffed]
        self.copies = [operator.copies for operator, _ in staffed]
        self.station = {task: operator.station for operator, group in staffed for task in group}
        self.turn = {task: turn for group in self.groups for turn, task in enumerate(group)}

    def is_among(self, task: str, stations: Iterable[StationRef]) -> bool:
        """Whether the task's station is one of these. What is not some station's code is a number."""
        at = self.station[task]
        names = {str(station) for station in stations}
        return self.codes[at] in names or (str(at + 1) in names and str(at + 1) not in self.codes)

    def code(self, task: str) -> str:
        return self.codes[self.station[task]]

    def model_loads(self, group: Iterable[str]) -> list[int]:
        return [sum(column) for column in zip(*(self.tasks[task].times for task in group), strict=True)]

    def time(self, micros: Fraction | int) -> str:
        return f"{plain(in_unit(micros, self.product.time_unit))} {self.product.time_unit}"


def _loads(line: _Line, demand: Mapping[str, int] | None, basis: str) -> list[Fraction]:
    models = line.product.models
    if basis == "peak":
        return [Fraction(sum(max(line.tasks[task].times) for task in group)) for group in line.groups]
    if basis == "mean":
        step = _last_decimal_place(line.product)
        steps = {task.id: math.ceil(sum(task.times) / (step * len(models))) for task in line.product.tasks}
        return [step * sum(steps[task] for task in group) for group in line.groups]
    units = [demand.get(model, 0) if demand else 1 for model in models]
    return [
        Fraction(sum(count * load for count, load in zip(units, line.model_loads(group), strict=False)), sum(units))
        for group in line.groups
    ]


def _last_decimal_place(product: Product) -> Fraction:
    """In microseconds: the unit, a tenth of it, a hundredth... of which every time is a whole number."""
    common = math.gcd(*(math.gcd(*task.times) for task in product.tasks))
    step = Fraction(MICROS[product.time_unit])
    while common % step:
        step /= 10
    return step if step.denominator == 1 else Fraction(1)


def _coverage(line: _Line, groups: Sequence[Sequence[str]]) -> Iterator[Violation]:
    counts = Counter(task for group in groups for task in group)
    for task, count in counts.items():
        if task not in line.tasks:
            yield Violation("unknown", f"task {task} is not a task of the product", (task,))
        elif count > 1:
            yield Violation("repeated", f"task {task} is done {count} times", (task,), line.code(task))
    for task in line.tasks:
        if task not in counts:
            yield Violation("missing", f"task {task} is at no station", (task,))


def _precedence(line: _Line) -> Iterator[Violation]:
    for task, at in line.station.items():
        lists = [line.tasks[task].predecessors, *line.tasks[task].predecessors_by_model.values()]
        for earlier in dict.fromkeys(name for names in lists for name in names):
            if earlier in line.station and (line.station[earlier], line.turn[earlier]) > (at, line.turn[task]):
                where = "later there" if line.station[earlier] == at else f"at station {line.code(earlier)}"
                message = f"task {task} is at station {line.code(task)}, but must follow task {earlier}, done {where}"
                yield Violation("precedence", message, (earlier, task), line.code(task))


def _overloads(line: _Line, loads: Sequence[Fraction], cycle: Fraction) -> Iterator[Violation]:
    for (code, group), load, copies in zip(line.by_operator, loads, line.copies, strict=True):
        if load > copies * cycle:
            room = f"the cycle time of {line.time(cycle)}{_times(copies)}"
            message = f"station {code} has {line.time(load)} of work, over {room}"
            yield Violation("cycle_time", message, group, code)


def _places(line: _Line, rules: Rules) -> Iterator[Violation]:
    wanted: list[tuple[ViolationKind, str, Sequence[StationRef], str]] = []
    for task, station in rules.fixed.items():
        wanted.append(("fixed", task, [station], f"is fixed at station {station}"))
    for task, stations in rules.allowed.items():
        wanted.append(("allowed", task, stations, f"may only be at station {' or '.join(map(str, stations))}"))
    for task, resources in rules.needs.items():
        for resource in resources:
            wanted.append(("needs", task, rules.resources.get(resource, ()), f"needs {resource}, which is not there"))
    for kind, task, places, demand in wanted:
        if task in line.station and not line.is_among(task, places):
            code = line.code(task)
            yield Violation(kind, f"task {task} is at station {code}, but {demand}", (task,), code)


def _company(line: _Line, rules: Rules) -> Iterator[Violation]:
    for tasks in rules.together:
        stations = sorted({line.station[task] for task in tasks if task in line.station})
        if len(stations) > 1:
            codes = _listed([line.codes[at] for at in stations])
            yield Violation("together", f"tasks {_listed(tasks)} must be together, but are at stations {codes}", tasks)
    for tasks in rules.apart:
        by_station: dict[str, list[str]] = {}
        for task in dict.fromkeys(tasks):
            if task in line.station:
                by_station.setdefault(line.code(task), []).append(task)
        for code, met in by_station.items():
            if len(met) > 1:
                message = f"tasks {_listed(met)} must be apart, but share station {code}"
                yield Violation("apart", message, tuple(met), code)


def _limits(line: _Line, rules: Rules) -> Iterator[Violation]:
    for name, most in rules.limits.items():
        for code, group in line.by_operator:
            values = {task: line.tasks[task].attributes.get(name) for task in group}
            amounts = {task: exact(value) for task, value in values.items() if value and not isinstance(value, str)}
            if (total := sum(amounts.values())) > most:
                message = f"station {code} has {name} {plain(float(total))}, over the limit of {plain(float(most))}"
                yield Violation("limits", message, tuple(amounts), code)


def _kinds(line: _Line, rules: Rules) -> Iterator[Violation]:
    for name, most in rules.kinds.items():
        kind = kinds_among(line.product.tasks, name)
        for code, group in line.by_operator:
            met = list(dict.fromkeys(kind[task] for task in group if task in kind))
            if len(met) > most:
                message = f"station {code} has {len(met)} kinds of {name} ({_listed(met)}), over the limit of {most}"
                yield Violation("kinds", message, tuple(task for task in group if task in kind), code)


def _model_loads(line: _Line, share: Fraction, cycle: Fraction) -> Iterator[Violation]:
    for (code, group), copies in zip(line.by_operator, line.copies, strict=True):
        most = math.floor(share * cycle * copies)
        for column, load in enumerate(line.model_loads(group)):
            if load > most:
                cap = f"{plain(float(share * 100))}% of the cycle time{_times(copies)} ({line.time(most)})"
                message = f"model {line.product.models[column]} takes {line.time(load)} at station {code}, over {cap}"
                tasks = tuple(task for task in group if line.tasks[task].times[column])
                yield Violation("max_model_load", message, tasks, code)


def _times(copies: int) -> str:
    return f" times its {copies} copies" if copies > 1 else ""


def _listed(names: Sequence[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}"
