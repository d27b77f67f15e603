"""What a new revision would change in a product, and adding one table to another."""

from collections.abc import Iterator
from dataclasses import replace

from pydantic import Field

from service.common.schemas import Reply, cell_text
from solvers.errors import InputError
from solvers.model.product import SINGLE_MODEL, Product, Task
from solvers.model.times import in_unit
from solvers.model.validate import faults_in
from solvers.words import counted, plain, some_of


class ProductChanges(Reply):
    """Tasks by id, against the revision before."""

    tasks_added: list[str]
    tasks_removed: list[str]
    tasks_changed: list[str] = Field(description="In name, times, predecessors or attributes.")
    models_added: list[str]
    models_removed: list[str]
    still_in_use: list[str] = Field(default=[], description="In words, what the lines still hold of what is removed.")

    @property
    def loses_something(self) -> bool:
        return bool(self.tasks_removed or self.models_removed or self.still_in_use)

    @property
    def in_words(self) -> list[str]:
        kinds = ((*key.split("_"), names) for key, names in self if names and key != "still_in_use")
        lists = [f"{counted(len(names), noun[:-1])} {verb}: {some_of(names)}" for noun, verb, names in kinds]
        return [*lists, *self.still_in_use]


def changes_between(old: Product, new: Product) -> ProductChanges:
    before, after = ({task.id: task for task in product.tasks} for product in (old, new))
    shared = [model for model in new.models if model in old.models]
    old_columns, new_columns = ([product.models.index(model) for model in shared] for product in (old, new))

    def on(task: Task, columns: list[int]) -> Task:
        return replace(task, times=tuple(task.times[column] for column in columns))

    return ProductChanges(
        tasks_added=[task for task in after if task not in before],
        tasks_removed=[task for task in before if task not in after],
        tasks_changed=[
            id for id in after if id in before and on(before[id], old_columns) != on(after[id], new_columns)
        ],
        models_added=[model for model in new.models if model not in old.models],
        models_removed=[model for model in old.models if model not in new.models],
    )


def change_by_change(old: Product, new: Product) -> Iterator[str]:
    """Every difference as a sentence, with the values before and after."""
    changes = changes_between(old, new)
    before, after = ({task.id: task for task in product.tasks} for product in (old, new))
    yield from (f"model {model} is new" for model in changes.models_added)
    yield from (f"model {model} is removed" for model in changes.models_removed if model != SINGLE_MODEL)
    yield from (f"{_called(after[task])} is new" for task in changes.tasks_added)
    yield from (f"{_called(before[task])} is removed" for task in changes.tasks_removed)
    for task in changes.tasks_changed:
        was, now = _cells(old, before[task], new), _cells(new, after[task], old)
        for what in dict.fromkeys((*was, *now)):
            if was.get(what) != now.get(what):
                yield f"{_called(after[task])}: {what} from {was.get(what) or 'none'} to {now.get(what) or 'none'}"
    if [task for task in before if task in after] != [task for task in after if task in before]:
        yield "the tasks are listed in another order"
    if [each for each in old.models if each in new.models] != [each for each in new.models if each in old.models]:
        yield "the models are listed in another order"


def _called(task: Task) -> str:
    return f"task {task.id} ({task.name})" if task.name else f"task {task.id}"


def _cells(product: Product, task: Task, other: Product) -> dict[str, str]:
    """The task's values in words, with the times of the models that both products have."""
    times = {
        "time"
        if model == SINGLE_MODEL
        else f"time on {model}": f"{plain(in_unit(time, product.time_unit))} {product.time_unit}"
        for model, time in zip(product.models, task.times, strict=True)
        if time and model in other.models
    }
    more = {f"predecessors on {model}": ", ".join(ids) for model, ids in task.predecessors_by_model.items()}
    attributes = {name.replace("_", " "): str(cell_text(value)) for name, value in task.attributes.items()}
    return {**attributes, "name": task.name, "predecessors": ", ".join(task.predecessors), **more, **times}


def can_add(old: Product, new: Product) -> bool:
    """A table with one plain time column does not say which of several models it is about."""
    return old.models == new.models or (SINGLE_MODEL,) not in (old.models, new.models)


def with_added(old: Product, new: Product) -> Product:
    """`old` with the tasks and models of `new`. Of a task in both, it keeps whatever `new` leaves out."""
    if not can_add(old, new):
        raise InputError(
            f"a table of {some_of(new.models)} cannot be added to a product of {some_of(old.models)}", "add"
        )
    models = tuple(dict.fromkeys((*old.models, *new.models)))
    tasks: dict[str, Task] = {}
    for product in (old, new.shown_in(old.time_unit)):
        for task in product.tasks:
            known = tasks.get(task.id) or Task(task.id, (0,) * len(models))
            times = dict(zip(models, known.times, strict=True)) | dict(zip(product.models, task.times, strict=True))
            tasks[task.id] = Task(
                task.id,
                tuple(times.values()),
                task.name or known.name,
                tuple(dict.fromkeys((*known.predecessors, *task.predecessors))),
                {**known.predecessors_by_model, **task.predecessors_by_model},
                {**known.attributes, **task.attributes},
            )
    joined = Product(models, tuple(tasks.values()), old.time_unit, {**old.model_options, **new.model_options})
    if faults := faults_in(joined):
        raise InputError(faults)
    return joined
