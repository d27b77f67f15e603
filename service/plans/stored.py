"""The JSON that is stored with a plan. Plans are never rewritten, so older forms are brought up to date as they are
read.
"""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from service.common.errors import Conflict
from service.lines.working_time import WorkingShift
from service.solving.flow.options import FlowOptions
from service.solving.flow.schemas import Outlook
from service.solving.rebalancing import LayoutIn
from service.solving.sequence_options import SequenceOptions
from solvers.model.placement import Placement

SCHEMA_VERSION = 3
VERSION_KEY = "schema_version"  # a document without it is of version 1


def _with_mix(document: dict[str, Any]) -> dict[str, Any]:
    """Version 1 has the mix only in its sequence, and does not say which units were carried or will be late."""
    launches = Counter(document["sequence"])
    mix = {model: launches[model] for model in document["demand"]}
    orders: list[Any] = [{**order, "earliest": None, "options": {}} for order in document["orders"]]
    lists = {name: list[Any]() for name in ("carried", "booked", "waits", "launch_conditions", "unplaced_orders")}
    fit = {**document["fit"], "time_left": None, "operators_needed": None}
    document = _without_copies(document) | {
        "alternatives": [_without_copies(each) for each in document["alternatives"]]
    }
    document["settings"] = {**document["settings"], "operators": None, "parallel": None, "copies": {}}
    sequencing = SequenceOptions().model_dump(mode="json") | document["settings"]["sequencing"]
    document["settings"] |= {**FlowOptions().flow_settings(), "sequencing": sequencing}
    finish_time = document["pace"] * (len(document["sequence"]) + len(document["stations"]) - 1)
    document["metrics"] = {**document["metrics"], "finish_time": finish_time}
    document["outlook"] = Outlook(finish_time=finish_time).model_dump()
    return {**document, **lists, "mix": mix, "orders": orders, "fit": fit, "launches": None, "late_orders": None}


def _without_copies(layout: Mapping[str, Any]) -> dict[str, Any]:
    """In version 1 each station is one operator."""
    stations = [
        {**each, "copies": 1, "machines": [], "operators": [{key: each[key] for key in ("code", "tasks", "load")}]}
        for each in layout["stations"]
    ]
    return {**layout, "shape": "straight", "operators": len(stations), "stations": stations, "machines": {}}


def _with_shapes(document: dict[str, Any]) -> dict[str, Any]:
    """Up to version 2 every line is straight."""
    return {**document, "tie_break": None, "settings": {**document["settings"], "shape": None, "crew": None}}


# By version, the step that turns a document of that version into one of the next.
UPGRADES: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {1: _with_mix, 2: _with_shapes}


def stamped(document: Mapping[str, Any]) -> dict[str, Any]:
    return {**document, VERSION_KEY: SCHEMA_VERSION}


def upgraded(stored: Mapping[str, Any]) -> dict[str, Any]:
    """The document in today's form, without its stamp."""
    document = dict(stored)
    version = document.pop(VERSION_KEY, 1)
    if version > SCHEMA_VERSION:
        raise Conflict(f"this plan was stored by a newer program (schema version {version}): upgrade Taktline")
    for step in range(version, SCHEMA_VERSION):
        document = UPGRADES[step](document)
    return document


def placement_in(layout: Mapping[str, Any]) -> Placement:
    """From a document, or from one of its alternatives."""
    stations = layout["stations"]
    if "back" in stations[0] or "model_finish" in stations[0]:
        return LayoutIn.model_validate(layout).to_start()
    return Placement.parallel(*([each[key] for each in stations] for key in ("tasks", "code", "copies")))


def shift_to_json(shift: WorkingShift) -> dict[str, Any]:
    """The hours are stored, so that a plan's times outlast changes to the calendar and to time zone rules."""
    return {
        "date": shift.date.isoformat(),
        "name": shift.name,
        "start": shift.start.isoformat(),
        "end": shift.end.isoformat(),
        "breaks": [[start.isoformat(), end.isoformat()] for start, end in shift.breaks],
        "availability": str(shift.availability),
    }


def shift_from_json(record: Mapping[str, Any]) -> WorkingShift:
    instant = dt.datetime.fromisoformat
    return WorkingShift(
        date=dt.date.fromisoformat(record["date"]),
        name=record["name"],
        start=instant(record["start"]),
        end=instant(record["end"]),
        breaks=tuple((instant(start), instant(end)) for start, end in record["breaks"]),
        availability=Fraction(record["availability"]),
    )
