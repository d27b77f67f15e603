"""The Yamazumi chart: a bar for each operator, stacked from their tasks and from their waits for each other.

All that it shows is worked out here. The page, the HTML report and the workbook only paint it.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from service.plans.view import PlanView
from service.reports import palette
from service.solving.labels import figure
from service.solving.view import LayoutView
from solvers.core.problem import BalanceProblem
from solvers.errors import InputError
from solvers.evaluate.schedule import schedules
from solvers.evaluate.work import work_by_operator
from solvers.kernels.lazy import cached_property
from solvers.model.design import copy_codes, seat_code
from solvers.model.placement import Placement
from solvers.model.product import WORK_TYPE, Product, Task
from solvers.model.times import in_unit

HEADROOM = 1.1  # above the highest bar, for its load
TICKS = 8
TAKT_IN_VIEW = 2  # times the highest bar; a takt above that would flatten the bars, so it is only named
LEGEND_ORDER = (*palette.WORK_TYPES.values(), palette.TASK, palette.BOTTLENECK, palette.WAY_BACK, palette.WAIT)


class Block(NamedTuple):
    task: Task
    time: float
    kind: str  # its entry in the legend
    colour: str
    copies: int = 1  # the operators who share the task, where `time` is the share of one
    back: bool = False  # on the way back of a U

    @property
    def is_wait(self) -> bool:
        """Then `task` has no id, and its name says what is waited for."""
        return self.colour == palette.WAIT

    def label(self, letters: int) -> str:
        """The task's id, and as much of its name as there is room for."""
        label = "waits" if self.is_wait else "↩ " * self.back + " · ".join(filter(None, (self.task.id, self.task.name)))
        return label if len(label) <= letters else label[: letters - 1] + "…"


class WorkTotal(NamedTuple):
    kind: str
    colour: str
    time: float
    percent: float


@dataclass(frozen=True)
class Bar:
    code: str
    blocks: list[Block]  # in working order
    bottleneck: bool
    station: str
    copies: int = 1

    @property
    def load(self) -> float:
        return round(sum(block.time for block in self.work), 8)

    @property
    def finish(self) -> float:
        return round(sum(block.time for block in self.blocks), 8)

    @property
    def work(self) -> list[Block]:
        return [block for block in self.blocks if not block.is_wait]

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
    shared: bool = False  # then each bar is one operator's timeline
    takt: float | None = None  # of a plan

    @cached_property
    def bars(self) -> list[Bar]:
        return [bar for station in self.stations for bar in station.operators]

    @property
    def bar_title(self) -> str:
        return "Operator" if self.shared or len(self.bars) > len(self.stations) else "Station"

    @property
    def legend(self) -> list[tuple[str, str]]:
        """The kinds of block that are drawn, with their colours."""
        drawn = {(block.kind, block.colour) for bar in self.bars for block in bar.blocks if block.time}
        return sorted(drawn, key=lambda entry: LEGEND_ORDER.index(entry[1]))

    @property
    def shows_takt(self) -> bool:
        return self.takt is not None and self.takt <= self.top

    @property
    def takt_in_words(self) -> str:
        return f"Takt, {figure(self.takt)} {self.unit}" + ", above the chart" * (not self.shows_takt)

    @property
    def work_by_type(self) -> list[WorkTotal]:
        """Of one unit, if any task has a work type."""
        times: dict[tuple[str, str], float] = defaultdict(float)
        for block in (block for bar in self.stations for block in bar.work):
            times[block.kind, block.colour] += block.time
        if not any(colour in palette.WORK_TYPES.values() for _, colour in self.legend):
            return []
        whole = sum(times.values())
        return [WorkTotal(*entry, times[entry], 100 * times[entry] / whole) for entry in self.legend if entry in times]

    @property
    def ticks(self) -> list[float]:
        size = 10 ** math.floor(math.log10(self.top / TICKS))
        step = next(size * factor for factor in (1, 2, 5, 10) if size * factor * TICKS >= self.top)
        return [step * count for count in range(int(self.top / step) + 1)]


