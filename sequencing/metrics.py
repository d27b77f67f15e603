"""The figures of a sequence, straight from their definitions. Exact, and sharing nothing with the search."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from math import lcm
from typing import Any, Literal

import numpy as np

from sequencing.problem import Batch, SequenceProblem, Spacing
from sequencing.walk import WayBack, walk


@dataclass(frozen=True)
class SequenceViolation:
    """The units from `first` to `last`, counted from 0, hold `found` units where the rule's bound is `limit`."""

    kind: Literal["spacing", "short-batch", "long-batch"]
    subject: int  # the spacing rule's place in the problem, or the batch's model
    first: int
    last: int
    found: int
    limit: int


@dataclass(frozen=True)
class Metrics:
    bottleneck_deviation: Fraction
    level_deviation: Fraction
    station_overloads: tuple[Fraction, ...]
    violations: int

    @property
    def work_overload(self) -> Fraction:
        return sum(self.station_overloads, Fraction(0))


def measure(problem: SequenceProblem, order: Sequence[int]) -> Metrics:
    return Metrics(
        bottleneck_deviation(problem, order),
        level_deviation(problem, order),
        station_overloads(problem, order),
        sum(1 for _ in violations(problem, order)),
    )


def bottleneck_deviation(problem: SequenceProblem, order: Sequence[int]) -> Fraction:
    units, models, largest = problem.units, np.asarray(order), Fraction(0)
    for station in problem.bottlenecks:
        excess = [load * units - problem.work[station] for load in problem.loads[station]]
        running = np.array(excess, _holding(max(map(abs, excess)) * units))[models].cumsum()
        largest = max(largest, Fraction(int(abs(running).max()), problem.operators[station]))
    return largest / units


def level_deviation(problem: SequenceProblem, order: Sequence[int]) -> Fraction:
    """A model is furthest behind just before one of its units, and furthest ahead just after."""
    launched, largest = [0] * len(problem.demand), 0
    for position, model in enumerate(order):
        behind = position * problem.demand[model] - launched[model] * problem.units
        largest = max(largest, behind, problem.units - problem.demand[model] - behind)
        launched[model] += 1
    return Fraction(largest, problem.units)


def station_overloads(problem: SequenceProblem, order: Sequence[int]) -> tuple[Fraction, ...]:
    if not problem.loads:
        return ()
    scale = lcm(problem.pace.denominator, *(window.denominator for window in problem.windows))
    longest = max(problem.pace * max(problem.operators), *problem.windows) + max(max(row) for row in problem.loads)
    kind = _holding(longest * scale * (len(order) + 2 + 2 * len(problem.back)) * 2)
    loads = np.array(problem.loads, kind).T.copy() * scale
    windows = np.array([int(window * scale) for window in problem.windows], kind)
    totals = np.zeros_like(windows)
    back = WayBack.of(np.array(problem.back, kind).T * scale) if problem.back else None
    for step in walk(order, loads, int(problem.pace * scale), windows, problem.copies, back):
        totals += step.overload
    return tuple(Fraction(int(total), scale) for total in totals)


def violations(problem: SequenceProblem, order: Sequence[int]) -> Iterator[SequenceViolation]:
    """Each window with too many units of a rule, each short batch, and each unit that makes a batch too long."""
    yield from crowded_windows(problem.spacing, order)
    yield from odd_batches(problem.batches, order)


def spacing_excess(rule: Spacing, order: Sequence[int]) -> int:
    """The units beyond the rule's bound, summed over all windows, those that hang over either end included."""
    so_far = np.pad(np.isin(order, list(rule.models)), (rule.span, rule.span - 1)).cumsum()
    return int((so_far[rule.span :] - so_far[: -rule.span] - rule.most).clip(0).sum())


def crowded_windows(spacing: Sequence[Spacing], order: Sequence[int]) -> Iterator[SequenceViolation]:
    for index, rule in enumerate(spacing):
        so_far = np.concatenate(([0], np.isin(order, list(rule.models)).cumsum()))
        found = so_far[rule.span :] - so_far[: -rule.span]
        for first in np.flatnonzero(found > rule.most).tolist():
            yield SequenceViolation("spacing", index, first, first + rule.span - 1, int(found[first]), rule.most)


def odd_batches(batches: Sequence[Batch], order: Sequence[int]) -> Iterator[SequenceViolation]:
    rules, first = {batch.model: batch for batch in batches}, 0
    for model, run in groupby(order):
        size = len(list(run))
        if (rule := rules.get(model)) is not None:
            if size < rule.least:
                yield SequenceViolation("short-batch", model, first, first + size - 1, size, rule.least)
            most = rule.most or size
            for found in range(most + 1, size + 1):
                yield SequenceViolation("long-batch", model, first, first + found - 1, found, most)
        first += size


def _holding(largest: int | Fraction) -> type[Any]:
    """Machine integers where they are enough, else Python's, which cannot overflow."""
    return np.int64 if largest < 2**62 else object
