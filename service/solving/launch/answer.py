"""The result of sequencing in the user's names and units, with its warnings."""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from sequencing.finish.bound import least_finish
from sequencing.metrics import SequenceViolation, measure
from sequencing.sequencer import Solution
from sequencing.units.figures import UnitFigures
from sequencing.units.problem import UnitProblem
from service.solving.quantities import parse_amount
from service.solving.sequence_options import SequenceOptions
from service.solving.sequence_problem import ShiftLoads
from service.solving.sequence_result import SequenceResult
from solvers.model.times import MICROS, TimeUnit, in_unit
from solvers.words import plain

MOST_VIOLATIONS_LISTED = 1_000


def are_timed(problem: UnitProblem) -> bool:
    """Whether the figure `changeovers` is a time, and not a count."""
    return any(rule.times for rule in problem.changeovers)


def result_of(mix: ShiftLoads, options: SequenceOptions, figures: UnitFigures, solution: Solution) -> SequenceResult:
    models, codes, unit, order = list(mix.demand), list(mix.loads), mix.time_unit, figures.models
    problem, changeover_time = figures.problem.line, in_unit(figures.changeover_time, unit)
    metrics, broken = measure(problem, order), sum(1 for _ in figures.violations())
    listed = heapq.nsmallest(MOST_VIOLATIONS_LISTED, figures.violations(), key=lambda found: found[1].first)
    return SequenceResult(
        sequence=tuple(models[model] for model in order),
        sequence_status="optimal" if solution.optimal else "feasible",
        sequence_method=options.method_on(mix.flow),
        sequence_proved=solution.proved,
        lot_size=_lot_size(order, problem.repeats),
        pace=in_unit(problem.pace, unit) if codes else None,
        time_unit=unit,
        stations=tuple(
            {"code": code, "copies": mix.copies.get(code, 1)}
            | {
                name: {model: in_unit(load, unit) for model, load in zip(models, rows[code], strict=True)}
                for name, rows in {"model_loads": mix.loads, "back_loads": mix.back}.items()
                if rows
            }
            for code in codes
        ),
        bottlenecks=tuple(codes[station] for station in problem.bottlenecks),
        windows={code: in_unit(window, unit) for code, window in zip(codes, problem.windows, strict=True)},
        station_overloads={c: in_unit(w, unit) for c, w in zip(codes, metrics.station_overloads, strict=True)},
        sequence_violations=tuple(_described(rule, violation) for rule, violation in listed),
        metrics={
            "bottleneck_deviation": in_unit(metrics.bottleneck_deviation, unit),
            "level_deviation": float(metrics.level_deviation),
            "work_overload": in_unit(metrics.work_overload, unit),
            "violations": broken,
            "late": len(figures.late),
            "lateness": in_unit(figures.lateness, unit),
            "excess": figures.excess,
            "changeovers": changeover_time if are_timed(figures.problem) else len(figures.changes),
            "changeover_count": len(figures.changes),
            "changeover_time": changeover_time,
            "soft_excess": figures.soft_excess,
            "waiting": in_unit(figures.waiting, unit),
            **_finish(figures, unit),
        },
        solve_seconds=round(solution.seconds, 4),
        warnings=(
            *_crowded_rules(figures.problem),
            *_odd_settings(mix, options, figures.problem),
            *_not_minimised(options, figures, broken),
        ),
    )


def _finish(figures: UnitFigures, unit: TimeUnit) -> dict[str, float]:
    problem = figures.problem
    if problem.flow is None:
        return {}
    times = {"finish_time": figures.run.finish_time}
    if problem.waits_for_work:
        times["finish_lower_bound"] = least_finish(problem.flow, np.array(problem.line.demand))
    return {name: in_unit(round(time), unit) for name, time in times.items()}


def _lot_size(order: Sequence[int], repeats: int) -> int:
    sizes = (len(order) // times for times in range(repeats, 0, -1) if repeats % times == 0)
    return next(size for size in sizes if order[size:] == order[:-size])


def _described(rule: str, violation: SequenceViolation) -> dict[str, Any]:
    first, last, found, limit = violation.first + 1, violation.last + 1, violation.found, violation.limit
    if violation.kind == "spacing":
        fault = f"{found} with {rule}, where at most {limit} in {last - first + 1} may be"
    else:
        fault = f"a batch of {found} {rule}, where the {'least' if found < limit else 'most'} is {limit}"
    where = f"Unit {first}" if first == last else f"Units {first} to {last}"
    return {"kind": violation.kind, "rule": rule, "first": first, "last": last, "message": f"{where}: {fault}."}


def _crowded_rules(problem: UnitProblem) -> Iterator[str]:
    """A warning for each spacing rule that no order at all can keep."""
    units = Counter(problem.variants)
    for rule in problem.spacing:
        spans, rest = divmod(problem.line.units, rule.span)
        room, wanted = spans * rule.most + min(rest, rule.most), sum(units[variant] for variant in rule.models)
        if spans and wanted > room:
            yield (
                f"The rule {rule.name}={rule.most}/{rule.span} cannot hold: it leaves room for {room:,} "
                f"of {problem.line.units:,} units, and {wanted:,} are demanded."
            )


def _odd_settings(mix: ShiftLoads, options: SequenceOptions, problem: UnitProblem) -> Iterator[str]:
    """Settings that can have no effect, and windows that were most likely meant as percentages."""
    for rule in (*problem.spacing, *problem.soft_spacing):
        if rule.most == rule.span:
            yield f"The rule {rule.name}={rule.most}/{rule.span} can never bind: it allows every unit."
    unit = mix.time_unit
    for written in dict.fromkeys([options.window, *options.windows.values()]) if mix.loads else ():
        size, is_percentage = parse_amount(written)
        if not is_percentage and size * MICROS[unit] < problem.line.pace / 2:
            yield (
                f"The window {plain(float(size))} was read as {plain(float(size))} {unit}, far less than the pace of "
                f"{plain(in_unit(problem.line.pace, unit))} {unit}. For a share of it, write a percentage such as 120%."
            )


def _not_minimised(options: SequenceOptions, figures: UnitFigures, broken: int) -> Iterator[str]:
    """What went wrong where the search was told not to look."""
    if options.sequence == "bottleneck-greedy" and broken:
        yield "bottleneck-greedy does not look at spacing and batch rules, and this order breaks some."
    costs = {
        "late": ("Due times", figures.late),
        "excess": ("Spacing and batch rules", broken and "violations" not in options.criteria),
        "changeovers": ("Changeovers", figures.changes),
        "soft_excess": ("Soft rules", figures.soft_excess),
    }
    for criterion, (what, cost) in costs.items():
        if cost and criterion not in options.criteria:
            yield f"{what} did not shape the order, because {criterion} is not among the criteria."
