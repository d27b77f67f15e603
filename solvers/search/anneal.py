"""Simulated annealing for stage 2.

A move exchanges a few tasks between two stations. It grows a task at a time, from whichever station is the fuller,
and is taken as soon as it is good enough. Invariant: precedence and plant rules always hold; only the cycle time may
be passed, at a price that each station raises while it is over, and only a layout with no station over is archived.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.instance import Floats, Ints
from solvers.search.kernel import int64, kernel, part
from solvers.search.objective import Archive, Objective, bar, count_pieces, keep, whole_line
from solvers.search.question import BACK, FRONT, Bools, FitQuestion, Words

LONGEST_MOVE = 4
PICKS = 4  # tries at finding a task that can move
# The slots of `SmoothingWalk.totals`, and of `SmoothingWalk.dials`.
SUMMED, SQUARES, SHAPE, OVER, TRIED, COST_CHANGES, LOAD_CHANGES = range(7)
HEAT, LEAST_PRICE, RAISE, EASE, GUIDE = range(5)


class SmoothingWalk(NamedTuple):
    station: Ints  # [task]
    members: Ints  # [station, k]
    size: Ints  # [station]
    seat: Ints  # [task]: its k in `members`
    load: Ints
    used: Ints  # [station, capacity]
    gap: Floats  # [station, model]: work above the even share
    cost: Floats  # [station]: its SSAL and MAD terms
    pieces: Ints
    price: Floats  # [station]: of a tick over the cycle time
    totals: Floats
    dials: Floats
    moved: Ints  # the tasks of the move in hand
    shifted: Floats  # [model]: the work that it shifts
    seen: Bools
    stack: Ints
    random: Words
    patience: Floats  # draws from the exponential distribution; a power of two of them


@kernel
def anneal(
    q: FitQuestion, o: Objective, w: SmoothingWalk, archive: Archive, first: int, count: int, sweeps: int, moves: int
) -> None:
    """Try `moves` moves among the `count` stations from `first` and then adjust prices, `sweeps` times over."""
    limit, state = bar(o, archive), w.random[0]
    _recount(q, o, w)
    for _ in range(sweeps):
        for _ in range(moves):
            state, taken = _try_move(q, o, w, first, count, state)
            if taken and w.totals[OVER] == 0 and w.totals[SUMMED] + w.totals[SHAPE] < limit:
                keep(archive, w.station, w.totals[SUMMED] + w.totals[SHAPE])
                limit = bar(o, archive)
        for station in range(first, first + count):
            factor = w.dials[RAISE] if w.load[station] > q.cycle else w.dials[EASE]
            w.price[station] = min(max(w.dials[LEAST_PRICE], w.price[station] * factor), 1e4 * w.dials[LEAST_PRICE])
    w.random[0] = state


@part
def _recount(q: FitQuestion, o: Objective, w: SmoothingWalk) -> None:
    """Derive everything from `station`, which also sheds rounding errors."""
    for station in range(q.stations):
        w.size[station] = w.load[station] = 0
        for model in range(len(o.even)):
            w.gap[station, model] = -o.even[model]
        for k in range(len(q.limits)):
            w.used[station, k] = 0
    for task in range(len(q.times)):
        station = w.station[task]
        w.members[station, w.size[station]], w.seat[task] = task, w.size[station]
        w.size[station] += 1
        w.load[station] += q.times[task]
        for model in range(len(o.even)):
            w.gap[station, model] += o.work[task, model]
        for k in range(len(q.limits)):
            w.used[station, k] += q.usage[task, k]
    w.totals[SUMMED] = w.totals[SQUARES] = w.totals[OVER] = 0
    for station in range(q.stations):
        w.cost[station] = o.mad * abs(w.load[station] - o.mean)
        for model in range(len(o.even)):
            w.cost[station] += o.ssal * abs(w.gap[station, model])
        w.pieces[station] = count_pieces(q, w.station, w.members[station, : w.size[station]], w.seen, w.stack)
        w.totals[SUMMED] += w.cost[station]
        w.totals[SQUARES] += (w.load[station] - o.mean) ** 2
        w.totals[OVER] += w.load[station] > q.cycle
    w.totals[SHAPE] = _shape(q, o, w, w.totals[SQUARES])


@part
def _shape(q: FitQuestion, o: Objective, w: SmoothingWalk, squares: float) -> float:
    high, low, used, pieces = w.load[0], w.load[0], int64(0), int64(0)
    for station in range(q.stations):
        high, low = max(high, w.load[station]), min(low, w.load[station])
        in_use = w.pieces[station] > 0
        used, pieces = used + in_use, pieces + w.pieces[station]
    return whole_line(o, q.stations, squares, high, low, used, pieces)


@part
def _draw(state: np.uint64, count: int) -> tuple[np.uint64, int]:
    state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return state, int64((state >> np.uint64(32)) * np.uint64(count) >> np.uint64(32))


@part
def _edge(q: FitQuestion, w: SmoothingWalk, task: int, side: int) -> int:
    """The farthest station that precedence lets the task reach: its followers as seen from `side` stop it."""
    edge = 0 if side else q.stations - 1
    for arc in range(q.start[side, task], q.start[side, task + 1]):
        edge = max(edge, w.station[q.after[side, arc]]) if side else min(edge, w.station[q.after[side, arc]])
    return edge


@part
def _try_move(
    q: FitQuestion, o: Objective, w: SmoothingWalk, first: int, count: int, state: np.uint64
) -> tuple[np.uint64, bool]:
    state, a = _draw(state, count)
    a += first
    if w.size[a] == 0:
        return state, False
    state, seat = _draw(state, w.size[a])
    task = w.members[a, seat]
    low, high = max(first, _edge(q, w, task, int64(BACK))), min(first + count - 1, _edge(q, w, task, int64(FRONT)))
    state, b = _draw(state, high - low)
    b += low
    if b >= a:  # the draw passes over the task's own station
        b += 1
    if low == high or not q.allowed[task, min(b, q.allowed.shape[1] - 1)]:
        return state, False
    state, luck = _draw(state, len(w.patience))
    allowance, length, shift = w.dials[HEAT] * w.patience[luck], int64(0), int64(0)
    while task >= 0:
        shift += q.times[task] if w.station[task] == a else -q.times[task]
        w.moved[length], w.station[task] = task, a + b - w.station[task]
        length += 1
        if _take_if_good(q, o, w, a, b, length, shift, allowance):
            return state, True
        task = -1
        source = a if w.load[a] - shift > w.load[b] + shift else b
        for _ in range(PICKS if length < LONGEST_MOVE and w.size[source] else 0):
            state, seat = _draw(state, w.size[source])
            if _can_cross(q, w, w.members[source, seat], source, a + b - source):
                task = w.members[source, seat]
                break
    for k in range(length):
        w.station[w.moved[k]] = a + b - w.station[w.moved[k]]
    return state, False


@part
def _can_cross(q: FitQuestion, w: SmoothingWalk, task: int, source: int, target: int) -> bool:
    if w.station[task] != source or not q.allowed[task, min(target, q.allowed.shape[1] - 1)]:
        return False
    edge = _edge(q, w, task, int64(target < source))
    return edge <= target if target < source else edge >= target


@part
def _take_if_good(
    q: FitQuestion, o: Objective, w: SmoothingWalk, a: int, b: int, length: int, shift: int, allowance: float
) -> bool:
    """The moved tasks already show their new station; everything else changes only if the move is taken."""
    was_a, was_b, load_a, load_b = w.load[a], w.load[b], w.load[a] - shift, w.load[b] + shift
    allowance -= w.price[a] * (max(0, load_a - q.cycle) - max(0, was_a - q.cycle))
    allowance -= w.price[b] * (max(0, load_b - q.cycle) - max(0, was_b - q.cycle))
    if allowance + w.cost[a] + w.cost[b] + w.totals[SHAPE] < 0:
        return False
    cost_a, cost_b = _costs(o, w, a, b, length)
    cost_a, cost_b = cost_a + o.mad * abs(load_a - o.mean), cost_b + o.mad * abs(load_b - o.mean)
    summed = cost_a + cost_b - w.cost[a] - w.cost[b]
    if allowance + w.totals[SHAPE] < summed or not _holds(q, w, a, b, length):
        return False
    squares, shape = 2.0 * shift * (load_b - was_a), 0.0
    pieces_a, pieces_b = w.pieces[a], w.pieces[b]
    _reseat(q, w, a, b, length, shift)
    if o.smoothness or o.loss or o.relatedness:
        if o.relatedness:
            for station in (a, b):
                w.pieces[station] = count_pieces(q, w.station, w.members[station, : w.size[station]], w.seen, w.stack)
        shape = _shape(q, o, w, w.totals[SQUARES] + squares)
        if allowance < summed + shape - w.totals[SHAPE] + w.dials[GUIDE] * squares:
            _unseat(q, w, a, b, length, shift)
            w.pieces[a], w.pieces[b] = pieces_a, pieces_b
            return False
    w.totals[TRIED] += 1
    w.totals[COST_CHANGES] += min(abs(summed + shape - w.totals[SHAPE]), 1e3 * (o.loss or np.inf))
    w.totals[LOAD_CHANGES] += abs(shift)
    w.totals[SUMMED] += summed
    w.totals[SQUARES] += squares
    over_now, over_before = (load_a > q.cycle) + (load_b > q.cycle), (was_a > q.cycle) + (was_b > q.cycle)
    w.totals[OVER] += over_now - over_before
    w.totals[SHAPE], w.cost[a], w.cost[b] = shape, cost_a, cost_b
    _shift_work(q, w, a, b, length)
    return True


@part
def _costs(o: Objective, w: SmoothingWalk, a: int, b: int, length: int) -> tuple[float, float]:
    """The two stations' SSAL after the move."""
    for model in range(len(o.even)):
        w.shifted[model] = 0.0
    for k in range(length):
        sign = 1.0 if w.station[w.moved[k]] == b else -1.0
        for model in range(len(o.even)):
            w.shifted[model] += sign * o.work[w.moved[k], model]
    cost_a = cost_b = 0.0
    for model in range(len(o.even)):
        cost_a += abs(w.gap[a, model] - w.shifted[model])
        cost_b += abs(w.gap[b, model] + w.shifted[model])
    return o.ssal * cost_a, o.ssal * cost_b


