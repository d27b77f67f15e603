"""Work out a shift's outlook from its launch order. Times are microseconds until they are shown."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from math import sqrt
from typing import Any

import numpy as np

from sequencing.search.finish.recurrences import BLOCKED, HOLDS_UP, WORKING, Floats
from sequencing.transport.advice import buffer_steps, slowest_pace
from sequencing.transport.line import FlowLine
from sequencing.transport.run import ShiftRun
from sequencing.transport.varying import Sample, simulate
from sequencing.walk import walk
from service.solving.flow.schemas import BufferAdvice, Histogram, Outlook, SlowestPace, StationShares, Stopping
from service.solving.flow.spread import check_runs
from service.solving.sequence_options import SequenceOptions
from service.solving.sequence_problem import ShiftLoads, flow_line
from solvers.errors import InputError
from solvers.kernels.compilers import cores
from solvers.model.times import in_unit

USUAL_RUNS, FEWEST_RUNS = 1_000, 10
USUAL_VISITS = 3 * 10**7  # runs × units × stations, for a request that does not say how many runs
MOST_VISITS = 2 * 10**9
ROUNDING = 0.5  # microseconds, which a long sum of floats may be off by
BINS = 30
Z_95 = 1.959964
SHARE_DECIMALS = 6


@dataclass(frozen=True)
class RunBudget:
    """`shifts` share the usual effort of one request."""

    seed: int = 0
    threads: int | None = None
    shifts: int = 1
    should_stop: Callable[[], bool] = lambda: False


@dataclass(frozen=True)
class Forecast:
    """`working` is the shift's working time, if it has one."""

    mix: ShiftLoads
    options: SequenceOptions
    run: ShiftRun
    working: Fraction | None
    effort: RunBudget

    def outlook(self) -> Outlook:
        run, flow, codes, variances = self.run, self.mix.flow, list(self.mix.loads), self._variances()
        sample = Sample(np.array([run.finish_time]), run.cleared[-1:], run.tally.copy())
        if flow.is_helped:
            sample.tally[WORKING] = self._work()
            sample.tally[WORKING, : len(codes)] -= _overloads(run.line, run)
        stops = flow.is_helped and bool((sample.tally[WORKING] < self._work() - ROUNDING).any())
        if variances is not None:
            runs = runs_for(flow.runs, run.visits, self.effort.shifts)
            (sample,) = simulate([run], variances, runs, self.effort.seed, self._threads, self.effort.should_stop)
        return Outlook(
            transport=flow.moves,
            on_overload=(flow.on_overload or "help") if flow.moves == "moving" else None,
            buffers={code: int(places) for code, places in zip(codes, run.line.buffers, strict=False) if places},
            variation=str(flow.variation) if flow.spread else None,
            finish_time=self._shown(run.finish_time),
            shift_end=None if self.working is None else self._shown(float(self.working) - run.launches[0]),
            stations=list(self._shares(sample)),
            slowest_pace=self._slowest_pace(),
            buffer_advice=list(self._buffer_advice(variances)) if flow.moves == "free" else [],
            if_stopped=self._if_stopped(stops) if flow.is_helped else None,
            **({} if variances is None else self._spread_of(sample)),
        )

    def check_runs(self) -> None:
        check_runs(self.mix.flow, self._variances() is not None)

    def _variances(self) -> Floats | None:
        """A table of loads has no tasks, so there each load varies as one task would."""
        own = self.mix.variances
        variances = (self.run.line.loads * float(self.mix.flow.spread)) ** 2 if own is None else own
        return variances if variances[self._demand() > 0].any() else None

    def _spread_of(self, sample: Sample) -> dict[str, Any]:
        times, runs = sample.finish_times, len(sample.finish_times)
        likely, late = np.quantile(times, [0.5, 0.95])
        fields: dict[str, Any] = {"finish_p50": self._shown(likely), "finish_p95": self._shown(late)}
        fields |= {"runs": runs, "seed": self.effort.seed}
        if np.ptp(times) > 1:
            counts, edges = np.histogram(times, min(BINS, runs))
            width = in_unit(edges[1] - edges[0], self.mix.time_unit)
            fields["histogram"] = Histogram(first=self._shown(edges[0]), width=width, runs=counts.tolist())
        if self.mix.flow.is_helped:
            fields["mean_overload"] = self._shown(sample.overload)
        if self.working is not None:
            chance = float((sample.last_cleared <= float(self.working) + ROUNDING).mean())
            interval = [chance] * 2 if self.mix.flow.is_helped else _wilson(chance, runs)
            fields |= {"chance": chance, "chance_interval": interval}
        return fields

    def _shares(self, sample: Sample) -> Iterator[StationShares]:
        line, count = self.run.line, len(self.mix.loads)
        time, tally = max(1.0, float(sample.finish_times.mean())) * line.copies[:count], line.by_operator(sample.tally)
        if line.folded:  # the operator waits only once both units are done
            tally[BLOCKED] = np.minimum(sample.tally[BLOCKED], sample.tally[BLOCKED, ::-1])[:count]
        working = (tally[WORKING] / time).clip(max=1).round(SHARE_DECIMALS)
        blocked = np.minimum(tally[BLOCKED] / time, 1 - working).round(SHARE_DECIMALS)
        starved = (1 - working - blocked).round(SHARE_DECIMALS) + 0.0
        # A U has more steps than units, and may wait for one operator in all of them.
        holds_up = (tally[HOLDS_UP] / len(self.run.models)).clip(max=1).round(SHARE_DECIMALS)
        for at, code in enumerate(self.mix.loads):
            yield StationShares(
                station=code, working=working[at], blocked=blocked[at], starved=starved[at], holds_up=holds_up[at]
            )

    def _slowest_pace(self) -> SlowestPace | None:
        def line_at(pace: float) -> FlowLine:
            return flow_line(replace(self.mix, pace=Fraction(pace)), self.options, self.run.line.loads)

        pace = None if self.working is None else slowest_pace(self.run, line_at, float(self.working))
        if pace is None or pace < 1:
            return None
        line = line_at(pace)
        if self.mix.flow.moves != "moving":
            line = replace(line, windows=(pace * line.copies).astype(float))
        overload = self._shown(_overloads(line, self.run).sum())
        return SlowestPace(pace=in_unit(int(pace), self.mix.time_unit), work_overload=overload)

    def _buffer_advice(self, variances: Floats | None) -> Iterator[BufferAdvice]:
        codes, effort = list(self.mix.loads), self.effort
        for step in buffer_steps(self.run, variances, effort.seed, self._threads, effort.shifts):
            by_code = Counter(codes[at] for at in sorted(step.stations))
            yield BufferAdvice(places=by_code.total(), added=dict(by_code), gain=self._shown(step.gain))

    def _if_stopped(self, stops: bool) -> Stopping:
        run = replace(self.run, line=replace(self.run.line, movement="stopping")) if stops else self.run
        over = None if self.working is None else units_over(run, self.working)
        later = self._shown(max(0.0, run.finish_time - self.run.finish_time))
        return Stopping(finish_time=self._shown(run.finish_time), later_by=later, units_over=over)

    def _demand(self) -> Any:
        return np.bincount(self.run.models, minlength=len(self.run.line.loads))

    def _work(self) -> Floats:
        return self._demand() @ self.run.line.loads  # type: ignore[no-any-return]

    def _shown(self, micros: float) -> float:
        return in_unit(round(micros), self.mix.time_unit)

    @property
    def _threads(self) -> int:
        return min(self.effort.threads or cores(), 8)


