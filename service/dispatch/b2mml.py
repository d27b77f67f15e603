"""A queue as an ISA-95 OperationsSchedule, in B2MML version 7, written a unit at a time.

The Business To Manufacturing Markup Language (B2MML) is used courtesy of MESA International.
"""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from functools import cache
from xml.sax.saxutils import escape

from service.dispatch.actions import Queue, QueueEntry
from solvers.evaluate.work import Leg, OperatorWork
from solvers.model.design import copy_for

NAMESPACE = "http://www.mesa.org/xml/B2MML"
STATES = {
    "planned": "Released",
    "started": "Running",
    "completed": "Completed",
    "scrapped": "Aborted",
    "held": "Held",
}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def operations_schedule(queue: Queue, stations: Sequence[OperatorWork]) -> Iterator[str]:
    """The schema wants at least one unit. For one station, its tasks are listed as child segments."""
    plan = queue.plan
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<OperationsSchedule xmlns="{NAMESPACE}">'
    yield _leaves(
        ID="/".join([plan.line, str(plan.date), plan.shift, *queue.extract]),
        Version=plan.version,
        PublishedDate=plan.released_at,
        StartTime=min(item.planned_start for item in queue.items),
        EndTime=max(item.planned_end for item in queue.items),
    )
    yield _scope(plan.line, "ProductionLine") + _leaves(OperationsType="Production", ScheduleState="Released")

    @cache
    def segment(station: int, model: str, turn: int) -> str:
        return _segment(stations[station], model, turn, with_tasks=queue.station is not None)

    for item in queue.items:
        special = queue.earlier_work.get(item.unit, queue.station if item.leg else None)
        own = (segment(at, item.model, queue.turn_of(item) % each.copies) for at, each in enumerate(stations))
        yield _request(
            item,
            stations,
            [_segment(special, item.model, queue.turn_of(item), True, item.leg)] if special else list(own),
        )
    yield "\n</OperationsSchedule>\n"


def _request(item: QueueEntry, stations: Sequence[OperatorWork], segments: Sequence[str]) -> str:
    head = _leaves(
        ID=f"{item.unit}/back" if item.leg == "back" else item.unit,
        StartTime=item.planned_start,
        EndTime=item.planned_end,
        OperationsType="Production",
        RequestState=STATES[item.state],
        OperationsDefinitionID=item.model,
    )
    # A request has no place for these, so every segment carries them.
    facts = {
        "position": item.position,
        "order": item.order,
        "replaces": item.replaces,
        "serial": item.serial,
        "leg": item.leg,
    }
    parameters = "".join(_parameter(name, value) for name, value in facts.items() if value is not None)
    body = "".join(
        _node("SegmentRequirement", _leaves(ID=f"{item.unit}/{station.code}") + segment.replace("\0", parameters))
        for station, segment in zip(stations, segments, strict=True)
    )
    return "\n" + _node("OperationsRequest", head + body)


def _segment(station: OperatorWork, model: str, turn: int, with_tasks: bool, leg: Leg | None = None) -> str:
    """What is the same for every unit of a model at one copy, with a NUL where the unit's parameters go."""
    tasks = station.on(model, leg)
    children = (
        _node("SegmentRequirementChild", _leaves(ID=task.id, Description=task.name) + _work(task.id, model, micros))
        for task, micros in (tasks if with_tasks else ())
    )
    work = _work(station.code, model, sum(micros for _, micros in tasks))
    return f"{_scope(copy_for(station.code, station.copies, turn), 'WorkCell')}{work}\0{''.join(children)}"


def _work(segment: str, model: str, micros: int) -> str:
    seconds = f"{micros // 10**6}.{micros % 10**6:06d}".rstrip("0").rstrip(".")
    return _leaves(
        ProcessSegmentID=segment, Duration=f"PT{seconds}S", OperationsDefinitionID=model, OperationsSegmentID=segment
    )


def _scope(equipment: str, level: str) -> str:
    return _node("HierarchyScope", _leaves(EquipmentID=equipment, EquipmentLevel=level))


def _parameter(name: str, value: object) -> str:
    return _node("SegmentParameter", _leaves(ID=name) + _node("Value", _leaves(ValueString=value)))


def _node(tag: str, markup: str) -> str:
    return f"<{tag}>{markup}</{tag}>"


def _leaves(**values: object) -> str:
    texts = {tag: v.isoformat() if isinstance(v, dt.datetime) else str(v) for tag, v in values.items()}
    return "".join(_node(tag, escape(_NOT_IN_XML.sub("\ufffd", text))) for tag, text in texts.items())
