"""Draw a pass's tactic at random: no one way of ranking states suits every line, and repeats would find nothing new."""

import numpy as np

from solvers.network import Network
from solvers.search.question import Question
from solvers.stage1.passes import Tactic


def draw(question: Question, network: Network, sides: int, width: int, random: np.random.Generator) -> Tactic:
    """Long tasks and those that free others earn a bonus; short ones cost, since they are wanted to fill gaps later."""
    share = question.times / question.cycle
    length, each, followers, packing, tail = random.uniform(*([0.3, 0, 0.002, 0, 0], [0.9, 0.2, 0.012, 0.6, 0.1]))
    each *= min(1, 2 * share.mean()) ** 2
    worth = length * share**2 - each + followers * network.degree + tail * network.tails / max(1, question.times.sum())
    if len(question.capacities) > 2:
        worth += (
            packing
            * (question.weights[:, 2] / question.capacities[2] - share)
            * (question.weights[:, 2].sum() / question.capacities[2] > share.sum())
        )
    worth *= random.uniform(0.98, 1.02, worth.shape)
    # Where little idle time is to be had, it may have to count for more.
    spare = max(1 - share.sum() / question.stations, 1 / question.cycle)
    scale = min(1, 50 * spare) ** random.random()
    order = np.lexsort((-(share + worth), question.due > 0))
    quota = int(random.choice((10, 20, 40)))
    patience = int(random.choice((25, 100, 400)))
    return Tactic(sides, width, quota, patience, order, worth * scale * question.cycle)
