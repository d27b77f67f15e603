"""Run the annealer over a lot: its blocks, its temperatures and its clock."""

import math
import random
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from sequencing.budget import Budget
from sequencing.lots import overload_scale, up_to
from sequencing.search.anneal import Block, Style, anneal, lay_tracks
from sequencing.search.lot import CRITERIA, OVERLOAD, PEAK, UNLEVEL, VIOLATIONS, Lot, Order

MOST_CELLS = 4_000_000  # in one side of a block's tracks
LONGEST_BLOCK = 20_000
WARM_UP = 200  # units before a block from which its offsets are worked out
SLICE = 0.004  # seconds between readings of the clock
FROZEN = 1e9  # a coldness at which a criterion never gets worse


def can_anneal(lot: Lot) -> bool:
    return _longest_stretch(lot) >= 3


class Annealing:
    """One cooling from `order`, of about `effort` seconds, on the criterion `focus`.

    With `gentle`, a search for fewer violations stays near to the level rule.
    """

    def __init__(
        self, lot: Lot, focus: int, order: Order, cost: Sequence[int], floor: int, gentle: bool, budget: Budget
    ) -> None:
        self.lot = up_to(lot, focus)
        if gentle and focus == VIOLATIONS:
            self.lot = self.lot._replace(levelled=True)
        self.focus, self.cost, self.floor = focus, cost, floor
        self.order = order[: lot.size].copy()
        self.scale = overload_scale(self.lot)
        sample = self._block(0, 1)
        budget.watch.load(lay_tracks, self.lot, sample)
        budget.watch.load(anneal, self.lot, sample, self._style(0.0), 0, 0)

    def run(self, effort: float, draw: random.Random, budget: Budget) -> None:
        lot = self.lot
        longest = min(LONGEST_BLOCK, MOST_CELLS // (1 + lot.drift.shape[1] + len(lot.windows)))
        count = math.ceil((lot.size - len(lot.front)) / longest)
        cuts = np.linspace(len(lot.front), lot.size, count + 1).round().astype(int).tolist()
        for done, (start, end) in enumerate(pairwise(cuts)):
            if budget.left:
                self._cool(self._block(start, end), effort / count, draw, budget.share(1 / (count - done)))

    def _cool(self, block: Block, effort: float, draw: random.Random, budget: Budget) -> None:
        """The schedule follows the moves made, so that a seed repeats; only when time is short does it hurry."""
        lay_tracks(self.lot, block)
        if self.focus == PEAK:
            block.best_cost[PEAK] = block.peaks[0].max()
            block.cost[PEAK] = np.count_nonzero(block.peaks[0] == block.best_cost[PEAK])
        slices, allowed = max(8, round(effort / SLICE)), budget.left
        moves = math.ceil(effort / slices / self._seconds_a_move())
        progress, done = 0.0, 0
        while progress < 1 and allowed:
            style = self._style(progress)
            if block.best_cost[self.focus] <= style.enough:
                break
            anneal(self.lot, block, style, moves, draw.getrandbits(31))
            done += 1
            progress = max(done / slices, 1 - budget.left / allowed)
        self.order = block.best

    def _seconds_a_move(self) -> float:
        lot = self.lot
        rules = 6 * lot.rules.span.sum() + 15 * lot.rules.run_reach
        return float(1e-9 * (120 + rules + 4 * lot.drift.shape[1] + 8 * len(lot.windows)))

    def _style(self, progress: float) -> Style:
        lot, focus = self.lot, self.focus

        def between(hot: float, cold: float) -> float:
            return float(1 / (hot * (cold / hot) ** progress))

        coldness = np.full(CRITERIA, FROZEN)
        longest, bias, reversals = 48 + 2 * lot.rules.reach, 1.0, 0.15
        if focus == VIOLATIONS:
            coldness[VIOLATIONS], coldness[UNLEVEL] = between(0.22, 0.12), 0.02
            if not lot.levelled:
                longest, bias, reversals = 400 + 2 * lot.rules.reach, 0.2, 0.6
        elif focus == UNLEVEL:
            coldness[VIOLATIONS], coldness[UNLEVEL] = 6 + math.log(lot.size), between(3, 0.2)
        elif focus == PEAK:
            coldness[PEAK] = between(0.1, 0.005)
        else:
            coldness[OVERLOAD] = between(0.1, 0.005) / self.scale
        enough = self.floor if focus == PEAK else self.floor // lot.repeats
        return Style(focus, enough, coldness, min(longest, _longest_stretch(lot)), bias, reversals)

    def _block(self, start: int, end: int) -> Block:
        lot, order, rows = self.lot, self.order, end - start
        launched = np.bincount(order[:start], minlength=len(lot.demand))
        drifts = np.zeros((2, rows + 1, lot.drift.shape[1]), np.int64)
        drifts[0, 0] = launched @ lot.drift
        offsets = np.zeros((2, rows + 1, len(lot.windows)), np.int64)
        for model in order[max(0, start - WARM_UP) : start]:
            offsets[0, 0] = (offsets[0, 0] + lot.loads[model] - lot.pace).clip(0, lot.windows - lot.pace)
        cost = np.array([-(-value // lot.repeats) for value in self.cost], np.int64)
        cost[PEAK] = self.cost[PEAK]
        units, peaks, overloads = np.zeros((3, 2, rows), np.int64)
        return Block(
            *(start, end, order.copy(), order.copy(), order.copy()),
            *(cost, cost.copy(), np.zeros_like(cost)),
            *(units, lot.first_unit + launched, drifts, peaks, offsets, overloads),
        )


def _longest_stretch(lot: Lot) -> int:
    """In a repeating lot, the two ends of a move must not see each other across the join."""
    return lot.size - len(lot.front) - (2 * lot.rules.reach if lot.repeats > 1 else 0)
