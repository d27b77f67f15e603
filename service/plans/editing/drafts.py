"""New drafts from a version: as it was, on one of its alternatives, or edited by hand.

A draft is for the version's shift, with today's product and stored demand, so that it can be released. Where nothing
has changed it keeps what was proved.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from sqlalchemy.orm import Session

from service.common.errors import Conflict, NotFound
from service.common.schemas import parse
from service.lines.actions import get_line
from service.plans.editing.workbench import editable_layout
from service.plans.lookup import find_plan
from service.plans.making.inheriting import FOR_ITS_OWN_SHIFT, from_version
from service.plans.making.inputs import PlanInputs, gather
from service.plans.making.planning import FinishedPlan
from service.plans.making.shifts import shifts_to_plan
from service.plans.making.standing import existing_layout
from service.plans.release.ledger import Wanted
from service.plans.release.replanning import constraints_of
from service.plans.requests import DraftRequest, EditRequest, PlanRequest
from service.plans.stored import placement_in
from service.plans.tables import PlanRow
from solvers.core.run import limits_in_words
from solvers.errors import Fault, InputError
from solvers.evaluate.metrics import DECIMALS
from solvers.evaluate.score import score


@dataclass(frozen=True)
class DraftInputs:
    """`copy` is the finished plan, if the source can be copied as it is. `inherited` overrides keys of the new JSON."""

    inputs: PlanInputs
    inherited: Mapping[str, Any]
    copy: FinishedPlan | None = None


def prepare_restore(session: Session, line_code: str, version: int, request: DraftRequest) -> DraftInputs:
    """A version as a new draft. It is an exact copy if nothing has changed since."""
    source = find_plan(session, line_code, version)
    inputs = _inputs(session, source, request)
    shift = inputs.shifts[0]
    same_shift = shift.demand.hours == source.working_shift and shift.demand.orders_json == source.orders
    asked = request.model_dump(mode="json", include=FOR_ITS_OWN_SHIFT, exclude_unset=True)
    same_orders = (shift.booked, shift.carried) == (source.document["booked"], source.document["carried"])
    same_holds = shift.request.options().get("hold_until", {}) == source.document["options"].get("hold_until", {})
    if (
        same_shift
        and same_orders
        and same_holds
        and _same_question(source, inputs)
        and shift.constraints == constraints_of(source)
    ):
        return DraftInputs(
            inputs,
            {"based_on": version, "options": source.document["options"] | asked},
            FinishedPlan(shift, source.document, source.pace, source.given_cycle),
        )
    return DraftInputs(inputs, {})


def prepare_alternative(
    session: Session, line_code: str, version: int, rank: int, request: DraftRequest
) -> DraftInputs:
    """Alternatives are ranked from 1."""
    source = find_plan(session, line_code, version)
    alternatives = source.document["alternatives"]
    if not 1 <= rank <= len(alternatives):
        has = f"it has {len(alternatives)}" if alternatives else "none were asked for"
        raise NotFound(f"version {version} has no alternative {rank}: {has}")
    chosen = alternatives[rank - 1]
    inputs = _inputs(session, source, request, layout=placement_in(chosen), origin="solved")
    proof = _proof(source.document, chosen) if _same_question(source, inputs) else {}
    return DraftInputs(inputs, {**proof, "method": source.method, "moves": _moves(source, inputs)})


def prepare_edit(session: Session, line_code: str, version: int, request: EditRequest) -> DraftInputs:
    """Refuses a layout that breaks precedence, a rule or the given cycle time, and lists all that it breaks."""
    source, editable = (
        find_plan(session, line_code, version),
        editable_layout(session, line_code, version).changed(request),
    )
    unknown = [task for tasks in editable.layout.tasks for task in tasks if task not in editable.problem.index]
    before = {task for tasks in source.placement.tasks for task in tasks}
    faults = [Fault(f"there is no task {task}", "layout") for task in unknown if task not in before]
    faults += [
        Fault(f"there is no task {task} to pin", "pin") for task in request.pin if task not in editable.problem.index
    ]
    scored = score(editable.problem, editable.layout, editable.cycle, editable.rules, "edited")
    if faults := faults + [Fault(violation.message, "layout") for violation in scored.violations]:
        raise InputError(faults)
    cycle: dict[str, Any] = {"given_cycle": editable.cycle} if "cycle_time" in request.model_fields_set else {}
    inputs = _inputs(session, source, request, layout=editable.layout, origin="edited", **cycle)
    return DraftInputs(inputs, {"moves": _moves(source, inputs)})


def prepare_step(session: Session, line_code: str, version: int, step: Mapping[str, Any]) -> DraftInputs:
    """A step of the version's trade-off. It keeps its proof, unless anything has changed since the version."""
    edit = parse(EditRequest, {"layout": step, "cycle_time": None, "note": "A step of the trade-off."})
    draft, source = prepare_edit(session, line_code, version, edit), find_plan(session, line_code, version)
    found: dict[str, Any] = {"origin": "solved"}
    if _same_question(source, draft.inputs):
        editable = editable_layout(session, line_code, version)
        found |= {name: step[name] for name in ("status", "lower_bound", "gap")}
        found |= {"objective": "cycle_time", "best": step["cycle_time"]}
        found["within"] = limits_in_words(editable.search_options(max_moves=step["max_moves"]))
    return replace(draft, inherited={**draft.inherited, **found})


