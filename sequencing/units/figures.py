"""The times and figures of an order of units, from their definitions. Exact, and sharing nothing with the search."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np

from sequencing.metrics import SequenceViolation, crowded_windows, odd_batches, spacing_excess
from sequencing.transport.run import ANY_TIME, ShiftRun
from sequencing.units.problem import DueOrder, UnitProblem
from solvers.kernels.lazy import cached_property


@dataclass(frozen=True)
class UnitFigures:
    """`order` has a unit for each position. Positions count from 0."""

    problem: UnitProblem
    order: Sequence[int]

    @cached_property
    def variants(self) -> list[int]:
        return [self.problem.variants[unit] for unit in self.order]

    @cached_property
    def models(self) -> list[int]:
        return [self.problem.models[variant] for variant in self.variants]

    @cached_property
    def changes(self) -> list[tuple[int, int]]:
        """For each change, the position that it comes before, and its time."""
        return [
            (position, rule.times[rule.rows[before]][rule.rows[after]] if rule.times else 0)
            for rule in self.problem.changeovers
            for position, (before, after) in enumerate(pairwise(self.variants), 1)
            if rule.values[before] != rule.values[after]
        ]

    @property
    def changeover_time(self) -> int:
        return sum(time for _, time in self.changes)

    @cached_property
    def setups(self) -> list[int]:
        """By position, the time of the changeovers that are still to come."""
        setups = [0] * len(self.order)
        for position, time in self.changes:
            setups[position] += time * (position >= self.problem.started)
        return setups

    @cached_property
    def run(self) -> ShiftRun:
        problem, earliest = self.problem, np.full(len(self.order), ANY_TIME)
        assert problem.flow is not None
        for position in range(problem.started, len(self.order)) if problem.earliest else ():
            earliest[position] = problem.earliest.get(self.order[position], ANY_TIME)
        return ShiftRun(problem.flow, np.array(self.models), np.array(self.setups, float), earliest, problem.resumption)

    @cached_property
    def waits(self) -> dict[int, Fraction]:
        """By position, the time beyond the pace before a launch. A changeover is made while the line waits."""
        problem, setups = self.problem, self.setups
        if problem.waits_for_work:
            waited = (self.run.launches - self.run.ready).round()
            return {position: Fraction(waited[position]) for position in np.flatnonzero(waited).tolist()}
        waits, delay = {}, Fraction(0)
        for position in range(problem.started, len(self.order)):
            wait: Fraction | int = setups[position]
            if (earliest := problem.earliest.get(self.order[position])) is not None:
                wait = max(wait, earliest - self._on_the_pace(position) - delay)
            if wait:
                waits[position] = Fraction(wait)
                delay += wait
        return waits

    @property
    def waiting(self) -> Fraction:
        """The time that the line stands for an earliest start, beyond its changeovers."""
        return sum(self.waits.values(), Fraction(0)) - sum(self.setups)

    def launch(self, position: int) -> Fraction:
        """Of a unit that has not started."""
        if self.problem.waits_for_work:
            return Fraction(round(self.run.launches[position]))
        return self._on_the_pace(position) + self._delays[position]

    def end(self, position: int) -> Fraction:
        if self.problem.waits_for_work:
            return Fraction(round(self.run.ends[position]))
        return self.launch(position) + self.problem.transit

    @cached_property
    def late(self) -> list[tuple[DueOrder, Fraction]]:
        """The orders that end after their due time, and by how much."""
        positions = {unit: position for position, unit in enumerate(self.order)} if self.problem.orders else {}
        ends = ((order, self.end(max(positions[unit] for unit in order.units))) for order in self.problem.orders)
        return [(order, end - order.due) for order, end in ends if end > order.due]

    @property
    def lateness(self) -> Fraction:
        return sum((by for _, by in self.late), Fraction(0))

    def violations(self) -> Iterator[tuple[str, SequenceViolation]]:
        """Each with what it is about. Soft rules have none."""
        for found in crowded_windows(self.problem.spacing, self.variants):
            yield self.problem.spacing[found.subject].name, found
        yield from self._odd_batches()

    @property
    def excess(self) -> int:
        crowded = sum(spacing_excess(rule, self.variants) for rule in self.problem.spacing)
        return crowded + sum(1 for _ in self._odd_batches())

    @cached_property
    def soft_excess(self) -> int:
        return sum(spacing_excess(rule, self.variants) for rule in self.problem.soft_spacing)

    def _odd_batches(self) -> Iterator[tuple[str, SequenceViolation]]:
        for rule in self.problem.runs:
            for found in odd_batches(rule.batches, [rule.values[variant] for variant in self.variants]):
                yield rule.labels[found.subject], found

    def _on_the_pace(self, position: int) -> Fraction:
        return self.problem.next_launch + (position - self.problem.started) * self.problem.line.pace

    @cached_property
    def _delays(self) -> list[Fraction]:
        delays, delay = [], Fraction(0)
        for position in range(len(self.order)):
            if position in self.waits:
                delay += self.waits[position]
            delays.append(delay)
        return delays
