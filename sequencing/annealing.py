"""Run the annealer over a lot: its stretches, its temperatures and its clock."""

import math
import random
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sequencing.clock import Clock
from sequencing.lots import overload_scale, past_unit, up_to
from sequencing.search.anneal import CURRENT, FROZEN, AnnealSettings, Stretch, anneal, lay_tracks
from sequencing.search.lot import CRITERIA, OVERLOAD, PEAK, UNLEVEL, VIOLATIONS, Ints, Lot, Order

MOST_CELLS = 4_000_000  # in one side of a stretch's tracks
LONGEST_BLOCK = 20_000
WARM_UP = 200  # units before a stretch from which its offsets are worked out
SLICE = 0.004  # seconds between readings of the clock
GENTLE = 0.02  # a coldness at which units stray some tens of places from the level rule


class Schedule(NamedTuple):
    """Temperatures are in violations, places, strain at the best peak, and `overload_scale`."""

    hot: float
    cold: float
    longest: int  # stretch of a move, beyond the reach of the rules
    reversals: float


SCHEDULES = {
    VIOLATIONS: Schedule(0.12, 0.07, 128, 0.8),
    UNLEVEL: Schedule(3.0, 0.2, 48, 0.15),
    PEAK: Schedule(4.0, 0.15, 12, 0.15),
    OVERLOAD: Schedule(0.04, 0.003, 80, 0.15),
}


def can_anneal(lot: Lot) -> bool:
    return _longest_stretch(lot) >= 3


class Annealing:
    """One cooling from `order`, whose cost is `cost`, on the criterion `focus`. It ends early at `floor`.

    With `gentle`, a search for fewer violations stays near to the level rule.
    """

    def __init__(self, lot: Lot, focus: int, order: Order, cost: Sequence[int], floor: int, gentle: bool) -> None:
        self.lot = up_to(lot, focus)
        if gentle and focus == VIOLATIONS:
            self.lot = self.lot._replace(levelled=True)
        self.focus, self.order = focus, order[: lot.size]
        self.cost = np.array(
            [value if c == PEAK else -(-value // lot.repeats) for c, value in enumerate(cost)], np.int64
        )
        self.enough = floor if focus == PEAK else floor // lot.repeats
        self.scale = overload_scale(self.lot) if focus == OVERLOAD else 1.0
        self.gaps = gaps_up_to(min(SCHEDULES[focus].longest + 2 * lot.rules.reach, max(1, _longest_stretch(lot))))
        self.start = len(lot.front)

    def run(self, effort: float, draw: random.Random, clock: Clock) -> None:
        """Work for about `effort` seconds, and leave the best lot in `order`."""
        lot = self.lot
        longest = min(LONGEST_BLOCK, MOST_CELLS // (1 + lot.drift.shape[1] + len(lot.windows)))
        count = math.ceil((lot.size - self.start) / longest)
        cuts = np.linspace(self.start, lot.size, count + 1).round().astype(int).tolist()
        for done, (start, end) in enumerate(pairwise(cuts)):
            if clock.left:
                stretch = self._stretch(start, end)
                stretch.dice[0] = draw.getrandbits(63)
                self._cool(stretch, effort / count, clock.part(1 / (count - done)))
                self.order, self.cost[VIOLATIONS] = stretch.best, stretch.best_cost[VIOLATIONS]

    def _cool(self, stretch: Stretch, effort: float, clock: Clock) -> None:
        """The schedule follows the moves made, so that a seed repeats; only when time is short does it hurry."""
        lay_tracks(self.lot, stretch)
        if self.focus == PEAK:
            stretch.best_cost[PEAK] = stretch.peaks[CURRENT].max()
            stretch.cost[PEAK] = np.count_nonzero(stretch.peaks[CURRENT] == stretch.best_cost[PEAK])
        slices, allowed = max(8, round(effort / SLICE)), clock.left
        progress, done = 0.0, 0
        while progress < 1 and allowed and not self._slice(stretch, progress, effort / slices):
            done += 1
            progress = max(done / slices, 1 - clock.left / allowed)

    def _slice(self, stretch: Stretch, progress: float, effort: float) -> bool:
        """Work at one temperature. True once the floor is reached."""
        anneal(self.lot, stretch, self._settings(progress), math.ceil(effort / _seconds_a_move(self.lot)))
        return bool(stretch.best_cost[self.focus] <= self.enough)

    def _settings(self, progress: float) -> AnnealSettings:
        hot, cold, _, reversals = SCHEDULES[self.focus]
        coldness = np.full(CRITERIA, FROZEN)
        if self.focus == VIOLATIONS:
            coldness[UNLEVEL] = GENTLE
        coldness[self.focus] = 1 / (self.scale * hot * (cold / hot) ** progress)
        return AnnealSettings(self.focus, self.enough, coldness, self.gaps, reversals)

    def _stretch(self, start: int, end: int) -> Stretch:
        lot, order, rows = self.lot, self.order, end - start
        launched = np.bincount(order[:start], minlength=len(lot.demand))
        drifts = np.zeros((2, rows + 1, lot.drift.shape[1]), np.int64)
        drifts[CURRENT, 0] = launched @ lot.drift
        offsets = np.zeros((2, rows + 1, len(lot.windows)), np.int64)
        for model in order[max(0, start - WARM_UP) : start]:
            offsets[CURRENT, 0] = past_unit(lot, model, offsets[CURRENT, 0])[0]
        return Stretch(
            start=start,
            end=end,
            order=order.copy(),
            trial=order.copy(),
            best=order.copy(),
            cost=self.cost.copy(),
            best_cost=self.cost.copy(),
            change=np.zeros(CRITERIA, np.int64),
            dice=np.zeros(1, np.int64),
            marks=np.zeros(lot.size, np.int64),
            units=np.zeros((2, rows), np.int64),
            next_unit=lot.first_unit + launched,
            drifts=drifts,
            peaks=np.zeros((2, rows), np.int64),
            offsets=offsets,
            overloads=np.zeros((2, rows), np.int64),
        )


def _seconds_a_move(lot: Lot) -> float:
    rules = 5 * lot.rules.span.sum() + 25 * lot.rules.run_reach
    return float(1e-9 * (120 + rules + 4 * lot.drift.shape[1] + 8 * len(lot.windows) + 250 * bool(len(lot.windows))))


def gaps_up_to(longest: int) -> Ints:
    """Mostly short ones, as they are cheap and often taken."""
    spread = [np.geomspace(1, longest, 192, endpoint=False), np.linspace(1, longest, 64, endpoint=False)]
    return np.sort(np.concatenate(spread)).astype(np.int64)


def _longest_stretch(lot: Lot) -> int:
    """In a repeating lot, the two ends of a move must not see each other across the join."""
    return lot.size - len(lot.front) - (2 * lot.rules.reach if lot.repeats > 1 else 0)
