"""Stage 2: the smoothest staffings with as many operators, no more copied tasks, and within the move limit.

Annealing moves tasks between the stations as they are staffed. For the objectives that add up over stations, the beam
also tries other stations and copies, and a whole pass is the proof.
"""

import math
import threading
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from solvers.core.instance import Goal, Search
from solvers.core.workers import WorkerPool
from solvers.parallel.line import Staffing, StaffingLimits
from solvers.parallel.passes import BeamRunner
from solvers.parallel.questions import StaffingQuestions
from solvers.search.objective import Archive, Objective
from solvers.search.parallel import walk as kernels
from solvers.search.parallel.question import Pricing, StaffingQuestion
from solvers.stage1.driver import MEMORY
from solvers.stage2 import scoring
from solvers.stage2.driver import FIRST_MOVES, GAIN, GROWTH, LONGEST_MOVES, MOST_TASKS_EXHAUSTED, PATIENCE

STEPS_PER_CALL = 20_000
FEWEST_CALLS = 10
HEATS = (0.01, 0.5)  # the first heat of a run, in what moving a typical task changes
COLD = 0.002
OVERLOAD_PRICES = (0.5, 8.0)  # the first price of a run, in the same terms; it rises as the run cools
WORK_PER_STEP = 30  # of the beam, for about as long as annealing


class Smoother:
    """`ranked` has the best staffings so far with their costs, best first."""

    def __init__(
        self, questions: StaffingQuestions, limits: StaffingLimits, search: Search, start: Staffing, cycle: Fraction
    ) -> None:
        """`cycle` is the one, in ticks, against which the objectives are measured."""
        self.questions, self.limits, self.search = questions, limits, search
        self.instance = questions.line.instance
        goal = Goal(exact_cycle=cycle)
        self.objective = scoring.objective(self.instance, goal, search.smooth, limits.operators, math.ceil(cycle))
        question = questions.ask(limits, every_load=True)
        assert question, "stage 1 has a layout"
        self.question = question
        self.ranked = [(self._cost(start), start)]
        self.lock, self.proving = threading.Lock(), threading.Lock()
        self.workers = WorkerPool(search.threads, search.clock)
        self.runs = self.steps = self.steps_at_gain = self.beam_work = self.passes = 0
        self.proved = False

    def run(self, patience: float = 1) -> bool:
        """Whether the ranking is proved to be the best."""
        if not self._perfect:
            self.workers.run(lambda worker: self._work(worker, patience * PATIENCE * len(self.instance.times) ** 2))
        return self.proved or self._perfect

    @property
    def _perfect(self) -> bool:
        full = len(self.ranked) == self.search.alternatives
        return full and not self.objective.relatedness and self.ranked[-1][0] <= self.objective.noise

    def _work(self, worker: int, patience: float) -> None:
        random = np.random.default_rng([self.search.seed, worker])
        runner = BeamRunner(self.questions, random, self.workers.halts[worker], MEMORY // 2)
        while not self.workers.dismissed:
            start = self.ranked[int(random.integers(len(self.ranked)))][1]
            for staffing in self._anneal(start, random):
                self._offer(staffing)
            if self.proving.acquire(blocking=False):
                self._prove(runner)
                self.proving.release()
            if self.proved or self._perfect or self.steps - self.steps_at_gain > patience:
                self.workers.dismiss()

    def _anneal(self, start: Staffing, random: np.random.Generator) -> Iterator[Staffing]:
        """A run that is too long for the clock cools by the clock instead."""
        q, o, clock, n = self.question, self.objective, self.search.clock, len(start.at)
        steps = n * int(min(LONGEST_MOVES, FIRST_MOVES * GROWTH ** min(self.runs // self.search.threads, 20)))
        calls = max(FEWEST_CALLS, steps // STEPS_PER_CALL)
        size = self.search.alternatives
        archive = Archive(np.full(size, np.inf), np.full((size, n), -1, np.int64))
        walk = new_walk(q, o, start, int(random.integers(1, 2**63)))
        task = max(1.0, float(self.instance.times.mean()))
        change = task * (o.ssal + o.mad + o.smoothness / 2) + o.loss + o.relatedness / n or 1.0
        heat, price = (math.exp(random.uniform(*np.log(span))) for span in (HEATS, OVERLOAD_PRICES))
        began, left, progress = clock.elapsed, clock.left, 0.0
        while progress < 1 and not self.workers.dismissed:
            prices = change * price * np.array([30**progress / task, 0.1 * 5**progress])
            kernels.anneal(q, o, walk, archive, steps // calls, change * heat * (COLD / heat) ** progress, prices)
            self.steps += steps // calls
            by_clock = (clock.elapsed - began) / left if left else 1
            progress = by_clock if by_clock > progress + 0.05 else progress + 1 / calls
        self.runs += 1
        return (Staffing(at, start.copies) for at in scoring.layouts_in(archive))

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

    def _offer(self, staffing: Staffing) -> None:
        cost, size = self._cost(staffing), self.search.alternatives
        with self.lock:
            rank = sum(known <= cost + self.objective.noise for known, _ in self.ranked)
            if rank == size or any(staffing.same_as(known) for _, known in self.ranked):
                return
            if len(self.ranked) < size or cost < (1 - GAIN) * self.ranked[-1][0]:
                self.steps_at_gain = self.steps
            self.ranked = [*self.ranked[:rank], (cost, staffing), *self.ranked[rank : size - 1]]
            if self.search.smooth:
                self.search.report("smoothing", self.ranked[0][0], None)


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
