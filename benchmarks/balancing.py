"""The default balancer on the public sets. It fails on any answer that contradicts a published bound."""

import random
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from statistics import fmean

from benchmarks.harness import Case, Row, cases, compile_kernels, flags, peak_megabytes, print_table, problem_of
from benchmarks.peers.balancing import PEERS
from solvers.balancer import balance, prepare
from solvers.control import Control, SolveProgress
from solvers.core.problem import BalanceProblem
from solvers.core.run import BalanceRun
from solvers.model.options import Options
from solvers.model.product import Product, Task
from solvers.model.times import MICROS
from solvers.result import Result

SINGLE_MODEL_SETS = ("scholl-type1", "scholl-type2", "scholl-typeE", "otto-100", "otto-1000")
SETS = ("huge", *SINGLE_MODEL_SETS, "mixed")  # `huge` first, so that the peak memory is its own
QUICK_SAMPLE = 8


@dataclass(frozen=True)
class Run:
    case: Case
    result: Result
    seconds: float

    @property
    def known(self) -> tuple[int, int]:
        """The published bound and the published best."""
        return int(self.case.get("lower") or self.case["lower_idle"]), int(
            self.case.get("best") or self.case["best_idle"]
        )

    @property
    def contradicts(self) -> bool:
        result, (lower, best) = self.result, self.known
        below = result.best is not None and result.best < lower
        return below or result.status == "infeasible" or (result.lower_bound or 0) > best

    def __str__(self) -> str:
        asked = options_of(self.case, Options()).stations or self.case["cycle_time"]
        return f"{self.case['file']}, {asked}: {self.result.lower_bound}..{self.result.best}, published {self.known}"


def options_of(case: Case, base: Options) -> Options:
    if "cycle_time" in case:
        return replace(base, cycle_time=Fraction(int(case["cycle_time"]) * MICROS["s"]))
    if "stations" in case:
        return replace(base, stations=int(case["stations"]))
    return replace(base, stations=(int(case["min_stations"]), int(case["max_stations"])))


def run(solver: str, data: Path, case: Case, base: Options) -> Run:
    """Every solver's layout goes through the independent checker on its way into the result."""
    problem, options = problem_of(data, case), options_of(case, base)
    started = time.perf_counter()
    if solver == "Taktline":
        result = balance(problem, options)
    else:
        job = BalanceRun.start(problem, options, Control())
        result = job.result(PEERS[solver].solve(job.instance, job.goal, job.search))
    done = Run(case, result, time.perf_counter() - started)
    if result.status != "optimal" or result.best != done.known[1]:
        print(f"{solver}, {done}", file=sys.stderr)
    return done


def summary(name: str, solver: str, runs: list[Run]) -> Row:
    found = [(run, run.result.best) for run in runs if run.result.best is not None]
    against_bbr = [(best, int(run.case["bbr_stations"]), run.case) for run, best in found if "bbr_stations" in run.case]
    left_open = [(best, theirs) for best, theirs, case in against_bbr if case["bbr_proved"] == "0"]
    ours, bbr = sum(best for best, _ in left_open), sum(theirs for _, theirs in left_open)
    return {
        "Set": f"{name} ({len(runs)})",
        "Solver": solver,
        "At or below the best published": sum(best <= run.known[1] for run, best in found),
        "Below it": sum(best < run.known[1] for run, best in found),
        "Proved": sum(run.result.status == "optimal" for run in runs),
        "Worse than BBR": sum(best > theirs for best, theirs, _ in against_bbr) if against_bbr else "",
        "Stations where BBR has no proof": f"{ours:,.0f} (BBR {bbr:,})" if bbr else "",
        "Total s": f"{sum(run.seconds for run in runs):.1f}",
        "Longest s": f"{max(run.seconds for run in runs):.2f}",
    }


def single_model(
    data: Path, names: list[str], peers: list[str], base: Options, most: int | None, done: list[Run]
) -> Iterator[Row]:
    """Every run is also added to `done`."""
    for name in names:
        sample = _sample(cases(data, name), most)
        options = options_of(sample[0], base)
        for solver in ("Taktline", *(peer for peer in peers if PEERS[peer].takes(options))):
            done += [run(solver, data, case, replace(base, smooth={})) for case in sample]
            yield summary(name, solver, done[-len(sample) :])


