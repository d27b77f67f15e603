"""U-lines, two-sided lines and crews against the published values and plain CP-SAT, and on lines of 1,000 tasks."""

import argparse
import random
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

from benchmarks.harness import Case, Row, cases, compile_kernels, flags, peak_megabytes, print_table, problem_of
from benchmarks.peers import shapes as peer
from solvers.balancer import balance, prepare
from solvers.core.problem import BalanceProblem
from solvers.model.options import Options
from solvers.model.product import SIDE
from solvers.model.times import MICROS
from solvers.result import Result

QUICK_SAMPLE, QUICK_SECONDS = 3, 2.0
CREWS = (2, 3)
PEER_SLACK = 2  # stations past the best known that the peer may use
FIRST_SECOND = 1.0
Figures = dict[str, Any]
KINDS: dict[str, dict[str, Any]] = {"U": {"shape": "u"}, "two-sided": {"shape": "two-sided"}, "crews of 3": {"crew": 3}}


def solved(problem: BalanceProblem, case: Case, seconds: float, **kind: Any) -> Result:
    cycle = Fraction(case["cycle_time"]) * MICROS[problem.product.time_unit] if "cycle_time" in case else None
    stations = None if cycle else int(case["stations"])
    return balance(problem, Options(stations, cycle, smooth={}, time_limit=seconds, **kind))


def ticks(problem: BalanceProblem, case: Case) -> int:
    return int(Fraction(case["cycle_time"]) * problem.instance.unit)


def proof(result: Result) -> Figures:
    return {"Proved": int(result.status == "optimal"), "s": round(result.solve_seconds, 2)}


def against(ours: float | None, answer: peer.PeerAnswer, unit: float = 1) -> Figures:
    theirs = None if answer.value is None else answer.value * unit
    return {
        "CP-SAT": theirs or 0,
        "Ahead": int(theirs is None or (ours or 0) < theirs),
        "Behind": int(theirs is not None and (ours or 0) > theirs),
        "CP-SAT proved": int(answer.proved),
        "CP-SAT s": round(answer.seconds, 2),
    }


def u_line(problem: BalanceProblem, case: Case, seconds: float, alone: bool) -> Iterator[Figures]:
    ours, best = solved(problem, case, seconds, shape="u"), int(case["best"])
    count = len(ours.stations)
    row = {"Best known": best, "Stations": count, "Above": int(count > best), "Below": int(count < best), **proof(ours)}
    yield (
        row
        if alone
        else row | against(count, peer.u_stations(problem, ticks(problem, case), best + PEER_SLACK, seconds))
    )


def two_sided_type1(problem: BalanceProblem, case: Case, seconds: float, alone: bool) -> Iterator[Figures]:
    ours, best = solved(problem, case, seconds, shape="two-sided"), (int(case["stations"]), int(case["operators"]))
    counts = len(ours.stations), ours.operators
    row = {"Stations": counts[0], "Operators": counts[1], "At the optimum": int(counts == best), **proof(ours)}
    most = best[0] + PEER_SLACK
    yield (
        row
        if alone
        else row | against(counts[0], peer.two_sided_stations(problem, ticks(problem, case), most, seconds))
    )


def two_sided_type2(problem: BalanceProblem, case: Case, seconds: float, alone: bool) -> Iterator[Figures]:
    ours, best = solved(problem, case, seconds, shape="two-sided"), float(case["best"] or 0)
    cycle = ours.cycle_time or 0
    row = {
        "Best known": best,
        "Cycle": cycle,
        "Above": int(0 < best < cycle),
        "Below": int(cycle < best),
        **proof(ours),
    }
    yield (
        row
        if alone
        else row | against(cycle, peer.two_sided_cycle(problem, int(case["stations"]), seconds), problem.show(1))
    )


def crews(problem: BalanceProblem, case: Case, seconds: float, alone: bool) -> Iterator[Figures]:
    for crew in CREWS:
        ours, straight = solved(problem, case, seconds, crew=crew), int(case["straight"])
        count, staff = len(ours.stations), ours.operators
        row = {"Crew": str(crew), "Straight": straight, "Operators": staff, "More": int(staff > straight)}
        row |= {"Stations": count, **proof(ours)}
        yield (
            row
            if alone
            else row | against(count, peer.crew_stations(problem, ticks(problem, case), crew, staff, seconds))
        )


def long_lines(problem: BalanceProblem, case: Case, seconds: float, alone: bool) -> Iterator[Figures]:
    """The sides are drawn: a third each are left, right and either."""
    draw = random.Random(0)
    tasks = tuple(replace(task, attributes={SIDE: draw.choice("LRE")}) for task in problem.product.tasks)
    problem = BalanceProblem(replace(problem.product, tasks=tasks))
    for name, kind in KINDS.items():
        began = time.monotonic()
        first = solved(problem, case, FIRST_SECOND / 2, **kind)
        in_time = first.layout is not None and time.monotonic() - began < FIRST_SECOND
        ours = solved(problem, case, seconds, **kind)
        counts = {"Stations": len(ours.stations), "Operators": ours.operators, "Gap, %": f"{ours.gap:.1f}"}
        yield {"Kind": name, "A layout in the first second": int(in_time), **counts, **proof(ours)}


SETS: dict[str, tuple[str, Callable[[BalanceProblem, Case, float, bool], Iterator[Figures]]]] = {
    "u-line": ("u-line", u_line),
    "two-sided-type1": ("two-sided-type1", two_sided_type1),
    "two-sided-type2": ("two-sided-type2", two_sided_type2),
    "crews": ("u-line", crews),
    "otto-1000": ("otto-1000", long_lines),
}


def rows(name: str, arguments: argparse.Namespace) -> Iterator[Row]:
    listing, measure = SETS[name]
    listed, found = cases(arguments.data, listing), []
    for case in listed[:: -(-len(listed) // QUICK_SAMPLE) if arguments.quick else arguments.every]:
        problem, seconds = problem_of(arguments.data, case), QUICK_SECONDS if arguments.quick else arguments.seconds
        for figures in measure(problem, case, seconds, arguments.alone):
            given = case.get("cycle_time") or case["stations"]
            found.append({"Line": case["file"].rpartition("/")[2], "Given": given, **figures})
            yield found[-1]
    totals = {
        key: "" if isinstance(value, str) else round(sum(row[key] for row in found), 2)
        for key, value in found[0].items()
    }
    yield {**totals, "Line": f"All {len(found)}"}


def main() -> None:
    parser = flags(__doc__)
    parser.add_argument("--set", choices=SETS, action="append", help="default: all")
    parser.add_argument("--seconds", type=float, default=10.0, help="for each solver on each line")
    parser.add_argument("--every", type=int, default=1, help="take only every so many lines of a list")
    parser.add_argument("--alone", action="store_true", help="leave CP-SAT out")
    arguments = parser.parse_args()
    compile_kernels()
    prepare(Options(shape="u"))
    for name in arguments.set or SETS:
        print_table(rows(name, arguments))
    print(f"Peak memory: {peak_megabytes()} MB" + ("" if arguments.alone else ", CP-SAT's included"))


if __name__ == "__main__":
    main()
