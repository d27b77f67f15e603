"""The fewest late orders by other means, to compare with. As in the sequencer, the line waits only where it must."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product

from ortools.sat.python import cp_model

from service.solving.sequence_units import ShiftUnitList, UnitToPlace


def late_by_priority(shift: ShiftUnitList, pace: Fraction, order: Sequence[int]) -> list[int]:
    """The highest priority first."""
    launch, late = -pace, {}
    for unit in (shift.units[at] for at in order):
        launch = max(launch + pace, unit.earliest or Fraction(0))
        if unit.due is not None and launch + shift.transit > unit.due:
            late[unit.order] = unit.priority
    return [list(late.values()).count(priority) for priority in _priorities(shift)]


def fewest_late_by_trying_all(shift: ShiftUnitList, pace: Fraction) -> list[int]:
    """Every order of the units, in which those of one order keep theirs."""
    launches, priorities = _launches(shift, pace), _priorities(shift)
    orders, sizes = {unit.order: unit for unit in shift.units}, Counter(unit.order for unit in shift.units)
    windows = {name: _window(shift, launches, unit) for name, unit in orders.items()}

    def outcomes(place: int, late: list[int]) -> Iterator[list[int]]:
        if place == len(launches):
            yield [late.count(priority) for priority in priorities]
        for name, (first, stop) in windows.items():
            if sizes[name] and first <= place:
                sizes[name] -= 1
                yield from outcomes(place + 1, late + [orders[name].priority] * (not sizes[name] and place >= stop))
                sizes[name] += 1

    return min(outcomes(0, []))


def fewest_late_by_cp_sat(shift: ShiftUnitList, pace: Fraction, seconds: float) -> tuple[list[int], bool]:
    """And whether that is proved. The punctual orders whose windows lie in a range of positions must fit into it."""
    launches, model = _launches(shift, pace), cp_model.CpModel()
    orders, sizes = {unit.order: unit for unit in shift.units}, Counter(unit.order for unit in shift.units)
    windows = {name: _window(shift, launches, unit) for name, unit in orders.items()}
    punctual = {name: model.new_bool_var("") for name in orders}
    for first, stop in product(*map(set, zip(*windows.values(), strict=True))):
        inside = [name for name, (own_first, own_stop) in windows.items() if first <= own_first and own_stop <= stop]
        if sum(sizes[name] for name in inside) > max(0, stop - first):
            model.add(sum(sizes[name] * punctual[name] for name in inside) <= max(0, stop - first))
    weights = {priority: (len(orders) + 1) ** rank for rank, priority in enumerate(reversed(_priorities(shift)))}
    model.maximize(sum(weights[unit.priority] * punctual[name] for name, unit in orders.items()))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 8  # its full portfolio
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    late = [unit.priority for name, unit in orders.items() if not (found and solver.value(punctual[name]))]
    return [late.count(priority) for priority in _priorities(shift)], status == cp_model.OPTIMAL


def _window(shift: ShiftUnitList, launches: Sequence[Fraction], unit: UnitToPlace) -> tuple[int, int]:
    """The unit's first position, and the first at which it is late."""
    last = launches[-1] if unit.due is None else unit.due - shift.transit
    return bisect_left(launches, unit.earliest or Fraction(0)), bisect_right(launches, last)


def _launches(shift: ShiftUnitList, pace: Fraction) -> list[Fraction]:
    launches = [-pace]
    for earliest in sorted(unit.earliest or Fraction(0) for unit in shift.units):
        launches.append(max(launches[-1] + pace, earliest))
    return launches[1:]


def _priorities(shift: ShiftUnitList) -> list[int]:
    return sorted({unit.priority for unit in shift.units}, reverse=True)
