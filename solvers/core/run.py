"""One run of the balancer: the question goes to a search in ticks, and the answer is checked and measured."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from solvers.control import Clock, Control, SolveProgress, Stage
from solvers.core import long_tasks
from solvers.core.instance import Goal, Instance, Ints, Outcome, Search
from solvers.core.problem import BalanceProblem
from solvers.evaluate import check
from solvers.evaluate.margins import margins
from solvers.evaluate.metrics import DECIMALS, measure
from solvers.kernels.compilers import cores
from solvers.model.design import shape_of
from solvers.model.options import DEFAULT_METHOD, DEFAULT_SMOOTH, OBJECTIVES, Options
from solvers.model.placement import Placement
from solvers.model.rules import Rules
from solvers.model.times import in_unit
from solvers.result import Layout, Result, Status, Tolerance
from solvers.words import counted, listed, plain

SECONDS_PER_CELL = 8e-7


class Proof(NamedTuple):
    """What a search has shown, as a `Result` says it."""

    status: Status
    objective: str
    best: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    smoothing_status: str | None = None


@dataclass(frozen=True)
class BalanceRun:
    """`instance` has the problem's tasks, in ticks of `tick` microseconds, which rules may have made finer."""

    problem: BalanceProblem
    options: Options
    control: Control
    clock: Clock
    instance: Instance
    tick: Fraction

    @classmethod
    def start(cls, problem: BalanceProblem, options: Options, control: Control) -> "BalanceRun":
        """Start the clock, which keeps back the time that checking and measuring the layouts will take."""
        cells = len(problem.ids) * (10 + len(problem.demand))
        kept_back = min(options.time_limit / 2, SECONDS_PER_CELL * cells * (options.alternatives + 1))
        clock = Clock(options.time_limit - kept_back, control.stop)
        return cls(problem, options, control, clock, problem.instance, problem.tick)

    @property
    def goal(self) -> Goal:
        stations, cycle_time = self.options.stations, self.options.cycle_time
        span = (stations, stations) if isinstance(stations, int) else stations
        if cycle_time is None:
            return Goal(span)
        # No station can hold more than all the work, so a longer cycle time need not fit 64 bits.
        all_work = self.instance.cycle(np.zeros_like(self.instance.times))
        return Goal(span, min(math.floor(cycle_time / self.tick), all_work), cycle_time / self.tick)

    @property
    def smooth(self) -> Mapping[str, float]:
        if self.options.smooth is not None:
            return self.options.smooth
        return DEFAULT_SMOOTH if self.options.method == DEFAULT_METHOD else {}

    @property
    def search(self) -> Search:
        options, objective = self.options, self.goal.objective
        may_spend = self.problem.mixed and options.cycle_time is None and self.smooth

        def report(stage: Stage, best: float | None, lower: float | None) -> None:
            if stage == "smoothing":
                self.control.on_progress(self._smoothing_progress(best))
            else:
                self.control.on_progress(SolveProgress(stage, objective, self._show(best), self._show(lower)))

        return Search(
            clock=self.clock,
            threads=min(options.threads or cores(), cores()),
            seed=options.seed,
            smooth=self.smooth,
            tolerance=options.tolerance if may_spend else Fraction(0),
            alternatives=options.alternatives,
            parameters=options.parameters,
            report=report,
        )

    def too_long(self) -> Outcome | None:
        """An infeasible outcome if a task is longer than the given cycle time allows, else None."""
        reason = long_tasks.refusal(self.problem, self.options)
        return Outcome(infeasible=True, reason=reason) if reason else None

    def layout(self, assignment: Ints, stations: int) -> Layout:
        placement = self.problem.placement(assignment, stations, self.options.station_codes)
        return self.checked(placement, self.instance.cycle(assignment), self.options.rules)

    def checked(self, placement: Placement, cycle: int | Fraction, rules: Rules) -> Layout:
        """The measured layout, once the independent checker has passed it. `cycle` is the least that it needs."""
        problem, cycle_time = self.problem, self.options.cycle_time or cycle * self.tick
        if broken := check.violations(problem.product, problem.demand, problem.basis, placement, cycle_time, rules):
            raise AssertionError(f"the search made a layout that the checker refuses: {broken[0].message}")
        return measure(problem, placement, cycle_time)

    def result(self, outcome: Outcome) -> Result:
        layouts = [self.layout(found, outcome.stations) for found in outcome.assignments[: self.options.alternatives]]
        spends = layouts and outcome.before_smoothing is not None and self.search.tolerance
        strict = self.layout(outcome.before_smoothing, outcome.stations) if spends else None  # type: ignore[arg-type]
        best, lower = self._show(outcome.best), self._show(outcome.lower)
        proof = Proof(_status(outcome), self.goal.objective, best, lower, self._gap(outcome), outcome.smoothing_status)
        return self.result_of(proof, layouts, strict, outcome.reason or self._reason(outcome))

    def result_of(self, proof: Proof, layouts: Sequence[Layout], strict: Layout | None, reason: str) -> Result:
        """`strict` is the best layout that spends no tolerance; `reason` is for when there is no layout at all."""
        problem, options = self.problem, self.options
        layout = layouts[0] if layouts else None
        unit = problem.product.time_unit
        limit = options.cycle_time or options.takt
        return Result(
            **proof._asdict(),
            origin="solved",
            method=options.method,
            basis=problem.basis,
            time_unit=unit,
            demand=problem.demand,
            layout=layout,
            alternatives=tuple(layouts) if options.alternatives > 1 else (),
            within=limits_in_words(options),
            tolerance=self._tolerance(strict, layout) if strict and layout else None,
            margins=margins(problem, layout, limit or layout.cycle_micros) if layout else (),
            reason=None if layout else reason,
            warnings=tuple(self._warnings(strict or layout, len(layouts))) if layout else (),
            model_options=problem.product.model_options,
            balanced_product=problem.product,
            shape=shape_of(options.line_kind),
            solve_seconds=round(self.clock.elapsed, 4),
        )

    def _warnings(self, layout: Layout, found: int) -> Iterator[str]:
        options = self.options
        yield from long_tasks.warnings(self.problem, options, layout)
        if options.method != DEFAULT_METHOD and not self.smooth and found == 1 < options.alternatives:
            yield f"{options.method} gave one layout: alternatives to it need stage 2 (--smooth ssal)"

    def _show(self, value: float | None) -> float | None:
        objective = self.goal.objective
        if value is None or objective == "none":
            return None
        return value if objective == "stations" else in_unit(value * self.tick, self.problem.product.time_unit)

    def _smoothing_progress(self, value: float | None) -> SolveProgress:
        """A single objective is reported as its metric; a weighted sum has no unit."""
        if len(self.smooth) > 1 or value is None:
            return SolveProgress("smoothing", "weighted sum", value)
        (name,) = self.smooth
        if name == "relatedness":
            return SolveProgress("smoothing", name, 1 - value)
        shown = value if name == "system-loss" else in_unit(value * self.tick, self.problem.product.time_unit)
        return SolveProgress("smoothing", OBJECTIVES[name], shown)

    def _gap(self, outcome: Outcome) -> float | None:
        if not outcome.assignments or outcome.lower is None:
            return None
        cycle, work = self.instance.cycle(outcome.assignments[0]), int(self.instance.times.sum())
        # Idle time can be 0, so its gap is taken on the line's whole capacity.
        delivered, bound = {
            "stations": (outcome.stations, outcome.lower),
            "cycle_time": (cycle, outcome.lower),
            "idle_time": (outcome.stations * cycle, work + outcome.lower),
            "none": (0, 0),
        }[self.goal.objective]
        return 100 * (delivered - bound) / bound if bound else 0.0

    def _tolerance(self, strict: Layout, layout: Layout) -> Tolerance:
        spent = max(0.0, float(100 * (layout.cycle_micros / strict.cycle_micros - 1))) if strict.cycle_micros else 0.0
        names = [OBJECTIVES[name] for name in self.smooth]
        before, after = ({name: shown.metrics[name] for name in names} for shown in (strict, layout))
        return Tolerance(float(100 * self.options.tolerance), round(spent, DECIMALS), before, after)

    def _reason(self, outcome: Outcome) -> str:
        stations, cycle_time, unit = self.goal.stations, self.options.cycle_time, self.problem.product.time_unit
        asked = f" with {counted(stations[1], 'station')}" if stations else ""
        asked += f" at a cycle time of {plain(in_unit(cycle_time, unit))} {unit}" if cycle_time else ""
        return no_layout_in_words(asked, outcome.infeasible)


def no_layout_in_words(asked: str, proved: bool) -> str:
    if proved:
        return f"no layout exists{asked}"
    return f"no layout{asked} was found, though one may exist; try a longer time limit"


def limits_in_words(options: Options) -> str | None:
    """What a proof under these options is conditional on."""
    rules, parts = options.rules, []
    if options.most_copies > 1:
        parts.append(f"up to {options.most_copies} copies of a station")
    if options.most_crew > 1:
        parts.append(f"crews of up to {options.most_crew}")
    if options.copies:
        parts.append("the fixed copies")
    if rules:
        parts.append("the fixed tasks" if rules == Rules(fixed=rules.fixed) else "the plant rules")
    if options.max_moves is not None:
        parts.append(f"at most {counted(options.max_moves, 'move')}")
    return listed(parts) or None


def _status(outcome: Outcome) -> Status:
    if not outcome.assignments:
        return "infeasible" if outcome.infeasible else "unknown"
    return "optimal" if outcome.best == outcome.lower else "feasible"
