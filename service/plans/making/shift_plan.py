"""One shift on a layout: its pace, whether it fits, what another layout would do, and its launch order."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from service.lines.line import Line
from service.lines.working_time import Span
from service.plans.fit import Fit, fit_of, fit_of_run
from service.plans.making.goal import staffing_for
from service.plans.making.inputs import PlanInputs, ShiftInputs
from service.plans.making.launch_order import (
    as_listed,
    key_of,
    leading_units,
    most_urgent_first,
    unit_list,
    units_to_place,
    waits_of,
)
from service.plans.making.settings import overruled
from service.plans.making.shift_layout import ShiftLayout, measure_balanced, measure_existing
from service.plans.schemas import RebalanceGain
from service.plans.waits import Wait, by_index
from service.solving.flow.outlook import Forecast, RunBudget, runs_for
from service.solving.flow.schemas import Outlook
from service.solving.sequence_result import SequenceResult
from service.solving.sequencing import sequence_units, shift_loads
from service.units.matching import Unit
from solvers.balancer import balance
from solvers.control import Control, SolveProgress
from solvers.core.problem import BalanceProblem
from solvers.errors import InputError
from solvers.evaluate.metrics import DECIMALS
from solvers.kernels.lazy import cached_property
from solvers.model.design import LineDesign
from solvers.model.options import Options
from solvers.model.times import in_unit
from solvers.result import Result
from solvers.words import plain

ADVICE_SHARE = 0.25  # of the shift's time, for each of the two questions
SHORTEST_ADVICE, LONGEST_ADVICE = 0.02, 2.0  # seconds


@dataclass
class Adviser:
    """`options` hold the rules, the station codes and the time limit of each question."""

    problem: BalanceProblem
    options: Options
    control: Control
    seconds: float = 0.0

    def keeping(self, version: int, needed: float, design: LineDesign) -> RebalanceGain:
        """With as many operators, and where they share a unit, on no more stations."""
        same = design.shared and design.kind == self.options.line_kind and design.headcount >= len(design.stations)
        result = self._balance(
            replace(self.options, operators=design.headcount, stations=len(design.stations) if same else None)
        )
        if result.cycle_time is None:
            return RebalanceGain(version=version, needed_cycle_time=needed)
        best = min(needed, result.cycle_time)
        return RebalanceGain(
            version=version,
            needed_cycle_time=needed,
            rebalanced_cycle_time=best,
            gain=round(100 * (1 - best / needed), DECIMALS) if needed else 0,
            proved=result.lower_bound is not None and best <= result.lower_bound,
        )

    def staff_needed(self, takt: Fraction) -> tuple[dict[str, int], str | None]:
        """The fields of a `Fit` with the fewest operators found to meet the takt, or why there is no such number."""
        try:
            result = self._balance(replace(self.options, cycle_time=takt))
        except InputError as past_a_limit:
            return {}, str(past_a_limit)
        needed = {"stations_needed": len(result.stations), "operators_needed": result.operators}
        return needed if result.layout else {}, result.reason

    def _balance(self, options: Options) -> Result:
        result = balance(self.problem, options, replace(self.control, on_progress=self._report))
        self.seconds += result.solve_seconds
        return result

    def _report(self, progress: SolveProgress) -> None:
        """The figures of a side question would be taken for the plan's own."""
        if progress.stage == "compiling":
            self.control.on_progress(progress)


@dataclass(frozen=True)
class ShiftPlan:
    """`seconds` is the search time that it took, beyond balancing."""

    measured: ShiftLayout
    takt: Fraction
    pace: Fraction
    fit: Fit
    keeping: RebalanceGain | None
    sequenced: SequenceResult
    order: Sequence[int]  # for each position, the index of its unit in the shift's lineup
    waits: Sequence[Wait]
    seconds: float
    warnings: tuple[str, ...]
    forecast: Forecast

    @cached_property
    def outlook(self) -> Outlook:
        """Worked out only for a plan that is kept."""
        return self.forecast.outlook()

    def queue_of(self, shift: ShiftInputs) -> list[Unit]:
        units = shift.lineup.units
        return [units[at] for at in self.order]

    def times(self, shift: ShiftInputs) -> list[Span]:
        if not shift.settings.flow.is_helped:
            return shift.constraints.times_in(shift.demand.hours, self.forecast.run)
        places = self.measured.layout.places
        return shift.constraints.planned_times(
            shift.demand.hours, self.pace, places, len(self.order), by_index(self.waits)
        )


def question_of(shift: ShiftInputs) -> Hashable:
    """A key that is equal for shifts that would get the same `ShiftPlan`."""
    hours, fixed = shift.demand.hours, shift.constraints
    if fixed.under_way or fixed.restart:
        return shift.demand.key
    units = key_of(units_to_place(shift)), tuple(leading_units(shift))
    return units, hours.working_micros, hours.availability, shift.existing, len(fixed.back)


