"""Subscribing to events, and the log of what was delivered."""

import base64
import secrets
from collections.abc import Sequence

from sqlalchemy import select, update
from sqlalchemy.orm import Session, selectinload

from service.access.actor import Actor
from service.common.db.paging import Page, Paging, paginate
from service.common.db.tables import now
from service.common.errors import Conflict, NotFound
from service.events.actions import record
from service.events.schemas import Delivery, DeliveryState, Event, NewWebhook, Webhook, WebhookIn
from service.events.tables import DeliveryRow, WebhookRow
from service.events.targets import check_target


def add_webhook(session: Session, actor: Actor, webhook: WebhookIn, allowed: Sequence[str]) -> NewWebhook:
    check_target(webhook.url, allowed)
    secret = f"whsec_{base64.b64encode(secrets.token_bytes(32)).decode()}"
    row = WebhookRow(url=webhook.url, types=sorted(set(webhook.types)), line=webhook.line, secret=secret)
    session.add(row)
    session.flush()
    record(session, actor, "webhook.added", webhook=row.id)  # not the URL, which may hold a token
    return NewWebhook.model_validate(row)


def find_webhook(session: Session, webhook_id: int) -> WebhookRow:
    row = session.get(WebhookRow, webhook_id)
    if row is None:
        raise NotFound(f"there is no webhook {webhook_id}")
    return row


def list_webhooks(session: Session, paging: Paging) -> Page[Webhook]:
    return paginate(session, select(WebhookRow), [WebhookRow.id], paging, Webhook.model_validate)


def disable_webhook(session: Session, actor: Actor, webhook_id: int) -> Webhook:
    """Stop calling it, and give up what is pending. Its log stays."""
    row = find_webhook(session, webhook_id)
    if row.disabled_at is None:
        row.disabled_at = now()
        pending = update(DeliveryRow).filter_by(webhook_id=row.id, state="pending")
        session.execute(pending.values(state="failed", due_at=None))
        record(session, actor, "webhook.disabled", webhook=row.id)
    return Webhook.model_validate(row)


def list_deliveries(
    session: Session, webhook_id: int, paging: Paging, state: DeliveryState | None = None
) -> Page[Delivery]:
    """Newest first."""
    query = select(DeliveryRow).filter_by(webhook_id=find_webhook(session, webhook_id).id)
    if state:
        query = query.filter_by(state=state)
    query = query.options(selectinload(DeliveryRow.event), selectinload(DeliveryRow.attempts))
    return paginate(session, query, [DeliveryRow.id], paging, describe_delivery, descending=True)


def find_delivery(session: Session, webhook_id: int, delivery_id: int) -> DeliveryRow:
    row = session.get(DeliveryRow, delivery_id)
    if row is None or row.webhook_id != webhook_id:
        raise NotFound(f"webhook {webhook_id} has no delivery {delivery_id}")
    return row


def redeliver(session: Session, actor: Actor, webhook_id: int, delivery_id: int) -> Delivery:
    """Send the event again now, under the same id, with a fresh round of retries."""
    row = find_delivery(session, webhook_id, delivery_id)
    if row.webhook.disabled_at:
        raise Conflict(f"webhook {webhook_id} is disabled; add a new one, and read what was missed from the feed")
    row.state, row.tries = "pending", 0
    row.queued_at = row.due_at = now()
    record(session, actor, "delivery.requeued", webhook=webhook_id, delivery=delivery_id)
    return describe_delivery(row)


def describe_delivery(row: DeliveryRow) -> Delivery:
    return Delivery.model_validate(
        {
            "id": row.id,
            "event": Event.of(row.event),
            "state": row.state,
            "next_attempt": row.due_at,
            "attempts": row.attempts,
        }
    )
