"""Everything that planning needs from the database, gathered first so that no transaction is open during a solve."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from sqlalchemy.orm import Session

from service.common.errors import NotFound
from service.lines.actions import get_line, in_use
from service.lines.line import Line
from service.plans.lookup import find_plan
from service.plans.making import standing
from service.plans.making.goal import balancing_options
from service.plans.making.shifts import ShiftToPlan, shifts_to_plan
from service.plans.making.standing import ExistingLayout
from service.plans.release import replanning
from service.plans.requests import QUICK_TIME_LIMIT, PlanRequest, lasting
from service.plans.tables import PlanRow
from service.products.actions import load_product
from service.solving.rules import rules_for
from service.solving.sequence_options import SequenceOptions
from service.solving.sequence_problem import faults_in_options
from solvers.errors import InputError
from solvers.model.names import check_names
from solvers.model.options import Options
from solvers.model.product import Product
from solvers.model.rules import Rules

ONLY_FOR_BALANCING = ("method", "parameters", "smooth", "tolerance", "alternatives")


@dataclass(frozen=True)
class ShiftInputs:
    """`existing` is None where the shift gets the layout that is balanced for the request."""

    demand: ShiftToPlan
    constraints: replanning.ReplanConstraints
    existing: ExistingLayout | None

    @property
    def mix(self) -> dict[str, int]:
        """What the line has to build: the demand, with replacements and carried units."""
        return self.constraints.launches

    @property
    def takt(self) -> Fraction:
        return self.demand.hours.working_micros / sum(self.mix.values())


@dataclass(frozen=True)
class PlanInputs:
    """`balancing` is None where no shift needs a new layout."""

    line: Line
    product: Product
    request: PlanRequest
    rules: Rules
    sequencing: SequenceOptions
    shifts: tuple[ShiftInputs, ...]
    balancing: Options | None
    based_on: int | None  # the version that the layout comes from
    warnings: tuple[str, ...] = ()

    @property
    def whole_demand(self) -> dict[str, int]:
        return whole_demand(self.shifts)

    def basis(self, kept: ExistingLayout | None) -> str:
        return kept.basis if kept and "basis" not in self.request.model_fields_set else self.request.basis


def whole_demand(shifts: Sequence[ShiftInputs]) -> dict[str, int]:
    """The mix that a new layout is balanced for."""
    return dict(sum((Counter(shift.mix) for shift in shifts if shift.existing is None), Counter()))


def inputs_for(session: Session, line_code: str, request: PlanRequest) -> PlanInputs:
    line, source = get_line(session, line_code), None
    if isinstance(request.start, int):
        source = _version(session, line, request.start)
        request = inheriting(request, source)
    demanded = shifts_to_plan(session, line, load_product(session, line.revision_id).models, request, source)
    stands = standing.standing_plan(session, line.id, demanded[0].hours.start)
    if stands and not request.asks_to_balance:
        inputs = gather(session, line, request, demanded, stands, standing.existing_layout(stands, line))
        return replace(inputs, warnings=(*standing.remarks_on_keeping(stands, line), *_unused_options(request)))
    if request.rebalances_from_a_layout and request.start is None:
        source = stands
    return gather(session, line, request, demanded, source, keep=None)


def gather(
    session: Session,
    line: Line,
    request: PlanRequest,
    demanded: Sequence[ShiftToPlan],
    source: PlanRow | None,
    keep: ExistingLayout | None,
) -> PlanInputs:
    """The layout comes from the version `source`. With `keep` it is used as it is; without, it is rebalanced."""
    product = load_product(session, in_use(line).revision_id)
    later = request.model_copy(update={"carry": False})  # only the first shift takes over from the one before
    shifts = tuple(_shift(session, line, each, later if at else request, keep) for at, each in enumerate(demanded))
    if len(shifts) == 1 and shifts[0].constraints.version:
        running = find_plan(session, line.code, shifts[0].constraints.version)
        request = inheriting(request, running, time_limit=QUICK_TIME_LIMIT)  # the line is waiting
    rules = rules_for(product, line.rules.merged(request.rules))
    for kept in {shift.existing for shift in shifts if shift.existing}:
        standing.refuse_unworkable(kept, product)
        check_names(product, rules, list(dict.fromkeys((*kept.layout.codes, *line.station_codes))))
    balancing = None
    if takts := [shift.takt for shift in shifts if shift.existing is None]:
        balancing = balancing_options(line, product, request, rules, whole_demand(shifts), min(takts), source)
    sequencing, based_on = _sequencing(line, product, request), source.version if source else None
    return PlanInputs(line, product, request, rules, sequencing, shifts, balancing, based_on)


def _version(session: Session, line: Line, version: int) -> PlanRow:
    try:
        return find_plan(session, line.code, version)
    except NotFound:
        raise InputError(f"line {line.code} has no version {version} to start from", "from") from None


def inheriting(request: PlanRequest, source: PlanRow, **defaults: object) -> PlanRequest:
    """Fill in what the request leaves out from the options that the source version was made with."""
    given = request.model_dump(by_alias=True, exclude_unset=True)
    document = source.document
    basis = {"basis": document["basis"]}
    return PlanRequest.model_validate({**defaults, **basis, **lasting(document["options"]), **given})


def _unused_options(request: PlanRequest) -> Iterator[str]:
    if unused := [name for name in ONLY_FOR_BALANCING if name in request.model_fields_set]:
        yield f"The standing layout is kept, so {', '.join(unused)} had no effect. Rebalance for a new layout."


def _shift(
    session: Session, line: Line, demanded: ShiftToPlan, request: PlanRequest, keep: ExistingLayout | None
) -> ShiftInputs:
    fixed = replanning.replan_constraints(session, line, demanded.hours, demanded.units, demanded.orders, request)
    if not fixed.version:
        return ShiftInputs(demanded, fixed, keep)
    running = find_plan(session, line.code, fixed.version)
    if request.shift_length is None and running.document["options"].get("shift_length"):
        demanded = replace(demanded, hours=running.working_shift)
    return ShiftInputs(
        demanded, fixed, replace(standing.existing_layout(running, line), given_cycle=running.given_cycle)
    )


def _sequencing(line: Line, product: Product, request: PlanRequest) -> SequenceOptions:
    """The line's settings, with the request's on top."""
    settings = line.sequencing.model_dump()
    for name, value in request.given_of(SequenceOptions).items():
        settings[name] = settings[name] | value if isinstance(value, dict) else value
    options = SequenceOptions.model_validate(settings)
    if faults := faults_in_options(options, product.models, product.model_options):
        raise InputError(faults)
    return options
