"""Annealing on a shaped line whose open seats are settled: to mend a layout, and for stage 2.

Each station lists its tasks in the order in which they are scheduled. A step moves a task to another turn, seat or
station, or exchanges two. Invariant: precedence and the sides hold after every step. Overload, broken rules and moves
past the limit only cost, so that the walk can cross between valid layouts; only those enter the archive.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.instance import Floats, Ints
from solvers.search.chance import below, uniform
from solvers.search.kernel import int64, kernel, part, routine
from solvers.search.objective import Archive, Objective, bar, count_pieces, whole_line
from solvers.search.pool import MIX
from solvers.search.question import Bools
from solvers.search.shapes.question import ShapeQuestion

# What is known of each station. All but the last two add up over the line, in the row after the last station's.
OVERLOAD, FAULTS, MOVES, SPREAD, SQUARES, PIECES, BUSY, HIGH, LOW = range(9)
CLOSED, OPEN, STAFFED = range(3)  # a seat; a staffed one must keep a task
ANYWHERE = -1  # as a home: the task is new, or its seat does not count
NEAR = 2  # places that a short move goes
PICKS_FOR_A_FAULT = 6


class ShapeWalk(NamedTuple):
    folded: bool  # a U: each station has two places along the line
    mending: bool  # the first valid layout ends the walk
    most_moves: int
    first: int  # the stations that take part
    last: int
    active: Ints  # their tasks
    seats: Ints  # [station, seat]
    home: Ints  # [2, task]: its station and its seat today
    partner: Ints  # [task]: the next of the tasks that must share its station
    place: Ints  # [task]: how far along the line
    seat: Ints  # [task]
    hands: Ints  # [task]: a number for its operator
    members: NDArray[np.int32]  # [station, turn]
    size: Ints  # [station]
    terms: Floats  # [station, term]
    saved: Floats  # the terms of two stations and of the line, before a step
    ends: Ints  # [task]; from here on, space for measuring one station
    by_seat: Ints  # [3, seat]: when it is free, its load, its tasks
    used: Ints  # [seat, capacity]
    has: Ints  # [seat, kind]
    kinds_of: Ints  # [seat, rule]
    gap: Floats  # [seat, model]
    seen: Bools
    stack: Ints
    marks: NDArray[np.uint64]  # [row of the archive, then one for each seat]: tell layouts apart
    chance: Ints


@kernel
def anneal(
    q: ShapeQuestion, o: Objective, w: ShapeWalk, archive: Archive, steps: int, heat: float, prices: Floats
) -> None:
    """`prices` are for a tick of overload, a fault and a move. The archive's rows have stations, seats and turns."""
    line = len(w.size)
    for term in range(HIGH):
        for station in range(line + 1):
            w.terms[station, term] = 0
    for station in range(line):
        _measure(q, o, w, station)
    energy, to_beat = _cost(q, o, w) + _penalty(w, prices), bar(o, archive)
    for _ in range(steps):
        task, target, seat, other = _propose(q, w)
        if target < 0:
            continue
        source, old_seat = w.place[task], w.seat[task]
        first, second = _station(w, source), _station(w, target)
        turn, other_turn = _relocate(q, w, task, target, seat, int64(-1)), -1
        other_place, other_seat = w.place[other], w.seat[other]
        if other != task:
            low, high = _window(q, w, other)
            back = source if low <= source <= high or not w.folded else 2 * line - 1 - source
            if low <= back <= high:
                hands = old_seat if q.hands[other] >> old_seat & 1 else other_seat
                other_turn = _relocate(q, w, other, back, hands, int64(-1))
        _remember(w, first, second, int64(1))
        for k in range(1 + (first != second)):
            _measure(q, o, w, second if k else first)
        cost = _cost(q, o, w)
        after = cost + _penalty(w, prices)
        total = w.terms[line]
        if cost < to_beat and total[OVERLOAD] < 0.5 and total[FAULTS] < 1e-6 and total[MOVES] <= w.most_moves:
            _keep(q, w, archive, cost)
            to_beat = bar(o, archive)
            if w.mending:
                return
        if after <= energy or uniform(w.chance) < math.exp((energy - after) / heat):
            energy = after
            continue
        if other_turn >= 0:
            _relocate(q, w, other, other_place, other_seat, other_turn)
        _relocate(q, w, task, source, old_seat, turn)
        _remember(w, first, second, int64(0))


