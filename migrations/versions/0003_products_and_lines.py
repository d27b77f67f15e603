"""Products and their revisions; lines, their stations and their demand."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    _products()
    _models()
    _tasks()
    _lines()
    _demand()


def _products() -> None:
    op.create_table(
        "products",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("code", sa.Text, nullable=False, unique=True),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("archived_at", sa.DateTime(timezone=True)),
    )
    op.create_table(
        "revisions",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("product_id", sa.Integer, sa.ForeignKey("products.id"), nullable=False),
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("time_unit", sa.Text, nullable=False),
        sa.Column("model_count", sa.Integer, nullable=False),
        sa.Column("task_count", sa.Integer, nullable=False),
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("created_by", sa.Text, nullable=False),
        sa.UniqueConstraint("product_id", "number"),
    )


def _models() -> None:
    op.create_table(
        "models",
        sa.Column("revision_id", sa.Integer, sa.ForeignKey("revisions.id"), primary_key=True),
        sa.Column("model", sa.Text, primary_key=True),
        sa.Column("position", sa.Integer, nullable=False),
    )
    op.create_table(
        "model_options",
        sa.Column("revision_id", sa.Integer, primary_key=True),
        sa.Column("model", sa.Text, primary_key=True),
        sa.Column("option", sa.Text, primary_key=True),
        sa.ForeignKeyConstraint(["revision_id", "model"], ["models.revision_id", "models.model"]),
    )


def _tasks() -> None:
    op.create_table(
        "tasks",
        sa.Column("revision_id", sa.Integer, sa.ForeignKey("revisions.id"), primary_key=True),
        sa.Column("task", sa.Text, primary_key=True),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
    )
    op.create_table(
        "task_times",
        sa.Column("revision_id", sa.Integer, primary_key=True),
        sa.Column("task", sa.Text, primary_key=True),
        sa.Column("model", sa.Text, primary_key=True),
        sa.Column("micros", sa.BigInteger, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "precedences",
        *_of_task(),
        sa.Column("predecessor", sa.Text, primary_key=True),
        sa.Column("model", sa.Text, primary_key=True),
        sa.ForeignKeyConstraint(["revision_id", "predecessor"], ["tasks.revision_id", "tasks.task"]),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "task_attributes",
        *_of_task(),
        sa.Column("attribute", sa.Text, primary_key=True),
        sa.Column("number", sa.Double),
        sa.Column("text", sa.Text),
    )


def _of_task() -> list[sa.schema.SchemaItem]:
    return [
        sa.Column("revision_id", sa.Integer, primary_key=True),
        sa.Column("task", sa.Text, primary_key=True),
        sa.ForeignKeyConstraint(["revision_id", "task"], ["tasks.revision_id", "tasks.task"]),
    ]


def _lines() -> None:
    op.create_table(
        "lines",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("code", sa.Text, nullable=False, unique=True),
        sa.Column("product_id", sa.Integer, sa.ForeignKey("products.id"), nullable=False, index=True),
        sa.Column("cycle_micros", sa.BigInteger),
        sa.Column("calendar", sa.JSON, nullable=False),
        sa.Column("rules", sa.JSON, nullable=False),
        sa.Column("sequencing", sa.JSON, nullable=False),
        sa.Column("archived_at", sa.DateTime(timezone=True)),
    )
    op.create_table(
        "stations",
        sa.Column("line_id", sa.Integer, sa.ForeignKey("lines.id"), primary_key=True),
        sa.Column("code", sa.Text, primary_key=True),
        sa.Column("number", sa.Integer, nullable=False),
        sa.UniqueConstraint("line_id", "number"),
    )


def _demand() -> None:
    op.create_table(
        "demands",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("line_id", sa.Integer, sa.ForeignKey("lines.id"), nullable=False),
        sa.Column("date", sa.Date, nullable=False),
        sa.Column("shift", sa.Text, nullable=False),
        sa.Column("saved_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("saved_by", sa.Text, nullable=False),
        sa.UniqueConstraint("line_id", "date", "shift"),
    )
    op.create_table(
        "demand_items",
        sa.Column("demand_id", sa.Integer, sa.ForeignKey("demands.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("model", sa.Text, nullable=False),
        sa.Column("quantity", sa.Integer, nullable=False),
        sa.Column("order_id", sa.Text),
        sa.Column("priority", sa.Integer, nullable=False),
        sa.Column("due", sa.DateTime(timezone=True)),
    )
