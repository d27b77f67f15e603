"""A layout as it is: its figures, and all that it breaks."""

import time
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from solvers.core.problem import BalanceProblem
from solvers.evaluate.arrange import in_working_order
from solvers.evaluate.check import Violation, violations
from solvers.evaluate.margins import margins
from solvers.evaluate.metrics import measure
from solvers.evaluate.schedule import schedules
from solvers.evaluate.work import work_by_operator
from solvers.model.options import DEFAULT_METHOD
from solvers.model.placement import Placement
from solvers.model.rules import Rules
from solvers.result import Origin, Result
from solvers.rules.clauses import model_cap_warnings
from solvers.words import listed


@dataclass(frozen=True)
class ScoredLayout:
    """The status is `feasible` if nothing is broken, else `unknown`: nothing is proved of a given layout."""

    result: Result
    violations: tuple[Violation, ...]

    def to_dict(self) -> dict[str, Any]:
        return {**self.result.to_dict(), "violations": [violation.to_dict() for violation in self.violations]}


def score(
    problem: BalanceProblem,
    start: Placement,
    cycle_time: Fraction | None = None,
    rules: Rules | None = None,
    origin: Origin = "kept",
    takt: Fraction | None = None,
) -> ScoredLayout:
    """Measure and check the layout against `cycle_time` (microseconds), or else the cycle time that it needs."""
    started = time.monotonic()
    placement = in_working_order(problem, start)
    cycle = cycle_time or _needed_cycle(problem, placement, rules)
    layout = measure(problem, placement, cycle)
    broken = violations(problem.product, problem.demand, problem.basis, placement, cycle, rules)
    gone = [task for tasks in start.tasks for task in tasks if task not in problem.index]
    warnings = [f"tasks that the product does not have are left out: {listed(gone)}"] if gone else []
    unit = problem.product.time_unit
    result = Result(
        status="unknown" if broken else "feasible",
        objective="none" if cycle_time else "cycle_time",
        best=None if cycle_time else layout.cycle_time,
        lower_bound=None,
        gap=None,
        smoothing_status=None,
        origin=origin,
        method=DEFAULT_METHOD,
        basis=problem.basis,
        time_unit=unit,
        demand=problem.demand,
        layout=layout,
        margins=margins(problem, layout, cycle_time or takt or cycle),
        shape=layout.shape,
        warnings=(*warnings, *(() if cycle_time else model_cap_warnings(layout))),
        solve_seconds=round(time.monotonic() - started, 4),
    )
    return ScoredLayout(result, tuple(broken))


def _needed_cycle(problem: BalanceProblem, placement: Placement, rules: Rules | None) -> Fraction:
    work = work_by_operator(problem.product, placement)
    cycle = max(operator.load(problem) / operator.copies for operator in work)
    if placement.design.shared:
        cycle = max(schedule.finish for schedule in schedules(problem, placement)) * problem.tick
    if rules is None or rules.max_model_load is None:
        return cycle
    return max(cycle, max(Fraction(max(each.model_micros), each.copies) for each in work) / rules.max_model_load)
