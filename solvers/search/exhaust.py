"""Branch and bound for stage 2: every layout, station by station, that might enter the archive.

Tasks join a station in precedence order, so each layout is met once. A state is the set of tasks placed on so many
stations. Invariant: a state is left only when a bound says that it cannot beat the archive, or when as many earlier
visits as the archive has rows were no worse in any term of the objective.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.instance import Floats, Ints
from solvers.search.kernel import int64, kernel, part
from solvers.search.objective import Archive, Objective, bar, count_pieces, keep, whole_line
from solvers.search.pool import MIX
from solvers.search.question import BACK, FRONT, Bools, FitQuestion, Words
from solvers.search.sums import ONE

# The terms of the stations closed so far; less is better in each.
SUMMED, SQUARES, HIGH, MINUS_LOW, MINUS_USED, PIECES = range(6)
TERMS = 6
# The slots of `SmoothingTree.cursor`.
DEPTH, STATION, NEXT, REMEMBERED = range(4)
CLOSE = -1  # on the path: a station was closed here
DEAD_END = -1  # for a place


class SmoothingTree(NamedTuple):
    order: Ints  # tasks in precedence order
    ssal_covers_mad: bool  # whether the models' work adds up to the loads
    cursor: Ints
    near: Ints  # [station, place]: the tasks that it might take, in precedence order
    size: Ints  # [station]: how many
    to_come: Ints  # [station, place]: their time from this place on
    path: Ints  # places, and CLOSE
    station: Ints  # [task]; -1 while it has none
    waiting: Ints  # [task]: predecessors with no station
    load: Ints  # [station]
    used: Ints  # [station, capacity]
    time_left: Ints  # [station]: on opening it
    work_left: Floats  # [station, model]: on opening it
    terms: Floats  # [station, term]: on opening it
    members: Ints
    seen: Bools
    stack: Ints
    placed: Words  # a bit per task, then the station
    visits: Words  # [visit, word]
    visit_terms: Floats  # [visit, term]
    earlier: Ints  # [visit]: the one before in its bucket, plus 1
    latest: Ints  # [bucket]: its last visit, plus 1


@kernel
def exhaust(q: FitQuestion, o: Objective, t: SmoothingTree, archive: Archive, nodes: int) -> bool:
    """Go on for so many nodes. True once the whole tree has been searched."""
    depth, station, place = t.cursor[DEPTH], t.cursor[STATION], t.cursor[NEXT]
    if _bound(q, o, t, int64(0)) >= bar(o, archive):
        return True
    for _ in range(nodes):
        if place == 0:
            _open(q, t, station)
        place = _next_task(q, t, station, place)
        if 0 <= place < t.size[station]:
            _place(q, t, t.near[station, place], station, int64(1))
            t.path[depth], depth, place = place, depth + 1, place + 1
        elif place != DEAD_END and _close(q, o, t, archive, station, depth):
            t.path[depth], depth, station, place = CLOSE, depth + 1, station + 1, 0
        elif depth == 0:
            return True
        elif t.path[depth - 1] == CLOSE:
            depth, station, place = depth - 1, station - 1, DEAD_END
        else:
            depth -= 1
            task = t.near[station, t.path[depth]]
            _place(q, t, task, station, int64(-1))
            place = DEAD_END if q.due[FRONT, task] <= station else t.path[depth] + 1
    t.cursor[DEPTH], t.cursor[STATION], t.cursor[NEXT] = depth, station, place
    return False


@part
def _open(q: FitQuestion, t: SmoothingTree, station: int) -> None:
    """List the tasks that are due or that no chain of predecessors keeps out of the station."""
    size, chain = 0, t.stack
    for task in t.order:
        chain[task] = 0
        if t.station[task] < 0:
            for earlier in q.after[BACK, q.start[BACK, task] : q.start[BACK, task + 1]]:
                chain[task] = max(chain[task], chain[earlier])
            chain[task] += q.times[task]
            t.near[station, size] = task
            in_reach = chain[task] <= q.cycle or q.due[FRONT, task] <= station
            size += in_reach
    t.size[station], t.to_come[station, size] = size, 0
    for place in range(size - 1, -1, -1):
        t.to_come[station, place] = t.to_come[station, place + 1] + q.times[t.near[station, place]]


@part
def _next_task(q: FitQuestion, t: SmoothingTree, station: int, place: int) -> int:
    """The next place whose task can join, or else the end of the list if the station may close as it is."""
    column = min(station, q.allowed.shape[1] - 1)
    lacking = t.time_left[station] - t.load[station] - (q.stations - station - 1) * q.cycle
    while place != DEAD_END and t.to_come[station, place] >= lacking:
        if place == t.size[station]:
            return place
        task = t.near[station, place]
        fits = t.waiting[task] == 0 and t.load[station] + q.times[task] <= q.cycle and q.allowed[task, column]
        for k in range(len(q.limits)):
            fits = fits and t.used[station, k] + q.usage[task, k] <= q.limits[k]
        if fits:
            return place
        place = DEAD_END if q.due[FRONT, task] <= station else place + 1
    return DEAD_END


@part
def _place(q: FitQuestion, t: SmoothingTree, task: int, station: int, sign: int) -> None:
    t.station[task] = station if sign > 0 else -1
    t.placed[task >> 6] ^= ONE << np.uint64(task & 63)
    t.load[station] += sign * q.times[task]
    for k in range(len(q.limits)):
        t.used[station, k] += sign * q.usage[task, k]
    for later in q.after[FRONT, q.start[FRONT, task] : q.start[FRONT, task + 1]]:
        t.waiting[later] -= sign


@part
def _close(q: FitQuestion, o: Objective, t: SmoothingTree, archive: Archive, station: int, depth: int) -> bool:
    """Close the station as it is. True if the next one is worth opening."""
    following = station + 1
    t.time_left[following] = t.time_left[station] - t.load[station]
    _add_terms(q, o, t, station, depth)
    cost = _bound(q, o, t, following)
    if cost >= bar(o, archive):
        return False
    if following == q.stations:  # every task was due by now
        keep(archive, t.station, cost)
        return False
    return _is_fresh(o, t, following, len(archive.costs))


@part
def _add_terms(q: FitQuestion, o: Objective, t: SmoothingTree, station: int, depth: int) -> None:
    size, load, before, after = 0, t.load[station], t.terms[station], t.terms[station + 1]
    while size < depth and t.path[depth - 1 - size] != CLOSE:
        t.members[size] = t.near[station, t.path[depth - 1 - size]]
        size += 1
    after[SUMMED] = before[SUMMED] + o.mad * abs(load - o.mean)
    for model in range(len(o.even)):
        work = 0.0
        for task in t.members[:size]:
            work += o.work[task, model]
        t.work_left[station + 1, model] = t.work_left[station, model] - work
        after[SUMMED] += o.ssal * abs(work - o.even[model])
    # A term that the objective does not use stays as it began, so that it never tells two visits apart.
    if o.smoothness:
        after[SQUARES] = before[SQUARES] + (load - o.mean) ** 2
    if o.smoothness or o.loss:
        after[HIGH] = max(before[HIGH], load)
    if o.loss:
        after[MINUS_LOW] = max(before[MINUS_LOW], -load)
    if o.relatedness:
        after[MINUS_USED] = before[MINUS_USED] - (size > 0)
        after[PIECES] = before[PIECES] + count_pieces(q, t.station, t.members[:size], t.seen, t.stack)


@part
def _bound(q: FitQuestion, o: Objective, t: SmoothingTree, station: int) -> float:
    """The cost if the stations from here on shared what is left as evenly as whole ticks allow, each in one piece."""
    terms, rest = t.terms[station], q.stations - station
    low, raised = divmod(t.time_left[station], max(1, rest))
    below, above = low - o.mean, low + 1 - o.mean
    mad, ssal = (rest - raised) * abs(below) + raised * abs(above), 0.0
    for model in range(len(o.even) if rest else 0):
        ssal += abs(t.work_left[station, model] - rest * o.even[model])
    summed = terms[SUMMED] + o.mad * mad + o.ssal * (max(ssal, mad) if t.ssal_covers_mad else ssal)
    squares = terms[SQUARES] + (rest - raised) * below**2 + raised * above**2
    highest = max(int64(terms[HIGH]), low + (raised > 0))
    lowest = min(int64(-terms[MINUS_LOW]), low) if rest else int64(-terms[MINUS_LOW])
    used, pieces = rest - int64(terms[MINUS_USED]), rest + int64(terms[PIECES])
    return float(summed + whole_line(o, q.stations, squares, highest, lowest, used, pieces))


@part
def _is_fresh(o: Objective, t: SmoothingTree, station: int, rows: int) -> bool:
    """Whether too few earlier visits to this state were as good. If so this one is remembered, while there is room."""
    t.placed[len(t.placed) - 1], code = station, np.uint64(0)
    for word in t.placed:
        code = (code ^ word) * MIX
        code ^= code >> np.uint64(32)
    bucket = int64(code * MIX >> np.uint64(32)) & (len(t.latest) - 1)
    visit = t.latest[bucket] - 1
    while visit >= 0 and rows:
        as_good = t.visit_terms[visit, SUMMED] <= t.terms[station, SUMMED] + o.noise / len(t.load)
        for word in range(len(t.placed)):
            as_good &= t.visits[visit, word] == t.placed[word]
        for term in range(1, TERMS):
            as_good &= t.visit_terms[visit, term] <= t.terms[station, term]
        rows, visit = rows - as_good, t.earlier[visit] - 1
    visit = t.cursor[REMEMBERED]
    if rows and visit < len(t.earlier):
        for word in range(len(t.placed)):
            t.visits[visit, word] = t.placed[word]
        for term in range(TERMS):
            t.visit_terms[visit, term] = t.terms[station, term]
        t.earlier[visit], t.latest[bucket], t.cursor[REMEMBERED] = t.latest[bucket], visit + 1, visit + 1
    return rows > 0
