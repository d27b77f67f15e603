"""The loads that the next station can take with so many copies, one at a time.

The walk is that of a straight line, over one forest for all numbers of copies. It also counts kinds, moves and copied
tasks. Invariant: if any layout within the limits completes the state, one that costs no more does so with a load that
is listed here.
"""

from typing import NamedTuple

from solvers.core.instance import Ints
from solvers.search.kernel import part
from solvers.search.loads import (
    DEPTH,
    LEAST,
    MOST,
    MOST_BEFORE,
    NODES,
    PLACE,
    ROOM,
    SHIFT,
    SIZE,
    TAKEN,
    Forest,
    TasksLeft,
    before_rival,
    is_free,
    take,
)
from solvers.search.parallel.question import StaffingQuestion
from solvers.search.question import TIME
from solvers.search.sums import can_sum

# The slots of `Filling.station`. MOVES and COPIED are what may still be spent.
STATION, NEXT, COPIES, MOVES, COPIED = range(5)
PASSED_PER_NODE = 16  # tasks that cannot join; under a rule on kinds, that is most of them


class Filling(NamedTuple):
    """The station that is being filled."""

    station: Ints
    moves_before: Ints  # [depth]
    tasks_of: Ints  # [kind]: in the load
    kinds_of: Ints  # [rule]: in the load
    time_left: Ints  # [kind]: outside the load
    operators_left: Ints  # [rule]: what those times need, if each kind had operators of its own


@part
def operators_for(q: StaffingQuestion, time: int) -> int:
    return int(-(-time * q.per[TIME] // q.fit.capacities[TIME]))


@part
def book_time(q: StaffingQuestion, filling: Filling, kind: int, time: int) -> None:
    before = filling.time_left[kind]
    filling.time_left[kind] += time
    filling.operators_left[q.kinds.rule[kind]] += operators_for(q, before + time) - operators_for(q, before)


@part
def take_task(q: StaffingQuestion, forest: Forest, filling: Filling, task: int, sign: int) -> None:
    take(q.fit, forest, task, sign)
    for at in range(q.kinds.start[task], q.kinds.start[task + 1]):
        kind = q.kinds.kind[at]
        filling.kinds_of[q.kinds.rule[kind]] -= filling.tasks_of[kind] > 0
        filling.tasks_of[kind] += sign
        filling.kinds_of[q.kinds.rule[kind]] += filling.tasks_of[kind] > 0
        book_time(q, filling, kind, -sign * q.fit.times[task])


@part
def next_staffed_load(q: StaffingQuestion, state: TasksLeft, forest: Forest, filling: Filling) -> bool:
    """Walk to the next load: the first `DEPTH` places on the stack. False at the end, or when `NODES` runs out."""
    cursor, stack, times = forest.cursor, forest.stack, q.fit.times
    depth, place, room, least, most = cursor[DEPTH], cursor[PLACE], cursor[ROOM], cursor[LEAST], cursor[MOST]
    here, later, copies = filling.station[STATION], filling.station[NEXT], filling.station[COPIES]
    moves, copied, nodes, found = filling.station[MOVES], filling.station[COPIED], cursor[NODES], False
    passed = 0
    while not found and nodes > 0:
        if place < 0 or most < least or moves < 0:  # undo the last task taken, and skip it instead
            if depth == 0:
                break
            depth -= 1
            task = forest.task[stack[TAKEN, depth]]
            take_task(q, forest, filling, task, -1)
            room, most, place = room + times[task], stack[MOST_BEFORE, depth], forest.end[stack[TAKEN, depth]]
            copied += (copies - q.need[task]) * q.size[task]
            moves = filling.moves_before[depth] - q.due[later, task] + q.due[here, task]
            if copies <= q.full_up_to and not q.ruled[task]:
                most = min(most, times[task] - 1)
        elif room < forest.shortest[place]:
            found = least <= room <= most and _undominated(q, state, forest, filling, depth, room)
            place = -1
        else:
            task = forest.task[place]
            toll, extra = q.cost[here, task] - q.due[here, task], (copies - q.need[task]) * q.size[task]
            if times[task] > room or toll > moves or extra > copied or not _can_join(q, state, forest, filling, task):
                place, moves = forest.end[place], moves - q.due[later, task] + q.due[here, task]
                passed += 1
                nodes -= passed % PASSED_PER_NODE == 0
            elif can_sum(forest.sums, place, room - most, room - least, cursor[SHIFT]):
                stack[TAKEN, depth], stack[MOST_BEFORE, depth], filling.moves_before[depth] = place, most, moves
                most = before_rival(q.fit, state, forest, q.side, task, place, most)
                take_task(q, forest, filling, task, 1)
                depth, place, room, moves, copied = (
                    depth + 1,
                    place + 1,
                    room - times[task],
                    moves - toll,
                    copied - extra,
                )
                nodes = 0 if forest.halt[0] else nodes - 1
            else:
                place = -1
    cursor[DEPTH], cursor[PLACE], cursor[ROOM], cursor[MOST], cursor[NODES] = depth, place, room, most, nodes
    filling.station[MOVES], filling.station[COPIED] = moves, copied
    return found


@part
def _can_join(q: StaffingQuestion, state: TasksLeft, forest: Forest, filling: Filling, task: int) -> bool:
    if q.ruled[task]:
        for k in range(q.limits.shape[1]):
            if forest.used[k] + q.fit.usage[task, k] > q.limits[filling.station[COPIES], k]:
                return False
        new, rule = 0, -1
        for at in range(q.kinds.start[task], q.kinds.start[task + 1]):  # a rule's kinds stand together
            kind = q.kinds.kind[at]
            new = (new if q.kinds.rule[kind] == rule else 0) + (filling.tasks_of[kind] == 0)
            rule = q.kinds.rule[kind]
            if filling.kinds_of[rule] + new > q.kinds.most[rule]:
                return False
    return is_free(q.fit, state, forest, q.side, task)


@part
def _undominated(
    q: StaffingQuestion, state: TasksLeft, forest: Forest, filling: Filling, depth: int, room: int
) -> bool:
    """What the walk could not know as it went: rivals met later, and room for a task under a rule."""
    size = forest.cursor[SIZE]
    for k in range(depth):
        if before_rival(q.fit, state, forest, q.side, forest.task[forest.stack[TAKEN, k]], size, room) < room:
            return False
    any_rules = q.limits.shape[1] + len(q.kinds.rule) > 0
    for place in range(size if any_rules and filling.station[COPIES] <= q.full_up_to else 0):
        task = forest.task[place]
        fits = not forest.taken[task] and q.fit.times[task] <= room and q.cost[filling.station[STATION], task] == 0
        if fits and _can_join(q, state, forest, filling, task):
            return False
    return True
