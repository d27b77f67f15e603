"""`taktline orders`."""

from pathlib import Path
from typing import Annotated

import typer

from service.cli.inputs import read_options
from service.cli.options import DemandFlags, Json, LineCode, file_argument, flag, flag_groups, given
from service.cli.output.orders import print_book
from service.cli.output.text import say, warn
from service.cli.store import DryRun, print_items, print_reply, reading, writing
from service.common.db.paging import every_item
from service.common.errors import NotFound
from service.lines.actions import active_line, get_line
from service.orders.actions import cancel_order, set_orders
from service.orders.importing import import_orders, order_as_typed
from service.orders.standing import list_orders, read_order
from solvers.words import counted, some_of

commands = typer.Typer(name="orders", help="Keep a line's order book.", no_args_is_help=True)

OrderId = Annotated[str, typer.Argument(metavar="ORDER", help="The order's id.")]


@commands.command("set")
def set_(
    code: LineCode,
    order: OrderId,
    model: Annotated[str, typer.Argument(metavar="MODEL")],
    quantity: Annotated[int, typer.Argument(metavar="QUANTITY", help="The order's total, built units included.")],
    due: Annotated[str | None, flag("--due", "TIME", "A date, or a date and time in the line's time zone.")] = None,
    earliest: Annotated[str | None, flag("--earliest", "TIME", "No unit is launched before this.")] = None,
    priority: Annotated[int | None, flag("--priority", "N", "Higher is more urgent (default 0).")] = None,
    option: Annotated[list[str] | None, flag("--option", "NAME[=VALUE]", "Such as colour=red. Repeatable.")] = None,
    serial: Annotated[list[str] | None, flag("--serial", "SERIAL", "For its units, in order. Repeatable.")] = None,
    as_json: Json = False,
) -> None:
    """Add an order, or replace it."""
    with writing() as (session, actor):
        line = active_line(session, code)
        typed = given(id=order, model=model, quantity=quantity, priority=priority, serials=serial)
        saved = set_orders(session, actor, line, [order_as_typed(line, typed, due, earliest, option or ())])
    print_reply(saved.items[0]) if as_json else print_book(saved.items, line.calendar.zone)


@commands.command("import")
@flag_groups
def import_(
    *,
    code: LineCode,
    file: Annotated[Path, file_argument("A row for each order, or for each unit.")],
    dry_run: DryRun = False,
    flags: DemandFlags,
    as_json: Json = False,
) -> None:
    """Set the orders of a spreadsheet, and leave the rest. With any fault, nothing is stored."""
    with writing() as (session, actor):
        imported = import_orders(session, actor, active_line(session, code), file, read_options(flags), dry_run)
    warn(imported.warnings)
    print_reply(imported) if as_json else say(imported.in_words(dry_run))


@commands.command("list")
def list_(
    code: LineCode,
    unfinished: Annotated[bool, typer.Option("--unfinished", help="Only orders that are not wholly built.")] = False,
    as_json: Json = False,
) -> None:
    """List the orders, with what is built, queued and open. Times are the line's own."""
    with reading() as session:
        line = get_line(session, code)
        found = list(every_item(lambda paging: list_orders(session, line, paging, unfinished)))
    if as_json:
        print_items(found)
    elif found:
        print_book(found, line.calendar.zone)
    else:
        say(f"Line {code} has no {'unfinished ' * unfinished}orders.")


@commands.command()
def show(code: LineCode, order: OrderId, as_json: Json = False) -> None:
    """Show one order."""
    with reading() as session:
        line = get_line(session, code)
        found = read_order(session, line, order)
    print_reply(found) if as_json else print_book([found], line.calendar.zone)
    if found.serials and not as_json:
        say(f"Serials: {some_of(found.serials)}")


@commands.command()
def cancel(code: LineCode, order: OrderId) -> None:
    """Take an order out of the book, and its waiting units out of their queues. Started units stay."""
    with writing() as (session, actor):
        dropped = cancel_order(session, actor, active_line(session, code), order)
    if dropped is None:
        raise NotFound(f"line {code} has no order {order} in its book")
    say(f"Cancelled order {order}, and dropped {counted(dropped, 'waiting unit')}.")
