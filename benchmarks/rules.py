"""Plant rules on the mixed-model lines beside a plain CP-SAT model; the trade-off of moves; checking a move."""

import random
import time
from dataclasses import replace
from fractions import Fraction
from statistics import median

import numpy as np

from benchmarks.harness import cases, compile_kernels, flags, problem_of
from benchmarks.peers.rules import least_cycle_by_cp_sat
from solvers.balancer import balance
from solvers.core import graph
from solvers.core.problem import BalanceProblem
from solvers.evaluate.by_hand import check_move
from solvers.evaluate.check import violations
from solvers.model.options import Options
from solvers.model.placement import Placement
from solvers.model.rules import Rules
from solvers.rebalance.trade_off import trade_off
from solvers.words import plain

TRADE_OFF_TASKS = 148
TRADE_OFF_MOVES = 10
DRIFT = 0.2  # how far each task's time was from today's when the line was last balanced


def random_layout(problem: BalanceProblem, stations: int, rng: random.Random) -> list[int]:
    """A random working order, cut into nearly equal parts."""
    n = len(problem.ids)
    shuffled = np.array(rng.sample(range(n), n))
    order = np.argsort(shuffled)[graph.order(n, shuffled[problem.arcs])]
    times = problem.instance.times[order]
    assignment = np.zeros(n, np.int64)
    assignment[order] = (times.cumsum() - times / 2) * stations // (times.sum() + 1)
    return [int(station) for station in assignment]


def seeded_rules(problem: BalanceProblem, stations: int, seed: int) -> Rules:
    """Rules on a tenth of the tasks, read off a random layout so that they can all hold."""
    rng = random.Random(seed)
    at = dict(zip(problem.ids, random_layout(problem, stations, rng), strict=True))
    chosen = rng.sample(problem.ids, max(4, len(at) // 10))

    def pairs(tasks: list[str], distance: int) -> tuple[tuple[str, ...], ...]:
        near = {a: [b for b in at if b != a and abs(at[a] - at[b]) == distance] for a in tasks}
        return tuple((task, rng.choice(others)) for task, others in near.items() if others)

    return Rules(
        fixed={task: at[task] + 1 for task in chosen[0::4]},
        allowed={task: tuple(range(max(1, at[task]), min(stations, at[task] + 2) + 1)) for task in chosen[1::4]},
        together=pairs(chosen[2::4], 0),
        apart=pairs(chosen[3::4], 1),
    )


def compare_under_rules(lines: list[tuple[BalanceProblem, int]], seconds: float, seed: int) -> None:
    print("| Tasks | Stations | Cycle time | Bound | Status | Seconds | CP-SAT's cycle time |")
    print("|---:|---:|---:|---:|---|---:|---:|")
    for problem, stations in lines:
        rules = seeded_rules(problem, stations, seed)
        ours = balance(problem, Options(stations=stations, rules=rules, smooth={}, time_limit=seconds))
        theirs = "none"
        if (assignment := least_cycle_by_cp_sat(problem, stations, rules, seconds)) is not None:
            placement = problem.placement(assignment, stations)
            if broken := violations(problem.product, problem.demand, problem.basis, placement, rules=rules):
                raise SystemExit(f"CP-SAT's layout is refused: {broken[0]}")
            theirs = plain(cycle := problem.show(problem.instance.cycle(assignment)))
            if ours.status == "infeasible" or cycle < (ours.lower_bound or 0):
                raise SystemExit(f"CP-SAT's cycle time of {cycle} contradicts our bound")
        best, bound = (plain(value) if value else "none" for value in (ours.best, ours.lower_bound))
        row = (len(problem.ids), stations, best, bound, ours.status, f"{ours.solve_seconds:.2f}", theirs)
        print("|", " | ".join(map(str, row)), "|", flush=True)


def drifted_layout(problem: BalanceProblem, stations: int, seed: int) -> Placement:
    """A layout that was well balanced for task times that have changed since."""
    rng = random.Random(seed)
    factors = [1 + rng.uniform(-DRIFT, DRIFT) for _ in problem.ids]
    tasks = (
        replace(task, times=tuple(int(round(micros * factor, -5)) for micros in task.times))
        for task, factor in zip(problem.product.tasks, factors, strict=True)
    )
    then = BalanceProblem(replace(problem.product, tasks=tuple(tasks)), problem.demand)
    layout = balance(then, Options(stations=stations, smooth={}, time_limit=1)).stations
    return Placement.straight(station.tasks for station in layout)


def show_trade_off(problem: BalanceProblem, start: Placement, seconds: float) -> None:
    curve = trade_off(problem, Options(start=start, max_moves=TRADE_OFF_MOVES, time_limit=seconds))
    print("\n| Moves | Cycle time | Bound | Status |\n|---:|---:|---:|---|")
    for label, result in [*((step.max_moves, step.result) for step in curve.steps), ("any", curve.unconstrained)]:
        print(f"| {label} | {plain(result.best or 0)} | {plain(result.lower_bound or 0)} | {result.status} |")
    print(f"\nThe trade-off on {len(problem.ids)} tasks took {curve.unconstrained.solve_seconds:.1f} s.")


def time_move_checks(problem: BalanceProblem, start: Placement, seed: int) -> None:
    rng, rules = random.Random(seed), seeded_rules(problem, len(start.codes), seed)
    cycle_time = Fraction(int(problem.instance.times.sum()), len(start.codes) - 1) * problem.tick
    seconds = []
    for task in problem.ids:
        started = time.perf_counter()
        check_move(problem, start, task, rng.choice(start.codes), cycle_time, rules).to_dict()
        seconds.append(time.perf_counter() - started)
    print(f"Checking a move under rules took {1000 * median(seconds):.1f} ms, and {1000 * max(seconds):.1f} at most.")


def main() -> None:
    parser = flags(__doc__)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    compile_kernels()
    lines = [(problem_of(arguments.data, case), int(case["stations"])) for case in cases(arguments.data, "mixed")]
    seconds = 2 if arguments.quick else 10
    compare_under_rules(lines[:3] if arguments.quick else lines, seconds, arguments.seed)
    problem, stations = next(line for line in lines if len(line[0].ids) == TRADE_OFF_TASKS)
    start = drifted_layout(problem, stations, arguments.seed)
    show_trade_off(problem, start, seconds)
    time_move_checks(problem, start, arguments.seed)


if __name__ == "__main__":
    main()
