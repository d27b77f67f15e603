"""One pass of a beam search over sampled loads, a station per layer. It finds layouts, and proves nothing.

A state is the set of tasks placed so far and the operators who do them. Its loads come from a short local search:
most samples keep the beginning of the best load so far, and draw the rest anew.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.instance import Floats, Ints
from solvers.search.beam import mark, unpack
from solvers.search.chance import below, uniform
from solvers.search.kernel import int64, kernel, part, routine
from solvers.search.loads import TasksLeft
from solvers.search.pool import Pool, admit, close, find
from solvers.search.question import TASKS, TIME
from solvers.search.shapes.loads import PICKS, ROOTS, SIDE, STATION, WORK, Bench, clear, is_allowed, sample
from solvers.search.shapes.question import SEAT_BITS, SEAT_MASK, ShapeQuestion

GAVE_UP, OUT_OF_TRAIL = 0, -1  # any other answer is where the layout's trail ends
COUNT, TRAIL, DUE = range(3)  # the slots of `SampledBeam.tally`
AFRESH = 0.15  # the share of samples that keep nothing


class SampledBeam(NamedTuple):
    quota: int  # samples for each state and crew
    crews: Ints  # the sets of seats to try, as bits; 0 leaves the station empty
    thrift: float  # from 0 to 1: how far idle time counts only for the seats that are taken
    order: Ints  # the tasks, the worthiest last
    bonus: Floats  # [task]
    best: Ints  # picks
    loads: NDArray[np.int32]  # [slot]: how many picks a child's load has, then the picks
    trail: NDArray[np.int32]  # per kept state: its picks, how many, and where its parent's trail ends
    tally: Ints
    halt: Ints


@kernel
def search(q: ShapeQuestion, beam: SampledBeam, state: TasksLeft, bench: Bench, parents: Pool, children: Pool) -> int:
    count, words = int64(1), len(state.placed)
    for station in range(q.fit.stations):
        bench.tally[STATION], beam.tally[COUNT] = station, 0
        quota = max(beam.quota, beam.quota * (len(children.heap) - 1) // (4 * count))
        for rank in range(count):
            slot = parents.heap[rank]
            unpack(q.fit, state, parents.placed[slot, :words])
            _open(q, beam, state, bench)
            for crew in beam.crews:
                if beam.halt[0]:
                    return GAVE_UP
                if _expand(q, beam, state, bench, parents, slot, children, crew, quota if crew else 1):
                    _note(bench, beam.loads[0])
                    return _extend_trail(beam, beam.loads[0], parents.origin[slot])
        count = beam.tally[COUNT]
        close(children, count)
        for child in range(count):
            children.origin[child] = _extend_trail(beam, beam.loads[child], parents.origin[children.origin[child]])
            if children.origin[child] == OUT_OF_TRAIL:
                return OUT_OF_TRAIL
        if count == 0:
            break
        parents, children = children, parents
    return GAVE_UP


@part
def _open(q: ShapeQuestion, beam: SampledBeam, state: TasksLeft, bench: Bench) -> None:
    side, roots, due = bench.tally[SIDE], 0, 0
    for task in beam.order:
        if state.left[task]:
            due += q.fit.due[side, task] <= bench.tally[STATION] and task <= q.fit.twin[task]
            if state.waiting[side, task] == 0 and is_allowed(q, bench, task):
                bench.roots[roots] = task
                roots += 1
    bench.tally[ROOTS], beam.tally[DUE] = roots, due
    bench.tally[WORK] += len(beam.order) // 2


@routine
def _expand(
    q: ShapeQuestion,
    beam: SampledBeam,
    state: TasksLeft,
    bench: Bench,
    parents: Pool,
    slot: int,
    children: Pool,
    crew: int,
    quota: int,
) -> bool:
    """Offer a state's loads for one crew. True, with the load still on the bench, when one completes the line."""
    fit, tally, highest, size = q.fit, bench.tally, -np.inf, 0
    spent = int64(parents.placed[slot, len(state.placed)])
    for _ in range(quota):
        chance = uniform(tally)
        kept = 0 if chance < AFRESH else size - 1 - below(tally, size if chance < 0.6 else min(size, 2 * q.seats + 1))
        sample(q, state, bench, crew, beam.best, max(0, kept))
        score, busy, missed = 0.0, 0, beam.tally[DUE]
        for k in range(tally[PICKS]):
            task = bench.picks[k] >> SEAT_BITS
            score += beam.bonus[task] + fit.times[task]
            busy |= 1 << (bench.picks[k] & SEAT_MASK)
            missed -= fit.due[tally[SIDE], task] <= tally[STATION]
        staff = 0
        for seat in range(q.seats):
            staff += busy >> seat & 1
        score -= fit.cycle * (beam.thrift * max(1, staff) + (1 - beam.thrift) * q.seats)
        if not missed and spent + staff <= q.operators and (staff or not crew):
            if tally[PICKS] == state.weight[TASKS]:
                return True
            _offer(q, beam, state, bench, parents, slot, children, parents.score[slot] + score, spent + staff)
        if score - missed * fit.cycle >= highest:
            highest, size = score - missed * fit.cycle, tally[PICKS]
            for k in range(size):
                beam.best[k] = bench.picks[k]
        clear(q, state, bench)
    return False


@part
def _offer(
    q: ShapeQuestion,
    beam: SampledBeam,
    state: TasksLeft,
    bench: Bench,
    parents: Pool,
    slot: int,
    children: Pool,
    score: float,
    spent: int,
) -> None:
    count, newcomer, picks = beam.tally[COUNT], len(children.heap) - 1, bench.picks[: bench.tally[PICKS]]
    if count == newcomer and score <= children.score[children.heap[0]]:
        return
    later = q.fit.stations - 1 - bench.tally[STATION]
    for k in range(TIME, len(q.per_station)):
        excess = state.weight[k] - min(later * q.per_station[k], (q.operators - spent) * q.fit.capacities[k])
        for pick in picks:
            excess -= q.fit.weights[pick >> SEAT_BITS, k]
        if excess > 0:
            return
    for word in range(len(state.placed)):
        children.placed[newcomer, word] = parents.placed[slot, word]
    children.placed[newcomer, len(state.placed)] = spent
    for pick in picks:
        mark(q.fit, children.placed[newcomer], pick >> SEAT_BITS)
    bench.tally[WORK] += 10
    if find(children) < 0:
        _note(bench, beam.loads[count if count < newcomer else children.heap[0]])
        beam.tally[COUNT] = admit(children, count, score, slot)


@part
def _note(bench: Bench, load: NDArray[np.int32]) -> None:
    load[0] = bench.tally[PICKS]
    for k in range(load[0]):
        load[k + 1] = bench.picks[k]


@part
def _extend_trail(beam: SampledBeam, load: NDArray[np.int32], parent: int) -> int:
    at, size = beam.tally[TRAIL], load[0]
    if at + size + 2 > len(beam.trail):
        return OUT_OF_TRAIL
    for k in range(size):
        beam.trail[at + k] = load[k + 1]
    beam.trail[at + size], beam.trail[at + size + 1] = size, parent
    beam.tally[TRAIL] = at + size + 2
    return int(beam.tally[TRAIL])
