"""Measures a layout under one shift's mix, and finds the cycle time at which it then runs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self

from service.plans.making.standing import ExistingLayout
from solvers.core.problem import BalanceProblem
from solvers.evaluate.margins import margins
from solvers.evaluate.score import ScoredLayout, score
from solvers.model.placement import Placement
from solvers.model.rules import Rules
from solvers.model.times import in_unit
from solvers.result import Layout, Origin, Result
from solvers.rules.clauses import idle_rule_warnings
from solvers.words import plain

SLOWER_MIX = "This mix overloads the layout"


@dataclass(frozen=True)
class ShiftLayout:
    """`given_cycle` is the one that the layout was made for, even where this mix needs a longer one."""

    problem: BalanceProblem
    result: Result
    given_cycle: Fraction | None
    needed_cycle_time: float | None = None  # of a layout that was not balanced for this very mix
    slower_mix: tuple[str, ...] = ()  # the warning that this mix needs a longer cycle time, if there is one

    @property
    def layout(self) -> Layout:
        return layout_in(self.result)

    def with_warnings(self, *warnings: str) -> Self:
        return replace(self, result=replace(self.result, warnings=(*self.result.warnings, *warnings)))

    def with_margins(self, takt: Fraction) -> Result:
        found = margins(self.problem, self.layout, self.given_cycle or takt)
        return replace(self.result, margins=found)


def layout_in(result: Result) -> Layout:
    assert result.layout is not None, "a plan is made only of a result that has a layout"
    return result.layout


def measure_existing(problem: BalanceProblem, kept: ExistingLayout, rules: Rules) -> ShiftLayout:
    measured = _load(problem, kept.layout, kept.given_cycle, rules, kept.origin)
    measured = measured.with_warnings(*idle_rule_warnings(problem, rules, measured.layout.cycle_micros))
    needed, unit = measured.layout.cycle_time, problem.product.time_unit
    if kept.origin == "kept" and kept.given_cycle is None and needed > kept.cycle_time:
        warning = (
            f"{SLOWER_MIX}: it needs a cycle time of {plain(needed)} {unit}, where version "
            f"{kept.version} had {plain(kept.cycle_time)} {unit}. It is planned at the longer one."
        )
        return replace(measured.with_warnings(warning), slower_mix=(warning,))
    return measured


def measure_balanced(
    problem: BalanceProblem, balanced: Result, given_cycle: Fraction | None, rules: Rules
) -> ShiftLayout:
    """A layout that was balanced for a range keeps its proof only in a shift with the same mix as the whole range."""
    if _same_mix(problem.demand, balanced.demand):
        return ShiftLayout(problem, replace(balanced, demand=problem.demand), given_cycle)
    measured = _load(problem, layout_in(balanced).placement, given_cycle, rules, "kept")
    result = replace(
        measured.result,
        origin="solved",
        method=balanced.method,
        moves=balanced.moves,
        solve_seconds=balanced.solve_seconds,
        warnings=(*balanced.warnings, *measured.result.warnings),
    )
    return replace(measured, result=result)


def _same_mix(one: Mapping[str, int], other: Mapping[str, int]) -> bool:
    units, other_units = sum(one.values()), sum(other.values())
    return all(one[model] * other_units == other[model] * units for model in one)


def _load(
    problem: BalanceProblem, layout: Placement, given_cycle: Fraction | None, rules: Rules, origin: Origin
) -> ShiftLayout:
    scored = score(problem, layout, None, rules, origin)
    needed = layout_in(scored.result)
    if given_cycle is not None and needed.cycle_micros < given_cycle:
        scored = score(problem, layout, given_cycle, rules, origin)
    slower = tuple(_slower_than_given(scored, given_cycle))
    broken = (f"The layout breaks a rule: {violation.message}." for violation in scored.violations)
    result = replace(scored.result, status="feasible", warnings=(*scored.result.warnings, *slower, *broken))
    return ShiftLayout(problem, result, given_cycle, needed.cycle_time, slower)


def _slower_than_given(scored: ScoredLayout, given_cycle: Fraction | None) -> Iterator[str]:
    layout, unit = layout_in(scored.result), scored.result.time_unit
    if given_cycle is not None and layout.cycle_micros > given_cycle:
        yield (
            f"{SLOWER_MIX}: it needs a cycle time of {plain(layout.cycle_time)} {unit}, not the "
            f"given {plain(in_unit(given_cycle, unit))} {unit}. It is planned at the longer one."
        )