@part
def _usage_shifted(q: FitQuestion, w: SmoothingWalk, b: int, length: int, capacity: int) -> int:
    shifted = 0
    for task in w.moved[:length]:
        shifted += q.usage[task, capacity] if w.station[task] == b else -q.usage[task, capacity]
    return shifted


@part
def _holds(q: FitQuestion, w: SmoothingWalk, a: int, b: int, length: int) -> bool:
    for k in range(len(q.limits)):
        shifted = _usage_shifted(q, w, b, length, k)
        if max(w.used[a, k] - shifted, w.used[b, k] + shifted) > q.limits[k]:
            return False
    return True


@part
def _shift_work(q: FitQuestion, w: SmoothingWalk, a: int, b: int, length: int) -> None:
    for model in range(len(w.shifted)):
        w.gap[a, model] -= w.shifted[model]
        w.gap[b, model] += w.shifted[model]
    for k in range(len(q.limits)):
        shifted = _usage_shifted(q, w, b, length, k)
        w.used[a, k] -= shifted
        w.used[b, k] += shifted


@part
def _change_seat(w: SmoothingWalk, task: int, source: int, target: int) -> None:
    w.size[source] -= 1
    last = w.members[source, w.size[source]]
    w.members[source, w.seat[task]], w.seat[last] = last, w.seat[task]
    w.members[target, w.size[target]], w.seat[task] = task, w.size[target]
    w.size[target] += 1


@part
def _reseat(q: FitQuestion, w: SmoothingWalk, a: int, b: int, length: int, shift: int) -> None:
    w.load[a], w.load[b] = w.load[a] - shift, w.load[b] + shift
    for task in w.moved[:length]:
        _change_seat(w, task, a + b - w.station[task], w.station[task])


@part
def _unseat(q: FitQuestion, w: SmoothingWalk, a: int, b: int, length: int, shift: int) -> None:
    w.load[a], w.load[b] = w.load[a] + shift, w.load[b] - shift
    for task in w.moved[:length]:
        _change_seat(w, task, w.station[task], a + b - w.station[task])
