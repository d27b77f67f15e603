"""One run on a line whose times depend on the launch order.

The plant's criteria are first settled as on a paced line, at this line's mean pace. Then the order is searched with
its true times, and no move may cost anything on those criteria.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from sequencing.clock import Clock
from sequencing.finish.bound import least_finish
from sequencing.finish.by_models import best_models
from sequencing.finish.by_units import UnitChain, UnitSearch
from sequencing.finish.cooling import Found, cooled, load_scale
from sequencing.finish.waits import without_needless_waits
from sequencing.level import level_order
from sequencing.problem import SequenceMethod
from sequencing.search.finish.recurrences import TIE, Ints
from sequencing.transport.run import ShiftRun
from sequencing.units.costs import soonest_launches
from sequencing.units.figures import UnitFigures
from sequencing.units.placing import Answer, Placing
from sequencing.units.problem import UnitProblem
from sequencing.units.shift import UnitShift
from sequencing.units.starts import Starts
from solvers.kernels.lazy import cached_property

PLANT_SHARE, PROOF_SHARE, MENDING_SHARE = 0.6, 0.5, 0.3  # of the time
FEW_UNITS = 40  # no more free units are tried in every order


class Finishing:
    def __init__(
        self,
        problem: UnitProblem,
        method: SequenceMethod,
        clock: Clock,
        seed: int,
        parallel: bool,
        report: Callable[[str, float], None],
    ) -> None:
        assert problem.flow is not None
        self.problem, self.line, self.method, self.clock = problem, problem.flow, method, clock
        self.seed, self.parallel, self.report = seed, parallel, report
        self.shift = UnitShift(problem)
        self.free = slice(min(max(problem.fixed, len(problem.line.front)), self.shift.end), self.shift.end)
        self.is_timed = bool(problem.earliest or (problem.orders and "late" in problem.criteria))
        self.bound = least_finish(self.line, np.array(problem.line.demand))

    def run(self) -> Answer:
        if self.method != "finish":
            return self._by_another_method()
        proved: list[str] = []
        if self.shift.ranking or self.is_timed:
            placed, proved, _ = self._placed("level", self.clock.part(PLANT_SHARE))
            order = self._prompt(np.array(placed))
            proved = [] if self.is_timed else [name for name in proved if name != "level_deviation"]
        else:
            order = self._level
        order, tried_all = self._searched(order)
        if self.problem.held or (self.free.start > self.problem.fixed and not self._is_plain):
            return order.tolist(), [], False  # other units at the front or the back might have done better
        if tried_all:
            return order.tolist(), [*self._counted, "finish_time"], True
        known = {
            *proved,
            *["excess"] * ("violations" in proved and not UnitFigures(self.problem, order.tolist()).excess),
        }
        is_settled = not self.is_timed and known >= set(self._counted)
        is_least = is_settled and self._run(order).finish_time <= self.bound + TIE
        return order.tolist(), [*proved, *["finish_time"] * is_least], is_least

    def _searched(self, order: Ints) -> tuple[Ints, bool]:
        """A better order, and whether no other is left to try."""
        models, free = self.shift.arrays.model.astype(np.int64), self.free
        if len(set((models if self._is_plain else np.arange(len(order)))[order[free]].tolist())) < 2:
            return order, True
        if not self.clock.left:
            return order, False
        if free.stop - free.start <= FEW_UNITS and self._units.is_small(order, PROOF_SHARE * self.clock.left):
            return self._units.exhaust(order)
        if not self._is_plain or self.line.folded:
            return self._annealed(order, self.clock, self._is_enough), False
        found = best_models(self.line, models[order], free, self.clock, self.seed, self.parallel, self._is_enough)
        return self._starts.of_models(found.tolist(), self._starts.undated).astype(np.int64), False

    def _by_another_method(self) -> Answer:
        """Its order stands, unless the true times make the line wait, or orders late that another order would save."""
        mends = self.is_timed and self.method != "bottleneck-greedy"
        placed, proved, optimal = self._placed(self.method, self.clock.part(1 - MENDING_SHARE * mends))
        if not self.is_timed:
            return placed, proved, optimal
        order = self._prompt(np.array(placed))
        is_late = "late" in self.problem.criteria and UnitFigures(self.problem, order.tolist()).late
        if mends and self.clock.left and self.free.start < self.free.stop and (is_late or order.tolist() != placed):
            mended = self._annealed(order, self.clock, lambda found: not any(found[0][:-1]))
            after, before = (UnitChain(self._units, each, 0).best[0][:-1] for each in (mended, order))
            order = mended if after < before else order
        return order.tolist(), [], False

    def _prompt(self, order: Ints) -> Ints:
        """The line may be ready sooner than its mean pace says, and must not then wait while a unit could go."""
        if not self.problem.earliest:
            return order
        return without_needless_waits(order, self.shift.variant.astype(np.int64), self.free, self._run, self.clock)

    def _annealed(self, order: Ints, clock: Clock, is_enough: Callable[[Found], bool]) -> Ints:
        scale = load_scale(self.line.loads, self.shift.arrays.model.astype(np.int64)) / 2
        return cooled(partial(UnitChain, self._units), order, scale, clock, self.seed, self.parallel, is_enough)

    def _is_enough(self, found: Found) -> bool:
        *plant, finish = found[0]
        self.report("finish_time", finish)
        return not any(plant) and finish <= self.bound + 1

    def _placed(self, method: SequenceMethod, clock: Clock) -> Answer:
        problem = self._as_paced() if self.is_timed else self.problem
        return Placing(problem, method, clock, self.seed, self.parallel, self.report).run()

    def _as_paced(self) -> UnitProblem:
        """The problem on a clock that runs so much slower that the line seems to keep its pace."""
        problem, run = self.problem, self._run(self._level)
        plain = ShiftRun.of(self.line, run.models)
        step, transit = float(plain.cleared[-1]) / len(run.models), float((plain.ends - plain.launches).mean())
        slower, now = (
            step / float(problem.line.pace or 1) or 1,
            float(run.ready[min(problem.started, len(run.models) - 1)]),
        )

        def paced(time: Fraction | float) -> Fraction:
            return Fraction(round((time - now) / slower))

        return replace(
            problem,
            orders=tuple(replace(order, due=paced(order.due - transit)) for order in problem.orders),
            earliest={unit: paced(time) for unit, time in problem.earliest.items()},
            next_launch=Fraction(0),
            transit=Fraction(0),
        )

    def _run(self, order: Ints) -> ShiftRun:
        return UnitFigures(self.problem, order.tolist()).run

    @property
    def _is_plain(self) -> bool:
        timed = any(rule.times for rule in self.shift.changeovers)
        return not (self.shift.ranking or self.is_timed or timed)

    @property
    def _counted(self) -> list[str]:
        has_orders = bool(self.problem.orders)
        return [
            name for name in self.problem.criteria if (has_orders if name == "late" else name in self.shift.ranking)
        ]

    @cached_property
    def _starts(self) -> Starts:
        return Starts(self.shift, soonest_launches(self.shift))

    @cached_property
    def _level(self) -> Ints:
        if not self.shift.end:
            return np.arange(self.shift.size)
        models = level_order(self.shift.line.demand, self.shift.line.front)
        return self._starts.of_models(models, self._starts.undated).astype(np.int64)

    @cached_property
    def _units(self) -> UnitSearch:
        names = ["waiting"] * bool(self.problem.earliest) + self._counted
        return UnitSearch(self.shift, self.line, self.free, names, self._run(self._level).start, self.clock)
