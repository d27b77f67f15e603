"""Anneal in ever longer runs and search exhaustively in between, until proved, stalled or out of time."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solvers.core.instance import Goal, Instance, Ints, Outcome, Search
from solvers.core.network import Network
from solvers.core.workers import WorkerPool
from solvers.search.question import Bools
from solvers.stage1.questions import Effort, FitQuestions
from solvers.stage2 import scoring
from solvers.stage2.annealer import Annealer
from solvers.stage2.prover import Prover
from solvers.stage2.scoring import Ranking, layouts_in

STRICT_SHARE = 0.1  # of the time and the patience, for the best layout that spends no tolerance
MOST_TASKS_EXHAUSTED = 100
NODES_PER_SLICE = 50_000
NODES_PER_MOVE = 3  # about as long for the proof as for annealing
FIRST_MOVES, LONGEST_MOVES, GROWTH = 100, 25_000, 4  # of a run, per task
PATIENCE = 2_500  # moves without a gain that end the search, per task squared
PROOF_PATIENCE = 12_500  # nodes that the proof gets even if annealing stalls sooner, per task squared
GAIN = 1e-4  # a smaller share of the cost does not renew the patience
HEATS = (0.03, 0.3)
RUN_STATIONS = (6, 16)


def solve(instance: Instance, network: Network, goal: Goal, search: Search, outcome: Outcome) -> Outcome:
    """The outcome with its layouts ranked on stage 2. With no objective, it only finds the alternatives."""
    start, stations = outcome.assignments[0], outcome.stations
    cycle = instance.cycle(start) if goal.cycle is None else goal.cycle
    most = math.floor(cycle * (1 + search.tolerance))
    objective = scoring.objective(instance, goal, search.smooth, stations, cycle)
    ranking, strict = (Ranking(instance, objective, stations, size) for size in (search.alternatives, 1))
    for assignment in outcome.assignments:
        if instance.cycle(assignment) <= most:  # a published method's later ones may be longer
            ranking.offer(assignment)
    questions = FitQuestions(instance, network)
    if most > cycle:
        strict.offer(start)
        _Driver(questions, cycle, strict, search.part(STRICT_SHARE), STRICT_SHARE).run()
        ranking.offer(strict.best)
    driver = _Driver(questions, most, ranking, search, 1)
    driver.run()
    if search.smooth:
        driver.prove(PROOF_PATIENCE * driver.tasks**2, lambda: search.clock.expired)
    ranked = tuple(assignment for _, assignment in ranking.entries)
    status = ("optimal" if driver.proved else "feasible") if search.smooth else None
    unspent = ranked[0] if instance.cycle(ranked[0]) <= cycle else strict.best
    return replace(outcome, assignments=ranked, smoothing_status=status, before_smoothing=unspent)


class _Driver:
    def __init__(self, questions: FitQuestions, cycle: int, ranking: Ranking, search: Search, patience: float) -> None:
        question = questions.ask(ranking.stations, cycle, Effort.LIGHT)
        assert question, "stage 1 has a layout"
        self.question, self.ranking, self.search = question, ranking, search
        self.tasks = len(question.times)
        self.prover = Prover(question, ranking.objective, questions.network.order[0])
        self.proving = threading.Lock()
        self.workers = WorkerPool(search.threads, search.clock)
        self.patience = patience * PATIENCE * self.tasks**2
        self.runs = self.moves = self.moves_at_gain = self.nodes = 0
        self.cost_at_gain = math.inf
        self.proved = False

    def run(self) -> None:
        self.proved = self.prover.advance(self.ranking, 0)
        if not self.proved:
            self.workers.run(self._work)

    def prove(self, nodes: int, is_over: Callable[[], bool]) -> None:
        """Go on with the proof that the ranking is the best, until it has had this many nodes in all."""
        self.proved = self.proved or self.prover.advance(self.ranking, 0)
        while not self.proved and self.tasks <= MOST_TASKS_EXHAUSTED and self.nodes < nodes and not is_over():
            self.nodes += NODES_PER_SLICE
            self.proved = self.prover.advance(self.ranking, NODES_PER_SLICE)

    def _work(self, worker: int) -> None:
        random = np.random.default_rng([self.search.seed, worker])
        annealer = Annealer(self.question, self.ranking.objective, self.ranking.best, random)
        while not self.workers.dismissed:
            self._anneal(annealer, random)
            if self.proving.acquire(blocking=False):
                self.prove(NODES_PER_MOVE * (self.moves + NODES_PER_SLICE), lambda: self.workers.dismissed)
                self.proving.release()
            if self.proved or self.moves - self.moves_at_gain > self.patience:
                self.workers.dismiss()

    def _anneal(self, annealer: Annealer, random: np.random.Generator) -> None:
        start, stations, archive = self.ranking.best, self._stations(random), self.ranking.archive()
        tasks = int(_inside(start, stations).sum())
        heat = math.exp(random.uniform(*np.log(HEATS)))
        for moves in annealer.run(start, stations, self._moves_per_task * tasks, heat, archive, self.search.clock):
            self.moves += moves
            if self.workers.dismissed:
                break
        self.runs += 1
        for assignment in layouts_in(archive):
            self._offer(assignment)
            # Another thread may have improved another part of the line meanwhile.
            if (merged := _merged(self.ranking.best, assignment, stations)) is not None:
                self._offer(merged)

    @property
    def _moves_per_task(self) -> int:
        return int(min(LONGEST_MOVES, FIRST_MOVES * GROWTH ** min(self.runs // self.search.threads, 20)))

    def _stations(self, random: np.random.Generator) -> range:
        """The whole line while runs still grow; after that mostly a part, since gains in parts add up."""
        stations, count = self.ranking.stations, int(random.integers(*RUN_STATIONS))
        if self._moves_per_task < LONGEST_MOVES or count >= stations or random.random() < 2 * count / stations - 0.5:
            return range(stations)
        first = int(np.clip(random.integers(-count // 2, stations - count // 2), 0, stations - count))
        return range(first, first + count)

    def _offer(self, assignment: Ints) -> None:
        if self.ranking.offer(assignment):
            costs = [cost for cost, _ in self.ranking.entries]
            if self.search.smooth:
                self.search.report("smoothing", costs[0], None)
            if len(costs) < self.ranking.size or sum(costs) < (1 - GAIN) * self.cost_at_gain:
                self.moves_at_gain = self.moves
                self.cost_at_gain = sum(costs) if len(costs) == self.ranking.size else math.inf


def _merged(best: Ints, changed: Ints, stations: range) -> Ints | None:
    """`best` with these stations as `changed` has them, if they still hold the same tasks between them."""
    inside = _inside(changed, stations)
    return np.where(inside, changed, best) if np.array_equal(inside, _inside(best, stations)) else None


def _inside(assignment: Ints, stations: range) -> Bools:
    return (stations.start <= assignment) & (assignment < stations.stop)
