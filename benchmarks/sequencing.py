"""Sequencing: CSPLib's car instances, the mixed-model lines against greedy and CP-SAT, and very large shifts."""

import multiprocessing
import random
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.harness import Case, Row, cases, compile_kernels, flags, peak_megabytes, print_table, problem_of
from sequencing.metrics import measure
from sequencing.problem import SequenceMethod
from service.readers.demand.sequence_table import read_sequence_table
from service.solving.actions import loads_in
from service.solving.sequence_options import SequenceOptions
from service.solving.sequence_problem import ShiftLoads, build_line
from service.solving.sequence_result import SequenceResult
from service.solving.sequencing import sequence, shift_loads
from solvers.balancer import balance
from solvers.control import Control, SolveProgress
from solvers.model.options import Options
from solvers.model.times import in_unit


def run(mix: ShiftLoads, method: SequenceMethod, seconds: float) -> SequenceResult:
    return sequence(mix, SequenceOptions(sequence=method), time_limit=seconds)


def car(data: Path, case: Case, seconds: float) -> Row:
    """The search is watched for when it reaches the best known count, and is not told that count."""
    options = SequenceOptions(spacing=dict(rule.split("=") for rule in case["rules"].split()), criteria=["violations"])
    mix, best = loads_in(read_sequence_table(data / case["file"], list(options.spacing))), int(case["best_violations"])
    reached, started = [], time.monotonic()

    def watch(progress: SolveProgress) -> None:
        if progress.objective == "violations" and progress.best is not None and progress.best <= best:
            reached.append(time.monotonic() - started)

    result = sequence(mix, options, time_limit=seconds, control=Control(on_progress=watch))
    return {
        "Instance": Path(case["file"]).stem,
        "Best known": best,
        "Violations": result.metrics["violations"],
        "Reached by, s": f"{reached[0]:.2f}" if reached else "",
        "Ended, s": f"{result.solve_seconds:.2f}",
    }


def balanced(data: Path, case: Case) -> ShiftLoads:
    """The same loads in every run: those that come with the line, or else a priority rule's."""
    if (table := data / "loads" / f"{Path(case['file']).stem}.csv").exists():
        return loads_in(read_sequence_table(table, []))
    return shift_loads(balance(problem_of(data, case), Options(stations=int(case["stations"]), method="rpw")))


def mixed(data: Path, case: Case, seconds: float) -> Row:
    from benchmarks.peers.sequencing import least_overload  # OR-Tools must not count in the large shifts' memory

    mix = balanced(data, case)
    greedy, bottleneck = run(mix, "bottleneck-greedy", seconds), run(mix, "bottleneck", seconds)
    overload, problem = run(mix, "overload", seconds), build_line(mix, SequenceOptions())
    peer = least_overload(problem, [list(mix.demand).index(model) for model in greedy.sequence], seconds)
    deviation, ours = bottleneck.metrics["bottleneck_deviation"], overload.metrics["work_overload"]
    return {
        "Line": Path(case["file"]).stem,
        "Greedy keeps the level rule": "yes" if greedy.metrics["level_deviation"] < 1 else "no",
        "`bottleneck`": f"{deviation:,.1f}",
        "Greedy's deviation": gain(greedy.metrics["bottleneck_deviation"], deviation),
        "Deviation proved": "yes" if "bottleneck_deviation" in bottleneck.sequence_proved else "no",
        "`overload`": f"{ours:,.1f}",
        "Greedy's overload": gain(greedy.metrics["work_overload"], ours),
        "CP-SAT's": gain(in_unit(measure(problem, peer).work_overload, mix.time_unit), ours) if peer else "none found",
    }


def gain(theirs: float, ours: float) -> str:
    """Their figure, and ours against it."""
    return f"{theirs:,.1f} ({ours / theirs - 1:+.1%})" if theirs else "0.0"


def generated(units: int, models: int = 50, stations: int = 100) -> ShiftLoads:
    """Demand with no common divisor. A model's load is within 30% of a station's mean, which is 58 to 60 s."""
    draw, demand, loads = random.Random(units), [1] * models, {}
    for model in draw.choices(range(models - 1), [1 / (rank + 3) for rank in range(models - 1)], k=units - models):
        demand[model] += 1
    for station in range(stations):
        sizes = [draw.uniform(0.7, 1.3) for _ in demand]
        scale = draw.uniform(5800, 6000) * units / sum(size * count for size, count in zip(sizes, demand, strict=True))
        loads[f"S{station + 1}"] = [round(size * scale) * 10_000 for size in sizes]
    return ShiftLoads({f"M{model + 1}": count for model, count in enumerate(demand)}, loads)


def large(units: int, method: SequenceMethod, seconds: float) -> Row:
    load_kernels()
    mix, started = generated(units), time.monotonic()
    result = run(mix, method, seconds)
    took, greedy = time.monotonic() - started, run(mix, "bottleneck-greedy", seconds)
    metric = {"bottleneck": "bottleneck_deviation", "overload": "work_overload", "level": "level_deviation"}[method]
    return {
        "Units": f"{units:,}",
        "Method": f"`{method}`",
        "Its metric": f"{result.metrics[metric]:,.2f}",
        "Greedy's": gain(greedy.metrics[metric], result.metrics[metric]),
        "Limit, s": seconds,
        "Took, s": f"{took:.2f}",
        "Peak memory, MB": peak_megabytes(),
    }


def each_large(sizes: dict[int, float]) -> Iterator[Row]:
    """Each in a new process, so that the peak memory is its own."""
    methods: tuple[SequenceMethod, ...] = ("bottleneck", "overload", "level")
    for units, seconds in sizes.items():
        for method in methods:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                yield pool.submit(large, units, method, seconds).result()


def load_kernels() -> None:
    run(generated(300, 20, 5), "overload", 0.5)


def main() -> None:
    parser = flags(__doc__)
    parser.add_argument("--only", choices=["cars", "mixed", "large"], help="one of the three tables")
    arguments = parser.parse_args()
    compile_kernels()
    data, (step, seconds) = arguments.data, (5, 1.0) if arguments.quick else (1, 10.0)
    load_kernels()
    if arguments.only in (None, "cars"):
        print_table(car(data, case, seconds) for case in cases(data, "car-sequencing")[::step])
    if arguments.only in (None, "mixed"):
        print_table(mixed(data, case, seconds) for case in cases(data, "mixed")[::step])
    if arguments.only in (None, "large"):
        print_table(each_large({1_000: 1.0} if arguments.quick else {1_000: 2.0, 10_000: 20.0}))


if __name__ == "__main__":
    main()
