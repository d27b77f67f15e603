"""A product as JSON, whether it comes in a request or in a file. Times are in its `time_unit`."""

from collections.abc import Iterator
from functools import cache
from typing import Annotated

from pydantic import Field, StrictFloat, WithJsonSchema

from service.common.schemas import EditableSchema, Name, Schema
from solvers.errors import Fault, InputError
from solvers.model.limits import MOST_MODELS, MOST_TASKS
from solvers.model.product import SINGLE_MODEL, Product, Task
from solvers.model.times import TimeUnit, to_micros
from solvers.model.validate import faults_in

# Text gets past the schema, so that it is reported together with every other fault of the product.
Time = Annotated[StrictFloat | str | None, WithJsonSchema({"type": ["number", "null"], "minimum": 0})]


class TaskIn(Schema):
    id: Name
    name: str = ""
    times: dict[str, Time] = Field(description="By model. A model that is left out, null or 0 skips the task.")
    predecessors: list[Name] = Field(default=[])
    predecessors_by_model: dict[str, list[Name]] = Field(default={}, description="More predecessors, by model.")
    attributes: dict[Name, StrictFloat | str] = Field(default={})


class ProductIn(EditableSchema):
    read_only = frozenset({"code", "revision", "model_count", "task_count", "created_at", "created_by", "archived"})

    models: list[Name] = Field(max_length=MOST_MODELS, examples=[["M1"]])
    tasks: list[TaskIn] = Field(
        max_length=MOST_TASKS, examples=[[{"id": "1", "name": "Fit lens", "times": {"M1": 14}}]]
    )
    time_unit: TimeUnit = "s"
    model_options: dict[str, list[Name]] = Field(default={}, description="The options of each model.")

    def to_product(self) -> Product:
        """A valid product, or every fault at once."""
        micros = cache(lambda time: to_micros(time, self.time_unit) if isinstance(time, float) else 0)
        tasks = tuple(
            Task(
                id=task.id,
                times=tuple(micros(task.times.get(model)) for model in self.models),
                name=task.name,
                predecessors=tuple(task.predecessors),
                predecessors_by_model={model: tuple(ids) for model, ids in task.predecessors_by_model.items()},
                attributes=task.attributes,
            )
            for task in self.tasks
        )
        options = {model: tuple(names) for model, names in self.model_options.items()}
        product = Product(tuple(self.models), tasks, self.time_unit, options)
        if faults := [*self._time_faults(), *faults_in(product)]:
            raise InputError(faults)
        return product

    def _time_faults(self) -> Iterator[Fault]:
        models = set(self.models)
        for at, task in enumerate(self.tasks):
            for model, time in task.times.items():
                if model not in models:
                    yield Fault(f"task {task.id} has a time for an unknown model, {model}", f"tasks.{at}.times.{model}")
                elif isinstance(time, str):
                    which = f" for {model}" * (model != SINGLE_MODEL)
                    message = f"task {task.id} has a time{which} that is not a number: {time[:40]!r}"
                    yield Fault(message, f"tasks.{at}.times.{model}")
