"""Station filling, the one routine under every published method.

Stations are opened one after another and never reopened. A task is *ready* once all its predecessors are placed; a
rule picks among the ready tasks until it closes the station. Invariant: `ready[:count]` holds exactly the unplaced
tasks with `waiting == 0`, and `sequence[:placed]` the placed ones, in an order that respects precedence.

`keys` steer the rule: a distinct priority for each task, highest first.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.instance import Floats, Ints
from solvers.search.kernel import kernel, part

FITTING = 0  # the first task that fits
SERIAL = 1  # the first task, and a new station if it does not fit
RANDOM = 2  # any task that fits; the keys are uniform draws from [0, 1), one for each pick
CRITICAL = 3  # as FITTING, but a task that starts the longest remaining path goes first
LEAST_IDLE = 4  # the set of tasks that leaves least idle time; the keys must respect precedence
SERIAL_THEN_LEAST_IDLE = 5

READY, PLACED = 0, 1  # how many tasks are each, in `FillState.sizes`
NONE = -1
ANY_TIME = np.iinfo(np.int64).max


class Graph(NamedTuple):
    """The successors of task `i` are `successors[first[i]:first[i + 1]]`."""

    times: Ints
    first: Ints
    successors: Ints
    predecessor_counts: Ints
    paths: Ints  # the longest path from a task to the end, itself included


class FillState(NamedTuple):
    """A layout in the making. The last three are stacks for the least-idle search."""

    waiting: Ints
    ready: Ints
    sequence: Ints
    assignment: Ints
    sizes: Ints  # at READY and PLACED
    trial: Ints
    trial_counts: Ints
    best: Ints

    @property
    def ready_count(self) -> int:
        return int(self.sizes[READY])


def new_state(tasks: int) -> FillState:
    return FillState(*np.zeros((len(FillState._fields), tasks + 2), np.int64))


@part
def _first_fitting(times: Ints, ready: Ints, count: int, keys: Floats, room: int, below: float) -> int:
    """The place in `ready` of the task that fits and has the highest key under `below`."""
    best, highest = NONE, -np.inf
    for slot in range(count):
        task = ready[slot]
        key = keys[task] if (times[task] <= room) & (keys[task] < below) else -np.inf
        if key > highest:
            best, highest = slot, key
    return best


@part
def _random_fitting(times: Ints, ready: Ints, count: int, draw: float, room: int) -> int:
    fitting = 0
    for slot in range(count):
        fitting += times[ready[slot]] <= room
    skip = int(draw * fitting)
    for slot in range(count):
        skip -= times[ready[slot]] <= room
        if skip < 0:
            return slot
    return NONE


@part
def _critical_fitting(graph: Graph, ready: Ints, count: int, keys: Floats, room: int) -> int:
    """Placing a task shortens no other task's path to the end, so the paths need no update."""
    longest = 0
    for slot in range(count):
        longest = max(longest, graph.paths[ready[slot]])
    best = NONE
    for slot in range(count):
        task = ready[slot]
        if graph.paths[task] == longest and graph.times[task] <= room and (best < 0 or keys[task] > keys[ready[best]]):
            best = slot
    return best if best != NONE else _first_fitting(graph.times, ready, count, keys, room, np.inf)


@part
def _release(graph: Graph, state: FillState, task: int, count: int) -> int:
    """Count the task as done for its successors, appending those that become ready."""
    for arc in range(graph.first[task], graph.first[task + 1]):
        successor = graph.successors[arc]
        state.waiting[successor] -= 1
        state.ready[count] = successor
        is_ready = state.waiting[successor] == 0
        count += is_ready  # any other task is written over, which is quicker than a branch
    return count


@part
def _place(graph: Graph, state: FillState, slot: int, station: int) -> int:
    """Put a ready task at the station, and return its time."""
    task, count = state.ready[slot], state.sizes[READY] - 1
    state.ready[slot] = state.ready[count]
    state.assignment[task] = station
    state.sequence[state.sizes[PLACED]] = task
    state.sizes[PLACED] += 1
    state.sizes[READY] = _release(graph, state, task, count)
    return int(graph.times[task])


