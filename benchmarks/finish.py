"""The finish of indexed and free lines: the search against the baseline's, and the simulation against SimPy."""

import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.harness import Case, Row, cases, compile_kernels, flags, print_table
from benchmarks.peers import finish as peer
from sequencing.transport.line import FlowLine, Movement
from sequencing.transport.run import ShiftRun
from sequencing.transport.varying import simulate
from service.readers.demand.sequence_table import read_sequence_table
from service.solving.actions import loads_in
from service.solving.flow.options import FlowOptions
from service.solving.sequencing import sequence

STATIONS, MODELS, UNITS, VARIATION, PACE = 30, 8, 500, 0.1, 60.0


def searched(data: Path, case: Case, seconds: float) -> Row:
    flow = FlowOptions.model_validate({"transport": case["transport"]})
    result = sequence(replace(loads_in(read_sequence_table(data / case["file"], [])), flow=flow), time_limit=seconds)
    finish, bound = result.metrics["finish_time"], result.metrics["finish_lower_bound"]
    return {
        "Line": Path(case["file"]).stem,
        "Transport": case["transport"],
        "`bottleneck` order": f"{int(case['bottleneck_order']):,}",
        "Baseline": f"{int(case['baseline']):,}",
        "`finish`": f"{finish:,.0f}",
        "Against the baseline": f"{finish - int(case['baseline']):+,.0f}",
        "Above the bound": f"{100 * (finish / bound - 1):.1f}%",
        "Seconds": f"{result.solve_seconds:.1f}",
    }


def random_shift(movement: Movement, units: int) -> ShiftRun:
    dice, copies = np.random.default_rng(0), np.ones(STATIONS, np.int64)
    loads, pace = dice.uniform(0.8 * PACE, 1.1 * PACE, (MODELS, STATIONS)), PACE * (movement == "stopping")
    line = FlowLine(movement, loads, pace, copies, np.full(STATIONS, 1.2 * PACE), 0 * copies)
    return ShiftRun.of(line, dice.integers(MODELS, size=units))


def simulated(shift: ShiftRun, runs: int) -> tuple[float, float]:
    """The seconds on two threads, drawing included, and the mean finish."""
    variances, started = (VARIATION * shift.line.loads) ** 2, time.perf_counter()
    (sample,) = simulate([shift], variances, runs, threads=2)
    return time.perf_counter() - started, float(sample.finish_times.mean())


def by_simpy(shift: ShiftRun, runs: int) -> tuple[float, float]:
    line, dice, finishes, started = shift.line, np.random.default_rng(1), [], time.perf_counter()
    copies = line.copies.tolist()
    for _ in range(runs):
        times = dice.gamma(VARIATION**-2, line.loads[shift.models] * VARIATION**2).tolist()
        if line.movement == "free":
            _, ends = peer.free_line(times, copies, line.buffers.tolist())
        elif line.movement == "indexed":
            _, ends = peer.indexed_line(times, copies)
        else:
            _, ends = peer.stopping_line(times, copies, line.pace, line.windows.tolist())
        finishes.append(ends[-1])
    return time.perf_counter() - started, float(np.mean(finishes))


def speeds(runs: int, peer_runs: int) -> Iterator[Row]:
    movements: tuple[Movement, ...] = ("free", "indexed", "stopping")
    for movement in movements:
        shift = random_shift(movement, UNITS)
        simulated(shift, 20)  # loads the kernel
        seconds, mean = min(simulated(shift, runs) for _ in range(3))
        longer, _ = simulated(random_shift(movement, 10 * UNITS), runs)
        peer_seconds, peer_mean = by_simpy(shift, peer_runs)
        yield {
            "Line": movement,
            f"{runs:,} runs, s": f"{seconds:.2f}",
            "Ten times the units, s": f"{longer:.2f}",
            "SimPy, s a run": f"{peer_seconds / peer_runs:.3f}",
            "Times as fast": f"{peer_seconds / peer_runs * runs / seconds:,.0f}",
            "Mean finish": f"{mean:,.0f}",
            "SimPy's": f"{peer_mean:,.0f}",
        }


def main() -> None:
    parser = flags(__doc__)
    parser.add_argument("--time-limit", type=float, help="seconds for each line (default 10, or 1 with --quick)")
    given = parser.parse_args()
    compile_kernels()
    seconds, listed = given.time_limit or (1 if given.quick else 10), cases(given.data, "finish")
    print_table(speeds(*((100, 2) if given.quick else (1_000, 20))))
    print_table(searched(given.data, case, seconds) for case in listed[:: 3 if given.quick else 1])


if __name__ == "__main__":
    main()
