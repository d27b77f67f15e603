"""The product that a posted grid of tasks describes.

Only the cells that changed are sent, each named `tasks.ROW.id`, `.name`, `.predecessors`, `.times.MODEL` or
`.attributes.NAME`. ROW is the task's position in the stored product, or another key for a new task; MODEL likewise is
a stored name or a new key. If rows or models were added, moved or removed, `rows` and `models` list what is left.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from pydantic import Field

from service.common.schemas import Name, Schema, parse
from service.readers.cells.durations import micros
from service.readers.cells.numerals import BadCell
from service.readers.documents.product_schema import ProductIn
from service.readers.tasks.roles import WORK_TYPES
from service.readers.tasks.sheets import typed_attribute
from service.web.forms import Fields, listed
from solvers.errors import Fault, InputError
from solvers.model.limits import MOST_MODELS, MOST_TASKS
from solvers.model.product import SINGLE_MODEL, WORK_TYPE, Product
from solvers.model.times import TimeUnit, in_unit
from solvers.words import listed as in_a_list

TaskJson = dict[str, Any]


class _Arrangement(Schema):
    """`rows` take the place of the `count` stored tasks from `first` on, which were on the page."""

    first: int = Field(default=0, ge=0)
    count: int = Field(default=0, ge=0)
    rows: list[Name] | None = Field(default=None, max_length=MOST_TASKS)
    models: list[tuple[Name, str]] | None = Field(default=None, max_length=MOST_MODELS)  # key and name


def product_from_grid(stored: Mapping[str, Any], form: Fields) -> Product:
    """`stored` is the JSON of the product that the grid showed."""
    shown = parse(_Arrangement, form.given("first", "count") | {name: form.json(name) for name in ("rows", "models")})
    old = {str(at): task for at, task in enumerate(stored["tasks"])}
    keys = list(old)
    if shown.rows is not None:
        keys[shown.first : shown.first + shown.count] = shown.rows
    models = _models(shown.models if shown.models is not None else [(model, model) for model in stored["models"]])
    cells = _cells_by_row(form)
    typed = {key: _task(old.get(key), key, cells.get(key, ()), models, stored["time_unit"], form) for key in keys}
    tasks = {key: task for key, task in typed.items() if key in old or _has_content(task)}
    if not tasks:
        raise InputError("type at least one task, with its time")
    _number(tasks)
    _mend_links(old, tasks)
    options = {models[model]: names for model, names in stored["model_options"].items() if model in models}
    body = {"models": list(models.values()), "tasks": list(tasks.values()), "model_options": options}
    try:
        return parse(ProductIn, {**body, "time_unit": stored["time_unit"]}).to_product()
    except InputError as error:
        raise InputError(_at_its_cell(fault, list(tasks), models) for fault in error.faults) from None


def _models(listed_models: Sequence[tuple[str, str]]) -> dict[str, str]:
    models = {key: name.strip() for key, name in listed_models}
    if len(models) > 1 and {"", SINGLE_MODEL} & set(models.values()):
        raise InputError("give each model a name, at the head of its column")
    if not models:
        raise InputError("a product needs a column of times")
    return {key: name or SINGLE_MODEL for key, name in models.items()}


def _cells_by_row(form: Fields) -> dict[str, list[str]]:
    cells: dict[str, list[str]] = {}
    for name in form.form:
        if name.startswith("tasks.") and name.count(".") > 1:
            _, row, column = name.split(".", 2)
            cells.setdefault(row, []).append(column)
    return cells


def _task(
    old: TaskJson | None, key: str, columns: Sequence[str], models: Mapping[str, str], unit: TimeUnit, form: Fields
) -> TaskJson:
    task: TaskJson = {
        "id": "",
        "name": "",
        "predecessors": [],
        "predecessors_by_model": {},
        "times": {},
        "attributes": {},
    }
    task |= old or {}
    by_model = {name: task[name] for name in ("times", "predecessors_by_model")}
    edited: TaskJson = {**task, "attributes": dict(task["attributes"])}
    for name, values in by_model.items():
        edited[name] = {models[model]: value for model, value in dict(values).items() if model in models}
    for column in columns:
        field, (kind, _, name) = f"tasks.{key}.{column}", column.partition(".")
        text = form.text(field)
        if kind in ("id", "name"):
            edited[kind] = text
        elif kind == "predecessors":
            edited[kind] = listed(text)
        elif kind == "times" and name in models:
            edited["times"][models[name]] = _time(form, field, unit)
        elif kind == "attributes":
            edited["attributes"].pop(name, None)
            if text and (value := typed_attribute(name, text)) != "":
                if name == WORK_TYPE and value not in WORK_TYPES:
                    raise InputError(f"a work type is {in_a_list(WORK_TYPES, 'or')}, not '{text[:40]}'", field)
                edited["attributes"][name] = value
    return edited


def _time(form: Fields, field: str, unit: TimeUnit) -> float | str | None:
    """A number, or a time as a table may have it: 0:45, or 2 min."""
    value = form.number(field)
    if isinstance(value, str):
        with suppress(BadCell):  # the schema then names it
            return float(in_unit(micros(value, unit, None), unit))
    return value


def _has_content(task: TaskJson) -> bool:
    return any((task["name"], task["predecessors"], task["attributes"], *task["times"].values()))


def _number(tasks: Mapping[str, TaskJson]) -> None:
    """A task whose id is left blank gets the next free number."""
    taken = [task["id"] for task in tasks.values()]
    last = max((int(each) for each in taken if each.isascii() and each.isdigit() and len(each) < 10), default=0)
    for number, task in enumerate((task for task in tasks.values() if not task["id"]), last + 1):
        task["id"] = str(number)


def _mend_links(old: Mapping[str, TaskJson], tasks: Mapping[str, TaskJson]) -> None:
    """Links follow a task to its new id. What came after a removed task still comes after all that came before it."""
    present = {task["id"] for task in tasks.values()}
    renamed = {task["id"]: tasks[key]["id"] for key, task in old.items() if key in tasks}
    removed = {task["id"]: task["predecessors"] for key, task in old.items() if key not in tasks}

    def meant(names: Sequence[str], as_stored: bool) -> Iterator[str]:
        waiting, seen = list(reversed(names)), set()
        while waiting:
            if (name := waiting.pop()) in seen:
                continue
            seen.add(name)
            if not as_stored and name in present and name in names:  # typed with the new ids in view
                yield name
            elif name in removed and not (name in present and name in names):
                waiting += reversed(removed[name])
            else:
                yield renamed.get(name, name)

    for key, task in tasks.items():
        untouched = key in old and task["predecessors"] == old[key]["predecessors"]
        task["predecessors"] = list(dict.fromkeys(meant(task["predecessors"], untouched)))
        task["predecessors_by_model"] = {
            model: list(dict.fromkeys(meant(names, True))) for model, names in task["predecessors_by_model"].items()
        }


def _at_its_cell(fault: Fault, rows: Sequence[str], models: Mapping[str, str]) -> Fault:
    kind, at, column = [*(fault.field or "").split(".", 2), "", ""][:3]
    if kind != "tasks" or not at.isdigit():
        return fault
    keys = {f"times.{name}": f"times.{key}" for key, name in models.items()}
    return replace(fault, field=f"tasks.{rows[int(at)]}.{keys.get(column, column)}", place=None)
