"""Run the beam once on a question. Each pass draws its own ranking of states, since no one ranking suits every line."""

import math
from dataclasses import dataclass

import numpy as np

from solvers.core.instance import Floats, Ints
from solvers.criteria.limits import PassAnswer
from solvers.parallel.line import Staffing
from solvers.parallel.questions import StaffingQuestions
from solvers.search.loads import all_left, new_forest
from solvers.search.moves import BARRED
from solvers.search.parallel import beam
from solvers.search.parallel.loads import COPIED, Filling
from solvers.search.parallel.question import Pricing, StaffingQuestion
from solvers.search.question import BACK, TIME
from solvers.stage1 import passes as straight

SUM_WORDS = 32
WORK_PER_STATION = 3_000  # what preparing a question costs
NOTES = beam.ITS_COPIED + 1
# What a move, a copied task and a station cost a state, as ranges, in cycle times.
FOR_A_MOVE = (0.02, 1.0)
FOR_A_COPY = (0.001, 0.3)
FOR_A_STATION = (0.005, 1.0)

FIRST_LAYOUT = Pricing(0.0, False, np.zeros((0, 0)), np.zeros(0), 0.0)
FEWEST_COPIES = FIRST_LAYOUT._replace(copied=1.0)


@dataclass(frozen=True)
class BeamRunner:
    """What one thread needs for its passes."""

    questions: StaffingQuestions
    random: np.random.Generator
    halt: Ints
    memory: int

    def run(
        self, q: StaffingQuestion, width: float, pricing: Pricing = FIRST_LAYOUT, bar: float = math.inf
    ) -> PassAnswer[Staffing]:
        """A `width` of 0 is one state a layer, which takes the first loads that will do."""
        n, words, kinds = len(q.size), len(q.size) // 64 + 1, q.kinds
        widest = max(1, self.memory // 2 // (len(q.room) * 8 * (words + 15)))
        slots = min(max(1, round(width)), widest)
        rows = min(slots * q.operators + 2, self.memory // 2 // (8 * words + 4 * NOTES))
        tally = np.zeros(beam.MOST_COPIED + 1, np.int64)
        tally[beam.WHOLE], tally[beam.MOST_COPIED] = width > 0, q.copied
        own = beam.StaffingBeam(
            *self._draw(q, pricing),
            width == 0,
            tally,
            np.array([bar, 0, 0], np.float64),
            np.zeros(len(pricing.even)),
            np.empty((rows, words), np.uint64),
            np.empty((rows, NOTES), np.int32),
        )
        state = all_left(q.fit)
        forest = new_forest(q.fit, SUM_WORDS, straight.MOST_PLACES, self.halt)
        sizes = COPIED + 1, n, len(kinds.rule), len(kinds.most), len(kinds.rule), len(kinds.most)
        filling = Filling(*(np.zeros(size, np.int64) for size in sizes))
        beam.search(q, pricing, own, _layers(len(q.room), slots, words), state, forest, filling)
        work = int(tally[beam.WORK]) + WORK_PER_STATION * len(q.most)
        too_wide = slots == widest or tally[beam.ROWS] == rows - 1
        found = self._staffing(q, pricing, own) if tally[beam.FOUND] else None
        return PassAnswer(found, bool(tally[beam.WHOLE]), work, bool(too_wide))

    def _draw(
        self, q: StaffingQuestion, pricing: Pricing
    ) -> tuple[int, int, Ints, Floats, Floats, float, float, float]:
        """The fields of the beam that rank its states and loads."""
        random, network, times = self.random, self.questions.network, q.fit.times
        rates = q.fit.capacities / q.per
        cycle, largest = rates[TIME], max(1, q.fit.cycle)
        share, shares = times / cycle, q.fit.weights / rates
        worth = (
            random.uniform(*straight.FOR_LENGTH) * share * times / largest
            + random.uniform(*straight.FOR_ITSELF) * min(1, 2 * times.mean() / largest) ** 2
            + random.uniform(*straight.PER_FOLLOWER) * network.degree[q.side]
            + random.uniform(*straight.FOR_TAIL) * network.tails[q.side] / max(1, times.sum())
            + random.uniform(*straight.FOR_WEIGHT) * (shares[:, shares.sum(axis=0).argmax()] - share)
        ) * random.uniform(0.98, 1.02, len(times))
        idle = max(1 - share.sum() / q.operators, 1 / largest)
        worth *= min(1, idle / straight.AMPLE_IDLE) ** random.random()
        last_chance = (q.due < BARRED).sum(axis=0)
        worth += random.random() * (1 - last_chance / max(1, last_chance.max()))
        move_price = cycle * self._between(*FOR_A_MOVE)
        copy_price = cycle * self._between(*FOR_A_COPY) * (pricing.copied or 0.01 * min(1, idle / straight.AMPLE_IDLE))
        kind_price = cycle * random.uniform(0, 0.5)
        # The work of a kind is counted once: by the operators that it needs, or by its time.
        tasks, kinds = self.questions.line.instance.kinds.pairs.T
        counted = np.bincount(tasks, 1 / q.kinds.most[q.kinds.rule[kinds]], len(times))
        bonus = times + worth * cycle - kind_price * counted * share
        order = np.lexsort((-(share + worth), last_chance, (q.cost == q.due).argmax(axis=0)))
        quota, patience = int(random.choice(straight.QUOTAS)), int(random.choice(straight.PATIENCES))
        return quota, patience, order, bonus, self._outlook(q, cycle), move_price, copy_price, kind_price

    def _outlook(self, q: StaffingQuestion, cycle: float) -> Floats:
        """States at different stations differ in what lies ahead: the idle time of today's layout, or fewer places."""
        if not q.moves:
            price = cycle * self._between(*FOR_A_STATION) * (self.random.random() < 0.6)
            return np.outer(-price * np.arange(len(q.most)), np.ones(q.staff.shape[1]))
        loads = np.bincount(q.cost.argmin(axis=0), q.fit.times, len(q.most))
        idle: Floats = q.staff * cycle - np.cumsum(loads[::-1])[::-1, None]
        return np.asarray(-self.random.uniform(0.2, 1) * idle)

    def _between(self, low: float, high: float) -> float:
        return math.exp(self.random.uniform(math.log(low), math.log(high)))

    def _staffing(self, q: StaffingQuestion, pricing: Pricing, own: beam.StaffingBeam) -> Staffing:
        """Follow the notes back from the last row. The first row is the empty line."""
        line, n = self.questions.line, len(q.size)
        rows = [len(own.notes) - 1]
        while rows[-1]:
            rows.append(int(own.notes[rows[-1], beam.ITS_PARENT]))
        rows.reverse()
        placed = np.unpackbits(own.placed[rows[:-1]].view(np.uint8), axis=1, count=n, bitorder="little")
        notes = own.notes[rows[1:]]
        stations = np.maximum(np.arange(len(notes)), notes[:, beam.ITS_STATION])
        count = len(line.most) if line.bounded else len(stations)
        if q.side == BACK:
            stations = (count if q.skips else len(stations)) - 1 - stations
        at, copies = stations[(placed == 0).sum(axis=0) - 1], np.zeros(count, np.int64)
        copies[stations] = notes[:, beam.ITS_COPIES]
        return Staffing(at, copies) if pricing.smoothing else line.staffed(at, q.room, count)


def _layers(count: int, width: int, words: int) -> beam.LayerPools:
    """The first layer has one state, in which nothing is placed."""
    sizes = np.zeros(count, np.int64)
    sizes[0] = 1
    return beam.LayerPools(
        np.zeros((count, width + 1, words + 1), np.uint64),
        np.zeros((count, 3, width + 1)),
        np.zeros((count, 4, width + 1), np.int64),
        np.zeros((count, 2 << width.bit_length()), np.int64),
        np.zeros((count, width + 1, NOTES), np.int32),
        sizes,
    )