def plan_shift(
    inputs: PlanInputs, shift: ShiftInputs, balanced: Result | None, seconds: float, control: Control
) -> ShiftPlan:
    problem = BalanceProblem(shift.product, shift.mix, shift.basis)
    measured = measure_shift(inputs, shift, problem, balanced)
    hours, fixed, request = shift.demand.hours, shift.constraints, shift.request
    takt, flow, options = shift.takt, shift.settings.flow, shift.settings.sequencing
    pace, fitting = fit_of(measured.result, hours, request.pace, fixed)
    adviser = _adviser(inputs.line, shift, problem, measured, seconds, control)
    needed, why_none = dict[str, int](), None
    if flow.is_helped and not (fitting.fits or fixed.under_way):  # a running shift cannot change its stations
        left = hours.working_micros - fixed.time_before_next_launch(hours, pace)
        if left > 0:
            needed, why_none = adviser.staff_needed(left / sum(shift.mix.values()))
    keeping = _keeping(shift, measured, adviser)
    listed = unit_list(shift, pace, measured.layout.places)
    set_pace = None if request.pace is None else pace
    mix = shift_loads(measured.result, shift.product.model_options, pace=set_pace, flow=flow, product=shift.product)
    runs_for(
        flow.runs, len(listed.units) * (len(mix.loads) + len(mix.back)), len(inputs.shifts)
    )  # too many are refused before the search
    placed = sequence_units(
        mix,
        listed,
        options,
        time_limit=max(0.0, seconds - adviser.seconds),
        seed=request.seed,
        threads=request.threads,
        control=control,
    )
    assert placed.run is not None
    waits = list(waits_of(listed, placed, pace))
    if not flow.is_helped:
        fitting = fit_of_run(placed.run, hours, mix.time_unit)
    elif waits:
        _, fitting = fit_of(measured.result, hours, request.pace, fixed, by_index(waits))
    fitting = fitting.model_copy(update=needed)
    hurry = _hurry(measured, pace) if flow.is_helped else None
    warnings = (why_none and f"No number of stations was found to meet the takt: {why_none}.", hurry)
    sets_goal = inputs.sets_goal and (request.gives_lasting_goal or request.gives_kind)
    departures = (
        () if fixed.under_way else overruled(inputs.line, shift.product, shift.settings, measured.result, sets_goal)
    )
    in_lineup = as_listed(shift)
    order = [in_lineup[at] for at in most_urgent_first(listed, placed, pace)]
    spent, remarks = adviser.seconds + placed.result.solve_seconds, (*filter(None, warnings), *departures)
    effort = RunBudget(request.seed, request.threads, len(inputs.shifts), control.stop.is_set)
    forecast = Forecast(mix, options, placed.run, hours.working_micros, effort)
    return ShiftPlan(measured, takt, pace, fitting, keeping, placed.result, order, waits, spent, remarks, forecast)


def measure_shift(
    inputs: PlanInputs, shift: ShiftInputs, problem: BalanceProblem, balanced: Result | None
) -> ShiftLayout:
    if shift.existing:
        return measure_existing(problem, shift.existing, shift.settings.rules)
    assert balanced and inputs.balancing, "a shift that keeps no layout has one balanced for it"
    return measure_balanced(problem, balanced, inputs.balancing.cycle_time, shift.settings.rules)


def _hurry(measured: ShiftLayout, pace: Fraction) -> str | None:
    fullest = max(measured.layout.stations, key=lambda station: station.share)
    if in_unit(pace, measured.result.time_unit) >= fullest.share * (1 - 1e-12):
        return None
    load = f"{plain(fullest.share)} {measured.result.time_unit}"
    return f"The pace is shorter than the load of station {fullest.code} ({load}), which will leave work unfinished."


def _adviser(
    line: Line, shift: ShiftInputs, problem: BalanceProblem, measured: ShiftLayout, seconds: float, control: Control
) -> Adviser:
    placement = measured.layout.placement
    options = Options(
        station_codes=placement.codes,
        **staffing_for(line, shift.request, placement),
        smooth={},
        rules=shift.settings.rules,
        time_limit=min(max(seconds * ADVICE_SHARE, SHORTEST_ADVICE), LONGEST_ADVICE),
        threads=shift.request.threads,
        seed=shift.request.seed,
    )
    return Adviser(problem, options, control)


def _keeping(shift: ShiftInputs, measured: ShiftLayout, adviser: Adviser) -> RebalanceGain | None:
    if shift.existing is None or shift.existing.origin != "kept" or measured.needed_cycle_time is None:
        return None
    if shift.constraints.under_way:  # too late to rebalance
        return RebalanceGain(version=shift.existing.version, needed_cycle_time=measured.needed_cycle_time)
    return adviser.keeping(shift.existing.version, measured.needed_cycle_time, measured.layout.placement.design)
