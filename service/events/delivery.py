"""Calling webhooks, at least once for each event, as Standard Webhooks describes.

A process claims a delivery by moving its due time past the end of the call. If the process dies, the delivery
simply falls due again, for any process. No transaction is open during a call.
"""

import random
import threading
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from email.utils import parsedate_to_datetime
from functools import cache
from http import HTTPStatus
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import ColumnElement, or_, select, update
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.database import Database
from service.common.db.tables import now
from service.common.settings import Settings
from service.events.schemas import Event
from service.events.tables import AttemptRow, DeliveryRow, WebhookRow
from service.events.targets import check_target
from service.events.webhooks import disable_webhook
from solvers.errors import InputError

if TYPE_CHECKING:
    import httpx

TIMEOUT = 15.0  # seconds
LEASE = timedelta(seconds=2 * TIMEOUT)
LONGEST_WAIT = 600.0  # seconds
GIVE_UP_AFTER = timedelta(days=3)
LONGEST_PAUSE = 3600.0  # seconds that a receiver may ask for
CALLS_AT_ONCE = 64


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


class Couriers:
    """A thread for each webhook that has something due, so that no receiver waits for another."""

    def __init__(self, database: Database, settings: Settings) -> None:
        self.database, self.settings = database, settings
        self.out: dict[int, Future[int]] = {}
        if settings.webhook_ca_file:
            _client(settings.webhook_ca_file)  # a bad file is refused at the start

    @property
    def are_out(self) -> bool:
        return not all(calls.done() for calls in list(self.out.values()))

    def send_out(self) -> list[Future[int]]:
        """Returns at once, with the number of calls that each new thread will have made. Raises what an earlier met."""
        for webhook in [webhook for webhook, calls in self.out.items() if calls.done()]:
            self.out.pop(webhook).result()
        due = select(DeliveryRow.webhook_id).join(WebhookRow).where(DeliveryRow.due_at <= now(), _is_not_held())
        with self.database.read() as session:
            waiting = [webhook for webhook in session.scalars(due.distinct()) if webhook not in self.out]
        started = {webhook: Future[int]() for webhook in waiting[: CALLS_AT_ONCE - len(self.out)]}
        self.out |= started
        for webhook, calls in started.items():
            threading.Thread(target=self._deliver, args=(webhook, calls), name="webhook", daemon=True).start()
        return list(started.values())

    def _deliver(self, webhook_id: int, calls: Future[int]) -> None:
        try:
            calls.set_result(_drain(self.database, webhook_id, self.settings))
        except Exception as error:
            calls.set_exception(error)


def _is_not_held() -> ColumnElement[bool]:
    return or_(WebhookRow.held_until.is_(None), WebhookRow.held_until <= now())


def _drain(database: Database, webhook_id: int, settings: Settings) -> int:
    """Deliver in order until a call fails, so that a receiver that is down gets one call at a time."""
    calls = 0
    while True:
        with database.write() as session:
            call = _claim(session, webhook_id)
        if call is None:
            return calls
        answer = _send(call, settings)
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
    if row.webhook.held_until and row.webhook.held_until > now():
        return None
    row.due_at = now() + LEASE
    return WebhookCall(row.id, row.webhook.url, row.webhook.secret, Event.of(row.event))


@cache
def _client(ca_file: Path | None) -> "httpx.Client":
    import ssl

    import httpx

    # The system's certificates, and the plant's own. No proxy: the list names hosts.
    tls = ssl.create_default_context()
    try:
        if ca_file:
            tls.load_verify_locations(ca_file)
    except OSError as error:
        raise InputError(f"TAKTLINE_WEBHOOK_CA_FILE: {ca_file} has no certificate in PEM form") from error
    return httpx.Client(timeout=TIMEOUT, follow_redirects=False, trust_env=False, verify=tls)


def _send(call: WebhookCall, settings: Settings) -> CallOutcome:
    import httpx

    body, client = call.event.model_dump_json(), _client(settings.webhook_ca_file)
    try:
        check_target(call.url, settings.webhook_targets)  # the list may have changed since the webhook was added
        # Made apart from the client, so that it carries no cookie; streamed, so that no reply is read.
        request = httpx.Request("POST", call.url, content=body, headers=_headers(call, body))
        request.extensions["timeout"] = client.timeout.as_dict()
        response = client.send(request, stream=True)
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
    if answer.retry_after > 0:
        until = now() + timedelta(seconds=min(answer.retry_after, LONGEST_PAUSE))
        session.execute(update(WebhookRow).filter_by(url=row.webhook.url).values(held_until=until))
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
    return now() + timedelta(seconds=max(wait, min(retry_after, LONGEST_PAUSE)))
