"""Setting up a line, for a product that is stored or is being imported, and planning its first shift."""

from zoneinfo import available_timezones

from fastapi import Request, Response
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.access.guards import Planner
from service.common.errors import Conflict
from service.common.http.routing import Reading, Writing
from service.common.schemas import check_code, parse
from service.lines.actions import change_line, line_tag
from service.lines.line import Line
from service.lines.schemas import LineChange
from service.plans.actions import prepare
from service.products.actions import find_revision, load_product
from service.products.content import read_models
from service.web.forms import Fields, Posted
from service.web.pages.lines.line import ALTERNATIVES, plan_for_today
from service.web.pages.plans.outlook import FlowForm
from service.web.rendering import render, see_other, url
from service.web.routing import page_router
from service.web.starting import Jobs
from solvers.core import long_tasks
from solvers.core.problem import BalanceProblem
from solvers.errors import InputError

AS_TODAY = {"from": "station", "max_moves": 0}

router = page_router()


@router.get("/products/{code}/line")
def new_line_page(request: Request, code: str, session: Reading, _: Planner) -> Response:
    return render(request, "new_line.html", code=code, product=load_product(session, find_revision(session, code).id))


@router.post("/products/{code}/line")
def set_up_line(code: str, form: Posted, session: Writing, jobs: Jobs, actor: Planner) -> Response:
    name = check_code(form.text("line"), "line")
    if line_tag(session, name):
        raise Conflict(f"there is a line {name} already: choose another name")
    line = change_line(session, actor, name, settings_in(form, product=code))
    if form.text("then") != "plan":
        return see_other(url("lines", name), "The line is set up.")
    return start_first_plan(session, actor, line, form, jobs)


def settings_in(form: Fields, **more: object) -> LineChange:
    """A new line starts in the browser's time zone, so that today is the planner's today."""
    calendar = form.given("time_zone") if form.text("time_zone") in available_timezones() else None
    counts = {name: form.count(name) for name in ("stations", "parallel", "crew")}
    shape = None if form.text("shape") in ("", "straight") else form.text("shape")
    moving = FlowForm.posted(form).settings()
    given = {"cycle_time": form.number("cycle_time"), "shape": shape, "calendar": calendar}
    return parse(LineChange, {**counts, **given, **moving, **more})


def start_first_plan(session: Session, actor: Actor, line: Line, form: Fields, jobs: Jobs) -> Response:
    """A task that is too long is refused here, while the form is open and nothing is stored yet."""
    models = read_models(session, line.revision_id)
    units = {model: form.count(f"units.{model}") or 0 for model in models}
    if not any(units.values()):
        raise InputError("say how many units the shift is to build", f"units.{models[0]}")
    request = plan_for_today(session, actor, line, units, AS_TODAY if form.text("as_today") else ALTERNATIVES)
    inputs = prepare(session, line.code, request)
    problem = BalanceProblem(inputs.product, inputs.whole_demand, request.basis)
    if inputs.balancing and (reason := long_tasks.refusal(problem, inputs.balancing)):
        raise InputError(reason, "parallel")
    return jobs.queue(session, actor, line.code, request)
