"""Calling webhooks, at least once for each event, as Standard Webhooks describes.

A process claims a delivery by moving its due time past the end of the call. If the process dies, the delivery
simply falls due again, for any process. No transaction is open during a call.
"""

import random
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from email.utils import parsedate_to_datetime
from functools import cache
from http import HTTPStatus
from typing import TYPE_CHECKING

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.database import Database
from service.common.db.tables import now
from service.common.settings import Settings
from service.events.schemas import Event
from service.events.tables import AttemptRow, DeliveryRow
from service.events.targets import check_target
from service.events.webhooks import disable_webhook
from solvers.errors import InputError

if TYPE_CHECKING:
    import httpx

TIMEOUT = 15.0  # seconds
LEASE = timedelta(seconds=2 * TIMEOUT)
LONGEST_WAIT = 600.0  # seconds
GIVE_UP_AFTER = timedelta(days=3)
CALLS_AT_ONCE = 4


@dataclass(frozen=True)
class WebhookCall:
    delivery_id: int
    url: str
    secret: str
    event: Event


@dataclass(frozen=True)
class CallOutcome:
    status: int | None = None
    error: str | None = None
    retry_after: float = 0.0


def deliver_due(database: Database, settings: Settings) -> int:
    """One pass over the webhooks that have something due; returns the number of calls. Safe in many processes."""
    with database.read() as session:
        webhooks = session.scalars(select(DeliveryRow.webhook_id).where(DeliveryRow.due_at <= now()).distinct()).all()
    with ThreadPoolExecutor(CALLS_AT_ONCE, "webhook") as pool:
        return sum(pool.map(lambda webhook: _drain(database, webhook, settings.webhook_targets), webhooks))


def _drain(database: Database, webhook_id: int, allowed: Sequence[str]) -> int:
    """Deliver in order until a call fails, so that a silent receiver costs a pass one timeout."""
    calls = 0
    while True:
        with database.write() as session:
            call = _claim(session, webhook_id)
        if call is None:
            return calls
        answer = _send(call, allowed)
        calls += 1
        with database.write() as session:
            _settle(session, call.delivery_id, answer)
        if answer.error:
            return calls


def _claim(session: Session, webhook_id: int) -> WebhookCall | None:
    due = select(DeliveryRow).where(DeliveryRow.webhook_id == webhook_id, DeliveryRow.due_at <= now())
    row = session.scalar(due.order_by(DeliveryRow.id).limit(1).with_for_update(skip_locked=True))
    if row is None:
        return None
    if row.webhook.disabled_at:  # queued while the webhook was being disabled
        row.state, row.due_at = "failed", None
        return None
    row.due_at = now() + LEASE
    return WebhookCall(row.id, row.webhook.url, row.webhook.secret, Event.of(row.event))


@cache
def _client() -> "httpx.Client":
    import ssl

    import httpx

    # The system's certificates, since a plant's MES is usually signed by the plant. No proxy: the list names hosts.
    tls = ssl.create_default_context()
    return httpx.Client(timeout=TIMEOUT, follow_redirects=False, trust_env=False, verify=tls)


def _send(call: WebhookCall, allowed: Sequence[str]) -> CallOutcome:
    import httpx

    body = call.event.model_dump_json()
    try:
        check_target(call.url, allowed)  # the list may have changed since the webhook was added
        # Made apart from the client, so that it carries no cookie; streamed, so that no reply is read.
        request = httpx.Request("POST", call.url, content=body, headers=_headers(call, body))
        request.extensions["timeout"] = _client().timeout.as_dict()
        response = _client().send(request, stream=True)
        response.close()
    except (InputError, httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        return CallOutcome(error=(str(error) or type(error).__name__)[:500])
    if response.is_success:
        return CallOutcome(response.status_code)
    error_text = "redirects are not followed" if response.is_redirect else "the receiver did not accept it"
    return CallOutcome(response.status_code, error_text, _seconds_asked(response.headers.get("retry-after", "")))


def _headers(call: WebhookCall, body: str) -> dict[str, str]:
    from standardwebhooks import Webhook

    sent = now()
    return {
        "content-type": "application/json",
        "user-agent": "Taktline",
        "webhook-id": call.event.id,
        "webhook-timestamp": str(int(sent.timestamp())),
        "webhook-signature": Webhook(call.secret).sign(call.event.id, sent, body),
    }


def _seconds_asked(retry_after: str) -> float:
    """`Retry-After` is seconds or a date."""
    with suppress(ValueError, TypeError, OverflowError):
        if retry_after.isdigit():
            return float(retry_after)
        return (parsedate_to_datetime(retry_after) - now()).total_seconds()
    return 0.0


def _settle(session: Session, delivery_id: int, answer: CallOutcome) -> None:
    row = session.get_one(DeliveryRow, delivery_id, with_for_update=True)
    session.add(AttemptRow(delivery_id=row.id, at=now(), status=answer.status, error=answer.error))
    row.tries += 1
    if answer.error is None:
        row.state, row.due_at = "delivered", None
    elif answer.status == HTTPStatus.GONE:
        disable_webhook(session, Actor("receiver"), row.webhook_id)
    elif row.state == "pending":
        row.due_at = next_attempt(row.queued_at, row.tries, answer.retry_after)
        row.state = "pending" if row.due_at else "failed"


def next_attempt(queued_at: datetime, tries: int, retry_after: float = 0.0) -> datetime | None:
    """After 1, 2, 4, ... seconds with jitter, or later if the receiver asks; None once it is time to give up."""
    if now() - queued_at >= GIVE_UP_AFTER:
        return None
    wait = min(2.0 ** min(tries - 1, 30), LONGEST_WAIT) * random.uniform(0.8, 1.0)
    return now() + timedelta(seconds=max(wait, min(retry_after, 3600.0)))
