"""Settling a shift's demand: which units answer it, wherever they are queued, and which are missing or too many.

A unit answers the demand of its `origin` shift for life, even when it is carried to another. Launched units count
first. Waiting units are kept as far as they are still wanted, and new ones make up the rest.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

from service.units.state import UnitState

Want = tuple[str, str | None]  # a model and an order


class ShiftKey(NamedTuple):
    date: date
    name: str

    def __str__(self) -> str:
        return f"shift {self.name} of {self.date}"


BOOK = ShiftKey(date(1900, 1, 1), "")  # the origin of units that answer the order book; no shift has an empty name


@dataclass(frozen=True, slots=True)
class Unit:
    """`shift` is where the unit is queued. `id` is None until it is issued.

    It is `counted` while it answers its origin's demand or, once scrapped, until it has been replaced.
    """

    id: str | None
    model: str
    order: str | None
    origin: ShiftKey
    shift: ShiftKey
    state: UnitState = "planned"
    launched: bool = False
    counted: bool = True
    replaces: str | None = None


@dataclass
class Settlement:
    """Every unit of an origin is in one list. `launched` and `waiting` have the orders that they now answer."""

    launched: list[Unit] = field(default_factory=list)
    waiting: list[Unit] = field(default_factory=list)
    unwanted: list[Unit] = field(default_factory=list)
    missing: list[Unit] = field(default_factory=list)

    def __add__(self, other: "Settlement") -> "Settlement":
        return Settlement(
            *(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True))
        )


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


def settle(
    origin: ShiftKey, wanted: OpenDemand, units: Sequence[Unit], open_shifts: Collection[ShiftKey]
) -> Settlement:
    """`units` are all of this origin. `open_shifts` have a queue, so only there will a waiting unit be built.

    How many units each shift keeps does not depend on which shift is being planned, so no two plans disagree.
    """
    sound = [unit for unit in units if unit.state != "scrapped"]
    taken = wanted.take([unit for unit in sound if unit.launched and unit.counted])
    taken |= wanted.take([unit for unit in sound if unit.launched and not unit.counted])
    queued = (unit for unit in sound if not unit.launched and unit.shift in open_shifts)
    taken |= wanted.take(sorted(queued, key=lambda unit: (unit.shift != origin, unit.shift, unit.state == "held")))
    settled = Settlement()
    for unit in units:
        if kept := taken.get(unit.id):
            (settled.launched if unit.launched else settled.waiting).append(replace(kept, counted=True))
        elif unit.launched:
            settled.launched.append(replace(unit, counted=False))
        else:
            settled.unwanted.append(unit)
    scrap = sorted(
        (unit for unit in units if unit.state == "scrapped" and unit.counted), key=lambda unit: unit.id or ""
    )
    settled.missing = _missing(origin, wanted.take_the_rest(), scrap, open_shifts)
    return settled


def home_of(unit: Unit, open_shifts: Collection[ShiftKey]) -> ShiftKey:
    """The shift that must replace this unit if it is scrapped."""
    return unit.shift if unit.shift in open_shifts else unit.origin


def _missing(
    origin: ShiftKey, wanted: Iterable[Want], scrap: Sequence[Unit], open_shifts: Collection[ShiftKey]
) -> list[Unit]:
    owed: dict[Want, deque[Unit]] = defaultdict(deque)
    for unit in scrap:
        owed[unit.model, unit.order].append(unit)
    units = []
    for model, order in wanted:
        if lost := owed.get((model, order)) or owed.get((model, None)):
            units.append(Unit(None, model, order, origin, home_of(lost[0], open_shifts), replaces=lost.popleft().id))
        else:
            units.append(Unit(None, model, order, origin, origin))
    return units
