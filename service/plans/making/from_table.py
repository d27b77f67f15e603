"""Planning straight from a task table, which also sets up the product and the line."""

from dataclasses import replace
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.errors import NotFound
from service.lines.actions import change_line, get_line
from service.lines.line import Line
from service.lines.schemas import LineChange
from service.plans.making.planning import SolvedPlans
from service.plans.requests import KIND_OF_LINE, PlanRequest
from service.plans.stored import placement_in
from service.products.actions import changes_on_lines, load_product, save_product
from service.products.changes import ProductChanges
from service.products.content import normalised
from service.products.tables import ProductRow
from service.readers.results import TaskTable
from solvers.model.design import station_codes
from solvers.model.times import in_unit, to_micros
from solvers.words import counted, plain


def adopt(session: Session, actor: Actor, line_code: str, table: TaskTable, name: str) -> Line:
    """Make the table the line's product. A new line's product gets `name`, unless another product has that."""
    try:
        line = get_line(session, line_code)
    except NotFound:
        product = line_code if session.scalar(select(ProductRow.id).filter_by(code=name)) else name
        change = LineChange(product=product, stations=table.stations, cycle_time=table.cycle_time)
    else:
        product, change = line.product, LineChange()
    save_product(session, actor, product, table.product)
    return change_line(session, actor, line_code, change)


def replaced_by(session: Session, line_code: str, table: TaskTable) -> ProductChanges | None:
    """What adopting the table would change in the line's product. None for a new line."""
    try:
        line = get_line(session, line_code)
    except NotFound:
        return None
    return changes_on_lines(session, line.product, load_product(session, line.revision_id), normalised(table.product))


def with_goal_of(table: TaskTable, line: Line, request: PlanRequest) -> tuple[PlanRequest, list[str]]:
    """A file's own cycle time or stations count as they do in `balance`, where they differ from the line's."""
    if request.gives_goal or request.shift_length is not None or request.rebalances_from_a_layout:
        return request, []
    if table.cycle_time and to_micros(table.cycle_time, line.time_unit) != line.cycle_micros:
        its = f"{plain(table.cycle_time)} {line.time_unit}"
        if (line.station_codes or line.operators) and line.cycle_time is None:
            stations = (
                counted(line.operators, "operator") if line.operators else counted(len(line.station_codes), "station")
            )
            return request, [f"The file's cycle time of {its} is not used, because the line is set to {stations}."]
        stations_too = {"stations": table.stations} if table.stations else {}
        return request.inheriting({"cycle_time": table.cycle_time, **stations_too}), [
            f"The file's cycle time of {its} becomes the line's."
        ]
    if table.stations and table.stations != len(line.station_codes) and line.cycle_time is None:
        return request.inheriting({"stations": table.stations}), []
    return request, []


def on_line(solved: SolvedPlans, line: Line) -> SolvedPlans:
    return replace(solved, inputs=replace(solved.inputs, line=line))


def set_goal(session: Session, actor: Actor, solved: SolvedPlans) -> SolvedPlans:
    """Give the line the stations or cycle time that the request gave, so that rebalancing asks the same again."""
    inputs = solved.inputs
    balanced = next((plan for plan in solved.plans if plan.shift.existing is None), None)
    line, request = inputs.line, inputs.request
    if inputs.balancing is None or balanced is None or not (request.gives_lasting_goal or request.gives_kind):
        return solved
    settings: dict[str, Any] = {name: getattr(request, name) for name in KIND_OF_LINE if request.asks_for(name)}
    if request.gives_lasting_goal:
        cycle, codes = inputs.balancing.cycle_time, list(placement_in(balanced.document).codes)
        has_own_codes = list(line.station_codes) != station_codes((), len(line.station_codes))
        settings |= {
            "stations": codes if request.stations is not None or has_own_codes else None,
            "cycle_time": None if cycle is None else in_unit(cycle, line.time_unit),
            "operators": request.operators,
        }
    changed = change_line(session, actor, line.code, LineChange(**settings))
    goal = ("station_codes", "cycle_micros", "operators", *KIND_OF_LINE)
    return on_line(solved, replace(line, **{name: getattr(changed, name) for name in goal}))
