"""Join sheets that each hold the tasks of one model into one product."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from service.readers.cells.references import loose
from service.readers.results import Reading, TaskTable
from service.readers.tasks.draft import refuse_past_limits
from service.readers.tasks.precedence.links import Link, with_links
from solvers.errors import InputError
from solvers.model.product import Product, Task
from solvers.model.times import MICROS
from solvers.model.validate import faults_in


def joined(parts: Sequence[TaskTable], reading: Reading) -> TaskTable:
    """A model skips the tasks that its sheet does not list. A pair that not all sheets give holds for its model."""
    models, ids = _models(parts), _ids(parts, reading)
    all_models, unit = [model for own in models for model in own], parts[0].product.time_unit
    refuse_past_limits(reading.file, len({name for own in ids for name in own.values()}), len(all_models))
    tasks: dict[str, Task] = {}
    times: dict[str, dict[str, int]] = {}
    for part, own_models, own_ids in zip(parts, models, ids, strict=True):
        for task in part.product.shown_in(unit).tasks:
            name, attributes = own_ids[task.id], task.attributes
            first = tasks.get(name) or Task(name, ())
            tasks[name] = replace(first, name=first.name or task.name, attributes={**attributes, **first.attributes})
            times.setdefault(name, {}).update(zip(own_models, task.times, strict=True))
    timed = [
        replace(task, times=tuple(times[name].get(each, 0) for each in all_models)) for name, task in tasks.items()
    ]
    options = {
        new: part.product.model_options[old]
        for part, own in zip(parts, models, strict=True)
        for old, new in zip(part.product.models, own, strict=True)
        if old in part.product.model_options
    }
    product = with_links(Product(tuple(all_models), tuple(timed), unit, options), list(_links(parts, models, ids)))
    if faults := faults_in(product):
        raise InputError(faults)
    _join_readings(parts, reading)
    return TaskTable(product, reading, _cycle_time(parts, reading), demand=_demand(parts, models))


def _models(parts: Sequence[TaskTable]) -> list[list[str]]:
    """A sheet's one model is called after the sheet. Several keep their names, where no other sheet has them."""
    uses = Counter(model for part in parts for model in part.product.models)
    return [
        [sheet]
        if len(part.product.models) == 1
        else [model if uses[model] == 1 else f"{sheet} {model}" for model in part.product.models]
        for part in parts
        for sheet in [str(part.reading.sheet).strip()]
    ]


def _ids(parts: Sequence[TaskTable], reading: Reading) -> list[dict[str, str]]:
    """For each sheet, the product's id for each of its own. Where sheets number their tasks apart, names decide."""
    names: dict[str, set[str]] = {}
    for part in parts:
        for task in part.product.tasks:
            names.setdefault(task.id, set()).update([loose(task.name)] * bool(task.name))
    if all(len(spellings) < 2 for spellings in names.values()):
        return [{task.id: task.id for task in part.product.tasks} for part in parts]
    reading.warn("the sheets give the same id to different tasks, so tasks were matched by their names")
    by_name: dict[tuple[str, int], str] = {}
    ids, taken = list[dict[str, str]](), set[str]()
    for part in parts:
        seen: Counter[str] = Counter()
        ids.append({})
        for task in part.product.tasks:
            name = loose(task.name or task.id)
            seen[name] += 1
            free = task.id if task.id not in taken else f"{part.reading.sheet}.{task.id}"
            ids[-1][task.id] = by_name.setdefault((name, seen[name]), free)
            taken.add(ids[-1][task.id])
    return ids


def _links(parts: Sequence[TaskTable], models: list[list[str]], ids: list[dict[str, str]]) -> Iterator[Link]:
    models_of: dict[tuple[str, str], list[str]] = {}
    for part, own_models, own_ids in zip(parts, models, ids, strict=True):
        for task in part.product.tasks:
            for old, new in zip(part.product.models, own_models, strict=True):
                for before in dict.fromkeys((*task.predecessors, *task.predecessors_by_model.get(old, ()))):
                    models_of.setdefault((own_ids[before], own_ids[task.id]), []).append(new)
    count = sum(map(len, models))
    for (before, after), having in models_of.items():
        yield from (Link(before, after, model) for model in ([None] if len(having) == count else having))


def _join_readings(parts: Sequence[TaskTable], reading: Reading) -> None:
    """The columns that are shown are the first sheet's."""
    first = parts[0].reading
    for name in ("sheet", "header_row", "columns", "decimal", "unit_from", "formula"):
        setattr(reading, name, getattr(first, name))
    reading.joined_sheets = [str(part.reading.sheet) for part in parts]
    checked = [part.reading.total_agrees for part in parts if part.reading.total_agrees is not None]
    reading.total_agrees = all(checked) if checked else None
    for part in parts:
        own = part.reading
        formula = [own.formula] if own.formula and own.formula != first.formula else []
        reading.notes += [f"{own.sheet}: {note}" for note in own.notes + formula]
        reading.left_out += [line for line in own.left_out if line not in reading.left_out]
        for warning in own.warnings:
            common = all(warning in other.reading.warnings for other in parts)
            reading.warn(warning if common else f"{own.sheet}: {warning}")


def _cycle_time(parts: Sequence[TaskTable], reading: Reading) -> float | None:
    unit = MICROS[parts[0].product.time_unit]
    given = {round(part.cycle_time * MICROS[part.product.time_unit]) for part in parts if part.cycle_time}
    if len(given) > 1:
        reading.left_out.append("the sheets' cycle times (they differ, so none is the default)")
    return given.pop() / unit if len(given) == 1 else None


def _demand(parts: Sequence[TaskTable], models: list[list[str]]) -> dict[str, int] | None:
    """Only where every sheet gives its own."""
    if not all(part.demand for part in parts):
        return None
    return {
        new: (part.demand or {}).get(old, 0)
        for part, own in zip(parts, models, strict=True)
        for old, new in zip(part.product.models, own, strict=True)
    }
