"""One pass of a beam search that fills a station per layer, from the front, the back, or the tighter of the two.

A state is the set of tasks placed so far. Each layer keeps its best states by score: tasks that are hard to place
earn a bonus, and idle time costs. Invariant: while the pass is whole, no state that could lead to a layout has been
dropped, so a whole pass that runs out of states proves that there is none.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from solvers.core.instance import Floats, Ints
from solvers.search.kernel import int64, kernel, part, routine
from solvers.search.loads import DEPTH, NODES, ROOM, SIZE, TAKEN, Forest, TasksLeft, grow, next_load, rewind
from solvers.search.pool import Pool, admit, close, find
from solvers.search.question import BACK, BOTH, FRONT, TASKS, TIME, FitQuestion, Words
from solvers.search.sums import ONE

FOUND, REFUTED, GAVE_UP, OUT_OF_TRAIL = range(4)
# The slots of `Beam.tally`.
WHOLE, WORK, COUNT, TRAIL = range(4)

# A state's entry in the trail ends with these three, counted back from its end.
ITS_TASKS, ITS_STATION, ITS_PARENT = 3, 2, 1
MOST_CUTS = 3  # bands of idle time in which a state may run out of nodes before it has a load
SAMPLED_STATES = 6
SAMPLED_LOADS = 100


class Beam(NamedTuple):
    sides: int  # FRONT, BACK or BOTH
    quota: int  # loads to try per state, once the pass is no longer whole
    patience: int  # search nodes to spend per load
    order: Ints  # [side, k]: the tasks to try first
    bonus: Floats  # [side, task]
    tally: Ints
    filled: Ints  # [side]: stations so far
    trail: NDArray[np.int32]  # per kept state: its new tasks, how many, their station, and where its parent's ends
    assignment: Ints  # the answer


@kernel
def search(q: FitQuestion, beam: Beam, state: TasksLeft, forest: Forest, parents: Pool, children: Pool) -> int:
    """FOUND with the layout in `beam.assignment`, REFUTED, or one of the two that say nothing."""
    tally, count = beam.tally, beam.tally[COUNT]
    for _ in range(q.stations):
        side = beam.sides
        if side == BOTH:
            side = _tighter_side(q, beam, state, forest, parents, count)
        tally[COUNT] = 0
        for rank in range(count):
            if forest.halt[0]:
                return GAVE_UP
            slot = parents.heap[rank]
            quota = max(beam.quota, 2 * len(children.heap) // count)
            if _expand(q, beam, state, forest, parents, slot, children, side, quota, np.bool_(True)) < 0:
                _read_layout(q, beam, state, side, parents.origin[slot])
                return FOUND
        count = tally[COUNT]
        close(children, count)
        if count == 0:
            break
        if not _extend_trail(q, beam, parents, children, side):
            return OUT_OF_TRAIL
        beam.filled[side] += 1
        parents, children = children, parents
    return REFUTED if tally[WHOLE] else GAVE_UP


@part
def _tighter_side(q: FitQuestion, beam: Beam, state: TasksLeft, forest: Forest, parents: Pool, count: int) -> int:
    """The side with fewer loads in a sample of the states: idle time that cannot be avoided shows there first."""
    samples, lead = min(SAMPLED_STATES, 1 + count // 8), 0.0
    for k in range(2 * samples):
        slot, side = parents.heap[k // 2 * count // samples], k % 2
        loads = _expand(q, beam, state, forest, parents, slot, parents, side, int64(SAMPLED_LOADS), np.bool_(False))
        choice = loads + forest.cursor[SIZE] / len(q.times)
        lead += choice if side == FRONT else -choice
    return BACK if lead > 0 else FRONT


@routine
def _expand(
    q: FitQuestion,
    beam: Beam,
    state: TasksLeft,
    forest: Forest,
    parents: Pool,
    slot: int,
    children: Pool,
    side: int,
    quota: int,
    keep: np.bool_,
) -> int:
    """Count a state's loads, fullest first, and `keep` the children. -1 when a load completes the line."""
    tally, cursor, station = beam.tally, forest.cursor, beam.filled[side]
    unpack(q, state, parents.placed[slot])
    complete = grow(q, state, forest, side, station, beam.order[side])
    later = q.stations - beam.filled[FRONT] - beam.filled[BACK] - 1
    spare = min(q.cycle, (later + 1) * q.cycle - state.weight[TIME])
    # Bands of idle time, from a part of the station's fair share upwards.
    loads, least, most = 0, int64(0), spare // (4 * later + 1)
    tally[WHOLE] &= complete or not keep
    tally[WORK] += len(q.times) // 4 + cursor[SIZE] * (2 + forest.sums.shape[1] // 8)
    cuts = 0
    while least <= spare and cuts < MOST_CUTS:
        rewind(q, forest, least, most)
        proving = keep and tally[WHOLE]
        for_the_proof = 8 * len(children.heap) if proving else 0
        budget = cursor[NODES] = beam.patience * (quota + for_the_proof) + cursor[SIZE]
        while (loads < quota or (keep and tally[WHOLE])) and next_load(q, state, forest, side, station):
            if _rest_may_fit(q, state, forest, later):
                loads += 1
                if keep and cursor[DEPTH] == state.weight[TASKS]:
                    return -1
                if keep:
                    _offer(q, beam, forest, parents, slot, children, side)
        tally[WORK] += 4 * (budget - cursor[NODES])
        if cursor[NODES] <= 0:
            tally[WHOLE] &= not keep
            cuts = MOST_CUTS if loads > 0 else cuts + 1
        if loads >= quota and not (keep and tally[WHOLE]):
            break
        least, most = most + 1, min(spare, 3 * most + 1)
    return loads


