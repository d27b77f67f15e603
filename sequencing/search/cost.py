"""The cost of an order, whole or in part."""

from sequencing.search.compiled import entry, inlined
from sequencing.search.lot import OVERLOAD, PEAK, UNLEVEL, VIOLATIONS, Ints, Lot, Order, Rules


@entry
def score(lot: Lot, order: Order, launched: Ints, drift: Ints, offsets: Ints, cost: Ints) -> None:
    """Add the cost of a whole shift's order to `cost`. The other arrays start as zeros."""
    cost[VIOLATIONS] = violations_around(lot.rules, order, 0, len(order) - 1, lot.repeats > 1)
    for place in range(len(order)):
        model = order[place]
        if lot.levelled:
            cost[UNLEVEL] += off_level(lot, lot.first_unit[model] + launched[model], place)
        launched[model] += 1
        cost[PEAK] = max(cost[PEAK], add_drift(lot, model, drift, drift))
        cost[OVERLOAD] += add_work(lot, model, offsets, offsets)


@inlined
def off_level(lot: Lot, unit: int, place: int) -> int:
    return int(max(0, lot.earliest[unit] - place, place - lot.latest[unit]))


@inlined
def add_drift(lot: Lot, model: int, before: Ints, after: Ints) -> int:
    """Launch a unit, and return the largest drift after it."""
    peak, added = 0, lot.drift[model]
    for column in range(len(added)):
        value = before[column] + added[column]
        after[column] = value
        peak = max(peak, abs(value))
    return peak


@inlined
def add_work(lot: Lot, model: int, before: Ints, after: Ints) -> int:
    """Move the operators' offsets past a unit, and return its overload."""
    overload, loads = 0, lot.loads[model]
    for station in range(len(loads)):
        needed = before[station] + loads[station]
        reached = min(needed, lot.windows[station])
        overload += needed - reached
        after[station] = max(0, reached - lot.pace)
    return overload


@inlined
def violations_around(rules: Rules, order: Order, first: int, last: int, ring: bool) -> int:
    """Violations that touch the places from `first` to `last`, or with `last` = `first` - 1, the cut between them.

    Batches near by are counted too, which cancels out between two orders that differ only there.
    In a ring the order repeats without end; it must then be longer than the rules reach.
    """
    count, size = 0, len(order)
    for rule in range(len(rules.span)):
        start, end = first - rules.span[rule] + 1, last + rules.span[rule]
        if not ring:
            start, end = max(start, 0), min(end, size)
        count += _crowded_windows(rules.has[rule], rules.most[rule], rules.span[rule], order, start, end)
    if rules.run_reach:
        start, end = first - rules.run_reach, last + rules.run_reach + 1
        if not ring:
            start, end = max(start, 0), min(end, size)
        count += _odd_batches(rules, order, start, end)
    return count


@inlined
def _crowded_windows(has: Ints, most: int, span: int, order: Order, start: int, end: int) -> int:
    count = held = 0
    for place in range(start, min(start + span - 1, end)):
        held += has[_at(order, place)]
    for place in range(start + span - 1, end):
        held += has[_at(order, place)]
        count += held > most
        held -= has[_at(order, place - span + 1)]
    return count


@inlined
def _odd_batches(rules: Rules, order: Order, start: int, end: int) -> int:
    count = run = 0
    for place in range(start, end):
        model = _at(order, place)
        run += 1
        count += run > rules.longest[model]
        if place == end - 1 or _at(order, place + 1) != model:
            count += run < rules.shortest[model]
            run = 0
    return count


@inlined
def _at(order: Order, place: int) -> int:
    """The model at a place up to one lap before or after the order."""
    return int(order[place - len(order) if place >= len(order) else place])
