"""Everything that can be wrong with a product or a demand, found in one pass."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from solvers.core import graph
from solvers.errors import Fault
from solvers.model.limits import LONGEST_TASK, MOST_MODELS, MOST_TASKS, MOST_UNITS
from solvers.model.product import Product, Task
from solvers.words import some_of


def faults_in(product: Product, places: Mapping[str, str] | None = None) -> list[Fault]:
    """What stops the product from being balanced. `places` says where in a file each task stands."""
    if faults := list(_size_faults(product)):
        return faults
    places = places or {}
    known, seen = {task.id for task in product.tasks}, set()
    for position, task in enumerate(product.tasks):
        found = list(_task_faults(task, product.models, known))
        if task.id in seen:
            found.append(("id", f"the id {task.id} is used by more than one task"))
        seen.add(task.id)
        faults += [Fault(message, f"tasks.{position}.{key}", places.get(task.id)) for key, message in found]
    return [*faults, *_model_faults(product), *_loop_faults(product, places)]


def demand_faults(models: Sequence[str], demand: Mapping[str, int], field: str = "demand") -> list[Fault]:
    """What is wrong with this many units of each model."""
    faults, known = [], set(models)
    for model, units in demand.items():
        if model not in known:
            message = f"demand for unknown model {model}; the models are {some_of(models)}"
            faults.append(Fault(message, f"{field}.{model}"))
        if units < 0 or units != int(units):
            message = f"demand for {model} is {units}; it must be a whole number, 0 or more"
            faults.append(Fault(message, f"{field}.{model}"))
    if not any(demand.values()):
        faults.append(Fault("there is no demand: every model has 0 units", field))
    return faults


def too_many_units(demand: Mapping[str, int], field: str = "demand") -> list[Fault]:
    """The limit on one shift's demand. A layout may be balanced for a larger mix, such as a month's."""
    units = sum(demand.values())
    return [Fault(f"{units:,} units are past the limit of {MOST_UNITS:,} a shift", field)] if units > MOST_UNITS else []


def precedence(product: Product) -> dict[tuple[int, int], list[str]]:
    """The combined graph: each arc with the models that ask for it, or none if it is common to all."""
    index = {task.id: position for position, task in enumerate(product.tasks)}
    arcs: dict[tuple[int, int], list[str]] = {}
    for task in product.tasks:
        for model, predecessors in task.predecessors_by_model.items():
            for earlier in filter(index.__contains__, dict.fromkeys(predecessors)):
                arcs.setdefault((index[earlier], index[task.id]), []).append(model)
        for earlier in filter(index.__contains__, task.predecessors):
            arcs[index[earlier], index[task.id]] = []
    return arcs


def _size_faults(product: Product) -> Iterator[Fault]:
    for what, count, most in ("tasks", len(product.tasks), MOST_TASKS), ("models", len(product.models), MOST_MODELS):
        if count == 0:
            yield Fault(f"there are no {what}", what)
        if count > most:
            yield Fault(f"{count:,} {what} are past the limit of {most:,}", what)


def _model_faults(product: Product) -> Iterator[Fault]:
    for model, count in Counter(product.models).items():
        if count > 1:
            yield Fault(f"the model {model} is listed {count} times", "models")
    for model in product.model_options:
        if model not in product.models:
            yield Fault(f"options are given for unknown model {model}", f"model_options.{model}")


def _task_faults(task: Task, models: Sequence[str], known: set[str]) -> Iterator[tuple[str, str]]:
    if not task.id.strip():
        yield "id", "a task has no id"
    if len(task.times) != len(models):
        yield "times", f"task {task.id} has {len(task.times)} times for {len(models)} models"
    elif min(task.times) < 0 or max(task.times) > LONGEST_TASK:
        for model, time in zip(models, task.times, strict=True):
            on_model = f" on {model}" if len(models) > 1 else ""
            if time < 0:
                yield f"times.{model}", f"task {task.id} has a negative time{on_model}"
            if time > LONGEST_TASK:
                yield f"times.{model}", f"task {task.id} takes longer{on_model} than the limit of 24 h"
    lists = {"predecessors": task.predecessors}
    for model, predecessors in task.predecessors_by_model.items():
        lists[key := f"predecessors_by_model.{model}"] = predecessors
        if model not in models:
            yield key, f"task {task.id} has predecessors for unknown model {model}"
    for key, predecessors in lists.items():
        for earlier in predecessors:
            if earlier not in known:
                yield key, f"task {task.id} has the unknown predecessor {earlier}"


def _loop_faults(product: Product, places: Mapping[str, str]) -> Iterator[Fault]:
    arcs = precedence(product)
    ids = [task.id for task in product.tasks]
    for loop in graph.loops(len(ids), list(arcs)):
        message = "precedence loop: " + " -> ".join(ids[task] for task in loop)
        own = {arc: arcs[arc] for arc in pairwise(loop) if arcs[arc]}
        if own:
            one_model = set.intersection(*map(set, own.values()))
            steps = "; ".join(f"{ids[a]} is before {ids[b]} on {some_of(models)}" for (a, b), models in own.items())
            message += f" ({steps})" if one_model else f" (the models contradict each other: {steps})"
        yield Fault(message, f"tasks.{loop[0]}.predecessors", places.get(ids[loop[0]]))
