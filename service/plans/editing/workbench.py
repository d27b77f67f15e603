"""Trying changes on a version without saving them: a move by hand, or the trade-off of moves against cycle time."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from typing import Any

from sqlalchemy.orm import Session

from service.lines.actions import get_line
from service.lines.changes import copies_by_code
from service.lines.line import Line
from service.plans.lookup import find_plan
from service.plans.making.goal import staffing_for
from service.plans.making.inheriting import from_version
from service.plans.making.settings import rules_in_force
from service.plans.making.standing import existing_layout
from service.plans.release.ledger import wanted_now
from service.plans.release.replanning import constraints_of
from service.plans.requests import Changes, MoveIn, MoveRequest, PlanRequest, TradeOffRequest
from service.plans.schemas import CheckedMove
from service.plans.tables import PlanRow
from service.plans.timing.stored_run import expected_fit, flow_of, windows_of
from service.plans.view import PlanView, view_of
from service.products.actions import load_product
from service.products.tables import RevisionRow
from service.units.matching import ShiftKey
from solvers.control import Control
from solvers.core.problem import BalanceProblem
from solvers.errors import Fault, InputError
from solvers.evaluate import by_hand
from solvers.evaluate.arrange import as_kind
from solvers.evaluate.open_seats import open_seats
from solvers.evaluate.score import score
from solvers.model.design import SHAPED
from solvers.model.names import StationNames, copy_faults
from solvers.model.options import KIND_IN_WORDS, Options
from solvers.model.placement import Placement
from solvers.model.product import Product
from solvers.model.rules import Rules
from solvers.model.times import in_unit, to_micros
from solvers.rebalance.trade_off import TradeOff, trade_off

MOST_SCHEDULED_MOVES = 200  # where operators share a unit, each move is fitted into a schedule


@dataclass(frozen=True)
class EditableLayout:
    """A version's layout under today's product, demand and rules: what a draft made from it would have.

    No load may pass `cycle`, in microseconds; without one the cycle time follows the loads.
    """

    problem: BalanceProblem
    rules: Rules
    layout: Placement
    cycle: Fraction | None
    staffing: Mapping[str, Any]  # the options for the kind of line, for a search from it

    @property
    def crew(self) -> int:
        """The most operators that a move may bring to a station."""
        return self.staffing["crew"] or 1 if self.layout.design.kind == "crew" else 1

    def search_options(self, **asked: Any) -> Options:
        """For a search that starts from this layout."""
        return Options(start=self.layout, rules=self.rules, **self.staffing, **asked)

    def changed(self, changes: Changes) -> "EditableLayout":
        layout, cycle = self.layout, self.cycle
        if changes.layout:
            layout = as_kind(self.problem, changes.layout.to_start().with_codes(layout.codes), layout.design.kind)
        if "cycle_time" in changes.model_fields_set:
            unit = self.problem.product.time_unit
            cycle = None if changes.cycle_time is None else Fraction(to_micros(changes.cycle_time, unit))
        staffed = replace(self, layout=_staffed(layout, changes.copies), cycle=cycle)
        return replace(staffed, layout=_moved(staffed, changes.moves))


@dataclass(frozen=True)
class _Mix:
    """The key under which a problem is cached. The revision's digest stands for its product."""

    digest: str
    units: frozenset[tuple[str, int]]
    basis: str
    product: Product = field(compare=False)


@lru_cache(maxsize=4)
def _problem(mix: _Mix) -> BalanceProblem:
    """Cached, because dragging a task asks for the same problem many times a second."""
    return BalanceProblem(mix.product, dict(mix.units), mix.basis)


def editable_layout(session: Session, line_code: str, version: int) -> EditableLayout:
    line, plan = get_line(session, line_code), find_plan(session, line_code, version)
    revision = session.get_one(RevisionRow, line.revision_id)
    product, request = load_product(session, revision.id), from_version(PlanRequest(), plan)
    mix = _todays_mix(session, line, plan, product)
    kept = existing_layout(plan, line)
    overloaded = kept.given_cycle is not None and kept.cycle_time > in_unit(kept.given_cycle, product.time_unit)
    return EditableLayout(
        _problem(_Mix(revision.digest, frozenset(mix.items()), request.basis, product)),
        rules_in_force(line, product, request)[0],
        kept.layout,
        None if overloaded else kept.given_cycle,
        staffing_for(line, request, kept.layout),
    )


