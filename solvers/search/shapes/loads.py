"""Random loads for one station whose operators share a unit, each made by list scheduling.

A load is a list of picks. Each task starts when its operator is free and its predecessors at the station have ended,
so every load is a valid schedule. Invariant: `ready` holds every task whose predecessors are placed or picked, except
those that can no longer join.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.instance import Floats, Ints
from solvers.search.chance import uniform
from solvers.search.kernel import int64, part, routine
from solvers.search.loads import TasksLeft
from solvers.search.question import Bools
from solvers.search.shapes.question import SEAT_BITS, SEAT_MASK, ShapeQuestion

# The slots of `Bench.tally`. SPLIT counts the groups that are begun and not complete.
SIDE, STATION, ROOTS, READY, PICKS, SPLIT, WORK, RANDOM = range(8)
# The slots of `Bench.dials`: what a pick's worth gains by chance, and loses for a cycle of waiting or of starting late.
NOISE, WAITING, LATENESS, FILLING = range(4)
MOST_COMPARED = 32  # tasks that one pick chooses from
URGENT = 4.0  # the worth of a task that has to be at this station


class Bench(NamedTuple):
    keys: Floats  # [task]: its worth as a pick
    dials: Floats
    roots: Ints  # the tasks that are free when the station opens, the worthiest last
    ready: Ints
    picks: Ints
    release: Ints  # [task]: when its picked predecessors end
    taken: Bools
    ends: Ints  # [seat]
    used: Ints  # [seat, capacity]
    tasks_of: Ints  # [seat, kind]
    kinds_of: Ints  # [seat, rule]
    members: Ints  # [group]: how many are picked
    tally: Ints


def new_bench(q: ShapeQuestion, keys: Floats, dials: Floats, side: int, seed: int) -> Bench:
    n, tally = len(q.hands), np.zeros(RANDOM + 1, np.int64)
    tally[SIDE], tally[RANDOM] = side, seed
    roots, ready, picks, release = np.zeros((4, n + 1), np.int64)
    by_seat = (np.zeros((q.seats, len(each)), np.int64) for each in (q.fit.limits, q.kinds.rule, q.kinds.most))
    used, tasks_of, kinds_of = by_seat
    ends, members = np.zeros(q.seats, np.int64), np.zeros(len(q.group_size), np.int64)
    taken = np.zeros(n, np.bool_)
    return Bench(keys, dials, roots, ready, picks, release, taken, ends, used, tasks_of, kinds_of, members, tally)


@routine
def sample(q: ShapeQuestion, state: TasksLeft, bench: Bench, crew: int, kept: Ints, count: int) -> None:
    """A load for the seats in `crew` that begins with `count` of the `kept` picks. The last load must be cleared."""
    tally, openness = bench.tally, uniform(bench.tally) * 2
    for _ in range(2):
        tally[READY] = tally[ROOTS]
        for k in range(tally[ROOTS]):
            bench.ready[k] = bench.roots[k]
        complete = 0  # picks up to which no group is split
        while True:
            pick = kept[tally[PICKS]] if tally[PICKS] < count else _choose(q, bench, crew, openness)
            if pick < 0:
                break
            _put(q, state, bench, pick)
            complete = complete if tally[SPLIT] else tally[PICKS]
        if not tally[SPLIT]:
            break
        clear(q, state, bench)
        kept, count, openness = bench.picks, complete, 0.0


@routine
def clear(q: ShapeQuestion, state: TasksLeft, bench: Bench) -> None:
    fit, side = q.fit, bench.tally[SIDE]
    for k in range(bench.tally[PICKS]):
        task = bench.picks[k] >> SEAT_BITS
        _book(q, bench, task, bench.picks[k] & SEAT_MASK, int64(-1))
        for arc in range(fit.start[side, task], fit.start[side, task + 1]):
            state.waiting[side, fit.after[side, arc]] += 1
            bench.release[fit.after[side, arc]] = 0
    for seat in range(q.seats):
        bench.ends[seat] = 0
    bench.tally[PICKS] = 0


@part
def _choose(q: ShapeQuestion, bench: Bench, crew: int, openness: float) -> int:
    """The worthiest pick, or -1. A group of tasks is begun with the chance of `openness`."""
    fit, tally, dials = q.fit, bench.tally, bench.dials
    best, highest, compared, at = -1, -np.inf, 0, tally[READY]
    while at and compared < MOST_COMPARED:
        at -= 1
        task, fits = bench.ready[at], False
        group, worth = q.group[task], bench.keys[task] + dials[NOISE] * uniform(tally)
        begun = group >= 0 and bench.members[group] > 0
        if not bench.taken[task] and (group < 0 or begun or uniform(tally) < openness):
            worth += URGENT * (begun + (fit.due[tally[SIDE], task] <= tally[STATION]))
            for seat in range(q.seats):
                start = max(bench.ends[seat], bench.release[task])
                rest = fit.cycle - start - fit.times[task]
                if rest >= 0 and (crew & q.hands[task]) >> seat & 1 and _may_join(q, bench, task, seat):
                    lost = dials[WAITING] * (start - bench.ends[seat]) + dials[LATENESS] * start
                    here = worth - lost + dials[NOISE] * uniform(tally) / 2 + dials[FILLING] * (rest == 0)
                    if here > highest:
                        best, highest = task << SEAT_BITS | seat, here
                    fits = True
        compared += fits
        if not fits:
            tally[READY] -= 1
            bench.ready[at] = bench.ready[tally[READY]]
    tally[WORK] += 4 + compared * (1 + q.seats)
    return best


@part
def _may_join(q: ShapeQuestion, bench: Bench, task: int, seat: int) -> bool:
    if q.ruled[task]:
        for k in range(len(q.fit.limits)):
            if bench.used[seat * (k >= q.by_station), k] + q.fit.usage[task, k] > q.fit.limits[k]:
                return False
        for at in range(q.kinds.start[task], q.kinds.start[task + 1]):
            kind = q.kinds.kind[at]
            rule = q.kinds.rule[kind]
            if not bench.tasks_of[seat, kind] and bench.kinds_of[seat, rule] >= q.kinds.most[rule]:
                return False
    return True


@part
def is_allowed(q: ShapeQuestion, bench: Bench, task: int) -> bool:
    station = q.fit.stations - 1 - bench.tally[STATION] if bench.tally[SIDE] else bench.tally[STATION]
    return bool(q.fit.allowed[task, min(station, q.fit.allowed.shape[1] - 1)])


@part
def _put(q: ShapeQuestion, state: TasksLeft, bench: Bench, pick: int) -> None:
    fit, tally, side = q.fit, bench.tally, bench.tally[SIDE]
    task, seat = pick >> SEAT_BITS, pick & SEAT_MASK
    end = bench.ends[seat] = max(bench.ends[seat], bench.release[task]) + fit.times[task]
    bench.picks[tally[PICKS]] = pick
    tally[PICKS] += 1
    tally[WORK] += 4
    _book(q, bench, task, seat, int64(1))
    for arc in range(fit.start[side, task], fit.start[side, task + 1]):
        later = fit.after[side, arc]
        state.waiting[side, later] -= 1
        bench.release[later] = max(bench.release[later], end)
        if state.waiting[side, later] == 0 and state.left[later] and is_allowed(q, bench, later):
            bench.ready[tally[READY]] = later
            tally[READY] += 1


@part
def _book(q: ShapeQuestion, bench: Bench, task: int, seat: int, sign: int) -> None:
    bench.taken[task] = bench.taken[q.fit.twin[task]] = sign > 0
    group = q.group[task]
    if group >= 0:
        bench.tally[SPLIT] -= 0 < bench.members[group] < q.group_size[group]
        bench.members[group] += sign
        bench.tally[SPLIT] += 0 < bench.members[group] < q.group_size[group]
    if q.ruled[task]:
        for k in range(len(q.fit.limits)):
            bench.used[seat * (k >= q.by_station), k] += sign * q.fit.usage[task, k]
        for at in range(q.kinds.start[task], q.kinds.start[task + 1]):
            kind = q.kinds.kind[at]
            bench.tasks_of[seat, kind] += sign
            bench.kinds_of[seat, q.kinds.rule[kind]] += sign * (bench.tasks_of[seat, kind] == (sign > 0))
