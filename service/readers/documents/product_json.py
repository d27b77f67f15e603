"""A product as JSON: the body of `PUT /products/{code}`, what `inspect --json` prints, or a bare list of tasks."""

import json
import re
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from typing import Any

from pydantic import Field

from service.common.schemas import Schema, cell_text, parse, without_repeats
from service.readers.cells.durations import micros
from service.readers.cells.headers import LINK_ROLES, meaning
from service.readers.cells.numerals import BadCell
from service.readers.documents.product_schema import ProductIn
from service.readers.formats.grid import Tidy, quoted
from service.readers.options import ReadOptions
from service.readers.remedies import option
from service.readers.results import Reading, TaskTable
from service.readers.tasks.draft import refuse_past_limits
from solvers.errors import Fault, InputError
from solvers.model.product import SINGLE_MODEL, Product
from solvers.model.times import MICROS, TimeUnit, in_unit
from solvers.model.validate import demand_faults

_TASK_KEYS = ("id", "name", "times", "time", "predecessors", "predecessors_by_model", "attributes")


def product_document(product: Product) -> dict[str, Any]:
    """The JSON that `read_json` reads back."""
    shown = cache(lambda time: in_unit(time, product.time_unit))
    tasks = [
        {
            "id": task.id,
            "name": task.name,
            "times": dict(zip(product.models, map(shown, task.times), strict=True)),
            "predecessors": list(task.predecessors),
            "predecessors_by_model": {model: list(names) for model, names in task.predecessors_by_model.items()},
            "attributes": dict(task.attributes),
        }
        for task in product.tasks
    ]
    options = {model: list(names) for model, names in product.model_options.items()}
    return {"models": list(product.models), "time_unit": product.time_unit, "model_options": options, "tasks": tasks}


def parse_json(content: str) -> Any:
    try:
        return json.loads(
            re.sub(r"^```\w*", "", content, flags=re.M), object_pairs_hook=without_repeats, parse_int=float
        )
    except json.JSONDecodeError as error:
        raise InputError([Fault(f"this is not valid JSON: {error.msg}", place=f"line {error.lineno}")]) from None
    except ValueError as error:
        raise InputError(str(error)) from None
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
        option("time_unit") if options.time_unit else "time_unit" if "time_unit" in document else "the default"
    )
    try:
        return _table(_tidied(document, Tidy()), unit, options.decimal, reading)
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except InputError as error:
        raise InputError(replace(fault, place=fault.field) for fault in error.faults) from None


class _Defaults(Schema):
    """What a file may say beside its product."""

    cycle_time: float | None = Field(default=None, ge=0, strict=True)
    demand: dict[str, int] = Field(default={})


def _table(document: dict[str, Any], unit: TimeUnit, mark: str | None, reading: Reading) -> TaskTable:
    """A file is looser than a request, so it is first rewritten as one."""

    def time(value: Any) -> Any:
        with suppress(BadCell):  # the schema then names it
            return in_unit(micros(value, unit, mark), unit) if isinstance(value, str) else value
        return value

    entries = document["tasks"]
    timed = (entry["times"] for entry in entries if isinstance(entry, dict) and isinstance(entry.get("times"), dict))
    models = document.get("models") or list(dict.fromkeys(name for times in timed for name in times)) or [SINGLE_MODEL]
    refuse_past_limits(reading.file, 0, len(models) if isinstance(models, list) else 0)
    faults = []
    for at, entry in enumerate(entries):
        if isinstance(entry, dict):
            faults += [Fault(message, f"tasks.{at}") for message in _drop_unknown_keys(entry, reading)]
            if "time" in entry and isinstance(models, list):
                entry["times"] = dict.fromkeys(map(str, map(cell_text, models)), entry.pop("time"))
            if isinstance(entry.get("times"), dict):
                entry["times"] = {model: time(value) for model, value in entry["times"].items()}
            entry["name"] = cell_text(entry.get("name", ""))
    body = {"models": models, "tasks": entries, "time_unit": unit, "model_options": document.get("model_options", {})}
    try:
        product = parse(ProductIn, body).to_product()
        defaults = parse(
            _Defaults, {"cycle_time": time(document.get("cycle_time")), "demand": document.get("demand", {})}
        )
    except InputError as error:
        raise InputError([*faults, *error.faults]) from None
    if faults := faults + (demand_faults(product.models, defaults.demand) if defaults.demand else []):
        raise InputError(faults)
    return TaskTable(product, reading, defaults.cycle_time or None, demand=defaults.demand or None)


def _drop_unknown_keys(entry: dict[str, Any], reading: Reading) -> list[str]:
    """Returns a message for each key that looks like a slip of the pen, which must not pass unnoticed."""
    messages = []
    for unknown in entry.keys() - _TASK_KEYS:
        del entry[unknown]
        if get_close_matches(unknown.lower(), _TASK_KEYS, 1) or meaning(unknown).role in LINK_ROLES:
            messages.append(f"{quoted(unknown)} is none of the keys of a task: {', '.join(_TASK_KEYS)}")
        elif len(reading.warnings) < 10:
            reading.warn(f"the key {quoted(unknown)} of a task was left out")
    return messages


def _tidied(value: Any, tidy: Tidy) -> Any:
    """Text is cleaned as in any cell, and a key whose value is null counts as left out."""
    if isinstance(value, dict):
        return {tidy[key]: _tidied(each, tidy) for key, each in value.items() if each is not None}
    if isinstance(value, list):
        return [_tidied(each, tidy) for each in value]
    return tidy.cell(value) if isinstance(value, str | bool) else value
