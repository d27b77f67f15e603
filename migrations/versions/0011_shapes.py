"""U-lines, two-sided lines and crews. Until now a unit was on the line for as many paces as it had operators."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.add_column("lines", sa.Column("shape", sa.Text))
    op.add_column("lines", sa.Column("crew", sa.Integer))
    op.add_column("layouts", sa.Column("shaped_as", sa.Text))
    op.add_column("layout_tasks", sa.Column("seat", sa.Integer, nullable=False, server_default="0"))
    op.add_column("layout_tasks", sa.Column("back", sa.Boolean, nullable=False, server_default=sa.false()))
    op.add_column("plans", sa.Column("places", sa.Integer, nullable=False, server_default="1"))
    op.execute("UPDATE plans SET places = operators")