def units_over(run: ShiftRun, working: Fraction) -> int:
    """Of those that have not started, the units whose launch is not over within the working time."""
    return int((run.cleared[run.resumption.started :] > float(working) + ROUNDING).sum())


def runs_for(asked: int | None, visits: int, shifts: int = 1) -> int:
    """`visits` are the units × stations of one shift."""
    if asked is None:
        return max(FEWEST_RUNS, min(USUAL_RUNS, USUAL_VISITS // (visits * shifts)))
    if asked > (most := max(FEWEST_RUNS, MOST_VISITS // (visits * shifts))):
        raise InputError(
            f"{asked:,} runs are past the limit of {MOST_VISITS:,} for runs × units × stations: give {most:,} at most",
            "runs",
        )
    return asked


def _overloads(line: FlowLine, run: ShiftRun) -> Floats:
    """By station."""
    if back := line.way_back(line.loads):
        loads, windows = line.by_operator(line.loads), line.windows[: len(back.lags)]
        return np.asarray(sum(step.overload for step in walk(run.models.tolist(), loads, line.pace, windows, (), back)))
    total, at_risk = np.zeros(line.stations), (line.loads > np.minimum(line.pace * line.copies, line.windows)).any(0)
    if at_risk.any():
        loads, copies = line.loads[:, at_risk], line.copies[at_risk].tolist()
        steps = walk(run.models.tolist(), loads, line.pace, line.windows[at_risk], copies)
        total[at_risk] = sum(step.overload for step in steps)
    return total


def _wilson(chance: float, runs: int) -> list[float]:
    weight = Z_95**2 / runs
    middle, reach = chance + weight / 2, sqrt(weight * chance * (1 - chance) + weight**2 / 4)
    return [round(abs(middle + sign * reach) / (1 + weight), SHARE_DECIMALS) for sign in (-1, 1)]
