"""`taktline audit`."""

from typing import Annotated

import typer

from service.cli.options import Json, flag
from service.cli.output.text import print_table, remark
from service.cli.store import print_reply, reading
from service.common.db.paging import Paging
from service.common.schemas import parse
from service.events.actions import trail
from service.events.schemas import TrailFilter

commands = typer.Typer()


@commands.command()
def audit(
    line: Annotated[str | None, flag("--line", "CODE", "Only this line's events.")] = None,
    type: Annotated[str | None, flag("--type", "TYPE", "Such as plan.released or demand.saved.")] = None,
    actor: Annotated[str | None, flag("--actor", "NAME", "A key's name, or a user of the command line.")] = None,
    since: Annotated[str | None, flag("--since", "TIME", "From this instant on, such as 2026-03-02T00:00Z.")] = None,
    until: Annotated[str | None, flag("--until", "TIME", "Before this instant.")] = None,
    limit: Annotated[int, flag("--limit", "N", "Events to show (default 100).")] = 100,
    cursor: Annotated[str | None, flag("--cursor", "C", "Go on from an earlier page.")] = None,
    as_json: Json = False,
) -> None:
    """Show who did what, and when; newest first."""
    wanted = parse(TrailFilter, {"line": line, "type": type, "actor": actor, "since": since, "until": until})
    with reading() as session:
        page = trail(session, wanted, Paging(limit, cursor))
    if as_json:
        print_reply(page)
        return
    rows = []
    for event in page.items:
        details = ", ".join(f"{name} {_text(value)}" for name, value in event.data.items() if value)
        rows.append([f"{event.timestamp:%Y-%m-%d %H:%M:%S}", event.actor, event.type, details])
    print_table(["When (UTC)", "Who", "What", "Details"], rows)
    if page.next:
        remark(f"There are more: --cursor {page.next}")


def _text(value: object) -> str:
    return " ".join(map(str, value)) if isinstance(value, list) else str(value)
