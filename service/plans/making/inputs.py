"""Everything that planning needs from the database, gathered first so that no transaction is open during a solve."""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

from sqlalchemy.orm import Session

from service.common.errors import NotFound
from service.lines.actions import get_line, in_use
from service.lines.demand.options import order_options
from service.lines.line import Line
from service.lines.working_time import day
from service.plans.lookup import find_plan, running_plan
from service.plans.making import standing
from service.plans.making.goal import balancing_options
from service.plans.making.inheriting import from_running_plan, from_version
from service.plans.making.settings import ShiftSettings, check_front_in_mid_shift, settings_for, with_front_in_mid_shift
from service.plans.making.shifts import ShiftToPlan, shifts_to_plan
from service.plans.making.standing import ExistingLayout
from service.plans.release.booking import count_booked
from service.plans.release.replanning import ReplanConstraints, instant_in_shift, replan_constraints
from service.plans.release.survey import Orders, carry_sources
from service.plans.requests import QUICK_TIME_LIMIT, PlanRequest
from service.plans.tables import PlanRow
from service.plans.timing.stored_run import flow_of
from service.products.actions import load_product
from service.units.lineup import Lineup
from service.units.matching import BOOK
from solvers.errors import Fault, InputError
from solvers.model.names import check_names
from solvers.model.options import Options
from solvers.model.product import Product

ONLY_FOR_BALANCING = ("method", "parameters", "smooth", "tolerance", "alternatives")
NO_TERMS: dict[str, Any] = {"priority": 0, "due": None, "earliest": None, "options": {}}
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
    lineup: Lineup
    orders: Orders
    held_until: Mapping[str, dt.datetime]  # by model
    warnings: tuple[str, ...]
    unfinished: Collection[str] = ()  # orders of the book that do not end in this shift, so it cannot keep them on time

    @property
    def mix(self) -> dict[str, int]:
        """What the line has to build: the demand, with replacements and carried units."""
        return self.constraints.launches

    @property
    def carried(self) -> list[dict[str, Any]]:
        """For the plan's JSON, the units that answer other shifts' demand, by shift and order."""
        visitors = (unit for unit in self.lineup.units if unit.origin not in (self.demand.key, BOOK))
        rows = []
        for (origin, order_id, model), count in Counter((u.origin, u.order, u.model) for u in visitors).items():
            order = self.orders.get((origin, order_id))
            source = {"date": origin.date.isoformat(), "shift": origin.name, "order": order_id}
            rows.append({**source, "model": model, "quantity": count, **(order.terms() if order else NO_TERMS)})
        return rows

    @property
    def booked(self) -> list[dict[str, Any]]:
        """For the plan's JSON, the orders of the book, each with its units in this shift."""
        counts = count_booked(self.lineup.units)
        return [
            {"id": order.id, "model": order.model, "quantity": counts[order.id], **order.terms()}
            for (origin, _), order in self.orders.items()
            if origin == BOOK and counts[order.id]
        ]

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
    line = get_line(session, line_code)
    request, source = with_its_source(session, line, request)
    demanded = shifts_to_plan(session, line, request, source)
    source, keep = layout_to_start_from(session, line, request, demanded[0], source)
    inputs = gather(session, line, request, demanded, source, keep)
    return replace(inputs, warnings=tuple(unused_options(request))) if keep else inputs


def with_its_source(session: Session, line: Line, request: PlanRequest) -> tuple[PlanRequest, PlanRow | None]:
    """A request that starts from a version takes over that version's options."""
    source = _version(session, line, request.start) if isinstance(request.start, int) else None
    return from_version(request, source) if source else request, source


def layout_to_start_from(
    session: Session, line: Line, request: PlanRequest, shift: ShiftToPlan, source: PlanRow | None
) -> tuple[PlanRow | None, ExistingLayout | None]:
    """The version that the layout comes from, and that layout if it is kept as it is."""
    stands = standing.standing_plan(session, line.id, shift.hours.start)
    if stands and not request.asks_to_balance:
        return stands, standing.existing_layout(stands, line)
    return stands if request.rebalances_from_a_layout and request.start is None else source, None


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
    every = each_shift(session, line, request, demanded, [keep] * len(demanded))
    if not (shifts := tuple(shift for shift in every if shift.mix)):
        why = (
            "every unit has been carried to a later shift"
            if demanded[0].units
            else "it has no demand, and no units to carry"
        )
        raise InputError(
            f"{demanded[0]} has nothing to launch: {why}. To cancel the shift, withdraw its plan", "demand"
        )
    check_layouts(line, shifts)
    balancing = None
    if anew := [shift for shift in shifts if shift.existing is None]:
        rules, takt = anew[0].settings.rules, min(shift.takt for shift in anew)
        balancing = balancing_options(line, product, anew[0].request, rules, whole_demand(shifts), takt, source)
    request = shifts[0].request if len(demanded) == 1 else request
    return PlanInputs(line, product, request, shifts, balancing, source.version if source else None)


