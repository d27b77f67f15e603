"""`taktline webhooks`. A running server or worker makes the calls."""

from typing import Annotated

import typer

from service.cli.options import Json, flag, given
from service.cli.output.text import print_table, remark, say
from service.cli.store import print_items, print_reply, reading, writing
from service.common.db.paging import Paging, every_item
from service.common.schemas import parse
from service.common.settings import load_settings
from service.events import webhooks
from service.events.schemas import WebhookIn
from service.events.webhooks import add_webhook, disable_webhook, list_deliveries

commands = typer.Typer(name="webhooks", help="Have events sent to an MES, and see what arrived.", no_args_is_help=True)

WebhookId = Annotated[int, typer.Argument(metavar="WEBHOOK", help="The webhook's id.", min=1, max=2**63 - 1)]
DeliveryId = Annotated[int, typer.Argument(metavar="DELIVERY", help="The delivery's id.", min=1, max=2**63 - 1)]


@commands.command()
def add(
    url: Annotated[str, typer.Argument(metavar="URL", help="Must lie under one of TAKTLINE_WEBHOOK_TARGETS.")],
    types: Annotated[list[str] | None, flag("--type", "TYPE", "Only events of this type. Repeatable.")] = None,
    line: Annotated[str | None, flag("--line", "CODE", "Only this line's events.")] = None,
    as_json: Json = False,
) -> None:
    """Add a webhook and print its signing secret, once."""
    wanted = parse(WebhookIn, given(url=url, types=types, line=line))
    with writing() as (session, actor):
        webhook = add_webhook(session, actor, wanted, load_settings().webhook_targets)
    if as_json:
        print_reply(webhook)
    else:
        say(webhook.secret)
        remark(f"This is the secret of webhook {webhook.id}. Keep it now: it is not shown again.")


@commands.command("list")
def list_webhooks(as_json: Json = False) -> None:
    """List the webhooks, without their secrets."""
    with reading() as session:
        found = list(every_item(lambda paging: webhooks.list_webhooks(session, paging)))
    if as_json:
        print_items(found)
    else:
        rows = [(w.id, w.url, w.line, ", ".join(w.types), w.disabled_at and w.disabled_at.date()) for w in found]
        print_table(["Id", "URL", "Line", "Events", "Disabled"], rows)


@commands.command()
def disable(webhook: WebhookId) -> None:
    """Stop calling a webhook. Its delivery log stays."""
    with writing() as (session, actor):
        disable_webhook(session, actor, webhook)
    say(f"Webhook {webhook} is disabled.")


@commands.command()
def deliveries(
    webhook: WebhookId,
    limit: Annotated[int, flag("--limit", "N", "Deliveries to show (default 100).")] = 100,
    as_json: Json = False,
) -> None:
    """Show a webhook's delivery log, newest first."""
    with reading() as session:
        page = list_deliveries(session, webhook, Paging(limit))
    if as_json:
        print_reply(page)
        return
    rows = []
    for delivery in page.items:
        event, attempts = delivery.event, delivery.attempts
        answer = " ".join(str(part) for last in attempts[-1:] for part in (last.status, last.error) if part)
        when = f"{event.timestamp:%Y-%m-%d %H:%M:%S}"
        rows.append([delivery.id, when, event.type, delivery.state, len(attempts), answer])
    print_table(["Id", "When (UTC)", "Event", "State", "Attempts", "Last answer"], rows)


@commands.command()
def redeliver(webhook: WebhookId, delivery: DeliveryId) -> None:
    """Send a delivery's event again."""
    with writing() as (session, actor):
        webhooks.redeliver(session, actor, webhook, delivery)
    say(f"Delivery {delivery} is queued again.")
