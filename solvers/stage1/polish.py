"""Shorten the cycle of a long line by solving a run of neighbouring stations again.

A pass over the whole line must get every part right at once, whereas gains from runs add up.
"""

from dataclasses import replace

import numpy as np

from solvers.core.instance import Instance, Ints
from solvers.core.network import Network
from solvers.search.question import BACK, BOTH, FRONT
from solvers.stage1 import passes
from solvers.stage1.frontier import Frontier
from solvers.stage1.passes import draw
from solvers.stage1.questions import Effort, FitQuestions

FEWEST_STATIONS = 8
STEP_WORK = 150_000  # what preparing a run costs
AT_THE_FULLEST = 0.7  # the other runs move spare time along the line
DEEPEST_CUT = 0.8  # of the way from a run's cycle time to a perfectly even one
FIRST_WIDTH, FIRST_LONGEST_RUN = 30, 12


class Polisher:
    """It keeps a layout of its own, since most steps lower one station's load and not yet the cycle time."""

    def __init__(self, frontier: Frontier) -> None:
        self.frontier, self.instance = frontier, frontier.instance
        self.assignment = np.zeros(0, np.int64)
        self.value: int | None = None
        self.stations = self.work = self.failures = 0
        self.busy = False

    @property
    def ready(self) -> bool:
        return not self.busy and self.frontier.goal.cycle is None and self.frontier.stations >= FEWEST_STATIONS

    def catch_up(self) -> None:
        frontier = self.frontier
        if frontier.assignment is not None and frontier.best != self.value:
            self.assignment, self.value, self.stations = frontier.assignment, frontier.best, frontier.stations
            self.failures = 0

    def step(self, halt: Ints, memory: int, random: np.random.Generator) -> Ints | None:
        """Solve one run again, at a cycle time no longer than it has. Returns the whole layout if that worked."""
        first, count = self._choose_run(random)
        tasks = np.flatnonzero((first <= self.assignment) & (self.assignment < first + count))
        self.work += STEP_WORK
        self.failures += 1
        if not len(tasks):
            return None
        run = _part_of(self.instance, tasks, first, count)
        now, even = run.cycle(self.assignment[tasks] - first), -(-int(run.times.sum()) // count)
        cycle = now - int((now - even + 1) * random.random() * DEEPEST_CUT)
        network = Network(run)
        question = FitQuestions(run, network).ask(count, cycle, Effort.LIGHT)
        if question is None:
            return None
        width = min(FIRST_WIDTH + self.failures, passes.widest(question, memory))
        tactic = draw(question, network, int(random.choice((FRONT, BACK, BOTH))), width, random)
        answer = passes.run(question, tactic, halt, memory)
        self.work += answer.work
        if answer.assignment is None:
            return None
        if run.cycle(answer.assignment) < now:
            self.failures = max(0, self.failures - 4)
        self.assignment = self.assignment.copy()
        self.assignment[tasks] = first + answer.assignment
        return self.assignment

    def _choose_run(self, random: np.random.Generator) -> tuple[int, int]:
        """Runs get longer, and their beams wider, while they fail."""
        loads = self.instance.loads(self.assignment, self.stations)
        count = min(self.stations - 1, int(random.integers(3, FIRST_LONGEST_RUN + self.failures // 10)))
        around = np.flatnonzero(loads == loads.max()) if random.random() < AT_THE_FULLEST else self.stations
        return int(np.clip(random.choice(around) - random.integers(count), 0, self.stations - count)), count


def _part_of(instance: Instance, tasks: Ints, first: int, count: int) -> Instance:
    number = np.full(len(instance.times), -1)
    number[tasks] = np.arange(len(tasks))
    arcs = number[instance.arcs]
    allowed, usage = instance.allowed, instance.usage
    if allowed is not None:
        allowed = allowed[tasks][:, np.minimum(np.arange(first, first + count), allowed.shape[1] - 1)]
    usage = None if usage is None else usage[tasks]
    return replace(
        instance, times=instance.times[tasks], arcs=arcs[(arcs >= 0).all(axis=1)], allowed=allowed, usage=usage
    )
