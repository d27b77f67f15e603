"""Run a beam once on a question about a shaped line. Each pass draws its own tactic, since none suits every line."""

import math
from dataclasses import dataclass, replace

import numpy as np

from solvers.core.instance import Floats, Ints
from solvers.criteria.limits import PassAnswer
from solvers.search.loads import all_left
from solvers.search.pool import bytes_per_state, new_pool
from solvers.search.question import BACK, FRONT, TASKS, TIME, FitQuestion
from solvers.search.shapes import beam
from solvers.search.shapes.loads import WORK, new_bench
from solvers.search.shapes.question import SEAT_BITS, SEAT_MASK, ShapeQuestion
from solvers.shapes.line import Seating
from solvers.shapes.questions import ShapeQuestions
from solvers.stage1 import passes as straight
from solvers.stage1.questions import Effort

QUOTAS = (12, 30, 80)
HASTY_QUOTA = 3
WORK_PER_TASK = 100  # what preparing a pass and reading its answer cost
# What makes a task a worthy pick, as ranges: its length, the work and the chain that follow it, and its one side.
PICKED_FOR = ((0.2, 1.5), (0.0, 1.0), (0.0, 1.0), (0.0, 0.3))
DIALS = ((0.1, 0.8), (2.0, 30.0), (0.2, 3.0), (0.2, 1.0))
# What placing a task earns, as ranges: for its length squared, its followers, and its share of a tight side's work.
PLACED_FOR = ((0.1, 0.9), (0.0, 0.012), (0.0, 0.4))
FOR_URGENCY = (0.02, 1.0)  # times its length, and how much of the line its chain and its followers take
# The same for a sparing pass on a U: for its length squared, for being a task, and for being a short one.
SPARED_FOR = ((0.0, 0.6), (-0.3, -0.05), (-1.0, -0.2))
WHIM, SPARING_WEIGHTS = (0.002, 0.1), (0.001, 0.1)
SPARING_WIDTH, SPARING_QUOTA = 30, 400


