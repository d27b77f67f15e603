"""The loads that the next station can take, one at a time.

The tasks in reach of the station are laid out as a forest in preorder, each below the predecessor that frees it
last. A load is a walk along that order which takes a task or skips its whole subtree, and a subset-sum table over
the same walk says beforehand whether the station can still be filled well enough.

Invariant: if any layout completes the state, one does so with a load that is listed here. Left out are only loads
with room for another free task, and loads in which a task could give way to a rival (Jackson's rule).
"""

from typing import NamedTuple

import numpy as np

from solvers.core.instance import Ints
from solvers.search.kernel import int64, part
from solvers.search.question import Bools, FitQuestion, Words
from solvers.search.sums import can_sum, tabulate

# The slots of `Forest.cursor`.
SIZE, LAST_DUE, DEPTH, PLACE, ROOM, LEAST, MOST, NODES, SHIFT = range(9)
# The rows of `Forest.stack` while the forest grows, and while it is walked.
TASK, PARENT = 0, 1
TAKEN, MOST_BEFORE = 0, 1


class TasksLeft(NamedTuple):
    """The tasks that are left, unpacked."""

    placed: Words  # a bit per task
    left: Bools
    waiting: Ints  # [side, task]: predecessors that are left
    weight: Ints  # of the tasks that are left, in each weighting


class Forest(NamedTuple):
    cursor: Ints
    task: Ints  # [place]
    end: Ints  # [place]: the first place past its subtree
    parent: Ints  # [place]
    shortest: Ints  # [place]: the shortest time from here on
    sums: Words  # [place, word]
    place: Ints  # [task]; -1 when out of reach
    freed: Ints  # [task]: predecessors seen while growing
    chain: Ints  # [task]: the longest chain of them
    stack: Ints  # [2, n]: task and parent while growing; place and `MOST` of each taken task while walking
    taken: Bools
    used: Ints  # [capacity]
    halt: Ints  # set from outside to end the search


