"""Which criteria a method settles, in what order and with what share of the time, and when the lot stops repeating."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from sequencing.bounds import fewest_violations, least_overload, least_peak
from sequencing.clock import Clock
from sequencing.descent import Descent
from sequencing.greedy import greedy_start
from sequencing.level import batched_order, level_order, most_level_order
from sequencing.lots import Scale, repeating, whole_shift
from sequencing.problem import SequenceMethod, SequenceProblem
from sequencing.search.lot import OVERLOAD, PEAK, UNLEVEL, VIOLATIONS, Lot


class CriterionSearch(NamedTuple):
    criterion: int
    metric: str
    share: float  # of the time that is left
    patience: float  # the share of the time limit that may pass with no gain


RULES = CriterionSearch(VIOLATIONS, "violations", 0.85, 0.4)
STAGES = {
    "bottleneck": (
        RULES,
        CriterionSearch(UNLEVEL, "level_rule", 0.5, 0.03),
        CriterionSearch(PEAK, "bottleneck_deviation", 0.8, 0.05),
        CriterionSearch(OVERLOAD, "work_overload", 1.0, 0.02),
    ),
    "overload": (RULES, CriterionSearch(OVERLOAD, "work_overload", 1.0, 0.2)),
    "level": (RULES, CriterionSearch(PEAK, "level_deviation", 1.0, 0.05)),
}
LOT_SHARE = {VIOLATIONS: 0.5, UNLEVEL: 0.8, PEAK: 0.8, OVERLOAD: 0.15}  # of a stage's time, before the shift as one
TRIAL_SHARE = 0.5  # of the time, for rules that must hold


class Stages:
    """One run of a method. With `must_hold` it gives up where it cannot keep every rule, and leaves time for more.

    `most_effort` is the seconds that each of the method's own criteria may take, by estimate.
    """

    def __init__(
        self,
        problem: SequenceProblem,
        method: SequenceMethod,
        clock: Clock,
        seed: int,
        parallel: bool,
        report: Callable[[str, float], None],
        must_hold: bool = False,
        most_effort: float = inf,
    ) -> None:
        self.method, self.clock, self.report, self.must_hold = method, clock, report, must_hold
        self.most_effort = most_effort
        self.shift, self.scales = whole_shift(problem, method)
        self.lot = self.shift if problem.front or problem.repeats == 1 else repeating(self.shift, problem.repeats)
        self.floors = [fewest_violations(problem), 0, least_peak(self.shift), least_overload(self.shift)]
        self.descent = Descent(self.shift, self._level_start(problem), seed, parallel, self._report)
        self.floors[UNLEVEL] = self.descent.cost[UNLEVEL]  # no order gets back to the level rule sooner
        if any(batch.least > 1 for batch in problem.batches):
            left = [units // self.lot.repeats for units in problem.free]
            self.descent.offer([*problem.front, *batched_order(left, problem.batches)])
        if method != "level" and problem.loads:
            start = greedy_start(problem, clock.part(0.3))
            if len(start) == self.lot.size:
                self.descent.offer(start)

    def run(self) -> tuple[list[int], list[str], bool]:
        """The order, the metrics that are proved, and whether those are all."""
        stages = STAGES[self.method]
        settled: list[bool] = []
        for stage in stages:
            earlier = self.descent.cost[: stage.criterion]
            proved = self._settle(stage)
            if self.must_hold and self.descent.cost[VIOLATIONS]:
                return self.descent.order.tolist(), [], False
            if self.descent.cost[: stage.criterion] != earlier:
                settled = [self.descent.cost[s.criterion] <= self.floors[s.criterion] for s in stages[: len(settled)]]
            settled.append(proved and self.scales.get(stage.criterion, Scale()).exact)
        count = [*settled, False].index(False)
        return self.descent.order.tolist(), [stage.metric for stage in stages[:count]], count == len(stages)

    def _level_start(self, problem: SequenceProblem) -> list[int]:
        demand, repeats = self.lot.demand.tolist(), self.lot.repeats
        if self.method != "level":
            return level_order(demand, problem.front) * repeats
        order, bound = most_level_order(demand, problem.front, self.clock.part(0.3 if self.shift.rules.reach else 0.9))
        self.floors[PEAK] = bound * repeats // problem.repeats
        return order * repeats

    def _settle(self, stage: CriterionSearch) -> bool:
        """The lot goes on repeating unless the shift as one does better. In `bottleneck`, overload only breaks ties."""
        clock = self.clock.part(TRIAL_SHARE if self.must_hold and stage is RULES else stage.share)
        if self.lot is self.shift or self._holds_for_the_shift(stage.criterion):
            return self._search(self.lot, stage, clock)
        proved = self._search(self.lot, stage, clock.part(LOT_SHARE[stage.criterion]))
        if not proved and stage.criterion in (UNLEVEL, PEAK):
            return False
        repeated = self.descent.order, self.descent.cost
        proved = self._search(self.shift, stage, clock)
        if self.descent.cost[: stage.criterion + 1] < repeated[1][: stage.criterion + 1]:
            self.lot = self.shift
        else:
            self.descent.order, self.descent.cost = repeated
        return proved

    def _holds_for_the_shift(self, criterion: int) -> bool:
        """Under the level rule a shift is a chain of whole lots, each of which starts with no drift."""
        if criterion == OVERLOAD and (len(self.shift.feeds) or len(self.shift.turns)):
            return False  # on a U work reaches far into the next lot, and copies take their turns across lots
        return self.method == "bottleneck" and (criterion == OVERLOAD or not self.shift.rules.reach)

    def _search(self, lot: Lot, stage: CriterionSearch, clock: Clock) -> bool:
        patience = stage.patience * self.clock.deadline * (0.25 if lot is not self.shift and stage is RULES else 1)
        most = inf if stage is RULES else self.most_effort
        return self.descent.settle(lot, stage.criterion, self.floors[stage.criterion], patience, most, clock)

    def _report(self, criterion: int, ticks: int) -> None:
        scale = self.scales.get(criterion, Scale())
        metric = next(stage.metric for stage in STAGES[self.method] if stage.criterion == criterion)
        if criterion != UNLEVEL:
            self.report(metric, float(scale.base + ticks * scale.tick))
