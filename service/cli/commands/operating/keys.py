"""`taktline keys`."""

from typing import Annotated

import typer

from service.access import actions
from service.access.actions import create_key, revoke_key
from service.access.schemas import KeyIn
from service.access.sign_ins import sign_out_everywhere
from service.cli.options import Json, flag
from service.cli.output.text import print_json, print_table, remark, say
from service.cli.store import print_items, reading, writing
from service.common.db.paging import every_item
from service.common.schemas import parse
from service.events.actions import record
from solvers.words import counted

commands = typer.Typer(name="keys", help="Make, list and revoke API keys.", no_args_is_help=True)

Name = Annotated[str, typer.Argument(metavar="NAME", help="Who holds the key, as the history will show it.")]
RoleName = Annotated[str, flag("--role", "ROLE", "viewer, terminal, planner, mes or admin.")]


@commands.command()
def create(name: Name, role: RoleName, as_json: Json = False) -> None:
    """Make a key and print it, once. From the first key on, every request needs one."""
    key = parse(KeyIn, {"name": name, "role": role})
    with writing() as (session, actor):
        secret = create_key(session, actor, key)
        record(session, actor, "key.created", name=key.name, role=key.role)
    if as_json:
        print_json({"name": key.name, "role": key.role, "key": secret})
    else:
        say(secret)
        remark("Keep this key now: it is not stored, and cannot be shown again.")


@commands.command("list")
def list_keys(as_json: Json = False) -> None:
    """List the keys, without their secrets."""
    with reading() as session:
        keys = list(every_item(lambda paging: actions.list_keys(session, paging)))
    if as_json:
        print_items(keys)
    elif keys:
        rows = [(key.name, key.role, key.created_at.date(), key.revoked_at and key.revoked_at.date()) for key in keys]
        print_table(["Name", "Role", "Made", "Revoked"], rows)
    else:
        say("There are no keys, so the service answers this machine alone.")


@commands.command()
def revoke(name: Name) -> None:
    """Revoke a key. It stops working at once, on every server."""
    with writing() as (session, actor):
        if revoke_key(session, actor, name):
            record(session, actor, "key.revoked", name=name)
    say(f"The key {name} is revoked.")


@commands.command("sign-out")
def sign_out(name: Name) -> None:
    """Sign out every browser that has used a key. The key stays valid."""
    with writing() as (session, actor):
        ended = sign_out_everywhere(session, name)
        record(session, actor, "key.signed_out", name=name)
    say(f"Signed out {counted(ended, 'browser')}.")
