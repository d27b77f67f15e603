"""`taktline plans`: the history, and what can be done with a version."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer
from sqlalchemy.orm import Session

from service.access.actor import local_actor
from service.cli.flow_flags import FlowFlags
from service.cli.options import (
    FirstDate,
    Json,
    LastDate,
    LineCode,
    Note,
    Seed,
    TimeLimit,
    file_flag,
    flag,
    flag_groups,
    given,
    pairs,
)
from service.cli.output.history import (
    print_checked_move,
    print_diff,
    print_history,
    print_launches,
    print_records,
    print_walk,
)
from service.cli.output.plan import print_plan, print_simulation
from service.cli.output.progress import watched
from service.cli.output.rebalancing import show_trade_off
from service.cli.output.text import print_json, remark, say, warn
from service.cli.store import print_items, print_reply, reading, writing
from service.common.db.migrate import open_database
from service.common.db.paging import Paging, every_item
from service.common.schemas import parse
from service.lines.actions import get_line
from service.plans import actions
from service.plans.actions import make_draft, read_plan
from service.plans.editing import drafts
from service.plans.editing.drafts import DraftInputs, prepare_edit
from service.plans.editing.workbench import check_move, editable_layout, find_trade_off
from service.plans.history.diff import diff as difference
from service.plans.history.search import PlanFilter, list_plans, plans_as_csv, task_stations
from service.plans.history.trends import TrendQuery
from service.plans.history.trends import trends as trends_of
from service.plans.launches import launches as launches_of
from service.plans.launches import list_walk
from service.plans.lookup import find_plan
from service.plans.release.staleness import changes_since
from service.plans.requests import DraftRequest, EditRequest, MoveRequest, SimulateRequest, TradeOffRequest
from service.plans.view import PlanView, view_of
from service.solving.rules import parse_document, read_document

commands = typer.Typer(name="plans")

_FIGURES = "cycle_time, stations, operators, units or a metric such as line_efficiency. Repeatable."
_SORTS = "created, date, cycle_time, line_efficiency or ssal; with a minus, greatest first (default -created)."

Version = Annotated[int, typer.Argument(metavar="VERSION", help="The plan's version.", show_default=False)]
Moves = Annotated[list[str] | None, flag("--move", "TASK=STATION", "Move a task. Repeatable.")]
NewCopies = Annotated[list[str] | None, flag("--copies", "STATION=K", "Give a station so many copies. Repeatable.")]
GivenCycle = Annotated[
    str | None, flag("--cycle-time", "C|none", "In place of the version's given one; none is whatever it needs.")
]


@dataclass(frozen=True)
class FilterFlags:
    """Each is the field of a `PlanFilter` with the same name."""

    line: Annotated[str | None, flag("--line", "CODE", "Only this line's.")] = None
    product: Annotated[str | None, flag("--product", "CODE", "Only this product's.")] = None
    model: Annotated[str | None, flag("--model", "NAME", "Only those that build this model.")] = None
    state: Annotated[str | None, flag("--state", "STATE", "draft, released, superseded or withdrawn.")] = None
    method: Annotated[str | None, flag("--method", "NAME", "Only those balanced by this method.")] = None
    origin: Annotated[str | None, flag("--origin", "ORIGIN", "solved, kept or edited.")] = None
    shift: Annotated[str | None, flag("--shift", "NAME", "Only this shift's.")] = None
    first: FirstDate = None
    last: LastDate = None
    fits: Annotated[bool | None, typer.Option("--fits/--over", help="Whether the demand fits the shift.")] = None
    as_of: Annotated[str | None, flag("--as-of", "INSTANT", "Those released then, as in 2027-03-01T08:00Z.")] = None
    sort: Annotated[str | None, flag("--sort", "KEY", _SORTS)] = None


@commands.callback(invoke_without_command=True)
@flag_groups
def plans(
    *,
    context: typer.Context,
    filters: FilterFlags,
    least: Annotated[list[str] | None, flag("--min", "FIGURE=N", f"At least: {_FIGURES}")] = None,
    most: Annotated[list[str] | None, flag("--max", "FIGURE=N", "At most, likewise.")] = None,
    limit: Annotated[int, typer.Option("--limit", metavar="N", help="Plans on a page.")] = 100,
    cursor: Annotated[str | None, flag("--cursor", "CURSOR", "Go on from the page before.")] = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print every plan that matches as CSV.")] = False,
    as_json: Json = False,
) -> None:
    """List stored plans, newest first, or work on one."""
    if context.invoked_subcommand:
        if filters != FilterFlags() or least or most or cursor or as_csv or as_json:
            warn([f"flags before `{context.invoked_subcommand}` are those of the list, and have no effect here"])
        return
    ranges = {f"min_{name}": value for name, value in pairs(least, "--min").items()}
    ranges |= {f"max_{name}": value for name, value in pairs(most, "--max").items()}
    wanted = parse(PlanFilter, given(**vars(filters)) | ranges)
    with open_database() as database:
        if as_csv:
            for chunk in plans_as_csv(database, wanted):
                typer.echo(chunk.encode(), nl=False)
            return
        with database.read() as session:
            page = list_plans(session, wanted, Paging(limit, cursor))
    print_reply(page) if as_json else print_history(page)


@commands.command()
def show(code: LineCode, version: Version, as_json: Json = False) -> None:
    """Print a stored plan."""
    with reading() as session:
        plan = read_plan(session, code, version)
        changes = changes_since(session, get_line(session, code), find_plan(session, code, version))
    warn(f"this plan is out of date: {change}" for change in changes)
    print_json(plan.document) if as_json else print_plan(plan)


@commands.command()
def diff(
    code: LineCode,
    version: Version,
    against: Annotated[int | None, flag("--against", "VERSION", "Default: the version before.")] = None,
    as_json: Json = False,
) -> None:
    """What changed: tasks moved, times, demand, metrics and sequence."""
    with reading() as session:
        changes = difference(session, code, version, against)
    print_reply(changes) if as_json else print_diff(changes)


@commands.command()
def release(
    code: LineCode,
    version: Version,
    force: Annotated[bool, typer.Option("--force", help="Though the product, demand or calendar has changed.")] = False,
    as_json: Json = False,
) -> None:
    """Make a draft its shift's queue, superseding the plan that was."""
    with open_database() as database:
        ahead = actions.before_release(database, code, version)
        with database.write() as session:
            plan = actions.release(session, local_actor(), code, version, force, ahead)
    _print_state(plan, as_json)


