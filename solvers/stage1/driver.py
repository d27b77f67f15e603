"""Share the work between lanes until every ladder is closed or the time is up.

The next pass goes to the lane that has done the least work, counted in search steps and not in seconds, so one
thread with one seed always takes the same path.
"""

import threading
from functools import lru_cache

import numpy as np

from solvers.instance import Goal, Instance, Outcome, Search
from solvers.network import Network
from solvers.stage1 import cuts, passes
from solvers.stage1.frontier import Frontier
from solvers.stage1.lanes import Lane, lanes_for
from solvers.stage1.passes import Answer
from solvers.stage1.questions import Questions
from solvers.workers import Crew

MEMORY = 400 * 2**20  # for the beams of all threads
QUESTIONS_KEPT = 32
THOROUGH_FROM_WORK = 500_000
PASS_WORK = 20_000  # what preparing a pass costs


def solve(instance: Instance, network: Network, goal: Goal, search: Search) -> Outcome:
    return _Driver(instance, network, goal, search).run()


class _Driver:
    def __init__(self, instance: Instance, network: Network, goal: Goal, search: Search) -> None:
        self.network, self.search = network, search
        self.frontier = Frontier(instance, goal)
        self.ask = lru_cache(QUESTIONS_KEPT)(Questions(instance, network).ask)
        self.crew = Crew(search.threads, search.clock)
        self.lock = threading.Lock()
        self.running: dict[int, tuple[Lane, int]] = {}
        self.lanes: list[Lane] = []

    def run(self) -> Outcome:
        frontier = self.frontier
        if self.search.hint is not None:
            frontier.offer(self.search.hint)
        if not frontier.instance.restricted:
            frontier.offer(cuts.first_layout(self.network, frontier.goal))
        self.search.report("balancing", frontier.best, frontier.lower)
        self.lanes = [lane for ladder in frontier.ladders for lane in lanes_for(ladder)]
        self.crew.run(self._work)
        return frontier.outcome()

    def _work(self, worker: int) -> None:
        random = np.random.default_rng([self.search.seed, worker])
        while taken := self._take(worker):
            lane, rung = taken
            answer = self._pass(lane, rung, worker, random)
            with self.lock:
                del self.running[worker]
                self._record(lane, rung, answer, interrupted=bool(self.crew.halts[worker, 0]))

    def _take(self, worker: int) -> tuple[Lane, int] | None:
        with self.lock:
            self.lanes = [lane for lane in self.lanes if lane.ladder.open]
            if not self.lanes or not self.crew.rearm(worker):
                return None
            lane = min(self.lanes, key=lambda lane: (not lane.ready, lane.work))
            if not lane.ready:  # more threads than lanes: a twin differs by its random numbers
                lane = Lane(
                    lane.ladder, self.lanes[worker % len(self.lanes)].sides, False, 1, lane.width, worker, lane.work
                )
                self.lanes.append(lane)
            lane.busy = True
            self.running[worker] = lane, lane.rung()
            return self.running[worker]

    def _pass(self, lane: Lane, rung: int, worker: int, random: np.random.Generator) -> Answer:
        stations, cycle = self.frontier.question(lane.ladder, rung)
        question = self.ask(stations, cycle, lane.work >= THOROUGH_FROM_WORK and lane.width > 2)
        if question is None:
            return Answer(None, True, 0)
        memory = MEMORY // self.search.threads
        tactic = lane.tactic(question, self.network, passes.widest(question, memory), random)
        answer = passes.run(question, tactic, self.crew.halts[worker], memory)
        return answer

    def _record(self, lane: Lane, rung: int, answer: Answer, interrupted: bool) -> None:
        frontier, ladder = self.frontier, lane.ladder
        lane.busy = False
        lane.work += PASS_WORK
        if not interrupted:
            lane.learn(answer)
        if answer.refuted:
            ladder.low = max(ladder.low, rung + 1)
        if answer.refuted or (answer.assignment is not None and frontier.offer(answer.assignment)):
            self.search.report("balancing", frontier.best, frontier.lower)
            for worker, (other, its_rung) in self.running.items():
                if not other.ladder.low <= its_rung <= other.ladder.top:
                    self.crew.halts[worker] = 1