def prepare_again(
    session: Session, line_code: str, version: int, options: Mapping[str, Any], unsaved: Wanted | None = None
) -> DraftInputs:
    """The version's shift once more, on its layout and with its options, and with these options on top.

    This is no going back, so a stored demand that has been cleared since does not return.
    `unsaved` is a demand to try before it is stored.
    """
    source = find_plan(session, line_code, version)
    inputs = _inputs(session, source, DraftRequest(), options, goes_back=False, unsaved=unsaved)
    return DraftInputs(replace(inputs, warnings=()), {})


def _inputs(
    session: Session,
    source: PlanRow,
    request: DraftRequest,
    options: Mapping[str, Any] | None = None,
    goes_back: bool = True,
    unsaved: Wanted | None = None,
    **changes: Any,
) -> PlanInputs:
    line = get_line(session, source.line.code)
    given = request.model_dump(include={*DraftRequest.model_fields, "pin"}, exclude_unset=True)
    plan_request = from_version(parse(PlanRequest, {**given, **(options or {})}), source, time_limit=request.time_limit)
    keep = replace(existing_layout(source, line), **changes)
    demanded = shifts_to_plan(session, line, plan_request, source)
    if unsaved:
        demanded = [replace(demanded[0], units=unsaved.units, orders=unsaved.orders, own=False)]
    elif demanded[0].own and not (goes_back or source.own_demand):
        demanded = [replace(demanded[0], units={}, orders=())]
    inputs = gather(session, line, plan_request, demanded, source, keep)
    shift = inputs.shifts[0]
    if shift.existing and shift.existing.layout != keep.layout:
        raise Conflict(f"{shift.demand} is under way, so it must keep the layout of version {shift.existing.version}")
    return replace(inputs, warnings=tuple(_changes_since(source, inputs)))


def _changes_since(source: PlanRow, inputs: PlanInputs) -> Iterator[str]:
    line, (shift,) = inputs.line, inputs.shifts
    if (shift.revision.id if shift.revision else line.revision_id) != source.revision_id:
        yield f"The product has changed since version {source.version}: this is revision {line.revision}."
    if shift.demand.own and not source.own_demand:
        yield f"No demand is stored for {shift.demand}, so it has that of version {source.version}."
    elif shift.demand.units != source.demand:
        yield f"The demand is the one stored now, not that of version {source.version}."


def _same_question(source: PlanRow, inputs: PlanInputs) -> bool:
    same_line = inputs.line.settings() == source.document["settings"]
    same_mix = Counter(inputs.shifts[0].mix) == Counter(source.document["mix"])
    return same_line and same_mix and not any(_changes_since(source, inputs))


def _proof(first: Mapping[str, Any], chosen: Mapping[str, Any]) -> dict[str, Any]:
    """An alternative has the first's stations and bound, so its gap grows only with its cycle time."""
    proof = {name: first[name] for name in ("status", "objective", "best", "lower_bound", "gap", "tie_break")}
    proof["within"] = first.get("within")  # older plans do not have it
    if first["gap"] is not None and chosen["cycle_time"] != first["cycle_time"]:
        proof["gap"] = round((100 + first["gap"]) * chosen["cycle_time"] / first["cycle_time"] - 100, DECIMALS)
    return proof


def _moves(source: PlanRow, inputs: PlanInputs) -> list[dict[str, Any]]:
    kept = inputs.shifts[0].existing
    return [asdict(move) for move in source.placement.moves_to(kept.layout)] if kept else []