@commands.command()
def withdraw(code: LineCode, version: Version, as_json: Json = False) -> None:
    """Take back a released plan, for a cancelled shift."""
    with writing() as (session, actor):
        plan = actions.withdraw(session, actor, code, version)
    _print_state(plan, as_json)


def _print_state(plan: PlanView, as_json: bool) -> None:
    which = f"Version {plan.version} of line {plan.line}, for shift {plan.shift} of {plan.date},"
    print_json(plan.document) if as_json else say(f"{which} is {plan.state}.")


@commands.command()
def launches(code: LineCode, version: Version, as_json: Json = False) -> None:
    """Each unit's planned start and end."""
    with reading() as session:
        plan = find_plan(session, code, version)
        units = list(launches_of(plan))
    print_items(units) if as_json else print_launches(units, view_of(plan).zone)


@commands.command()
def walk(
    code: LineCode,
    version: Version,
    overloaded: Annotated[bool, typer.Option("--overloaded", help="Only where an operator needs help.")] = False,
    limit: Annotated[int, typer.Option("--limit", metavar="N", min=1, help="Units on a page.")] = 100,
    cursor: Annotated[str | None, flag("--cursor", "POSITION", "Go on after this unit.")] = None,
    as_json: Json = False,
) -> None:
    """For each unit and station, the operator's offset, idle time and overload."""
    with reading() as session:
        plan = find_plan(session, code, version)
        page = list_walk(plan, Paging(limit, cursor), overloaded)
    print_reply(page) if as_json else print_walk(page, plan.time_unit)


@commands.command()
@flag_groups
def simulate(
    code: LineCode,
    version: Version,
    *,
    flow: FlowFlags,
    pace: Annotated[str | None, flag("--pace", "takt|T", "The launch interval to try.")] = None,
    seed: Seed = None,
    as_json: Json = False,
) -> None:
    """Try another transport, buffers or spread on a version's layout and launch order. Nothing is saved."""
    request = parse(SimulateRequest, flow.settings() | given(pace=pace, seed=seed))
    with open_database() as database:
        found = actions.simulate_plan(database, code, version, request)
    print_reply(found) if as_json else print_simulation(found)


@commands.command()
def stations(
    code: LineCode,
    task: Annotated[str, typer.Argument(metavar="TASK", help="The task's id.", show_default=False)],
    drafts: Annotated[bool, typer.Option("--drafts", help="Count plans that were never released too.")] = False,
    as_json: Json = False,
) -> None:
    """The stations where a task has been."""
    with reading() as session:
        stays = list(every_item(lambda paging: task_stations(session, code, task, paging, drafts)))
    nothing = f"Task {task} is in no plan." if drafts else f"Task {task} is in no plan that was released; try --drafts."
    print_items(stays) if as_json else print_records(stays, nothing)


