"""Annealing and exhaustive search on the plant's criteria and then the finish, with each order run in full.

A cost is a row of floats that is compared from the left, and the finish is its last. Invariant: `costs[NOW]` is that of
`orders[NOW]`, and `costs[BEST]` that of `orders[BEST]`.
"""

from math import log
from typing import NamedTuple

from sequencing.search.finish.compiled import run_free, run_in_steps
from sequencing.search.finish.exchange import choose_blocks, old_place
from sequencing.search.finish.recurrences import CLEARED, END, LAUNCH, TIE, Floats, Ints, Track
from sequencing.search.kernel import kernel, part
from sequencing.search.moves import uniform
from sequencing.search.units.arrays import (
    CHANGES,
    EXCESS,
    LATE,
    WAITING,
    WINDOWS,
    ChangeArrays,
    RunArrays,
    SpacingArrays,
)

NOW, TRIAL, BEST = range(3)


class Plant(NamedTuple):
    """A shift's units. `column` says where each figure of `arrays` is in a cost: past its end, if it is left out."""

    start: int
    end: int
    started: int
    opening: float
    is_free: bool
    loads: Floats
    model: Ints  # by unit
    earliest: Floats  # by unit
    order: Ints  # by unit, or -1
    due: Floats  # by order
    rank: Ints  # by order
    ranks: int
    column: Ints
    spacing: SpacingArrays
    runs: RunArrays
    changes: ChangeArrays


class OrderTrials(NamedTuple):
    orders: Ints  # [NOW, TRIAL or BEST, position]
    costs: Floats  # with a spare column
    kinds: Ints  # by unit; units of a kind differ in nothing
    models: Ints
    setups: Floats
    earliest: Floats
    lateness: Floats  # by order
    passage: Floats
    tally: Floats
    dice: Ints


@part
def _count_rules(plant: Plant, search: OrderTrials) -> None:
    order, cost, spacing, runs, changes = (
        search.orders[TRIAL],
        search.costs[TRIAL],
        plant.spacing,
        plant.runs,
        plant.changes,
    )
    units = len(order)
    for rule in range(len(spacing.most)):
        found, total, span, counts_windows = 0, 0, spacing.span[rule], spacing.criterion[rule] == WINDOWS
        for last in range(units if counts_windows else units + span - 1):
            found += int(last < units and spacing.has[rule, order[last]] > 0)
            found -= int(last >= span and spacing.has[rule, order[last - span]] > 0)
            if found > spacing.most[rule]:
                total += int(last >= span - 1) if counts_windows else found - spacing.most[rule]
        cost[plant.column[spacing.criterion[rule]]] += total
    for rule in range(len(runs.value)):
        size = 0
        for place in range(units):
            unit, size = order[place], size + 1
            if place + 1 == units or runs.value[rule, order[place + 1]] != runs.value[rule, unit]:
                odd = int(size < runs.shortest[rule, unit]) + max(0, size - runs.longest[rule, unit])
                cost[plant.column[EXCESS]] += odd
                cost[plant.column[WINDOWS]] += odd
                size = 0
    for place in range(units):
        unit = order[place]
        search.models[place], search.earliest[place], search.setups[place] = plant.model[unit], plant.earliest[unit], 0
        for rule in range(len(changes.value) if place else 0):
            if changes.value[rule, order[place - 1]] != changes.value[rule, unit]:
                row, column = changes.row[rule, order[place - 1]], changes.row[rule, unit]
                cost[plant.column[CHANGES]] += changes.cost[rule, row, column]
                search.setups[place] += changes.time[rule, row, column] * (place >= plant.started)


