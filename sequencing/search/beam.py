"""One layer of a dynamic programme over the starts of orders, cut to a beam where it grows too wide.

`expand` lists each state's children whose bounds are within the limits; `select` keeps the best ranked that no other
dominates. If no layer had to be cut, every order within the limits is kept or matched by one that is.
"""

from typing import NamedTuple

from sequencing.search.cost import add_drift, add_work
from sequencing.search.kernel import kernel, part
from sequencing.search.lot import CRITERIA, OVERLOAD, PEAK, UNLEVEL, VIOLATIONS, Floats, Ints, Lot, Order
from sequencing.search.states import COUNTS, StateColumns, batch_violations, dominates, extend, key_hash

NOW, TO_COME = 0, 2  # where each pair of columns starts in `Scratch.spacing`
LONGEST_CHAIN = 48  # states that a new one is compared with; missing a dominator costs only room


class LayerLimits(NamedTuple):
    focus: int  # the criterion to improve; those after it are left at 0
    limits: Ints  # the most that one lot may cost
    floor: int  # a peak that cannot be avoided, so that lower ones are all alike
    overload_scale: float
    slack: Ints  # by t, the first t places less the units that are due in them
    tighter: Ints  # by t, the next t with less slack


class Children(NamedTuple):
    origin: Order  # parent * models + model
    cost: Ints
    rank: Floats


class Scratch(NamedTuple):
    """What all children of one parent have in common, and room for one child."""

    drift: Ints
    work_left: Ints
    spacing: Ints  # [rule, whether the next unit has the option]: violations now, then the fewest still to come
    child: Ints


@kernel
def expand(
    lot: Lot, shape: StateColumns, ask: LayerLimits, states: Ints, place: int, scratch: Scratch, out: Children
) -> int:
    """Returns the number of children."""
    count, models = 0, len(lot.demand)
    for parent in range(len(states)):
        state = states[parent]
        _look_at_spacing(lot, shape, state, place, scratch.spacing)
        _look_at_work(lot, state, scratch)
        unlevel, squares = _level_after_no_launch(lot, state, place + 1)
        due = _first_full_stretch(lot, ask, state, place) if lot.levelled else lot.size + 1
        for model in range(models):
            launched = state[COUNTS + model]
            if launched == lot.demand[model] or (place < len(lot.front) and model != lot.front[place]):
                continue
            cost, unit = out.cost[count], lot.first_unit[model] + launched
            unlevel_bound = cost[UNLEVEL] = 0
            if lot.levelled:
                too_early, was_overdue = lot.earliest[unit] > place, lot.latest[unit] <= place
                cost[UNLEVEL] = state[UNLEVEL] + unlevel + too_early - was_overdue
                delays_another = lot.latest[unit] >= due
                unlevel_bound = cost[UNLEVEL] + delays_another
            if unlevel_bound > ask.limits[UNLEVEL]:
                continue
            violations_bound = _violations(lot, shape, state, model, place, scratch.spacing, cost)
            if violations_bound > ask.limits[VIOLATIONS]:
                continue
            merit = _weigh_work(lot, shape, ask, state, model, place, scratch, cost)
            if merit >= 0:
                evenness = squares + 2 * (launched - (place + 1) * lot.demand[model] / lot.size) + 1
                out.rank[count] = 1e7 * violations_bound + 1e4 * unlevel_bound + merit + 0.01 * evenness
                out.origin[count] = parent * models + model
                count += 1
    return count


@part
def _look_at_spacing(lot: Lot, shape: StateColumns, state: Ints, place: int, spacing: Ints) -> None:
    rules = lot.rules
    for rule in range(len(rules.span)):
        has, most, span = rules.has[rule], rules.most[rule], rules.span[rule]
        held = left = 0
        for back in range(span - 1):
            held += has[state[shape.tail + back]]
        for model in range(len(lot.demand)):
            left += has[model] * (lot.demand[model] - state[COUNTS + model])
        for option in range(2):
            spacing[rule, NOW + option] = place >= span - 1 and held + option > most
            spacing[rule, TO_COME + option] = _fewest_crowded(left - option, lot.size - place - 1, most, span)


