"""The rules and sequencing options in force for one shift: the line's, with the request's on top."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from service.lines.line import Line
from service.plans.release.replanning import ReplanConstraints
from service.plans.requests import PlanRequest
from service.solving.flow.options import FlowOptions, method_faults
from service.solving.flow.spread import check_runs, check_spreads, has_spread
from service.solving.rules import RulesIn, rules_in_columns
from service.solving.sequence_options import SequenceOptions
from service.solving.sequence_problem import faults_in_options, known_part
from solvers.errors import Fault, InputError
from solvers.evaluate.check import violations
from solvers.model.design import SHAPED
from solvers.model.options import KIND_IN_WORDS
from solvers.model.product import Product
from solvers.model.rules import Rules
from solvers.result import Result
from solvers.words import counted, some_of

WILL_STAND = "Once it is released, later plans keep its layout."


@dataclass(frozen=True)
class ShiftSettings:
    rules: Rules
    line_rules: Rules  # without the request's
    sequencing: SequenceOptions
    flow: FlowOptions
    order_options: Sequence[str]  # those that the line's orders have had
    warnings: tuple[str, ...]
    asked_front: int | None = None  # how much of the front was asked for, where it holds a whole launch order


def settings_for(line: Line, product: Product, request: PlanRequest, order_options: Sequence[str]) -> ShiftSettings:
    """A stored rule about something that the product no longer has is passed over, so that it cannot stop the line."""
    rules, line_rules, lapsed = rules_in_force(line, product, request)
    flow = _flow(line, product, request)
    sequencing, lapsed_too = _sequencing(line, product, request, order_options, flow)
    gone = some_of(list(dict.fromkeys([*lapsed, *lapsed_too])))
    warnings = (f"Rules about {gone} are passed over, because the product no longer has that.",) if gone else ()
    return ShiftSettings(
        rules, line_rules, sequencing, flow, order_options, (*warnings, *line.rules.merged(request.rules).remarks)
    )


def rules_in_force(line: Line, product: Product, request: PlanRequest) -> tuple[Rules, Rules, list[str]]:
    """With the request's rules and without them, and what the product lacks of all that they name."""
    own, lapsed = line.rules.within(product)
    given, lapsed_too = request.rules or RulesIn(), list[str]()
    if not request.asks_for("rules"):
        given, lapsed_too = given.within(product)
    in_columns = rules_in_columns(product)
    return in_columns.merged(own.merged(given)).to_rules(), in_columns.merged(own).to_rules(), [*lapsed, *lapsed_too]


def _flow(line: Line, product: Product, request: PlanRequest) -> FlowOptions:
    """The stations that buffers name are checked once there is a layout."""
    given = request.given_of(FlowOptions)
    asked = {name: value for name, value in given.items() if request.asks_for(name)}
    flow = line.flow.overlaid(given).applicable().overlaid(asked)
    if faults := list(flow.transport_faults()):
        raise InputError(faults)
    check_spreads(product, flow)
    if "runs" in asked:
        check_runs(flow, has_spread(product))
    return flow


def _sequencing(
    line: Line, product: Product, request: PlanRequest, order_options: Sequence[str], flow: FlowOptions
) -> tuple[SequenceOptions, list[str]]:
    given = request.given_of(SequenceOptions)
    asked = SequenceOptions.model_validate({name: value for name, value in given.items() if request.asks_for(name)})
    names = product.models, product.model_options, order_options
    if faults := [*faults_in_options(asked, *names), *method_faults(asked.sequence, flow)]:
        raise InputError(faults)
    settings = line.sequencing.under(given)
    is_usual = "sequence" not in given and line.sequencing.sequence == line.flow.usual_method
    if is_usual or settings["sequence"] == "finish":
        settings["sequence"] = flow.usual_method
    return known_part(SequenceOptions.model_validate(settings), *names)


def with_front_in_mid_shift(settings: ShiftSettings, constraints: ReplanConstraints, asked: bool) -> ShiftSettings:
    """A front that is asked for now follows the frozen units. An older one counts from the shift's first unit."""
    if not asked:
        return settings
    front = [*constraints.front, *settings.sequencing.front]
    return replace(settings, sequencing=settings.sequencing.model_copy(update={"front": front}))


def check_front_in_mid_shift(request: PlanRequest, constraints: ReplanConstraints) -> None:
    """Once the shift has all its units, those of the order book too."""
    if not (constraints.under_way and request.asks_for("front")):
        return
    free = Counter(constraints.launches) - Counter(constraints.front) - Counter(constraints.back)
    if faults := [
        Fault(f"the front has {count:,} of {model}, but only {free[model]:,} are not started, frozen or held", "front")
        for model, count in Counter(request.front).items()
        if count > free[model]
    ]:
        raise InputError(faults)


def overruled(line: Line, product: Product, settings: ShiftSettings, result: Result, sets_goal: bool) -> Iterator[str]:
    """Where a layout departs from the line's settings. Once it is released, later plans keep it."""
    assert result.layout is not None
    placement, cycle = result.layout.placement, result.layout.cycle_micros
    if line.station_codes and line.station_codes != placement.codes:
        ours, theirs = some_of(placement.codes), some_of(line.station_codes)
        if sets_goal:
            yield f"This plan changes the line's stations from {theirs} to {ours}."
        elif result.origin == "kept":
            yield f"The line's stations are now {theirs}, but this layout has {ours}. Rebalance to use the line's."
        else:
            yield f"This plan overrules the line's stations, {theirs}, with {ours}. {WILL_STAND}"
    elif line.operators not in (None, result.operators) and not sets_goal:
        yield f"The line has {counted(line.operators or 0, 'operator')}, but this layout takes {result.operators:,}."
    kinds = line.staffing.line_kind, placement.design.kind
    if kinds[0] != kinds[1] and set(kinds) & {*SHAPED} and not sets_goal:
        remedy = "Rebalance to use the line's." if result.origin == "kept" else WILL_STAND
        theirs, ours = (KIND_IN_WORDS[kind] for kind in kinds)
        yield f"The line is set up as {theirs}, but this layout is for {ours}. {remedy}"
    for station in () if sets_goal else result.stations:
        if station.copies != (fixed := line.copies.get(station.code, station.copies)):
            yield f"The line fixes the copies of {station.code} at {fixed}, but this layout has {station.copies}."
    if settings.line_rules:
        check = product, result.demand, result.basis, placement, cycle
        known = violations(*check, settings.rules) if result.origin != "solved" else []  # these have their own warning
        if broken := [found.message for found in violations(*check, settings.line_rules) if found not in known]:
            yield f"This plan overrules the line's rules: {some_of(broken)}. {WILL_STAND}"
