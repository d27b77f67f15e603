"""A product: its models, its tasks, and a time for each task on each model."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from solvers.model.times import MICROS, TimeUnit

SINGLE_MODEL = "default"  # the model's name when a table has one time column
WORK_TYPE = "work_type"  # task attribute: "VA", "NVA" or "waste"
MACHINE_TYPE = "machine_type"  # task attribute: the machine that the task is done on
SIDE = "side"  # task attribute: "L", "R" or "E" (either), on a two-sided line
SPREAD = "sd"  # task attribute: the standard deviation of its time, in the product's unit
TODAYS_STATION = "station"  # task attribute: where the task is done now
TODAYS_COPIES = "copies"  # task attribute: the copies of that station


@dataclass(frozen=True)
class Task:
    """`times` are microseconds, in the order of the product's models; 0 means that the model skips the task."""

    id: str
    times: tuple[int, ...]
    name: str = ""
    predecessors: tuple[str, ...] = ()
    predecessors_by_model: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    attributes: Mapping[str, str | float] = field(default_factory=dict)


@dataclass(frozen=True)
class Product:
    """What a line builds. `model_options` names the options that each model has, for spacing rules."""

    models: tuple[str, ...]
    tasks: tuple[Task, ...]
    time_unit: TimeUnit = "s"
    model_options: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def shown_in(self, unit: TimeUnit) -> "Product":
        """The same times under another unit. Only a spread is stored as a number in it."""

        def converted(task: Task) -> Task:
            if isinstance(spread := task.attributes.get(SPREAD, ""), str):
                return task
            return replace(task, attributes={**task.attributes, SPREAD: spread * MICROS[self.time_unit] / MICROS[unit]})

        return (
            self if unit == self.time_unit else replace(self, tasks=tuple(map(converted, self.tasks)), time_unit=unit)
        )

    @property
    def has_no_order(self) -> bool:
        """Whether there are several tasks and no precedence among them."""
        ordered = any(task.predecessors or any(task.predecessors_by_model.values()) for task in self.tasks)
        return len(self.tasks) > 1 and not ordered
