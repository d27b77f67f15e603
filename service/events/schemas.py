"""Events, webhooks and deliveries, as they are sent and shown."""

from datetime import datetime
from typing import Any, Literal, Self, get_args

from pydantic import Field

from service.common.db.paging import Page
from service.common.schemas import Moment, Reply, Schema
from service.events.tables import EventRow

PublishedType = Literal["plan.released", "plan.superseded", "plan.withdrawn", "job.failed"]
PUBLISHED: tuple[PublishedType, ...] = get_args(PublishedType)
DeliveryState = Literal["pending", "delivered", "failed"]


class Event(Reply):
    """An entry of the audit trail or the feed, and the body of a webhook."""

    id: str
    type: str
    timestamp: datetime
    actor: str
    data: dict[str, Any]

    @classmethod
    def of(cls, row: EventRow) -> Self:
        data = {"line": row.line, **row.data} if row.line else row.data
        return cls(id=row.uid, type=row.type, timestamp=row.at, actor=row.actor, data=data)


class Feed(Page[Event]):
    resume: str = Field(description="The `cursor` that gives what comes after this page, now or later. Never null.")


class TrailFilter(Schema):
    line: str | None = None
    type: str | None = None
    actor: str | None = None
    since: Moment | None = None
    until: Moment | None = None


class WebhookIn(Schema):
    url: str = Field(max_length=2000, description="Must lie under one of `TAKTLINE_WEBHOOK_TARGETS`.")
    types: list[PublishedType] = Field(default=list(PUBLISHED), min_length=1, max_length=len(PUBLISHED))
    line: str | None = Field(default=None, min_length=1, max_length=200, description="Only this line's events.")


class Webhook(Reply):
    id: int
    url: str
    types: list[str]
    line: str | None
    created_at: datetime
    disabled_at: datetime | None


class NewWebhook(Webhook):
    secret: str = Field(description="Verifies the signatures. It is shown only here.")


class Attempt(Reply):
    at: datetime
    status: int | None = Field(description="The receiver's HTTP status; null if it did not answer.")
    error: str | None


class Delivery(Reply):
    id: int
    event: Event
    state: DeliveryState
    next_attempt: datetime | None
    attempts: list[Attempt]
