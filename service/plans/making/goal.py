"""Works out the balancer's options for a plan that needs a new layout."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from service.lines.changes import copies_by_code
from service.lines.line import Line
from service.plans.making.standing import stations_changed
from service.plans.requests import PlanRequest
from service.plans.tables import PlanRow
from service.solving.actions import resolve
from service.solving.flow.options import FlowOptions
from service.solving.rebalancing import start_from_column
from service.solving.schemas import BalanceOptions
from solvers.balancer import option_faults
from solvers.errors import InputError
from solvers.evaluate.by_hand import pin
from solvers.model.design import SHAPED, shape_of
from solvers.model.options import Options
from solvers.model.placement import Placement
from solvers.model.product import Product
from solvers.model.rules import Rules


def balancing_options(
    line: Line,
    product: Product,
    request: PlanRequest,
    rules: Rules,
    demand: Mapping[str, int],
    takt: Fraction,
    source: PlanRow | None,
) -> Options:
    """The goal is the request's, else that of the layout to start from, else the line's, else the takt."""
    start, codes = _start(line, product, request, source), line.station_codes
    goal: dict[str, object] = {}
    if start is None:
        if not request.gives_goal and request.shift_length is None:
            goal = {"stations": len(codes) or None, "cycle_time": line.cycle_time, "operators": line.operators}
    elif source and stations_changed(source, line) and request.stations in (None, len(codes)):
        goal = {"stations": len(codes)}
    else:
        codes = ()  # the start has its own
    if start and source and not request.gives_goal and source.document["settings"]["operators"] != line.operators:
        goal["operators"] = line.operators
    goal |= staffing_for(line, request, start)
    # The takt has the shift length in it already, and in a range it is the tightest shift's.
    asked = BalanceOptions.model_validate(request.given_of(BalanceOptions) | goal | {"shift_length": None})
    options = resolve(product, demand, asked, rules, start, codes, takt)
    flow = line.flow.overlaid(request.given_of(FlowOptions))
    if faults := [*option_faults(options), *flow.shape_faults(options.shape)]:
        raise InputError(faults)
    return replace(options, rules=pin(rules, start, request.pin)) if start else options


def staffing_for(line: Line, request: PlanRequest, layout: Placement | None) -> dict[str, Any]:
    """The options for the kind of line: the request's over the line's. Otherwise a layout stays of its own kind."""
    codes = layout.codes if layout else line.station_codes
    own = {code: count for code, count in line.copies.items() if layout is None or code in codes}
    copies = own | copies_by_code(request.copies, codes)
    free = [each.copies for each in layout.design.operators if each.code not in copies] if layout else []
    given: dict[str, Any] = {
        name: getattr(request, name) or getattr(line, name) for name in ("parallel", "shape", "crew")
    }
    options = Options(start=layout, copies={**copies}, **given)  # type: ignore[dict-item]
    if options.line_kind in SHAPED:
        return given | {"copies": copies, "shape": shape_of(options.line_kind), "crew": options.most_crew}
    return given | {"parallel": given["parallel"] or max(free, default=None), "copies": copies}


def _start(line: Line, product: Product, request: PlanRequest, source: PlanRow | None) -> Placement | None:
    if request.start == "station":
        return start_from_column(product).with_codes(line.station_codes)
    if request.start is not None and not isinstance(request.start, int):
        return request.start.to_start().with_codes(line.station_codes)
    if source:
        return source.placement
    if request.rebalances_from_a_layout:
        raise InputError("no layout stands on the line yet: say which version or layout to start from", "from")
    return None
