"""Count the violations near a stretch of a lot, from `first` to `last`. A lot that repeats is read as a ring.

With `last` = `first` - 1 the stretch is the cut between two places.
"""

from sequencing.search.kernel import part
from sequencing.search.lot import Ints, Lot, Order


@part
def crowded_windows(lot: Lot, order: Order, first: int, last: int, enough: int) -> int:
    """Those that hold some of the stretch, or both sides of the cut. Counting may stop once it is past `enough`."""
    count, rules = 0, lot.rules
    for rule in range(len(rules.span)):
        has, most, span = rules.has[rule], rules.most[rule], rules.span[rule]
        start, end = _within(lot, first - span + 1, last + span)
        held = _held(has, order, start, min(start + span - 1, end))
        for place in range(start + span - 1, end):
            held += has[order[_on_ring(order, place)]]
            count += held > most
            held -= has[order[_on_ring(order, place - span + 1)]]
        if count > enough:
            break
    return count


@part
def mark_crowded(lot: Lot, order: Order, first: int, last: int, marks: Ints) -> None:
    """Bring `marks` up to date near the stretch. It says of each place whether a crowded window starts there."""
    rules = lot.rules
    start, end = _within(lot, first - rules.reach, last + 1)
    for place in range(start, end):
        marks[_on_ring(order, place)] = 0
    for rule in range(len(rules.span)):
        has, most, span = rules.has[rule], rules.most[rule], rules.span[rule]
        _, stop = _within(lot, start, end + span - 1)
        held = _held(has, order, start, min(start + span - 1, stop))
        for place in range(start, stop - span + 1):
            held += has[order[_on_ring(order, place + span - 1)]]
            marks[_on_ring(order, place)] |= held > most
            held -= has[order[_on_ring(order, place)]]


@part
def is_marked(lot: Lot, marks: Ints, first: int, last: int) -> bool:
    """False if no crowded window touches the stretch."""
    start, end = _within(lot, first - lot.rules.reach + 1, last + 1)
    found = 0
    for place in range(start, end):
        found |= marks[place]
    return found > 0


@part
def odd_batches(lot: Lot, order: Order, first: int, last: int) -> int:
    """Runs cut off by the edge of sight count as they are seen, which is the same before and after any move."""
    rules = lot.rules
    start, end = _within(lot, first - rules.run_reach, last + rules.run_reach + 1)
    count = run = 0
    for place in range(start, end if rules.run_reach else start):
        model = order[_on_ring(order, place)]
        run += 1
        count += run > rules.longest[model]
        if place == end - 1 or order[_on_ring(order, place + 1)] != model:
            count += run < rules.shortest[model]
            run = 0
    return count


@part
def _held(has: Ints, order: Order, start: int, end: int) -> int:
    held = 0
    for place in range(start, end):
        held += has[order[_on_ring(order, place)]]
    return held


@part
def _within(lot: Lot, start: int, end: int) -> tuple[int, int]:
    return (start, end) if lot.repeats > 1 else (max(start, 0), min(end, lot.size))


@part
def _on_ring(order: Order, place: int) -> int:
    """Negative places already count from the end."""
    return place - len(order) if place >= len(order) else place