@part
def _least_idle_set(graph: Graph, state: FillState, keys: Floats, room: int, sets: int) -> int:
    """Leave in `best` the fullest of the first `sets` sets of tasks that fit, and return its size.

    Depth first with falling keys, so that each set is met once. Every step is undone before the end.
    """
    count, depth, below = state.sizes[READY], 0, np.inf
    least, size = room, 0
    while True:
        slot = _first_fitting(graph.times, state.ready, count, keys, room, below) if sets > 0 and least > 0 else NONE
        if slot != NONE:
            task = state.ready[slot]
            state.trial[depth], state.trial_counts[depth] = task, count
            count = _release(graph, state, task, count)
            depth, room, sets = depth + 1, room - graph.times[task], sets - 1
            if room < least:
                least, size = room, depth
                for level in range(depth):
                    state.best[level] = state.trial[level]
        elif depth == 0:
            return size
        else:
            depth -= 1
            task, count = state.trial[depth], state.trial_counts[depth]
            room += graph.times[task]
            for arc in range(graph.first[task], graph.first[task + 1]):
                state.waiting[graph.successors[arc]] += 1
        below = keys[task]


@part
def _pick_until_full(graph: Graph, state: FillState, keys: Floats, rule: int, station: int, room: int) -> int:
    while True:
        count = state.sizes[READY]
        if count == 0:
            return room
        if rule == RANDOM:
            slot = _random_fitting(graph.times, state.ready, count, keys[state.sizes[PLACED]], room)
        elif rule == CRITICAL:
            slot = _critical_fitting(graph, state.ready, count, keys, room)
        else:
            slot = _first_fitting(graph.times, state.ready, count, keys, room if rule == FITTING else ANY_TIME, np.inf)
        if slot == NONE or graph.times[state.ready[slot]] > room:
            return room
        room -= _place(graph, state, slot, station)


@kernel
def begin(graph: Graph, state: FillState) -> None:
    """Start a layout with no task placed."""
    count = 0
    for task in range(len(graph.times)):
        state.waiting[task] = graph.predecessor_counts[task]
        state.ready[count] = task
        count += state.waiting[task] == 0
    state.sizes[READY], state.sizes[PLACED] = count, 0


@kernel
def fill_station(graph: Graph, state: FillState, keys: Floats, rule: int, sets: int, station: int, cycle: int) -> int:
    """Fill one station by the rule and return its load. No task may be longer than the cycle."""
    room = cycle
    if rule == SERIAL_THEN_LEAST_IDLE:
        room = _pick_until_full(graph, state, keys, rule, station, room)
    if rule >= LEAST_IDLE:
        for level in range(_least_idle_set(graph, state, keys, room, sets)):
            slot = 0
            while state.ready[slot] != state.best[level]:
                slot += 1
            room -= _place(graph, state, slot, station)
        rule = FITTING  # for tasks that take no time, and those that a search cut short did not reach
    return cycle - _pick_until_full(graph, state, keys, rule, station, room)


@kernel
def fill_lines(
    graph: Graph,
    state: FillState,
    keys: Floats,
    rule: int,
    sets: int,
    cycle: int,
    most: int,
    out: tuple[Ints, Ints, Ints],
) -> None:
    """One layout for each row of keys; `out` takes their station counts, assignments and sequences.

    A layout is dropped half made, with a count above `most`, once it is sure to need more stations than that.
    """
    stations, assignments, sequences = out
    tasks, work = len(graph.times), 0
    for task in range(tasks):
        work += graph.times[task]
    for run in range(len(keys)):
        begin(graph, state)
        left, used = work, int(np.int64(0))  # a bare 0 would have fill_station compiled again, for that literal
        while state.sizes[READY] > 0 and used + (left + cycle - 1) // cycle <= most:
            left -= fill_station(graph, state, keys[run], rule, sets, used, cycle)
            used += 1
        stations[run] = used if state.sizes[READY] == 0 else most + 1
        for task in range(tasks):
            assignments[run, task], sequences[run, task] = state.assignment[task], state.sequence[task]
