"""Close the front's open questions, in rounds of growing effort.

Annealing finds layouts; the tree search and CP-SAT also prove. Effort is counted in steps and not in seconds, so one
thread with one seed always takes the same path.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from solvers.control import Clock
from solvers.core.instance import Search
from solvers.rebalance.front import Front
from solvers.rules import sat
from solvers.rules.annealing import Cooling
from solvers.search.moves_tree import EXHAUSTED, FOUND, RepairTree, explore, plant, tighten
from solvers.search.moves_walk import TOLL

Work = Callable[[], None]

FIRST_STEPS = 20_000
GROWTH = 1.6
MOST_STEPS = 50_000_000
TREE_SLICE = 400_000  # steps times stations, between looks at the clock
SAT_FROM_STEPS = 1_000_000
STEPS_A_SAT_SECOND = 10_000_000
FROM_THE_BEST = 0.65  # the share of runs that start from a good layout and not from today's


class Rounds:
    def __init__(self, front: Front, search: Search) -> None:
        self.front, self.search = front, search
        self.clock = search.clock
        self.number = 0
        self.trees: dict[int, tuple[int, RepairTree]] = {}  # by move limit: the cycle asked for, and the paused search

    @property
    def steps(self) -> int:
        return int(min(MOST_STEPS, FIRST_STEPS * GROWTH ** min(self.number, 99)))

    def least_cycle(self, limits: Callable[[], Sequence[int]], clock: Clock, rounds: int | None = None) -> None:
        """For each move limit, the shortest cycle."""
        self._run(lambda: self._for_cycle(limits()), clock, rounds)

    def fewest_moves(self, cycle: int, limit: int, clock: Clock, rounds: int | None = None) -> None:
        """The fewest moves, up to `limit`, that reach the cycle."""
        self._run(lambda: self._for_moves(cycle, limit), clock, rounds)

    def _run(self, plan: Callable[[], Iterator[Work]], clock: Clock, rounds: int | None) -> None:
        self.clock, self.number = clock, 0
        with ThreadPoolExecutor(self.search.threads, "taktline-moves") as pool:
            while self.number != rounds and not clock.expired and (works := list(plan())):
                list(pool.map(lambda work: clock.expired or work(), works))
                self.number += 1

    def _for_cycle(self, limits: Sequence[int]) -> Iterator[Work]:
        front = self.front
        unproved = [moves for moves in limits if front.is_open(front.cycle_to_beat(moves), moves)]
        self.trees = {moves: tree for moves, tree in self.trees.items() if moves in unproved[:2]}
        for moves in unproved:
            for turn in range(max(1, 2 * self.search.threads // len(unproved))):
                yield partial(shorten_cycle, front, self._new_run(moves, turn), moves)
            # A proof for more moves is many times harder than one for fewer, so they are taken in order.
            if moves in unproved[:2] or self.number == 0:
                yield partial(self._prove_cycle, moves)
        if unproved:
            yield partial(self._raise_bound, unproved[self.number % len(unproved)])
        if unproved and self.steps >= SAT_FROM_STEPS:
            yield lambda: self._ask_sat(front.cycle_to_beat(unproved[0]), unproved[0])

    def _for_moves(self, cycle: int, limit: int) -> Iterator[Work]:
        front = self.front
        if front.moves_bound(cycle) > min(limit, front.moves_to_beat(cycle)):
            return
        yield partial(self._prove_moves, cycle, limit)
        for turn in range(2 * self.search.threads):
            yield partial(spare_moves, front, self._new_run(turn), cycle, limit)
        if self.steps >= SAT_FROM_STEPS:
            yield lambda: self._ask_sat(cycle, min(limit, front.moves_to_beat(cycle)))

    def _new_run(self, *key: int) -> Cooling:
        return self.front.run(self.steps, (self.search.seed, self.number, *key), self.clock)

    def _prove_cycle(self, moves: int) -> None:
        """Branch and bound: each layout found lowers the cycle that the rest of the tree is searched for."""
        front, steps = self.front, self.steps
        if not front.is_open(cycle := front.cycle_to_beat(moves), moves):
            return
        tree = self._tree(cycle, moves)
        while (state := self._explore(tree, steps)) == FOUND:
            front.offer(tree.at)
            tighten(tree, front.caps(cycle := front.cycle_to_beat(moves)))
            self.trees[moves] = cycle, tree
            if not front.is_open(cycle, moves):
                return
        if state == EXHAUSTED:
            front.refute(cycle, moves)

    def _raise_bound(self, moves: int) -> None:
        """Cycles well under the best are quicker to refute, and narrow the gap that the user is shown."""
        front = self.front
        low, high = front.cycle_bound(moves), front.cycle_to_beat(moves) - 1
        for _ in range(4):
            if low > high:
                return
            cycle = (low + high) // 2
            tree = plant(front.line, front.caps(cycle), moves - front.forced)
            if self._settle(tree, cycle, moves, self.steps // 8) == EXHAUSTED:
                low = cycle + 1
            else:
                high = cycle - 1

    def _prove_moves(self, cycle: int, limit: int) -> None:
        """Allow one move more at a time, so the first layout found has the fewest."""
        front = self.front
        while (moves := front.moves_bound(cycle)) <= min(limit, front.moves_to_beat(cycle)):
            if self._settle(self._tree(cycle, moves), cycle, moves, self.steps) != EXHAUSTED:
                return
            del self.trees[moves]

    def _tree(self, cycle: int, moves: int) -> RepairTree:
        """The paused search for this question, or a new one."""
        if moves not in self.trees or self.trees[moves][0] != cycle:
            self.trees[moves] = cycle, plant(self.front.line, self.front.caps(cycle), moves - self.front.forced)
        return self.trees[moves][1]

    def _settle(self, tree: RepairTree, cycle: int, moves: int, steps: int) -> int:
        state = self._explore(tree, steps)
        if state == FOUND:
            self.front.offer(tree.at)
        elif state == EXHAUSTED:
            self.front.refute(cycle, moves)
        return state

    def _explore(self, tree: RepairTree, steps: int) -> int:
        size = max(1, TREE_SLICE // (self.front.stations * len(tree.caps)))
        while (state := explore(self.front.line, tree, min(size, steps))) not in (FOUND, EXHAUSTED):
            steps -= size
            if steps <= 0 or self.clock.expired:
                break
        return state

    def _ask_sat(self, cycle: int, moves: int) -> None:
        front = self.front
        if not front.is_open(cycle, moves):
            return
        search = replace(self.search, clock=self.clock, threads=1, seed=self.search.seed + self.number)
        limit = front.line.cost, moves - front.forced
        verdict = sat.decide(front.instance, front.stations, cycle, search, limit, self.steps / STEPS_A_SAT_SECOND)
        if verdict.assignment is not None:
            front.offer(verdict.assignment)
        elif verdict.refuted:
            front.refute(cycle, moves)


def shorten_cycle(front: Front, run: Cooling, moves: int, enough: int = 0) -> None:
    """Start from the best layout, which may be one with a move or two too many. Stop at a cycle of `enough`."""
    known = front.best_within(moves + int(run.random.integers(3)))
    at = known.assignment if known and run.random.random() < FROM_THE_BEST else front.line.home
    low = max(enough, front.cycle_bound(moves))
    for found in run.descend(at, low, front.cycle_to_beat(moves), moves - front.forced):
        front.offer(found)


def spare_moves(front: Front, run: Cooling, cycle: int, limit: int) -> None:
    """Either shorten the cycle under some lower limit, or walk among valid layouts with a toll on moves."""
    known, fewest = front.nearest_at(cycle), front.moves_bound(cycle)
    most = min(limit, front.moves_to_beat(cycle))
    if fewest > most:
        return
    if known is None or run.random.random() < 0.6:
        moves = most if run.random.random() < 0.4 else round(run.draw(fewest + 1, most + 1)) - 1
        shorten_cycle(front, run, moves, cycle)
        return
    weights = np.zeros(TOLL + 1)
    weights[TOLL] = run.heat * run.draw(0.1, 3)
    if (found := run.walk(known.assignment, cycle, front.most, weights)) is not None:
        front.offer(found)
