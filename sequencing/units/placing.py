"""One run on a unit problem: where it starts, when the order of models will do, and how the time is shared."""

from collections.abc import Callable, Sequence
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from sequencing.bounds import least_overload, least_peak
from sequencing.clock import Clock
from sequencing.descent import Cost, cost_of
from sequencing.greedy import greedy_order
from sequencing.level import level_order, most_level_order
from sequencing.problem import SequenceMethod, SequenceProblem
from sequencing.search.lot import PEAK, UNLEVEL, Ints, Order
from sequencing.stages import Stages
from sequencing.units.costs import least_changeovers, least_crowding, soonest_launches
from sequencing.units.improving import BestOrder
from sequencing.units.on_time import on_time
from sequencing.units.problem import UnitProblem
from sequencing.units.ranking import Costs, RankedCriteria
from sequencing.units.shift import SLOTS, UnitShift
from sequencing.units.starts import Starts


class Allowance(NamedTuple):
    """The last two are shares of the time limit."""

    weight: float  # of the time, against the other criteria that are still open
    patience: float  # that may pass with no gain
    brief: float  # the most effort where the search is kept short


ALLOWANCES = {
    "waiting": Allowance(1, 0.01, 0.01),
    "late": Allowance(10, 0.15, 0.1),
    "lateness": Allowance(3, 0.03, 0.025),
    "excess": Allowance(5, 0.2, 0.03),
    "violations": Allowance(5, 0.3, 0.03),
    "changeovers": Allowance(7, 0.2, 0.05),
    "soft_excess": Allowance(3, 0.1, 0.02),
    "level_rule": Allowance(1, 0.03, 0.01),
    "bottleneck_deviation": Allowance(1, 0.05, 0.012),
    "level_deviation": Allowance(1, 0.05, 0.02),
    "work_overload": Allowance(0.7, 0.05, 0.012),
}
CROWDING = ("excess", "violations", "soft_excess")
PROOF_SHARE, LEAST_PROOF = 0.08, 0.3  # of the time limit, and seconds: the effort of an exact search
USUAL_LIMIT, USUAL_UNITS = 10.0, 500  # a brief search grows with the time limit and the shift beyond these

Answer = tuple[list[int], list[str], bool]  # the units, the criteria that are proved, and whether those are all


