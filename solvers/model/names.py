"""The names in rules: which station is meant, and what is not known."""

import difflib
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from solvers.errors import Fault, InputError
from solvers.kernels.lazy import cached_property
from solvers.model.design import station_codes
from solvers.model.limits import MOST_STATIONS
from solvers.model.product import Product
from solvers.model.rules import Rules, StationRef
from solvers.words import listed


class StationNames:
    """Finds stations by code or number. Without a `count`, the line goes on past its codes with S5, S6, ..."""

    def __init__(self, codes: Sequence[str] = (), count: int | None = None) -> None:
        self.count = MOST_STATIONS if count is None else count
        self._given = tuple(codes)

    @cached_property
    def codes(self) -> list[str]:
        return station_codes(self._given, self.count)

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {code: at for at, code in reversed(list(enumerate(self.codes)))}

    def find(self, station: StationRef) -> int | None:
        """The position from 0. A code comes first, so stations coded 10, 20, 30 can be named so."""
        name = str(station)
        if name in self._positions:
            return self._positions[name]
        return int(name) - 1 if re.fullmatch(r"[1-9][0-9]{0,5}", name) and int(name) <= self.count else None

    def positions(self, stations: Iterable[StationRef]) -> list[int]:
        """Of those stations that the line has."""
        return [at for at in map(self.find, stations) if at is not None]

    def unknown(self, station: StationRef) -> str:
        if self.count in (0, MOST_STATIONS):
            return f"there is no station {station}"
        return f"there is no station {station}; the line has {listed(self.codes)}"


def check_names(product: Product, rules: Rules, codes: Sequence[str] = (), stations: int | None = None) -> None:
    """Refuse rules that name an unknown task, station, resource or attribute."""
    names = StationNames(codes, stations)
    ids = {task.id for task in product.tasks}
    found = [(key, f"there is no task {task}") for key, task in _tasks_named(rules) if task not in ids]
    found += [(key, names.unknown(station)) for key, station in stations_named(rules) if names.find(station) is None]
    found += [
        (f"needs.{task}", f"no station has {resource}, which task {task} needs; give its stations under resources")
        for task, resources in rules.needs.items()
        for resource in resources
        if resource not in rules.resources
    ]
    found += [(f"limits.{name}", message) for name in rules.limits for message in _attribute_faults(product, name)]
    found += [(f"kinds.{name}", message) for name in rules.kinds for message in _unknown_attribute(product, name)]
    if found:
        raise InputError(Fault(message, f"rules.{key}", f"rule {key}") for key, message in found)


def copy_faults(stations: Iterable[StationRef], names: StationNames) -> list[Fault]:
    """For the stations whose copies are given, those that the line does not have."""
    return [Fault(names.unknown(at), f"copies.{at}", "copies") for at in stations if names.find(at) is None]


def stations_named(rules: Rules) -> Iterator[tuple[str, StationRef]]:
    """Every mention of a station, with the key of the rule that makes it."""
    yield from ((f"fixed.{task}", station) for task, station in rules.fixed.items())
    for kind, lists in (("allowed", rules.allowed), ("resources", rules.resources)):
        yield from ((f"{kind}.{name}", station) for name, stations in lists.items() for station in stations)


def _tasks_named(rules: Rules) -> Iterator[tuple[str, str]]:
    for kind, tasks in (("fixed", rules.fixed), ("allowed", rules.allowed), ("needs", rules.needs)):
        yield from ((f"{kind}.{task}", task) for task in tasks)
    for kind, groups in (("together", rules.together), ("apart", rules.apart)):
        yield from ((f"{kind}.{at}", task) for at, group in enumerate(groups) for task in group)


def _unknown_attribute(product: Product, name: str) -> list[str]:
    known = {attribute for task in product.tasks for attribute in task.attributes}
    if name in known:
        return []
    hints = [f"; did you mean {near}?" for near in difflib.get_close_matches(name, known, 1)]
    if name in product.models:
        hints = ["; its column was read as a model"]
    return [f"no task has the attribute {name}{''.join(hints)}"]


def _attribute_faults(product: Product, name: str) -> Iterable[str]:
    values = {task.id: task.attributes[name] for task in product.tasks if name in task.attributes}
    return _unknown_attribute(product, name) or [
        f"task {task} has {name} {value!r}, but a limit needs numbers of 0 or more"
        for task, value in values.items()
        if value != "" and (isinstance(value, str) or not 0 <= value < float("inf"))
    ]


def by_code(rules: Rules, names: StationNames) -> Rules:
    """The rules with every station named by its code. Each must be one of `names`."""

    def codes(stations: Iterable[StationRef]) -> tuple[str, ...]:
        return tuple(names.codes[at] for at in names.positions(stations))

    return replace(
        rules,
        fixed={task: codes([station])[0] for task, station in rules.fixed.items()},
        allowed={task: codes(stations) for task, stations in rules.allowed.items()},
        resources={resource: codes(stations) for resource, stations in rules.resources.items()},
    )
