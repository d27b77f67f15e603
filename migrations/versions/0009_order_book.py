"""The order book, serial numbers, and the earliest starts and options of a shift's own orders."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"

INSTANT = sa.DateTime(timezone=True)
BIG_ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "orders",
        sa.Column("id", BIG_ID, primary_key=True),
        sa.Column("line_id", sa.Integer, sa.ForeignKey("lines.id"), nullable=False),
        sa.Column("code", sa.Text, nullable=False),
        sa.Column("model", sa.Text, nullable=False),
        sa.Column("quantity", sa.Integer, nullable=False),
        sa.Column("priority", sa.Integer, nullable=False),
        sa.Column("due", INSTANT),
        sa.Column("earliest", INSTANT),
        sa.Column("options", sa.JSON, nullable=False),
        sa.Column("saved_at", INSTANT, nullable=False),
        sa.Column("saved_by", sa.Text, nullable=False),
        sa.UniqueConstraint("line_id", "code"),
        sa.Index(None, "line_id", "id"),
    )
    op.create_table(
        "order_serials",
        sa.Column("line_id", sa.Integer, sa.ForeignKey("lines.id"), primary_key=True),
        sa.Column("serial", sa.Text, primary_key=True),
        sa.Column("order_id", BIG_ID, sa.ForeignKey("orders.id", ondelete="CASCADE"), nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Index(None, "order_id", "position"),
    )
    op.create_table(
        "order_options",
        sa.Column("line_id", sa.Integer, sa.ForeignKey("lines.id"), primary_key=True),
        sa.Column("name", sa.Text, primary_key=True),
    )
    op.add_column("demand_items", sa.Column("earliest", INSTANT))
    op.add_column("demand_items", sa.Column("options", sa.JSON))
    op.add_column("units", sa.Column("serial", sa.Text))
    op.create_index(None, "units", ["line_id", "order_id"])
    op.create_index(None, "units", ["line_id", "serial"])
