"""From the order book to finished plans, with no database: share the orders out, then plan each shift that changes."""

import datetime as dt
from collections import Counter
from collections.abc import Container, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import accumulate
from statistics import fmean

import numpy as np

from service.plans.filling.choosing import NOTABLY_MORE, Backlog, Queued
from service.plans.filling.inputs import BookInputs
from service.plans.filling.rate import level_rate, rate_of, shows_its_rate
from service.plans.filling.report import report_on
from service.plans.filling.room import Need, Room
from service.plans.filling.sharing import with_share
from service.plans.fit import launch_pace
from service.plans.making.inputs import ShiftInputs
from service.plans.making.launch_order import units_to_place
from service.plans.making.planning import SolvedPlans, balance_for, compose
from service.plans.making.settings import check_front_in_mid_shift
from service.plans.making.shift_plan import ShiftPlan, measure_shift, plan_shift
from service.plans.release.ledger import NEVER
from service.plans.waits import by_index, changeover_micros
from service.solving.sequence_problem import flow_line
from service.solving.sequencing import shift_loads
from service.units.matching import BOOK, Unit
from solvers.control import Control
from solvers.core.problem import BalanceProblem
from solvers.kernels.lazy import cached_property
from solvers.model.times import MICROS
from solvers.result import Result

ROUNDS = 3  # of sharing out, since a shift's changeovers and true rate are known only once it is sequenced
Shares = Mapping[int, Counter[str]]  # by index of the shift, units by order


def fill_shifts(inputs: BookInputs, control: Control) -> SolvedPlans:
    balanced = balance_for(inputs, control)
    left = inputs.request.time_limit - (balanced.solve_seconds if balanced else 0)
    planner = RangePlanner(inputs, balanced, control, left)
    backlog = planner.backlog()
    settled = [at for at in inputs.released if planner.is_settled(at, backlog)]
    for round_ in range(ROUNDS):
        choice = backlog.choose(settled, control.stop.is_set)
        shares = planner.changes(choice.shares, settled)
        planner.holding = {at: each.units for at, each in backlog.queued.items()} | dict(choice.shares)
        plans = planner.plan(shares, ROUNDS - round_)
        fits = all(plan.fit.fits or not shares[at] for at, plan in plans.items())
        is_short = any(choice.shortfall.late) or any(choice.shortfall.unplaced)
        # The rate that the first round takes for a line that waits for its work is a cautious one.
        may_gain = not round_ and is_short and any(map(planner.waits_for_work, plans))
        misses = backlog.shortfall(planner.queues(backlog, shares).values()).late > choice.shortfall.late
        if not plans or (fits and not (may_gain or misses)) or control.stop.is_set():
            break
        rooms = planner.at_their_rates(_with_reserves(backlog, plans), plans)
        backlog = replace(backlog, rooms=rooms, misses=backlog.misses + misses)
    for at in list(plans):
        shares[at] = planner.trimmed(at, shares[at])
    shares = planner.changes(planner.topped_up(backlog, shares), settled)
    if set(shares) <= set(settled) and not planner.gains(backlog, shares):
        shares = {}
    return planner.finish(backlog, shares)


def _with_reserves(backlog: Backlog, plans: Mapping[int, ShiftPlan]) -> list[Room]:
    """Each shift keeps free the time that its changeovers took, or else the mean of the others."""
    taken = {at: float(changeover_micros(plan.waits)) for at, plan in plans.items()}
    mean = fmean(taken.values())
    return [replace(room, reserve=max(room.reserve, taken.get(at, mean))) for at, room in enumerate(backlog.rooms)]


def _time_gone(shift: ShiftInputs, pace: Fraction) -> float:
    """A frozen unit that may not start yet holds up all that follow it."""
    lineup = shift.lineup
    frozen = units_to_place(shift)[len(lineup.launched) : len(lineup.front)] if lineup.frozen else []
    held_up = (unit.earliest - at * pace for at, unit in enumerate(frozen) if unit.earliest)
    return float(max([shift.constraints.time_before_next_launch(shift.demand.hours, pace), *held_up]))


