"""How units move: the line's settings for it, the charts of a plan's outlook, and a trial on a plan."""

from typing import Annotated, Any, Literal

from fastapi import Query, Request, Response
from pydantic import BaseModel

from service.access.guards import Planner, Viewer
from service.common.errors import NotFound
from service.common.http.routing import AppDatabase, Reading, Writing
from service.common.schemas import Serial, parse
from service.lines.actions import active_line, change_line
from service.lines.schemas import LineChange
from service.plans.actions import read_plan, simulate_plan
from service.plans.lookup import find_plan
from service.plans.requests import SimulateRequest
from service.plans.timing.stored_run import flow_of
from service.solving.flow.options import FlowOptions, buffers_in_words, parse_buffers
from service.solving.flow.schemas import Outlook
from service.solving.flow.wording import sentences
from service.web.asking import refuse_if_changed
from service.web.forms import Fields, Posted
from service.web.pages.plans.workbench import PLAN
from service.web.rendering import render, see_other, url
from service.web.routing import page_router
from solvers.errors import InputError
from solvers.model.times import TimeUnit

ChartName = Literal["finish", "shares"]

router = page_router()


class FlowForm(BaseModel):
    """The settings as the fields of a page hold them. One choice stands for the transport and its policy."""

    transport: str = ""
    buffers: str = ""
    variation: str = ""

    @classmethod
    def of(cls, flow: FlowOptions) -> "FlowForm":
        transport = "stop" if flow.on_overload == "stop" else flow.moves
        buffers = buffers_in_words(flow.places) if flow.buffers else ""
        return cls(transport=transport, buffers=buffers, variation=str(flow.variation or ""))

    @classmethod
    def posted(cls, form: Fields) -> "FlowForm":
        return cls(**{name: form.text(name) for name in cls.model_fields})

    def settings(self) -> dict[str, Any]:
        return {
            "transport": None if self.transport in ("", "moving", "stop") else self.transport,
            "on_overload": "stop" if self.transport == "stop" else None,
            "buffers": parse_buffers([self.buffers]) or None,
            "variation": self.variation.strip() or None,
        }


@router.post("/lines/{line}/settings/transport")
def save_transport(line: str, form: Posted, session: Writing, actor: Planner) -> Response:
    refuse_if_changed(form, active_line(session, line).tag(*FlowOptions.model_fields), "how units move")
    change_line(session, actor, line, parse(LineChange, FlowForm.posted(form).settings()))
    return see_other(url("lines", line, "settings"), "Saved. It takes effect when a shift is planned.")


@router.get(f"{PLAN}/outlook/{{name}}")
def outlook_chart(line: str, version: Serial, name: ChartName, session: Reading, _: Viewer) -> Response:
    plan = read_plan(session, line, version)
    return _chart(name, plan.outlook, plan.time_unit)


@router.get(f"{PLAN}/simulate")
def simulation_page(
    request: Request, line: str, version: Serial, typed: Annotated[FlowForm, Query()], database: AppDatabase, _: Viewer
) -> Response:
    with database.read() as session:
        own = FlowForm.of(flow_of(find_plan(session, line, version)))
    typed = typed if typed.transport else own
    shown: dict[str, Any] = {"line": line, "version": version, "values": typed.model_dump()}
    try:
        found = simulate_plan(database, line, version, parse(SimulateRequest, typed.settings()))
    except InputError as error:
        return render(request, "plan_simulation.html", **shown, found=None, problem=str(error))
    words = sentences(found.outlook, found.time_unit)
    return render(request, "plan_simulation.html", **shown, found=found, problem=None, sentences=words)


@router.get(f"{PLAN}/simulate/{{name}}")
def simulation_chart(
    line: str, version: Serial, name: ChartName, typed: Annotated[FlowForm, Query()], database: AppDatabase, _: Viewer
) -> Response:
    """The runs are seeded, so these are the page's own."""
    found = simulate_plan(database, line, version, parse(SimulateRequest, typed.settings()))
    return _chart(name, found.outlook, found.time_unit)


def _chart(name: ChartName, outlook: Outlook, unit: TimeUnit) -> Response:
    from service.reports import outlook_charts
    from service.web.charts.figures import as_reply

    if name not in outlook.charts:
        raise NotFound(f"this outlook has nothing to chart as {name}")
    return as_reply(getattr(outlook_charts, name)(outlook, unit))
