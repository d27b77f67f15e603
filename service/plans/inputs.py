"""Everything that planning needs from the database, gathered first so that no transaction is open during a solve."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from sqlalchemy.orm import Session

from service.common.errors import Conflict, NotFound
from service.lines.actions import get_line
from service.lines.line import Line
from service.plans import standing, underway
from service.plans.actions import find_plan
from service.plans.requests import QUICK_TIME_LIMIT, PlanRequest, lasting
from service.plans.shifts import Demanded, demanded_shifts
from service.plans.standing import Kept
from service.plans.tables import PlanRow
from service.products.actions import load_product
from service.solving.actions import resolve
from service.solving.rebalancing import start_from_column
from service.solving.rules import rules_for
from service.solving.schemas import BalanceOptions
from service.solving.sequence_options import SequenceOptions
from service.solving.sequence_problem import faults_in_options
from solvers.balancer import option_faults
from solvers.errors import InputError
from solvers.options import Options
from solvers.product import Product
from solvers.rebalance.by_hand import pin
from solvers.rules.model import Rules, Start

ONLY_FOR_BALANCING = ("method", "parameters", "smooth", "tolerance", "alternatives")


@dataclass(frozen=True)
class ShiftInputs:
    """`kept` is None where the shift gets the layout that is balanced for the request."""

    demanded: Demanded
    fixed: underway.Fixed
    kept: Kept | None


@dataclass(frozen=True)
class Inputs:
    """`balancing` is None where no shift needs a new layout."""

    line: Line
    product: Product
    request: PlanRequest
    rules: Rules
    sequencing: SequenceOptions
    shifts: tuple[ShiftInputs, ...]
    balancing: Options | None
    based_on: int | None  # the version that the layout comes from
    warnings: tuple[str, ...]

    @property
    def whole_demand(self) -> dict[str, int]:
        return whole_demand(self.shifts)

    def basis(self, kept: Kept | None) -> str:
        return kept.basis if kept and "basis" not in self.request.model_fields_set else self.request.basis


def whole_demand(shifts: Sequence[ShiftInputs]) -> dict[str, int]:
    """The mix that a new layout is balanced for."""
    return dict(sum((Counter(shift.demanded.units) for shift in shifts if shift.kept is None), Counter()))


def prepare(session: Session, line_code: str, request: PlanRequest) -> Inputs:
    line = get_line(session, line_code)
    return prepare_for(session, line, load_product(session, line.revision_id), request)


def prepare_for(
    session: Session,
    line: Line,
    product: Product,
    request: PlanRequest,
    source: PlanRow | None = None,
    keep: Kept | None = None,
) -> Inputs:
    """The line and the product need not be stored yet. `keep`, from the version `source`, is planned on as it is."""
    if line.archived:
        raise Conflict(f"line {line.code} is archived")
    if isinstance(request.start, int):
        source = _version(session, line, request.start)
        request = inheriting(request, source)
    demanded = demanded_shifts(session, line, product.models, request, source)
    stands = None if keep else standing.standing_plan(session, line.id, demanded[0].hours.start)
    warnings: list[str] = []
    if stands and not request.asks_to_balance:
        source, keep = stands, standing.kept_from(stands, line)
        warnings += [*standing.remarks_on_keeping(stands, line), *_unused_options(request)]
    later = request.model_copy(update={"carry": False})  # only the first shift has one before it to take over from
    shifts = tuple(_shift(session, line, each, later if at else request, keep) for at, each in enumerate(demanded))
    if len(shifts) == 1 and shifts[0].fixed.version:
        source = find_plan(session, line.code, shifts[0].fixed.version)
        request = _for_a_running_line(request, source)
    for kept in {shift.kept for shift in shifts if shift.kept and shift.kept.origin != "edited"}:
        standing.refuse_unworkable(kept, product)
    rules = rules_for(product, line.rules.merged(request.rules))
    if request.rebalances_from_a_layout and request.start is None:
        source = source or stands
    return Inputs(
        line=line,
        product=product,
        request=request,
        rules=rules,
        sequencing=_sequencing(line, product, request),
        shifts=shifts,
        balancing=_balancing(line, product, request, rules, shifts, source) if whole_demand(shifts) else None,
        based_on=source.version if source else None,
        warnings=tuple(warnings),
    )


def _version(session: Session, line: Line, version: int) -> PlanRow:
    try:
        return find_plan(session, line.code, version)
    except NotFound:
        raise InputError(f"line {line.code} has no version {version} to start from", "from") from None


def inheriting(request: PlanRequest, source: PlanRow, **defaults: object) -> PlanRequest:
    """The request, with the lasting options of a version where it is silent."""
    given = request.model_dump(by_alias=True, exclude_unset=True)
    document = source.body.document
    basis = {"basis": document["basis"]}
    return PlanRequest.model_validate({**defaults, **basis, **lasting(document["options"]), **given})


def _for_a_running_line(request: PlanRequest, running: PlanRow) -> PlanRequest:
    """The line goes on at its pace and under its rules, and does not wait for a long search."""
    return inheriting(request, running, time_limit=QUICK_TIME_LIMIT)


def _unused_options(request: PlanRequest) -> Iterator[str]:
    if unused := [name for name in ONLY_FOR_BALANCING if name in request.model_fields_set]:
        yield f"The standing layout is kept, so {', '.join(unused)} had no effect. Rebalance for a new layout."


def _shift(session: Session, line: Line, demanded: Demanded, request: PlanRequest, keep: Kept | None) -> ShiftInputs:
    fixed = underway.fix(session, line, demanded.hours, demanded.units, demanded.orders, request)
    if not fixed.version:
        return ShiftInputs(demanded, fixed, keep)
    running = find_plan(session, line.code, fixed.version)
    if request.shift_length is None and running.body.document["options"].get("shift_length"):
        demanded = replace(demanded, hours=running.working_shift)
    return ShiftInputs(demanded, fixed, replace(standing.kept_from(running, line), given_cycle=running.given_cycle))


def _sequencing(line: Line, product: Product, request: PlanRequest) -> SequenceOptions:
    """The line's settings, with the request's on top."""
    settings = line.sequencing.model_dump()
    for name, value in request.given_of(SequenceOptions).items():
        settings[name] = settings[name] | value if isinstance(value, dict) else value
    options = SequenceOptions.model_validate(settings)
    if faults := faults_in_options(options, product.models, product.model_options):
        raise InputError(faults)
    return options


def _balancing(
    line: Line,
    product: Product,
    request: PlanRequest,
    rules: Rules,
    shifts: Sequence[ShiftInputs],
    source: PlanRow | None,
) -> Options:
    """The goal is the request's, else that of the layout to start from, else the line's, else the tightest takt."""
    start, codes = _start(product, request, source), line.station_codes
    goal: dict[str, object] = {}
    if start is None:
        if not request.gives_goal and request.shift_length is None:
            goal = {"stations": len(codes) or None, "cycle_time": line.cycle_time}
    elif source and standing.stations_changed(source, line) and request.stations in (None, len(codes)):
        goal = {"stations": len(codes)}
    else:
        codes = ()  # the start has its own
    rules = pin(rules, start, request.pin) if start else rules
    options = BalanceOptions.model_validate(request.given_of(BalanceOptions) | goal | {"shift_length": None})
    takt = min(shift.demanded.takt for shift in shifts if shift.kept is None)
    resolved = resolve(product, whole_demand(shifts), options, rules, start, codes, takt)
    if faults := list(option_faults(resolved)):
        raise InputError(faults)
    return resolved


def _start(product: Product, request: PlanRequest, source: PlanRow | None) -> Start | None:
    if request.start == "station":
        return start_from_column(product)
    if request.start is not None and not isinstance(request.start, int):
        return request.start.to_start()
    if source:
        return standing.layout_of(source)
    if request.rebalances_from_a_layout:
        raise InputError("no layout stands on the line yet: say which version or layout to start from", "from")
    return None
