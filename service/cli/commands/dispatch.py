"""`taktline dispatch`, `progress` and `units`: the floor, for a plant with or without an MES."""

import uuid
from collections.abc import Sequence
from datetime import datetime, tzinfo
from pathlib import Path
from typing import Annotated

import typer

from service.cli.options import Json, LineCode, flag
from service.cli.output.text import print_filled_columns, print_table, say, warn
from service.cli.store import print_items, print_reply, reading, writing
from service.common.db.paging import every_item
from service.common.db.tables import now
from service.common.schemas import parse
from service.dispatch import actions, formats
from service.dispatch.actions import Queue
from service.dispatch.intake import take_events
from service.dispatch.progress import FATES, plan_progress, shift_progress
from service.dispatch.schemas import Progress, ProgressQuery, QueueQuery, UnitFilter
from service.dispatch.units import list_unit_events
from service.dispatch.units import list_units as find_units
from service.lines.actions import get_line
from service.plans.lookup import find_plan
from solvers.errors import Fault, InputError

commands = typer.Typer()
units = typer.Typer(name="units", help="List a line's units, and report what happened to them.", no_args_is_help=True)
commands.add_typer(units)

Date = Annotated[str | None, flag("--date", "D", "The shift's date (default: the released shift that is running).")]
Shift = Annotated[str | None, flag("--shift", "NAME", "The shift's name.")]
At = Annotated[str | None, flag("--at", "TIME", "An instant such as 2026-03-02T10:00Z (default: now).")]


@commands.command()
def dispatch(
    line: LineCode,
    date: Date = None,
    shift: Shift = None,
    station: Annotated[
        str | None, flag("--station", "CODE", "Add this station's tasks, or an operator's: S3.2 or S3.L.")
    ] = None,
    upcoming: Annotated[int | None, flag("--upcoming", "N", "Only the next N units.")] = None,
    out: Annotated[Path | None, flag("--out", "FILE", "Write it to a .json, .csv or .xml (B2MML) file.")] = None,
    as_json: Json = False,
) -> None:
    """Show the released queue of a shift."""
    query = parse(QueueQuery, {"date": date, "shift": shift, "station": station, "upcoming": upcoming})
    with reading() as session:
        queue = actions.read_queue(session, actions.find_released(session, line, query.date, shift), query)
        if out:
            chunks = formats.render(session, queue, formats.media_type_of(out))
            with out.open("wb") as file:
                file.writelines(chunks)
        if as_json:
            typer.echo(b"".join(formats.render(session, queue, formats.JSON)))
        elif out:
            say(f"Wrote {len(queue.items):,} units of version {queue.plan.version} to {out}.")
        else:
            _print_queue(queue, get_line(session, line).calendar.zone)


def _print_queue(queue: Queue, zone: tzinfo) -> None:
    plan, station = queue.plan, queue.station
    say(f"Line {plan.line}, shift {plan.shift} of {plan.date}, version {plan.version}. Times are {zone}.")
    rows = []
    for item in queue.items:
        times = (f"{instant.astimezone(zone):%H:%M:%S}" for instant in (item.planned_start, item.planned_end))
        tasks = [", ".join(task.id for task, _ in queue.work_on(item))] if station else []
        copy = [*[queue.operator_of(item)] * queue.has_copies, *[item.leg] * queue.has_legs]
        rows.append([item.position, item.unit, item.model, item.order, item.serial, *times, item.state, *copy, *tasks])
    at_station = (
        [*["Operator"] * queue.has_copies, *["Way"] * queue.has_legs, f"Tasks at {station.code}"] if station else []
    )
    print_filled_columns(["Position", "Unit", "Model", "Order", "Serial", "Start", "End", "State", *at_station], rows)


@commands.command()
def progress(
    line: LineCode,
    date: Date = None,
    shift: Shift = None,
    version: Annotated[
        int | None, flag("--version", "V", "Any version that was released, in place of a shift.")
    ] = None,
    at: At = None,
    as_json: Json = False,
) -> None:
    """Compare what a shift has built with its plan."""
    query = parse(ProgressQuery, {"date": date, "shift": shift, "at": at})
    with reading() as session:
        if version is None:
            found = shift_progress(session, line, query)
        else:
            found = plan_progress(session, find_plan(session, line, version), query.at)
        zone = get_line(session, line).calendar.zone
    if as_json:
        print_reply(found)
    else:
        _print_progress(found, zone)


