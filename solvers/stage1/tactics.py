"""Draw a pass's tactic at random: no one way of ranking states suits every line, and repeats would find nothing new."""

import numpy as np

from solvers.core.instance import Floats
from solvers.core.network import Network
from solvers.search.question import FitQuestion
from solvers.stage1.passes import Tactic

# What placing a task earns, as ranges, in cycle times.
FOR_LENGTH = (0.3, 0.9)  # times its squared share of the cycle: long tasks are the hard ones to pack
FOR_ITSELF = (-0.2, 0.0)  # where stations hold few tasks, short ones are wanted later to fill gaps
PER_FOLLOWER = (0.002, 0.012)
FOR_TAIL = (0.0, 0.1)  # times the share of all work that follows it
FOR_WEIGHT = (0.0, 0.6)  # times what the tightest weighting counts it for beyond its time

AMPLE_IDLE = 0.02  # below this share of idle time, idle time may have to count for more than the bonuses
QUOTAS = (10, 20, 40)
PATIENCES = (25, 100, 400)


def draw(question: FitQuestion, network: Network, sides: int, width: int, random: np.random.Generator) -> Tactic:
    share = question.times / question.cycle
    worth = (
        random.uniform(*FOR_LENGTH) * share**2
        + random.uniform(*FOR_ITSELF) * min(1, 2 * share.mean()) ** 2
        + random.uniform(*PER_FOLLOWER) * network.degree
        + random.uniform(*FOR_TAIL) * network.tails / max(1, question.times.sum())
        + random.uniform(*FOR_WEIGHT) * _extra_weight(question, share)
    ) * random.uniform(0.98, 1.02, network.degree.shape)
    idle = max(1 - share.sum() / question.stations, 1 / question.cycle)
    scale = min(1, idle / AMPLE_IDLE) ** random.random()
    order = np.lexsort((-(share + worth), question.due > 0))
    quota, patience = int(random.choice(QUOTAS)), int(random.choice(PATIENCES))
    return Tactic(sides, width, quota, patience, order, worth * scale * question.cycle)


def _extra_weight(question: FitQuestion, share: Floats) -> Floats:
    shares = question.weights / question.capacities
    return np.asarray(shares[:, shares.sum(axis=0).argmax()] - share)
