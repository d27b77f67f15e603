"""The published methods beside the default on Scholl's type 1 set, and their speed on Otto's larger lines."""

import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from statistics import fmean

from benchmarks import harness
from benchmarks.harness import compile_kernels
from service.readers.tasks.read import read_tasks
from solvers.balancer import METHOD_NAMES, balance, prepare
from solvers.classic import METHODS
from solvers.core.problem import BalanceProblem
from solvers.model.options import DEFAULT_METHOD, Options
from solvers.model.times import MICROS

DEFAULT_SECONDS = 2.0  # for two-stage; the published methods end by themselves
ONE_PASS = [name for name, method in METHODS.items() if "PriorityRule" in method.heuristic]


@dataclass(frozen=True)
class Case:
    path: Path
    cycle: int
    best: int


@dataclass(frozen=True)
class Answer:
    stations: int
    best: int
    proved: bool
    seconds: float


def cases(data: Path, name: str) -> list[Case]:
    return [Case(data / row["file"], int(row["cycle_time"]), int(row["best"])) for row in harness.cases(data, name)]


def run(case: Case, methods: list[str], both_types: bool) -> dict[str, list[Answer]]:
    """Type 1 at the case's cycle time, and on request type 2 at its best station count."""
    problem = BalanceProblem(read_tasks(case.path).product)
    goals = [(None, Fraction(case.cycle * MICROS["s"])), *([(case.best, None)] if both_types else [])]
    answers: dict[str, list[Answer]] = {method: [] for method in methods}
    for method in methods:
        for stations, cycle in goals:
            limit = DEFAULT_SECONDS if method == DEFAULT_METHOD else Options.time_limit
            options = Options(stations, cycle, method=method, smooth={}, time_limit=limit, threads=1)
            prepare(options)
            started = time.process_time()
            result = balance(problem, options)
            seconds = time.process_time() - started
            answers[method].append(Answer(len(result.stations), case.best, result.status == "optimal", seconds))
    return answers


def run_all(sample: list[Case], methods: list[str], both_types: bool = False) -> dict[str, list[Answer]]:
    with ProcessPoolExecutor() as pool:
        each = list(pool.map(run, sample, [methods] * len(sample), [both_types] * len(sample)))
    return {method: [answer for answers in each for answer in answers[method]] for method in methods}


def row(method: str, answers: list[Answer], *speeds: list[Answer] | None) -> str:
    cells = [
        f"`{method}`",
        sum(answer.stations == answer.best for answer in answers),
        sum(answer.proved for answer in answers),
        f"{fmean(100 * (answer.stations / answer.best - 1) for answer in answers):.2f}",
        max(answer.stations - answer.best for answer in answers),
        f"{fmean(answer.seconds for answer in answers):.3f}",
        *(f"{max(answer.seconds for answer in timed):.2f}" if timed else "" for timed in speeds),
    ]
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    arguments = harness.flags(__doc__).parse_args()
    compile_kernels()
    data, thinning = arguments.data, 30 if arguments.quick else 1
    for method in (DEFAULT_METHOD, ONE_PASS[0]):  # once here, not in every process
        prepare(Options(method=method, smooth={}))
    scholl = run_all(cases(data, "scholl-type1")[::thinning], list(METHOD_NAMES))
    hundred = run_all(cases(data, "otto-100")[:: 15 * thinning], list(METHODS), both_types=True)
    thousand = run_all(cases(data, "otto-1000")[:: 5 * thinning], ONE_PASS, both_types=True)
    print(
        f"| Method | Optimum found, of {len(scholl[DEFAULT_METHOD])} | Proved | Extra stations, mean % | Most extra "
        "| Mean s | Slowest on 100 tasks, s | On 1,000, s |"
    )
    print("|---" + "|--:" * 7 + "|")
    for method, answers in scholl.items():
        print(row(method, answers, hundred.get(method), thousand.get(method)))


if __name__ == "__main__":
    main()
