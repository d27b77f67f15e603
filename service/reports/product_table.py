"""A product as a table that reads back the same."""

import datetime as dt
import json
import re
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from service.readers.cells.headers import RULE_ROLES, meaning, names_the_machine
from service.readers.cells.numerals import is_time
from service.readers.tasks.rows import OPTION
from solvers.model.product import MACHINE_TYPE, SINGLE_MODEL, TODAYS_STATION, WORK_TYPE, Product, Task
from solvers.model.times import in_unit

Value: TypeAlias = str | float | dt.datetime | None

_OWN_ROLES = (TODAYS_STATION, WORK_TYPE, *RULE_ROLES)


class Listing(NamedTuple):
    headers: list[str]
    rows: list[list[Value]]


def product_listing(product: Product, explicit: bool) -> Listing:
    """`explicit` headers, such as `time (s): area`, hold whatever the models and attributes are called."""
    tasks = product.tasks
    own_order = [model for model in product.models if any(task.predecessors_by_model.get(model) for task in tasks)]
    attributes = list(dict.fromkeys(name for task in tasks for name in task.attributes))
    headers = ["task", "name", "predecessors", *(f"predecessors: {model}" for model in own_order)]
    times_start = len(headers)
    headers += [_time_header(model, product, explicit) for model in product.models]
    headers += [_attribute_header(name, tasks, explicit) for name in attributes]
    rows: list[list[Value]] = [
        [
            *(task.id, task.name, _listed(task.predecessors)),
            *(_listed(task.predecessors_by_model.get(model, ())) for model in own_order),
            *(in_unit(time, product.time_unit) for time in task.times),
            *(task.attributes.get(name) for name in attributes),
        ]
        for task in tasks
    ]
    for option in dict.fromkeys(name for names in product.model_options.values() for name in names):
        marks = ["x" if option in product.model_options.get(model, ()) else None for model in product.models]
        rows.append([OPTION + option, *[None] * (times_start - 1), *marks, *[None] * len(attributes)])
    return Listing(headers, rows)


def _time_header(model: str, product: Product, explicit: bool) -> str:
    unit = product.time_unit
    if product.models == (SINGLE_MODEL,) and not explicit:
        return "time" if unit == "s" else f"time ({unit})"
    if explicit or len(product.models) == 1:
        return f"time ({unit}): {model}"
    return model if unit == "s" else f"{model} ({unit})"


def _attribute_header(name: str, tasks: Sequence[Task], explicit: bool) -> str:
    values = [task.attributes[name] for task in tasks if name in task.attributes]
    texts = all(isinstance(value, str) for value in values)
    if name in _OWN_ROLES and texts:
        return name
    if texts and any(is_time(str(value)) for value in values):
        return f"text: {name}"
    harmless = meaning(name).role in ("attribute", "statistic") and not meaning(name).explicit
    harmless = harmless and (name == MACHINE_TYPE or not names_the_machine(name))
    return f"attribute: {name}" if explicit and not harmless else name


def _listed(names: Sequence[str]) -> str:
    """Semicolons, of which no spreadsheet makes a number or a date; JSON where an id holds a separator itself."""
    if len(names) > 1 and not all(re.fullmatch(r"\w+(?:[ .-]\w+)*", name, re.A) for name in names):
        return json.dumps(list(names), ensure_ascii=False)
    return "; ".join(names)
