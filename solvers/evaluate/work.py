"""What each operator does on each model. Metrics, sequencing, dispatch and charts all start from here."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from solvers.core.problem import BalanceProblem
from solvers.model.placement import Placement
from solvers.model.product import Product, Task

Leg = Literal["out", "back"]


@dataclass(frozen=True)
class OperatorWork:
    """One operator's tasks in working order. Times are microseconds, for one unit, whatever the `copies`."""

    code: str
    station: int  # from 0
    tasks: tuple[Task, ...]
    columns: Mapping[str, int]  # where each model is in a task's times
    copies: int = 1
    legs: Mapping[str, Leg] = field(default_factory=dict)  # by task, on a U

    def on(self, model: str, leg: Leg | None = None) -> list[tuple[Task, int]]:
        """The tasks that the model does not skip, each with its time."""
        column, tasks = (
            self.columns[model],
            (task for task in self.tasks if leg is None or self.legs.get(task.id, "out") == leg),
        )
        return [(task, task.times[column]) for task in tasks if task.times[column]]

    @property
    def model_micros(self) -> tuple[int, ...]:
        """The work on one unit of each model, in the product's order."""
        return tuple(map(sum, zip(*(task.times for task in self.tasks), strict=True))) or (0,) * len(self.columns)

    def ticks(self, problem: BalanceProblem) -> list[int]:
        """Each task's time under the problem's mix and basis."""
        ticks: list[int] = problem.instance.times[[problem.index[task.id] for task in self.tasks]].tolist()
        return ticks

    def load(self, problem: BalanceProblem) -> Fraction:
        return sum(self.ticks(problem)) * problem.tick


def work_by_operator(product: Product, placement: Placement) -> list[OperatorWork]:
    """Every task of the placement must be one of the product's."""
    known = {task.id: task for task in product.tasks}
    columns = {model: column for column, model in enumerate(product.models)}
    on_u = placement.station_of if placement.design.kind == "u" else ()
    legs: dict[str, Leg] = {task: "back" if task in placement.back else "out" for task in on_u}
    return [
        OperatorWork(
            operator.code, operator.station, tuple(known[task] for task in tasks), columns, operator.copies, legs
        )
        for operator, tasks in zip(placement.design.operators, placement.tasks, strict=True)
    ]
