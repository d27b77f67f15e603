"""`taktline lines`."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

from service.cli.flow_flags import FlowFlags
from service.cli.launch_flags import LaunchFlags
from service.cli.options import (
    Archived,
    Crew,
    FirstDate,
    FixedCopies,
    Json,
    LastDate,
    LineCode,
    Parallel,
    Shape,
    file_argument,
    file_flag,
    flag,
    flag_groups,
    given,
    pairs,
)
from service.cli.output.line import print_line, print_shifts
from service.cli.output.text import print_table, say
from service.cli.store import day, print_items, print_reply, reading, writing
from service.common.db.paging import every_item
from service.common.schemas import parse
from service.lines.actions import archive_line, change_line, describe, get_line, list_lines
from service.lines.schedule import schedule
from service.lines.schemas import LineChange
from service.solving.rules import parse_settings, read_document, read_rules
from solvers.errors import InputError

commands = typer.Typer(name="lines", help="Set up lines: stations, calendar and rules.", no_args_is_help=True)

CLEARABLE = (
    "name",
    *("stations", "cycle-time", "operators", "parallel", "copies", "shape", "crew", "calendar", "rules", "sequencing"),
    *("transport", "on-overload", "buffers", "variation", "runs"),
)

ProductFlag = Annotated[str | None, flag("--product", "CODE", "The product that the line builds.")]


@commands.command("set")
@flag_groups
def set_(
    code: LineCode,
    file: Annotated[Path | None, file_argument("Settings as JSON or TOML, such as a calendar.")] = None,
    product: ProductFlag = None,
    name: Annotated[str | None, flag("--name", "TEXT", "What the pages call the line.")] = None,
    stations: Annotated[str | None, flag("--stations", "N|A,B,C", "How many, or their codes in line order.")] = None,
    cycle_time: Annotated[float | None, flag("--cycle-time", "C", "In the product's unit.")] = None,
    operators: Annotated[int | None, flag("--operators", "N", "How many people the line has.")] = None,
    parallel: Parallel = None,
    copies: FixedCopies = None,
    shape: Shape = None,
    crew: Crew = None,
    rules: Annotated[Path | None, file_flag("--rules", "Plant rules, as JSON or TOML.")] = None,
    *,
    launching: LaunchFlags,
    flow: FlowFlags,
    clear: Annotated[list[str] | None, flag("--clear", "SETTING", f"One of {', '.join(CLEARABLE)}.")] = None,
    as_json: Json = False,
) -> None:
    """Create a line, or change the settings that are given. Launch rules are added to those that it has."""
    flags = given(
        name=name,
        product=product,
        stations=_stations(stations),
        cycle_time=cycle_time,
        rules=rules and read_rules(rules),
    )
    flags |= given(
        operators=operators, parallel=parallel, shape=shape, crew=crew, copies=pairs(copies, "--copies") or None
    )
    change = parse(LineChange, {**_settings_in(file), **_cleared(clear or []), **flags, **flow.settings()})
    with writing() as (session, actor):
        line = change_line(session, actor, code, change)
        if added := launching.settings():
            line = change_line(session, actor, code, parse(LineChange, {"sequencing": line.sequencing.under(added)}))
    print_reply(describe(line)) if as_json else print_line(line)


def _stations(text: str | None) -> int | list[str] | None:
    if text is None:
        return None
    if re.fullmatch(r"\s*[-+]?\d{1,18}\s*", text):
        return int(text)
    if re.fullmatch(r"[-+.\d\s]+", text):  # such as the range that `plan` takes, which is not one station's code
        raise InputError(f"--stations takes a whole number, or codes with commas between, not '{text}'")
    return [code.strip() for code in text.split(",")]


def _settings_in(file: Path | None) -> dict[str, Any]:
    if file is None:
        return {}
    settings = parse_settings(read_document(file), file.name)
    if not isinstance(settings, dict):
        raise InputError(f'{file.name} must hold an object, such as {{"calendar": ...}}')
    return settings


def _cleared(names: list[str]) -> dict[str, None]:
    for name in names:
        if name.replace("_", "-") not in CLEARABLE:
            raise InputError(f"--clear takes one of {', '.join(CLEARABLE)}, not '{name}'")
    return dict.fromkeys(name.replace("-", "_") for name in names)


@commands.command("list")
def list_(product: ProductFlag = None, archived: Archived = False, as_json: Json = False) -> None:
    """List the lines."""
    with reading() as session:
        lines = list(every_item(lambda paging: list_lines(session, paging, archived, product)))
    if as_json:
        print_items(lines)
    elif lines:
        rows = [
            (
                line.code,
                line.product,
                len(line.stations) or None,
                line.cycle_time,
                line.time_unit,
                line.calendar.time_zone,
            )
            for line in lines
        ]
        print_table(["Line", "Product", "Stations", "Cycle time", "Unit", "Time zone"], rows)
    elif archived or product:
        say("There is no such line.")
    else:
        say("No lines yet: taktline lines set LINE --product PRODUCT --stations N")


@commands.command()
def show(code: LineCode, as_json: Json = False) -> None:
    """Show a line's settings. What --json prints can be edited and given to `set`."""
    with reading() as session:
        line = get_line(session, code)
    print_reply(describe(line)) if as_json else print_line(line)


@commands.command()
def shifts(code: LineCode, first: FirstDate = None, last: LastDate = None, as_json: Json = False) -> None:
    """List the shifts with their working time and takt; by default, a week from today."""
    with reading() as session:
        line = get_line(session, code)
        found = schedule(session, line, day(first, "--from"), day(last, "--to"))
    print_items(found) if as_json else print_shifts(line, found)


@commands.command()
def archive(code: LineCode) -> None:
    """Take a line off the list. Nothing is deleted."""
    _set_archived(code, True)


@commands.command()
def restore(code: LineCode) -> None:
    """Put an archived line back in use."""
    _set_archived(code, False)


def _set_archived(code: str, archived: bool) -> None:
    with writing() as (session, actor):
        archive_line(session, actor, code, archived)
    say(f"Line {code} is {'archived' if archived else 'in use'}.")
