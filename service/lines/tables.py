"""Lines, their stations, and their demand."""

import datetime as dt
from typing import Any

from sqlalchemy import JSON, BigInteger, ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from service.common.db.tables import Base
from service.products.tables import ProductRow


class LineRow(Base):
    __tablename__ = "lines"

    id: Mapped[int] = mapped_column(primary_key=True)
    code: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str | None]
    product_id: Mapped[int] = mapped_column(ForeignKey("products.id"), index=True)
    cycle_micros: Mapped[int | None] = mapped_column(BigInteger)
    operators: Mapped[int | None]
    parallel: Mapped[int | None]
    copies: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))  # by station code
    shape: Mapped[str | None]
    crew: Mapped[int | None]
    calendar: Mapped[dict[str, Any]]
    rules: Mapped[dict[str, Any]]
    sequencing: Mapped[dict[str, Any]]
    archived_at: Mapped[dt.datetime | None]

    product: Mapped[ProductRow] = relationship()


class StationRow(Base):
    """A station of the line as it is today. A layout keeps its own list."""

    __tablename__ = "stations"
    __table_args__ = (UniqueConstraint("line_id", "number"),)

    line_id: Mapped[int] = mapped_column(ForeignKey("lines.id"), primary_key=True)
    code: Mapped[str] = mapped_column(primary_key=True)
    number: Mapped[int]


class DemandRow(Base):
    __tablename__ = "demands"
    __table_args__ = (UniqueConstraint("line_id", "date", "shift"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    line_id: Mapped[int] = mapped_column(ForeignKey("lines.id"))
    date: Mapped[dt.date]
    shift: Mapped[str]
    saved_at: Mapped[dt.datetime]
    saved_by: Mapped[str]


class DemandItemRow(Base):
    """Units of one model: an order or, without an `order_id`, all of that model in the shift."""

    __tablename__ = "demand_items"

    demand_id: Mapped[int] = mapped_column(ForeignKey("demands.id", ondelete="CASCADE"), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    model: Mapped[str]
    quantity: Mapped[int]
    order_id: Mapped[str | None]
    priority: Mapped[int]
    due: Mapped[dt.datetime | None]
    earliest: Mapped[dt.datetime | None]
    options: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))


class OrderOptionRow(Base):
    """The name of an option that some order of the line has had. Launch rules may refer to it from then on."""

    __tablename__ = "order_options"

    line_id: Mapped[int] = mapped_column(ForeignKey("lines.id"), primary_key=True)
    name: Mapped[str] = mapped_column(primary_key=True)
