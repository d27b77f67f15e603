"""What a Yamazumi chart stacks: each station's tasks, with their times and colours."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from service.reports import palette
from solvers.core.problem import BalanceProblem
from solvers.model.product import WORK_TYPE, Product, Task
from solvers.model.times import in_unit

Document = Mapping[str, Any]  # the JSON of a result or a plan


class Block(NamedTuple):
    task: Task
    time: float
    kind: str  # its entry in the legend
    colour: str


def stacks(result: Document, product: Product, model: str | None = None) -> list[list[Block]]:
    """By station, in working order. Times are one model's, or else those that were balanced."""
    if model is None:
        problem = BalanceProblem(product, result["demand"], result["basis"])
        times = [problem.show(int(ticks)) for ticks in problem.instance.times]
    else:
        column = product.models.index(model)
        times = [in_unit(task.times[column], product.time_unit) for task in product.tasks]
    timed = {task.id: (task, time) for task, time in zip(product.tasks, times, strict=True)}
    typed = any(task.attributes.get(WORK_TYPE) in palette.WORK_TYPES for task in product.tasks)
    marked = set() if typed else bottlenecks(result)
    return [
        [Block(*timed[name], *_look(timed[name][0], typed, station["code"] in marked)) for name in station["tasks"]]
        for station in result["stations"]
    ]


def legend(blocks: list[list[Block]]) -> list[tuple[str, str]]:
    """The kinds that are drawn, with their colours, always in the same order."""
    order = [*palette.WORK_TYPES.values(), palette.TASK, palette.BOTTLENECK]
    drawn = {(block.kind, block.colour) for stack in blocks for block in stack if block.time}
    return sorted(drawn, key=lambda entry: order.index(entry[1]))


def bottlenecks(result: Document) -> set[str]:
    highest = max((station["load"] for station in result["stations"]), default=0)
    return set(result.get("bottlenecks") or (each["code"] for each in result["stations"] if each["load"] == highest))


def _look(task: Task, typed: bool, at_bottleneck: bool) -> tuple[str, str]:
    kind = str(task.attributes.get(WORK_TYPE))
    if kind in palette.WORK_TYPES:
        return palette.WORK_TYPE_NAMES[kind], palette.WORK_TYPES[kind]
    if at_bottleneck:
        return "Task at a bottleneck", palette.BOTTLENECK
    return "No work type" if typed else "Task", palette.TASK
