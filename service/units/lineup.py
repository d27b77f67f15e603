"""Decides which units keep their positions before a shift is sequenced, and fills the other positions afterwards."""

from collections import Counter, defaultdict, deque
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from service.units.matching import Match, ShiftKey, Unit


@dataclass(frozen=True)
class Lineup:
    """A queue is `launched`, then `frozen`, then `free` in any order of models, then `held`."""

    launched: Sequence[Unit]
    frozen: Sequence[Unit]
    free: Sequence[Unit]
    held: Sequence[Unit]
    dropped: Sequence[Unit]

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
    shift: ShiftKey, matched: Match, window: Collection[str], hold: Collection[str], ranks: Mapping[str, int]
) -> Lineup:
    """`window` has the ids of the next units, which keep their positions if still wanted. `ranks` ranks orders by
    urgency.
    """

    def urgency(unit: Unit) -> tuple[bool, int]:
        if unit.origin != shift:
            return False, 0  # carried, so already late
        return True, ranks.get(unit.order or "", len(ranks))

    frozen = [unit for unit in matched.waiting if unit.id in window]
    rest = sorted((unit for unit in matched.waiting if unit.id not in window), key=urgency)
    free = [unit for unit in rest if not is_held(unit, hold)]
    return Lineup(matched.launched, frozen, free, [unit for unit in rest if is_held(unit, hold)], matched.dropped)


def next_ids(units: Sequence[Unit], count: int, hold: Collection[str]) -> set[str]:
    """The units that the line will take next, as the queue stands."""
    ready = [unit.id for unit in units if unit.id and not unit.launched and not is_held(unit, hold)]
    return set(ready[:count])


def is_held(unit: Unit, hold: Collection[str]) -> bool:
    return unit.state == "held" or unit.model in hold