def _print_progress(found: Progress, zone: tzinfo) -> None:
    def local(instant: datetime) -> str:
        return f"{instant.astimezone(zone):%Y-%m-%d %H:%M}"

    say(f"Line {found.line}, shift {found.shift} of {found.date}, version {found.version} ({found.state}).")
    say(f"{found.units:,} units: " + ", ".join(f"{n:,} {fate}" for fate in FATES if (n := getattr(found, fate))) + ".")
    lead = f"{abs(found.ahead):,} {'ahead' if found.ahead > 0 else 'behind'}" if found.ahead else "on plan"
    say(f"By {local(found.at)} {zone}, {found.due:,} were due to start and {found.launched:,} have: {lead}.")
    expected = f", expected {local(found.expected_end)}" if found.expected_end else ""
    say(f"Planned to end {local(found.planned_end)}{expected}.")
    if found.adherence.in_sequence is not None:
        say(
            f"Of the starts, {found.adherence.in_sequence:.0f}% in sequence and {found.adherence.on_time:.0f}% on time."
        )
    warn(f"the plan is out of date: {change}" for change in found.out_of_date)
    if found.unplanned:
        warn([f"the demand needs {found.unplanned:,} more than the queue has; plan the shift again"])
    warn(f"order {late.order} is due {local(late.due)} and ends {local(late.end)}" for late in found.late_orders)
    warn(f"unit {oddity.unit}: {oddity.message}" for oddity in found.oddities)


@units.command("list")
def list_units(
    line: LineCode,
    date: Annotated[str | None, flag("--date", "D", "Only this date's.")] = None,
    shift: Shift = None,
    order: Annotated[str | None, flag("--order", "ID", "Only this order's.")] = None,
    state: Annotated[str | None, flag("--state", "S", "planned, started, held, completed or scrapped.")] = None,
    flagged: Annotated[bool, typer.Option("--flagged", help="Only units with oddities.")] = False,
    as_json: Json = False,
) -> None:
    """List the units that a line has issued."""
    wanted = parse(UnitFilter, {"date": date, "shift": shift, "order": order, "state": state, "flagged": flagged})
    with reading() as session:
        found = list(every_item(lambda paging: find_units(session, line, wanted, paging)))
    if as_json:
        print_items(found)
        return
    rows = []
    for unit in found:
        remarks = [*["dropped"] * unit.dropped, *[f"replaces {unit.replaces}"] * bool(unit.replaces), *unit.oddities]
        rows.append(
            [unit.unit, unit.model, unit.order, unit.serial, unit.date, unit.shift, unit.state, "; ".join(remarks)]
        )
    print_filled_columns(["Unit", "Model", "Order", "Serial", "Date", "Shift", "State", "Remarks"], rows)


@units.command()
def report(
    line: LineCode,
    event: Annotated[str, typer.Argument(metavar="EVENT", help="started, completed, scrapped, held or resumed.")],
    ids: Annotated[list[str], typer.Argument(metavar="UNIT...", help="The units' ids or serials.")],
    at: At = None,
) -> None:
    """Report an event for some units, as an MES would. If one is refused, none is stored."""
    sent = [{"id": uuid.uuid4().hex, "unit": unit, "type": event, "at": at or now()} for unit in dict.fromkeys(ids)]
    say(f"Reported as {event}: {_send(line, sent):,}.")


@units.command("events")
def list_events(
    line: LineCode,
    unit: Annotated[str | None, flag("--unit", "ID", "Only this unit's.")] = None,
    as_json: Json = False,
) -> None:
    """List what has been reported, in the order of arrival."""
    with reading() as session:
        found = list(every_item(lambda paging: list_unit_events(session, line, paging, unit)))
    rows = [
        (e.id, e.unit, e.type, f"{e.at:%Y-%m-%d %H:%M:%S}", e.received_from, "void" if e.voided_by else "")
        for e in found
    ]
    print_items(found) if as_json else print_table(["Event", "Unit", "Type", "At (UTC)", "From", "Remark"], rows)


@units.command()
def void(
    line: LineCode, ids: Annotated[list[str], typer.Argument(metavar="EVENT...", help="The events' ids.")]
) -> None:
    """Take events back, as if they had never been reported."""
    sent = [{"id": uuid.uuid4().hex, "type": "void", "event": event} for event in dict.fromkeys(ids)]
    say(f"Taken back: {_send(line, sent):,}.")


def _send(line: str, events: Sequence[object]) -> int:
    """A person's slip should be shown at once, so any event with a remark refuses them all."""
    with writing() as (session, actor):
        answers = take_events(session, actor, line, events)
        if reasons := dict.fromkeys(Fault(answer.reason) for answer in answers.items if answer.reason):
            raise InputError(reasons)
    return answers.accepted
