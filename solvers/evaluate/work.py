"""What each operator does on each model. Metrics, sequencing, dispatch and charts all start from here."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from solvers.core.problem import BalanceProblem
from solvers.model.placement import Placement
from solvers.model.product import Product, Task


@dataclass(frozen=True)
class OperatorWork:
    """One operator's tasks in working order. Times are microseconds, for one unit, whatever the `copies`."""

    code: str
    station: int  # from 0
    tasks: tuple[Task, ...]
    columns: Mapping[str, int]  # where each model is in a task's times
    copies: int = 1

    def on(self, model: str) -> list[tuple[Task, int]]:
        """The tasks that the model does not skip, each with its time."""
        column = self.columns[model]
        return [(task, task.times[column]) for task in self.tasks if task.times[column]]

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
    return [
        OperatorWork(operator.code, operator.station, tuple(known[task] for task in tasks), columns, operator.copies)
        for operator, tasks in zip(placement.design.operators, placement.tasks, strict=True)
    ]
