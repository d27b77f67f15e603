"""`taktline plans`: the list of stored plans, and what the history says of a task or a line."""

from dataclasses import dataclass
from typing import Annotated

import typer

from service.cli.options import FirstDate, Json, LastDate, LineCode, flag, flag_groups, given, pairs
from service.cli.output.history import print_history, print_records
from service.cli.output.text import remark, warn
from service.cli.store import print_items, print_reply, reading
from service.common.db.migrate import open_database
from service.common.db.paging import Paging, every_item
from service.common.schemas import parse
from service.plans.history.search import PlanFilter, list_plans, plans_as_csv, task_stations
from service.plans.history.trends import TrendQuery
from service.plans.history.trends import trends as trends_of

commands = typer.Typer(name="plans")

_FIGURES = "cycle_time, stations, operators, units or a metric such as line_efficiency. Repeatable."
_SORTS = "created, date, cycle_time, line_efficiency or ssal; with a minus, greatest first (default -created)."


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
