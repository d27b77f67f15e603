"""A revision's content, to and from its tables."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from sqlalchemy import JSON, Table, func, select
from sqlalchemy.orm import Session

from service.common.db.bulk import Row, insert_stored
from service.common.db.database import is_postgresql
from service.products import tables
from solvers.model.product import Product, Task

EVERY_MODEL = ""


def normalised(product: Product) -> Product:
    """The same product with what has no order of its own put in one, so that equal content compares equal."""
    position = {task.id: at for at, task in enumerate(product.tasks)}

    def in_order(ids: Iterable[str]) -> tuple[str, ...]:
        return tuple(sorted(set(ids), key=position.__getitem__))

    def tidy(task: Task) -> Task:
        by_model = {model: in_order(ids) for model, ids in sorted(task.predecessors_by_model.items()) if ids}
        attributes = {name: v if isinstance(v, str) else v + 0.0 for name, v in sorted(task.attributes.items())}
        return Task(task.id, task.times, task.name, in_order(task.predecessors), by_model, attributes)

    options = {model: tuple(sorted(set(names))) for model, names in sorted(product.model_options.items()) if names}
    return replace(product, tasks=tuple(map(tidy, product.tasks)), model_options=options)


def digest_of(product: Product) -> str:
    """Of a normalised product."""
    tasks = [[t.id, t.name, t.times, t.predecessors, t.predecessors_by_model, t.attributes] for t in product.tasks]
    content = [product.time_unit, product.models, product.model_options, tasks]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def write_content(session: Session, revision_id: int, product: Product) -> None:
    tasks, models = product.tasks, product.models
    rows: dict[Table, Iterable[Row]] = {
        tables.models: ((model, at) for at, model in enumerate(models, 1)),
        tables.model_options: ((model, option) for model, names in product.model_options.items() for option in names),
        tables.tasks: ((task.id, at, task.name) for at, task in enumerate(tasks, 1)),
        tables.task_times: (
            (task.id, model, micros)
            for task in tasks
            for model, micros in zip(models, task.times, strict=True)
            if micros
        ),
        tables.precedences: (
            (task.id, predecessor, model)
            for task in tasks
            for model, ids in {EVERY_MODEL: task.predecessors, **task.predecessors_by_model}.items()
            for predecessor in ids
        ),
        tables.task_attributes: (
            (task.id, name, None, value) if isinstance(value, str) else (task.id, name, value, None)
            for task in tasks
            for name, value in task.attributes.items()
        ),
    }
    for table, values in rows.items():
        insert_stored(session, table.columns, ((revision_id, *row) for row in values))


def read_models(session: Session, revision_id: int) -> tuple[str, ...]:
    """The models alone, which is all that demand needs of a product."""
    return tuple(model for model, _ in _in_position(_rows(session, tables.models, revision_id)))


def read_content(session: Session, revision: tables.RevisionRow) -> Product:
    models = read_models(session, revision.id)
    times = _read_times(session, revision.id, models)
    before: dict[str, dict[str, tuple[str, ...]]] = defaultdict(dict)
    for (task, model), ids in _read_precedences(session, revision.id).items():
        before[task][model] = tuple(ids)
    attributes: dict[str, dict[str, str | float]] = defaultdict(dict)
    for task, name, number, text in _rows(session, tables.task_attributes, revision.id):
        attributes[task][name] = text if number is None else number
    options: dict[str, tuple[str, ...]] = defaultdict(tuple)
    for model, option in _rows(session, tables.model_options, revision.id):
        options[model] += (option,)
    tasks = tuple(
        Task(task, tuple(times[task]), name, before[task].pop(EVERY_MODEL, ()), before[task], attributes[task])
        for task, _, name in _in_position(_rows(session, tables.tasks, revision.id))
    )
    return normalised(Product(models, tasks, revision.time_unit, options))


def _read_times(session: Session, revision_id: int, models: tuple[str, ...]) -> dict[str, list[int]]:
    """The database gathers each task's times into one row, which is far quicker than fetching a row a time."""
    stored = tables.task_times.c
    gather = func.json_object_agg if is_postgresql(session) else func.json_group_object
    query = select(stored.task, gather(stored.model, stored.micros, type_=JSON)).filter_by(revision_id=revision_id)
    times: dict[str, list[int]] = defaultdict(lambda: [0] * len(models))
    for task, by_model in session.execute(query.group_by(stored.task)):
        times[task] = [by_model.get(model, 0) for model in models]
    return times


def _read_precedences(session: Session, revision_id: int) -> dict[tuple[str, str], list[str]]:
    found = defaultdict(list)
    for task, predecessor, model in _rows(session, tables.precedences, revision_id):
        found[task, model].append(predecessor)
    return found


def _rows(session: Session, table: Table, revision_id: int) -> Iterable[Any]:
    return session.execute(select(*list(table.columns)[1:]).where(table.c.revision_id == revision_id))


def _in_position(rows: Iterable[Row]) -> list[Row]:
    return sorted(rows, key=lambda row: row[1])