@dataclass(frozen=True)
class ShapeBeams:
    """What one thread needs for its passes."""

    questions: ShapeQuestions
    random: np.random.Generator
    halt: Ints
    memory: int

    def exact(self, q: ShapeQuestion, width: float, effort: Effort, sparing: bool = False) -> PassAnswer[Seating]:
        """The straight line's beam on both legs of a U."""
        line = self.questions.line
        stations = q.fit.stations if line.instance.allowed is not None else min(q.fit.stations, q.operators)
        fit = self.questions.on_both_legs(stations, q.fit.cycle, effort)
        if fit is None:
            return PassAnswer(None, True)
        slots = min(max(1, round(width)), straight.widest(fit, self.memory))
        tactic = straight.draw(fit, self.questions.legs, FRONT, slots, self.random)
        if sparing:
            tactic = self._sparing(tactic, fit)
        elif width > 2 and self.random.random() < 0.5:  # a U has many more states that score alike
            tactic = replace(tactic, bonus=tactic.bonus + self._whim() * fit.cycle)
        outcome = straight.run(fit, tactic, self.halt, self.memory)
        found = None if outcome.assignment is None else line.seating(outcome.assignment[: self.questions.n])
        return PassAnswer(found, outcome.refuted, outcome.work, outcome.too_wide)

    def _sparing(self, tactic: straight.Tactic, fit: FitQuestion) -> straight.Tactic:
        """Where every station must be nearly full, short tasks are what fills the last ones. So few states compare
        many loads, and prefer those that leave the short tasks for later."""
        share, random = fit.times / fit.cycle, self.random
        traits = share**2, np.ones_like(share), np.exp(-3 * share / share.mean())
        worth = sum(random.uniform(*span) * trait for span, trait in zip(SPARED_FOR, traits, strict=True))
        worth = worth + self._whim()
        bonus, order = worth * fit.cycle * self._between(*SPARING_WEIGHTS), np.argsort(-share - worth)
        width = min(tactic.width, SPARING_WIDTH + tactic.width // SPARING_WIDTH)
        return replace(
            tactic, width=width, quota=SPARING_QUOTA, bonus=np.tile(bonus, (2, 1)), order=np.tile(order, (2, 1))
        )

    def _whim(self) -> Floats:
        """A random worth for each task, the same on both legs."""
        return np.tile(self.random.normal(0, self._between(*WHIM), self.questions.n), 2)

    def sampled(self, q: ShapeQuestion, side: int, width: float) -> PassAnswer[Seating]:
        """A `width` of 0 is one state a layer, with few samples."""
        q = self.questions.unfolded(q) if self.questions.line.folded else q
        n, state = len(q.hands), all_left(q.fit)
        longest, words = min(n, int(q.per_station[TASKS])) + 1, len(state.placed) + 1
        widest = max(1, self.memory // (4 * bytes_per_state(words) + 8 * longest))
        slots = min(max(1, round(width)), widest)
        keys, bonus, thrift = self._draw(q, side, state.weight)
        own = beam.SampledBeam(
            int(self.random.choice(QUOTAS)) if width else HASTY_QUOTA,
            self._crews(q),
            thrift,
            keys.argsort(),
            bonus,
            np.zeros(n + 1, np.int64),
            np.zeros((slots, longest), np.int32),
            np.empty(min((slots + 1) * (2 * n + (2 + q.seats) * q.fit.stations + longest), self.memory // 8), np.int32),
            np.zeros(beam.DUE + 1, np.int64),
            self.halt,
        )
        scale = 1 / max(1, q.fit.cycle)
        dials = np.array([self._between(*span) for span in DIALS]) * [1 if width else 0.2, scale, scale, 1]
        bench = new_bench(q, keys, dials, side, int(self.random.integers(1, 2**63)))
        end = beam.search(q, own, state, bench, new_pool(slots, words), new_pool(slots, words))
        found = self._read(q, own, end, side) if end > 0 else None
        work = int(bench.tally[WORK]) + WORK_PER_TASK * n
        return PassAnswer(found, False, work, end == beam.OUT_OF_TRAIL or slots == widest)

    def _crews(self, q: ShapeQuestion) -> Ints:
        line, everyone = self.questions.line, 2**q.seats - 1
        fewer = [1, 2] if line.kind == "two-sided" else [2**size - 1 for size in range(q.seats - 1, 0, -1)]
        short_handed = q.operators < q.seats * q.fit.stations
        return np.array([everyone, *fewer * short_handed, *[0] * (line.instance.allowed is not None)], np.int64)

    def _draw(self, q: ShapeQuestion, side: int, totals: Ints) -> tuple[Floats, Floats, float]:
        """Each task's worth as a pick, its bonus in a state's score, and the beam's thrift."""
        questions, fit, random = self.questions, q.fit, self.random
        cycle, work = max(1, fit.cycle), max(1, int(totals[TIME]))
        network = questions.legs if questions.line.folded else questions.network
        chains = questions.chains.ravel() if questions.line.folded else questions.chains[side]
        heads = network.tails[side] if questions.line.folded else questions.heads[1 - side]
        share, urgency = fit.times / cycle, np.maximum(chains, heads + fit.times) / (cycle * fit.stations)
        pressure = np.zeros(len(share))
        for times in questions.one_sided:
            pressure += (times > 0) * times.sum() / (cycle * fit.stations)
        traits = (
            fit.times / max(1, fit.times.max()),
            network.tails[side] / work,
            chains / max(1, chains.max()),
            pressure,
        )
        keys = sum(random.uniform(*span) * trait for span, trait in zip(PICKED_FOR, traits, strict=True))
        earned = share**2, network.degree[side], share * pressure
        bonus = sum(random.uniform(*span) * trait for span, trait in zip(PLACED_FOR, earned, strict=True))
        bonus = bonus + self._between(*FOR_URGENCY) * share * urgency
        # Idle time counts against the tighter of the two limits.
        by_staff, by_length = (1 + max(0, count * cycle - work) for count in (q.operators, q.seats * fit.stations))
        thrift = by_length / (by_length + by_staff * self._between(0.3, 3))
        bonus -= share * bonus.sum() / max(1e-9, share.sum())
        tightness = min(1, by_staff / work / straight.AMPLE_IDLE) ** random.random()
        return np.asarray(keys), np.asarray(bonus * tightness * cycle), thrift if by_staff < by_length else 0.0

    def _between(self, low: float, high: float) -> float:
        return math.exp(self.random.uniform(math.log(low), math.log(high)))

    def _read(self, q: ShapeQuestion, own: beam.SampledBeam, end: int, side: int) -> Seating:
        loads = []
        while end:
            loads.append(own.trail[end - 2 - own.trail[end - 2] : end - 2])
            end = int(own.trail[end - 1])
        picks, n = np.concatenate(loads[::-1]), self.questions.n
        stations = np.repeat(np.arange(len(loads)), [len(load) for load in loads[::-1]])
        turn = ((picks >> SEAT_BITS) % n).argsort()
        at, seat = stations[turn], picks[turn].astype(np.int64) & SEAT_MASK
        if side == BACK:
            at, turn = q.fit.stations - 1 - at, -turn
        return self.questions.line.seating(at, seat, turn)
