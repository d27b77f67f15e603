"""Annealing on the finish time alone, in whole numbers.

Each unit carries the state of the line just after its launch, counted from the next launch, and the time that it
added. A move is followed only until the line is in a state that it was in before, since all goes on as it did from
there. Invariant: `states` and `added` are those of `order`, and `totals[NOW]` is its finish time.
"""

from math import log
from typing import NamedTuple

from sequencing.search.finish.exchange import choose_blocks, old_place
from sequencing.search.kernel import kernel, part
from sequencing.search.lot import Ints
from sequencing.search.moves import uniform

FREE, INDEXED, IN_STEPS = range(3)
NOW, BEST, DRAIN = range(3)


class Memory(NamedTuple):
    """What a state holds. `FREE`: for each station, when its last units left. `INDEXED`, with no copies: the least
    length of each coming step. `IN_STEPS`: when each station's last units are done, then the model at each place.
    """

    kind: int
    loads: Ints  # [model, station], with a last row of zeros for an empty place
    pace: int
    places: int
    copies: Ints
    first: Ints
    span: Ints
    slack: Ints
    column: Ints  # where each station's times begin, the latest first; and where the last one's end


class Chain(NamedTuple):
    """With n units, `states` has a row for each, one for the empty line, one for each place on trial, and two spare."""

    start: int
    end: int
    model: Ints  # by unit
    order: Ints
    best: Ints
    states: Ints
    added: Ints  # by row of `states`
    touched: Ints  # the unit of each row on trial
    totals: Ints
    dice: Ints


@part
def _advance(memory: Memory, states: Ints, old: int, model: int, new: int) -> int:
    """Launch a unit, and return the time until the next can follow."""
    loads, column, stations = memory.loads, memory.column, len(memory.copies)
    if memory.kind == INDEXED:
        for station in range(1, stations):
            states[new, station - 1] = max(states[old, station], loads[model, station])
        states[new, stations - 1] = memory.pace
        return int(max(states[old, 0], loads[model, 0]))
    step, times = memory.pace, column[stations]
    if times > stations or memory.kind == IN_STEPS:
        for at in range(1, states.shape[1]):
            states[new, at] = states[old, at - 1]
    if memory.kind == FREE and times == stations:
        leaves = 0
        for station in range(stations - 1):
            leaves = states[new, station] = max(leaves + loads[model, station], states[old, station + 1])
        states[new, stations - 1] = leaves + loads[model, stations - 1]
        step = max(step, states[new, 0])
    elif memory.kind == FREE:
        leaves = 0
        for station in range(stations):
            at = column[station]
            leaves = max(
                max(leaves, states[old, at + memory.copies[station] - 1]) + loads[model, station], states[old, at]
            )
            if station + 1 < stations:
                leaves = max(leaves, states[old, column[station + 2] - 1])
            states[new, at] = leaves
        step = max(step, states[new, memory.copies[0] - 1])
    else:
        states[new, times] = model
        for station in range(stations):
            at = column[station]
            work = loads[states[new, times + memory.first[station]], station]
            states[new, at] = states[old, at + memory.copies[station] - 1] + work
            step = max(step, states[new, at + memory.span[station] - 1] + memory.slack[station])
    for at in range(times):
        states[new, at] = max(0, states[new, at] - step)
    return step


@kernel
def anneal_models(memory: Memory, chain: Chain, effort: int, temperature: float) -> None:
    """Try moves until `effort` units have been launched. With an effort of 0, set the chain up."""
    order, states, added, model = chain.order, chain.states, chain.added, chain.model
    units, width, stations, totals = len(order), states.shape[1], len(memory.copies), chain.totals
    sets_up = effort == 0
    while effort > 0 or sets_up:
        a, b, c, d = (0, 0, 0, 0) if sets_up else choose_blocks(chain.dice, chain.start, chain.end)
        effort -= 1
        if d > chain.end or (b - a == 1 and d - c == 1 and model[order[a]] == model[order[c]]):
            continue
        place, row, count, change, drain = a, order[a - 1] if a else units, 0, 0, totals[DRAIN]
        empty_places = memory.places - 1 if memory.kind == IN_STEPS else 0
        while place < units + empty_places:
            was = old_place(place, a, b, c, d)
            if place < units and not sets_up:
                before, at = order[was - 1] if was else units, 0
                while at < width and states[row, at] == states[before, at]:
                    at += 1
                if at == width:
                    if place >= d:
                        break
                    place = a + d - c if place < a + d - c else a + d - b if place < a + d - b else d
                    row = order[old_place(place - 1, a, b, c, d)]
                    continue
            new = units + 1 + count if place < units else 2 * units + 1 + place % 2
            step = _advance(memory, states, row, model[order[was]] if place < units else len(memory.loads) - 1, new)
            if place < units:
                chain.touched[count], added[new] = order[was], step
                count, change = count + 1, change + step - added[order[was]]
            else:
                drain = step + (drain if place > units else 0)
            place, row, effort = place + 1, new, effort - 1
        if place == units + empty_places:
            rest = 0
            for at in range(stations - 1 if memory.kind == INDEXED else memory.column[stations]):
                rest = rest + states[row, at] if memory.kind == INDEXED else max(rest, states[row, at])
            drain = rest + (drain if empty_places else 0)
        change += drain - totals[DRAIN]
        if change > 0 and not sets_up and change > -temperature * log(uniform(chain.dice) + 1e-12):
            continue
        for trial in range(count):
            unit = chain.touched[trial]
            added[unit] = added[units + 1 + trial]
            for at in range(width):
                states[unit, at] = states[units + 1 + trial, at]
        for place in range(a, d):
            chain.touched[place] = order[old_place(place, a, b, c, d)]
        for place in range(a, d):
            order[place] = chain.touched[place]
        totals[NOW], totals[DRAIN] = totals[NOW] + change, drain
        if totals[NOW] < totals[BEST] or sets_up:
            totals[BEST] = totals[NOW]
            for place in range(units):
                chain.best[place] = order[place]
        sets_up = False
