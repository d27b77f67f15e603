"""The event log, webhooks, and the deliveries of events to webhooks."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON, BigInteger, ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from service.common.db.tables import Base, BigId, now


class EventRow(Base):
    """`position` is given at the commit, so it follows the order in which events become visible; `id` may not."""

    __tablename__ = "events"
    __table_args__ = (Index(None, "type", "position"), Index(None, "line", "position"))

    id: Mapped[int] = mapped_column(BigId, primary_key=True)
    position: Mapped[int | None] = mapped_column(BigInteger, unique=True)
    uid: Mapped[str]  # the id outside, which a restored backup does not give out again
    at: Mapped[datetime] = mapped_column(default=now)
    actor: Mapped[str]
    type: Mapped[str]
    line: Mapped[str | None]
    data: Mapped[dict[str, Any]]


class WebhookRow(Base):
    __tablename__ = "webhooks"

    id: Mapped[int] = mapped_column(BigId, primary_key=True)
    url: Mapped[str]
    types: Mapped[list[str]] = mapped_column(JSON)
    line: Mapped[str | None]
    secret: Mapped[str]  # signing needs the secret itself, so it cannot be hashed
    created_at: Mapped[datetime] = mapped_column(default=now)
    disabled_at: Mapped[datetime | None]
    held_until: Mapped[datetime | None]  # its receiver has asked for no call before this


class DeliveryRow(Base):
    """Written in the transaction of its event. `due_at` is set exactly while it is pending."""

    __tablename__ = "deliveries"
    __table_args__ = (UniqueConstraint("webhook_id", "event_id"),)

    id: Mapped[int] = mapped_column(BigId, primary_key=True)
    webhook_id: Mapped[int] = mapped_column(BigId, ForeignKey("webhooks.id"))
    event_id: Mapped[int] = mapped_column(BigId, ForeignKey("events.id"))
    state: Mapped[str] = mapped_column(default="pending")
    queued_at: Mapped[datetime] = mapped_column(default=now)
    due_at: Mapped[datetime | None] = mapped_column(default=now, index=True)
    tries: Mapped[int] = mapped_column(default=0)  # since it was last queued

    webhook: Mapped[WebhookRow] = relationship()
    event: Mapped[EventRow] = relationship()
    attempts: Mapped[list["AttemptRow"]] = relationship(order_by="AttemptRow.id")


class AttemptRow(Base):
    __tablename__ = "delivery_attempts"

    id: Mapped[int] = mapped_column(BigId, primary_key=True)
    delivery_id: Mapped[int] = mapped_column(BigId, ForeignKey("deliveries.id"), index=True)
    at: Mapped[datetime]
    status: Mapped[int | None]
    error: Mapped[str | None]
