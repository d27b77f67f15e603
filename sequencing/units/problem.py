"""A shift unit by unit. Units, models and variants are numbered from 0; times are exact, in any one unit.

A variant is a model with one choice of the options that the rules look at.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from sequencing.problem import Batch, SequenceProblem, Spacing

Criterion = Literal["late", "excess", "violations", "changeovers", "soft_excess"]
DEFAULT_CRITERIA: tuple[Criterion, ...] = ("late", "excess", "changeovers", "soft_excess")


@dataclass(frozen=True)
class RunRule:
    """Batch sizes for the values of the model or of an option. Each batch's `model` is a value."""

    values: tuple[int, ...]  # by variant
    labels: tuple[str, ...]  # by value
    batches: tuple[Batch, ...]


@dataclass(frozen=True)
class Changeover:
    """Two neighbours with different values make a change. It takes `times[row][row]`; with no times it is counted."""

    values: tuple[int, ...]  # by variant
    rows: tuple[int, ...]  # by variant
    times: tuple[tuple[int, ...], ...] = ()


@dataclass(frozen=True)
class DueOrder:
    """Late if one of its units ends after `due`. None of them has started."""

    name: str
    units: tuple[int, ...]
    due: Fraction
    priority: int = 0


@dataclass(frozen=True)
class UnitProblem:
    """The first `fixed` units keep their positions, of which `started` are launched, and the last `held` keep theirs.

    `line` has the models' demand and loads and no rules. Its front gives the models of the first positions, the fixed
    ones included. The `models` of a spacing rule here are variants.
    """

    line: SequenceProblem
    variants: tuple[int, ...]  # by unit
    models: tuple[int, ...]  # by variant
    spacing: tuple[Spacing, ...] = ()
    soft_spacing: tuple[Spacing, ...] = ()
    runs: tuple[RunRule, ...] = ()
    changeovers: tuple[Changeover, ...] = ()
    orders: tuple[DueOrder, ...] = ()
    earliest: dict[int, Fraction] = field(default_factory=dict)  # by unit
    started: int = 0
    fixed: int = 0
    held: int = 0
    next_launch: Fraction = Fraction(0)  # of the first unit that has not started, before any changeover
    transit: Fraction = Fraction(0)  # from a unit's launch until it ends
    criteria: tuple[Criterion, ...] = DEFAULT_CRITERIA
