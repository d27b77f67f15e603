"""Balance under plant rules."""

from dataclasses import replace

from solvers import two_stage
from solvers.control import Control
from solvers.core.instance import Ints, Outcome, Search
from solvers.core.problem import BalanceProblem
from solvers.model.options import Options
from solvers.result import Result
from solvers.rules import improve
from solvers.rules.ruled_run import RuledRun

FIRST_SHARE = 0.1  # of the time, in which the default method proves most small lines
ANNEALING_SHARE = 0.55  # of the time that is left then


def solve(problem: BalanceProblem, options: Options, control: Control) -> Result:
    """Both stages under the options' rules."""
    ruled = RuledRun.start(problem, options, control)
    return ruled.result(ruled.run.too_long() or _search(ruled))


def _search(ruled: RuledRun) -> Outcome:
    """Look for any layout first, since finding one, or proving that there is none, can be the hard part."""
    instance, goal, search = ruled.translation.merged, ruled.run.goal, ruled.run.search
    verdict = ruled.question.any_layout(ruled.translation, search)
    if verdict.assignment is None:
        return ruled.no_layout(verdict.refuted)
    stage_1 = replace(search, hint=verdict.assignment, smooth={}, alternatives=1)
    first = two_stage.solve(instance, goal, stage_1.part(FIRST_SHARE))
    if first.best == first.lower:
        return two_stage.smooth(instance, goal, search, first)
    last = two_stage.solve(instance, goal, replace(search, hint=_annealed(ruled, first, search.part(ANNEALING_SHARE))))
    return replace(last, lower=max(first.lower or 0, last.lower or 0))


def _annealed(ruled: RuledRun, outcome: Outcome, search: Search) -> Ints:
    instance, goal, best, lower = ruled.translation.merged, ruled.run.goal, outcome.assignments[0], outcome.lower or 0
    if goal.cycle is not None:
        return improve.fewest_stations(instance, goal.cycle, lower, best, search)
    # Type E counts idle time, which is the stations times the cycle less the work.
    factor, work = (1, 0) if goal.objective == "cycle_time" else (outcome.stations, int(instance.times.sum()))
    cycles = (lower + work) // factor, instance.cycle(best)

    def found(cycle: int) -> None:
        search.report("balancing", factor * cycle - work, lower)

    better = improve.shortest_cycle(instance, outcome.stations, cycles, search, best, found=found)
    return best if better is None else better
