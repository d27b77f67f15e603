"""The Yamazumi chart: a bar for each operator, stacked from their tasks.

All that it shows is worked out here. The page, the HTML report and the workbook only paint it.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from service.reports import palette
from service.solving.view import LayoutView
from solvers.core.problem import BalanceProblem
from solvers.errors import InputError
from solvers.evaluate.work import work_by_operator
from solvers.model.design import copy_codes
from solvers.model.product import WORK_TYPE, Product, Task
from solvers.model.times import in_unit

HEADROOM = 1.1  # above the highest bar, for its load
TICKS = 8
LEGEND_ORDER = (*palette.WORK_TYPES.values(), palette.TASK, palette.BOTTLENECK)


class Block(NamedTuple):
    task: Task
    time: float
    kind: str  # its entry in the legend
    colour: str
    copies: int = 1  # the operators who share the task, where `time` is the share of one


@dataclass(frozen=True)
class Bar:
    code: str
    blocks: list[Block]  # in working order
    bottleneck: bool
    station: str
    copies: int = 1

    @property
    def load(self) -> float:
        return round(sum(block.time for block in self.blocks), 8)

    @property
    def operators(self) -> list["Bar"]:
        """A station's bar as one for each copy, which has its share of every task."""
        shares = [block._replace(time=block.time / self.copies, copies=self.copies) for block in self.blocks]
        return [replace(self, code=code, blocks=shares, copies=1) for code in copy_codes(self.code, self.copies)]


@dataclass(frozen=True)
class Yamazumi:
    """Times are those of `model`, or without one those that were balanced. The axis runs from 0 to `top`."""

    stations: list[Bar]  # with the work on one unit
    cycle_time: float
    unit: str
    model: str | None
    axis_title: str
    top: float

    @cached_property
    def bars(self) -> list[Bar]:
        return [bar for station in self.stations for bar in station.operators]

    @property
    def bar_title(self) -> str:
        return "Operator" if len(self.bars) > len(self.stations) else "Station"

    @property
    def legend(self) -> list[tuple[str, str]]:
        """The kinds of block that are drawn, with their colours."""
        drawn = {(block.kind, block.colour) for bar in self.bars for block in bar.blocks if block.time}
        return sorted(drawn, key=lambda entry: LEGEND_ORDER.index(entry[1]))

    @property
    def ticks(self) -> list[float]:
        size = 10 ** math.floor(math.log10(self.top / TICKS))
        step = next(size * factor for factor in (1, 2, 5, 10) if size * factor * TICKS >= self.top)
        return [step * count for count in range(int(self.top / step) + 1)]


def yamazumi(view: LayoutView, product: Product, model: str | None = None) -> Yamazumi:
    if model is not None and model not in product.models:
        raise InputError(f"the product has no model {model}", "model")
    problem = None if model else BalanceProblem(product, view.demand, view.basis)
    typed = any(task.attributes.get(WORK_TYPE) in palette.WORK_TYPES for task in product.tasks)
    bars = []
    for work in work_by_operator(product, view.layout.placement):
        if problem:
            times = [problem.show(ticks) for ticks in work.ticks(problem)]
        else:
            times = [in_unit(task.times[work.columns[model or ""]], product.time_unit) for task in work.tasks]
        marked = work.code in view.bottlenecks
        blocks = [Block(task, time, *_look(task, typed, marked)) for task, time in zip(work.tasks, times, strict=True)]
        bars.append(Bar(work.code, blocks, marked, work.code, work.copies))
    top = HEADROOM * max(view.cycle_time, *(bar.load / bar.copies for bar in bars)) or 1
    mix = "" if len(product.models) == 1 else ", weighted mix" if view.basis == "weighted" else f", {view.basis}"
    load = "Share of the load" if view.has_copies else "Load"
    title = f"{load} on {model}" if model else f"{load}{mix}"
    return Yamazumi(bars, view.cycle_time, view.time_unit, model, f"{title} ({view.time_unit})", top)


def _look(task: Task, typed: bool, at_bottleneck: bool) -> tuple[str, str]:
    kind = str(task.attributes.get(WORK_TYPE))
    if kind in palette.WORK_TYPES:
        return palette.WORK_TYPE_NAMES[kind], palette.WORK_TYPES[kind]
    if typed:
        return "No work type", palette.TASK
    return ("Task at a bottleneck", palette.BOTTLENECK) if at_bottleneck else ("Task", palette.TASK)
