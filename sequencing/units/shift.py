"""Build the searches' view of a unit problem, leaving out all that no order can change or no criterion looks at."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from math import gcd, lcm

import numpy as np

from sequencing.problem import Batch, SequenceProblem, Spacing
from sequencing.search.lot import Ints, Order
from sequencing.search.units.arrays import (
    CHANGES,
    EXCESS,
    LATE,
    SOFT,
    WAITING,
    WINDOWS,
    ChangeArrays,
    RunArrays,
    SpacingArrays,
    TimeArrays,
    UnitArrays,
)
from sequencing.ticks import coarsening
from sequencing.units.problem import Changeover, RunRule, UnitProblem
from solvers.kernels.lazy import cached_property

SLOTS = {"waiting": WAITING, "excess": EXCESS, "violations": WINDOWS, "changeovers": CHANGES, "soft_excess": SOFT}


class UnitShift:
    """Units from `start` up to `end` are free, and so are those positions."""

    def __init__(self, problem: UnitProblem) -> None:
        self.problem, self.size = problem, len(problem.variants)
        self.start, self.end = problem.fixed, self.size - problem.held
        self.variant = np.array(problem.variants, np.int32)
        self.rules = self._binding_rules()
        counts_runs = {"excess", "violations"} & set(problem.criteria)
        self.run_rules = [rule for rule in problem.runs if counts_runs and self._can_break(rule)]
        self.changeovers = [rule for rule in problem.changeovers if len(set(rule.values)) > 1]
        self.tick, self.exact = Fraction(1), True  # times that are not exact prove nothing
        self.change_tick = Fraction(1)  # the count or time that one of the changeovers' cost stands for
        model = np.array(problem.models, np.int32)[self.variant]
        times = self._times()
        self.arrays = UnitArrays(model, self._spacing(), self._runs(), self._changes(), times)
        self.timed = bool(times.matters and self.arrays.changes.time.any())  # whether the order moves the launches
        self.ranking = self._ranking()

    def slots(self, name: str) -> slice:
        """Where a criterion is in a cost."""
        ranks = self.arrays.times.ranks
        if name in SLOTS:
            return slice(SLOTS[name], SLOTS[name] + 1)
        return slice(LATE, LATE + ranks) if name == "late" else slice(LATE + ranks, LATE + 2 * ranks)

    @cached_property
    def line(self) -> SequenceProblem:
        """What the method's own criteria look at: the models, without the held units."""
        line, held = self.problem.line, Counter(self.arrays.model[self.end :].tolist())
        return replace(line, demand=tuple(units - held[model] for model, units in enumerate(line.demand)))

    def by_models(self) -> SequenceProblem | None:
        """The line with all the rules, if they tell no two units of a model apart."""
        models, spacing, batches = self.problem.models, [], list[Batch]()
        for rule in dict.fromkeys(rule for rule, _ in self.rules):
            having = frozenset(models[variant] for variant in rule.models)
            if sum(model in having for model in models) > len(rule.models):
                return None
            spacing.append(replace(rule, models=having))
        for run_rule in self.run_rules:
            if run_rule.values != models or batches:
                return None
            batches = [batch for batch in run_rule.batches if batch.model in models]
        return replace(self.line, spacing=tuple(spacing), batches=tuple(batches))

    def _ranking(self) -> list[str]:
        """The criteria that have something to count. The line never waits for the sake of another."""
        times, counted = self.arrays.times, {criterion for _, criterion in self.rules}
        counted |= {EXCESS, WINDOWS} if self.run_rules else set()
        counted |= {CHANGES} if self.changeovers else set()
        ranking = ["waiting"] if times.earliest.any() else []
        for name in self.problem.criteria:
            if name == "late":
                ranking += ["late", "lateness"] if len(times.due) else []
            elif SLOTS[name] in counted:
                ranking.append(name)
        return ranking

    def _binding_rules(self) -> list[tuple[Spacing, int]]:
        problem, units = self.problem, np.bincount(self.variant)
        by_criterion = {"excess": problem.spacing, "violations": problem.spacing, "soft_excess": problem.soft_spacing}
        return [
            (rule, SLOTS[name])
            for name, rules in by_criterion.items()
            for rule in rules
            if name in problem.criteria and rule.most < min(rule.span, units[list(rule.models)].sum())
            if name != "violations" or rule.span <= self.size
        ]

    def _can_break(self, rule: RunRule) -> bool:
        units = Counter(self._by_unit([rule.values])[0].tolist())
        return any(units[batch.model] > (0 if batch.least > 1 else batch.most or self.size) for batch in rule.batches)

    def _spacing(self) -> SpacingArrays:
        has = np.zeros((len(self.rules), len(self.problem.models)), np.uint8)
        for row, (rule, _) in zip(has, self.rules, strict=True):
            row[list(rule.models)] = 1
        columns = np.array([(rule.most, rule.span, slot) for rule, slot in self.rules], np.int64).reshape(-1, 3)
        return SpacingArrays(has.take(self.variant, axis=1), *columns.T.copy())

    def _runs(self) -> RunArrays:
        sizes = []
        for rule in self.run_rules:
            batches = {batch.model: batch for batch in rule.batches}
            sizes.append([batches.get(value) or Batch(value) for value in rule.values])
        return RunArrays(
            self._by_unit(rule.values for rule in self.run_rules),
            self._by_unit([batch.least for batch in row] for row in sizes),
            self._by_unit([batch.most or self.size for batch in row] for row in sizes),
        )

    def _changes(self) -> ChangeArrays:
        """A tick of time costs more than all the changes that are only counted."""
        rules = self.changeovers
        rows = max((len(rule.times) or 1 for rule in rules), default=1)
        cost, time = np.zeros((2, len(rules), rows, rows), np.int64)
        step = gcd(*(each for rule in rules for row in rule.times for each in row)) or 1
        weight = 1 + self.size * sum(not rule.times for rule in rules)
        coarser = coarsening(sum(map(_longest, rules)) // step * weight * self.size)
        self.exact &= coarser == 1
        if any(rule.times for rule in rules):
            self.change_tick = Fraction(step * coarser, weight)
        for number, rule in enumerate(rules):
            if size := len(rule.times):
                times = np.array(rule.times, object)
                cost[number, :size, :size] = times // (step * coarser) * weight
                if self._matters:
                    time[number, :size, :size] = -(-times * self.tick.denominator // self.tick.numerator)
            else:
                cost[number] = 1
        values, by_row = self._by_unit(rule.values for rule in rules), self._by_unit(rule.rows for rule in rules)
        return ChangeArrays(values, by_row, cost, time, bool((cost == cost.transpose(0, 2, 1)).all()))

    def _times(self) -> TimeArrays:
        problem, pace = self.problem, self.problem.line.pace
        earliest = {
            unit: time - problem.next_launch
            for unit, time in problem.earliest.items()
            if unit >= problem.started and time > problem.next_launch
        }
        setup = sum(map(_longest, self.changeovers))
        horizon = max(earliest.values(), default=0) + (self.size - problem.started) * (pace + setup) - pace
        lead = problem.next_launch + problem.transit
        orders = [order for order in problem.orders if "late" in problem.criteria and order.due < horizon + lead]
        dues = [order.due - lead for order in orders]
        self._matters = bool(earliest or orders)
        if self._matters:
            setups = {each for rule in self.changeovers for row in rule.times for each in row}
            self._choose_tick({pace, *setups, *earliest.values(), *dues}, horizon + pace, len(orders))
        first = np.zeros(self.size, np.int64)
        ticks = {time: -(-time // self.tick) for time in set(earliest.values())}
        first[list(earliest)] = [ticks[time] for time in earliest.values()]
        opens = first.copy()
        opens[self.start : self.end].sort()
        order_of = np.full(self.size, -1, np.int32)
        order_of[[unit for order in orders for unit in order.units]] = np.repeat(
            np.arange(len(orders)), [len(order.units) for order in orders]
        )
        priorities = sorted({order.priority for order in orders}, reverse=True)
        rank = {priority: number for number, priority in enumerate(priorities)}
        return TimeArrays(
            self._matters,
            problem.started,
            -(-pace // self.tick) if self._matters else 0,
            first,
            opens,
            order_of,
            np.array([due // self.tick for due in dues], np.int64),
            np.array([rank[order.priority] for order in orders], np.int32),
            len(rank),
        )

    def _choose_tick(self, times: set[Fraction | int], horizon: Fraction, orders: int) -> None:
        scale = lcm(*{time.denominator for time in times})
        tick = Fraction(gcd(*(time.numerator * (scale // time.denominator) for time in times)) or 1, scale)
        coarser = coarsening(int((horizon - min(*times, 0)) / tick) * (orders + 2))
        self.tick, self.exact = tick * coarser, coarser == 1

    def _by_unit(self, rows: Iterable[Sequence[int]]) -> Order:
        return np.array(list(rows), np.int32).reshape(-1, len(self.problem.models)).take(self.variant, axis=1)


def kinds_of(*columns: Ints | Order) -> Order:
    """A number for each unit, which is the same where all the columns are."""
    kinds = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        _, values = np.unique(column, return_inverse=True)
        _, kinds = np.unique(kinds * len(column) + values, return_inverse=True)
    return kinds.astype(np.int32)


def _longest(rule: Changeover) -> int:
    return max(map(max, rule.times), default=0)