def each_shift(
    session: Session,
    line: Line,
    request: PlanRequest,
    demanded: Sequence[ShiftToPlan],
    layouts: Sequence[ExistingLayout | None],
) -> list[ShiftInputs]:
    if request.carry and request.asks_for("carry") and not carry_sources(session, line.id, demanded[0].hours.start):
        raise InputError(f"no earlier shift of line {line.code} has a released plan to carry units from", "carry")
    later = _for_later_shifts(line, request, demanded[0])
    return [_shift(session, line, each, later if at else request, layouts[at]) for at, each in enumerate(demanded)]


def check_layouts(line: Line, shifts: Sequence[ShiftInputs]) -> None:
    for shift in {(shift.existing, shift.revision): shift for shift in shifts}.values():
        if shift.existing:
            standing.refuse_unworkable(shift.existing, shift.product)
            if not shift.request.asks_for("transport"):
                standing.refuse_other_transport(shift.existing, shift.settings.flow)
            codes = list(dict.fromkeys((*shift.existing.layout.codes, *line.station_codes)))
            check_names(shift.product, shift.settings.rules, codes)


def _for_later_shifts(line: Line, request: PlanRequest, first: ShiftToPlan) -> PlanRequest:
    """Carrying and a restart are for the first shift of a range alone, and a time of day means one in that shift."""
    times = {model: instant_in_shift(line, first.hours, time) for model, time in request.hold_until.items()}
    return request.model_copy(update={"carry": False, "restart": None, **({"hold_until": times} if times else {})})


def _version(session: Session, line: Line, version: int) -> PlanRow:
    try:
        return find_plan(session, line.code, version)
    except NotFound:
        raise InputError(f"line {line.code} has no version {version} to start from", "from") from None


def unused_options(request: PlanRequest) -> Iterator[str]:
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
        if any(line.flow.shape_faults(running.document["shape"])) and "transport" not in request.model_fields_set:
            request = request.inheriting(flow_of(running).model_dump(include={"transport", "on_overload"}))
            warnings.append("The shift is under way on a U-line, which cannot run free, so its units move as before.")
        if running.revision_id != line.revision_id:
            revision = OlderRevision(running.revision_id, running.revision.product.code, running.revision.number)
            warnings.append(
                f"The shift is under way, so it keeps revision {revision.number} of {revision.product}. "
                f"Revision {line.revision} of {line.product} applies from the next shift."
            )
    product = load_product(session, revision.id if revision else line.revision_id)
    request = _within(request, product)
    options = {*order_options(session, line.id), *(name for order in demanded.orders for name in order.options)}
    settings = settings_for(line, product, request, sorted(options))
    constraints, units = replan_constraints(session, line, demanded.hours, demanded.wanted, request, product.models)
    if request.restart and request.asks_for("restart") and not constraints.restart:
        since = "the last start" if constraints.last_start else "the start of the shift"
        then = dt.datetime.fromisoformat(constraints.last_start) if constraints.last_start else demanded.hours.start
        local = then.astimezone(line.calendar.zone)
        raise InputError(f"the restart is before {since}, {day(local)} at {local:%H:%M:%S}", "restart")
    if not request.from_orders:
        check_front_in_mid_shift(request, constraints)
    if constraints.under_way and settings.sequencing.front:
        settings = with_front_in_mid_shift(settings, constraints, request.asks_for("front"))
        constraints = replace(constraints, lead=settings.sequencing.front)
    warnings += () if revision else settings.warnings
    held_until = {model: instant_in_shift(line, demanded.hours, time) for model, time in request.hold_until.items()}
    lineup, orders = units.lineup, units.orders
    return ShiftInputs(
        demanded, constraints, keep, request, product, revision, settings, lineup, orders, held_until, tuple(warnings)
    )


def _within(request: PlanRequest, product: Product) -> PlanRequest:
    """Inherited pins and holds lapse with their tasks and models. Those that the caller gave must be known."""
    models = set(product.models)
    if faults := [
        Fault(f"the product has no model {model} to hold", name)
        for name in ("hold", "hold_until")
        for model in (getattr(request, name) if request.asks_for(name) else ())
        if model not in models
    ]:
        raise InputError(faults)
    tasks = {task.id for task in product.tasks} if request.pin else set()
    kept = {
        "hold": [model for model in request.hold if model in models],
        "hold_until": {model: time for model, time in request.hold_until.items() if model in models},
        "pin": [task for task in request.pin if task in tasks],
    }
    lapsing = (name for name in kept if getattr(request, name) and not request.asks_for(name))
    return request.model_copy(update={name: kept[name] for name in lapsing})
