"""Lines, their shifts and their demand over HTTP."""

import datetime as dt
from typing import Annotated

from fastapi import Form, Query, Response
from sqlalchemy.orm import Session

from service.access.guards import Planner, PlannerOrMes, Viewer
from service.common.db.paging import Page
from service.common.http.conditions import Conditional, Conditions, send_tag
from service.common.http.routing import Paged, Reading, Writing, subject_router
from service.common.schemas import Day
from service.lines import actions
from service.lines.actions import active_line, describe, get_line
from service.lines.demand import actions as demand
from service.lines.demand import importing as demand_import
from service.lines.demand.schemas import DemandImported, DemandIn, ShiftDemand
from service.lines.line import Line
from service.lines.schedule import page_of, schedule
from service.lines.schemas import LineChange, LineIn, LineOut, ShiftOut
from service.products.uploads import DemandOptions, Upload

router = subject_router("lines")

First = Annotated[Day | None, Query(alias="from", description="The first date.")]
Last = Annotated[Day | None, Query(alias="to", description="The last date, which is included.")]


@router.get("/lines")
def list_lines(
    _: Viewer, session: Reading, paging: Paged, archived: bool = False, product: str | None = None
) -> Page[LineOut]:
    """The lines in use, or the archived ones."""
    return actions.list_lines(session, paging, archived, product)


@router.put("/lines/{line}")
def save_line(
    actor: Planner, session: Writing, line: str, body: LineIn, conditions: Conditional, response: Response
) -> LineOut:
    """Create the line or replace all of its settings."""
    if conditions:
        conditions.check(f"line {line}", actions.line_tag(session, line))
    return _tagged(response, actions.save_line(session, actor, line, body))


@router.patch("/lines/{line}")
def change_line(
    actor: Planner, session: Writing, line: str, body: LineChange, conditions: Conditional, response: Response
) -> LineOut:
    """Replace the settings that are given, and keep the others."""
    conditions.check(f"line {line}", active_line(session, line).tag())
    return _tagged(response, actions.change_line(session, actor, line, body))


@router.get("/lines/{line}")
def read_line(_: Viewer, session: Reading, line: str, response: Response) -> LineOut:
    """The line, in a form that can be edited and put back."""
    return _tagged(response, get_line(session, line))


@router.post("/lines/{line}/archive")
def archive_line(actor: Planner, session: Writing, line: str) -> LineOut:
    """Take the line off the list. It takes no new demand or plan; nothing is deleted."""
    return describe(actions.archive_line(session, actor, line))


@router.post("/lines/{line}/restore")
def restore_line(actor: Planner, session: Writing, line: str) -> LineOut:
    """Put an archived line back in use."""
    return describe(actions.archive_line(session, actor, line, archived=False))


@router.get("/lines/{line}/shifts")
def list_shifts(
    _: Viewer, session: Reading, line: str, paging: Paged, first: First = None, last: Last = None
) -> Page[ShiftOut]:
    """The shifts that the calendar gives, with working time and takt. By default, a week from today."""
    return page_of(schedule(session, get_line(session, line), first, last), paging)


@router.get("/lines/{line}/demand")
def list_demand(
    _: Viewer, session: Reading, line: str, paging: Paged, first: First = None, last: Last = None
) -> Page[ShiftDemand]:
    """The shifts that have demand, by date."""
    return demand.list_demand(session, get_line(session, line), paging, first, last)


@router.post("/lines/{line}/demand/import")
def import_demand(
    actor: PlannerOrMes,
    session: Writing,
    line: str,
    file: Upload,
    options: DemandOptions,
    date: Annotated[Day | None, Form(description="For rows that give none.")] = None,
    shift: Annotated[str | None, Form(description="For rows that give none.")] = None,
    add: Annotated[bool, Form(description="Add to each shift's demand, instead of replacing it.")] = False,
    dry_run: Annotated[bool, Form(description="Only say what would change.")] = False,
) -> DemandImported:
    """Replace the demand of every shift in a spreadsheet. With any fault, nothing is stored."""
    return demand_import.import_demand(
        session, actor, active_line(session, line), file, options, date, shift, add=add, dry_run=dry_run
    )


@router.put("/lines/{line}/demand/{date}/{shift}")
def save_demand(
    actor: PlannerOrMes,
    session: Writing,
    line: str,
    date: Day,
    shift: str,
    body: DemandIn,
    conditions: Conditional,
    response: Response,
) -> ShiftDemand:
    """Replace the shift's whole demand. The same again changes nothing; less than has started is refused."""
    found = _line_for_demand(session, line, date, shift, conditions)
    saved = demand.save_demand(session, actor, found, date, shift, body)
    send_tag(response, saved.digest)
    return saved


@router.get("/lines/{line}/demand/{date}/{shift}")
def read_demand(_: Viewer, session: Reading, line: str, date: Day, shift: str, response: Response) -> ShiftDemand:
    """The shift's stored demand."""
    found = demand.read_demand(session, get_line(session, line), date, shift)
    send_tag(response, found.digest)
    return found


@router.delete("/lines/{line}/demand/{date}/{shift}", status_code=204)
def clear_demand(
    actor: PlannerOrMes, session: Writing, line: str, date: Day, shift: str, conditions: Conditional
) -> None:
    """Leave the shift without demand. Its plans stay as they are."""
    demand.clear_demand(session, actor, _line_for_demand(session, line, date, shift, conditions), date, shift)


def _tagged(response: Response, line: Line) -> LineOut:
    send_tag(response, line.tag())
    return describe(line)


def _line_for_demand(session: Session, code: str, date: dt.date, shift: str, conditions: Conditions) -> Line:
    line = active_line(session, code)
    if conditions:
        stored = demand.find_demand(session, line, date, shift)
        conditions.check(f"the demand of shift {shift} of {date}", stored.digest if stored else None)
    return line
