"""What a new version takes over from the version that it is made from, or from the plan of its running shift."""

from typing import Any

from service.lines.calendar import Calendar
from service.plans.release.replanning import constraints_of
from service.plans.requests import KIND_OF_LINE, PlanRequest
from service.plans.tables import PlanRow
from service.solving.flow.options import FlowOptions
from service.solving.sequence_options import SequenceOptions
from solvers.model.design import SHAPED

FOR_ANY_SHIFT = {
    *SequenceOptions.model_fields,
    *FlowOptions.model_fields,
    "pace",
    "shift_length",
    "rules",
    "seed",
    "threads",
}
FOR_ITS_OWN_SHIFT = {"carry", "hold", "hold_until", "frozen", "restart"}


def from_version(request: PlanRequest, source: PlanRow, **defaults: object) -> PlanRequest:
    """A draft keeps all that its source was made with, unless the request says otherwise."""
    own_shift = _is_for_shift_of(request, source)
    names = {*FOR_ANY_SHIFT, "pin", *KIND_OF_LINE, *(FOR_ITS_OWN_SHIFT if own_shift else ())}
    if request.gives_kind:  # a line is of one kind, so another one takes the place of the source's
        names -= {"shape", "crew", *(("parallel", "copies") if request.line_kind in SHAPED else ())}
    return request.inheriting(defaults | _options_of(source, names, own_shift))


def from_running_plan(request: PlanRequest, running: PlanRow, **defaults: object) -> PlanRequest:
    """A running shift keeps its pace, its rules, and the times of a restart or a hold."""
    return request.inheriting(
        defaults | _options_of(running, {*FOR_ANY_SHIFT, "restart", "hold_until"}, own_shift=True)
    )


def _options_of(plan: PlanRow, names: set[str], own_shift: bool) -> dict[str, Any]:
    options = {name: value for name, value in plan.document["options"].items() if name in names}
    if lead := constraints_of(plan).lead:
        options.pop("front", None)
        if own_shift:
            options["front"] = lead
    return options | {"basis": plan.document["basis"]}


def _is_for_shift_of(request: PlanRequest, source: PlanRow) -> bool:
    if request.until is not None or request.date not in (None, source.date):
        return False
    if request.shift or request.date is None:
        return request.shift in (None, source.shift)
    worked = Calendar.model_validate(source.document["settings"]["calendar"]).shifts_on(source.date)
    return not worked or worked[0].name == source.shift
