"""Decides which units keep their positions before a shift is sequenced, and fills the other positions afterwards."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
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
        return dict(Counter(unit.model for unit in (*self.front, *self.free, *self.held)))

    def fill(self, sequence: Sequence[str]) -> list[Unit]:
        """The unit at each position of a sequence of models: the most urgent of a model comes first."""
        by_model: dict[str, deque[Unit]] = defaultdict(deque)
        for unit in (*self.front, *self.free, *self.held):
            by_model[unit.model].append(unit)
        return [by_model[model].popleft() for model in sequence]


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
