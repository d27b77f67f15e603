"""The subcommands of `taktline plans` that change a version's layout or go back to it."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from service.cli.commands.plan import Note
from service.cli.options import Json, LineCode, TimeLimit, file_flag, flag, given, pairs
from service.cli.output.text import print_json
from service.cli.store import reading, writing

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

    from service.plans.editing.drafts import Draft

commands = typer.Typer()

Version = Annotated[int, typer.Argument(metavar="VERSION", help="The plan's version.", show_default=False)]
Moves = Annotated[list[str] | None, flag("--move", "TASK=STATION", "Move a task. Repeatable.")]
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
    time_limit: Annotated[float | None, flag("--time-limit", "SECONDS", "To resequence (default 1).")] = None,
    as_json: Json = False,
) -> None:
    """Go back: make a version, or one of its alternatives, a new draft."""
    from service.common.schemas import parse
    from service.plans.editing import drafts
    from service.plans.requests import DraftRequest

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
    cycle_time: GivenCycle = None,
    as_json: Json = False,
) -> None:
    """Try a move without saving it, or see where a task may go. Exit code 1 if the move breaks something."""
    from service.cli.output.history import print_checked_move
    from service.common.schemas import parse
    from service.plans.editing.workbench import check_move
    from service.plans.requests import MoveRequest

    request = parse(MoveRequest, {"task": task, "station": station, **_changes(move, cycle_time)})
    with reading() as session:
        checked = check_move(session, code, version, request)
    print_json(checked) if as_json else print_checked_move(checked)
    if not checked["valid"]:
        raise typer.Exit(1)


@commands.command()
def edit(
    code: LineCode,
    version: Version,
    move: Moves = None,
    layout: Annotated[Path | None, file_flag("--layout", "A JSON result, in place of the version's layout.")] = None,
    cycle_time: GivenCycle = None,
    note: Note = None,
    as_json: Json = False,
) -> None:
    """Save an edited layout as a new draft, resequenced."""
    from service.common.schemas import parse
    from service.plans.editing.drafts import prepare_edit
    from service.plans.requests import EditRequest
    from service.solving.rules import parse_document, read_document

    whole = layout and parse_document(read_document(layout), layout.name)
    request = parse(EditRequest, _changes(move, cycle_time) | given(layout=whole, note=note))
    _save(lambda session: prepare_edit(session, code, version, request), as_json)


@commands.command("trade-off")
def trade_off(
    code: LineCode,
    version: Version,
    max_moves: Annotated[int | None, flag("--max-moves", "K", "Where the curve ends.")] = None,
    stations: Annotated[int | None, flag("--stations", "N", "For a station more or fewer.")] = None,
    time_limit: TimeLimit = None,
    as_json: Json = False,
) -> None:
    """The least cycle time for 0, 1, 2, ... moves. `taktline plan --from VERSION --max-moves K` makes one a draft."""
    from service.cli.output.progress import watched
    from service.cli.output.rebalancing import show_trade_off
    from service.common.schemas import parse
    from service.plans.editing.workbench import find_trade_off, open_bench
    from service.plans.requests import TradeOffRequest

    request = parse(TradeOffRequest, given(max_moves=max_moves, stations=stations, time_limit=time_limit))
    with reading() as session:
        bench = open_bench(session, code, version)
    found = watched(lambda control: find_trade_off(bench, request, control))
    print_json(found.to_dict()) if as_json else show_trade_off(found)


def _changes(moves: list[str] | None, cycle_time: str | None) -> dict[str, Any]:
    moved = [{"task": task, "station": station} for task, station in pairs(moves, "--move").items()]
    cycle = {} if cycle_time is None else {"cycle_time": None if cycle_time == "none" else cycle_time}
    return {"moves": moved, **cycle}


def _save(prepare: Callable[["Session"], "Draft"], as_json: bool) -> None:
    from service.cli.output.plan import print_plan
    from service.cli.output.progress import watched
    from service.plans.actions import read_plan
    from service.plans.editing import drafts
    from service.plans.making import saving

    with reading() as session:
        draft = prepare(session)
    solved = watched(lambda control: drafts.solve(draft, control))
    with writing() as (session, actor):
        (version,) = saving.save(session, actor, solved)
        plan = read_plan(session, draft.inputs.line.code, version)
    print_json(plan) if as_json else print_plan(plan)
