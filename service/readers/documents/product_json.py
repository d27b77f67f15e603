"""A product as JSON: the body of `PUT /products/{code}`, what `inspect --json` prints, or a bare list of tasks."""

import json
import math
import re
from collections import Counter
from difflib import get_close_matches
from typing import Any

from service.readers.cells.durations import micros
from service.readers.cells.headers import LINK_ROLES, meaning
from service.readers.cells.numerals import BadCell
from service.readers.formats.grid import Tidy, quoted, text
from service.readers.options import ReadOptions
from service.readers.reading import Reading
from service.readers.results import TaskTable
from service.readers.tasks.draft import refuse_past_limits
from solvers.errors import Fault, InputError
from solvers.model.product import SINGLE_MODEL, Product, Task
from solvers.model.times import MICROS, TimeUnit, in_unit
from solvers.model.validate import demand_faults, faults_in

_TASK_KEYS = ("id", "name", "times", "time", "predecessors", "predecessors_by_model", "attributes")
_NOUNS: dict[type, str] = {dict: "an object", list: "a list"}


def product_document(product: Product) -> dict[str, Any]:
    """The JSON that `read_json` reads back."""
    tasks = [
        {
            "id": task.id,
            "name": task.name,
            "times": {
                model: in_unit(time, product.time_unit) for model, time in zip(product.models, task.times, strict=True)
            },
            "predecessors": list(task.predecessors),
            "predecessors_by_model": {model: list(names) for model, names in task.predecessors_by_model.items()},
            "attributes": dict(task.attributes),
        }
        for task in product.tasks
    ]
    options = {model: list(names) for model, names in product.model_options.items()}
    return {"models": list(product.models), "time_unit": product.time_unit, "model_options": options, "tasks": tasks}


def parse_json(content: str) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            raise InputError(
                f"the key {quoted(Counter(key for key, _ in pairs).most_common(1)[0][0])} stands twice in one object"
            )
        return found

    try:
        return json.loads(re.sub(r"^```\w*", "", content, flags=re.M), object_pairs_hook=unique, parse_int=float)
    except json.JSONDecodeError as error:
        raise InputError([Fault(f"this is not valid JSON: {error.msg}", place=f"line {error.lineno}")]) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None


def read_json(content: str, options: ReadOptions, reading: Reading) -> TaskTable:
    refuse_past_limits(reading.file, len(re.findall(r'"times?"\s*:', content)) // 2, 0)  # before the cost of parsing
    document = parse_json(content)
    document = {"tasks": document} if isinstance(document, list) else document
    if not isinstance(document.get("tasks"), list):
        raise InputError(f"{reading.file} has no list of `tasks`, so it is no product", "tasks")
    refuse_past_limits(reading.file, len(document["tasks"]), 0)
    unit = options.time_unit or document.get("time_unit") or "s"
    if not isinstance(unit, str) or unit not in MICROS:
        raise InputError(f"time_unit is one of {', '.join(MICROS)}, not {quoted(str(unit))}", "time_unit")
    reading.unit_from = (
        "--time-unit" if options.time_unit else "time_unit" if "time_unit" in document else "the default"
    )
    return _Reader(unit, options.decimal, reading).table(document)


class _Reader:
    """Each method takes a value and its path, and notes a fault if the value is not what belongs there."""

    def __init__(self, unit: TimeUnit, mark: str | None, reading: Reading) -> None:
        self.unit, self.mark, self.reading, self.tidy = unit, mark, reading, Tidy()
        self.faults: list[Fault] = []

    def table(self, document: dict[str, Any]) -> TaskTable:
        entries = [self.part(entry, dict, f"tasks.{at}") for at, entry in enumerate(document["tasks"])]
        timed = [name for entry in entries if isinstance(entry.get("times"), dict) for name in entry["times"]]
        models = self.names(document.get("models") or list(dict.fromkeys(timed)), "models") or (SINGLE_MODEL,)
        refuse_past_limits(self.reading.file, 0, len(models))
        tasks = tuple(self.task(entry, models, f"tasks.{at}") for at, entry in enumerate(entries))
        product = Product(models, tasks, self.unit, self.lists(document.get("model_options"), "model_options"))
        cycle = self.time(document.get("cycle_time"), "cycle_time")
        demand = self.part(document.get("demand"), dict, "demand")
        if not all(isinstance(units, float) and units.is_integer() for units in demand.values()):
            self.fault("must give whole numbers of units", "demand")
        elif demand := {model: int(units) for model, units in demand.items()}:
            self.faults += demand_faults(models, demand)
        if faults := self.faults + [Fault(fault.message, fault.field, fault.field) for fault in faults_in(product)]:
            raise InputError(faults)
        return TaskTable(product, self.reading, in_unit(cycle, self.unit) or None, demand=demand or None)

    def task(self, entry: dict[str, Any], models: tuple[str, ...], path: str) -> Task:
        for unknown in entry.keys() - _TASK_KEYS:
            if get_close_matches(unknown.lower(), _TASK_KEYS, 1) or meaning(unknown).role in LINK_ROLES:
                self.fault(f"{quoted(unknown)} is none of the keys of a task: {', '.join(_TASK_KEYS)}", path)
            elif len(self.reading.warnings) < 10:
                self.reading.warn(f"the key {quoted(unknown)} of a task was left out")
        given = (
            dict.fromkeys(models, entry["time"])
            if "time" in entry
            else self.part(entry.get("times"), dict, f"{path}.times")
        )
        given = {self.tidy[model]: time for model, time in given.items()}
        if "time" not in entry and entry.get("times") is None:
            self.fault("the task has no `times`", path)
        for unknown in given.keys() - models:
            self.fault(f"a time is given for the unknown model {quoted(unknown)}", f"{path}.times")
        attributes = self.part(entry.get("attributes"), dict, f"{path}.attributes")
        return Task(
            self.name(entry.get("id"), f"{path}.id"),
            tuple(self.time(given.get(model), f"{path}.times.{model}") for model in models),
            self.name(entry.get("name"), f"{path}.name"),
            self.names(entry.get("predecessors"), f"{path}.predecessors"),
            self.lists(entry.get("predecessors_by_model"), f"{path}.predecessors_by_model"),
            {
                self.tidy[name]: value
                if isinstance(value, float) and math.isfinite(value)
                else self.name(value, f"{path}.attributes.{name}")
                for name, value in attributes.items()
            },
        )

    def fault(self, message: str, path: str) -> None:
        self.faults.append(Fault(message, path, path))

    def part(self, value: Any, kind: type, path: str) -> Any:
        if value is not None and not isinstance(value, kind):
            self.fault(f"must be {_NOUNS[kind]}", path)
        return value if isinstance(value, kind) else kind()

    def name(self, value: Any, path: str) -> str:
        if isinstance(value, dict | list):
            self.fault("must be a text or a number", path)
        return text(self.tidy.cell(value)) if isinstance(value, str | float | bool) else ""

    def names(self, value: Any, path: str) -> tuple[str, ...]:
        return tuple(self.name(name, path) for name in self.part(value, list, path))

    def lists(self, value: Any, path: str) -> dict[str, tuple[str, ...]]:
        return {
            self.tidy[key]: self.names(names, f"{path}.{key}") for key, names in self.part(value, dict, path).items()
        }

    def time(self, value: Any, path: str) -> int:
        try:
            return (
                0
                if value is None
                else micros(value if isinstance(value, float) else self.name(value, path), self.unit, self.mark)
            )
        except BadCell as why:
            self.fault(str(why), path)
            return 0
