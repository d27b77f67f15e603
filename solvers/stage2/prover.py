"""Search every layout, a slice at a time."""

import numpy as np

from solvers.core.instance import Ints
from solvers.search import exhaust
from solvers.search.objective import Objective
from solvers.search.question import FitQuestion
from solvers.stage2.scoring import Ranking, layouts_in

MEMORY = 128 * 2**20


class Prover:
    def __init__(self, question: FitQuestion, objective: Objective, order: Ints) -> None:
        self.question, self.objective = question, objective
        n, stations, words = len(order), question.stations, len(order) // 64 + 2
        visits = min(MEMORY // (8 * (words + exhaust.TERMS + 2)), 64 << min(n // 2, 20))
        terms = np.zeros((stations + 1, exhaust.TERMS))
        terms[:, exhaust.MINUS_LOW] = -question.cycle
        self.tree = exhaust.SmoothingTree(
            order=order,
            ssal_covers_mad=bool(np.allclose(objective.work.sum(axis=1), question.times, rtol=1e-13, atol=0)),
            cursor=np.zeros(exhaust.REMEMBERED + 1, np.int64),
            near=np.empty((stations, n), np.int64),
            size=np.zeros(stations, np.int64),
            to_come=np.empty((stations, n + 1), np.int64),
            path=np.zeros(n + stations, np.int64),
            station=np.full(n, -1, np.int64),
            waiting=np.diff(question.start[1]),
            load=np.zeros(stations, np.int64),
            used=np.zeros((stations, len(question.limits)), np.int64),
            time_left=np.full(stations + 1, question.times.sum()),
            work_left=np.tile(objective.work.sum(axis=0), (stations + 1, 1)),
            terms=terms,
            members=np.zeros(n, np.int64),
            seen=np.zeros(n, np.bool_),
            stack=np.zeros(n, np.int64),
            placed=np.zeros(words, np.uint64),
            visits=np.empty((visits, words), np.uint64),
            visit_terms=np.empty((visits, exhaust.TERMS)),
            earlier=np.empty(visits, np.int64),
            latest=np.zeros(1 << visits.bit_length() - 1, np.int64),
        )

    def advance(self, ranking: Ranking, nodes: int) -> bool:
        """True once no better ranking exists. With no nodes, only the bound on the whole line is tried."""
        archive = ranking.archive()
        finished = exhaust.exhaust(self.question, self.objective, self.tree, archive, nodes)
        for assignment in layouts_in(archive):
            ranking.offer(assignment)
        return finished
