"""Run the beam once on a question."""

from dataclasses import dataclass

import numpy as np

from solvers.core.instance import Floats, Ints
from solvers.search import beam
from solvers.search.loads import TasksLeft, new_forest
from solvers.search.pool import bytes_per_state, new_pool
from solvers.search.question import FitQuestion

SUM_WORDS = 64  # longer cycles are tabulated more coarsely
MOST_PLACES = 1024  # tasks that one station chooses from


@dataclass(frozen=True)
class Tactic:
    """How one pass searches. Different tactics suit different lines, so the driver tries several."""

    sides: int
    width: int
    quota: int
    patience: int
    order: Ints
    bonus: Floats


@dataclass(frozen=True)
class PassOutcome:
    assignment: Ints | None
    refuted: bool
    work: int  # in rough units that do not depend on the machine
    too_wide: bool = False  # for the memory


def widest(question: FitQuestion, memory: int) -> int:
    """The widest beam that fits in this many bytes."""
    return max(1, memory // (4 * bytes_per_state(len(question.times) // 64 + 1)))


def run(question: FitQuestion, tactic: Tactic, halt: Ints, memory: int) -> PassOutcome:
    n, words = len(question.times), len(question.times) // 64 + 1
    tally, assignment, filled = np.zeros(beam.TRAIL + 1, np.int64), np.zeros(n, np.int64), np.zeros(2, np.int64)
    tally[beam.WHOLE] = tally[beam.COUNT] = 1
    trail = np.empty(min((tactic.width + 1) * (2 * n + 3 * question.stations + 3), memory // 8), np.int32)
    choices = tactic.sides, tactic.quota, tactic.patience, tactic.order, tactic.bonus
    waiting = np.diff(question.start)[::-1].copy()
    verdict = beam.search(
        question,
        beam.Beam(*choices, tally, filled, trail, assignment),
        TasksLeft(np.zeros(words, np.uint64), np.ones(n, np.bool_), waiting, question.weights.sum(axis=0)),
        new_forest(question, SUM_WORDS, MOST_PLACES, halt),
        new_pool(tactic.width, words),
        new_pool(tactic.width, words),
    )
    found = assignment if verdict == beam.FOUND else None
    too_wide = verdict == beam.OUT_OF_TRAIL or tactic.width >= widest(question, memory)
    return PassOutcome(found, verdict == beam.REFUTED, int(tally[beam.WORK]), too_wide)
