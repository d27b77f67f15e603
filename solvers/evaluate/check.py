"""The independent checker: everything that a layout breaks.

It works from the product and the rules as the user gave them, in plain Python and exact fractions. It shares no code
with the search or with the problem that the search is given, so that a mistake there cannot hide itself here.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any, Literal

from solvers.model.design import SIDES
from solvers.model.kinds import kinds_among
from solvers.model.placement import Placement
from solvers.model.product import Product
from solvers.model.rules import Rules, StationRef
from solvers.model.sides import SEATS, sides_of
from solvers.model.times import MICROS, exact, in_unit
from solvers.words import plain

ViolationKind = Literal[
    "missing", "repeated", "unknown", "precedence", "cycle_time", "side",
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
    found = [*_coverage(line, placement.tasks), *_precedence(line), *_sides(line)]
    if placement.design.shared:
        times = _loads(line, [(task,) for task in line.station], demand, basis)
        ends = _ends(line, dict(zip(line.station, times, strict=True)))
        cycle = max(ends.values(), default=Fraction(0)) if cycle_time is None else cycle_time
        found += [*_deadlocks(line, ends), *_late_ends(line, ends, cycle)]
    else:
        loads = _loads(line, line.groups, demand, basis)
        shares = (load / copies for load, copies in zip(loads, line.copies, strict=True))
        cycle = max(shares, default=Fraction(0)) if cycle_time is None else cycle_time
        found += _overloads(line, loads, cycle)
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
        self.kind, self.back = placement.design.kind, placement.back
        self.who = "operator" if placement.design.shared else "station"
        self.by_operator = [(operator.code, group) for operator, group in staffed]
        self.operator = {task: operator for operator, group in staffed for task in group}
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

    def place(self, task: str) -> int:
        """How far along its way a unit is when the task is done. On a U, it passes each station twice."""
        return 2 * len(self.codes) - 1 - self.station[task] if task in self.back else self.station[task]

    def where(self, task: str) -> str:
        leg = (" on the way back" if task in self.back else " on the way out") * (self.kind == "u")
        return f"at station {self.code(task)}{leg}"

    def predecessors(self, task: str) -> list[str]:
        """Those that have a station."""
        lists = [self.tasks[task].predecessors, *self.tasks[task].predecessors_by_model.values()]
        return [name for name in dict.fromkeys(name for names in lists for name in names) if name in self.station]

    def model_loads(self, group: Iterable[str]) -> list[int]:
        return [sum(column) for column in zip(*(self.tasks[task].times for task in group), strict=True)]

    def time(self, micros: Fraction | int) -> str:
        return f"{plain(in_unit(micros, self.product.time_unit))} {self.product.time_unit}"


def _loads(
    line: _Line, groups: Sequence[Sequence[str]], demand: Mapping[str, int] | None, basis: str
) -> list[Fraction]:
    models = line.product.models
    if basis == "peak":
        return [Fraction(sum(max(line.tasks[task].times) for task in group)) for group in groups]
    if basis == "mean":
        step = _last_decimal_place(line.product)
        steps = {task.id: math.ceil(sum(task.times) / (step * len(models))) for task in line.product.tasks}
        return [step * sum(steps[task] for task in group) for group in groups]
    units = [demand.get(model, 0) if demand else 1 for model in models]
    return [
        Fraction(sum(count * load for count, load in zip(units, line.model_loads(group), strict=False)), sum(units))
        for group in groups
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
    for task in line.station:
        for earlier in line.predecessors(task):
            gap = line.place(task) - line.place(earlier)
            same_hands = gap == 0 and line.operator[earlier] == line.operator[task]
            if gap < 0 or (same_hands and line.turn[earlier] > line.turn[task]):
                where = "later there" if same_hands else line.where(earlier)
                message = f"task {task} is {line.where(task)}, but must follow task {earlier}, done {where}"
                yield Violation("precedence", message, (earlier, task), line.code(task))


def _sides(line: _Line) -> Iterator[Violation]:
    for task, side in sides_of(line.product).items() if line.kind == "two-sided" else ():
        if task in line.operator and (seat := line.operator[task].seat) not in SEATS[side]:
            message = f"task {task} is done from the {SIDES[1 - seat]}, but operator {line.operator[task].code} has it"
            yield Violation("side", message, (task,), line.code(task))


def _ends(line: _Line, times: Mapping[str, Fraction]) -> dict[str, Fraction]:
    """When each task ends if every operator works in turn and waits for predecessors. Stuck tasks are left out."""
    waits = {task: [each for each in line.predecessors(task) if line.code(each) == line.code(task)] for task in times}
    for group in line.groups:
        for earlier, task in pairwise(group):
            waits[task].append(earlier)
    sorter = TopologicalSorter(waits)
    with suppress(CycleError):
        sorter.prepare()
    ends: dict[str, Fraction] = {}
    while ready := sorter.get_ready():
        ends |= {task: max((ends[each] for each in waits[task]), default=0) + times[task] for task in ready}
        sorter.done(*ready)
    return ends


def _deadlocks(line: _Line, ends: Mapping[str, Fraction]) -> Iterator[Violation]:
    stuck: dict[str, list[str]] = {}
    for group in line.groups:
        if task := next((task for task in group if task not in ends), None):
            stuck.setdefault(line.code(task), []).append(task)
    for code, tasks in stuck.items():
        named = f"task {tasks[0]}" if len(tasks) == 1 else f"tasks {_listed(tasks)}"
        yield Violation(
            "precedence", f"in this order of work, {named} at station {code} can never start", (*tasks,), code
        )


def _late_ends(line: _Line, ends: Mapping[str, Fraction], cycle: Fraction) -> Iterator[Violation]:
    for code, group in line.by_operator:
        if group and (end := ends.get(group[-1], 0)) > cycle:
            message = f"operator {code} is done after {line.time(end)}, over the cycle time of {line.time(cycle)}"
            # Any task of the station may be what the operator waits for.
            tasks = tuple(task for task, at in line.station.items() if at == line.station[group[0]])
            yield Violation("cycle_time", message, tasks, line.code(group[0]))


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
                message = f"{line.who} {code} has {name} {plain(float(total))}, over the limit of {plain(float(most))}"
                yield Violation("limits", message, tuple(amounts), line.code(group[0]))


def _kinds(line: _Line, rules: Rules) -> Iterator[Violation]:
    for name, most in rules.kinds.items():
        kind = kinds_among(line.product.tasks, name)
        for code, group in line.by_operator:
            met = list(dict.fromkeys(kind[task] for task in group if task in kind))
            if len(met) > most:
                message = f"{line.who} {code} has {len(met)} kinds of {name} ({_listed(met)}), over the limit of {most}"
                yield Violation("kinds", message, tuple(task for task in group if task in kind), line.code(group[0]))


def _model_loads(line: _Line, share: Fraction, cycle: Fraction) -> Iterator[Violation]:
    for (code, group), copies in zip(line.by_operator, line.copies, strict=True):
        most = math.floor(share * cycle * copies)
        for column, load in enumerate(line.model_loads(group)):
            if load > most:
                cap = f"{plain(float(share * 100))}% of the cycle time{_times(copies)} ({line.time(most)})"
                message = (
                    f"model {line.product.models[column]} takes {line.time(load)} at {line.who} {code}, over {cap}"
                )
                tasks = tuple(task for task in group if line.tasks[task].times[column])
                yield Violation("max_model_load", message, tasks, line.code(group[0]))


def _times(copies: int) -> str:
    return f" times its {copies} copies" if copies > 1 else ""


def _listed(names: Sequence[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}"