@dataclass
class RangePlanner:
    inputs: BookInputs
    balanced: Result | None
    control: Control
    seconds_left: float
    planned: dict[int, tuple[Counter[str], ShiftPlan]] = field(default_factory=dict)  # each shift's latest
    holding: dict[int, Mapping[str, int]] = field(default_factory=dict)  # each shift's share, planned again or not

    @cached_property
    def models(self) -> list[str]:
        return list({model: None for shift in self.inputs.shifts for model in shift.product.models})

    def waits_for_work(self, at: int) -> bool:
        return not self.inputs.shifts[at].settings.flow.is_helped

    def at_their_rates(self, rooms: list[Room], plans: Mapping[int, ShiftPlan]) -> list[Room]:
        for at, plan in plans.items():
            shift, forecast = self.inputs.shifts[at], plan.forecast
            if shows_its_rate(shift.settings.flow, shift.request.pace):
                rooms[at] = rate_of(forecast.run, list(forecast.mix.demand)).applied_to(rooms[at], self.models)
        return rooms

    def backlog(self) -> Backlog:
        inputs, models = self.inputs, self.models
        index, held_until = {model: at for at, model in enumerate(models)}, inputs.shifts[0].held_until
        needs = [
            Need(
                order.id,
                index[order.model],
                inputs.free[order.id],
                order.priority,
                order.due,
                max(filter(None, (order.earliest, held_until.get(order.model))), default=None),
            )
            for order in inputs.orders.values()
            if order.model in index
        ]
        known = [each.changeovers for each in inputs.released.values()] or [0]
        rooms = [
            replace(
                self._room(shift, models),
                reserve=inputs.released[at].changeovers if at in inputs.released else fmean(known),
            )
            for at, shift in enumerate(inputs.shifts)
        ]
        for at, each in inputs.released.items():
            rooms[at] = each.rate.applied_to(rooms[at], models) if each.rate else rooms[at]
        queued = {at: each.queued for at, each in inputs.released.items()}
        return Backlog(needs, rooms, queued, inputs.request.fill == "level", inputs.horizon)

    def _room(self, shift: ShiftInputs, models: list[str]) -> Room:
        """What each model takes of the shift, by the same rules that give a plan its pace."""
        product, hours, fixed = shift.product, shift.demand.hours, shift.constraints
        mix = {model: units for model, units in self.inputs.mix.items() if model in product.models} or shift.mix
        measured = measure_shift(self.inputs, shift, BalanceProblem(product, mix, shift.basis), self.balanced)
        layout, asked = measured.layout, None if shift.request.pace == "takt" else shift.request.pace
        pace = launch_pace(asked, layout.cycle_micros, layout.cycle_micros, product.time_unit)
        loads = np.array(layout.busy_micros, float).T / [station.copies for station in layout.stations]
        shares = np.array([mix.get(model, 0) for model in product.models]) / sum(mix.values())
        follows_the_mix = asked is None and shift.basis == "weighted"
        is_the_load = follows_the_mix and float(pace) <= (shares @ loads).max() + 1
        least = float((measured.given_cycle or 0) if is_the_load else pace)
        flow = shift.settings.flow
        if flow.moves != "moving":  # only a pace that was set holds the line back
            least = float(0 if asked is None else pace)
        follows_the_mix |= not flow.is_helped
        columns = np.column_stack([loads * follows_the_mix, np.full(len(loads), least)])
        by_model = dict(zip(product.models, columns, strict=True))
        room = Room(
            hours,
            work=np.array([by_model.get(model, columns[0]) for model in models]),
            builds=np.array([model in by_model for model in models]),
            own=np.array([shift.mix.get(model, 0) for model in models], float),
            places=layout.places,
            started=fixed.started,
            frozen=len(shift.lineup.frozen),
            gone=_time_gone(shift, pace),
        )
        if flow.is_helped:
            return room
        loaded = shift_loads(measured.result, pace=None if asked is None else pace, flow=flow)
        line = flow_line(loaded, shift.settings.sequencing)
        return level_rate(line, loaded.demand, room.time_left / float(pace)).applied_to(room, models)

    def is_settled(self, at: int, backlog: Backlog) -> bool:
        """Whether the shift's released plan could stay: it is up to date, has the right layout, and its share fits."""
        released, shift = self.inputs.released[at], self.inputs.shifts[at]
        new_layout = self.balanced.layout if self.balanced and shift.existing is None else None
        if not released.is_current or (new_layout and new_layout.placement.digest != released.layout):
            return False
        has_too_many = any(self.inputs.free[order] < 0 for order in released.queued.units)
        # A running shift is rarely on time to the second, and one unit over is no reason to plan it again.
        fits = not released.queued.units or backlog.has_time_for(at, more=-shift.constraints.under_way)
        return fits and not has_too_many

    def changes(self, shares: Shares, settled: list[int]) -> dict[int, Counter[str]]:
        """Without the shifts that stay as they are: settled with that very share, or empty and with no plan."""
        released, shifts = self.inputs.released, self.inputs.shifts
        return {
            at: share
            for at, share in shares.items()
            if (share != released[at].queued.units if at in settled else share or shifts[at].mix or at in released)
        }

    def shift_with(self, at: int, share: Mapping[str, int]) -> ShiftInputs:
        return with_share(self.inputs.shifts[at], share, self.inputs.orders)

    def _to_sequence(self, at: int, share: Mapping[str, int]) -> ShiftInputs:
        """An order with units in a later shift, or in none, must not be hurried here at the cost of another."""
        before = [units for shift, units in self.holding.items() if shift < at]
        to_place = [self.inputs.free, *(each.queued.units for each in self.inputs.released.values())]

        def left(order: str) -> int:
            return sum(each.get(order, 0) for each in to_place) - sum(each.get(order, 0) for each in (*before, share))

        self.holding[at] = share
        return replace(self.shift_with(at, share), unfinished={order for order in share if left(order) > 0})

    def plan(self, shares: Shares, rounds_left: int = 1) -> dict[int, ShiftPlan]:
        """A shift that would have nothing to launch gets no plan."""
        wanted = [at for at, share in shares.items() if share or self.inputs.shifts[at].mix]
        new = [at for at in wanted if at not in self.planned or self.planned[at][0] != shares[at]]
        may_return = any(
            self.inputs.shifts[at].settings.sequencing.changeovers or self.waits_for_work(at) for at in new
        )
        seconds = max(0.0, self.seconds_left) / (rounds_left + 1 if may_return else 1)
        for done, at in enumerate(new):
            shift = self._to_sequence(at, shares[at])
            check_front_in_mid_shift(shift.request, shift.constraints)
            plan = plan_shift(self.inputs, shift, self.balanced, seconds / (len(new) - done), self.control)
            self.planned[at] = shares[at], plan
            seconds, self.seconds_left = max(0.0, seconds - plan.seconds), self.seconds_left - plan.seconds
        return {at: self.planned[at][1] for at in wanted}

    def trimmed(self, at: int, share: Counter[str], offered: Container[str] = ()) -> Counter[str]:
        """The share without the units that the shift has no time for: those of `offered`, then the least urgent."""
        at_the_takt = self.inputs.shifts[at].request.pace == "takt"  # fewer units would only be launched more slowly
        while share and not at_the_takt and not (plan := self.planned[at][1]).fit.fits:
            shift = self.shift_with(at, share)
            queue = dict(enumerate(plan.queue_of(shift)))
            if not (places := self._to_give_up(at, queue, plan, offered)):
                break
            share = share - Counter(queue.pop(place).order or "" for place in places)
            if queue and self.waits_for_work(at):
                free = len(shift.lineup.units) - len(shift.lineup.held)
                self._plan_in_order(at, share, [unit.model for place, unit in queue.items() if place < free])
            else:
                self.plan({at: share}, rounds_left=len(self.inputs.shifts))
        return share

    def _to_give_up(self, shift: int, queue: Mapping[int, Unit], plan: ShiftPlan, offered: Container[str]) -> list[int]:
        """Positions, from 0. Leaving out a unit before a wait for an earliest start would gain nothing."""
        waited = max((wait.position - 1 for wait in plan.waits if wait.reason == "earliest"), default=0)
        orders = {
            at: self.inputs.orders[u.order] for at, u in queue.items() if u.origin == BOOK and u.order and not u.id
        }
        later, horizon = self.inputs.shifts[shift + 1 : shift + 2], self.inputs.horizon
        next_start = later[0].demand.hours.start if later else horizon

        def urgency(at: int) -> tuple[bool, dt.datetime, int, dt.datetime, int]:
            """Priority decides among orders that cannot wait for the next shift, and among those with no hurry."""
            order, due = orders[at], orders[at].due or NEVER
            return order.id in offered, max(due, next_start) if due <= horizon else NEVER, -order.priority, due, at

        ranked = sorted((at for at in orders if at >= waited), key=urgency, reverse=True)
        changeovers = by_index(wait for wait in plan.waits if wait.reason == "changeover")
        over = -plan.fit.time_to_spare * MICROS[self.inputs.shifts[shift].product.time_unit]
        freed = accumulate(float(plan.pace) + changeovers.get(at, 0) for at in ranked[: plan.fit.units_over])
        return ranked[: max(1, min(plan.fit.units_over, 1 + sum(time < over for time in freed)))]

    def topped_up(self, backlog: Backlog, shares: Shares) -> Shares:
        """Units that have no shift are offered the time that the real plans leave, in one shift after another."""
        shares, queued = dict(shares), self.queues(backlog, shares)
        missing = backlog.missing(queued.values())
        for at in range(len(backlog.rooms)):
            for _ in range(ROUNDS):
                if not missing or self.control.stop.is_set():
                    return shares
                share, before = Counter(queued[at].units if at in queued else ()), dict(self.planned)
                extra = backlog.extra_for(self._room_as_planned(backlog, at, shares), share, missing)
                stays = at in backlog.queued and at not in shares
                if not extra or (stays and extra != missing and extra.total() <= NOTABLY_MORE * share.total()):
                    break
                self.plan({at: share + extra}, rounds_left=len(backlog.rooms))
                share = self.trimmed(at, share + extra, offered=extra)
                tried = queued | {at: self.queued(at, share)}
                if backlog.shortfall(tried.values()) >= backlog.shortfall(queued.values()):
                    self.planned, self.holding[at] = before, queued[at].units if at in queued else {}
                    break
                shares[at], queued, missing = share, tried, backlog.missing(tried.values())
        return shares

    def _room_as_planned(self, backlog: Backlog, at: int, shares: Shares) -> Room:
        """It keeps free only the time that its own changeovers take."""
        if at in shares and (shares[at] or self.inputs.shifts[at].mix):
            return replace(backlog.rooms[at], reserve=changeover_micros(self.planned[at][1].waits))
        stays = at in self.inputs.released and at not in shares
        return replace(backlog.rooms[at], reserve=self.inputs.released[at].changeovers if stays else 0)

    def _plan_in_order(self, at: int, share: Counter[str], models: list[str]) -> None:
        """A new search, with the little time that is left, would find a slower order and lose still more units."""
        shift = self._to_sequence(at, share)
        asked = shift.settings.sequencing
        in_order = asked.model_copy(update={"front": models})
        settings = replace(shift.settings, sequencing=in_order, asked_front=len(asked.front))
        seconds = max(0.0, self.seconds_left) / (len(self.inputs.shifts) + 1)
        plan = plan_shift(self.inputs, replace(shift, settings=settings), self.balanced, seconds, self.control)
        self.seconds_left -= plan.seconds
        given = replace(plan.sequenced, sequence_status="feasible", sequence_proved=())
        self.planned[at] = share, replace(plan, sequenced=given)

    def queued(self, at: int, share: Counter[str]) -> Queued:
        if not share:
            return Queued({}, {})
        shift, plan = self.shift_with(at, share), self.planned[at][1]
        ends = zip(plan.queue_of(shift), plan.times(shift), strict=True)
        return Queued(share, {u.order: end for u, (_, end) in ends if u.origin == BOOK and u.order and u.id is None})

    def queues(self, backlog: Backlog, shares: Shares) -> dict[int, Queued]:
        """What each shift of the range holds with these shares."""
        return {**backlog.queued, **{at: self.queued(at, share) for at, share in shares.items()}}

    def gains(self, backlog: Backlog, shares: Shares) -> bool:
        """The shares were chosen on estimates. Released plans give way only if the real ones do better."""
        return backlog.shortfall(self.queues(backlog, shares).values()) < backlog.shortfall(backlog.queued.values())

    def finish(self, backlog: Backlog, shares: Shares) -> SolvedPlans:
        inputs, released = self.inputs, self.inputs.released
        plans = {at: self.planned[at][1] for at, share in sorted(shares.items()) if share or inputs.shifts[at].mix}
        emptied = [at for at in shares if at in released and at not in plans and released[at].queued.units]
        vacates = [*inputs.vacates, *(released[at].version for at in emptied)]
        borrows = [released[at].version for at in plans if at in released]
        finished = [
            compose(inputs, with_share(inputs.shifts[at], shares[at], inputs.orders, vacates, borrows), plan)
            for at, plan in plans.items()
        ]
        unchanged = [each for at, each in released.items() if at not in shares]
        return report_on(inputs, backlog, self.queues(backlog, shares).values(), finished, unchanged, emptied)
