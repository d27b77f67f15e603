"""Short runs of stage 1 that tell a planner what rebalancing would gain, or how many stations a shift needs."""

from dataclasses import dataclass, replace
from fractions import Fraction

from service.plans.schemas import RebalanceGain
from solvers.balancer import balance
from solvers.control import Control, SolveProgress
from solvers.core.problem import BalanceProblem
from solvers.errors import InputError
from solvers.evaluate.metrics import DECIMALS
from solvers.model.options import Options
from solvers.result import Result


@dataclass
class Adviser:
    """`options` hold the rules, the station codes and the time limit of each question."""

    problem: BalanceProblem
    options: Options
    control: Control
    seconds: float = 0.0

    def keeping(self, version: int, needed: float) -> RebalanceGain:
        options = replace(self.options, stations=len(self.options.station_codes))
        result = self._balance(options)
        if result.cycle_time is None:
            return RebalanceGain(version=version, needed_cycle_time=needed)
        best = min(needed, result.cycle_time)
        return RebalanceGain(
            version=version,
            needed_cycle_time=needed,
            rebalanced_cycle_time=best,
            gain=round(100 * (1 - best / needed), DECIMALS) if needed else 0,
            proved=result.lower_bound is not None and best <= result.lower_bound,
        )

    def stations_needed(self, takt: Fraction) -> tuple[int | None, str | None]:
        """The fewest stations found to meet the takt, or why there is no such number."""
        try:
            result = self._balance(replace(self.options, cycle_time=takt))
        except InputError as past_a_limit:
            return None, str(past_a_limit)
        return len(result.stations) or None, result.reason

    def _balance(self, options: Options) -> Result:
        result = balance(self.problem, options, replace(self.control, on_progress=self._report))
        self.seconds += result.solve_seconds
        return result

    def _report(self, progress: SolveProgress) -> None:
        """The figures of a side question would be taken for the plan's own."""
        if progress.stage == "compiling":
            self.control.on_progress(progress)
