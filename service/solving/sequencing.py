"""Sequence a shift: from a layout or a table of loads to a launch order with its figures."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from sequencing.problem import SequenceProblem
from sequencing.sequencer import solve
from sequencing.units.figures import UnitFigures
from service.solving.flow.options import FlowOptions
from service.solving.flow.outlook import Forecast, RunBudget
from service.solving.flow.spread import station_variances
from service.solving.labels import is_time
from service.solving.launch.answer import are_timed, result_of
from service.solving.launch.rules import build_unit_problem
from service.solving.sequence_options import SequenceOptions
from service.solving.sequence_problem import ShiftLoads, size_faults
from service.solving.sequence_result import SequenceResult
from service.solving.sequence_units import PlacedUnits, ShiftUnitList, UnitToPlace
from solvers.control import Control, SolveProgress
from solvers.errors import InputError
from solvers.model.product import Product
from solvers.model.times import in_unit
from solvers.result import Result


def shift_loads(
    result: Result,
    model_options: Mapping[str, Collection[str]] | None = None,
    *,
    demand: Mapping[str, int] | None = None,
    pace: Fraction | None = None,
    flow: FlowOptions | None = None,
    product: Product | None = None,
) -> ShiftLoads:
    """A shift on a balanced line. Unless given, the demand and the product are the result's."""
    if result.layout is None:
        raise InputError("There is no layout to sequence.")
    if unknown := [model for model in demand or () if model not in result.demand]:
        raise InputError(f"Demand for an unknown model: {', '.join(unknown)}.", "demand")
    flow, product = flow or FlowOptions(), product or result.balanced_product
    layout, codes = result.layout, result.layout.placement.codes
    return ShiftLoads(
        demand=result.demand if demand is None else {model: demand.get(model, 0) for model in result.demand},
        loads=dict(zip(codes, layout.busy_micros, strict=True)),
        back=dict(zip(codes, layout.back_micros, strict=False)),
        model_options=result.model_options if model_options is None else model_options,
        pace=pace,
        cycle=result.layout.cycle_micros,
        flow=flow,
        variances=station_variances(product, layout.placement.by_place, flow) if product else None,
        time_unit=result.time_unit,
        copies={station.code: station.copies for station in result.stations if station.copies > 1},
    )


def sequence(
    mix: ShiftLoads,
    options: SequenceOptions | None = None,
    *,
    started: Sequence[str] = (),
    held: Sequence[str] = (),
    time_limit: float = 10.0,
    seed: int = 0,
    threads: int | None = None,
    control: Control | None = None,
) -> SequenceResult:
    """The launch order of the whole shift.

    `started` and `held` give a model for each unit, and both count towards the demand. Started units stay first, in
    their order. Held units cannot be launched now: the rest is sequenced without them, and they come last.
    """
    rest = Counter(mix.demand) - Counter(started) - Counter(held)
    alike = {model: UnitToPlace(model) for model in [*mix.demand, *started, *held]}
    models = [] if any(size_faults(mix)) else [*started, *rest.elements(), *held]
    shift = ShiftUnitList([alike[model] for model in models], len(started), len(started), len(held))
    options = options or SequenceOptions()
    placed = sequence_units(mix, shift, options, time_limit=time_limit, seed=seed, threads=threads, control=control)
    return with_outlook(mix, options, placed, RunBudget(seed, threads))


def with_outlook(mix: ShiftLoads, options: SequenceOptions, placed: PlacedUnits, effort: RunBudget) -> SequenceResult:
    """For an order that belongs to no shift. It has an outlook if a transport is set or times vary."""
    if placed.run is None or (mix.flow == FlowOptions() and not (mix.variances is not None and mix.variances.any())):
        return placed.result
    forecast = Forecast(mix, options, placed.run, None, effort)
    forecast.check_runs()
    return replace(placed.result, outlook=forecast.outlook().model_dump())


def sequence_units(
    mix: ShiftLoads,
    shift: ShiftUnitList,
    options: SequenceOptions,
    *,
    time_limit: float = 10.0,
    seed: int = 0,
    threads: int | None = None,
    control: Control | None = None,
) -> PlacedUnits:
    """A position for each of the shift's units, which add up to the demand of `mix`."""
    watcher, problem = control or Control(), build_unit_problem(mix, shift, options)

    def report(metric: str, value: float) -> None:
        timed = is_time(metric) or (metric == "changeovers" and are_timed(problem))
        watcher.on_progress(SolveProgress("sequencing", metric, in_unit(value, mix.time_unit) if timed else value))

    solution = solve(
        problem,
        options.method_on(mix.flow),
        time_limit=max(0.0, time_limit - _seconds_to_measure(problem.line)),
        seed=seed,
        threads=threads,
        stop=watcher.stop,
        on_compile=lambda: watcher.on_progress(SolveProgress("compiling")),
        on_progress=report,
    )
    figures = UnitFigures(problem, solution.order)
    run = figures.run if problem.flow else None
    return PlacedUnits(result_of(mix, options, figures, solution), solution.order, figures.waits, run)


def figures_of(mix: ShiftLoads, shift: ShiftUnitList, options: SequenceOptions, order: Sequence[int]) -> UnitFigures:
    if sorted(order) != list(range(len(shift.units))):
        raise InputError("An order of a shift must have each of its units once.")
    return UnitFigures(build_unit_problem(mix, shift, options), order)


def _seconds_to_measure(problem: SequenceProblem) -> float:
    """About what the figures of the answer will take, which the search must leave."""
    return problem.units * (1e-5 + 1e-8 * len(problem.loads)) + 1e-6 * len(problem.loads) * len(problem.demand)
