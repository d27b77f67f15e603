"""Annealing under a move limit.

A step changes the station of one or two tasks, and sends moved tasks home until the limit holds again. Overloads and
tasks in the wrong order are only penalised, so the walk can start from a broken layout and cross between valid ones.
Energy is counted in mean task times.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.core.instance import Floats, Ints, by_station
from solvers.search.kernel import kernel, part
from solvers.search.moves import BARRED, TIME, MoveProblem, clashes, shift

SPARE, MOVED, FAULTS, CHANGES, HOT, RANDOM = range(6)  # in `RepairWalk.state`
SSAL, SQUARES, MAD, CUT, TOLL = range(5)  # in `RepairWalk.weights`; CUT is for an arc between stations, TOLL for a move
ROUGHNESS, BEST = range(2)  # in `RepairWalk.values`
TASK, SOURCE, TARGET = range(3)  # in a row of `RepairWalk.changes`
MOST_CHANGES = 4
WRONG_ORDER = 0.5  # the energy of two tasks in the wrong order


class RepairWalk(NamedTuple):
    """The whole state of a walk, so that it can pause and go on."""

    caps: Ints  # [capacity]
    scales: Floats  # [capacity]: the energy of one unit of overload
    weights: Floats  # what makes up roughness, which is minimised over valid layouts
    at: Ints  # [task]
    load: Ints  # [station, capacity]
    overloads: Ints  # [station]: how many of its capacities are exceeded
    offset: Floats  # [station, model]: its work less the mean
    order: Ints  # the tasks by station
    place: Ints  # [task]: in `order`
    starts: Ints  # [station]: in `order`
    moved: Ints  # the tasks away from home come first
    slot: Ints  # [task]: in `moved`
    changes: Ints  # [change, 3]: the task, source and target of this step's changes
    best: Ints  # [task]: the smoothest valid layout so far
    values: Floats
    state: Ints


def set_out(line: MoveProblem, at: Ints, caps: Ints, moves: int, weights: Floats, seed: int) -> RepairWalk:
    """Start a walk from the assignment `at`, which may spend at most `moves`."""
    n, stations = line.cost.shape
    load, work = by_station(line.use, at, stations), by_station(line.work, at, stations)
    overloads = (load > caps).sum(axis=1)
    owner = np.repeat(np.arange(2 * n), np.diff(line.first))
    faults = overloads.sum() + np.count_nonzero((owner % 2 == 0) & (at[line.links] > at[owner // 2]))
    order, moved = np.argsort(at, kind="stable"), np.argsort(at == line.home, kind="stable")
    spare = moves - line.cost[np.arange(n), at].sum()
    return RepairWalk(
        caps,
        np.count_nonzero(line.use, axis=0) / np.maximum(1, line.use.sum(axis=0)),
        weights,
        at.copy(),
        load,
        overloads,
        work - work.mean(axis=0),
        order,
        np.argsort(order),
        np.searchsorted(at[order], np.arange(stations + 1)),
        moved,
        np.argsort(moved),
        np.zeros((MOST_CHANGES, 3), np.int64),
        at.copy(),
        np.array([0.0, math.inf if faults else 0.0]),
        np.array([spare, np.count_nonzero(at != line.home), faults, 0, overloads.argmax(), seed], np.int64),
    )


@kernel
def anneal(line: MoveProblem, walk: RepairWalk, steps: int, heat: float, cooling: float) -> int:
    """Walk on; `walk.values[BEST]` is finite once `walk.best` is valid. Without weights it ends there."""
    smoothing = walk.weights[SSAL] + walk.weights[SQUARES] + walk.weights[MAD] + walk.weights[CUT] > 0
    for step in range(steps):
        if walk.values[BEST] < math.inf and not smoothing and walk.weights[TOLL] == 0:
            return step
        heat *= cooling
        if not _propose(line, walk):
            continue
        strain, roughness = _apply(line, walk, smoothing)
        energy = strain + roughness
        if energy > 0 and (energy > 12 * heat or _below(walk, 2**24) >= 2**24 * math.exp(-energy / heat)):
            _undo(line, walk, smoothing)
            continue
        _accept(line, walk)
        walk.values[ROUGHNESS] += roughness
        if walk.state[FAULTS] == 0 and walk.values[ROUGHNESS] < walk.values[BEST] - 1e-12:
            walk.values[BEST] = walk.values[ROUGHNESS]
            for task in range(len(walk.at)):
                walk.best[task] = walk.at[task]
    return steps


@part
def _below(walk: RepairWalk, bound: int) -> int:
    """A random number from 0 to below `bound`, by Knuth's linear congruential generator."""
    drawn = np.uint64(walk.state[RANDOM]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    walk.state[RANDOM] = np.int64(drawn)
    return int(np.int64((drawn >> np.uint64(32)) * np.uint64(bound) >> np.uint64(32)))


@part
def _propose(line: MoveProblem, walk: RepairWalk) -> bool:
    """Note a step's changes. False if they lead nowhere or past the limit."""
    walk.state[CHANGES] = 0
    task = _pick(walk)
    source, target = walk.at[task], _target(line, walk, task)
    spare = walk.state[SPARE] - _note(line, walk, task, target)
    if source == target:
        return False
    kind = _below(walk, 8)
    if kind < 5 and walk.starts[target] < walk.starts[target + 1]:
        other = _member(walk, target)
        spare -= _note(line, walk, other, source if kind < 4 else _target(line, walk, other))
    while -BARRED // 2 < spare < 0 and walk.state[CHANGES] < MOST_CHANGES and walk.state[MOVED] > 0:
        back = walk.moved[_below(walk, walk.state[MOVED])]
        spare -= _note(line, walk, back, line.home[back])
    return bool(spare >= 0)


@part
def _note(line: MoveProblem, walk: RepairWalk, task: int, station: int) -> int:
    """Add a change, unless the task has one; returns the moves that it costs."""
    count = walk.state[CHANGES]
    for earlier in range(count):
        if walk.changes[earlier, TASK] == task:
            return BARRED
    walk.changes[count, TASK], walk.changes[count, SOURCE], walk.changes[count, TARGET] = task, walk.at[task], station
    walk.state[CHANGES] += 1
    return int(line.cost[task, station] - line.cost[task, walk.at[task]])


@part
def _pick(walk: RepairWalk) -> int:
    kind = _below(walk, 8)
    if kind < 3 and walk.overloads[walk.state[HOT]] > 0:
        return _member(walk, walk.state[HOT])
    if kind < 6 and walk.state[MOVED] > 0:
        return int(walk.moved[_below(walk, walk.state[MOVED])])
    return _below(walk, len(walk.at))


@part
def _member(walk: RepairWalk, station: int) -> int:
    return int(walk.order[walk.starts[station] + _below(walk, walk.starts[station + 1] - walk.starts[station])])


@part
def _target(line: MoveProblem, walk: RepairWalk, task: int) -> int:
    """Mostly a station between the task's predecessors and successors; now and then its home, or one step further."""
    kind = _below(walk, 16)
    if kind < 4 and walk.at[task] != line.home[task]:
        return int(line.home[task])
    low, high = 0, len(walk.load) - 1
    for link in range(line.first[2 * task], line.first[2 * task + 1]):
        low = max(low, walk.at[line.links[link]])
    for link in range(line.first[2 * task + 1], line.first[2 * task + 2]):
        high = min(high, walk.at[line.links[link]])
    if low > high or kind == 15:
        low, high = max(0, min(low, high) - 1), min(len(walk.load) - 1, max(low, high) + 1)
    return low + _below(walk, high - low + 1)


@part
def _apply(line: MoveProblem, walk: RepairWalk, smoothing: bool) -> tuple[float, float]:
    """Make the changes; returns the rise in strain, which is what is broken, and in roughness."""
    strain = roughness = 0.0
    for change in range(walk.state[CHANGES]):
        task, target = walk.changes[change, TASK], walk.changes[change, TARGET]
        if smoothing:
            roughness += _roughen(line, walk, task, target)
        roughness += walk.weights[TOLL] * (line.cost[task, target] - line.cost[task, walk.at[task]])
        strain += _strain(line, walk, task, target)
    return strain, roughness


@part
def _strain(line: MoveProblem, walk: RepairWalk, task: int, target: int) -> float:
    source, rise = walk.at[task], 0.0
    if source == target:
        return rise
    for capacity in range(len(walk.caps)):
        use, cap = line.use[task, capacity], walk.caps[capacity]
        left, joined = walk.load[source, capacity] - cap, walk.load[target, capacity] - cap
        rise += walk.scales[capacity] * (max(0, left - use) - max(0, left) + max(0, joined + use) - max(0, joined))
    wrong = -_wrong(line, walk.at, task)
    shift(line, walk.at, walk.load, task, target)
    return rise + WRONG_ORDER * (wrong + _wrong(line, walk.at, task))


@part
def _wrong(line: MoveProblem, at: Ints, task: int) -> int:
    count = 0
    for link in range(line.first[2 * task], line.first[2 * task + 2]):
        count += clashes(line, at, task, link)
    return count


@part
def _roughen(line: MoveProblem, walk: RepairWalk, task: int, target: int) -> float:
    """Carry the task's work over to the target, and return what that adds to stage 2's objective."""
    source, ssal, cut = walk.at[task], 0.0, 0
    if source == target:
        return 0.0
    for model in range(line.work.shape[1]):
        ssal -= abs(walk.offset[source, model]) + abs(walk.offset[target, model])
        walk.offset[source, model] -= line.work[task, model]
        walk.offset[target, model] += line.work[task, model]
        ssal += abs(walk.offset[source, model]) + abs(walk.offset[target, model])
    for link in range(line.first[2 * task], line.first[2 * task + 2]):
        cut += int(walk.at[line.links[link]] == source) - int(walk.at[line.links[link]] == target)
    time = float(line.use[task, TIME])
    left, joined = walk.load[source, TIME] - line.mean_load, walk.load[target, TIME] - line.mean_load
    mad = abs(left - time) - abs(left) + abs(joined + time) - abs(joined)
    squares = 2 * time * (time + joined - left)
    weights = walk.weights
    return float(weights[SSAL] * ssal + weights[SQUARES] * squares + weights[MAD] * mad + weights[CUT] * cut)


@part
def _undo(line: MoveProblem, walk: RepairWalk, smoothing: bool) -> None:
    for change in range(walk.state[CHANGES]):
        task, source = walk.changes[change, TASK], walk.changes[change, SOURCE]
        if smoothing:
            for model in range(line.work.shape[1]):
                walk.offset[walk.at[task], model] -= line.work[task, model]
                walk.offset[source, model] += line.work[task, model]
        shift(line, walk.at, walk.load, task, source)


@part
def _accept(line: MoveProblem, walk: RepairWalk) -> None:
    """Bring the lists and counts up to date. Faults are counted by making the changes again, one by one."""
    for change in range(walk.state[CHANGES]):
        walk.at[walk.changes[change, TASK]] = walk.changes[change, SOURCE]
    for change in range(walk.state[CHANGES]):
        task, source, target = walk.changes[change, TASK], walk.changes[change, SOURCE], walk.changes[change, TARGET]
        walk.state[FAULTS] -= _wrong(line, walk.at, task)
        walk.at[task] = target
        walk.state[FAULTS] += _wrong(line, walk.at, task) + _recount(walk, source) + _recount(walk, target)
        walk.state[SPARE] += line.cost[task, source] - line.cost[task, target]
        _relist(line, walk, task, source, target)
    stations = len(walk.load)
    station = _below(walk, stations)
    for _ in range(stations):
        station = station + 1 if station + 1 < stations else 0
        if walk.overloads[station] > 0:
            break
    walk.state[HOT] = station


@part
def _recount(walk: RepairWalk, station: int) -> int:
    before, walk.overloads[station] = walk.overloads[station], 0
    for capacity in range(len(walk.caps)):
        walk.overloads[station] += walk.load[station, capacity] > walk.caps[capacity]
    return int(walk.overloads[station] - before)


@part
def _relist(line: MoveProblem, walk: RepairWalk, task: int, source: int, target: int) -> None:
    for station in range(source + 1, target + 1):
        walk.starts[station] -= 1
        _put(walk.order, walk.place, task, walk.starts[station])
    for station in range(source, target, -1):
        _put(walk.order, walk.place, task, walk.starts[station])
        walk.starts[station] += 1
    if source == line.home[task]:
        _put(walk.moved, walk.slot, task, walk.state[MOVED])
        walk.state[MOVED] += 1
    if target == line.home[task]:
        walk.state[MOVED] -= 1
        _put(walk.moved, walk.slot, task, walk.state[MOVED])


@part
def _put(tasks: Ints, places: Ints, task: int, place: int) -> None:
    other = tasks[place]
    tasks[places[task]], places[other] = other, places[task]
    tasks[place], places[task] = task, place
