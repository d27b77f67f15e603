"""A state of the layered search: all that the rest of an order needs to know of its start.

A state is one row of integers: the cost so far, a key, and a carry. The key is the units launched of each model and as
much of the last units as the rules can still see. The carry is the operators' offsets. States with the same key have
the same continuations, and a tick more of carry can cost a continuation at most a tick more of overload.

Where the lot repeats, its end meets its own start. The key then also holds the first units, and the carry also holds,
for each station, the offset and the extra overload of an operator who began the lot as late as can be. With the
offset of one who began on time, these fix what happens to any operator between the two, and rise with it.
"""

from typing import NamedTuple

from sequencing.search.cost import add_work, take_turns
from sequencing.search.kernel import part, pasted_part
from sequencing.search.lot import CRITERIA, OVERLOAD, PEAK, UNLEVEL, VIOLATIONS, Ints, Lot

COUNTS = CRITERIA  # the key starts here
RUN_LENGTH = 1  # follows the batch's model, at `StateColumns.run`


class StateColumns(NamedTuple):
    """Where the parts of a row start."""

    run: int  # the model of the last batch if a rule names it, and its length
    tail: int  # the last units, the latest first
    head: int
    carry: int
    stand_in: Ints  # [place in the tail, model]: the first model that the rules cannot tell from this one there


@pasted_part
def extend(lot: Lot, shape: StateColumns, parent: Ints, model: int, place: int, child: Ints) -> None:
    """Fill in the key and the carry of the state that follows from launching `model` at `place`."""
    for column in range(COUNTS, shape.carry):
        child[column] = parent[column]
    child[COUNTS + model] += 1
    child[shape.run], child[shape.run + RUN_LENGTH] = _run_after(lot, shape, parent, model)
    for back in range(shape.head - shape.tail):
        child[shape.tail + back] = shape.stand_in[back, parent[shape.tail + back - 1] if back else model]
    if shape.head + place < shape.carry:
        child[shape.head + place] = model
    if len(child) > shape.carry:
        _carry_on(lot, parent[shape.carry :], model, child[shape.carry :])


@part
def _run_after(lot: Lot, shape: StateColumns, parent: Ints, model: int) -> tuple[int, int]:
    shortest, longest = lot.rules.shortest[model], lot.rules.longest[model]
    telling = longest if longest < lot.rules.run_reach else shortest
    if shortest == 1 and longest >= lot.rules.run_reach:
        return -1, 0
    return model, min(telling, parent[shape.run + RUN_LENGTH] + 1) if parent[shape.run] == model else 1


@part
def _carry_on(lot: Lot, before: Ints, model: int, after: Ints) -> None:
    stations = len(lot.windows)
    add_work(lot, model, before, after)
    if lot.repeats > 1:
        add_work(lot, model, before[stations:], after[stations:])
        for station in range(stations):
            room = lot.windows[station] - lot.loads[model, station]
            extra = max(0, before[stations + station] - room) - max(0, before[station] - room)
            after[2 * stations + station] = before[2 * stations + station] + extra
        take_turns(lot, after[2 * stations :])


@part
def batch_violations(lot: Lot, shape: StateColumns, parent: Ints, model: int, place: int) -> int:
    """What launching `model` adds. A short first batch of a repeating lot may yet be made up by the lot's last."""
    running, length = parent[shape.run], parent[shape.run + RUN_LENGTH]
    if running == model:
        return 1 if length >= lot.rules.longest[model] else 0
    if running < 0 or (lot.repeats > 1 and length == place):
        return 0
    return 1 if length < lot.rules.shortest[running] else 0


@part
def key_hash(shape: StateColumns, state: Ints) -> int:
    value = 0
    for column in range(COUNTS, shape.carry):
        value = (value * 1_000_003 + state[column]) & 0xFFFFFFFFFF
    return value ^ (value >> 19)


@part
def dominates(shape: StateColumns, state: Ints, other: Ints, focus: int) -> bool:
    """Whether no continuation of `other` can beat the same continuation of `state`."""
    for column in range(COUNTS, shape.carry):
        if state[column] != other[column]:
            return False
    for criterion in range(VIOLATIONS, UNLEVEL + 1):
        if state[criterion] != other[criterion]:
            return bool(state[criterion] < other[criterion])
    if focus == PEAK:
        return bool(state[PEAK] <= other[PEAK])
    worst = state[OVERLOAD]
    for column in range(shape.carry, len(state)):
        worst += max(0, state[column] - other[column])
    return bool(worst <= other[OVERLOAD])
