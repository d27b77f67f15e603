"""Parallel stations: Scholl's graphs at cycles below the longest task, a garment line, and lines of 1,000 tasks."""

import argparse
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from benchmarks.harness import Row, cases, compile_kernels, flags, peak_megabytes, print_table, problem_of
from solvers.balancer import balance
from solvers.core.problem import BalanceProblem
from solvers.evaluate.check import violations
from solvers.model.options import Options
from solvers.model.product import MACHINE_TYPE
from solvers.model.rules import Rules
from solvers.model.times import MICROS

SETS = ("parallel", "garment", "otto-1000")
GARMENT = "../spreadsheets/garment-bulletin.csv"
GARMENT_CASES = (("0.40", 3, 2), ("0.40", 3, 1), ("0.50", 2, 1), ("0.75", 2, 1), ("0.30", 4, 1))
LONG_LINE_COPIES = 3
LONG_LINE_SHORTENING = Fraction(3, 5)  # of the list's cycle time
QUICK_SAMPLE, QUICK_SECONDS = 3, 2.0


class Trial(NamedTuple):
    file: str
    cycle: Fraction  # in the file's unit
    copies: int
    kinds: int | None = None


def trials(name: str, arguments: argparse.Namespace) -> list[Trial]:
    if name == "garment":
        found = [Trial(GARMENT, Fraction(cycle), copies, kinds) for cycle, copies, kinds in GARMENT_CASES]
    else:
        share = 1 if name == "parallel" else LONG_LINE_SHORTENING
        found = [
            Trial(case["file"], share * Fraction(case["cycle_time"]), int(case.get("parallel", LONG_LINE_COPIES)))
            for case in cases(arguments.data, name)
        ]
    return found[:: -(-len(found) // QUICK_SAMPLE)] if arguments.quick else found


def measured(trial: Trial, arguments: argparse.Namespace, seconds: float, with_peer: bool) -> dict[str, object]:
    problem = problem_of(arguments.data, {"file": trial.file})
    cycle = trial.cycle * MICROS[problem.product.time_unit]
    rules = Rules(kinds={MACHINE_TYPE: trial.kinds} if trial.kinds else {})
    options = Options(cycle_time=cycle, parallel=trial.copies, rules=rules, smooth={}, time_limit=seconds)
    ours = balance(problem, options)
    by_work = math.ceil(int(problem.instance.times.sum()) * problem.tick / cycle)
    row: dict[str, object] = {
        "Line": trial.file.rpartition("/")[2],
        "Cycle": f"{float(trial.cycle):g}",
        "Copies": trial.copies,
        "Kinds": trial.kinds or "",
        "Work over cycle": by_work,
        "Bound": ours.lower_bound,
        "Operators": ours.operators,
        "Proved": int(ours.status == "optimal"),
        "Copied tasks": ours.metrics.get("copied_tasks", 0),
        "s": round(ours.solve_seconds, 2),
    }
    return row | (_peer(problem, options, trial, ours.lower_bound or 0) if with_peer else {})


def _peer(problem: BalanceProblem, options: Options, trial: Trial, bound: float) -> dict[str, object]:
    from benchmarks.peers.parallel import fewest_operators_by_cp_sat

    cycle = options.cycle_time
    assert cycle
    placement, proved = fewest_operators_by_cp_sat(problem, cycle, trial.copies, trial.kinds, options.time_limit)
    if broken := violations(problem.product, problem.demand, problem.basis, placement, cycle, options.rules):
        raise SystemExit(f"CP-SAT's layout is refused: {broken[0]}")
    if placement.design.headcount < bound:
        raise SystemExit(f"CP-SAT's {placement.design.headcount} operators contradict our bound on {trial.file}")
    return {"CP-SAT": placement.design.headcount, "CP-SAT proved": int(proved)}


def rows(name: str, arguments: argparse.Namespace) -> Iterator[Row]:
    seconds = QUICK_SECONDS if arguments.quick else arguments.seconds
    found = []
    for trial in trials(name, arguments):
        found.append(measured(trial, arguments, seconds, name != "otto-1000" and not arguments.alone))
        yield found[-1]
    totals = {key: round(sum(row[key] for row in found), 2) for key in list(found[0])[4:]}  # type: ignore[misc]
    yield {**dict.fromkeys(found[0], ""), "Line": f"All {len(found)}", **totals}


def main() -> None:
    parser = flags(__doc__)
    parser.add_argument("--set", choices=SETS, action="append", help="default: all")
    parser.add_argument("--seconds", type=float, default=10.0, help="for each solver on each line")
    parser.add_argument("--alone", action="store_true", help="leave CP-SAT out")
    arguments = parser.parse_args()
    compile_kernels()
    for name in arguments.set or SETS:
        print_table(rows(name, arguments))
    print(f"Peak memory: {peak_megabytes()} MB" + ("" if arguments.alone else ", CP-SAT's included"))


if __name__ == "__main__":
    main()
