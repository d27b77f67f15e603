"""Matching a shift's units to its demand, so that each demanded unit is answered by exactly one.

A unit answers the demand of its `origin` shift, even when it has been carried to another. Units that have been launched
are matched first; then those that wait are kept as far as they are still wanted, and new ones make up the rest.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

from service.units.state import UnitState

Want = tuple[str, str | None]  # a model and an order


class ShiftKey(NamedTuple):
    date: date
    name: str


@dataclass(frozen=True, slots=True)
class Unit:
    """`id` is None until the unit is issued. It is `counted` while it answers a demand or awaits a replacement."""

    id: str | None
    model: str
    order: str | None
    origin: ShiftKey
    state: UnitState = "planned"
    launched: bool = False
    counted: bool = True
    replaces: str | None = None


@dataclass
class Match:
    """`launched` and `waiting` are in the order of the units given, with new units last."""

    launched: list[Unit] = field(default_factory=list)
    waiting: list[Unit] = field(default_factory=list)
    dropped: list[Unit] = field(default_factory=list)


class OpenDemand:
    """The demand that no unit answers yet: so many units of each model, and of these at most so many for each order."""

    def __init__(self, units: Mapping[str, int], orders: Iterable[tuple[Want, int]]) -> None:
        """`orders` come most urgent first."""
        self._units = Counter(units)
        self._orders: dict[str, dict[str | None, int]] = defaultdict(Counter)
        for (model, order), quantity in orders:
            self._orders[model][order] += quantity
        for model, count in units.items():
            self._orders[model][None] += max(0, count - sum(self._orders[model].values()))
        self._least_urgent = {model: list(left) for model, left in self._orders.items()}

    def _take(self, model: str, order: str | None) -> bool:
        if self._units[model] <= 0 or self._orders[model][order] <= 0:
            return False
        self._units[model] -= 1
        self._orders[model][order] -= 1
        return True

    def _take_loosely(self, unit: Unit) -> Unit | None:
        """A unit never moves from one order to another, but it may gain or lose one."""
        if unit.order is not None:
            if not self._take(unit.model, None):
                return None
            return unit if unit.launched else replace(unit, order=None)
        # The least urgent, or a rush order would be answered by what was made before it came.
        orders = self._least_urgent.get(unit.model, [])
        while orders and not self._take(unit.model, orders[-1]):
            orders.pop()
        return replace(unit, order=orders[-1]) if orders else None

    def take(self, units: Sequence[Unit]) -> dict[str | None, Unit]:
        """Those of `units` that are wanted, by id, each with the order that it answers."""
        taken = {unit.id: unit for unit in units if self._take(unit.model, unit.order)}
        for unit in units:
            if unit.id not in taken and (loose := self._take_loosely(unit)):
                taken[unit.id] = loose
        return taken

    def take_the_rest(self) -> Iterable[Want]:
        for model, orders in self._orders.items():
            for order in list(orders):
                while self._take(model, order):
                    yield model, order


def match(shift: ShiftKey, wants: OpenDemand, units: Sequence[Unit], carried_off: Sequence[Unit] = ()) -> Match:
    """Match the `units` of a shift, in queue order. `carried_off` answer its demand from other shifts."""
    by_origin: dict[ShiftKey, list[Unit]] = defaultdict(list)
    for unit in units:
        by_origin[unit.origin].append(unit)
    taken, new = _answer(shift, wants, by_origin.pop(shift, []), carried_off)
    for origin, visitors in by_origin.items():
        brought = [(unit.model, unit.order) for unit in visitors if unit.counted]
        theirs = OpenDemand(Counter(model for model, _ in brought), Counter(brought).items())
        more_taken, more_new = _answer(origin, theirs, visitors, ())
        taken |= more_taken
        new += more_new
    result = _sort_out(units, taken)
    result.waiting += new
    return result


def _answer(
    origin: ShiftKey, wants: OpenDemand, units: Sequence[Unit], carried_off: Sequence[Unit]
) -> tuple[dict[str | None, Unit], list[Unit]]:
    sound = [unit for unit in units if unit.state != "scrapped"]
    taken = wants.take([unit for unit in sound if unit.launched and unit.counted])
    wants.take(carried_off)
    taken |= wants.take([unit for unit in sound if unit.launched and not unit.counted])
    taken |= wants.take(sorted((unit for unit in sound if not unit.launched), key=lambda unit: unit.state == "held"))
    scrap = [unit for unit in units if unit.state == "scrapped" and unit.counted]
    return taken, _new_units(origin, wants.take_the_rest(), scrap)


def _new_units(origin: ShiftKey, wanted: Iterable[Want], scrap: Sequence[Unit]) -> list[Unit]:
    owed: dict[Want, deque[str | None]] = defaultdict(deque)
    for unit in scrap:
        owed[unit.model, unit.order].append(unit.id)
    units = []
    for model, order in wanted:
        ids = owed.get((model, order)) or owed.get((model, None))
        units.append(Unit(None, model, order, origin, replaces=ids.popleft() if ids else None))
    return units


def _sort_out(units: Sequence[Unit], taken: Mapping[str | None, Unit]) -> Match:
    result = Match()
    for unit in units:
        if kept := taken.get(unit.id):
            (result.launched if unit.launched else result.waiting).append(replace(kept, counted=True))
        elif not unit.launched:
            result.dropped.append(unit)
        else:
            result.launched.append(replace(unit, counted=False))
    return result
