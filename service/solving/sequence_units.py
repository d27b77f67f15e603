"""A shift unit by unit, for the sequencer. Times are microseconds of working time since the start of the shift."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from sequencing.transport.run import NOT_STARTED, Resumption, ShiftRun
from service.solving.sequence_result import SequenceResult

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
    """The first `fixed` units keep their positions, and `started` of them are launched. The last `held` go last."""

    units: Sequence[UnitToPlace]
    started: int = 0
    fixed: int = 0
    held: int = 0
    next_launch: Fraction = Fraction(0)  # of the first unit that has not started, before any changeover
    transit: Fraction = Fraction(0)  # from a unit's launch until it ends
    known_options: Collection[str] = ()  # that other orders carry, so that a rule may name them
    resumption: Resumption = NOT_STARTED  # gives the times in place of those two, where the line waits for work


@dataclass(frozen=True)
class PlacedUnits:
    """Each unit that has not started is launched as soon as the line is ready for it, and later by its wait."""

    result: SequenceResult
    order: tuple[int, ...]  # for each position, an index into the shift's units
    waits: Mapping[int, Fraction]  # by position from 0, where not 0: for changeovers and earliest starts
    run: ShiftRun | None = None  # None without stations
