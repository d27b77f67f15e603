"""Decides which orders are to be on time where not all can be, and gives every other order a deadline that it can keep.

Deadlines count slots. A set of orders can keep theirs if no span of slots must hold more units than it has.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from service.plans.filling.room import Need, Slots
from service.plans.release.ledger import NEVER

Counts = NDArray[np.int64]
MOST_STARTS = 64  # spans are checked from at most so many different earliest starts


@dataclass(frozen=True)
class Deadlines:
    """Each has an entry for each need. Units beyond `admitted` are built only if room is left after all."""

    last: Counts
    admitted: Counts
    on_time: NDArray[np.bool_]
    late: NDArray[np.bool_]
    ready: Sequence[tuple[int, int]]  # as `Slots.ready` gives it


def deadlines_for(needs: Sequence[Need], slots: Slots) -> Deadlines:
    ready = [slots.ready(need.earliest) for need in needs]
    units, priority = (np.array([getattr(need, name) for need in needs], np.int64) for name in ("units", "priority"))
    first = np.array([slots.position(*each) for each in ready], np.int64)
    last = np.array([slots.deadline(need.due) if need.due else slots.total for need in needs], np.int64)
    is_dated = np.array([is_due_within(need, slots) for need in needs], bool)
    on_time = _most_on_time(is_dated & (last - first >= units), units, priority, first, last)
    admitted, ends = units * on_time, np.array(slots.bounds[1:], np.int64)
    points = np.union1d(last[on_time], ends)
    slack = points - _due_by(points, last[on_time], units[on_time])
    spare = np.minimum.accumulate(slack[::-1])[::-1][np.searchsorted(points, ends)]  # what each shift's end can take
    for at in sorted(
        np.flatnonzero(~on_time).tolist(), key=lambda at: (not is_dated[at], -priority[at], needs[at].due or NEVER)
    ):
        room = np.minimum(spare, ends - first[at])
        admitted[at] = count = max(0, min(units[at], room[-1]))
        shift = int(np.argmax(room >= count)) if is_dated[at] and count else len(ends) - 1  # late, so as soon as can be
        last[at] = ends[shift]
        spare[shift:] -= count
        np.minimum(spare[:shift], spare[shift], out=spare[:shift])
    return Deadlines(last, admitted, on_time, is_dated & ~on_time, ready)


def is_due_within(need: Need, slots: Slots) -> bool:
    """An order that is due once the line works again may still be built then."""
    return need.due is not None and need.due <= slots.horizon


def _due_by(points: Counts, last: Counts, units: Counts) -> Counts:
    by_point = np.bincount(np.searchsorted(points, last), units, len(points) + 1)[:-1]
    counts: Counts = by_point.cumsum().astype(np.int64)
    return counts


def _most_on_time(
    possible: NDArray[np.bool_], units: Counts, priority: Counts, first: Counts, last: Counts
) -> NDArray[np.bool_]:
    """Higher priorities are taken first, and among equals the smaller orders, which leaves the fewest late."""
    points, starts = np.unique(last[possible]), np.unique(first[possible])
    starts = starts[:: -(-len(starts) // MOST_STARTS) or 1]

    def slack_with(chosen: NDArray[np.bool_]) -> Counts:
        inside = (chosen & (first >= start) for start in starts)
        taken = np.array([_due_by(points, last[each], units[each]) for each in inside], np.int64)
        slack: Counts = np.maximum(0, points - starts[:, None]) - taken.reshape(len(starts), len(points))
        return slack

    crowded = slack_with(possible) < 0
    if not crowded.any():
        return possible
    starts, points = starts[crowded.any(1)], points[crowded.any(0)]
    chosen: NDArray[np.bool_] = possible & ((first < starts[0]) | (last > points[-1]))  # these lie in no crowded span
    slack = slack_with(chosen)
    for at in sorted(np.flatnonzero(possible & ~chosen), key=lambda at: (-priority[at], units[at], last[at])):
        spans = slack[: np.searchsorted(starts, first[at], "right"), np.searchsorted(points, last[at]) :]
        if spans.min() >= units[at]:
            spans -= units[at]
            chosen[at] = True
    return chosen
