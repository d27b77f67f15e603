"""Share the work between lanes and polishing until every range is closed or the time is up.

The next turn goes to whichever has done the least work, counted in search steps and not in seconds, so one thread
with one seed always takes the same path.
"""

import threading
from dataclasses import replace
from functools import lru_cache

import numpy as np

from solvers.core.instance import Goal, Instance, Ints, Outcome, Search
from solvers.core.network import Network
from solvers.core.workers import WorkerPool
from solvers.stage1 import cuts, passes
from solvers.stage1.frontier import Frontier, Lane, lanes_for
from solvers.stage1.passes import PassOutcome, draw
from solvers.stage1.polish import Polisher
from solvers.stage1.questions import Effort, FitQuestions

MEMORY = 400 * 2**20  # for the beams of all threads
QUESTIONS_KEPT = 16
THOROUGH_FROM_WORK = 500_000
POLISH_SHARE = 3  # polishing gets as much work as this many lanes


def solve(instance: Instance, network: Network, goal: Goal, search: Search, share: float = 1) -> Outcome:
    """Stops after `share` of the time if it has a layout by then."""
    driver = _Driver(instance, network, goal, search)
    soft = search.clock.part(share)
    driver.workers.run(driver.work, lambda: soft.expired and driver.frontier.best is not None)
    return driver.frontier.outcome()


class _Driver:
    def __init__(self, instance: Instance, network: Network, goal: Goal, search: Search) -> None:
        self.network, self.search, self.memory = network, search, MEMORY // search.threads
        self.frontier = frontier = Frontier(instance, goal)
        if search.hint is not None:
            frontier.offer(search.hint)
        if not instance.restricted:
            frontier.offer(cuts.first_layout(network, goal))
        search.report("balancing", frontier.best, frontier.lower)
        self.ask = lru_cache(QUESTIONS_KEPT)(FitQuestions(instance, network).ask)
        self.lanes = [lane for span in frontier.ranges for lane in lanes_for(span)]
        self.polisher = Polisher(frontier)
        self.workers = WorkerPool(search.threads, search.clock)
        self.lock = threading.Lock()
        self.running: dict[int, tuple[Lane, int]] = {}

    def work(self, worker: int) -> None:
        random = np.random.default_rng([self.search.seed, worker])
        while turn := self._next_turn(worker):
            if isinstance(turn, Polisher):
                self._polish(worker, random)
            else:
                self._pass(worker, random)

    def _next_turn(self, worker: int) -> Lane | Polisher | None:
        with self.lock:
            self.lanes = [lane for lane in self.lanes if lane.span.open]
            if not self.lanes or not self.workers.rearm(worker):
                return None
            lane = min(self.lanes, key=lambda lane: (not lane.ready, lane.work))
            if self.polisher.ready and self.polisher.work < POLISH_SHARE * lane.work:
                self.polisher.busy = True
                self.polisher.catch_up()
                return self.polisher
            if not lane.ready:  # more threads than lanes: a twin differs by its random numbers
                lane = replace(self.lanes[worker % len(self.lanes)], climbing=False)
                self.lanes.append(lane)
            lane.busy = True
            self.running[worker] = lane, lane.target()
            return lane

    def _polish(self, worker: int, random: np.random.Generator) -> None:
        assignment = self.polisher.step(self.workers.halts[worker], self.memory, random)
        with self.lock:
            self.polisher.busy = False
            self._update(assignment)

    def _pass(self, worker: int, random: np.random.Generator) -> None:
        (lane, target), halt = self.running[worker], self.workers.halts[worker]
        effort = Effort.THOROUGH if lane.work >= THOROUGH_FROM_WORK and lane.width > 2 else Effort.USUAL
        question = self.ask(*self.frontier.question(lane.span, target), effort)
        answer = PassOutcome(None, True, 0)
        if question is not None:
            width = min(round(lane.width), passes.widest(question, self.memory))
            tactic = draw(question, self.network, lane.sides, width, random)
            answer = passes.run(question, tactic, halt, self.memory)
        with self.lock:
            del self.running[worker]
            lane.learn(answer, interrupted=bool(halt[0]))
            if answer.refuted:
                lane.span.low = max(lane.span.low, target + 1)
            self._update(answer.assignment, answer.refuted)

    def _update(self, assignment: Ints | None, bound_rose: bool = False) -> None:
        """Tell the caller of any news, and halt the passes whose question it has answered."""
        frontier = self.frontier
        if bound_rose or (assignment is not None and frontier.offer(assignment)):
            self.search.report("balancing", frontier.best, frontier.lower)
            for worker, (lane, target) in self.running.items():
                if not lane.span.low <= target <= lane.span.top:
                    self.workers.halts[worker] = 1
            if not any(span.open for span in frontier.ranges):
                self.workers.dismiss()
