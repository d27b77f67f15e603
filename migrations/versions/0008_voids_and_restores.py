"""Events that are taken back, restores of backups, and times of units that cannot be right."""

import datetime as dt

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"

INSTANT = sa.DateTime(timezone=True)
UNITS = sa.table(
    "units",
    sa.column("id", sa.Text),
    sa.column("date", sa.Date),
    sa.column("oddities", sa.JSON),
    *(sa.column(name, INSTANT) for name in ("launched_at", "started_at", "finished_at")),
)
EVENTS = sa.table("unit_events", sa.column("unit_id"), sa.column("at", INSTANT), sa.column("received_at", INSTANT))
SLOTS = sa.table("slots", sa.column("unit_id"), sa.column("planned_start", INSTANT), sa.column("planned_end", INSTANT))


def upgrade() -> None:
    op.create_table(
        "event_voids",
        sa.Column("line_id", sa.Integer, sa.ForeignKey("lines.id"), primary_key=True),
        sa.Column("event_id", sa.Text, primary_key=True),
        sa.Column("voided_id", sa.Text, nullable=False),
        sa.Column("received_at", INSTANT, nullable=False),
        sa.Column("received_from", sa.Text, nullable=False),
        sa.Index(None, "line_id", "voided_id"),
    )
    op.create_table(
        "restores",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("restored_at", INSTANT, nullable=False),
        sa.Column("series", sa.Text, nullable=False),
    )
    _flag_wrong_times(op.get_bind())


def _flag_wrong_times(connection: sa.Connection) -> None:
    """A unit's times are derived from its events, which stay as they are. Only those over a week off are flagged."""
    week, hour = dt.timedelta(days=7), dt.timedelta(hours=1)
    span = sa.select(sa.func.min(SLOTS.c.planned_start), sa.func.max(SLOTS.c.planned_end))
    launched = sa.select(UNITS).where(UNITS.c.launched_at.is_not(None)).execution_options(yield_per=1000)
    far = [
        unit
        for unit in connection.execute(launched)
        if any(at and abs(at.date() - unit.date) > week for at in (unit.started_at, unit.finished_at))
    ]
    for unit in far:
        first, last = connection.execute(span.where(SLOTS.c.unit_id == unit.id)).one()
        events = connection.execute(sa.select(EVENTS.c.at, EVENTS.c.received_at).where(EVENTS.c.unit_id == unit.id))
        wrong = {at for at, received in events if abs(at - received) > hour and not first - week <= at <= last + week}
        times = {name: getattr(unit, name) for name in ("started_at", "finished_at")}
        oddities = [
            f"{name.removesuffix('_at')} at {at:%Y-%m-%d %H:%M} UTC, a time that cannot be right"
            for name, at in times.items()
            if at in wrong
        ]
        if oddities:
            kept = {name: None if at in wrong else at for name, at in times.items()}
            kept["launched_at"] = kept["started_at"] or kept["finished_at"] or first
            changed = sa.update(UNITS).where(UNITS.c.id == unit.id)
            connection.execute(changed.values(oddities=[*oddities, *(unit.oddities or ())], **kept))
