"""The way into the station-filling kernel."""

from typing import NamedTuple

import numpy as np

from solvers.core.instance import Floats, Instance, Ints
from solvers.core.network import Network
from solvers.search import filling

# Layouts are built in batches, with a look at the clock between them. One costs at most tasks² steps.
STEPS_A_BATCH = 10_000_000
LARGEST_BATCH = 1000


class Layouts(NamedTuple):
    """One row a layout. `sequences` has the tasks in the order in which they were placed."""

    stations: Ints
    assignments: Ints
    sequences: Ints

    @property
    def best(self) -> Ints:
        """The first assignment with the fewest stations."""
        return np.array(self.assignments[self.stations.argmin()])


class Filler:
    """Fills the stations of one instance, and has the measures that rules are made of."""

    def __init__(self, instance: Instance) -> None:
        self.network = network = Network(instance)
        self.times = np.array(instance.times, np.int64)
        self.size, self.work, self.longest = network.size, int(self.times.sum()), int(self.times.max())
        self.batch = max(1, min(LARGEST_BATCH, STEPS_A_BATCH // self.size**2))
        self.order = network.order[0]  # as listed, as far as precedence allows
        self.successor_counts, self.predecessor_counts = network.degree
        paths = self.times.copy()
        self.graph = filling.Graph(self.times, network.start[0], network.after[0], self.predecessor_counts, paths)
        for task in self.order[::-1]:
            paths[task] += paths[self.successors(task)].max(initial=0)

    def successors(self, task: int) -> Ints:
        return self.graph.successors[self.graph.first[task] : self.graph.first[task + 1]]

    @property
    def work_from(self) -> Ints:
        """Each task's time plus that of all its successors: its positional weight."""
        return np.asarray(self.times + self.network.tails[0])

    @property
    def work_up_to(self) -> Ints:
        """Each task's time plus that of all its predecessors."""
        return np.asarray(self.times + self.network.tails[1])

    def ordered(self, lists: Ints) -> Ints:
        """Each list of tasks put in precedence order, by always taking its first ready task."""
        return self.fill(keys_of(lists), filling.SERIAL, max(self.work, 1)).sequences

    def fill(self, keys: Floats, rule: int, cycle: int, most: int | None = None, sets: int = 0) -> Layouts:
        """A layout for each row of keys. Those with more than `most` stations are left unfinished."""
        out = np.empty(len(keys), np.int64), np.empty(keys.shape, np.int64), np.empty(keys.shape, np.int64)
        state = filling.new_state(self.size)
        filling.fill_lines(self.graph, state, keys, rule, sets, self.capacity(cycle), most or self.size, out)
        return Layouts(*out)

    def capacity(self, cycle: int) -> int:
        """The cycle as the kernel takes it: more than all the work changes nothing, and could overflow."""
        return max(1, min(int(cycle), self.work))


def keys_of(lists: Ints) -> Floats:
    """Keys under which each row's tasks are preferred in the order of that row."""
    keys = np.empty(lists.shape)
    np.put_along_axis(keys, lists, -np.arange(lists.shape[1], dtype=float), axis=1)
    return keys


def ranked(*criteria: Ints | Floats) -> Floats:
    """One row of keys: least first on each criterion in turn, and ties to the task listed first."""
    return keys_of(np.lexsort(criteria[::-1])[None])


def load_kernels() -> None:
    filler = Filler(Instance(np.ones(2, np.int64), np.array([[0, 1]], np.int64), np.ones((2, 1))))
    keys = ranked(filler.times)
    filler.fill(keys, filling.FITTING, 1)
    state = filling.new_state(filler.size)
    filling.begin(filler.graph, state)
    filling.fill_station(filler.graph, state, keys[0], filling.FITTING, 0, 0, 1)
