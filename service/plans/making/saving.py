"""Storing finished plans as the next versions of their line."""

import hashlib
import json

from sqlalchemy import insert, select
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.installation import program_version
from service.events.actions import record
from service.lines.actions import active_line
from service.plans.actions import latest_version
from service.plans.making.document import FinishedPlan
from service.plans.making.inputs import PlanInputs
from service.plans.making.planning import SolvedPlans
from service.plans.making.standing import layout_from
from service.plans.release.releasing import release
from service.plans.shift_record import shift_to_json
from service.plans.tables import (
    METRIC_COLUMNS,
    LayoutRow,
    LayoutStationRow,
    LayoutTaskRow,
    PlanBodyRow,
    PlanDemandRow,
    PlanRow,
)
from solvers.model.rules import Placement


def save(session: Session, actor: Actor, solved: SolvedPlans, job_id: str | None = None) -> list[int]:
    """The new versions, one a shift. A job that has saved already gets the versions it made then.

    Versions are counted under the line's lock, so they have no gap and no repeat.
    """
    inputs = solved.inputs
    line = active_line(session, inputs.line.code)
    if job_id is not None and (versions := versions_of_job(session, job_id)):
        return versions
    versions = []
    for version, planned in enumerate(solved.plans, latest_version(session, line.id) + 1):
        plan = _row(inputs, planned)
        plan.version, plan.job_id, plan.created_by = version, job_id, actor.name
        plan.layout_id = store_layout(session, line.id, layout_from(planned.document))
        session.add(plan)
        session.flush()
        facts = {"version": version, "date": plan.date, "shift": plan.shift, "origin": plan.origin}
        record(session, actor, "plan.created", line=line.code, **facts)
        if inputs.request.release:
            release(session, actor, plan)
        versions.append(version)
    return versions


def versions_of_job(session: Session, job_id: str) -> list[int]:
    return list(session.scalars(select(PlanRow.version).filter_by(job_id=job_id).order_by(PlanRow.version)))


def _row(inputs: PlanInputs, planned: FinishedPlan) -> PlanRow:
    demanded, document = planned.shift.demand, planned.document
    models = (model for model in inputs.product.models if model in demanded.units)
    return PlanRow(
        line_id=inputs.line.id,
        date=demanded.hours.date,
        shift=demanded.hours.name,
        starts_at=demanded.hours.start,
        revision_id=inputs.line.revision_id,
        stations=len(document["stations"]),
        fits=document["fit"]["fits"],
        demand_digest=demanded.stored_digest,
        own_demand=demanded.own,
        note=inputs.request.note,
        body=_body(inputs, planned),
        models=[PlanDemandRow(model=each, position=at, units=demanded.units[each]) for at, each in enumerate(models)],
        **{name: document[name] for name in ("origin", "method", "status", "time_unit", "units", "cycle_time")},
        **{name: document["metrics"][name] for name in METRIC_COLUMNS},
    )


def _body(inputs: PlanInputs, planned: FinishedPlan) -> PlanBodyRow:
    line = inputs.line
    return PlanBodyRow(
        pace=str(planned.pace),
        given_cycle=None if planned.given_cycle is None else str(planned.given_cycle),
        hours=shift_to_json(planned.shift.demand.hours),
        fixed=planned.shift.constraints.to_json(),
        document={
            **planned.document,
            "product": line.product,
            "revision": line.revision,
            "settings": line.settings(),
            "program_version": program_version(),
        },
    )


def store_layout(session: Session, line_id: int, layout: Placement) -> int:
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
