"""A finished plan as rows. A line stores each layout once, for all the plans that share it."""

from sqlalchemy import insert, select
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.installation import program_version
from service.plans.making.inputs import PlanInputs
from service.plans.making.planning import FinishedPlan
from service.plans.stored import placement_in, shift_to_json, stamped
from service.plans.tables import (
    METRIC_COLUMNS,
    LayoutRow,
    LayoutStationRow,
    LayoutTaskRow,
    PlanBodyRow,
    PlanDemandRow,
    PlanRow,
)
from solvers.model.design import SHAPED
from solvers.model.placement import Placement


def store_plan(
    session: Session, actor: Actor, inputs: PlanInputs, planned: FinishedPlan, version: int, job_id: str | None
) -> PlanRow:
    plan = draft_row(inputs, planned)
    plan.version, plan.job_id, plan.created_by = version, job_id, actor.name
    plan.layout_id = store_layout(session, inputs.line.id, placement_in(planned.document))
    session.add(plan)
    session.flush()
    return plan


def versions_of_job(session: Session, job_id: str) -> list[int]:
    return list(session.scalars(select(PlanRow.version).filter_by(job_id=job_id).order_by(PlanRow.version)))


def draft_row(inputs: PlanInputs, planned: FinishedPlan) -> PlanRow:
    demanded, document = planned.shift.demand, planned.document
    models = (model for model in planned.shift.product.models if model in demanded.units)
    return PlanRow(
        line_id=inputs.line.id,
        state="draft",
        date=demanded.hours.date,
        shift=demanded.hours.name,
        starts_at=demanded.hours.start,
        revision_id=planned.shift.revision.id if planned.shift.revision else inputs.line.revision_id,
        stations=len(document["stations"]),
        places=placement_in(document).design.places,
        fits=document["fit"]["fits"],
        demand_digest=demanded.stored_digest,
        own_demand=demanded.own,
        note=inputs.request.note,
        body=_body(inputs, planned),
        models=[PlanDemandRow(model=each, position=at, units=demanded.units[each]) for at, each in enumerate(models)],
        **{
            name: document[name]
            for name in ("origin", "method", "status", "time_unit", "operators", "units", "cycle_time")
        },
        **{name: document["metrics"][name] for name in METRIC_COLUMNS},
    )


def _body(inputs: PlanInputs, planned: FinishedPlan) -> PlanBodyRow:
    line, older = inputs.line, planned.shift.revision
    return PlanBodyRow(
        pace=str(planned.pace),
        given_cycle=None if planned.given_cycle is None else str(planned.given_cycle),
        hours=shift_to_json(planned.shift.demand.hours),
        fixed=planned.shift.constraints.to_json(),
        document=stamped(
            {
                **planned.document,
                "product": older.product if older else line.product,
                "revision": older.number if older else line.revision,
                "settings": line.settings(),
                "program_version": program_version(),
            }
        ),
    )


def store_layout(session: Session, line_id: int, layout: Placement) -> int:
    """The layout's id. The caller holds the line's lock."""
    if known := session.scalar(select(LayoutRow.id).filter_by(line_id=line_id, digest=layout.digest)):
        return known
    design = layout.design
    row = LayoutRow(line_id=line_id, digest=layout.digest, shaped_as=design.kind if design.kind in SHAPED else None)
    session.add(row)
    session.flush()
    copies = {each.station: each.copies for each in design.operators}
    stations = [{"number": at + 1, "code": code, "copies": copies.get(at, 1)} for at, code in enumerate(layout.codes)]
    tasks = [
        {"task": task, "station": at + 1, "position": position, "seat": seat, "back": task in layout.back}
        for (at, seat), group in layout.by_seat.items()
        for position, task in enumerate(group, 1)
    ]
    session.execute(insert(LayoutStationRow).values(layout_id=row.id), stations)
    session.execute(insert(LayoutTaskRow).values(layout_id=row.id), tasks)
    return row.id
