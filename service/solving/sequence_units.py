"""A shift unit by unit, for the sequencer. Times are microseconds of working time since the start of the shift."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

OptionValue = str | bool  # `True` for an option that a unit simply has


@dataclass(frozen=True, slots=True)
class UnitToPlace:
    """An order is late if its last unit ends after `due`. No unit is launched before `earliest`."""

    model: str
    order: str | None = None
    options: Mapping[str, OptionValue] = field(default_factory=dict)  # the order's own, beside its model's
    due: Fraction | None = None
    earliest: Fraction | None = None
    priority: int = 0  # higher is more urgent


@dataclass(frozen=True)
class ShiftUnitList:
    """The first `fixed` units keep their positions and the last `held` go last. Of the fixed, `started` are launched."""

    units: Sequence[UnitToPlace]
    started: int = 0
    fixed: int = 0
    held: int = 0
    next_launch: Fraction = Fraction(0)  # of the first unit that has not started, before any changeover
    transit: Fraction = Fraction(0)  # from a unit's launch until it ends
