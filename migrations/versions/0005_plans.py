"""Layouts and plans."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

BIG_ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
INSTANT = sa.DateTime(timezone=True)


def upgrade() -> None:
    _create_layouts()
    _create_plans()
    _index_plans()
    _create_plan_details()


def _required(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _create_layouts() -> None:
    op.create_table(
        "layouts",
        sa.Column("id", BIG_ID, primary_key=True),
        sa.Column("line_id", sa.Integer, sa.ForeignKey("lines.id"), nullable=False),
        sa.Column("digest", sa.Text, nullable=False),
        sa.UniqueConstraint("line_id", "digest"),
    )
    op.create_table(
        "layout_stations",
        sa.Column("layout_id", BIG_ID, sa.ForeignKey("layouts.id"), primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("code", sa.Text, nullable=False),
    )
    op.create_table(
        "layout_tasks",
        sa.Column("layout_id", BIG_ID, primary_key=True),
        sa.Column("task", sa.Text, primary_key=True),
        *_required(sa.Integer, "station", "position"),
        sa.ForeignKeyConstraint(["layout_id", "station"], ["layout_stations.layout_id", "layout_stations.number"]),
    )


def _create_plans() -> None:
    op.create_table(
        "plans",
        sa.Column("id", BIG_ID, primary_key=True),
        sa.Column("line_id", sa.Integer, sa.ForeignKey("lines.id"), nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("date", sa.Date, nullable=False),
        sa.Column("shift", sa.Text, nullable=False),
        sa.Column("starts_at", INSTANT, nullable=False),
        sa.Column("revision_id", sa.Integer, sa.ForeignKey("revisions.id"), nullable=False),
        sa.Column("layout_id", BIG_ID, sa.ForeignKey("layouts.id"), nullable=False),
        *_required(sa.Text, "origin", "method", "status", "time_unit"),
        *_required(sa.Integer, "stations", "units"),
        *_required(sa.Double, "cycle_time", "line_efficiency", "ssal", "smoothness_index"),
        *_required(sa.Double, "bottleneck_deviation", "level_deviation", "work_overload"),
        sa.Column("violations", sa.BigInteger, nullable=False),
        *_required(sa.Boolean, "fits", "own_demand"),
        sa.Column("demand_digest", sa.Text),
        sa.Column("job_id", sa.Text),
        sa.Column("note", sa.Text, nullable=False),
        sa.Column("created_at", INSTANT, nullable=False),
        sa.Column("created_by", sa.Text, nullable=False),
        sa.Column("released_at", INSTANT),
        sa.Column("released_by", sa.Text),
        sa.Column("ended_at", INSTANT),
        sa.UniqueConstraint("line_id", "version"),
        sa.UniqueConstraint("job_id", "date", "shift"),
        sa.CheckConstraint("state IN ('draft', 'released', 'superseded', 'withdrawn')", name="state"),
    )


def _index_plans() -> None:
    released = sa.text("state = 'released'")
    shift = ["line_id", "date", "shift"]
    op.create_index("uq_plans_released", "plans", shift, unique=True, sqlite_where=released, postgresql_where=released)
    op.create_index(None, "plans", ["line_id", "state", "starts_at"])
    op.create_index(None, "plans", ["line_id", "id", "released_at", "ended_at"])
    for column in ("state", "method", "revision_id"):
        op.create_index(None, "plans", [column, "id"])
    for order in (["date", "starts_at"], ["cycle_time"], ["line_efficiency"], ["ssal"]):
        op.create_index(None, "plans", [*order, "id"])
        op.create_index(None, "plans", ["line_id", *order, "id"])


def _create_plan_details() -> None:
    op.create_table(
        "plan_bodies",
        sa.Column("plan_id", BIG_ID, sa.ForeignKey("plans.id"), primary_key=True),
        sa.Column("pace", sa.Text, nullable=False),
        sa.Column("given_cycle", sa.Text),
        sa.Column("hours", sa.JSON, nullable=False),
        sa.Column("fixed", sa.JSON),
        sa.Column("document", sa.JSON, nullable=False),
    )
    op.create_table(
        "plan_demand",
        sa.Column("plan_id", BIG_ID, sa.ForeignKey("plans.id"), primary_key=True),
        sa.Column("model", sa.Text, primary_key=True),
        *_required(sa.Integer, "position", "units"),
    )
    op.create_index(None, "plan_demand", ["model", "plan_id"])
