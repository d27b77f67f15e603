"""The order book. What is built, queued and open is never stored: it is counted from the units."""

import datetime as dt
from typing import Any

from sqlalchemy import ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from service.common.db.tables import Base, BigId


class OrderRow(Base):
    """`code` is the sender's own id, by which units refer to the order."""

    __tablename__ = "orders"
    __table_args__ = (UniqueConstraint("line_id", "code"), Index(None, "line_id", "id"))

    id: Mapped[int] = mapped_column(BigId, primary_key=True)
    line_id: Mapped[int] = mapped_column(ForeignKey("lines.id"))
    code: Mapped[str]
    model: Mapped[str]
    quantity: Mapped[int]
    priority: Mapped[int]
    due: Mapped[dt.datetime | None]
    earliest: Mapped[dt.datetime | None]
    options: Mapped[dict[str, Any]]
    saved_at: Mapped[dt.datetime]
    saved_by: Mapped[str]


class SerialRow(Base):
    __tablename__ = "order_serials"
    __table_args__ = (Index(None, "order_id", "position"),)

    line_id: Mapped[int] = mapped_column(ForeignKey("lines.id"), primary_key=True)
    serial: Mapped[str] = mapped_column(primary_key=True)
    order_id: Mapped[int] = mapped_column(BigId, ForeignKey(OrderRow.id, ondelete="CASCADE"))
    position: Mapped[int]
