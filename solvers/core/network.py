"""An instance's precedence graph as arrays for the kernels, seen from the front (side 0) and the back (side 1)."""

import numpy as np
from numpy.typing import NDArray

from solvers.core import graph
from solvers.core.instance import Instance, Ints
from solvers.kernels.lazy import cached_property

ROWS_AT_ONCE = 256


class Network:
    def __init__(self, instance: Instance) -> None:
        self.times, self.size = instance.times, len(instance.times)
        self.arcs = instance.arcs, instance.arcs[:, ::-1]
        order = np.array(graph.order(self.size, instance.arcs), np.int64)
        self.order = np.array([order, order[::-1]])
        counts = [np.bincount(arcs[:, 0], minlength=self.size) for arcs in self.arcs]
        self.degree: Ints = np.array(counts, np.int64)  # [side, task]: direct followers
        self.start: Ints = np.pad(self.degree.cumsum(axis=1), ((0, 0), (1, 0)))
        # Shortest follower first, so that a stack gives the longest first.
        self.after: Ints = np.array([arcs[np.lexsort((self.times[arcs[:, 1]], arcs[:, 0])), 1] for arcs in self.arcs])

    @cached_property
    def reach(self) -> NDArray[np.bool_]:
        """[side, a, b]: whether b follows a. Quadratic, so only for lines of moderate size."""
        forward = graph.reach(self.size, self.arcs[0])
        return np.ascontiguousarray([forward, forward.T])

    @cached_property
    def tails(self) -> Ints:
        """[side, task]: the work of all its followers."""
        packed = graph.packed_reach(self.size, self.arcs[0])
        tails = np.zeros((2, self.size), np.int64)
        bits = (np.arange(256)[:, None] >> np.arange(8)) & 1
        # Eight tasks share a byte, so the work of each byte's value is looked up.
        work_of_byte = np.pad(self.times, (0, -self.size % 8)).reshape(-1, 8) @ bits.T
        columns = np.arange(packed.shape[1])
        for side, rows in enumerate([packed, graph.packed_reach(self.size, self.arcs[1])]):
            for first in range(0, self.size, ROWS_AT_ONCE):
                block = slice(first, first + ROWS_AT_ONCE)
                tails[side, block] = work_of_byte[columns, rows[block]].sum(axis=1)
        return tails
