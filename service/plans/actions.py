"""What can be done with plans. The command line, the API, the pages and the jobs all come through here.

Planning has three steps, so that no transaction is open during a search: `prepare` reads, `solve` needs no database,
and `save` writes. A draft from a version is prepared in `editing.drafts`, and then solved and saved like any plan.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.database import Database
from service.common.errors import Refusal
from service.events.actions import record
from service.lines.actions import active_line, get_line
from service.plans.editing.drafts import DraftInputs
from service.plans.filling.inputs import BookInputs, book_inputs
from service.plans.filling.planning import fill_shifts
from service.plans.lookup import find_plan, latest_version
from service.plans.making.inputs import PlanInputs, inputs_for
from service.plans.making.planning import SolvedPlans, plan_shifts
from service.plans.making.saving import draft_row, store_plan, versions_of_job
from service.plans.release import releasing
from service.plans.release.groundwork import Groundwork, lay_groundwork
from service.plans.requests import PlanRequest, SimulateRequest
from service.plans.schemas import Simulation
from service.plans.tables import PlanRow
from service.plans.timing.simulating import prepare_simulation, simulate
from service.plans.view import PlanView, view_of
from solvers.control import Control
from solvers.errors import InputError


def make_plans(
    database: Database, actor: Actor, line_code: str, request: PlanRequest, control: Control | None = None
) -> list[int]:
    """All three steps. Returns the new versions, one for each shift."""
    with database.read() as session:
        inputs = prepare(session, line_code, request)
    solved = before_save(database, solve(inputs, control))
    with database.write() as session:
        return save(session, actor, solved)


def make_draft(
    database: Database, actor: Actor, prepare_draft: Callable[[Session], DraftInputs], control: Control | None = None
) -> PlanView:
    """All three steps, for a draft from a version."""
    with database.read() as session:
        draft = prepare_draft(session)
    solved = before_save(database, solve_draft(draft, control))
    with database.write() as session:
        (version,) = save(session, actor, solved)
        return read_plan(session, draft.inputs.line.code, version)


def prepare(session: Session, line_code: str, request: PlanRequest) -> PlanInputs:
    """Gather all that planning needs, and refuse bad input before any search starts."""
    return (book_inputs if request.from_orders else inputs_for)(session, line_code, request)


def solve(inputs: PlanInputs, control: Control | None = None) -> SolvedPlans:
    """Balance if need be, and sequence every shift. Raises `BalancingFailed` if there is no layout."""
    if isinstance(inputs, BookInputs):
        return fill_shifts(inputs, control or Control())
    return SolvedPlans(inputs, plan_shifts(inputs, control or Control()))


def solve_draft(draft: DraftInputs, control: Control | None = None) -> SolvedPlans:
    (plan,) = (draft.copy,) if draft.copy else solve(draft.inputs, control).plans
    return SolvedPlans(draft.inputs, (replace(plan, document={**plan.document, **draft.inherited}),))


def save(session: Session, actor: Actor, solved: SolvedPlans, job_id: str | None = None) -> list[int]:
    """Store the plans as the line's next versions. A job that has saved already gets the versions that it made then.

    Versions are counted under the line's lock, so they have no gap and no repeat.
    """
    inputs = solved.inputs
    line = active_line(session, inputs.line.code)
    if job_id is not None and (versions := versions_of_job(session, job_id)):
        return versions
    versions = []
    for version, finished in enumerate(solved.plans, latest_version(session, line.id) + 1):
        plan = store_plan(session, actor, inputs, finished, version, job_id)
        facts = {"version": version, "date": plan.date, "shift": plan.shift, "origin": plan.origin}
        record(session, actor, "plan.created", line=line.code, **facts)
        if inputs.request.release:
            releasing.release(session, actor, plan, ahead=None if versions else solved.groundwork)
        versions.append(version)
    return versions


def read_plan(session: Session, line_code: str, version: int) -> PlanView:
    return view_of(find_plan(session, line_code, version))


def simulate_plan(database: Database, line_code: str, version: int, request: SimulateRequest) -> Simulation:
    with database.read() as session:
        inputs = prepare_simulation(session, line_code, version, request)
    return simulate(inputs)


def before_release(database: Database, line_code: str, version: int) -> Groundwork | None:
    """Do the reading for a large release while other writers still go on."""
    with database.read() as session:
        return _groundwork(session, line_code, lambda: find_plan(session, line_code, version))


def before_save(database: Database, solved: SolvedPlans) -> SolvedPlans:
    """The same for a plan that is released as it is stored. Of several, each later one depends on the one before."""
    inputs = solved.inputs
    if not (inputs.request.release and solved.plans):
        return solved
    with database.read() as session:
        ahead = _groundwork(session, inputs.line.code, lambda: draft_row(inputs, solved.plans[0]))
    return replace(solved, groundwork=ahead)


def _groundwork(session: Session, line_code: str, draft: Callable[[], PlanRow]) -> Groundwork | None:
    with suppress(Refusal, InputError):  # the release itself says what is wrong, and what comes first
        if (plan := draft()).state == "draft" and plan.units >= releasing.MANY_UNITS:
            return lay_groundwork(session, get_line(session, line_code), plan)
    return None


def release(
    session: Session, actor: Actor, line_code: str, version: int, force: bool = False, ahead: Groundwork | None = None
) -> PlanView:
    """Make a draft its shift's queue. `ahead` is from `before_release`."""
    plan = find_plan(session, line_code, version)
    releasing.release(session, actor, plan, force, ahead)
    return view_of(plan)


def withdraw(session: Session, actor: Actor, line_code: str, version: int) -> PlanView:
    """Take back a released plan, which cancels its shift."""
    plan = find_plan(session, line_code, version)
    releasing.withdraw(session, actor, plan)
    return view_of(plan)
