"""`taktline demand`."""

import datetime as dt
from pathlib import Path
from typing import Annotated

import typer

from service.cli.inputs import read_options, read_shift_demand, shift_meant
from service.cli.options import DemandFlags, FirstDate, Json, LastDate, LineCode, file_argument, flag, flag_groups
from service.cli.output.line import print_demand, print_orders
from service.cli.output.text import say, warn
from service.cli.store import DryRun, day, print_items, print_reply, reading, writing
from service.common.schemas import parse
from service.lines.actions import active_line, get_line
from service.lines.demand.actions import (
    clear_demand,
    demand_between,
    demanded_models,
    models_of_shift,
    read_demand,
    save_demand,
)
from service.lines.demand.importing import import_demand
from service.lines.demand.schemas import DemandIn, ShiftDemand
from service.lines.line import Line
from service.readers.options import NO_OPTIONS
from service.readers.remedies import FILE_OPTIONS, remedies_without
from service.solving.demand import names_a_file, units_of
from solvers.words import counted

commands = typer.Typer(name="demand", help="Set, import and list the demand of a line's shifts.", no_args_is_help=True)

Date = Annotated[str | None, flag("--date", "YYYY-MM-DD", "The day on which the shift starts (default: today).")]
ShiftName = Annotated[str | None, flag("--shift", "NAME", "The shift (default: the day's first).")]


@commands.command("set")
def set_(
    code: LineCode,
    units: Annotated[str, typer.Argument(metavar="M1=20,M2=30", help="For a single model a number is enough.")],
    date: Date = None,
    shift: ShiftName = None,
    as_json: Json = False,
) -> None:
    """Replace the demand of one shift. For orders, use `import`."""
    with writing() as (session, actor):
        line = active_line(session, code)
        on = day(date, "--date")
        asked: str | dict[str, int] = units
        if names_a_file(units):
            known = models_of_shift(session, line, *_shift(line, on, shift)) if on else demanded_models(session, line)
            with remedies_without(*FILE_OPTIONS):
                table = read_shift_demand(units, known, NO_OPTIONS, code)
            if any(row.order for row in table.rows):
                warn(["only the units are stored, and not their orders: for those, use `taktline demand import`"])
            asked, (on, shift) = table.units, shift_meant(table, line.calendar, on, shift)
        when = _shift(line, on, shift)
        models = models_of_shift(session, line, *when)
        body = parse(DemandIn, {"units": units_of(asked, models, warn)})
        saved = save_demand(session, actor, line, *when, body)
    _print_shift(line, saved, as_json)


@commands.command("import")
@flag_groups
def import_(
    *,
    code: LineCode,
    file: Annotated[Path, file_argument("Units or orders: a row per date, shift and model, or a column per model.")],
    date: Annotated[str | None, flag("--date", "YYYY-MM-DD", "For rows that give no date.")] = None,
    shift: Annotated[str | None, flag("--shift", "NAME", "For rows that give no shift.")] = None,
    add: Annotated[bool, typer.Option("--add", help="Add to each shift's demand, instead of replacing it.")] = False,
    dry_run: DryRun = False,
    flags: DemandFlags,
    as_json: Json = False,
) -> None:
    """Replace the demand of every shift in a spreadsheet. With any fault, nothing is stored."""
    with writing() as (session, actor):
        line = active_line(session, code)
        imported = import_demand(
            session, actor, line, file, read_options(flags), day(date, "--date"), shift, add=add, dry_run=dry_run
        )
    warn(imported.warnings)
    if as_json:
        print_reply(imported)
        return
    print_demand(imported.items)
    say(f"\n{counted(imported.changed, 'shift')} {'would change' if dry_run else 'changed'}.")
    for change in imported.changes:
        say(f"  {change}")


@commands.command("list")
def list_(code: LineCode, first: FirstDate = None, last: LastDate = None, as_json: Json = False) -> None:
    """List the shifts that have demand."""
    with reading() as session:
        found = demand_between(session, get_line(session, code), day(first, "--from"), day(last, "--to"))
    if as_json:
        print_items(found)
    elif found:
        print_demand(found)
    else:
        say(f"Line {code} has no demand{' on these days' if first or last else ''}.")


@commands.command()
def show(code: LineCode, date: Date = None, shift: ShiftName = None, as_json: Json = False) -> None:
    """Show the demand of one shift, with its orders."""
    with reading() as session:
        line = get_line(session, code)
        _print_shift(line, read_demand(session, line, *_shift(line, day(date, "--date"), shift)), as_json)


@commands.command()
def clear(code: LineCode, date: Date = None, shift: ShiftName = None) -> None:
    """Leave one shift without demand. Its plans stay as they are."""
    with writing() as (session, actor):
        line = active_line(session, code)
        on, name = _shift(line, day(date, "--date"), shift)
        cleared = clear_demand(session, actor, line, on, name)
    say(f"Cleared the demand of shift {name} on {on}." if cleared else f"Shift {name} on {on} had no demand.")


def _shift(line: Line, date: dt.date | None, name: str | None) -> tuple[dt.date, str]:
    on = date or line.calendar.today()
    return on, name or line.calendar.shift(on).name


def _print_shift(line: Line, demand: ShiftDemand, as_json: bool) -> None:
    if as_json:
        print_reply(demand)
        return
    print_demand([demand])
    if demand.orders:
        say()
        print_orders(line, demand)
