"""Copies of stations, and operators as a figure of their own. Until now each station was one operator."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.add_column("lines", sa.Column("operators", sa.Integer))
    op.add_column("lines", sa.Column("parallel", sa.Integer))
    op.add_column("lines", sa.Column("copies", sa.JSON))
    op.add_column("layout_stations", sa.Column("copies", sa.Integer, nullable=False, server_default="1"))
    op.add_column("plans", sa.Column("operators", sa.Integer, nullable=False, server_default="1"))
    op.execute("UPDATE plans SET operators = stations")