@part
def _fewest_crowded(units: int, places: int, most: int, span: int) -> int:
    """The bound of `sequencing.bounds.fewest_crowded`, with its classes of windows taken in two groups."""
    windows, rest = places // span, places % span
    over, room = units - rest - windows * most, span - most
    if windows == 0 or over <= 0:
        return 0
    return (rest + 1) * ((over + room - 1) // room) + (room + most - rest - 1) * max(0, (over - 1) // room)


@part
def _violations(lot: Lot, shape: StateColumns, state: Ints, model: int, place: int, spacing: Ints, cost: Ints) -> int:
    """Note the child's violations in `cost`, and return a bound on those of the whole lot."""
    now, to_come = state[VIOLATIONS] + batch_violations(lot, shape, state, model, place), 0
    for rule in range(len(spacing)):
        option = lot.rules.has[rule, model]
        now += spacing[rule, NOW + option]
        to_come += spacing[rule, TO_COME + option]
    cost[VIOLATIONS] = now
    return int(now + to_come)


@part
def _level_after_no_launch(lot: Lot, state: Ints, places: int) -> tuple[int, float]:
    """How far these counts would be outside the level rule after so many places, and their squared deviations."""
    outside, squares = 0, 0.0
    for model in range(len(lot.demand)):
        ahead = state[COUNTS + model] * lot.size - places * lot.demand[model]
        if abs(ahead) >= lot.size:
            outside += abs(ahead) // lot.size
        squares += (ahead / lot.size) ** 2
    return outside, squares


@part
def _first_full_stretch(lot: Lot, ask: LayerLimits, state: Ints, place: int) -> int:
    """The least t such that units due in the first t places need all that are left of them; 0 if they need more."""
    end = place + 2
    while end <= lot.size:
        early = 0
        for model in range(len(lot.demand)):
            launched = state[COUNTS + model]
            early += launched > 0 and lot.latest[lot.first_unit[model] + launched - 1] >= end
        if early >= ask.slack[end]:
            return end if early == ask.slack[end] else 0
        end = ask.tighter[end]
    return lot.size + 1


@part
def _look_at_work(lot: Lot, state: Ints, scratch: Scratch) -> None:
    for column in range(len(scratch.drift)):
        scratch.drift[column] = 0
    for station in range(len(scratch.work_left)):
        scratch.work_left[station] = 0
    for model in range(len(lot.demand)):
        launched = state[COUNTS + model]
        _add_times(scratch.drift, lot.drift[model], launched)
        _add_times(scratch.work_left, lot.loads[model], lot.demand[model] - launched)


@part
def _add_times(totals: Ints, row: Ints, times: int) -> None:
    for column in range(len(totals)):
        totals[column] += row[column] * times


@part
def _weigh_work(
    lot: Lot, shape: StateColumns, ask: LayerLimits, state: Ints, model: int, place: int, scratch: Scratch, cost: Ints
) -> float:
    """Note the child's peak and overload in `cost`, and return its rank on them: negative if it is past a limit."""
    after = scratch.child
    cost[PEAK] = max(state[PEAK], ask.floor, add_drift(lot, model, scratch.drift, after))
    if cost[PEAK] > ask.limits[PEAK]:
        return -1.0
    if ask.focus == PEAK:
        cost[OVERLOAD], squares = 0, 0.0
        for column in range(len(scratch.drift)):
            squares += float(after[column]) ** 2
        scale = ask.limits[PEAK] + 1.0
        return float(100 * cost[PEAK] / scale + squares / scale**2)
    bound = cost[OVERLOAD] = state[OVERLOAD] + add_work(lot, model, state[shape.carry :], after)
    behind, time_left = 0, (lot.size - place - 2) * lot.pace
    for station in range(len(lot.windows) if time_left >= 0 else 0):
        needed = after[station] + scratch.work_left[station] - lot.loads[model, station]
        if lot.paces[station] == lot.pace:  # it holds for a station without copies
            bound += max(0, needed - time_left - lot.windows[station])
        behind += after[station]
    return float((bound + 0.3 * behind) / ask.overload_scale) if bound <= ask.limits[OVERLOAD] else -1.0


@kernel
def select(
    lot: Lot,
    shape: StateColumns,
    focus: int,
    states: Ints,
    place: int,
    children: Children,
    ranking: Ints,
    kept: Ints,
    origins: Order,
    links: Order,
) -> int:
    """Fill `kept` and `origins`, and return how many were kept; a full `kept` means that the layer was cut.

    `links` is a hash table, all -1 at the start: a link for each kept state, then as many buckets as fit.
    """
    count, width, models = 0, len(kept), len(lot.demand)
    for child in ranking:
        state, origin = kept[count], children.origin[child]
        extend(lot, shape, states[origin // models], origin % models, place, state)
        for criterion in range(CRITERIA):
            state[criterion] = children.cost[child, criterion]
        link, length = width + key_hash(shape, state) % (len(links) - width), 0
        while links[link] >= 0 and not dominates(shape, kept[links[link]], state, focus):
            link, length = links[link], length + 1
        if links[link] < 0:
            if length < LONGEST_CHAIN:
                links[link] = count
            origins[count] = origin
            count += 1
            if count == width:
                break
    return count
