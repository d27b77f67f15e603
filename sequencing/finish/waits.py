"""Mend an order in which the line waits for one unit although another could go."""

import heapq
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from sequencing.clock import Clock
from sequencing.search.finish.recurrences import TIE, Floats, Ints
from sequencing.transport.run import ShiftRun

ALWAYS_MENDED = 10**6  # visits, which are run even with no time left


def needless_waits(run: ShiftRun, free: slice) -> Floats:
    """By free position, how long the line waits for its unit while a later one could go."""
    earliest = run.earliest[free]
    soonest = np.minimum.accumulate(earliest[::-1])[::-1]
    waits: Floats = (earliest - np.maximum((run.ready + run.setups)[free], soonest)).clip(0)
    return waits * (waits > TIE)


def without_needless_waits(
    order: Ints, variants: Ints, free: slice, run_of: Callable[[Ints], ShiftRun], clock: Clock
) -> Ints:
    """Each pass mends the first wait for good, and the others as far as it can tell their times."""
    visits = 0
    while visits < ALWAYS_MENDED or clock.left:
        run = run_of(order)
        waits, visits = needless_waits(run, free), visits + run.visits
        if not waits.any():
            break
        first = int(np.flatnonzero(waits)[0])
        rest, ready = slice(free.start + first, free.stop), (run.ready[free] - waits.cumsum() + waits)[first:]
        # A unit of the same variant costs no rule anything, so those are tried first.
        turns = _in_turn(variants[order[rest]], run.earliest[rest], ready)
        turns = turns[_in_turn(0 * turns, run.earliest[rest][turns], ready)]
        order = np.concatenate((order[: rest.start], order[rest][turns], order[rest.stop :]))
    return order


def _in_turn(kinds: Ints, earliest: Floats, ready: Floats) -> Ints:
    """Each position keeps its kind, and gets the first of that kind that may go by then, or else the soonest."""
    coming, waiting, turns = defaultdict(list), defaultdict[int, list[int]](list), []
    for at in earliest.argsort(kind="stable")[::-1].tolist():
        coming[int(kinds[at])].append((float(earliest[at]), at))
    for kind, time in zip(kinds.tolist(), ready.tolist(), strict=True):
        while coming[kind] and (coming[kind][-1][0] <= time or not waiting[kind]):
            heapq.heappush(waiting[kind], coming[kind].pop()[1])
        turns.append(heapq.heappop(waiting[kind]))
    return np.array(turns)