@part
def unpack(q: FitQuestion, state: TasksLeft, placed: Words) -> None:
    """Neighbours in a beam are much alike, so only the difference from the last state is worked through."""
    for word in range(len(placed)):
        changed = placed[word] ^ state.placed[word]
        state.placed[word] = placed[word]
        while changed:
            task = 64 * word + int64(trailing_zeros(changed))
            changed &= changed - ONE
            state.left[task] = not state.left[task]
            sign = 1 if state.left[task] else -1
            for k in range(len(state.weight) if task <= q.twin[task] else 0):
                state.weight[k] += sign * q.weights[task, k]
            for side in range(2):
                for arc in range(q.start[side, task], q.start[side, task + 1]):
                    state.waiting[side, q.after[side, arc]] += sign


@part
def _rest_may_fit(q: FitQuestion, state: TasksLeft, forest: Forest, later: int) -> bool:
    for k in range(1, len(q.capacities)):
        excess = state.weight[k] - later * q.capacities[k]
        for depth in range(forest.cursor[DEPTH] if excess > 0 else 0):
            excess -= q.weights[forest.task[forest.stack[TAKEN, depth]], k]
        if excess > 0:
            return False
    return True


@part
def _offer(q: FitQuestion, beam: Beam, forest: Forest, parents: Pool, slot: int, children: Pool, side: int) -> None:
    tally, newcomer = beam.tally, len(children.heap) - 1
    score = parents.score[slot] - forest.cursor[ROOM]
    for depth in range(forest.cursor[DEPTH]):
        score += beam.bonus[side, forest.task[forest.stack[TAKEN, depth]]]
    full = tally[COUNT] == newcomer
    too_poor = full and score <= children.score[children.heap[0]]
    if too_poor and not tally[WHOLE]:
        return
    for word in range(children.placed.shape[1]):
        children.placed[newcomer, word] = parents.placed[slot, word]
    for depth in range(forest.cursor[DEPTH]):
        task = forest.task[forest.stack[TAKEN, depth]]
        mark(q, children.placed[newcomer], task)
    tally[WORK] += 10
    if find(children) < 0:
        tally[WHOLE] &= not full
        if not too_poor:
            tally[COUNT] = admit(children, tally[COUNT], score, slot)


@part
def mark(q: FitQuestion, placed: Words, task: int) -> None:
    placed[task >> 6] |= ONE << np.uint64(task & 63)
    placed[q.twin[task] >> 6] |= ONE << np.uint64(q.twin[task] & 63)


@part
def _station(q: FitQuestion, beam: Beam, side: int) -> int:
    return int(q.stations - 1 - beam.filled[BACK] if side else beam.filled[FRONT])


@part
def _extend_trail(q: FitQuestion, beam: Beam, parents: Pool, children: Pool, side: int) -> bool:
    """Note how each child came about. False when the trail is full."""
    trail, at = beam.trail, beam.tally[TRAIL]
    for child in range(beam.tally[COUNT]):
        if at + len(q.times) + 3 > len(trail):
            return False
        parent, start = children.origin[child], at
        for word in range(children.placed.shape[1]):
            new = children.placed[child, word] ^ parents.placed[parent, word]
            while new:
                trail[at] = 64 * word + int64(trailing_zeros(new))
                new, at = new & (new - ONE), at + 1
        trail[at], trail[at + 1], trail[at + 2] = at - start, _station(q, beam, side), parents.origin[parent]
        at += 3
        children.origin[child] = at
    beam.tally[TRAIL] = at
    return True


@part
def _read_layout(q: FitQuestion, beam: Beam, state: TasksLeft, side: int, at: int) -> None:
    for task in range(len(q.times)):
        if state.left[task]:
            beam.assignment[task] = _station(q, beam, side)
    while at:
        for k in range(at - ITS_TASKS - beam.trail[at - ITS_TASKS], at - ITS_TASKS):
            beam.assignment[beam.trail[k]] = beam.trail[at - ITS_STATION]
        at = beam.trail[at - ITS_PARENT]
