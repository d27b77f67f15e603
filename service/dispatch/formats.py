"""A queue as JSON, CSV or B2MML. Each is written piece by piece, since a queue with its tasks can be very long."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from pydantic_core import to_json
from sqlalchemy.orm import Session

from service.common.csv_text import csv_lines
from service.common.schemas import instant_text
from service.dispatch.actions import Queue, QueueEntry
from service.dispatch.b2mml import operations_schedule
from service.dispatch.turns import moved_in
from service.dispatch.work import LineWork
from solvers.errors import InputError
from solvers.model.times import in_unit

JSON, CSV, XML = "application/json", "text/csv", "application/xml"
SUFFIXES = {".json": JSON, ".csv": CSV, ".xml": XML}
PIECES_IN_A_CHUNK = 100


def media_type_of(path: Path) -> str:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path.name}: the name must end in one of {', '.join(SUFFIXES)}")
    return SUFFIXES[path.suffix.lower()]


def render(session: Session, queue: Queue, media_type: str) -> Iterator[bytes]:
    """The session is no longer needed once this returns."""
    if media_type == XML:
        if not queue.items:
            raise InputError("there is no unit to list, and a B2MML schedule cannot be empty")
        plan = queue.plan
        stations = [queue.station] if queue.station else LineWork(session, plan.layout_id, plan.revision_id).operators
        if queue.station is None and any(each.copies > 1 for each in stations):
            queue = replace(queue, turns=moved_in(session, plan.plan_id, plan.released_at).turns)
        return _in_chunks(operations_schedule(queue, stations))
    return _in_chunks(_as_csv(queue) if media_type == CSV else _as_json(queue))


def _in_chunks(pieces: Iterator[str]) -> Iterator[bytes]:
    while chunk := "".join(islice(pieces, PIECES_IN_A_CHUNK)):
        yield chunk.encode()


def _as_json(queue: Queue) -> Iterator[str]:
    plan, station = queue.plan, queue.station
    head = {name: getattr(plan, name) for name in ("line", "date", "shift", "version", "time_unit")}
    whole = to_json({**head, "station": queue.place and queue.place.code, "next": queue.next, "items": []}).decode()

    by_model: dict[str, dict[str, Any]] = {}

    def tasks(item: QueueEntry) -> dict[str, Any]:
        if item.leg or item.unit in queue.earlier_work:
            return _tasks(queue, item)
        if station and item.model not in by_model:
            by_model[item.model] = _tasks(queue, item)
        return by_model.get(item.model, {})

    yield whole.removesuffix("]}")
    for index, item in enumerate(queue.items):
        operator = {"operator": queue.operator_of(item)} if queue.has_copies else {}
        yield "," * bool(index) + to_json(_facts(item) | tasks(item) | operator).decode()
    yield "]}"


def _facts(item: QueueEntry) -> dict[str, Any]:
    return dict(zip(QueueEntry._fields, item if item.leg else item[:-1], strict=False))


def _tasks(queue: Queue, item: QueueEntry) -> dict[str, Any]:
    tasks = [
        {"id": task.id, "name": task.name, "time": in_unit(micros, queue.plan.time_unit), **queue.about(item, task)}
        for task, micros in queue.work_on(item)
    ]
    return {"tasks": tasks}


def _as_csv(queue: Queue) -> Iterator[str]:
    def cells(item: QueueEntry) -> list[object]:
        times = {"planned_start": instant_text(item.planned_start), "planned_end": instant_text(item.planned_end)}
        tasks = ["; ".join(task.id for task, _ in queue.work_on(item))] if queue.station else []
        *facts, serial, leg = (item._asdict() | times).values()
        return [
            *facts,
            queue.plan.version,
            *tasks,
            serial,
            *[queue.operator_of(item)] * queue.has_copies,
            *[leg] * queue.has_legs,
        ]

    header = [
        *QueueEntry._fields[:-2],
        "version",
        *(["tasks"] if queue.station else []),
        "serial",
        *["operator"] * queue.has_copies,
        *["leg"] * queue.has_legs,
    ]  # columns keep their places
    return csv_lines(header, map(cells, queue.items))
