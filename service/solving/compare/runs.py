"""Run several methods on the same problems and set the answers side by side."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from statistics import fmean
from typing import Any

from service.solving import actions
from service.solving.compare.design import Case, Design
from service.solving.compare.variance import Effect, NoAnalysis, analyse
from solvers import balancer
from solvers.control import Control, SolveProgress
from solvers.errors import InputError
from solvers.model.design import SHAPED
from solvers.model.options import KIND_IN_WORDS
from solvers.model.times import in_unit
from solvers.result import Result
from solvers.words import counted, plain

METRICS = ("line_efficiency", "smoothness_index", "mad", "ssal", "system_loss")
SEEDS = 2**32


@dataclass(frozen=True)
class MethodRun:
    """One method on one case. `figures` are None where it found no layout."""

    file: str
    question: str
    level: int
    replication: int
    seed: int
    method: str
    status: str
    time_unit: str
    figures: dict[str, float | None]
    reason: str | None

    def to_dict(self) -> dict[str, Any]:
        row = asdict(self)
        figures, reason = row.pop("figures"), row.pop("reason")
        return {**row, **figures, "reason": reason}


@dataclass(frozen=True)
class Comparison:
    runs: Sequence[MethodRun]
    anova: Sequence[Effect] = ()  # of line efficiency
    notes: Sequence[str] = ()

    def to_dict(self) -> dict[str, Any]:
        """`problems` has each method's means over the replications, and `overall` its means over everything."""
        problems = defaultdict(list)
        for run in self.runs:
            problems[run.file, run.level].append(run)
        return {
            "runs": [run.to_dict() for run in self.runs],
            "problems": [_problem(runs) for runs in problems.values()],
            "overall": _means(self.runs, ("stations", "line_efficiency", "gap", "solve_seconds")),
            "anova": [asdict(effect) for effect in self.anova],
            "notes": list(self.notes),
        }


def compare(design: Design, control: Control | None = None) -> Comparison:
    """The time limit is each run's own. When asked to stop, it returns the runs so far."""
    control = control or Control()
    questions = {
        (subject.name, level): _question(Case(subject, subject.product, level, 0), design.methods)
        for subject in design.subjects
        for level in range(len(subject.questions))
    }
    runs: list[MethodRun] = []
    for case in design.cases():
        results = list(_solve(design, case, control, len(runs)))
        bound = max((result.lower_bound or 0 for result in results), default=0)
        runs += (_run(design, case, questions[case.subject.name, case.level], result, bound) for result in results)
        if control.stop.is_set():
            return Comparison(runs, notes=[f"Stopped after {len(runs):,} of {design.size:,} runs."])
    return _analysed(Comparison(runs)) if design.replications > 1 else Comparison(runs)


def _question(case: Case, methods: Sequence[str]) -> str:
    """What the case asks, in words. One that makes no sense is refused here, before anything has run."""
    options = actions.resolve(case.product, case.subject.demand, case.question)
    asked = (replace(options, method=method) for method in methods)
    if faults := dict.fromkeys(fault for each in asked for fault in balancer.option_faults(each)):
        raise InputError(replace(fault, place=case.subject.name) for fault in faults)
    unit = case.product.time_unit
    parts = [f"{case.question.stations} stations"] if options.stations else []
    if options.operators:
        parts.append(counted(options.operators, "operator"))
    if options.most_copies > 1:
        parts.append(f"up to {options.most_copies} copies")
    if options.line_kind in SHAPED:
        parts.append(
            f"crews of up to {options.most_crew}" if options.line_kind == "crew" else KIND_IN_WORDS[options.line_kind]
        )
    if options.cycle_time:
        parts.append(f"cycle time {plain(in_unit(options.cycle_time, unit))} {unit}")
    return " and ".join(parts)


def _seed(design: Design, case: Case) -> int:
    return (design.seed + case.replication) % SEEDS


def _solve(design: Design, case: Case, control: Control, done: int) -> Iterator[Result]:
    def on_progress(progress: SolveProgress) -> None:
        if progress.stage == "compiling":
            control.on_progress(progress)

    for number, method in enumerate(design.methods, done):
        if control.stop.is_set():
            return
        control.on_progress(SolveProgress("balancing", "runs left", design.size - number))
        chosen = {"method": method, "parameters": design.parameters_of(method), "seed": _seed(design, case)}
        options = case.question.model_copy(update=chosen)
        yield actions.balance(case.product, case.subject.demand, options, control=Control(control.stop, on_progress))


def _run(design: Design, case: Case, question: str, result: Result, bound: float) -> MethodRun:
    figures = {
        "stations": len(result.stations) or None,
        **({"operators": result.operators or None} if case.question.line_kind not in ("straight", "u") else {}),
        "cycle_time": result.cycle_time,
        **{name: result.metrics.get(name) for name in METRICS},
        "gap": _gap(result, bound),
        "solve_seconds": result.solve_seconds,
    }
    where = case.subject.name, question, case.level + 1, case.replication + 1, _seed(design, case)
    return MethodRun(*where, result.method, result.status, result.time_unit, figures, result.reason)


def _gap(result: Result, bound: float) -> float | None:
    """The result's gap, moved to the best bound that any method proved for the case."""
    if result.gap is None or result.lower_bound is None or result.lower_bound == bound:
        return result.gap
    # As in a result, idle time is measured on the line's whole capacity.
    work = sum(station.load for station in result.stations) if result.objective == "idle_time" else 0
    return max(0.0, round((100 + result.gap) * (work + result.lower_bound) / (work + bound) - 100, 6))


def _problem(runs: Sequence[MethodRun]) -> dict[str, Any]:
    named = {name: getattr(runs[0], name) for name in ("file", "question", "time_unit")}
    return {**named, "methods": _means(runs), "reasons": list(dict.fromkeys(run.reason for run in runs if run.reason))}


def _means(runs: Sequence[MethodRun], names: Sequence[str] = ()) -> list[dict[str, Any]]:
    by_method = defaultdict(list)
    for run in runs:
        by_method[run.method].append(run.figures)
    return [
        {"method": method, **{name: _mean([figures[name] for figures in rows]) for name in names or rows[0]}}
        for method, rows in by_method.items()
    ]


def _mean(values: Sequence[float | None]) -> float | None:
    """None if any value is missing, since a mean of the rest would flatter the method."""
    known = [value for value in values if value is not None]
    return fmean(known) if len(known) == len(values) else None


def _analysed(comparison: Comparison) -> Comparison:
    runs = comparison.runs
    factors: dict[str, Sequence[object]] = {
        "file": [run.file for run in runs],
        "cycle time": [run.level for run in runs],
        "method": [run.method for run in runs],
    }
    try:
        values = [value for run in runs if (value := run.figures["line_efficiency"]) is not None]
        if len(values) < len(runs):
            raise NoAnalysis("some runs found no layout")
        return replace(comparison, anova=analyse(factors, values))
    except NoAnalysis as reason:
        return replace(comparison, notes=[f"No analysis of variance: {reason}."])
