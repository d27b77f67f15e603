"""Stored plans and products as files."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.common.errors import NotFound
from service.lines.actions import get_line
from service.plans.launches import launches
from service.plans.lookup import find_plan, latest_version
from service.plans.tables import PlanRow, PositionRow
from service.plans.view import view_of
from service.products.actions import find_revision, load_product
from service.reports.export import Download, Format, export, export_product
from service.reports.listings import QueueRow
from service.units.tables import UnitRow


def export_plan(session: Session, line_code: str, version: int | None, format: Format) -> Download:
    """Without a version, the line's latest."""
    if version is None and not (version := latest_version(session, get_line(session, line_code).id)):
        raise NotFound(f"line {line_code} has no plan yet")
    plan = find_plan(session, line_code, version)
    queue = _queue(session, plan) if format in ("xlsx", "html") else []
    return export(view_of(plan), load_product(session, plan.revision_id), format, queue)


def export_revision(session: Session, code: str, revision: int | None, format: Format) -> Download:
    """Without a revision, the product's latest."""
    return export_product(load_product(session, find_revision(session, code, revision).id), format)


def _queue(session: Session, plan: PlanRow) -> list[QueueRow]:
    """As it was released, with its units; of a draft, as it is planned."""
    columns = (
        PositionRow.position,
        UnitRow.model,
        PositionRow.planned_start,
        PositionRow.planned_end,
        UnitRow.id,
        UnitRow.order_id,
        UnitRow.serial,
    )
    query = (
        select(*columns)
        .join_from(PositionRow, UnitRow)
        .where(PositionRow.plan_id == plan.id)
        .order_by(PositionRow.position)
    )
    released = [QueueRow(*row) for row in session.execute(query)]
    return released or [QueueRow(**dict(launch)) for launch in launches(plan)]