def mixed(data: Path, base: Options, most: int | None) -> Iterator[Row]:
    """Beside the better of the two peers whose figures are in the list."""
    gains = []
    for case in _sample(cases(data, "mixed"), most):
        result = balance(problem_of(data, case), options_of(case, base))
        cycle, ssal = (
            min(float(case[f"{p}_{key}"] or "inf") for p in ("baseline", "cpsat")) for key in ("cycle", "ssal")
        )
        gains.append(100 * (1 - (result.metrics["ssal"] or 0) / ssal))
        yield {
            "Line": Path(case["file"]).stem,
            "Stage 1 cycle": f"{result.best:.3f}" + " (proved)" * (result.status == "optimal"),
            "Peers' cycle": f"{cycle:.3f}",
            "SSAL": f"{result.metrics['ssal']:.3f}" + " (proved)" * (result.smoothing_status == "optimal"),
            "Peers' SSAL": f"{ssal:.3f}",
            "SSAL lower by": f"{abs(round(gains[-1], 1)) if gains[-1] > -0.05 else gains[-1]:.1f}%",
            "s": f"{result.solve_seconds:.2f}",
        }
    yield {"Line": "mean", **dict.fromkeys("abcd", ""), "SSAL lower by": f"{fmean(gains):.1f}%", "s": ""}


def huge(base: Options, tasks: int, seconds: float) -> Iterator[Row]:
    """A generated line of 50 models whose tasks are short against the cycle."""
    problem = generated(tasks, models=50)
    for stations in (tasks // 50, tasks // 10):
        first: list[float] = []
        started = time.perf_counter()

        def note(progress: SolveProgress, first: list[float] = first) -> None:
            if progress.best is not None:
                first.append(time.perf_counter())

        result = balance(problem, replace(base, stations=stations, time_limit=seconds), Control(on_progress=note))
        yield {
            "Generated line": f"{tasks:,} tasks, 50 models, {stations:,} stations",
            "First layout s": f"{first[0] - started:.2f}",
            "Stage 1 over the bound": f"{100 * ((result.best or 0) / (result.lower_bound or 1) - 1):.3f}%",
            "Delivered gap": f"{result.gap:.3f}%",
            "s": f"{time.perf_counter() - started:.1f}",
            "Peak MB": peak_megabytes(),
        }


def generated(tasks: int, models: int) -> BalanceProblem:
    """Of the tasks, 60% are alike on all models, 25% vary by up to 40%, and 15% are optional."""
    draw = random.Random(1)
    rows = []
    for task in range(tasks):
        usual, kind = draw.randint(3, 60), draw.choices(("alike", "varied", "optional"), (60, 25, 15))[0]
        factors = [
            {"alike": 1, "varied": draw.uniform(0.6, 1.4), "optional": draw.randint(0, 1)}[kind] for _ in range(models)
        ]
        before = {str(draw.randrange(max(0, task - 200), task)) for _ in range(draw.randint(0, 3) * (task > 0))}
        rows.append(Task(str(task), tuple(round(usual * f) * MICROS["s"] for f in factors), "", tuple(sorted(before))))
    names = tuple(f"M{model + 1}" for model in range(models))
    return BalanceProblem(Product(names, tuple(rows)), {name: draw.randint(1, 40) for name in names})


def _sample(listed: list[Case], most: int | None) -> list[Case]:
    return listed if most is None else listed[:: -(-len(listed) // most)]


def main() -> None:
    parser = flags(__doc__)
    parser.add_argument("--set", action="append", choices=SETS, help="may be repeated; all by default")
    parser.add_argument("--peer", action="append", choices=list(PEERS), default=[], help="run it too; may be repeated")
    parser.add_argument("--sample", type=int, help="at most this many instances of a set, evenly spaced")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    names, most = given.set or SETS, given.sample or (QUICK_SAMPLE if given.quick else None)
    base = Options(time_limit=1 if given.quick else given.time_limit, threads=given.threads, seed=given.seed)
    compile_kernels()
    prepare()
    if "huge" in names:
        print_table(huge(base, 2_000 if given.quick else 10_000, 6 * base.time_limit))
    done: list[Run] = []
    single = [name for name in names if name in SINGLE_MODEL_SETS]
    print_table(single_model(given.data, single, given.peer, base, most, done))
    if "mixed" in names:
        print_table(mixed(given.data, base, most))
    if contradictions := [each for each in done if each.contradicts]:
        # With its layout, anyone can tell whether the fault is ours or the list's.
        shown = (f"{each}\n  {[station.tasks for station in each.result.stations]}" for each in contradictions)
        sys.exit("\n".join(["These answers contradict a published bound:", *shown]))


if __name__ == "__main__":
    main()