class Placing:
    def __init__(
        self,
        problem: UnitProblem,
        method: SequenceMethod,
        clock: Clock,
        seed: int,
        parallel: bool,
        report: Callable[[str, float], None],
    ) -> None:
        self.method, self.clock, self.seed, self.parallel, self.report = method, clock, seed, parallel, report
        self.shift = UnitShift(problem)
        self.ranking = RankedCriteria(self.shift, method, clock)
        self.starts = Starts(self.shift, soonest_launches(self.shift))
        if "late" in self.shift.ranking:
            self.on_time = on_time(self.shift, self.starts.launches, clock.part(0.1 if self.shift.timed else 0.6))
        self.proved: set[str] = set()  # by an exact search
        self.by_models: Costs = {}  # the least costs where units of a model are alike, as far as they are proved
        self.level_bound = 0

    def run(self) -> Answer:
        shift, starts = self.shift, self.starts
        if not shift.end:
            return list(range(shift.size)), [], False
        if self.method == "bottleneck-greedy":
            order = starts.of_models(greedy_order(shift.line, self.clock), self._deadlines)
            return order.tolist(), [], False
        orders = []
        if problem := self._as_models():
            models, proved = self._order_models(problem)
            orders.append(order := starts.of_models(models, self._deadlines))
            costs = self.ranking.plant_costs(order)
            if proved is not None and self.ranking.models(order).tolist() == models:
                known = {*proved, *(name for name in costs if self._is_least(name, costs))}
                if known >= set(costs) - {"violations"}:
                    return self._answer(order, costs, known)
            self._note_bounds(models, proved or ())
        best = self._first_order(orders)
        self._improve(best)
        best.offer(starts.tidied(best.order))
        known = self.proved | {name for name in best.costs if self._is_least(name, best.costs)}
        return self._answer(best.order, best.costs, known)

    def _as_models(self) -> SequenceProblem | None:
        """The problem for the search of models, if its answer may well be the answer."""
        shift = self.shift
        if "changeovers" in shift.ranking or any(self._crowding[name] for name in self._must_hold):
            return None
        if shift.arrays.times.matters:
            levelled = self.ranking.lot._replace(levelled=True)
            kept = self.ranking.models(self.starts.of_models(self._level, self._deadlines))
            if cost_of(levelled, kept, self.clock)[UNLEVEL] > self._least_unlevel:
                return None
        return shift.by_models()

    @property
    def _must_hold(self) -> list[str]:
        """The search of models counts violations. That serves for an excess only where there is none."""
        counted = [name for name in self.shift.ranking if name in CROWDING]
        return [] if counted == ["violations"] else counted

    def _order_models(self, problem: SequenceProblem) -> tuple[list[int], list[str] | None]:
        """The models, and the criteria that are proved for them; None if they break a rule that must hold."""
        clock = self.clock.part(0.6) if self.shift.arrays.times.matters else self.clock
        most = 1.5 * self._most_effort(self.ranking.names[-1])
        stages = Stages(problem, self.method, clock, self.seed, self.parallel, self.report, bool(self._must_hold), most)
        models, proved, _ = stages.run()
        return models, None if stages.must_hold and not proved else proved

    def _note_bounds(self, models: list[int], proved: Sequence[str]) -> None:
        """With no rule broken, what is least for the models is a bound for the units."""
        if self._must_hold or "violations" not in self.shift.ranking:
            cost = cost_of(self.ranking.lot, np.array(models, np.int32), self.clock)
            self.by_models = {name: (cost[at],) for name, at in self.ranking.own.items() if name in proved}

    def _first_order(self, orders: list[Order]) -> BestOrder:
        shift, starts, deadlines = self.shift, self.starts, self._deadlines
        level = self._level
        if self.method == "level":
            line = shift.line
            level, bound = most_level_order(line.demand, line.front, self.clock.part(0.1))
            self.level_bound = bound // line.repeats
        limits = [deadlines, starts.undated] if "late" in shift.ranking else [deadlines]
        for limit in limits:
            orders.append(order := starts.of_models(level, limit))
            if shift.changeovers or shift.run_rules:
                orders.append(starts.in_batches(order, limit))
        if "late" in shift.ranking:
            orders.append(starts.punctual(self.on_time.chosen))
        if "late" in shift.ranking and shift.timed:
            orders.append(
                min(
                    starts.campaigns(self.on_time.chosen, self.clock.part(0.1)),
                    key=lambda order: list(self.ranking.plant_costs(order).values()),
                )
            )
        best = BestOrder(self.ranking, orders.pop(), self.seed, self.parallel, self.report)
        for order in reversed(orders):
            best.offer(order)
        return best

    def _improve(self, best: BestOrder) -> None:
        names, clock = self.ranking.names, self.clock
        for number, name in enumerate(names):
            still_open = [each for each in names[number:] if best.costs[each] > self._floor(each, best.costs)]
            if name not in still_open:
                continue
            settled = all(each in self.proved or self._is_least(each, best.costs) for each in names[:number])
            effort = max(LEAST_PROOF, PROOF_SHARE * self.clock.deadline)
            if settled and best.prove(name, effort, self.clock.part(0.6)):
                self.proved.add(name)
            else:
                share = ALLOWANCES[name].weight / sum(ALLOWANCES[each].weight for each in still_open)
                patience = ALLOWANCES[name].patience * clock.deadline
                best.anneal(name, self._floor(name, best.costs), patience, self._most_effort(name), clock.part(share))
            if self.shift.arrays.times.matters and clock.left:
                self._start_again(best, name)

    def _most_effort(self, name: str) -> float:
        """Where times bind, little can be proved, and a planner is waiting: in mid-shift all searches are brief."""
        shift = self.shift
        is_polish = name in self.ranking.own or (name == "lateness" and not shift.timed)
        if not shift.arrays.times.matters or not (is_polish or shift.problem.started):
            return inf
        size = max(1.0, (shift.end - shift.start) / USUAL_UNITS)
        is_all = 3 if list(self.ranking.own) == [name] else 1  # of the method's criteria
        return ALLOWANCES[name].brief * max(self.clock.deadline, USUAL_LIMIT) * size * is_all

    def _start_again(self, best: BestOrder, name: str) -> None:
        """Once the ends of the orders are settled, all that comes later starts from the order that suits it."""
        starts = self.starts
        if name in ("late", "lateness"):
            deadlines = starts.deadlines_of(best.order)
            best.offer(level := starts.of_models(self._level, deadlines))
            if self.shift.changeovers or self.shift.run_rules:
                best.offer(starts.in_batches(level, deadlines))
        best.offer(starts.tidied(best.order))

    def _is_least(self, name: str, costs: Costs) -> bool:
        return costs[name] <= self._floor(name, costs)

    def _floor(self, name: str, costs: Costs) -> Cost:
        """What no order can beat that costs no more than `costs` on the criteria before."""
        if name in ("late", "lateness"):
            bound = self.on_time.fewest_late if name == "late" else self.on_time.least_lateness
            return tuple((bound * (costs.get("waiting", (0,)) == (0,))).tolist())
        if name in CROWDING:
            return (self._crowding[name],)
        if name == "changeovers":
            held = any(costs[each] == (0,) for each in self.ranking.before(name) if each in ("excess", "violations"))
            return (least_changeovers(self.shift, held),)
        if name == "waiting":
            return (0,)
        earlier = (
            costs[each] == self.by_models.get(each, (0,))
            for each in self.ranking.before(name)
            if each in (*CROWDING, *self.ranking.own)
        )
        if name in self.by_models and all(earlier):
            return self.by_models[name]
        if self.ranking.own[name] == UNLEVEL:
            return (self._least_unlevel,)
        if self.ranking.own[name] == PEAK:
            return (max(least_peak(self.ranking.lot), self.level_bound),)
        return (least_overload(self.ranking.lot),)

    def _answer(self, order: Order, costs: Costs, known: set[str]) -> Answer:
        """A proof for all but the held units says nothing of the whole."""
        if self.shift.problem.held:
            return order.tolist(), [], False
        names = self.ranking.names
        count = [*(name in known and self.ranking.is_exact(name) for name in names), False].index(False)
        proved = [name for name in names[:count] if name != "waiting" and (name != "lateness" or any(costs[name]))]
        # Where nothing is broken, all the ways of counting come to the same.
        proved = ["violations" if name == "excess" and costs[name] == (0,) else name for name in proved]
        problem = self.shift.problem
        unbreakable = not {"excess", "violations"} & set(names) and (
            {"excess", "violations"} & set(problem.criteria) or not (problem.spacing or problem.runs)
        )
        if unbreakable and count >= len(self.shift.ranking):
            proved.insert(sum(name not in self.ranking.own for name in proved), "violations")
        return order.tolist(), list(dict.fromkeys(proved)), count == len(names)

    @cached_property
    def _deadlines(self) -> Ints:
        if "late" not in self.shift.ranking:
            return self.starts.undated
        return self.starts.deadlines_of(self.starts.punctual(self.on_time.chosen))

    @cached_property
    def _level(self) -> list[int]:
        return level_order(self.shift.line.demand, self.shift.line.front)

    @cached_property
    def _least_unlevel(self) -> int:
        """No order gets back to the level rule sooner."""
        return cost_of(self.ranking.lot._replace(levelled=True), np.array(self._level, np.int32), self.clock)[UNLEVEL]

    @cached_property
    def _crowding(self) -> dict[str, int]:
        return {name: least_crowding(self.shift, SLOTS[name]) for name in self.shift.ranking if name in CROWDING}
