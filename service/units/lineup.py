"""Decides which units keep their positions before a shift is sequenced, and fills the other positions afterwards."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from service.units.matching import Unit

Urgency = Callable[[Unit], Any]  # a sort key: the most urgent unit has the least


@dataclass(frozen=True)
class Lineup:
    """A queue is `launched`, then `frozen`, then `free` in any order of models, then `held`."""

    launched: Sequence[Unit]
    frozen: Sequence[Unit]
    free: Sequence[Unit]
    held: Sequence[Unit]

    @property
    def front(self) -> list[Unit]:
        return [*self.launched, *self.frozen]

    @property
    def launches(self) -> dict[str, int]:
        return dict(Counter(unit.model for unit in self.units))

    @property
    def units(self) -> list[Unit]:
        return [*self.front, *self.free, *self.held]

    def fill(self, sequence: Sequence[str], orders: Sequence[str | None] | None = None) -> list[Unit]:
        """The unit at each position of a sequence of models: one of the position's order, or else the most urgent."""
        by_order: dict[tuple[str, str | None], deque[int]] = defaultdict(deque)
        by_model: dict[str, deque[int]] = defaultdict(deque)
        units = self.units
        fixed = len(self.front)
        for at, unit in islice(enumerate(units), fixed, None):
            by_order[unit.model, unit.order].append(at)
        wanted = zip(sequence, orders, strict=True) if orders else ()
        chosen = {position: position for position in range(fixed)}
        for position, key in islice(enumerate(wanted), fixed, None):
            if by_order[key]:
                chosen[position] = by_order[key].popleft()
        taken = set(chosen.values())
        for at, unit in enumerate(units):
            if at not in taken:
                by_model[unit.model].append(at)
        return [units[chosen[at] if at in chosen else by_model[model].popleft()] for at, model in enumerate(sequence)]


def line_up(
    launched: Sequence[Unit], waiting: Sequence[Unit], window: Collection[str], hold: Collection[str], urgency: Urgency
) -> Lineup:
    """`window` has the ids of the next units, which keep their positions if they are still wanted."""
    frozen = [unit for unit in waiting if unit.id in window]
    rest = sorted((unit for unit in waiting if unit.id not in window), key=urgency)
    free = [unit for unit in rest if not is_held(unit, hold)]
    return Lineup(launched, frozen, free, [unit for unit in rest if is_held(unit, hold)])


def next_ids(units: Sequence[Unit], count: int, hold: Collection[str]) -> set[str]:
    """The units that the line will take next, as the queue stands."""
    ready = [unit.id for unit in units if unit.id and not unit.launched and not is_held(unit, hold)]
    return set(ready[:count])


def is_held(unit: Unit, hold: Collection[str]) -> bool:
    return unit.state == "held" or unit.model in hold
