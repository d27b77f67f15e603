"""The engineer's own changes: try a move, see where a task may go, pin tasks."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from solvers.core.instance import Ints, by_station
from solvers.core.problem import BalanceProblem
from solvers.errors import Fault, InputError
from solvers.evaluate.check import Violation
from solvers.evaluate.score import ScoredLayout, score
from solvers.model.kinds import kinds_among
from solvers.model.names import StationNames, check_names
from solvers.model.placement import Placement
from solvers.model.rules import Rules, StationRef
from solvers.result import Layout
from solvers.rules.translate import translate

NOWHERE = -1


@dataclass(frozen=True)
class MoveCheck:
    """`start` and `after` are the layout once the task has moved; `may_go` are the stations where it breaks nothing."""

    task: str
    source: str | None
    target: str | None
    may_go: tuple[str, ...]
    start: Placement
    after: ScoredLayout

    @property
    def breaks(self) -> tuple[Violation, ...]:
        """What this task has a part in. Faults elsewhere in the layout do not count against the move."""
        return tuple(violation for violation in self.after.violations if self.task in violation.tasks)

    @property
    def valid(self) -> bool:
        return not self.breaks

    @property
    def layout(self) -> Layout:
        assert self.after.result.layout is not None
        return self.after.result.layout

    def to_dict(self) -> dict[str, Any]:
        return {
            "task": self.task,
            "source": self.source,
            "target": self.target,
            "valid": self.valid,
            "breaks": [violation.to_dict() for violation in self.breaks],
            "violations": [violation.to_dict() for violation in self.after.violations],
            "may_go": list(self.may_go),
            **self.layout.to_dict(),
        }


def check_move(
    problem: BalanceProblem,
    start: Placement,
    task: str,
    station: StationRef | None = None,
    cycle_time: Fraction | None = None,
    rules: Rules | None = None,
) -> MoveCheck:
    """What moving the task would do; without a station it stays. With no cycle time, any load is accepted."""
    names = StationNames(start.codes, len(start.codes))
    if task not in problem.index:
        raise InputError(f"there is no task {task}", "task")
    source = target = start.station_of.get(task)
    if station is not None:
        if (position := names.find(station)) is None:
            raise InputError(names.unknown(station), "station")
        target = start.codes[position]
    moved = start if target is None else start.moved([(task, target)])
    may_go = _may_go(problem, start, task, cycle_time, rules or Rules())
    return MoveCheck(task, source, target, may_go, moved, score(problem, moved, cycle_time, rules, "edited"))


def pin(rules: Rules, start: Placement, tasks: Iterable[str]) -> Rules:
    """The rules, with these tasks fixed where they are. A pin replaces the task's own `fixed`."""
    stations, pinned = start.station_of, list(tasks)
    if faults := [Fault(f"the layout has no task {task} to pin", "pin") for task in pinned if task not in stations]:
        raise InputError(faults)
    return replace(rules, fixed={**rules.fixed, **{task: stations[task] for task in pinned}})


def positions_in(problem: BalanceProblem, start: Placement, codes: Iterable[str]) -> Ints:
    """Where each of the product's tasks is among these stations, or NOWHERE."""
    position = {code: at for at, code in enumerate(codes)}
    stations = start.station_of
    return np.array([position.get(stations.get(task, ""), NOWHERE) for task in problem.ids], np.int64)


def _may_go(
    problem: BalanceProblem, start: Placement, task: str, cycle_time: Fraction | None, rules: Rules
) -> tuple[str, ...]:
    stations, index = np.arange(len(start.codes)), problem.index[task]
    check_names(problem.product, rules, start.codes)
    names = StationNames(start.codes, len(stations))
    instance = translate(problem, replace(rules, together=(), max_model_load=None), names, cycle_time).whole
    copies = start.design.copies
    at = positions_in(problem, start, start.codes)
    at[index] = NOWHERE

    partners = [problem.index[other] for group in rules.together if task in group for other in group]
    earlier = at[[*problem.arcs[problem.arcs[:, 1] == index, 0], *partners]]
    later = at[[*problem.arcs[problem.arcs[:, 0] == index, 1], *partners]]
    free = (stations >= earlier.max(initial=0)) & (stations <= later[later != NOWHERE].min(initial=len(stations)))
    if instance.allowed is not None:
        free &= instance.allowed[index, np.minimum(stations, instance.allowed.shape[1] - 1)]

    def with_task(values: Ints) -> Ints:
        sums: Ints = by_station(values, at + 1, len(stations) + 1)[1:] + values[index]
        return sums

    if cycle_time is not None:
        free &= with_task(instance.times) <= [math.floor(count * cycle_time / problem.tick) for count in copies]
    if cycle_time is not None and (share := rules.max_model_load) is not None:
        heaviest = with_task(problem.model_times)[:, problem.model_times[index] > 0].max(axis=1, initial=0)
        free &= heaviest <= [math.floor(count * share * cycle_time) for count in copies]
    for attribute, most in rules.kinds.items():
        if task in (kind := kinds_among(problem.product.tasks, attribute)):
            free &= [len({kind[each] for each in (*tasks, task) if each in kind}) <= most for tasks in start.tasks]
    if instance.usage is not None:
        used = instance.usage[index] > 0
        free &= (with_task(instance.usage[:, used]) <= instance.limits[used]).all(axis=1)
    return tuple(code for code, is_free in zip(start.codes, free, strict=True) if is_free)
