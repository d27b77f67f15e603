"""Trying changes on a version, and making a new draft of it."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer
from sqlalchemy.orm import Session

from service.access.actor import local_actor
from service.cli.options import Json, LineCode, Note, TimeLimit, Version, file_flag, flag, given, pairs
from service.cli.output.history import print_checked_move, print_remedies
from service.cli.output.plan import print_plan
from service.cli.output.progress import watched
from service.cli.output.rebalancing import show_trade_off
from service.cli.output.text import print_json
from service.cli.store import print_items, print_reply, reading
from service.common.db.migrate import open_database
from service.common.schemas import parse
from service.plans.actions import make_draft
from service.plans.editing import drafts
from service.plans.editing.drafts import DraftInputs, prepare_edit
from service.plans.editing.workbench import check_move, editable_layout, find_trade_off
from service.plans.lookup import find_plan
from service.plans.remedies import trials
from service.plans.remedies.schemas import RemedyRequest
from service.plans.remedies.taking import take_remedy
from service.plans.requests import DraftRequest, EditRequest, MoveRequest, TradeOffRequest
from service.solving.rules import parse_document, read_document

commands = typer.Typer()

Moves = Annotated[list[str] | None, flag("--move", "TASK=STATION", "Move a task. Repeatable.")]
NewCopies = Annotated[list[str] | None, flag("--copies", "STATION=K", "Give a station so many copies. Repeatable.")]
GivenCycle = Annotated[
    str | None, flag("--cycle-time", "C|none", "In place of the version's given one; none is whatever it needs.")
]


@commands.command()
def restore(
    code: LineCode,
    version: Version,
    alternative: Annotated[int | None, flag("--alternative", "RANK", "Take one of its alternatives instead.")] = None,
    date: Annotated[str | None, flag("--date", "YYYY-MM-DD", "For another day than its own.")] = None,
    shift: Annotated[str | None, flag("--shift", "NAME", "For another shift than its own.")] = None,
    note: Note = None,
    time_limit: Annotated[float | None, flag("--time-limit", "SECONDS", "To resequence (default 0.7).")] = None,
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


@commands.command()
def remedies(
    code: LineCode,
    version: Version,
    take: Annotated[str | None, flag("--take", "REMEDY", "Make a new draft with it, as the list names it.")] = None,
    time_limit: Annotated[float | None, flag("--time-limit", "SECONDS", "For each trial, or for the draft.")] = None,
    as_json: Json = False,
) -> None:
    """What would make the demand fit. Taking overtime also changes the calendar, and postponing the demand."""
    if take is None:
        with open_database() as database:
            found = trials.remedies(database, code, version, **given(time_limit=time_limit))
            with database.read() as session:
                fits = find_plan(session, code, version).fits
        print_items(found) if as_json else print_remedies(found, fits)
        return
    kind, _, count = (part.strip() for part in take.partition("="))
    remedy = parse(RemedyRequest, given(kind=kind, count=count or None, time_limit=time_limit), "--take")
    with open_database() as database:
        plan = watched(lambda control: take_remedy(database, local_actor(), code, version, remedy, control))
    print_json(plan.document) if as_json else print_plan(plan)


def _changes(moves: list[str] | None, copies: list[str] | None, cycle_time: str | None) -> dict[str, Any]:
    moved = [{"task": task, "station": station} for task, station in pairs(moves, "--move").items()]
    cycle = {} if cycle_time is None else {"cycle_time": None if cycle_time == "none" else cycle_time}
    return {"moves": moved, "copies": pairs(copies, "--copies"), **cycle}


def _save(prepare: Callable[[Session], DraftInputs], as_json: bool) -> None:
    with open_database() as database:
        plan = watched(lambda control: make_draft(database, local_actor(), prepare, control))
    print_json(plan.document) if as_json else print_plan(plan)
