"""Costs that no order of the whole shift can beat."""

import numpy as np

from sequencing.problem import SequenceProblem
from sequencing.search.lot import Lot


def fewest_violations(problem: SequenceProblem) -> int:
    count = sum(
        fewest_crowded(sum(problem.demand[model] for model in rule.models), problem.units, rule.most, rule.span)
        for rule in problem.spacing
    )
    for batch in problem.batches:
        if units := problem.demand[batch.model]:
            most, gaps = batch.most or units, problem.units - units + 1
            no_split_fits = units // batch.least * most < units
            count += max(int(no_split_fits), units - most * gaps)
    return count


def fewest_crowded(units: int, places: int, most: int, span: int) -> int:
    """A bound on the windows that break one spacing rule.

    Windows whose starts are equal modulo the span do not overlap. In each such class, the units that fit neither
    outside the windows nor lawfully inside them crowd some windows, and each of those takes only so many.
    """
    count = 0
    for start in range(min(span, places - span + 1)):
        windows = (places - start) // span
        if (over := units - (places - windows * span) - windows * most) > 0:
            count += -(-over // (span - most))
    return count


def least_peak(shift: Lot) -> int:
    """The front's own peak; half of the largest step; and the step of the last unit, which ends at no drift."""
    steps = abs(shift.drift).max(axis=1, initial=0)[shift.demand > 0]
    peak = max((steps.max() + 1) // 2, steps.min())
    for column in shift.drift.T if len(shift.front) else ():
        peak = max(peak, abs(column[shift.front].cumsum()).max())
    return int(peak)


def least_overload(shift: Lot) -> int:
    """The work that does not fit between the first launch and the end of the last unit's window."""
    copies = np.minimum(-(-shift.paces // max(1, shift.pace)), shift.size).clip(1)
    room = (shift.size - copies) * shift.paces + copies * shift.windows
    return int(
        np.maximum(shift.demand @ shift.loads - room, 0)[
            (shift.paces > 0) | (shift.pace == 0 == len(shift.feeds))
        ].sum()
    )
