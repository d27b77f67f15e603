"""Every valid layout within a move limit, by a tree search that repairs today's layout.

A node takes one thing that is broken, an overloaded station or two tasks in the wrong order, and branches on which of
the tasks involved is the first to leave home, and where to. The tasks before it stay for good, so no layout is reached
twice. A decided task never moves again; an undecided one is at home.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.instance import Ints, by_station
from solvers.search.kernel import kernel, part
from solvers.search.moves import BARRED, TIME, MoveProblem, clashes, shift

PAUSED, FOUND, EXHAUSTED = 0, 1, 2
DEPTH, LEFT, FREE, TRAIL, CLASH, STAMP, FRESH = range(7)  # in `RepairTree.state`
NEXT, END, STATION, MARK = range(4)  # in a frame
UNSTARTED = -1


class RepairTree(NamedTuple):
    """The whole state of the search, so that it can pause and go on."""

    caps: Ints  # [capacity]
    at: Ints  # [task]
    load: Ints  # [station, capacity]
    leave: Ints  # [task]: the least that it costs away from home
    decided: NDArray[np.bool_]
    pool: Ints  # for each capacity the tasks by home, largest first; then two places a frame
    starts: Ints  # [station]: where its tasks begin in each part of the pool
    need: Ints  # [station]: moves that it takes to relieve it
    forced: Ints  # [station]: moves that precedence forces out of it
    seen: Ints  # [task]: when it was last counted in `forced`
    suspects: Ints  # tasks that were in the wrong order from the start
    trail: Ints  # the decided tasks, in order
    frames: Ints
    state: Ints


def plant(line: MoveProblem, caps: Ints, moves: int) -> RepairTree:
    """Start a search for layouts that keep to `caps` and spend at most `moves`."""
    n, stations = line.cost.shape
    leave = np.partition(line.cost, 1, axis=1)[:, 1].astype(np.int64) if stations > 1 else np.full(n, BARRED)
    orders = [np.lexsort((-use, line.home)) for use in line.use.T]
    owner = np.repeat(np.arange(2 * n), np.diff(line.first))
    wrong = (owner % 2 == 0) & (line.home[line.links] > line.home[owner // 2])
    return RepairTree(
        caps,
        line.home.copy(),
        by_station(line.use, line.home, stations),
        leave,
        leave > moves,
        np.concatenate([*orders, np.zeros(2 * n + 2, np.int64)]),
        np.searchsorted(line.home[orders[0]], np.arange(stations + 1)),
        np.zeros(stations, np.int64),
        np.zeros(stations, np.int64),
        np.zeros(n, np.int64),
        np.unique(owner[wrong] // 2),
        np.zeros(n, np.int64),
        np.zeros((n + 1, 4), np.int64),
        np.array([0, moves, np.count_nonzero(leave == 0), 0, 0, 0, True], np.int64),
    )


def tighten(tree: RepairTree, caps: Ints) -> None:
    """After FOUND: go on under lower caps. What was overloaded still is, so the open frames stay complete."""
    tree.caps[:] = caps
    tree.state[DEPTH] -= 1
    tree.state[FRESH] = True


@kernel
def explore(line: MoveProblem, tree: RepairTree, steps: int) -> int:
    """Go on for some steps. After FOUND, `tree.at` is a valid layout."""
    for _ in range(steps):
        if tree.state[FRESH]:
            tree.state[FRESH] = False
            for station in range(len(tree.need)):
                _assess(line, tree, station)
        elif tree.state[DEPTH] == 0:
            return EXHAUSTED
        elif not _advance(line, tree):
            _retreat(line, tree)
            continue
        if _promising(line, tree) and _branch(line, tree):
            return FOUND
    return PAUSED


@part
def _advance(line: MoveProblem, tree: RepairTree) -> bool:
    """Take back the last frame's move and make its next, if it has one."""
    frame = tree.frames[tree.state[DEPTH] - 1]
    while frame[NEXT] < frame[END]:
        task = tree.pool[frame[NEXT]]
        home = line.home[task]
        if frame[STATION] == UNSTARTED:
            if tree.decided[task]:
                frame[NEXT] += 1
                continue
            _decide(tree, task)
        left = tree.state[LEFT] + line.cost[task, tree.at[task]]
        for station in range(frame[STATION] + 1, len(tree.need)):
            if station != home and line.cost[task, station] <= left:
                frame[STATION] = station
                _place(line, tree, task, station)
                return True
        _place(line, tree, task, home)
        frame[NEXT] += 1
        frame[STATION] = UNSTARTED
        if _needed(tree) > left:
            break
    return False


@part
def _decide(tree: RepairTree, task: int) -> None:
    tree.decided[task] = True
    tree.trail[tree.state[TRAIL]] = task
    tree.state[TRAIL] += 1
    tree.state[FREE] -= tree.leave[task] == 0


@part
def _retreat(line: MoveProblem, tree: RepairTree) -> None:
    tree.state[DEPTH] -= 1
    while tree.state[TRAIL] > tree.frames[tree.state[DEPTH], MARK]:
        tree.state[TRAIL] -= 1
        task = tree.trail[tree.state[TRAIL]]
        tree.decided[task] = False
        tree.state[FREE] += tree.leave[task] == 0
        _assess(line, tree, line.home[task])


