"""One run on a unit problem: where it starts, when the order of models will do, and how the time is shared."""

from collections.abc import Callable, Iterator
from math import inf
from typing import NamedTuple

from sequencing.clock import Clock
from sequencing.greedy import greedy_order
from sequencing.level import most_level_order
from sequencing.problem import SequenceMethod, SequenceProblem
from sequencing.search.lot import Ints, Order
from sequencing.stages import Stages
from sequencing.units.costs import soonest_launches
from sequencing.units.floors import CROWDING, UnitFloors
from sequencing.units.improving import BestOrder
from sequencing.units.on_time import on_time
from sequencing.units.problem import UnitProblem
from sequencing.units.ranking import Costs, RankedCriteria
from sequencing.units.shift import UnitShift
from sequencing.units.starts import Starts
from solvers.kernels.lazy import cached_property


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
PROOF_SHARE, LEAST_PROOF = 0.08, 0.3  # of the time limit, and seconds: the effort of an exact search
ALWAYS_BUILT = 2_000  # units, up to which all the starts are built even with no time left
MOST_STRETCHES = 31  # that are tried in level order
SLOWEST = 3.0  # times its effort that a brief search may take on a busy machine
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
        self.on_time = on_time(self.shift, self.starts.launches, clock.part(0.1 if self.shift.timed else 0.6))
        self.floors = UnitFloors(self.ranking, self.on_time)
        self.proved: set[str] = set()  # by an exact search

    def run(self) -> Answer:
        shift, starts = self.shift, self.starts
        if not shift.end:
            return list(range(shift.size)), [], False
        if self.method == "bottleneck-greedy":
            return starts.of_models(greedy_order(shift.line, self.clock), self._deadlines).tolist(), [], False
        order = None
        if problem := self._as_models():
            models, proved = self._order_models(problem)
            order = starts.of_models(models, self._deadlines)
            costs = self.ranking.plant_costs(order)
            if proved is not None and self.ranking.models(order).tolist() == models:
                known = {*proved, *(name for name in costs if self.floors.reached(name, costs))}
                if known >= set(costs) - {"violations"}:
                    return self._answer(order, costs, known)
            if self._must_hold or "violations" not in shift.ranking:
                self.floors.note_proofs(models, proved or ())
        best = self._first_order(order)
        self._improve(best)
        self._mix_models(best)
        best.offer(starts.tidied(best.order))
        known = self.proved | {name for name in best.costs if self.floors.reached(name, best.costs)}
        return self._answer(best.order, best.costs, known)

    def _as_models(self) -> SequenceProblem | None:
        """The problem for the search of models, if its answer may well be the answer."""
        shift = self.shift
        if "changeovers" in shift.ranking or any(self.floors.crowding[name] for name in self._must_hold):
            return None
        if (
            shift.arrays.times.matters
            and self.ranking.unlevel(self.ranking.models(self._level_start)) > self.floors.unlevel
        ):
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
        if not (problem.spacing or problem.batches):
            clock = clock.within(SLOWEST * most * 2)
        stages = Stages(problem, self.method, clock, self.seed, self.parallel, self.report, bool(self._must_hold), most)
        models, proved, _ = stages.run()
        return models, None if stages.must_hold and not proved else proved

    def _first_order(self, of_models: Order | None) -> BestOrder:
        best = BestOrder(self.ranking, self._level_start, self.seed, self.parallel, self.report)
        if of_models is not None:
            best.offer(of_models)
        others = self._other_starts()
        while self._may_build() and (order := next(others, None)) is not None:
            best.offer(order)
        return best

    def _other_starts(self) -> Iterator[Order]:
        shift, starts, line = self.shift, self.starts, self.shift.line
        in_batches = bool(shift.changeovers or shift.run_rules)
        if in_batches:
            yield starts.in_batches(self._level_start, self._deadlines)
        if self.method == "level":
            models, bound = most_level_order(line.demand, line.front, self.clock.part(0.1))
            self.floors.peak = bound // line.repeats
            yield starts.of_models(models, self._deadlines)
        if "late" in shift.ranking:
            yield from starts.campaigns(self.on_time.chosen) if shift.timed else ()
            if shift.timed or self.ranking.before("late") not in ([], ["waiting"]):
                yield (undated := starts.of_models(self.floors.level, starts.undated))
                yield from [starts.in_batches(undated, starts.undated)] if in_batches else ()

    def _improve(self, best: BestOrder) -> None:
        names, clock = self.ranking.names, self.clock
        for number, name in enumerate(names):
            if 0 < number == len(self.shift.ranking):
                self._mix_models(best)
            still_open = [each for each in names[number:] if not self.floors.reached(each, best.costs)]
            if name not in still_open or not clock.left:
                continue
            settled = all(each in self.proved or self.floors.reached(each, best.costs) for each in names[:number])
            effort = max(LEAST_PROOF, PROOF_SHARE * self.clock.deadline)
            if settled and best.prove(name, effort, self.clock.part(0.6)):
                self.proved.add(name)
            else:
                share = ALLOWANCES[name].weight / sum(ALLOWANCES[each].weight for each in still_open)
                patience = ALLOWANCES[name].patience * clock.deadline
                most, floor = self._most_effort(name), self.floors.of(name, best.costs)
                gaining = best.anneal(name, floor, patience, most, clock.part(share).within(SLOWEST * most))
                if gaining and most == inf and name in ("late", "excess", "violations"):  # these outrank the polish
                    best.anneal(name, floor, patience, most, clock.part(0.6))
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
            best.offer(level := starts.of_models(self.floors.level, deadlines))
            if self.shift.changeovers or self.shift.run_rules:
                best.offer(starts.in_batches(level, deadlines))
        best.offer(starts.tidied(best.order))

    def _mix_models(self, best: BestOrder) -> None:
        """Far from the level rule many orders cost the same, and annealing leaves any. Prefer the even one."""
        shift, starts = self.shift, self.starts
        if not self._may_build() or sum(map(bool, shift.line.demand)) < 2:
            return
        level = starts.of_models(self.floors.level, starts.deadlines_of(best.order))
        stretches = [(max(shift.start, len(shift.line.front)), shift.end)]
        for start, stop in stretches:
            if (
                self._may_build()
                and not best.offer(starts.mixed(best.order, level, start, stop))
                and len(stretches) < MOST_STRETCHES
                and stop - start > 4
            ):
                stretches += [(start, (start + stop) // 2), ((start + stop) // 2, stop)]

    def _may_build(self) -> bool:
        return bool(self.clock.left) or self.shift.size <= ALWAYS_BUILT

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
    def _level_start(self) -> Order:
        return self.starts.of_models(self.floors.level, self._deadlines)
