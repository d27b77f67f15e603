"""Stored plans: filtered, sorted and paged, and where a task has been."""

import datetime as dt
from collections.abc import Iterator
from itertools import islice
from typing import Any, Literal

from pydantic import Field
from sqlalchemy import ColumnElement, Select, and_, func, literal_column, or_, select
from sqlalchemy.orm import Session

from service.common.csv_text import csv_lines
from service.common.db.database import Database, is_postgresql
from service.common.db.paging import MOST_ITEMS, Page, Paging, every_item, paginate
from service.common.errors import NotFound
from service.common.schemas import Day, Moment, Reply, Schema
from service.lines.actions import get_line
from service.lines.tables import LineRow
from service.plans.schemas import PlanSummary
from service.plans.tables import (
    METRIC_COLUMNS,
    SORTED_FIGURES,
    SOUGHT,
    LayoutRow,
    LayoutStationRow,
    LayoutTaskRow,
    PlanDemandRow,
    PlanRow,
    State,
)
from service.products.actions import load_product
from service.products.tables import ProductRow, RevisionRow
from solvers.result import Origin

Sort = Literal[
    "created", "date", "cycle_time", "line_efficiency", "ssal",
    "-created", "-date", "-cycle_time", "-line_efficiency", "-ssal",
]  # fmt: skip

RANGED = ("cycle_time", "stations", "operators", "units", *METRIC_COLUMNS)
INDEXED = ("date", *SOUGHT, *SORTED_FIGURES)
FEW = 2_000  # plans: so many are sorted sooner than a scan would find a page of them
SORT_KEYS = {"created": (), "date": (PlanRow.date, PlanRow.starts_at)}
COLUMNS = (
    *("line", "version", "state", "date", "shift", "product", "revision", "origin", "method", "status", "time_unit"),
    *("cycle_time", "station_count", "units", "fits", *METRIC_COLUMNS),
    *("note", "created_at", "created_by", "released_at", "released_by", "ended_at", "operators"),
)


class PlanConditions(Schema):
    """Every condition that is given must hold. Ranges include their ends; times are in each plan's own unit."""

    product: str | None = None
    model: str | None = Field(default=None, description="Plans that build it.")
    state: State | None = None
    method: str | None = None
    origin: Origin | None = None
    shift: str | None = None
    first: Day | None = Field(default=None, alias="from", description="The first date of a shift.")
    last: Day | None = Field(default=None, alias="to", description="The last date of a shift.")
    fits: bool | None = None
    as_of: Moment | None = Field(default=None, description="Plans that were the released ones at this instant.")
    min_cycle_time: float | None = None
    max_cycle_time: float | None = None
    min_stations: float | None = None
    max_stations: float | None = None
    min_operators: float | None = None
    max_operators: float | None = None
    min_units: float | None = None
    max_units: float | None = None
    min_line_efficiency: float | None = None
    max_line_efficiency: float | None = None
    min_ssal: float | None = None
    max_ssal: float | None = None
    min_smoothness_index: float | None = None
    max_smoothness_index: float | None = None
    min_bottleneck_deviation: float | None = None
    max_bottleneck_deviation: float | None = None
    min_level_deviation: float | None = None
    max_level_deviation: float | None = None
    min_work_overload: float | None = None
    max_work_overload: float | None = None
    min_violations: float | None = None
    max_violations: float | None = None
    sort: Sort = Field(default="-created", description="A minus sign puts the greatest first.")


class PlanFilter(PlanConditions):
    line: str | None = None


class Stay(Reply):
    """The plans that have a task at one station."""

    station: str
    plans: int
    first_date: dt.date
    last_date: dt.date
    first_version: int
    last_version: int


def list_plans(session: Session, wanted: PlanFilter, paging: Paging) -> Page[PlanSummary]:
    """The page is chosen from the plans' own rows alone, along an index; names are looked up for it afterwards."""
    name = wanted.sort.removeprefix("-")
    keys = [*(SORT_KEYS[name] if name in SORT_KEYS else [getattr(PlanRow, name)]), PlanRow.id]
    query = select(PlanRow.id).where(*_conditions(session, wanted))
    page = paginate(session, query, keys, paging, int, descending=wanted.sort.startswith("-"))
    rows = {row.id: row for row in session.execute(_summaries().where(PlanRow.id.in_(page.items)))}
    return Page(items=[_summary(rows[each]._asdict()) for each in page.items], next=page.next)


def _conditions(session: Session, wanted: PlanFilter) -> Iterator[ColumnElement[bool]]:
    if wanted.line is not None:
        yield PlanRow.line_id == (session.scalar(select(LineRow.id).filter_by(code=wanted.line)) or 0)
    if wanted.model is not None:
        yield _builds(session, wanted.model)
    if (at := wanted.as_of) is not None:
        yield and_(PlanRow.released_at <= at, or_(PlanRow.ended_at.is_(None), PlanRow.ended_at > at))
    for column, conditions in _by_column(wanted).items():
        yield from _weighed(session, conditions) if column in INDEXED and conditions else conditions


