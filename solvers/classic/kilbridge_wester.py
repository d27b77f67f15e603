"""Kilbridge and Wester's column method: the earliest column of the precedence graph first, then the longest task."""

import numpy as np

from solvers.classic.filler import ranked
from solvers.classic.heuristic import Heuristic
from solvers.control import Clock
from solvers.core.instance import Ints
from solvers.kernels.lazy import cached_property
from solvers.search import filling


class KilbridgeWester(Heuristic):
    @cached_property
    def columns(self) -> Ints:
        """A task stands one column after the last of its predecessors."""
        columns = np.zeros(self.filler.size, np.int64)
        for task in self.filler.order:
            np.maximum.at(columns, self.filler.successors(task), columns[task] + 1)
        return columns

    def attempt(self, cycle: int, enough: int, clock: Clock) -> Ints:
        return self.filler.fill(ranked(self.columns, -self.filler.times), filling.FITTING, cycle).best