@part
def _place(line: MoveProblem, tree: RepairTree, task: int, station: int) -> None:
    source = tree.at[task]
    tree.state[LEFT] += line.cost[task, source] - line.cost[task, station]
    shift(line, tree.at, tree.load, task, station)
    _assess(line, tree, source)
    _assess(line, tree, station)


@part
def _assess(line: MoveProblem, tree: RepairTree, station: int) -> None:
    """The moves that the station needs at least: its free tasks leave, then its largest."""
    need = 0
    for capacity in range(len(tree.caps)):
        excess = tree.load[station, capacity] - tree.caps[capacity]
        if excess > 0:
            need = max(need, _to_shed(line, tree, station, capacity, excess))
    tree.need[station] = need


@part
def _to_shed(line: MoveProblem, tree: RepairTree, station: int, capacity: int, excess: int) -> int:
    begin = capacity * len(tree.at)
    tasks = tree.pool[begin + tree.starts[station] : begin + tree.starts[station + 1]]
    if tree.state[FREE] > 0:
        for task in tasks:
            if not tree.decided[task] and tree.leave[task] == 0:
                excess -= line.use[task, capacity]
    count = 0
    for task in tasks:
        if excess <= 0:
            break
        if not tree.decided[task] and tree.leave[task] > 0:
            excess -= line.use[task, capacity]
            count += 1
    return count if excess <= 0 else BARRED


@part
def _needed(tree: RepairTree) -> int:
    total = 0
    for station in range(len(tree.need)):
        total += tree.need[station]
    return total


@part
def _promising(line: MoveProblem, tree: RepairTree) -> bool:
    """False if the moves that are left cannot mend what is broken."""
    if _needed(tree) > tree.state[LEFT] or not _count_forced(line, tree):
        return False
    total = 0
    for station in range(len(tree.need)):
        total += max(tree.need[station], tree.forced[station])
    return total <= tree.state[LEFT] and _has_room(tree)


@part
def _count_forced(line: MoveProblem, tree: RepairTree) -> bool:
    """Count the tasks that a moved one drags along, and note one of them. False if one of them cannot follow."""
    for station in range(len(tree.forced)):
        tree.forced[station] = 0
    tree.state[STAMP] += 1
    tree.state[CLASH] = -1
    for depth in range(tree.state[DEPTH] - 1, -1, -1):
        task = tree.pool[tree.frames[depth, NEXT]]
        for link in range(line.first[2 * task], line.first[2 * task + 2]):
            other = line.links[link]
            if clashes(line, tree.at, task, link) and tree.seen[other] != tree.state[STAMP]:
                if tree.decided[other]:
                    return False
                tree.seen[other] = tree.state[STAMP]
                tree.forced[tree.at[other]] += tree.leave[other]
                tree.state[CLASH] = other
    return True


@part
def _has_room(tree: RepairTree) -> bool:
    """Each move fills one station, so the emptiest stations, one a move, must have room for all the overload."""
    receivers = tree.state[LEFT] + tree.state[FREE]
    if receivers >= len(tree.need):
        return True
    excess = 0
    for station in range(len(tree.need)):
        tree.forced[station] = tree.caps[TIME] - tree.load[station, TIME]
        excess += max(0, -tree.forced[station])
    for _ in range(receivers):
        if excess <= 0:
            break
        emptiest = 0
        for station in range(len(tree.need)):
            if tree.forced[station] > tree.forced[emptiest]:
                emptiest = station
        excess -= max(0, tree.forced[emptiest])
        tree.forced[emptiest] = 0
    return excess <= 0


@part
def _branch(line: MoveProblem, tree: RepairTree) -> bool:
    """Open a frame on what is broken. If nothing is, say so, and open one on every task to find further layouts."""
    n = len(tree.at)
    one, other = _wrong_pair(line, tree)
    if one >= 0:
        begin = len(tree.caps) * n + 2 * tree.state[DEPTH]
        tree.pool[begin], tree.pool[begin + 1] = one, other
        _open(tree, begin, begin + 2)
        return False
    station, capacity = _worst_overload(tree)
    if station >= 0:
        _open(tree, capacity * n + tree.starts[station], capacity * n + tree.starts[station + 1])
        return False
    _open(tree, 0, n)
    return True


@part
def _open(tree: RepairTree, begin: int, end: int) -> None:
    frame = tree.frames[tree.state[DEPTH]]
    frame[NEXT], frame[END], frame[STATION], frame[MARK] = begin, end, UNSTARTED, tree.state[TRAIL]
    tree.state[DEPTH] += 1


@part
def _wrong_pair(line: MoveProblem, tree: RepairTree) -> tuple[int, int]:
    if tree.state[CLASH] >= 0:
        return tree.state[CLASH], tree.state[CLASH]
    for task in tree.suspects:
        for link in range(line.first[2 * task], line.first[2 * task + 1]):
            if clashes(line, tree.at, task, link):
                return task, line.links[link]
    return -1, -1


@part
def _worst_overload(tree: RepairTree) -> tuple[int, int]:
    worst, which, most = -1, -1, 0.0
    for station in range(len(tree.need)):
        for capacity in range(len(tree.caps)):
            excess = tree.load[station, capacity] - tree.caps[capacity]
            if excess > 0 and excess / (tree.caps[capacity] + 1) > most:
                worst, which, most = station, capacity, excess / (tree.caps[capacity] + 1)
    return worst, which
