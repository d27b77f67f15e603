"""Prashanth's bacterial foraging (2012). A bacterium weighs each task; the heaviest that fits goes first."""

import numpy as np

from solvers.classic.filler import Layouts
from solvers.classic.population import Evolution
from solvers.core.instance import Floats
from solvers.search import filling


class Bacterial(Evolution):
    def founders(self, size: int) -> Floats:
        return self.random.random((size, self.filler.size))

    def offspring(self, members: Floats) -> Floats:
        """The worse half dies, the better half splits in two, and all of them tumble."""
        moved = self.random.uniform(0, self.settings["tumble"], members.shape)
        moved += members[np.arange(len(members)) // 2]
        return moved

    def decode(self, members: Floats, cycle: int) -> Layouts:
        return self.filler.fill(members, filling.FITTING, cycle)