def all_left(question: FitQuestion) -> TasksLeft:
    n, waiting = len(question.times), np.diff(question.start)[::-1].copy()
    weight = question.weights[question.twin >= np.arange(n)].sum(axis=0)
    return TasksLeft(np.zeros(n // 64 + 1, np.uint64), np.ones(n, np.bool_), waiting, weight)


def new_forest(question: FitQuestion, words: int, most_places: int, halt: Ints) -> Forest:
    n = len(question.times)
    cursor = np.zeros(SHIFT + 1, np.int64)
    cursor[SHIFT] = (question.cycle // (64 * words)).bit_length()
    sums = np.zeros((min(n, most_places) + 1, (question.cycle >> int(cursor[SHIFT])) // 64 + 1), np.uint64)
    task, end, parent, shortest, freed, chain = np.zeros((6, n + 1), np.int64)
    place, stack, taken = np.full(n, -1, np.int64), np.zeros((2, n), np.int64), np.zeros(n, np.bool_)
    used = np.zeros(len(question.limits), np.int64)
    return Forest(cursor, task, end, parent, shortest, sums, place, freed, chain, stack, taken, used, halt)


@part
def grow(q: FitQuestion, state: TasksLeft, forest: Forest, side: int, station: int, order: Ints) -> bool:
    """Lay out the tasks in reach of a station, roots in `order`. False if there was no room for them all."""
    rewind(q, forest, int64(0), int64(0))
    for task in range(len(q.times)):
        forest.place[task], forest.freed[task], forest.chain[task] = -1, 0, 0
    stack, top, due = forest.stack, 0, 0
    for k in range(len(order) - 1, -1, -1):
        task = order[k]
        is_due = state.left[task] & (q.due[side, task] <= station)
        due += is_due
        stack[TASK, top], stack[PARENT, top] = task, -1
        is_root = state.left[task] & (state.waiting[side, task] == 0)
        top += is_root  # any other task is written over, which is quicker than a branch
    column = min(q.stations - 1 - station if side else station, q.allowed.shape[1] - 1)
    size, last_due = int64(0), -1
    while top and size < len(forest.sums) - 1:
        top -= 1
        task = stack[TASK, top]
        chain = forest.chain[task] + q.times[task]
        if chain > q.cycle or not q.allowed[task, column]:
            continue
        forest.task[size], forest.parent[size], forest.place[task] = task, stack[PARENT, top], size
        if q.due[side, task] <= station:
            due, last_due = due - 1, size
        for arc in range(q.start[side, task], q.start[side, task + 1]):
            later = q.after[side, arc]
            forest.freed[later] += 1
            forest.chain[later] = max(forest.chain[later], chain)
            if state.left[later] and forest.freed[later] == state.waiting[side, later]:
                stack[TASK, top], stack[PARENT, top] = later, size
                top += 1
        size += 1
    forest.cursor[SIZE] = size
    forest.cursor[LAST_DUE] = size if due else last_due  # past the end when a due task is out of reach
    _measure_subtrees(q, forest, size)
    tabulate(forest.sums, q.times, forest.task, forest.end, 0 if due else size, forest.cursor[SHIFT])
    return top == 0


@part
def _measure_subtrees(q: FitQuestion, forest: Forest, size: int) -> None:
    forest.shortest[size] = q.cycle + 1
    for place in range(size):
        forest.end[place] = place + 1
    for place in range(size - 1, -1, -1):
        forest.shortest[place] = min(forest.shortest[place + 1], q.times[forest.task[place]])
        parent = forest.parent[place]
        if parent >= 0:
            forest.end[parent] = max(forest.end[parent], forest.end[place])


@part
def rewind(q: FitQuestion, forest: Forest, least: int, most: int) -> None:
    """Start on the loads whose idle time is from `least` to `most`."""
    cursor = forest.cursor
    for depth in range(cursor[DEPTH]):
        take(q, forest, forest.task[forest.stack[TAKEN, depth]], -1)
    cursor[DEPTH], cursor[ROOM], cursor[LEAST], cursor[MOST] = 0, q.cycle, least, most
    cursor[PLACE] = -1 if cursor[LAST_DUE] == cursor[SIZE] else 0


@part
def next_load(q: FitQuestion, state: TasksLeft, forest: Forest, side: int, station: int) -> bool:
    """Walk to the next load: the first `DEPTH` places on the stack. False at the end, or when `NODES` runs out."""
    cursor, stack = forest.cursor, forest.stack
    depth, place, room, least, most = cursor[DEPTH], cursor[PLACE], cursor[ROOM], cursor[LEAST], cursor[MOST]
    nodes, found = cursor[NODES], False
    while not found and nodes > 0:
        if place < 0 or most < least:  # undo the last task taken, and skip it instead
            if depth == 0:
                break
            depth -= 1
            task = forest.task[stack[TAKEN, depth]]
            take(q, forest, task, -1)
            room += q.times[task]
            most = stack[MOST_BEFORE, depth] if q.uses[task] else min(stack[MOST_BEFORE, depth], q.times[task] - 1)
            place = -1 if q.due[side, task] <= station else forest.end[stack[TAKEN, depth]]
        elif room < forest.shortest[place]:
            found = place > cursor[LAST_DUE] and least <= room <= most
            found = found and _undominated(q, state, forest, side, depth, room)
            place = -1
        else:
            task = forest.task[place]
            if q.times[task] > room or not _can_join(q, state, forest, side, task):
                place = -1 if q.due[side, task] <= station else forest.end[place]
            elif can_sum(forest.sums, place, room - most, room - least, cursor[SHIFT]):
                stack[TAKEN, depth], stack[MOST_BEFORE, depth] = place, most
                most = before_rival(q, state, forest, side, task, place, most)
                take(q, forest, task, 1)
                depth, place, room = depth + 1, place + 1, room - q.times[task]
                nodes = 0 if forest.halt[0] else nodes - 1
            else:
                place = -1
    cursor[DEPTH], cursor[PLACE], cursor[ROOM], cursor[MOST], cursor[NODES] = depth, place, room, most, nodes
    return found


@part
def take(q: FitQuestion, forest: Forest, task: int, sign: int) -> None:
    forest.taken[task] = forest.taken[q.twin[task]] = sign > 0
    if q.uses[task]:
        for k in range(len(q.limits)):
            forest.used[k] += sign * q.usage[task, k]


@part
def is_free(q: FitQuestion, state: TasksLeft, forest: Forest, side: int, task: int) -> bool:
    if state.waiting[side, task]:
        for arc in range(q.start[1 - side, task], q.start[1 - side, task + 1]):
            earlier = q.after[1 - side, arc]
            if state.left[earlier] and not forest.taken[earlier]:
                return False
    return True


@part
def _can_join(q: FitQuestion, state: TasksLeft, forest: Forest, side: int, task: int) -> bool:
    if q.uses[task]:
        for k in range(len(q.limits)):
            if forest.used[k] + q.usage[task, k] > q.limits[k]:
                return False
    return not forest.taken[task] and is_free(q, state, forest, side, task)


@part
def before_rival(q: FitQuestion, state: TasksLeft, forest: Forest, side: int, task: int, passed: int, most: int) -> int:
    """The most idle time, up to `most`, at which no free rival among the first `passed` places could replace it."""
    for k in range(q.rivals.shape[2]):
        rival = q.rivals[side, task, k]
        if rival < 0 or q.times[rival] - q.times[task] > most:
            break
        if 0 <= forest.place[rival] < passed and not forest.taken[rival] and is_free(q, state, forest, side, rival):
            return int(q.times[rival] - q.times[task] - 1)
    return most


@part
def _undominated(q: FitQuestion, state: TasksLeft, forest: Forest, side: int, depth: int, room: int) -> bool:
    """What the walk could not know as it went: rivals met later, and room for a task that takes other capacities."""
    size = forest.cursor[SIZE]
    for k in range(depth):
        if before_rival(q, state, forest, side, forest.task[forest.stack[TAKEN, k]], size, room) < room:
            return False
    for place in range(size if len(q.limits) else 0):
        task = forest.task[place]
        if not forest.taken[task] and q.times[task] <= room and _can_join(q, state, forest, side, task):
            return False
    return True
