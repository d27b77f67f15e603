"""Taking a remedy: first what it changes in the calendar or the demand, and then the new draft."""

from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.database import Database
from service.common.errors import Conflict
from service.common.schemas import parse
from service.lines.actions import active_line, change_line
from service.lines.line import Line
from service.lines.schemas import LineChange
from service.plans import actions
from service.plans.editing import drafts
from service.plans.lookup import find_plan, running_plan
from service.plans.release.staleness import changes_since
from service.plans.remedies.overtime import with_overtime
from service.plans.remedies.postponing import postpone, postponement
from service.plans.remedies.schemas import RemedyRequest
from service.plans.requests import PlanRequest
from service.plans.tables import PlanRow
from service.plans.view import PlanView
from solvers.control import Control


def take_remedy(
    database: Database,
    actor: Actor,
    line_code: str,
    version: int,
    remedy: RemedyRequest,
    control: Control | None = None,
) -> PlanView:
    """Both steps. A draft that is refused leaves the calendar and the demand as they were."""
    with database.write() as session:
        make_room(session, actor, line_code, version, remedy)
        draft = prepare_remedy(session, line_code, version, remedy)
    return actions.make_draft(database, actor, lambda _session: draft, control)


def make_room(session: Session, actor: Actor, line_code: str, version: int, remedy: RemedyRequest) -> None:
    """Lengthen the shift or move its demand, if that is the remedy. Any remedy that does not apply is refused here."""
    line, plan = active_line(session, line_code), find_plan(session, line_code, version)
    refuse_if_out_of_date(session, line, plan)
    if plan.fits:
        raise Conflict(f"version {version} fits its shift, so it needs no remedy")
    if remedy.kind == "overtime":
        if (longer := with_overtime(line, plan)) is None:
            raise Conflict("this shift cannot be made long enough: another follows, or the plan has its own length")
        change_line(session, actor, line_code, LineChange(calendar=longer[0]))
    elif remedy.kind == "postpone":
        if (moved := postponement(session, line, plan)) is None:
            raise Conflict("the units that are too many cannot be moved: only a stored demand can go to the next shift")
        postpone(session, actor, line, moved)
    elif is_under_way(session, plan):
        raise Conflict("the shift is under way, so it keeps its layout and its pace")


def refuse_if_out_of_date(session: Session, line: Line, plan: PlanRow) -> None:
    if changes := changes_since(session, line, plan):
        raise Conflict(f"since this plan was made, {' and '.join(changes)}: plan the shift again")


def is_under_way(session: Session, plan: PlanRow) -> bool:
    """Now, which it may not have been when the plan was made."""
    return running_plan(session, plan.line_id, plan.date, plan.shift) is not None


def prepare_remedy(session: Session, line_code: str, version: int, remedy: RemedyRequest) -> drafts.DraftInputs:
    """The draft, once there is room. A rebalancing spends none of the cycle time on smoothness."""
    options = remedy.model_dump(include={"time_limit"}, exclude_unset=True)
    if not remedy.rebalances:
        pace = {"pace": "takt"} if remedy.kind == "takt" else {}
        return drafts.prepare_again(session, line_code, version, options | pace)
    staff = {"max_moves" if remedy.kind == "moves" else "operators": remedy.count}
    options |= {"from": version, "tolerance": "0%", **staff}
    return drafts.DraftInputs(actions.prepare(session, line_code, parse(PlanRequest, options)), {})
