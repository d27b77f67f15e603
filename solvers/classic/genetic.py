"""The four genetic algorithms of Sivasankaran and Shahabudeen. A chromosome is the tasks in any order."""

from collections.abc import Callable
from math import ceil

import numpy as np

from solvers.classic.filler import Layouts, keys_of
from solvers.classic.population import Evolution
from solvers.core.instance import Ints
from solvers.model.times import exact
from solvers.search import filling

BEST_FIT_SETS = 100  # the most sets of tasks that gah4 tries for a station's idle time
BEST_FIT_STEPS = 100_000  # and the most sets times tasks, since the clock is read only between layouts

# A crossover is the order in which an offspring's free positions are filled: least value first.
Crossover = Callable[[Ints, Ints], Ints]


def cyclic(positions: Ints, last: Ints) -> Ints:
    return np.where(positions > last, positions, positions + positions.shape[1])


def forward(positions: Ints, last: Ints) -> Ints:
    return positions


def reverse(positions: Ints, last: Ints) -> Ints:
    return -positions


VARIANTS: dict[str, tuple[Crossover, int]] = {
    "gah1": (cyclic, filling.SERIAL),
    "gah2": (forward, filling.SERIAL),
    "gah3": (reverse, filling.SERIAL),
    "gah4": (cyclic, filling.SERIAL_THEN_LEAST_IDLE),
}


def cross(crossover: Crossover, parents: Ints, mates: Ints, points: Ints) -> Ints:
    """Each parent's offspring: the mate's genes between the two points, inclusive, and the parent's others around."""
    rows, positions = np.mgrid[: len(parents), : parents.shape[1]]
    first, last = points[:, :1], points[:, 1:]
    outside = (positions < first) | (positions > last)
    missing = np.empty_like(outside)
    missing[rows, mates] = outside
    places = np.argsort(crossover(positions, last), axis=1, kind="stable")
    free = outside[rows, places]
    offspring = mates.copy()
    offspring[rows[free], places[free]] = parents[missing[rows, parents]]
    return offspring


class Genetic(Evolution):
    def founders(self, size: int) -> Ints:
        return self.random.permuted(np.tile(np.arange(self.filler.size), (size, 1)), axis=1)

    def offspring(self, members: Ints) -> Ints:
        """Neighbours in the subpopulation are crossed, and their offspring take their places."""
        pairs = min(ceil(exact(self.settings["subpopulation"]) * len(members) / 2), len(members) // 2)
        parents = members[: 2 * pairs]
        points = np.sort(self.random.integers(self.filler.size, size=(pairs, 2))).repeat(2, axis=0)
        offspring = cross(VARIANTS[self.name][0], parents, parents[np.arange(2 * pairs) ^ 1], points)
        mutants = np.flatnonzero(self.random.random(2 * pairs) < self.settings["mutation"])[:, None]
        genes = self.random.integers(self.filler.size, size=(len(mutants), 2))
        offspring[mutants, genes] = offspring[mutants, genes[:, ::-1]]
        return offspring

    def decode(self, members: Ints, cycle: int) -> Layouts:
        keys = keys_of(self.filler.ordered(members))
        sets = min(BEST_FIT_SETS, BEST_FIT_STEPS // self.filler.size)
        return self.filler.fill(keys, VARIANTS[self.name][1], cycle, sets=sets)
