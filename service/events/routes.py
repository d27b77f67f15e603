"""The feed, the audit trail and webhooks."""

from service.access.guards import Admin, Viewer
from service.common.db.paging import Page
from service.common.http.routing import AppSettings, Paged, Reading, Writing, subject_router
from service.common.schemas import Moment, Serial
from service.events import actions, webhooks
from service.events.schemas import Delivery, DeliveryState, Event, Feed, NewWebhook, TrailFilter, Webhook, WebhookIn

router = subject_router("events")


@router.get("/events")
def read_feed(session: Reading, paging: Paged, _: Viewer, line: str | None = None) -> Feed:
    """The events that webhooks get, oldest first. Keep `resume` and send it as `cursor`: none is ever skipped."""
    return actions.feed(session, paging, line)


@router.get("/audit")
def read_audit_trail(
    session: Reading,
    paging: Paged,
    _: Viewer,
    line: str | None = None,
    type: str | None = None,
    actor: str | None = None,
    since: Moment | None = None,
    until: Moment | None = None,
) -> Page[Event]:
    """Who did what, and when; newest first."""
    return actions.trail(session, TrailFilter(line=line, type=type, actor=actor, since=since, until=until), paging)


@router.post("/webhooks", status_code=201)
def add_webhook(body: WebhookIn, session: Writing, settings: AppSettings, actor: Admin) -> NewWebhook:
    """Have events sent to a URL, signed as Standard Webhooks."""
    return webhooks.add_webhook(session, actor, body, settings.webhook_targets)


@router.get("/webhooks")
def list_webhooks(session: Reading, paging: Paged, _: Admin) -> Page[Webhook]:
    """Disabled ones too."""
    return webhooks.list_webhooks(session, paging)


@router.get("/webhooks/{webhook}")
def read_webhook(webhook: Serial, session: Reading, _: Admin) -> Webhook:
    """Without its secret."""
    return Webhook.model_validate(webhooks.find_webhook(session, webhook))


@router.delete("/webhooks/{webhook}")
def disable_webhook(webhook: Serial, session: Writing, actor: Admin) -> Webhook:
    """Stop calling it. Its delivery log stays."""
    return webhooks.disable_webhook(session, actor, webhook)


@router.get("/webhooks/{webhook}/deliveries")
def list_deliveries(
    webhook: Serial, session: Reading, paging: Paged, _: Admin, state: DeliveryState | None = None
) -> Page[Delivery]:
    """The delivery log, newest first, with every attempt."""
    return webhooks.list_deliveries(session, webhook, paging, state)


@router.get("/webhooks/{webhook}/deliveries/{delivery}")
def read_delivery(webhook: Serial, delivery: Serial, session: Reading, _: Admin) -> Delivery:
    """One event on its way to one webhook."""
    return webhooks.describe_delivery(webhooks.find_delivery(session, webhook, delivery))


@router.post("/webhooks/{webhook}/deliveries/{delivery}/redeliver", status_code=202)
def redeliver(webhook: Serial, delivery: Serial, session: Writing, actor: Admin) -> Delivery:
    """Send the event again, under the same `webhook-id`."""
    return webhooks.redeliver(session, actor, webhook, delivery)
