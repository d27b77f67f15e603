"""The best distinct layouts that stage 2 has so far, shared by its threads."""

import threading

import numpy as np

from solvers.core.instance import Instance, Ints
from solvers.search.objective import Archive, Objective
from solvers.stage2.scoring import cost


class Ranking:
    """Of two layouts that cost the same, the one offered first stays ahead."""

    def __init__(self, instance: Instance, objective: Objective, stations: int, size: int) -> None:
        self.instance, self.objective, self.stations, self.size = instance, objective, stations, size
        self.entries: list[tuple[float, Ints]] = []
        self.lock = threading.Lock()

    @property
    def best(self) -> Ints:
        return self.entries[0][1]

    def offer(self, assignment: Ints) -> bool:
        """Whether the layout entered the ranking."""
        if any(np.array_equal(assignment, known) for _, known in self.entries):
            return False
        value = cost(self.instance, self.objective, assignment, self.stations)
        with self.lock:
            rank = sum(known <= value + self.objective.noise for known, _ in self.entries)
            if rank == self.size or any(np.array_equal(assignment, known) for _, known in self.entries):
                return False
            self.entries = [*self.entries[:rank], (value, assignment.copy()), *self.entries[rank : self.size - 1]]
        return True

    def archive(self) -> Archive:
        """A copy for a kernel to improve on."""
        archive = Archive(np.full(self.size, np.inf), np.full((self.size, len(self.instance.times)), -1, np.int64))
        for row, (value, assignment) in enumerate(self.entries):
            archive.costs[row], archive.layouts[row] = value, assignment
        return archive


def layouts_in(archive: Archive) -> list[Ints]:
    """Best first."""
    return [archive.layouts[row] for row in np.argsort(archive.costs, kind="stable") if archive.costs[row] < np.inf]
