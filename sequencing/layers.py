"""Run the layered search over a lot: a proof where it fits its width, a beam search where it does not."""

from collections.abc import Iterator, Sequence

import numpy as np

from sequencing.clock import Clock
from sequencing.lots import overload_scale, up_to
from sequencing.search.beam import Children, LayerLimits, Scratch, expand, select
from sequencing.search.lot import CRITERIA, OVERLOAD, PEAK, UNLIMITED, Ints, LaunchRules, Lot, Order
from sequencing.search.states import COUNTS, StateColumns

MOST_HISTORY = 20_000_000  # states over all layers, four bytes each
MOST_CELLS = 4_000_000  # in the states of a layer
LONGEST_LAYER = 0.03  # seconds; the clock is read between layers
ORDERS_OF_A_BEAM = 8


def width_for(lot: Lot, focus: int, effort: float) -> int:
    """The width that takes about `effort` seconds; 0 if even one state a layer would take longer."""
    lot = up_to(lot, focus)
    models, columns = len(lot.demand), lot.drift.shape[1] + 2 * len(lot.windows) + 2 * len(lot.rules.span)
    a_state = 1e-9 * (150 + 4 * lot.rules.reach + models * (40 + columns))
    a_state += 2e-6 if focus == OVERLOAD else 0  # many states share a key, and are compared
    row = COUNTS + models + 2 * lot.rules.reach + 3 * len(lot.windows)
    layer = min(effort / max(1, lot.size - len(lot.front)), LONGEST_LAYER)
    return int(min(layer / a_state, MOST_HISTORY / lot.size, MOST_CELLS / row))


class Layers:
    """A search for orders that beat `cost` on the criterion `focus` and match it on those before."""

    def __init__(self, lot: Lot, focus: int, cost: Sequence[int], least_peak: int, width: int) -> None:
        self.lot = lot = up_to(lot, focus)
        self.shape = _shape(lot)
        self.ask = _question(lot, focus, cost, least_peak)
        self.complete = True  # nothing has been left out
        self.history: list[Order] = []
        self.states = _start(lot, self.shape)
        room = (width + 1) * len(lot.demand)
        self.children = Children(np.empty(room, np.int32), np.empty((room, CRITERIA), np.int64), np.empty(room))
        self.layers = np.empty((2, width + 1, self.states.shape[1]), np.int64)
        columns, stations = lot.drift.shape[1], len(lot.windows)
        sizes = (columns, stations, (len(lot.rules.span), 4), max(columns, stations))
        self.scratch = Scratch(*(np.empty(size, np.int64) for size in sizes))

    def run(self, clock: Clock) -> None:
        """The beam narrows while it is too slow to reach the last place in time."""
        width = widest = float(self.layers.shape[1])
        left, a_layer = clock.left, 0.0
        for place in range(self.lot.size):
            if not left:
                self.states, self.complete = self.states[:0], False
            if not len(self.states):
                return
            self._add_layer(place, int(width))
            before, left = left, clock.left
            a_layer += (before - left - a_layer) / 8
            in_time = a_layer * (self.lot.size - place) < 0.9 * left
            width = min(widest, width * 1.05) if in_time else max(1.0, width * 0.9)

    def orders(self) -> Iterator[Order]:
        """The lots that were found, the most promising first. If `complete`, the best of all is among them."""
        for last in range(len(self.states) if self.complete else min(len(self.states), ORDERS_OF_A_BEAM)):
            order, state = np.empty(self.lot.size, np.int32), last
            for place in reversed(range(self.lot.size)):
                state, order[place] = divmod(self.history[place].item(state), len(self.lot.demand))
            yield order

    def _add_layer(self, place: int, width: int) -> None:
        lot, shape, children = self.lot, self.shape, self.children
        count = expand(lot, shape, self.ask, self.states, place, self.scratch, children)
        ranking = children.rank[:count].argsort(kind="stable")
        kept = self.layers[place % 2, : min(width, count + 1)]
        origins, links = np.empty(len(kept), np.int32), np.full(3 * len(kept) + 1, -1, np.int32)
        count = select(lot, shape, self.ask.focus, self.states, place, children, ranking, kept, origins, links)
        self.complete &= count < len(kept)
        self.states = kept[:count]
        self.history.append(origins[:count].copy())


def _question(lot: Lot, focus: int, cost: Sequence[int], least_peak: int) -> LayerLimits:
    limits = [*cost[:focus], cost[focus] - 1, *[UNLIMITED] * (CRITERIA - focus - 1)]
    of_one_lot = [limit if criterion == PEAK else limit // lot.repeats for criterion, limit in enumerate(limits)]
    slack = np.arange(lot.size + 1) - np.bincount(lot.latest + 1, minlength=lot.size + 1).cumsum()
    floor = least_peak if focus == PEAK else 0
    return LayerLimits(focus, np.array(of_one_lot, np.int64), floor, overload_scale(lot), slack, _next_smaller(slack))


def _next_smaller(values: Ints) -> Ints:
    following, numbers = [len(values)] * len(values), values.tolist()
    unanswered: list[int] = []
    for place, value in enumerate(numbers):
        while unanswered and numbers[unanswered[-1]] > value:
            following[unanswered.pop()] = place
        unanswered.append(place)
    return np.array(following, np.int64)


def _shape(lot: Lot) -> StateColumns:
    stand_in = _stand_ins(lot.rules)
    run = COUNTS + len(lot.demand)
    head = run + 2 + len(stand_in)
    return StateColumns(run, run + 2, head, head + (min(lot.rules.reach, lot.size) if lot.repeats > 1 else 0), stand_in)


def _stand_ins(rules: LaunchRules) -> Ints:
    stand_in = np.zeros((rules.span.max(initial=1) - 1, rules.has.shape[1]), np.int64)
    for span in sorted(set(rules.span.tolist()), reverse=True):
        _, first, kind = np.unique(rules.has[rules.span >= span], axis=1, return_index=True, return_inverse=True)
        stand_in[: span - 1] = first[kind.ravel()]
    return stand_in


def _start(lot: Lot, shape: StateColumns) -> Ints:
    state = np.zeros(shape.carry, np.int64)
    state[shape.run] = -1
    state[shape.tail : shape.head] = len(lot.demand)
    on_time = np.zeros_like(lot.windows)
    carry = [on_time, lot.windows - lot.paces, on_time] if lot.repeats > 1 else [on_time]
    return np.concatenate([state, *carry]).reshape(1, -1)
