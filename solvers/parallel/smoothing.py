"""Stage 2: the smoothest staffings with as many operators, no more copied tasks, and within the move limit.

Annealing moves tasks between the stations as they are staffed. For the objectives that add up over stations, the beam
also tries other stations and copies, and a whole pass is the proof.
"""

import threading
from fractions import Fraction

import numpy as np

from solvers.core.instance import Search
from solvers.criteria.limits import StaffingLimits
from solvers.criteria.smoothing import Smoother
from solvers.parallel.line import Staffing
from solvers.parallel.passes import BeamRunner
from solvers.parallel.questions import StaffingQuestions
from solvers.search.objective import Archive, Objective
from solvers.search.parallel import walk as kernels
from solvers.search.parallel.question import Pricing, StaffingQuestion
from solvers.stage1.driver import MEMORY
from solvers.stage2 import scoring
from solvers.stage2.driver import MOST_TASKS_EXHAUSTED

WORK_PER_STEP = 30  # of the beam, for about as long as annealing


class CopiesSmoother(Smoother[Staffing]):
    def __init__(
        self, questions: StaffingQuestions, limits: StaffingLimits, search: Search, start: Staffing, cycle: Fraction
    ) -> None:
        super().__init__(questions.line.instance, limits, search, start, cycle)
        question = questions.ask(limits, every_load=True)
        assert question, "stage 1 has a layout"
        self.questions, self.question, self.proving = questions, question, threading.Lock()
        self.beam_work = self.passes = 0

    def _turn(self, start: Staffing, worker: int, random: np.random.Generator) -> None:
        q, o, size = self.question, self.objective, self.search.alternatives
        archive = Archive(np.full(size, np.inf), np.full((size, len(start.at)), -1, np.int64))
        walk = new_walk(q, o, start, int(random.integers(1, 2**63)))
        for steps, heat, *prices in self._cooling(random):
            kernels.anneal(q, o, walk, archive, steps, heat, np.array(prices))
        for at in scoring.layouts_in(archive):
            self._offer(Staffing(at, start.copies))
        if self.proving.acquire(blocking=False):
            self._prove(BeamRunner(self.questions, random, self.workers.halts[worker], MEMORY // 2))
            self.proving.release()

    def _prove(self, runner: BeamRunner) -> None:
        o, times = self.objective, self.instance.times
        if o.smoothness or o.loss or o.relatedness or self.search.alternatives > 1 or len(times) > MOST_TASKS_EXHAUSTED:
            return
        work = np.column_stack([o.ssal * o.work, *([o.mad * times] if o.mad else [])])
        pricing = Pricing(0.0, True, np.ascontiguousarray(work), work.sum(axis=0) / self.limits.operators, o.noise)
        while not (self.proved or self.workers.dismissed) and self.beam_work < WORK_PER_STEP * (self.steps + 50_000):
            answer = runner.run(self.question, 16 * 3 ** min(self.passes, 20), pricing, self.ranked[0][0] - o.noise)
            self.passes, self.beam_work = self.passes + 1, self.beam_work + answer.work + 20_000
            if answer.staffing:
                self._offer(answer.staffing)
            self.proved = answer.whole

    def _cost(self, staffing: Staffing) -> float:
        return scoring.cost(self.instance, self.objective, staffing.at, len(staffing.copies), staffing.copies)


def new_walk(q: StaffingQuestion, o: Objective, start: Staffing, seed: int) -> kernels.StaffedWalk:
    n, stations = len(start.at), len(start.copies)
    state = np.zeros(kernels.RANDOM + 1, np.int64)
    state[[kernels.MOVES, kernels.COPIED, kernels.RANDOM]] = q.moves, q.copied, seed
    walk = kernels.StaffedWalk(
        at=np.full(n, -1, np.int64),
        copies=start.copies,
        column=np.minimum(np.arange(stations), len(q.most) - 1),
        members=np.zeros((stations, n), np.int64),
        size=np.zeros(stations, np.int64),
        seat=np.zeros(n, np.int64),
        load=np.zeros(stations, np.int64),
        used=np.zeros((stations, q.limits.shape[1]), np.int64),
        tasks_of=np.zeros((stations, len(q.kinds.rule)), np.int64),
        kinds_of=np.zeros((stations, len(q.kinds.most)), np.int64),
        gap=-np.outer(start.copies, o.even),
        pieces=np.zeros(stations, np.int64),
        seen=np.zeros(n, np.bool_),
        stack=np.zeros(n, np.int64),
        state=state,
        sums=np.zeros(kernels.SQUARES + 1),
    )
    kernels.settle(q, o, walk, start.at)
    return walk