def _by_column(wanted: PlanFilter) -> dict[str, list[ColumnElement[bool]]]:
    conditions = {"date": list(within(PlanRow.date, wanted.first, wanted.last))}
    for name in RANGED:
        ends = getattr(wanted, f"min_{name}"), getattr(wanted, f"max_{name}")
        conditions[name] = list(within(getattr(PlanRow, name), *ends))
    for name in ("state", "method", "origin", "shift", "fits"):
        if (value := getattr(wanted, name)) is not None:
            conditions[name] = [getattr(PlanRow, name) == value]
    if wanted.product is not None:
        revisions = select(RevisionRow.id).join(ProductRow).where(ProductRow.code == wanted.product)
        conditions["revision_id"] = [PlanRow.revision_id.in_(revisions)]
    return conditions


def _weighed(session: Session, conditions: list[ColumnElement[bool]]) -> list[ColumnElement[bool]]:
    """SQLite has no statistics, so tell it whether few rows match (fetch and sort them) or many (scan in order)."""
    if is_postgresql(session):
        return conditions
    chance: ColumnElement[float] = literal_column(
        "0.0001" if _are_few(session, select(PlanRow.id).where(*conditions)) else "1.0"
    )
    return [func.likelihood(condition, chance) for condition in conditions]


def _builds(session: Session, model: str) -> ColumnElement[bool]:
    building = select(PlanDemandRow.plan_id).filter_by(model=model)
    if _are_few(session, building):
        return PlanRow.id.in_(building)
    return building.where(PlanDemandRow.plan_id == PlanRow.id).exists()


def _are_few(session: Session, ids: Select[int]) -> bool:
    return session.scalar(ids.offset(FEW).limit(1)) is None


def within(column: Any, least: object, most: object) -> Iterator[ColumnElement[bool]]:
    if least is not None:
        yield column >= least
    if most is not None:
        yield column <= most


def _summaries() -> Select[*tuple[Any, ...]]:
    names = (LineRow.code.label("line"), ProductRow.code.label("product"), RevisionRow.number.label("revision"))
    return (
        select(*PlanRow.__table__.columns, *names)
        .join(LineRow, LineRow.id == PlanRow.line_id)
        .join(RevisionRow, RevisionRow.id == PlanRow.revision_id)
        .join(ProductRow, ProductRow.id == RevisionRow.product_id)
    )


def _summary(row: dict[str, Any]) -> PlanSummary:
    metrics = {name: row[name] for name in METRIC_COLUMNS}
    return PlanSummary.model_validate({**row, "station_count": row["stations"], "metrics": metrics})


def task_stations(session: Session, line_code: str, task: str, paging: Paging, drafts: bool = False) -> Page[Stay]:
    """The stations where a task has been in plans that were released, or with `drafts` in any plan."""
    line = get_line(session, line_code)
    placed = select(LayoutTaskRow.task).join(LayoutRow, LayoutRow.id == LayoutTaskRow.layout_id)
    in_a_layout = session.scalar(placed.where(LayoutRow.line_id == line.id, LayoutTaskRow.task == task).limit(1))
    if in_a_layout is None and all(each.id != task for each in load_product(session, line.revision_id).tasks):
        raise NotFound(f"line {line_code} has never had a task {task}")
    spans = (extreme(column) for column in (PlanRow.date, PlanRow.version) for extreme in (func.min, func.max))
    query = (
        select(LayoutStationRow.code, func.count(), *spans)
        .select_from(PlanRow)
        .join(LayoutTaskRow, and_(LayoutTaskRow.layout_id == PlanRow.layout_id, LayoutTaskRow.task == task))
        .join(LayoutStationRow)
        .where(PlanRow.line_id == line.id, *([] if drafts else [PlanRow.state != "draft"]))
        .group_by(LayoutStationRow.code)
    )
    return paginate(
        session,
        query,
        [LayoutStationRow.code],
        paging,
        lambda *values: Stay.model_validate(dict(zip(Stay.model_fields, values, strict=True))),
    )


def plans_as_csv(database: Database, wanted: PlanFilter) -> Iterator[str]:
    """Every plan that matches, in chunks. Each page has a transaction of its own, so a slow reader holds none."""

    def read_page(paging: Paging) -> Page[PlanSummary]:
        with database.read() as session:
            return list_plans(session, wanted, paging)

    plans = (plan.model_dump(mode="json") | plan.metrics for plan in every_item(read_page))
    lines = csv_lines(COLUMNS, ([plan[name] for name in COLUMNS] for plan in plans))
    while chunk := "".join(islice(lines, MOST_ITEMS)):
        yield chunk