@part
def _propose(q: ShapeQuestion, w: ShapeWalk) -> tuple[int, int, int, int]:
    """A task, its new place and seat, and the task that gives way to it, or itself. No step if the place is -1."""
    chance, n = w.chance, len(w.active)
    task = w.active[below(chance, n)]
    for _ in range(PICKS_FOR_A_FAULT * below(chance, int64(2)) if w.mending else 0):
        terms = w.terms[_station(w, w.place[task])]
        task = task if terms[OVERLOAD] + terms[FAULTS] > 0 else w.active[below(chance, n)]
    low, high = _window(q, w, task)
    kind = below(chance, int64(8))
    low, high = max(low, w.first), min(high, 2 * len(w.size) - 1 - w.first if w.folded else w.last)
    if kind < 3:
        low, high = max(low, w.place[task] - NEAR), min(high, w.place[task] + NEAR)
    place, seat, other = low + below(chance, high - low + 1), below(chance, q.seats), task
    if kind == 7 and 0 <= w.home[0, task] < len(w.size):
        place = w.home[0, task] if w.home[0, task] >= low or not w.folded else 2 * len(w.size) - 1 - w.home[0, task]
        seat = seat if w.home[1, task] == ANYWHERE else w.home[1, task]
    station = _station(w, place)
    if w.size[station] and below(chance, int64(5)) < 3:
        other = w.members[station, below(chance, w.size[station])]
        seat = w.seat[other] if kind != 7 else seat
    seat = seat if q.hands[task] >> seat & 1 else w.seat[task]
    stays = place == w.place[task] and seat == w.seat[task]
    useless = station > w.last or (stays and q.seats == 1) or not (stays or w.seats[station, seat] != CLOSED)
    return task, -1 if useless or not low <= place <= high else place, seat, other


@part
def _station(w: ShapeWalk, place: int) -> int:
    return place if place < len(w.size) else 2 * len(w.size) - 1 - place


@part
def _window(q: ShapeQuestion, w: ShapeWalk, task: int) -> tuple[int, int]:
    fit, low, high = q.fit, 0, len(w.size) * (1 + w.folded) - 1
    for arc in range(fit.start[1, task], fit.start[1, task + 1]):
        low = max(low, w.place[fit.after[1, arc]])
    for arc in range(fit.start[0, task], fit.start[0, task + 1]):
        high = min(high, w.place[fit.after[0, arc]])
    return low, high


@routine
def _relocate(q: ShapeQuestion, w: ShapeWalk, task: int, place: int, seat: int, turn: int) -> int:
    """Returns the turn that the task had. A `turn` of -1 is any that precedence allows."""
    source, target, old = _station(w, w.place[task]), _station(w, place), 0
    while w.members[source, old] != task:
        old += 1
    w.size[source] -= 1
    for k in range(old, w.size[source]):
        w.members[source, k] = w.members[source, k + 1]
    if turn < 0:
        fit, low, high = q.fit, 0, w.size[target]
        for side in range(2 * (q.seats > 1)):
            for arc in range(fit.start[side, task], fit.start[side, task + 1]):
                neighbour, at = fit.after[side, arc], 0
                if w.place[neighbour] == place:
                    while w.members[target, at] != neighbour:
                        at += 1
                    low, high = (max(low, at + 1), high) if side else (low, min(high, at))
        turn = low + below(w.chance, high - low + 1)
    for k in range(w.size[target], turn, -1):
        w.members[target, k] = w.members[target, k - 1]
    w.size[target] += 1
    w.members[target, turn], w.place[task], w.seat[task], w.hands[task] = task, place, seat, target * q.seats + seat
    return old


@part
def _remember(w: ShapeWalk, first: int, second: int, saving: int) -> None:
    for k in range(3):
        row = first if k == 0 else second if k == 1 else len(w.size)
        for term in range(LOW + 1):
            if saving:
                w.saved[k, term] = w.terms[row, term]
            else:
                w.terms[row, term] = w.saved[k, term]


