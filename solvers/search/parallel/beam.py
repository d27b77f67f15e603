"""One pass of a beam search whose layers count operators, so that a station with k copies jumps k layers.

A state is the set of tasks placed, with the next station and the moves spent where those matter. Of two ways to one
state the cheaper stays. Invariant: while the pass is whole, no state that could lead to a layout under the bar has
been dropped, so a whole pass proves that there is none but the one that it found.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.instance import Floats, Ints
from solvers.search.beam import MOST_CUTS, unpack
from solvers.search.kernel import int64, kernel, part, routine
from solvers.search.loads import DEPTH, LEAST, MOST, NODES, PLACE, ROOM, SIZE, TAKEN, Forest, TasksLeft, grow
from solvers.search.parallel.loads import (
    COPIED,
    COPIES,
    MOVES,
    NEXT,
    STATION,
    Filling,
    book_time,
    next_staffed_load,
    take_task,
)
from solvers.search.parallel.question import Pricing, StaffingQuestion
from solvers.search.pool import Pool, admit, close, find
from solvers.search.question import TASKS, TIME, Words
from solvers.search.sums import ONE

# The slots of `StaffingBeam.tally`. PARENT is the row of the state in hand, and OWING its moves if it placed no task.
# AHEAD counts the tasks that it has taken from later stations.
WHOLE, WORK, ROWS, FOUND, USED, PARENT, OWING, AHEAD, MOST_COPIED = range(9)
# The slots of `StaffingBeam.values`: the bar, then the cost and the merit of the state in hand.
BAR, COST, MERIT = range(3)
# The notes on a state: the row of its parent, its last station and the copies there, and what it has spent.
ITS_PARENT, ITS_STATION, ITS_COPIES, ITS_MOVES, ITS_COPIED = range(5)


class LayerPools(NamedTuple):
    """A pool for each layer that a station can reach, used in turn."""

    placed: Words  # [layer, slot, word]; the last word tells states with the same tasks apart
    numbers: Floats  # [layer, 3, slot]: score, cost and merit
    links: Ints  # [layer, 4, slot]: the pool's own
    first: Ints  # [layer, bucket]
    notes: NDArray[np.int32]  # [layer, slot, note]
    states: Ints  # [layer]: how many it holds


class StaffingBeam(NamedTuple):
    quota: int  # loads to try for each state and number of copies, once the pass is no longer whole
    patience: int  # search nodes to spend per load
    order: Ints  # the tasks to try first
    bonus: Floats  # [task]: what placing it earns
    outlook: Floats  # [station, moves]: what having come so far earns, by the columns of the question's `staff`
    move_price: float
    copy_price: float
    kind_price: float  # for each operator that the kinds left will need
    hasty: bool  # take the first load that will do, and not the fullest
    tally: Ints
    values: Floats
    work_left: Floats  # [term]
    placed: Words  # [row, word]: every state that was expanded; the last row is the layout found
    notes: NDArray[np.int32]  # [row, note]


@kernel
def search(
    q: StaffingQuestion,
    pricing: Pricing,
    beam: StaffingBeam,
    layers: LayerPools,
    state: TasksLeft,
    forest: Forest,
    filling: Filling,
) -> None:
    """The answer is in `beam.tally`: whether a layout was FOUND, and whether the pass stayed WHOLE."""
    tally, words = beam.tally, len(state.placed)
    for used in range(q.operators):
        layer = used % len(layers.states)
        pool, count = _pool(layers, layer), layers.states[layer]
        close(pool, count)
        layers.states[layer] = 0
        for rank in range(count):
            slot, row = pool.heap[rank], tally[ROWS]
            if forest.halt[0] or row == len(beam.placed) - 1 or (tally[FOUND] and beam.values[BAR] <= 0):
                tally[WHOLE] = False
                return
            for word in range(words):
                beam.placed[row, word] = pool.placed[slot, word]
            for note in range(beam.notes.shape[1]):
                beam.notes[row, note] = layers.notes[layer, slot, note]
            tally[ROWS], tally[USED], tally[PARENT] = row + 1, used, row
            beam.values[COST], beam.values[MERIT] = (
                layers.numbers[layer, COST, slot],
                layers.numbers[layer, MERIT, slot],
            )
            unpack(q.fit, state, beam.placed[row])
            station, quota = int64(pool.placed[slot, words] & np.uint64(0xFFFF)), 2 * len(pool.heap) // count
            quota = 1 if beam.hasty else max(beam.quota, quota)
            while q.most[station] and _open(q, pricing, beam, state, forest, filling, station):
                for copies in range(max(1, q.least[station]), min(q.most[station], q.operators - used) + 1):
                    filling.station[COPIES] = copies
                    _expand(q, pricing, beam, layers, state, forest, filling, quota)
                if q.least[station] or not q.skips:
                    break
                station += 1


@part
def _pool(layers: LayerPools, layer: int) -> Pool:
    links = layers.links[layer]
    return Pool(
        layers.placed[layer], layers.numbers[layer, 0], links[0], links[1], links[2], links[3], layers.first[layer]
    )


@part
def _open(
    q: StaffingQuestion,
    pricing: Pricing,
    beam: StaffingBeam,
    state: TasksLeft,
    forest: Forest,
    filling: Filling,
    station: int,
) -> bool:
    """Take stock of the tasks that are left, and lay out those in reach. False if they need too many moves."""
    tally, later = beam.tally, min(station + 1, len(q.most) - 1)
    spare = owing = int64(beam.notes[tally[PARENT], ITS_MOVES])
    tally[AHEAD] = 0
    for kind in range(len(q.kinds.rule)):
        book_time(q, filling, kind, -filling.time_left[kind])
    for term in range(len(pricing.even)):
        beam.work_left[term] = 0
    for task in range(len(state.left) if len(q.most) + len(q.kinds.rule) + len(pricing.even) > 1 else 0):
        if state.left[task]:
            spare, owing = spare + q.due[station, task], owing + q.due[later, task]
            for at in range(q.kinds.start[task], q.kinds.start[task + 1]):
                book_time(q, filling, q.kinds.kind[at], q.fit.times[task])
            for term in range(len(pricing.even)):
                beam.work_left[term] += pricing.work[task, term]
        else:
            tally[AHEAD] += q.home[task] >= later
    if spare > q.moves:
        return False
    filling.station[STATION], filling.station[NEXT], filling.station[MOVES] = station, later, q.moves - spare
    tally[OWING] = owing
    tally[WHOLE] &= grow(q.fit, state, forest, q.side, int64(0), beam.order)
    tally[WORK] += len(state.left) // 4 + forest.cursor[SIZE] * (2 + forest.sums.shape[1] // 8)
    return True


@routine
def _expand(
    q: StaffingQuestion,
    pricing: Pricing,
    beam: StaffingBeam,
    layers: LayerPools,
    state: TasksLeft,
    forest: Forest,
    filling: Filling,
    quota: int,
) -> None:
    """Offer the loads for this station and number of copies, fullest first."""
    tally, cursor, copies, moves = beam.tally, forest.cursor, filling.station[COPIES], filling.station[MOVES]
    others, room = min(q.operators - tally[USED] - copies, q.seats[filling.station[NEXT]]), q.room[copies]
    spare = room + others * q.fit.capacities[TIME] // q.per[TIME] - state.weight[TIME]
    least, most = int64(0), spare if beam.hasty else copies * spare // (4 * others + copies)
    spare = min(spare, room) if others >= q.owed[filling.station[NEXT]] else -1
    if q.lean and copies > max(1, q.least[filling.station[STATION]]):
        spare = min(spare, room - q.room[copies - 1] - 1)
    loads = cuts = 0
    while least <= spare and cuts < MOST_CUTS and (loads < quota or tally[WHOLE]):
        most = min(most, spare)
        cursor[PLACE], cursor[ROOM], cursor[LEAST], cursor[MOST] = 0, room, least, most
        filling.station[COPIED] = tally[MOST_COPIED] - beam.notes[tally[PARENT], ITS_COPIED]
        for_the_proof = 8 * layers.placed.shape[1] if tally[WHOLE] else 0
        budget = cursor[NODES] = beam.patience * (quota + for_the_proof) + cursor[SIZE]
        while (loads < quota or tally[WHOLE]) and next_staffed_load(q, state, forest, filling):
            loads += _offer(q, pricing, beam, layers, state, forest, filling)
        tally[WORK] += 4 * (budget - cursor[NODES]) + 4
        if cursor[NODES] <= 0:
            tally[WHOLE] = False
            cuts = MOST_CUTS if loads > 0 else cuts + 1
        for depth in range(cursor[DEPTH]):
            take_task(q, forest, filling, forest.task[forest.stack[TAKEN, depth]], -1)
        cursor[DEPTH], filling.station[MOVES] = 0, moves
        least, most = most + 1, 3 * most + 1


@part
def _offer(
    q: StaffingQuestion,
    pricing: Pricing,
    beam: StaffingBeam,
    layers: LayerPools,
    state: TasksLeft,
    forest: Forest,
    filling: Filling,
) -> bool:
    """Put the state after this load in its layer. False if it leads nowhere."""
    tally, tasks, parent = beam.tally, forest.cursor[DEPTH], beam.tally[PARENT]
    here, later, copies = filling.station[STATION], filling.station[NEXT], filling.station[COPIES]
    others = q.operators - tally[USED] - copies
    if tasks == 0 and (here == later or copies != q.least[here]):
        return False
    if not _rest_may_fit(q, state, forest, filling, min(others, q.seats[later])):
        return False
    paid, moves, copied = int64(beam.notes[parent, ITS_MOVES]), tally[OWING], int64(beam.notes[parent, ITS_COPIED])
    merit, ahead = beam.values[MERIT], tally[AHEAD]
    for depth in range(tasks):
        task = forest.task[forest.stack[TAKEN, depth]]
        paid, moves = paid + q.cost[here, task], moves + q.cost[here, task] - q.due[later, task]
        copied, merit = copied + (copies - q.need[task]) * q.size[task], merit + beam.bonus[task]
        ahead += q.home[task] >= later
    cost, to_come = pricing.copied * copied + (beam.values[COST] if pricing.smoothing else 0.0), 0.0
    for term in range(len(pricing.even)):
        work = 0.0
        for depth in range(tasks):
            work += pricing.work[forest.task[forest.stack[TAKEN, depth]], term]
        cost += abs(work - copies * pricing.even[term])
        to_come += abs(beam.work_left[term] - work - others * pricing.even[term])
    if moves > q.moves or cost + to_come >= beam.values[BAR]:
        return False
    if tasks == state.weight[TASKS] and q.owed[later] == 0 and not (pricing.smoothing and others):
        _note(beam.notes[-1], parent, here, copies, paid, copied)
        tally[FOUND], beam.values[BAR] = True, cost - pricing.noise
        tally[MOST_COPIED] = copied - 1 if pricing.copied else tally[MOST_COPIED]
        return True
    leaving = min(q.moves - moves + ahead, q.staff.shape[1] - 1)
    if others < max(1, q.staff[later, leaving]) or q.most[later] == 0:
        return False

    score = merit + beam.outlook[later, leaving] - beam.move_price * moves - beam.copy_price * copied
    for rule in range(len(q.kinds.most)):
        score -= beam.kind_price * filling.operators_left[rule] / q.kinds.most[rule]
    score = -cost - to_come if pricing.smoothing else score
    layer = (tally[USED] + copies) % len(layers.states)
    pool, words = _pool(layers, layer), len(state.placed)
    newcomer = len(pool.heap) - 1
    full = layers.states[layer] == newcomer
    too_poor = full and score <= pool.score[pool.heap[0]]
    if too_poor and not tally[WHOLE]:
        return True
    for word in range(words):
        pool.placed[newcomer, word] = state.placed[word]
    pool.placed[newcomer, words] = later | paid << 16 | (copied if pricing.smoothing else 0) << 40
    for depth in range(tasks):
        task = forest.task[forest.stack[TAKEN, depth]]
        pool.placed[newcomer, task >> 6] |= ONE << np.uint64(task & 63)
    tally[WORK] += 10
    slot = find(pool)
    if slot < 0:
        tally[WHOLE] &= not full
        if too_poor:
            return True
        slot = pool.heap[0] if full else layers.states[layer]
        layers.states[layer] = admit(pool, layers.states[layer], score, parent)
    elif (cost, copied) >= (layers.numbers[layer, COST, slot], int64(layers.notes[layer, slot, ITS_COPIED])):
        return True
    layers.numbers[layer, COST, slot], layers.numbers[layer, MERIT, slot] = cost, merit
    _note(layers.notes[layer, slot], parent, here, copies, paid, copied)
    return True


@part
def _note(notes: NDArray[np.int32], parent: int, station: int, copies: int, moves: int, copied: int) -> None:
    notes[ITS_PARENT], notes[ITS_STATION], notes[ITS_COPIES] = parent, station, copies
    notes[ITS_MOVES], notes[ITS_COPIED] = moves, copied


@part
def _rest_may_fit(q: StaffingQuestion, state: TasksLeft, forest: Forest, filling: Filling, operators: int) -> bool:
    for rule in range(len(q.kinds.most)):
        if filling.operators_left[rule] > operators * q.kinds.most[rule]:
            return False
    for k in range(1, len(q.per)):
        excess = state.weight[k] - operators * q.fit.capacities[k] // q.per[k]
        for depth in range(forest.cursor[DEPTH] if excess > 0 else 0):
            excess -= q.fit.weights[forest.task[forest.stack[TAKEN, depth]], k]
        if excess > 0:
            return False
    return True
