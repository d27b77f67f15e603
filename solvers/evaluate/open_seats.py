"""Where one task could go, with all others staying, and break nothing."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from solvers.core.instance import Ints, by_station
from solvers.core.problem import BalanceProblem
from solvers.evaluate.arrange import in_working_order, places_on_u
from solvers.evaluate.schedule import StationSchedule
from solvers.model.kinds import kinds_among
from solvers.model.names import StationNames, check_names
from solvers.model.placement import Placement
from solvers.model.rules import Rules
from solvers.model.sides import SEATS, sides_of
from solvers.rules.translate import translate

NOWHERE = -1
Seat = tuple[int, int]  # a station, and which of its operators


def positions_in(problem: BalanceProblem, start: Placement, codes: Iterable[str]) -> Ints:
    """Where each of the product's tasks is among these stations, or NOWHERE."""
    position = {code: at for at, code in enumerate(codes)}
    stations = start.station_of
    return np.array([position.get(stations.get(task, ""), NOWHERE) for task in problem.ids], np.int64)


def seats_for(problem: BalanceProblem, start: Placement, task: str, crew: int) -> Sequence[int]:
    """Those of a station's operators who can reach the task."""
    if start.design.kind == "two-sided":
        return SEATS[sides_of(problem.product)[task]]
    return range(max(crew, start.design.seats))


def open_seats(
    problem: BalanceProblem, start: Placement, task: str, cycle_time: Fraction | None, rules: Rules, crew: int = 1
) -> list[Seat]:
    """In line order. A seat where nobody works yet is among them."""
    index, count, width = problem.index[task], len(start.codes), max(crew, start.design.seats)
    check_names(problem.product, rules, start.codes)
    by_operator = replace(rules, together=(), apart=(), max_model_load=None)
    instance = translate(problem, by_operator, StationNames(start.codes, count), cycle_time).whole
    given = (in_working_order(problem, start) if start.design.shared else start).by_seat
    lists = [
        [each for each in given.get(divmod(seat, width), ()) if each != task and each in problem.index]
        for seat in range(count * width)
    ]
    seat_of = np.full(len(problem.ids), NOWHERE)
    for seat, tasks in enumerate(lists):
        seat_of[[problem.index[each] for each in tasks]] = seat
    stations = _open_stations(problem, start, task, seat_of // width, rules)
    if instance.allowed is not None:
        stations &= instance.allowed[index, np.minimum(np.arange(count), instance.allowed.shape[1] - 1)]
    free = np.outer(stations, np.isin(np.arange(width), seats_for(problem, start, task, crew))).ravel()
    copies = [1] * len(lists) if start.design.shared else start.design.copies

    def with_task(values: Ints) -> Ints:
        sums: Ints = by_station(values, seat_of + 1, len(lists) + 1)[1:] + values[index]
        return sums

    if cycle_time is not None:
        free &= with_task(instance.times) <= [math.floor(each * cycle_time / problem.tick) for each in copies]
    if cycle_time is not None and (share := rules.max_model_load) is not None:
        heaviest = with_task(problem.model_times)[:, problem.model_times[index] > 0].max(axis=1, initial=0)
        free &= heaviest <= [math.floor(each * share * cycle_time) for each in copies]
    for attribute, most in rules.kinds.items():
        if task in (kind := kinds_among(problem.product.tasks, attribute)):
            free &= [len({kind[each] for each in (*tasks, task) if each in kind}) <= most for tasks in lists]
    if instance.usage is not None:
        used = instance.usage[index] > 0
        free &= (with_task(instance.usage[:, used]) <= instance.limits[used]).all(axis=1)
    seats = [divmod(seat, width) for seat in np.flatnonzero(free).tolist()]
    if cycle_time is None or not start.design.shared:
        return seats
    plans = {at: StationSchedule.of(problem, lists[at * width : (at + 1) * width]) for at, _ in seats}
    return [(at, seat) for at, seat in seats if plans[at].best_turn(index, seat)[0] * problem.tick <= cycle_time]


def _open_stations(problem: BalanceProblem, start: Placement, task: str, at: Ints, rules: Rules) -> NDArray[np.bool_]:
    """What precedence and the task's company leave. `at` has the other tasks' stations."""
    index, count, stations = problem.index[task], len(start.codes), np.arange(len(start.codes))
    first = last = {each: station for each, station in enumerate(at.tolist()) if station != NOWHERE}
    places = [stations]
    if start.design.kind == "u":
        first, last = places_on_u(problem, first, count), places_on_u(problem, first, count, latest=True)
        places.append(2 * count - 1 - stations)
    low = max((first.get(each, 0) for each in problem.predecessors[index]), default=0)
    followers = problem.arcs[problem.arcs[:, 0] == index, 1].tolist()
    high = min((last.get(each, 2 * count) for each in followers), default=2 * count)
    free: NDArray[np.bool_] = np.any([(low <= place) & (place <= high) for place in places], axis=0)
    for groups, wanted in ((rules.together, True), (rules.apart, False)):
        for station in {at[problem.index[other]] for group in groups if task in group for other in group} - {NOWHERE}:
            free &= (stations == station) == wanted
    return free
