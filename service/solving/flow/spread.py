"""How much each station's time varies, from its tasks. They vary independently, so their variances add up."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from sequencing.search.finish.recurrences import Floats
from service.solving.flow.options import FlowOptions
from service.solving.quantities import parse_pause
from solvers.errors import Fault, InputError
from solvers.model.limits import LONGEST_TASK
from solvers.model.product import SPREAD, Product, Task
from solvers.model.times import MICROS, TimeUnit
from solvers.words import plain


def station_variances(product: Product, stations: Sequence[Sequence[str]], flow: FlowOptions) -> Floats:
    """[model, station], in square microseconds. A task's `sd` holds for each model that has the task."""
    check_spreads(product, flow)
    tasks, share = {task.id: task for task in product.tasks}, float(flow.spread)
    variances = np.zeros((len(product.models), len(stations)))
    for column, task in ((column, tasks[each]) for column, own in enumerate(stations) for each in own):
        if (own := _spread(task, product.time_unit)) is not None or share:
            times = np.array(task.times, float)
            variances[:, column] += (share * times if own is None else own * (times > 0)) ** 2
    return variances


def check_spreads(product: Product, flow: FlowOptions) -> None:
    """On a line with no such settings, a column of words that happens to be called `sd` is left alone."""
    if faults := list(_faults(product, allow_words=flow == FlowOptions())):
        raise InputError(faults)


def has_spread(product: Product) -> bool:
    return any(_spread(task, product.time_unit) for task in product.tasks)


def check_runs(flow: FlowOptions, varies: bool) -> None:
    if flow.runs and flow.variation is None and not varies:
        raise InputError(f"runs need times that vary: give a variation, or tasks with an {SPREAD}", "runs")


def _faults(product: Product, allow_words: bool) -> Iterator[Fault]:
    for task in product.tasks:
        if (written := _written(task)) is None:
            continue
        spread, is_negative = _spread(task, product.time_unit), str(written).strip().startswith("-")
        if (is_negative or not allow_words) if spread is None else not 0 <= spread <= LONGEST_TASK:
            what = "cannot be negative" if is_negative else "must be a time that a task can have"
            shown = written[:40] if isinstance(written, str) else plain(written)
            yield Fault(f"task {task.id} has the {SPREAD} {shown}, but a spread {what}", SPREAD)


def _written(task: Task) -> str | float | None:
    """A dash is how a sheet says that there is none."""
    found = next((value for name, value in task.attributes.items() if name.strip().lower() == SPREAD), None)
    return None if isinstance(found, str) and found.strip().lower() in ("", "-", "–", "n/a") else found


def _spread(task: Task, unit: TimeUnit) -> float | None:
    written = _written(task)
    if not isinstance(written, str):
        return None if written is None else written * MICROS[unit]
    with suppress(InputError):
        return parse_pause(written.replace(",", "."), unit)
    return None
