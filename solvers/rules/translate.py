"""Plant rules in the search's terms: stations that a task may use, merged tasks, and further capacities."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from solvers.core import graph
from solvers.core.instance import CYCLE, Instance, Ints, KindLimits, by_station
from solvers.core.problem import BalanceProblem, refuse_overflow
from solvers.model.kinds import kinds_among
from solvers.model.names import StationNames
from solvers.model.rules import Rules, StationRef
from solvers.model.times import exact

Capacity = tuple[Ints, int]  # what each task takes, and what a station holds

FINEST_AMOUNT = 2**48  # a limit is cut into at most this many parts, so that sums fit 64 bits


@dataclass(frozen=True, eq=False)
class Translation:
    """`whole` has the product's tasks; in `merged`, tasks that must share a station are one. Both count in `tick`."""

    whole: Instance
    merged: Instance
    node: Ints  # [task]: its task in `merged`
    tick: Fraction
    group: Ints  # [task]: shared by tasks that the rules put together, without those that precedence adds
    by_station: int  # the first so many capacities hold for a station, and the others for each operator


def translate(problem: BalanceProblem, rules: Rules, names: StationNames, cycle_time: Fraction | None) -> Translation:
    """The layouts of `merged` are exactly those that keep the rules."""
    apart = list(_apart(problem, rules))
    capacities = [*apart, *_limits(problem, rules)]
    scale = 1
    if rules.max_model_load is not None and cycle_time is not None:
        capacities += _model_caps(problem, rules.max_model_load, cycle_time)
    elif rules.max_model_load is not None:
        scale, caps = _open_model_caps(problem, rules.max_model_load, names.count)
        capacities += caps
    plain = problem.instance
    whole = replace(
        plain,
        times=plain.times * scale,
        work=plain.work * scale,
        step=plain.step * scale,
        unit=plain.unit * scale,
        allowed=_allowed(problem, rules, names),
        usage=np.column_stack([usage for usage, _ in capacities]) if capacities else None,
        limits=np.array([limit for _, limit in capacities], np.int64),
        kinds=_kinds(problem, rules),
    )
    if not rules.together:
        each = np.arange(len(problem.ids))
        return Translation(whole, whole, each, problem.tick / scale, each, len(apart))
    node, group = _nodes(problem, rules, problem.arcs), _nodes(problem, rules, problem.arcs[:0])
    return Translation(whole, _merge(whole, node), node, problem.tick / scale, group, len(apart))


def places(rules: Rules) -> Iterator[tuple[str, Sequence[StationRef]]]:
    """Each rule that ties a task to some stations."""
    yield from ((task, (station,)) for task, station in rules.fixed.items())
    yield from rules.allowed.items()
    yield from ((task, rules.resources[resource]) for task, needs in rules.needs.items() for resource in needs)


def _allowed(problem: BalanceProblem, rules: Rules, names: StationNames) -> NDArray[np.bool_] | None:
    wanted = [(problem.index[task], names.positions(stations)) for task, stations in places(rules)]
    if not wanted:
        return None
    # One more column, for the stations past the last that a rule names.
    columns = min(names.count, max(max(positions, default=0) for _, positions in wanted) + 2)
    allowed = np.ones((len(problem.ids), columns), np.bool_)
    for task, positions in wanted:
        row = np.zeros(columns, np.bool_)
        row[positions] = True
        allowed[task] &= row
    return allowed


def _apart(problem: BalanceProblem, rules: Rules) -> Iterator[Capacity]:
    for group in dict.fromkeys(map(frozenset, rules.apart)):
        usage = np.zeros(len(problem.ids), np.int64)
        usage[[problem.index[task] for task in group]] = 1
        yield usage, 1


def _limits(problem: BalanceProblem, rules: Rules) -> Iterator[Capacity]:
    for name, most in rules.limits.items():
        values = (task.attributes.get(name, 0) for task in problem.product.tasks)
        amounts = [Fraction(0) if isinstance(value, str) else exact(value) for value in values]
        if sum(amounts) > most:
            yield _in_whole_parts(amounts, most)


def _kinds(problem: BalanceProblem, rules: Rules) -> KindLimits:
    numbers: dict[tuple[int, str], int] = {}
    pairs = [
        (problem.index[task], numbers.setdefault((rule, kind), len(numbers)))
        for rule, attribute in enumerate(rules.kinds)
        for task, kind in kinds_among(problem.product.tasks, attribute).items()
    ]
    rule_of, most = [rule for rule, _ in numbers], list(rules.kinds.values())
    return KindLimits(
        np.array(sorted(pairs), np.int64).reshape(-1, 2), np.array(rule_of, np.int64), np.array(most, np.int64)
    )


