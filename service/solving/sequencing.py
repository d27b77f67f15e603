"""Sequence a shift: from a layout or a table of loads to a launch order with its figures."""

import heapq
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from sequencing.metrics import SequenceViolation, measure, violations
from sequencing.problem import SequenceProblem, SequencingError
from sequencing.sequencer import Solution, solve
from service.solving.labels import is_time
from service.solving.quantities import parse_amount
from service.solving.sequence_options import SequenceOptions
from service.solving.sequence_problem import ShiftLoads, build_problem
from service.solving.sequence_result import SequenceResult
from solvers.control import Control, SolveProgress
from solvers.errors import InputError
from solvers.model.times import MICROS, in_unit
from solvers.result import Result
from solvers.words import plain

MOST_VIOLATIONS_LISTED = 1_000


def shift_loads(
    result: Result,
    model_options: Mapping[str, Collection[str]] | None = None,
    *,
    demand: Mapping[str, int] | None = None,
    pace: Fraction | None = None,
) -> ShiftLoads:
    """A shift on a balanced line. Unless given, the demand is the result's and the pace its cycle time."""
    if result.layout is None:
        raise InputError("There is no layout to sequence.")
    if unknown := [model for model in demand or () if model not in result.demand]:
        raise InputError(f"Demand for an unknown model: {', '.join(unknown)}.", "demand")
    return ShiftLoads(
        demand=result.demand if demand is None else {model: demand.get(model, 0) for model in result.demand},
        loads={station.code: row for station, row in zip(result.stations, result.layout.model_micros, strict=True)},
        model_options=result.model_options if model_options is None else model_options,
        pace=result.layout.cycle_micros if pace is None else pace,
        time_unit=result.time_unit,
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
    options, control = options or SequenceOptions(), control or Control()

    def report(metric: str, value: float) -> None:
        shown = in_unit(value, mix.time_unit) if is_time(metric) else value
        control.on_progress(SolveProgress("sequencing", metric, shown))

    try:
        problem = build_problem(mix, options, started, held)
    except SequencingError as error:
        raise InputError(str(error)) from error
    index = {model: number for number, model in enumerate(mix.demand)}
    last = tuple(index[model] for model in held)
    solution = Solution((), optimal=False, proved=(), seconds=0.0)
    if len(last) < problem.units:
        solution = solve(
            _without(problem, last),
            options.sequence,
            time_limit=max(0.0, time_limit - _seconds_to_measure(problem)),
            seed=seed,
            threads=threads,
            stop=control.stop,
            on_compile=lambda: control.on_progress(SolveProgress("compiling")),
            on_progress=report,
        )
    if last:  # a proof for the rest says nothing of the whole
        solution = replace(solution, order=solution.order + last, optimal=False, proved=())
    return _result(mix, options, problem, solution)


def _seconds_to_measure(problem: SequenceProblem) -> float:
    """About what the figures of the answer will take, which the search must leave."""
    return problem.units * (1e-5 + 1e-8 * len(problem.loads)) + 1e-6 * len(problem.loads) * len(problem.demand)


def _without(problem: SequenceProblem, units: Sequence[int]) -> SequenceProblem:
    counts = Counter(units)
    return replace(problem, demand=tuple(demand - counts[model] for model, demand in enumerate(problem.demand)))


def _result(mix: ShiftLoads, options: SequenceOptions, problem: SequenceProblem, solution: Solution) -> SequenceResult:
    models, codes, unit, order = list(mix.demand), list(mix.loads), mix.time_unit, solution.order
    metrics = measure(problem, order)
    listed = heapq.nsmallest(MOST_VIOLATIONS_LISTED, violations(problem, order), key=lambda found: found.first)
    return SequenceResult(
        sequence=tuple(models[model] for model in order),
        sequence_status="optimal" if solution.optimal else "feasible",
        sequence_method=options.sequence,
        sequence_proved=solution.proved,
        lot_size=_lot_size(order, problem.repeats),
        pace=in_unit(problem.pace, unit) if codes else None,
        time_unit=unit,
        stations=tuple(
            {"code": code, "model_loads": {model: in_unit(load, unit) for model, load in zip(models, row, strict=True)}}
            for code, row in mix.loads.items()
        ),
        bottlenecks=tuple(codes[station] for station in problem.bottlenecks),
        windows={code: in_unit(window, unit) for code, window in zip(codes, problem.windows, strict=True)},
        station_overloads={c: in_unit(w, unit) for c, w in zip(codes, metrics.station_overloads, strict=True)},
        sequence_violations=tuple(_described(violation, problem, models) for violation in listed),
        metrics={
            "bottleneck_deviation": in_unit(metrics.bottleneck_deviation, unit),
            "level_deviation": float(metrics.level_deviation),
            "work_overload": in_unit(metrics.work_overload, unit),
            "violations": metrics.violations,
        },
        solve_seconds=round(solution.seconds, 4),
        warnings=(*_crowded_rules(problem), *_odd_settings(mix, options, problem)),
    )


def _lot_size(order: Sequence[int], repeats: int) -> int:
    sizes = (len(order) // times for times in range(repeats, 0, -1) if repeats % times == 0)
    return next(size for size in sizes if order[size:] == order[:-size])


def _described(violation: SequenceViolation, problem: SequenceProblem, models: Sequence[str]) -> dict[str, Any]:
    first, last, found, limit = violation.first + 1, violation.last + 1, violation.found, violation.limit
    if violation.kind == "spacing":
        rule = problem.spacing[violation.subject].name
        fault = f"{found} with {rule}, where at most {limit} in {last - first + 1} may be"
    else:
        rule = models[violation.subject]
        fault = f"a batch of {found} {rule}, where the {'least' if found < limit else 'most'} is {limit}"
    where = f"Unit {first}" if first == last else f"Units {first} to {last}"
    return {"kind": violation.kind, "rule": rule, "first": first, "last": last, "message": f"{where}: {fault}."}


def _crowded_rules(problem: SequenceProblem) -> Iterator[str]:
    """A warning for each spacing rule that no order at all can keep."""
    for rule in problem.spacing:
        spans, rest = divmod(problem.units, rule.span)
        room, wanted = spans * rule.most + min(rest, rule.most), sum(problem.demand[model] for model in rule.models)
        if spans and wanted > room:
            yield (
                f"The rule {rule.name}={rule.most}/{rule.span} cannot hold: it leaves room for {room:,} "
                f"of {problem.units:,} units, and {wanted:,} are demanded."
            )


def _odd_settings(mix: ShiftLoads, options: SequenceOptions, problem: SequenceProblem) -> Iterator[str]:
    """Settings that can have no effect, and windows that were most likely meant as percentages."""
    for rule in problem.spacing:
        if rule.most == rule.span:
            yield f"The rule {rule.name}={rule.most}/{rule.span} can never bind: it allows every unit."
    unit = mix.time_unit
    for written in dict.fromkeys([options.window, *options.windows.values()]) if problem.loads else ():
        size, is_percentage = parse_amount(written)
        if not is_percentage and size * MICROS[unit] < problem.pace / 2:
            yield (
                f"The window {plain(float(size))} was read as {plain(float(size))} {unit}, far less than the pace of "
                f"{plain(in_unit(problem.pace, unit))} {unit}. For a share of it, write a percentage such as 120%."
            )