@commands.command()
def trends(
    code: LineCode,
    period: Annotated[str | None, flag("--period", "day|week|month", "Default: day.")] = None,
    state: Annotated[str | None, flag("--state", "STATE", "The plans that count (default: released).")] = None,
    first: FirstDate = None,
    last: LastDate = None,
    as_json: Json = False,
) -> None:
    """How efficiency, cycle time and SSAL moved."""
    query = parse(TrendQuery, given(period=period, state=state, first=first, last=last))
    with reading() as session:
        found = trends_of(session, code, query)
    if as_json:
        print_reply(found)
        return
    remark(f"Means of the {query.state} plans by {query.period}; times in {found.time_unit}.")
    print_records(found.points, f"No {query.state} plans.")


@commands.command()
def restore(
    code: LineCode,
    version: Version,
    alternative: Annotated[int | None, flag("--alternative", "RANK", "Take one of its alternatives instead.")] = None,
    date: Annotated[str | None, flag("--date", "YYYY-MM-DD", "For another day than its own.")] = None,
    shift: Annotated[str | None, flag("--shift", "NAME", "For another shift than its own.")] = None,
    note: Note = None,
    time_limit: Annotated[float | None, flag("--time-limit", "SECONDS", "To resequence (default 1).")] = None,
    as_json: Json = False,
) -> None:
    """Go back: make a version, or one of its alternatives, a new draft."""
    request = parse(DraftRequest, given(date=date, shift=shift, note=note, time_limit=time_limit))
    if alternative is None:
        _save(lambda session: drafts.prepare_restore(session, code, version, request), as_json)
    else:
        _save(lambda session: drafts.prepare_alternative(session, code, version, alternative, request), as_json)


@commands.command()
def check(
    code: LineCode,
    version: Version,
    task: Annotated[str, typer.Argument(metavar="TASK", help="The task to move.", show_default=False)],
    station: Annotated[str | None, typer.Argument(metavar="[STATION]", help="Its code or number.")] = None,
    move: Moves = None,
    copies: NewCopies = None,
    cycle_time: GivenCycle = None,
    as_json: Json = False,
) -> None:
    """Try a move without saving it, or see where a task may go. Exit code 1 if the move breaks something."""
    request = parse(MoveRequest, {"task": task, "station": station, **_changes(move, copies, cycle_time)})
    with reading() as session:
        checked = check_move(session, code, version, request)
    print_reply(checked) if as_json else print_checked_move(checked)
    if not checked.valid:
        raise typer.Exit(1)


@commands.command()
def edit(
    code: LineCode,
    version: Version,
    move: Moves = None,
    copies: NewCopies = None,
    layout: Annotated[Path | None, file_flag("--layout", "A JSON result, in place of the version's layout.")] = None,
    cycle_time: GivenCycle = None,
    pin: Annotated[list[str] | None, flag("--pin", "TASK", "In place of the version's pins. Repeatable.")] = None,
    note: Note = None,
    as_json: Json = False,
) -> None:
    """Save an edited layout as a new draft, resequenced."""
    whole = layout and parse_document(read_document(layout), layout.name)
    request = parse(EditRequest, _changes(move, copies, cycle_time) | given(layout=whole, pin=pin, note=note))
    _save(lambda session: prepare_edit(session, code, version, request), as_json)


@commands.command("trade-off")
def trade_off(
    code: LineCode,
    version: Version,
    max_moves: Annotated[int | None, flag("--max-moves", "K", "Where the curve ends.")] = None,
    stations: Annotated[int | None, flag("--stations", "N", "For a station more or fewer.")] = None,
    operators: Annotated[int | None, flag("--operators", "N", "For people more or fewer.")] = None,
    time_limit: TimeLimit = None,
    as_json: Json = False,
) -> None:
    """The least cycle time for 0, 1, 2, ... moves. `taktline plan --from VERSION --max-moves K` makes one a draft."""
    request = parse(
        TradeOffRequest, given(max_moves=max_moves, stations=stations, operators=operators, time_limit=time_limit)
    )
    with reading() as session:
        editable = editable_layout(session, code, version)
    found = watched(lambda control: find_trade_off(editable, request, control))
    print_json(found.to_dict()) if as_json else show_trade_off(found)


def _changes(moves: list[str] | None, copies: list[str] | None, cycle_time: str | None) -> dict[str, Any]:
    moved = [{"task": task, "station": station} for task, station in pairs(moves, "--move").items()]
    cycle = {} if cycle_time is None else {"cycle_time": None if cycle_time == "none" else cycle_time}
    return {"moves": moved, "copies": pairs(copies, "--copies"), **cycle}


def _save(prepare: Callable[[Session], DraftInputs], as_json: bool) -> None:
    with open_database() as database:
        plan = watched(lambda control: make_draft(database, local_actor(), prepare, control))
    print_json(plan.document) if as_json else print_plan(plan)