@part
def _count_times(plant: Plant, track: Track, search: OrderTrials) -> None:
    order, cost, passage = search.orders[TRIAL], search.costs[TRIAL], search.passage
    if plant.is_free:
        run_free(
            track, plant.loads, search.models, search.setups, search.earliest, plant.opening, passage, search.tally
        )
    else:
        run_in_steps(
            track, plant.loads, search.models, search.setups, search.earliest, plant.opening, passage, search.tally
        )
    last = passage[LAUNCH, 0]
    for due_order in range(len(plant.due)):
        search.lateness[due_order] = 0
    for place in range(len(order)):
        last, due_order = max(last, passage[END, place]), plant.order[order[place]]
        if due_order >= 0:
            search.lateness[due_order] = max(search.lateness[due_order], passage[END, place] - plant.due[due_order])
    for due_order in range(len(plant.due)):
        if search.lateness[due_order] > TIE:
            cost[plant.column[LATE + plant.rank[due_order]]] += 1
            cost[plant.column[LATE + plant.ranks + plant.rank[due_order]]] += search.lateness[due_order]
    cost[len(cost) - 2] = last - plant.opening
    soonest = search.earliest[plant.end - 1]
    for place in range(plant.end - 2, plant.start - 1, -1):  # the time that the line waits while a later unit could go
        ready = (passage[CLEARED, place - 1] if place else plant.opening) + search.setups[place]
        cost[plant.column[WAITING]] += max(0.0, search.earliest[place] - max(ready, soonest))
        soonest = min(soonest, search.earliest[place])


@part
def _first_difference(costs: Floats, other: int) -> int:
    """The column in which the trial first differs from another cost, or else that of the finish."""
    column = 0
    while column < costs.shape[1] - 2 and abs(costs[TRIAL, column] - costs[other, column]) <= TIE:
        column += 1
    return column


@part
def _take(search: OrderTrials, row: int) -> None:
    for place in range(search.orders.shape[1]):
        search.orders[row, place] = search.orders[TRIAL, place]
    for column in range(search.costs.shape[1]):
        search.costs[row, column] = search.costs[TRIAL, column]


@part
def _next_order(order: Ints, kinds: Ints, start: int, end: int) -> bool:
    """The next arrangement of the kinds, as in a dictionary. There is none after the last."""
    pivot, other = end - 2, end - 1
    while pivot >= start and kinds[order[pivot]] >= kinds[order[pivot + 1]]:
        pivot -= 1
    if pivot < start:
        return False
    while kinds[order[other]] <= kinds[order[pivot]]:
        other -= 1
    order[pivot], order[other] = order[other], order[pivot]
    for place in range((end - pivot - 1) // 2):
        order[pivot + 1 + place], order[end - 1 - place] = order[end - 1 - place], order[pivot + 1 + place]
    return True


@kernel
def try_orders(plant: Plant, track: Track, search: OrderTrials, count: int, temperature: float) -> bool:
    """Try the order on trial and those that follow from it: by annealing, or all in turn if `temperature` is negative.

    Returns whether the last of all has been tried.
    """
    orders, costs, in_turn = search.orders, search.costs, temperature < 0
    rival, finish = BEST if in_turn else NOW, costs.shape[1] - 2
    for _ in range(count):
        for column in range(costs.shape[1]):
            costs[TRIAL, column] = 0
        _count_rules(plant, search)
        column = _first_difference(costs, rival)
        if costs[TRIAL, column] <= costs[rival, column] + TIE:  # or else no times could make up for the rules
            _count_times(plant, track, search)
            column = _first_difference(costs, rival)
            allowed = -temperature * log(uniform(search.dice) + 1e-12) if column == finish and not in_turn else 0.0
            if costs[TRIAL, column] <= costs[rival, column] + allowed:
                _take(search, NOW)
                column = _first_difference(costs, BEST)
                if costs[TRIAL, column] < costs[BEST, column] - TIE:
                    _take(search, BEST)
        if in_turn:
            if not _next_order(orders[TRIAL], search.kinds, plant.start, plant.end):
                return True
            continue
        a, b, c, d = choose_blocks(search.dice, plant.start, plant.end)
        for place in range(orders.shape[1]):
            orders[TRIAL, place] = orders[NOW, old_place(place, a, b, c, d) if d <= plant.end else place]
    return False
