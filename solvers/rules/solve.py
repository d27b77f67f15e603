"""Balance under plant rules."""

from dataclasses import replace

from solvers import two_stage
from solvers.control import Control
from solvers.instance import Outcome
from solvers.options import Options
from solvers.problem import Problem
from solvers.result import Result
from solvers.rules.ruled_job import RuledJob


def solve(problem: Problem, options: Options, control: Control) -> Result:
    """Both stages under the options' rules, from the options' layout if they have one."""
    if options.start:
        from solvers.rebalance.solve import rebalance

        return rebalance(problem, options, control)
    ruled = RuledJob.start(problem, options, control)
    return ruled.result(ruled.job.too_long() or _search(ruled))


def _search(ruled: RuledJob) -> Outcome:
    """First any layout, since finding one or proving that there is none can be the hard part."""
    job = ruled.job
    verdict = ruled.line.any_layout(ruled.translation, job.search)
    if verdict.assignment is None:
        return ruled.no_layout(verdict.refuted)
    return two_stage.solve(ruled.translation.merged, job.goal, replace(job.search, hint=verdict.assignment))
