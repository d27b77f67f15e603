"""Everything that planning needs from the database, gathered first so that no transaction is open during a solve."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

from sqlalchemy.orm import Session

from service.common.errors import NotFound
from service.common.schemas import instant_text
from service.lines.actions import get_line, in_use
from service.lines.line import Line
from service.plans.lookup import find_plan, running_plan
from service.plans.making import standing
from service.plans.making.goal import balancing_options
from service.plans.making.inheriting import from_running_plan, from_version
from service.plans.making.settings import ShiftSettings, settings_for, with_front_in_mid_shift
from service.plans.making.shifts import ShiftToPlan, shifts_to_plan
from service.plans.making.standing import ExistingLayout
from service.plans.release.replanning import ReplanConstraints, replan_constraints
from service.plans.release.survey import ShiftUnits, carry_sources
from service.plans.requests import QUICK_TIME_LIMIT, PlanRequest
from service.plans.tables import PlanRow
from service.products.actions import load_product
from solvers.errors import Fault, InputError
from solvers.model.names import check_names
from solvers.model.options import Options
from solvers.model.product import Product

ONLY_FOR_BALANCING = ("method", "parameters", "smooth", "tolerance", "alternatives")
STILL_RUNNING = "The shift is under way, so it keeps its layout and is not rebalanced."


class OlderRevision(NamedTuple):
    """The revision that a running shift keeps, where the line has a newer one."""

    id: int
    product: str
    number: int


@dataclass(frozen=True)
class ShiftInputs:
    """`existing` is None where the shift gets the layout that is balanced for the request."""

    demand: ShiftToPlan
    constraints: ReplanConstraints
    existing: ExistingLayout | None
    request: PlanRequest
    product: Product
    revision: OlderRevision | None
    settings: ShiftSettings
    carried: Sequence[dict[str, Any]]  # as in the plan's JSON
    warnings: tuple[str, ...]

    @property
    def mix(self) -> dict[str, int]:
        """What the line has to build: the demand, with replacements and carried units."""
        return self.constraints.launches

    @property
    def takt(self) -> Fraction:
        return self.demand.hours.working_micros / sum(self.mix.values())

    @property
    def basis(self) -> str:
        keeps_its_own = self.existing and "basis" not in self.request.model_fields_set
        return self.existing.basis if self.existing and keeps_its_own else self.request.basis


@dataclass(frozen=True)
class PlanInputs:
    """`balancing` is None where no shift needs a new layout. `sets_goal` makes the request's goal the line's."""

    line: Line
    product: Product
    request: PlanRequest
    shifts: tuple[ShiftInputs, ...]
    balancing: Options | None
    based_on: int | None  # the version that the layout comes from
    warnings: tuple[str, ...] = ()
    sets_goal: bool = False

    @property
    def whole_demand(self) -> dict[str, int]:
        return whole_demand(self.shifts)


def whole_demand(shifts: Sequence[ShiftInputs]) -> dict[str, int]:
    """The mix that a new layout is balanced for."""
    return dict(sum((Counter(shift.mix) for shift in shifts if shift.existing is None), Counter()))


def inputs_for(session: Session, line_code: str, request: PlanRequest) -> PlanInputs:
    line, source = get_line(session, line_code), None
    if isinstance(request.start, int):
        source = _version(session, line, request.start)
        request = from_version(request, source)
    demanded = shifts_to_plan(session, line, request, source)
    stands = standing.standing_plan(session, line.id, demanded[0].hours.start)
    if stands and not request.asks_to_balance:
        inputs = gather(session, line, request, demanded, stands, standing.existing_layout(stands, line))
        return replace(inputs, warnings=tuple(_unused_options(request)))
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
    if request.carry and request.asks_for("carry") and not carry_sources(session, line.id, demanded[0].hours.start):
        raise InputError(f"no earlier shift of line {line.code} has a released plan to carry units from", "carry")
    later = request.model_copy(update={"carry": False, "restart": None})  # these are for the first shift alone
    every = [_shift(session, line, each, later if at else request, keep) for at, each in enumerate(demanded)]
    if not (shifts := tuple(shift for shift in every if shift.mix)):
        why = (
            "every unit has been carried to a later shift"
            if demanded[0].units
            else "it has no demand, and no units to carry"
        )
        raise InputError(
            f"{demanded[0]} has nothing to launch: {why}. To cancel the shift, withdraw its plan", "demand"
        )
    for shift in {(shift.existing, shift.revision): shift for shift in shifts}.values():
        if shift.existing:
            standing.refuse_unworkable(shift.existing, shift.product)
            codes = list(dict.fromkeys((*shift.existing.layout.codes, *line.station_codes)))
            check_names(shift.product, shift.settings.rules, codes)
    balancing = None
    if anew := [shift for shift in shifts if shift.existing is None]:
        rules, takt = anew[0].settings.rules, min(shift.takt for shift in anew)
        balancing = balancing_options(line, product, anew[0].request, rules, whole_demand(shifts), takt, source)
    request = shifts[0].request if len(demanded) == 1 else request
    return PlanInputs(line, product, request, shifts, balancing, source.version if source else None)


def _version(session: Session, line: Line, version: int) -> PlanRow:
    try:
        return find_plan(session, line.code, version)
    except NotFound:
        raise InputError(f"line {line.code} has no version {version} to start from", "from") from None


def _unused_options(request: PlanRequest) -> Iterator[str]:
    if unused := [name for name in ONLY_FOR_BALANCING if name in request.model_fields_set]:
        yield f"The standing layout is kept, so {', '.join(unused)} had no effect. Rebalance for a new layout."


def _shift(
    session: Session, line: Line, demanded: ShiftToPlan, request: PlanRequest, keep: ExistingLayout | None
) -> ShiftInputs:
    """A shift that has started keeps its layout, its revision and the options of its plan."""
    revision, warnings = None, []
    if running := running_plan(session, line.id, *demanded.key):
        if keep is None:
            warnings += [STILL_RUNNING] * request.asks_to_balance
        if request.shift_length is None and running.document["options"].get("shift_length"):
            demanded = replace(demanded, hours=running.working_shift)
        request = from_running_plan(request, running, time_limit=QUICK_TIME_LIMIT)  # the line is waiting
        keep = replace(
            standing.existing_layout(running, line), given_cycle=running.given_cycle, cycle_time=running.cycle_time
        )
        if running.revision_id != line.revision_id:
            revision = OlderRevision(running.revision_id, running.revision.product.code, running.revision.number)
            warnings.append(
                f"The shift is under way, so it keeps revision {revision.number} of {revision.product}. "
                f"Revision {line.revision} of {line.product} applies from the next shift."
            )
    product = load_product(session, revision.id if revision else line.revision_id)
    request = _within(request, product)
    settings = settings_for(line, product, request)
    constraints, units = replan_constraints(session, line, demanded.hours, demanded.wanted, request, product.models)
    if request.restart and request.asks_for("restart") and not constraints.restart:
        since = "the last start" if constraints.last_start else "the start of the shift"
        raise InputError(
            f"the restart is before {since}, {constraints.last_start or instant_text(demanded.hours.start)}", "restart"
        )
    if constraints.under_way and settings.sequencing.front:
        settings = with_front_in_mid_shift(settings, constraints, request.asks_for("front"))
        constraints = replace(constraints, lead=settings.sequencing.front)
    warnings += () if revision else settings.warnings
    return ShiftInputs(
        demanded, constraints, keep, request, product, revision, settings, _carried(demanded, units), tuple(warnings)
    )


def _within(request: PlanRequest, product: Product) -> PlanRequest:
    """Inherited pins and holds lapse with their tasks and models. Those that the caller gave must be known."""
    if request.asks_for("hold") and (unknown := [model for model in request.hold if model not in product.models]):
        raise InputError(Fault(f"the product has no model {model} to hold", "hold") for model in unknown)
    known = {"hold": set(product.models), "pin": {task.id for task in product.tasks} if request.pin else set()}
    inherited = (name for name in known if getattr(request, name) and not request.asks_for(name))
    return request.model_copy(
        update={name: [x for x in getattr(request, name) if x in known[name]] for name in inherited}
    )


def _carried(demanded: ShiftToPlan, units: ShiftUnits) -> list[dict[str, Any]]:
    """The units that answer other shifts' demand, by shift and order."""
    lineup, rows = units.lineup, []
    visitors = (unit for unit in (*lineup.front, *lineup.free, *lineup.held) if unit.origin != demanded.key)
    for (origin, order_id, model), count in Counter((each.origin, each.order, each.model) for each in visitors).items():
        order = units.orders.get((origin, order_id))
        terms = order.model_dump(mode="json", include={"priority", "due"}) if order else {"priority": 0, "due": None}
        rows.append(
            {
                "date": origin.date.isoformat(),
                "shift": origin.name,
                "order": order_id,
                "model": model,
                "quantity": count,
                **terms,
            }
        )
    return rows
