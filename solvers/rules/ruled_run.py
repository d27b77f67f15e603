"""A request to balance whose rules are translated for the search, and whose answer is translated back."""

from dataclasses import dataclass, replace
from typing import Self

from solvers import two_stage
from solvers.control import Control
from solvers.core import graph
from solvers.core.instance import Outcome
from solvers.core.problem import BalanceProblem, refuse_overflow
from solvers.core.run import BalanceRun
from solvers.errors import InputError
from solvers.model.limits import MOST_STATIONS
from solvers.model.names import StationNames, check_names
from solvers.model.options import Options
from solvers.result import Result
from solvers.rules import annealing
from solvers.rules.clauses import idle_rule_warnings, model_cap_warnings
from solvers.rules.conflict import why_impossible
from solvers.rules.feasible import LineQuestion
from solvers.rules.translate import Translation


@dataclass(frozen=True)
class RuledRun:
    """Outcomes speak of the translation's merged tasks."""

    run: BalanceRun
    question: LineQuestion
    translation: Translation

    @classmethod
    def start(cls, problem: BalanceProblem, options: Options, control: Control) -> Self:
        """Check the names, load the kernels and start the clock."""
        stations = options.stations[1] if isinstance(options.stations, tuple) else options.stations
        check_names(problem.product, options.rules, options.station_codes, stations)
        work = int(problem.instance.times.sum())
        refuse_overflow(work, stations or 1)
        if not stations and options.cycle_time and work * problem.tick > MOST_STATIONS * options.cycle_time:
            raise InputError(f"this cycle time needs more stations than the limit of {MOST_STATIONS:,}")
        two_stage.prepare(options.needs_stage_2)
        annealing.prepare()
        run = BalanceRun.start(problem, options, control)
        question = LineQuestion(problem, StationNames(options.station_codes, stations), stations, options.cycle_time)
        translation = question.translate(options.rules)
        return cls(replace(run, instance=translation.whole, tick=translation.tick), question, translation)

    def no_layout(self, proved: bool) -> Outcome:
        rules = self.run.options.rules
        reason = why_impossible(self.question, rules, self.run.search) if proved and rules else ""
        return Outcome(infeasible=proved, reason=reason)

    def result(self, outcome: Outcome) -> Result:
        node = self.translation.node
        outcome = replace(
            outcome,
            assignments=tuple(assignment[node] for assignment in outcome.assignments),
            before_smoothing=None if outcome.before_smoothing is None else outcome.before_smoothing[node],
        )
        result = self.run.result(outcome)
        if result.smoothing_status and "relatedness" in self.run.smooth and self._merges_strangers():
            result = replace(result, smoothing_status="feasible")
        return with_rule_warnings(self.run, result)

    def _merges_strangers(self) -> bool:
        """Whether a merged task is several pieces of the precedence graph, which the search would count as one."""
        node, arcs = self.translation.node, self.run.problem.arcs
        inside = arcs[node[arcs[:, 0]] == node[arcs[:, 1]]]
        return graph.count_pieces(len(node), inside.tolist()) > len(self.translation.merged.times)


def with_rule_warnings(run: BalanceRun, result: Result) -> Result:
    if result.layout is None:
        return result
    capped = model_cap_warnings(result.layout) if run.options.cycle_time is None else ()
    idle = idle_rule_warnings(run.problem, run.options.rules, result.layout.cycle_micros)
    return replace(result, warnings=(*result.warnings, *capped, *idle))
