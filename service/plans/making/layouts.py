"""Storing a layout once, for all the plans that share it."""

import hashlib
import json

from sqlalchemy import insert, select
from sqlalchemy.orm import Session

from service.plans.tables import LayoutRow, LayoutStationRow, LayoutTaskRow
from solvers.model.rules import Start


def store_layout(session: Session, line_id: int, layout: Start) -> int:
    """The layout's id. The caller holds the line's lock."""
    digest = hashlib.sha256(json.dumps([layout.codes, layout.tasks]).encode()).hexdigest()
    if known := session.scalar(select(LayoutRow.id).filter_by(line_id=line_id, digest=digest)):
        return known
    row = LayoutRow(line_id=line_id, digest=digest)
    session.add(row)
    session.flush()
    stations = [{"number": number, "code": code} for number, code in enumerate(layout.codes, 1)]
    tasks = [
        {"task": task, "station": number, "position": position}
        for number, group in enumerate(layout.tasks, 1)
        for position, task in enumerate(group, 1)
    ]
    session.execute(insert(LayoutStationRow).values(layout_id=row.id), stations)
    session.execute(insert(LayoutTaskRow).values(layout_id=row.id), tasks)
    return row.id