def _in_whole_parts(amounts: Sequence[Fraction], most: Fraction) -> Capacity:
    """Exact, unless amounts have some 15 digits; then they are rounded up, which keeps every layout valid."""
    parts = Fraction(math.lcm(*(amount.denominator for amount in amounts)))
    if most * parts > FINEST_AMOUNT:
        parts = Fraction(10) ** math.floor(math.log10(FINEST_AMOUNT / most))
    limit = math.floor(most * parts)
    return np.array([min(limit + 1, math.ceil(amount * parts)) for amount in amounts], np.int64), limit


def heavy_models(problem: BalanceProblem, share: Fraction) -> list[Ints]:
    """The times of the models that can pass the cap at a station that keeps the cycle time."""
    micros = share * problem.tick
    most = problem.instance.times.astype(object) * micros.numerator // micros.denominator
    return [times for times in problem.model_times.T if (times > most).any()]


def _model_caps(problem: BalanceProblem, share: Fraction, cycle_time: Fraction) -> Iterator[Capacity]:
    for times in heavy_models(problem, share):
        if int(times.sum()) > share * cycle_time:
            divisor = int(np.gcd.reduce(times))
            yield times // divisor, math.floor(share * cycle_time / divisor)


def _open_model_caps(problem: BalanceProblem, share: Fraction, stations: int) -> tuple[int, list[Capacity]]:
    """How many times finer the ticks must be, and each model's times over the share in those ticks."""
    models = heavy_models(problem, share)
    if not models:
        return 1, []
    divisor = int(np.gcd.reduce(models, axis=None))
    ticks = divisor / (share * problem.tick)
    heaviest = max(int(times.sum()) for times in models) // divisor * ticks.numerator
    refuse_overflow(max(heaviest, int(problem.instance.times.sum()) * ticks.denominator), stations)
    return ticks.denominator, [(times // divisor * ticks.numerator, CYCLE) for times in models]


def _nodes(problem: BalanceProblem, rules: Rules, arcs: Ints) -> Ints:
    """Tasks share a station if each is no later than the other, as are those between two that are together."""
    pairs = [(problem.index[a], problem.index[b]) for group in rules.together for a, b in pairwise(group)]
    return _strong_components(len(problem.ids), [*map(tuple, arcs.tolist()), *pairs, *(p[::-1] for p in pairs)])


def _strong_components(n: int, arcs: list[tuple[int, int]]) -> Ints:
    """Kosaraju's algorithm: search backwards from the tasks in the reverse of the order that a search left them."""
    before = graph.successors(n, [(b, a) for a, b in arcs])
    component, count = [-1] * n, 0
    for root in reversed(_finishing_order(graph.successors(n, arcs))):
        waiting = [root] if component[root] < 0 else []
        count += len(waiting)
        while waiting:
            task = waiting.pop()
            if component[task] < 0:
                component[task] = count - 1
                waiting += before[task]
    return np.array(component, np.int64)


def _finishing_order(after: list[list[int]]) -> list[int]:
    untried = [iter(tasks) for tasks in after]
    seen: set[int] = set()
    finished = []
    for root in reversed(range(len(after))):
        path = [] if root in seen else [root]
        while path:
            seen.add(path[-1])
            later = next((task for task in untried[path[-1]] if task not in seen), None)
            if later is None:
                finished.append(path.pop())
            else:
                path.append(later)
    return finished


def _merge(whole: Instance, node: Ints) -> Instance:
    arcs, (tasks, kinds) = node[whole.arcs], whole.kinds.pairs.T
    return replace(
        whole,
        times=by_station(whole.times, node),
        arcs=np.unique(arcs[arcs[:, 0] != arcs[:, 1]], axis=0),
        work=by_station(whole.work, node),
        allowed=None if whole.allowed is None else _all_of(whole.allowed, node),
        usage=None if whole.usage is None else by_station(whole.usage, node),
        kinds=replace(whole.kinds, pairs=np.unique(np.column_stack([node[tasks], kinds]), axis=0)),
    )


def _all_of(allowed: NDArray[np.bool_], node: Ints) -> NDArray[np.bool_]:
    merged = np.ones((node.max() + 1, allowed.shape[1]), np.bool_)
    np.logical_and.at(merged, node, allowed)
    return merged