@routine
def _measure(q: ShapeQuestion, o: Objective, w: ShapeWalk, station: int) -> None:
    """Schedule the station, and bring its terms and the line's up to date."""
    fit, terms, total = q.fit, w.terms[station], w.terms[len(w.size)]
    free, load, count = w.by_seat[0], w.by_seat[1], w.by_seat[2]
    tasks, column = w.members[station, : w.size[station]], min(station, fit.allowed.shape[1] - 1)
    for term in range(HIGH):
        total[term] -= terms[term]
        terms[term] = 0
    for seat in range(q.seats):
        free[seat] = load[seat] = count[seat] = 0
        for model in range(len(o.even)):
            w.gap[seat, model] = -o.even[model]
    faults, moves, ruled = 0, 0, False
    for task in tasks:
        seat = w.seat[task]
        start = free[seat]
        for arc in range(fit.start[1, task], fit.start[1, task + 1] if q.seats > 1 else 0):
            earlier = fit.after[1, arc]
            start = max(start, w.ends[earlier] if w.place[earlier] == station else 0)
        free[seat] = w.ends[task] = start + fit.times[task]
        load[seat] += fit.times[task]
        count[seat] += 1
        faults += (not fit.allowed[task, column]) + (_station(w, w.place[w.partner[task]]) != station)
        moves += w.home[0, task] != ANYWHERE and (w.home[0, task] != station or 0 <= w.home[1, task] != seat)
        ruled |= q.ruled[task]
        for model in range(len(o.even)):
            w.gap[seat, model] += o.work[task, model]
    terms[FAULTS], terms[MOVES] = faults + (_broken_limits(q, w, station) if ruled else 0.0), moves
    terms[HIGH], terms[LOW] = 0, math.inf
    for seat in range(q.seats):
        if w.seats[station, seat] == CLOSED:
            terms[OVERLOAD] += load[seat] + count[seat]
            continue
        terms[OVERLOAD] += max(0, free[seat] - fit.cycle)
        terms[FAULTS] += w.seats[station, seat] == STAFFED and not count[seat]
        terms[BUSY] += count[seat] > 0
        off = load[seat] - o.mean
        terms[SPREAD] += o.mad * abs(off)
        terms[SQUARES] += off * off
        terms[HIGH], terms[LOW] = max(terms[HIGH], load[seat]), min(terms[LOW], load[seat])
        for model in range(len(o.even)):
            terms[SPREAD] += o.ssal * abs(w.gap[seat, model])
    if o.relatedness:
        terms[PIECES] = count_pieces(fit, w.hands, tasks, w.seen, w.stack)  # type: ignore[arg-type]
    for term in range(HIGH):
        total[term] += terms[term]


@part
def _broken_limits(q: ShapeQuestion, w: ShapeWalk, station: int) -> float:
    """Each counts for more the further it is passed, which shows the walk the way out."""
    fit, kinds, faults = q.fit, q.kinds, 0.0
    for seat in range(q.seats):
        for k in range(len(fit.limits)):
            w.used[seat, k] = 0
        for kind in range(len(kinds.rule)):
            w.has[seat, kind] = 0
        for rule in range(len(kinds.most)):
            w.kinds_of[seat, rule] = 0
    for task in w.members[station, : w.size[station]]:
        seat = w.seat[task]
        for k in range(len(fit.limits)):
            w.used[seat * (k >= q.by_station), k] += fit.usage[task, k]
        for at in range(kinds.start[task], kinds.start[task + 1]):
            w.kinds_of[seat, kinds.rule[kinds.kind[at]]] += w.has[seat, kinds.kind[at]] == 0
            w.has[seat, kinds.kind[at]] = 1
    for seat in range(q.seats):
        for k in range(len(fit.limits)):
            if w.used[seat, k] > fit.limits[k]:
                faults += 0.25 + (w.used[seat, k] - fit.limits[k]) / max(1, fit.limits[k])
        for rule in range(len(kinds.most)):
            faults += max(0, w.kinds_of[seat, rule] - kinds.most[rule])
    return faults


@part
def _penalty(w: ShapeWalk, prices: Floats) -> float:
    total = w.terms[len(w.size)]
    faults = total[FAULTS] + max(0, total[MOVES] - w.most_moves)
    return float(prices[0] * total[OVERLOAD] + prices[1] * faults + prices[2] * total[MOVES])


@part
def _cost(q: ShapeQuestion, o: Objective, w: ShapeWalk) -> float:
    high, low, total = 0.0, math.inf, w.terms[len(w.size)]
    for station in range(len(w.size) if o.smoothness or o.loss else 0):
        high, low = max(high, w.terms[station, HIGH]), min(low, w.terms[station, LOW])
    return float(total[SPREAD] + whole_line(o, q.operators, total[SQUARES], high, low, total[BUSY], total[PIECES]))


@routine
def _keep(q: ShapeQuestion, w: ShapeWalk, archive: Archive, cost: float) -> None:
    """Put the layout in place of the worst, unless one there shares out each station's tasks in the same way."""
    rows, n, mark, worst = len(archive.costs), len(w.place), np.uint64(0), 0
    for station in range(len(w.size)):
        for seat in range(q.seats):
            w.marks[rows + seat] = 0
        for task in w.members[station, : w.size[station]]:
            w.marks[rows + w.seat[task]] += _mixed(np.uint64(station * n + task + 1))
        for seat in range(q.seats):
            mark += _mixed(w.marks[rows + seat])
    for row in range(rows):
        if w.marks[row] == mark:
            return
        worst = row if archive.costs[row] >= archive.costs[worst] else worst
    archive.costs[worst], w.marks[worst], layout = cost, mark, archive.layouts[worst]
    for station in range(len(w.size)):
        for turn in range(w.size[station]):
            task = w.members[station, turn]
            layout[task], layout[n + task], layout[2 * n + task] = station, w.seat[task], turn


@part
def _mixed(value: np.uint64) -> np.uint64:
    value *= MIX
    return (value ^ value >> np.uint64(29)) * MIX
