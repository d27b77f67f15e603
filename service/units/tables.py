"""Units, and the counters that a line keeps for them."""

import datetime as dt

from sqlalchemy import JSON, BigInteger, ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from service.common.db.tables import Base


class UnitRow(Base):
    """`date` and `shift` are where the unit is queued; the origin is the shift whose demand it answers.

    A unit that answers the line's order book has an empty `origin_shift`.
    """

    __tablename__ = "units"
    __table_args__ = (
        Index(None, "line_id", "date", "shift"),
        Index(None, "line_id", "origin_date", "origin_shift"),
        Index(None, "line_id", "order_id"),
        Index(None, "line_id", "serial"),
    )

    id: Mapped[str] = mapped_column(primary_key=True)
    line_id: Mapped[int] = mapped_column(ForeignKey("lines.id"))
    model: Mapped[str]
    order_id: Mapped[str | None]
    serial: Mapped[str | None]  # a replacement takes over that of the scrapped unit
    replaces: Mapped[str | None]
    date: Mapped[dt.date]
    shift: Mapped[str]
    origin_date: Mapped[dt.date]
    origin_shift: Mapped[str]
    counted: Mapped[bool] = mapped_column(default=True)  # it answers a demand, or awaits its replacement
    dropped: Mapped[bool] = mapped_column(default=False)  # it was taken out of the queue before it started

    # What follows from the unit's events, kept here so that reading a queue needs none of them.
    state: Mapped[str] = mapped_column(default="planned")
    launched_at: Mapped[dt.datetime | None]  # its start, else its finish, else its planned start
    started_at: Mapped[dt.datetime | None]  # these two are null if the reported time cannot be right
    finished_at: Mapped[dt.datetime | None]
    oddities: Mapped[list[str] | None] = mapped_column(JSON(none_as_null=True))


class CounterRow(Base):
    __tablename__ = "unit_counters"

    line_id: Mapped[int] = mapped_column(ForeignKey("lines.id"), primary_key=True)
    issued: Mapped[int] = mapped_column(BigInteger)
    mark: Mapped[str]  # new whenever a unit or a queue of the line changes: the root of its ETags


class RestoreRow(Base):
    """A restore of this database from a backup. Units that are issued after it have its `series` in their ids."""

    __tablename__ = "restores"

    id: Mapped[int] = mapped_column(primary_key=True)
    restored_at: Mapped[dt.datetime]
    series: Mapped[str]