def _todays_mix(session: Session, line: Line, plan: PlanRow, product: Product) -> dict[str, int]:
    """The mix that the plan launches, with any change to its shift's demand since."""
    mix = Counter(plan.document["mix"])
    if demand := wanted_now(session, line, ShiftKey(plan.date, plan.shift), plan).units:
        mix.update(demand)
        mix.subtract(plan.document["demand"])
    return {model: mix[model] for model in product.models if mix[model] > 0} or dict.fromkeys(product.models, 1)


def check_move(session: Session, line_code: str, version: int, request: MoveRequest) -> CheckedMove:
    """The loads and metrics after a move, what it breaks, and where the task may go."""
    editable = editable_layout(session, line_code, version).changed(request)
    checked = by_hand.check_move(
        editable.problem, editable.layout, request.task, request.station, editable.cycle, editable.rules, editable.crew
    )
    return CheckedMove.model_validate(checked.to_dict())


def find_trade_off(editable: EditableLayout, request: TradeOffRequest, control: Control | None = None) -> TradeOff:
    """The least cycle time for 0, 1, 2, ... moves. Each step is a layout that can be saved as an edit."""
    return trade_off(
        editable.problem,
        editable.search_options(**dict(request)),
        control,
    )


def _staffed(layout: Placement, copies: Mapping[str, int]) -> Placement:
    if layout.design.kind in SHAPED:
        if any(count > 1 for count in copies.values()):
            raise InputError(f"{KIND_IN_WORDS[layout.design.kind]} cannot have copies of a station", "copies")
        return layout
    if faults := copy_faults(copies, StationNames(layout.codes, len(layout.codes))):
        raise InputError(faults)
    counts = dict(zip(layout.codes, layout.design.copies, strict=True)) | copies_by_code(copies, layout.codes)
    return Placement.parallel(layout.tasks, layout.codes, list(counts.values()))


def _moved(editable: EditableLayout, moves: Sequence[MoveIn]) -> Placement:
    problem, layout, faults = editable.problem, editable.layout, []
    seats = by_hand.SeatNames(layout, editable.crew)
    for number, move in enumerate(moves):
        if move.task not in problem.index:
            faults.append(Fault(f"there is no task {move.task}", f"moves.{number}.task"))
        elif not seats.find(move.station):
            faults.append(Fault(seats.unknown(move.station), f"moves.{number}.station"))
    if faults:
        raise InputError(faults)
    if not layout.design.shared:
        return layout.moved((move.task, layout.codes[seats.find(move.station)[0][0]]) for move in moves)
    if len(moves) > MOST_SCHEDULED_MOVES:
        raise InputError(f"more than {MOST_SCHEDULED_MOVES} moves at once: give the whole layout instead", "moves")
    for move in moves:
        choice = len(seats.find(move.station)) > 1
        free = open_seats(problem, layout, move.task, editable.cycle, editable.rules, editable.crew) if choice else []
        layout = by_hand.with_move(problem, layout, move.task, move.station, editable.crew, free)
    return layout


def changed_view(session: Session, plan: PlanRow, changes: Changes) -> tuple[PlanView, Product]:
    """The plan as it would be with these changes, and today's product, which its tasks are then of."""
    view, editable = view_of(plan), editable_layout(session, plan.line.code, plan.version).changed(changes)
    result = score(editable.problem, editable.layout, editable.cycle, editable.rules, "edited").result
    shift = plan.working_shift, view.options.get("pace"), constraints_of(plan)
    pace, fit = expected_fit(result, *shift, flow_of(plan), windows_of(plan), plan)
    return view.with_layout(result, pace, fit), editable.problem.product
