"""A given layout made ready to be measured: in the line's kind, on the right legs of a U, and in working order."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from solvers.core import graph
from solvers.core.problem import BalanceProblem
from solvers.errors import InputError
from solvers.evaluate.schedule import schedules
from solvers.model.design import SHAPED, LineKind
from solvers.model.placement import Placement
from solvers.model.sides import SEATS, sides_of


def in_working_order(problem: BalanceProblem, start: Placement) -> Placement:
    """Leave out tasks that the product lacks, and put each task after its predecessors at the same station."""
    known = tuple(tuple(task for task in tasks if task in problem.index) for tasks in start.tasks)
    if not any(known):
        raise InputError("the layout has none of the product's tasks; is it a layout of another product?", "from")
    start = replace(start, tasks=known)
    if start.design.shared:
        return _unstuck(problem, Placement.shaped(start.design.kind, start.codes, start.by_seat))
    if start.design.kind != "u":
        return replace(start, tasks=tuple(_ordered(problem, tasks) for tasks in known))
    back = _way_back(problem, start)
    legs = ([[task for task in tasks if (task in back) == leg] for leg in (False, True)] for tasks in known)
    return replace(
        start, tasks=tuple(_ordered(problem, out) + _ordered(problem, home) for out, home in legs), back=back
    )


def as_kind(problem: BalanceProblem, start: Placement, kind: LineKind) -> Placement:
    """A plain list of tasks by station, on a shaped line. A task for either side goes where less work is."""
    start = start.read_as(kind)
    if kind not in SHAPED or start.design.kind != "straight":
        return start
    if kind != "two-sided":
        return Placement.shaped(kind, start.codes, {(at, 0): tasks for at, tasks in enumerate(start.by_station)})
    sides = sides_of(problem.product)
    seats: dict[tuple[int, int], list[str]] = {}
    for station, tasks in enumerate(start.by_station):
        times = {task: int(problem.instance.times[problem.index[task]]) for task in tasks if task in problem.index}
        loads, hands = [0, 0], {}
        for task in sorted(times, key=lambda task: (len(SEATS[sides[task]]), -times[task])):
            hands[task] = min(SEATS[sides[task]], key=loads.__getitem__)
            loads[hands[task]] += times[task]
        seats |= {(station, seat): [task for task in tasks if hands.get(task, 0) == seat] for seat in (0, 1)}
    return Placement.shaped(kind, start.codes, seats)


def places_on_u(
    problem: BalanceProblem, stations: Mapping[int, int], count: int, latest: bool = False
) -> dict[int, int]:
    """The first, or the `latest`, of each task's two places that precedence leaves it. Places count along the U."""
    before = graph.successors(len(problem.ids), problem.arcs) if latest else problem.predecessors
    places: dict[int, int] = {}
    for task in problem.working_order[:: -1 if latest else 1]:
        if task in stations:
            forced = any(places.get(each, 0) > stations[task] for each in before[task])
            places[task] = 2 * count - 1 - stations[task] if forced else stations[task]
    return {task: 2 * count - 1 - place for task, place in places.items()} if latest else places


def _way_back(problem: BalanceProblem, start: Placement) -> frozenset[str]:
    """The given legs if they keep precedence. Otherwise a task is on the way back only if it has to be."""
    count, index = len(start.codes), problem.index
    stations = {index[task]: at for at, tasks in enumerate(start.tasks) for task in tasks}
    places = {task: 2 * count - 1 - at if problem.ids[task] in start.back else at for task, at in stations.items()}
    if any(places.get(each, 0) > place for task, place in places.items() for each in problem.predecessors[task]):
        places = places_on_u(problem, stations, count)
    return frozenset(problem.ids[task] for task, place in places.items() if place >= count)


def _ordered(problem: BalanceProblem, tasks: Sequence[str]) -> tuple[str, ...]:
    turn = {problem.index[task]: turn for turn, task in enumerate(tasks)}
    arcs = [(turn[each], at) for task, at in turn.items() for each in problem.predecessors[task] if each in turn]
    return tuple(tasks[at] for at in graph.order(len(tasks), arcs))


def _unstuck(problem: BalanceProblem, start: Placement) -> Placement:
    """Operators keep their order of work, except at a station where it would have them wait for each other for ever."""
    turns: dict[str, int] = {}
    for tasks, schedule in zip(start.by_station, schedules(problem, start), strict=True):
        if schedule.stuck:
            turns |= {task: turn for turn, task in enumerate(_ordered(problem, tasks))}
    return replace(
        start, tasks=tuple(tuple(sorted(tasks, key=lambda task: turns.get(task, 0))) for tasks in start.tasks)
    )