def yamazumi(view: LayoutView, product: Product, model: str | None = None) -> Yamazumi:
    if model is not None and model not in product.models:
        raise InputError(f"the product has no model {model}", "model")
    placement = view.layout.placement
    problem = None if model and not view.is_shared else BalanceProblem(product, view.demand, view.basis)
    typed = any(task.attributes.get(WORK_TYPE) in palette.WORK_TYPES for task in product.tasks)
    marks = view.bottlenecks if len(view.bottlenecks) < len(placement.codes) else ()
    bars = []
    for work in work_by_operator(product, placement):
        if problem and not model:
            times = [problem.show(ticks) for ticks in work.ticks(problem)]
        else:
            times = [in_unit(task.times[work.columns[model or ""]], product.time_unit) for task in work.tasks]
        station = placement.codes[work.station]
        marked, back = station in marks, placement.back
        blocks = [
            Block(task, time, *_look(task, typed, marked, task.id in back), back=task.id in back)
            for task, time in zip(work.tasks, times, strict=True)
        ]
        bars.append(Bar(work.code, blocks, marked, station, work.copies))
    if problem and view.is_shared:
        bars = list(_timelines(problem, placement, bars, model))
    highest = max(view.cycle_time, *(bar.finish / bar.copies for bar in bars))
    takt = view.takt if isinstance(view, PlanView) else None
    top = HEADROOM * (takt if takt and highest < takt <= TAKT_IN_VIEW * highest else highest) or 1
    mix = "" if len(product.models) == 1 else ", weighted mix" if view.basis == "weighted" else f", {view.basis}"
    load = "Share of the load" if view.has_copies else "Time in the cycle" if view.is_shared else "Load"
    title = f"{load} on {model}" if model else f"{load}{mix}"
    axis_title = f"{title} ({view.time_unit})"
    return Yamazumi(bars, view.cycle_time, view.time_unit, model, axis_title, top, view.is_shared, takt)


def _timelines(problem: BalanceProblem, placement: Placement, bars: list[Bar], model: str | None) -> Iterator[Bar]:
    """The bars with their waits. A side or a station where nobody works gets an empty one."""
    by_code, kind = {bar.code: bar for bar in bars}, placement.design.kind
    for station, plan in zip(placement.codes, schedules(problem, placement), strict=True):
        ends = {task: problem.show(end) for task, end in plan.ends.items()}
        if model:
            column = problem.product.models.index(model)
            ends = {task: in_unit(int(end[column]), problem.product.time_unit) for task, end in plan.model_ends.items()}
        codes = [seat_code(kind, station, seat) for seat in range(placement.design.seats)]
        for code in [code for code in codes if code in by_code or kind == "two-sided"] or codes[:1]:
            bar, blocks, now = by_code.get(code, Bar(code, [], False, station)), [], 0.0
            for block in bar.blocks:
                task = problem.index[block.task.id]
                if block.time and (wait := round(ends[task] - block.time - now, 8)) > 0:
                    other = problem.ids[max(plan.before[task] or plan.waits(task), key=ends.__getitem__)]
                    why = f"Waits for task {other}, done by {placement.operator_of[other]}"
                    blocks.append(Block(Task("", (), why), wait, "Waiting for another operator", palette.WAIT))
                blocks.append(block)
                now = ends[task] if block.time else now
            yield replace(bar, blocks=blocks)


def _look(task: Task, typed: bool, at_bottleneck: bool, back: bool) -> tuple[str, str]:
    kind = str(task.attributes.get(WORK_TYPE))
    if kind in palette.WORK_TYPES:
        return palette.WORK_TYPE_NAMES[kind], palette.WORK_TYPES[kind]
    if typed:
        return "No work type", palette.TASK
    if back:
        return "Task on the way back", palette.WAY_BACK
    return ("Task at a bottleneck", palette.BOTTLENECK) if at_bottleneck else ("Task", palette.TASK)
