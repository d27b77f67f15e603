"""Run the beam once on a question. Each pass draws its own tactic, since no one ranking of states suits every line."""

from dataclasses import dataclass

import numpy as np

from solvers.core.instance import Floats, Ints
from solvers.core.network import Network
from solvers.search import beam
from solvers.search.loads import all_left, new_forest
from solvers.search.pool import bytes_per_state, new_pool
from solvers.search.question import FitQuestion

SUM_WORDS = 64  # longer cycles are tabulated more coarsely
MOST_PLACES = 1024  # tasks that one station chooses from
# What placing a task earns, as ranges, in cycle times.
FOR_LENGTH = (0.3, 0.9)  # times its squared share of the cycle: long tasks are the hard ones to pack
FOR_ITSELF = (-0.2, 0.0)  # where stations hold few tasks, short ones are wanted later to fill gaps
PER_FOLLOWER = (0.002, 0.012)
FOR_TAIL = (0.0, 0.1)  # times the share of all work that follows it
FOR_WEIGHT = (0.0, 0.6)  # times what the tightest weighting counts it for beyond its time

AMPLE_IDLE = 0.02  # below this share of idle time, idle time may have to count for more than the bonuses
QUOTAS = (10, 20, 40)
PATIENCES = (25, 100, 400)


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
    verdict = beam.search(
        question,
        beam.Beam(*choices, tally, filled, trail, assignment),
        all_left(question),
        new_forest(question, SUM_WORDS, MOST_PLACES, halt),
        new_pool(tactic.width, words),
        new_pool(tactic.width, words),
    )
    found = assignment if verdict == beam.FOUND else None
    too_wide = verdict == beam.OUT_OF_TRAIL or tactic.width >= widest(question, memory)
    return PassOutcome(found, verdict == beam.REFUTED, int(tally[beam.WORK]), too_wide)


def draw(question: FitQuestion, network: Network, sides: int, width: int, random: np.random.Generator) -> Tactic:
    share = question.times / question.cycle
    worth = (
        random.uniform(*FOR_LENGTH) * share**2
        + random.uniform(*FOR_ITSELF) * min(1, 2 * share.mean()) ** 2
        + random.uniform(*PER_FOLLOWER) * network.degree
        + random.uniform(*FOR_TAIL) * network.tails / max(1, question.times.sum())
        + random.uniform(*FOR_WEIGHT) * _extra_weight(question, share)
    ) * random.uniform(0.98, 1.02, network.degree.shape)
    idle = max(1 - share[question.twin >= np.arange(len(share))].sum() / question.stations, 1 / question.cycle)
    scale = min(1, idle / AMPLE_IDLE) ** random.random()
    order = np.lexsort((-(share + worth), question.due > 0))
    quota, patience = int(random.choice(QUOTAS)), int(random.choice(PATIENCES))
    return Tactic(sides, width, quota, patience, order, worth * scale * question.cycle)


def _extra_weight(question: FitQuestion, share: Floats) -> Floats:
    shares = question.weights / question.capacities
    return np.asarray(shares[:, shares.sum(axis=0).argmax()] - share)
