"""Annealing for stage 2, on stations whose copies are settled.

A step moves a task within its precedence window, or exchanges two. Invariant: precedence, the rules and the move limit
hold after every step, and no station loses its last task. Too much time at a station and too many copied tasks only
cost, so that the walk can cross between valid layouts; only those enter the archive.
"""

import math
from typing import NamedTuple

from solvers.core.instance import Floats, Ints
from solvers.search.chance import below, uniform
from solvers.search.kernel import int64, kernel, part, routine
from solvers.search.objective import Archive, Objective, bar, count_pieces, keep, whole_line
from solvers.search.parallel.question import StaffingQuestion
from solvers.search.question import Bools

# The slots of `StaffedWalk.state`. MOVES and COPIED are what may still be spent, BROKEN counts broken rules.
MOVES, COPIED, BROKEN, OVERLOAD, PIECES, BUSY, RANDOM = range(7)
SPREAD, SQUARES = range(2)  # in `StaffedWalk.sums`


class StaffedWalk(NamedTuple):
    at: Ints  # [task]
    copies: Ints  # [station]
    column: Ints  # [station]: which of the question's stations it is
    members: Ints  # [station, seat]
    size: Ints  # [station]
    seat: Ints  # [task]
    load: Ints  # [station]
    used: Ints  # [station, capacity]
    tasks_of: Ints  # [station, kind]
    kinds_of: Ints  # [station, rule]
    gap: Floats  # [station, model]: its work less its operators' even shares
    pieces: Ints  # [station]
    seen: Bools
    stack: Ints
    state: Ints
    sums: Floats  # over the stations: the terms that add up, and the squared distances of the shares from the mean


@kernel
def anneal(
    q: StaffingQuestion, o: Objective, walk: StaffedWalk, archive: Archive, steps: int, heat: float, prices: Floats
) -> None:
    """`prices` are for a tick of overload and for a copied task too many."""
    state, cost = walk.state, _cost(q, o, walk)
    energy, to_beat = cost + prices[0] * state[OVERLOAD] + prices[1] * max(0, -state[COPIED]), bar(o, archive)
    for _ in range(steps):
        task = below(state, len(walk.at))
        source = walk.at[task]
        low, high = _window(q, walk, task)
        target = low + below(state, high - low + 1)
        if target == source or walk.copies[target] == 0:
            continue
        other = (
            walk.members[target, below(state, walk.size[target])]
            if walk.size[target] and below(state, int64(3))
            else -1
        )
        if other < 0 and walk.size[source] == 1:
            continue
        walk.at[task] = target
        low, high = _window(q, walk, task if other < 0 else other)
        walk.at[task] = source
        if not low <= source <= high:
            continue
        _shift(q, o, walk, task, target)
        if other >= 0:
            _shift(q, o, walk, other, source)
        if state[MOVES] >= 0 and not state[BROKEN]:
            cost = _cost(q, o, walk)
            after = cost + prices[0] * state[OVERLOAD] + prices[1] * max(0, -state[COPIED])
            if cost < to_beat and state[OVERLOAD] == 0 and state[COPIED] >= 0:
                keep(archive, walk.at, cost)
                to_beat = bar(o, archive)
            if after <= energy or uniform(state) < math.exp((energy - after) / heat):
                energy = after
                continue
        _shift(q, o, walk, task, source)
        if other >= 0:
            _shift(q, o, walk, other, target)


@kernel
def settle(q: StaffingQuestion, o: Objective, walk: StaffedWalk, start: Ints) -> None:
    """Fill the empty stations of a new walk."""
    for station in range(len(walk.copies)):
        _tally(q, o, walk, station, int64(1))
    for task in range(len(start)):
        _shift(q, o, walk, task, start[task])


@part
def _window(q: StaffingQuestion, walk: StaffedWalk, task: int) -> tuple[int, int]:
    low, high = 0, len(walk.copies) - 1
    for arc in range(q.fit.start[1, task], q.fit.start[1, task + 1]):
        low = max(low, walk.at[q.fit.after[1, arc]])
    for arc in range(q.fit.start[0, task], q.fit.start[0, task + 1]):
        high = min(high, walk.at[q.fit.after[0, arc]])
    return low, high


@routine
def _shift(q: StaffingQuestion, o: Objective, walk: StaffedWalk, task: int, target: int) -> None:
    """The task leaves its station, if it has one, and joins the target."""
    for sign in range(-1 if walk.at[task] >= 0 else 1, 2, 2):
        station = walk.at[task] if sign < 0 else target
        _tally(q, o, walk, station, int64(-1))
        walk.size[station] += sign
        if sign < 0:
            last = walk.members[station, walk.size[station]]
            walk.members[station, walk.seat[task]], walk.seat[last], walk.at[task] = last, walk.seat[task], -1
        else:
            walk.members[station, walk.size[station] - 1] = task
            walk.seat[task], walk.at[task] = walk.size[station] - 1, station
        walk.load[station] += sign * q.fit.times[task]
        walk.state[MOVES] -= sign * q.cost[walk.column[station], task]
        walk.state[COPIED] -= sign * (walk.copies[station] - q.need[task]) * q.size[task]
        for k in range(q.limits.shape[1]):
            walk.used[station, k] += sign * q.fit.usage[task, k]
        for at in range(q.kinds.start[task], q.kinds.start[task + 1]):
            kind = q.kinds.kind[at]
            walk.tasks_of[station, kind] += sign
            walk.kinds_of[station, q.kinds.rule[kind]] += sign * (walk.tasks_of[station, kind] == (sign > 0))
        for model in range(len(o.even)):
            walk.gap[station, model] += sign * o.work[task, model]
        if o.relatedness:
            tasks = walk.members[station, : walk.size[station]]
            walk.pieces[station] = count_pieces(q.fit, walk.at, tasks, walk.seen, walk.stack)
        _tally(q, o, walk, station, int64(1))


@part
def _tally(q: StaffingQuestion, o: Objective, walk: StaffedWalk, station: int, sign: int) -> None:
    """Add the station to the sums over the line, or take it out of them."""
    copies, spread = walk.copies[station], 0.0
    for model in range(len(o.even)):
        spread += abs(walk.gap[station, model])
    off = walk.load[station] - copies * o.mean
    walk.sums[SPREAD] += sign * (o.ssal * spread + o.mad * abs(off))
    walk.sums[SQUARES] += sign * off * off / max(1, copies)
    walk.state[OVERLOAD] += sign * max(0, walk.load[station] - q.room[copies])
    walk.state[PIECES] += sign * walk.pieces[station]
    walk.state[BUSY] += sign * (walk.size[station] > 0)
    for k in range(q.limits.shape[1]):
        walk.state[BROKEN] += sign * (walk.used[station, k] > q.limits[copies, k])
    for rule in range(len(q.kinds.most)):
        walk.state[BROKEN] += sign * (walk.kinds_of[station, rule] > q.kinds.most[rule])


@routine
def _cost(q: StaffingQuestion, o: Objective, walk: StaffedWalk) -> float:
    high, low = 0.0, math.inf
    for station in range(len(walk.copies) if o.smoothness or o.loss else 0):
        if walk.copies[station]:
            share = walk.load[station] / walk.copies[station]
            high, low = max(high, share), min(low, share)
    busy, pieces = walk.state[BUSY], walk.state[PIECES]
    return float(walk.sums[SPREAD] + whole_line(o, q.operators, walk.sums[SQUARES], high, low, busy, pieces))
