"""Values, bounds and proofs on lines of 20 to 150 tasks, whose optima are known by construction or from CP-SAT.

A search that happens on the optimum hides a bound that is too high. So each optimum is also asked for outright, and so
is a cycle time just below it. `OPTIMA_SEEDS=20` tries more lines, of which some may be too hard to prove in time.
"""

import os
import random
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest

from solvers.balancer import balance
from solvers.core.problem import BalanceProblem
from solvers.model.design import SHARED, station_codes
from solvers.model.options import Options
from solvers.model.placement import Placement
from solvers.model.rules import Rules
from solvers.rules.conflict import RuleConflict
from tests.solvers.optima.lines import KINDS, SECOND, in_series, planted, random_line
from tests.solvers.optima.peer import Peer

SEEDS = range(int(os.environ.get("OPTIMA_SEEDS", 1)))
TASKS, STATIONS, CYCLE = 20, 5, 50
ONE_MODEL, MIX = {"A": 1}, {"A": 2, "B": 1}
NO_RULES = Rules()
PLANT_RULES = Rules(
    fixed={"t3": 2},
    allowed={"t12": (3, 5)},
    together=(("t8", "t9"),),
    apart=(("t0", "t1"), ("t17", "t19")),
    limits={"kg": Fraction(15)},
)
FEATURES = {
    "plain": (ONE_MODEL, NO_RULES),
    "mixed": (MIX, Rules(max_model_load=Fraction(6, 5))),
    "rules": (ONE_MODEL, PLANT_RULES),
    "kinds": (ONE_MODEL, Rules(kinds={"tool": 2})),
}
COUNTS = {"two-sided": ("stations", "operators"), "crew": ("operators", "stations"), "parallel": ("operators",)}

each_kind = pytest.mark.parametrize("kind", KINDS)
each_seed = pytest.mark.parametrize("seed", SEEDS)


@pytest.fixture(autouse=True)
def only_optima(monkeypatch):
    """Nothing is asked here of ties or of which rules conflict, and those would take most of the time."""
    monkeypatch.setattr("solvers.rules.conflict.find_conflict", lambda *_: RuleConflict((), True))
    monkeypatch.setattr("solvers.criteria.run.PATIENCE", 100_000)
    monkeypatch.setattr("solvers.shapes.run.PATIENCE", 100_000)


def solved(problem, kind, rules=NO_RULES, cycle=None, **goal):
    options = Options(**KINDS[kind], **goal, rules=rules, smooth={}, threads=1, time_limit=120)
    return balance(problem, replace(options, cycle_time=cycle and Fraction(cycle) * SECOND))


def assert_proved(result, optimum):
    if optimum is None:
        assert result.status == "infeasible"
    else:
        value = pytest.approx(float(optimum))
        assert (result.status, result.best, result.lower_bound, result.gap) == ("optimal", value, value, 0)


def assert_least_cycle(problem, kind, rules, cycle, **line):
    result = solved(problem, kind, rules, **line)
    assert_proved(result, cycle)
    if cycle is not None:
        assert result.layout.cycle_micros == cycle * SECOND
        assert solved(problem, kind, rules, cycle, **line).status == "optimal"
        assert solved(problem, kind, rules, cycle - Fraction(1, SECOND), **line).status == "infeasible"


def assert_fewest(problem, kind, rules, cycle, counts):
    """`counts` has the stations and the operators, in the order in which the kind of line minimises them."""
    result = solved(problem, kind, rules, cycle)
    assert_proved(result, next(iter(counts.values())))
    if result.layout:
        found = {"stations": len(result.stations), "operators": result.operators}
        assert {name: found[name] for name in counts} == counts
        assert solved(problem, kind, rules, cycle, **counts).status == "optimal"


@cache
def fewest_by_peer(seed, kind, feature):
    demand, rules = FEATURES[feature]
    peer = Peer(random_line(seed, TASKS, len(demand)), demand, kind, 11, rules, CYCLE)
    if not (rules.fixed or rules.allowed):
        peer.with_empty_stations_last()
    return {name: peer.least(name) for name in COUNTS.get(kind, ("stations",))}


@each_kind
@pytest.mark.parametrize("feature", FEATURES)
@each_seed
def test_the_fewest_stations_or_operators_are_the_peers(seed, feature, kind):
    demand, rules = FEATURES[feature]
    problem = BalanceProblem(random_line(seed, TASKS, len(demand)), demand)
    assert_fewest(problem, kind, rules, CYCLE, fewest_by_peer(seed, kind, feature))


@each_kind
@pytest.mark.parametrize("feature", FEATURES)
@each_seed
def test_the_least_cycle_time_is_the_peers(seed, feature, kind):
    demand, rules = FEATURES[feature]
    line, counts = random_line(seed + 1, TASKS, len(demand)), {"stations": STATIONS}
    peer = Peer(line, demand, kind, STATIONS, rules)
    if kind == "parallel":
        counts["operators"] = STATIONS + 2
        peer.at_most("operators", STATIONS + 2)
        peer.staffing_every_station()
    assert_least_cycle(BalanceProblem(line, demand), kind, rules, peer.least("cycle_time"), **counts)


@pytest.mark.parametrize("feature", FEATURES)
@each_seed
def test_the_least_idle_time_in_a_range_of_stations_is_the_peers(seed, feature):
    demand, rules = FEATURES[feature]
    line = random_line(seed + 2, TASKS, len(demand))
    peers = {stations: Peer(line, demand, "straight", stations, rules) for stations in (5, 6)}
    capacities = [stations * cycle for stations, peer in peers.items() if (cycle := peer.least("cycle_time"))]
    work = Fraction(sum(peers[5].time.values()), peers[5].scale)
    result = solved(BalanceProblem(line, demand), "straight", rules, stations=(5, 6))
    assert_proved(result, min(capacities) - work if capacities else None)


@each_kind
@each_seed
def test_the_best_within_a_move_limit_is_the_peers(seed, kind):
    """Today, each station has as many tasks, whatever their times."""
    line, draw = random_line(seed, 30), random.Random(seed)
    staff = {"operators": STATIONS + 2} if kind == "parallel" else {}
    seats = {}
    for at, task in enumerate(line.tasks):
        seat = {"L": 0, "R": 1}.get(task.attributes["side"], draw.randrange(2)) if kind in SHARED else 0
        seats.setdefault((at * STATIONS // len(line.tasks), seat), []).append(task.id)
    if kind in ("straight", "parallel"):
        start = Placement.straight(seats.values())
    else:
        start = Placement.shaped(kind, station_codes((), STATIONS), seats)
    peer = Peer(line, ONE_MODEL, kind, STATIONS, NO_RULES)
    if kind not in SHARED:
        peer.staffing_every_station()
    peer.moving_from(start)
    peer.at_most("moves", 3)
    peer.at_most("operators", staff.get("operators", start.design.headcount))
    cycle, moves = peer.least("cycle_time"), peer.least("moves")
    problem, today = BalanceProblem(line), {"start": start, "stations": STATIONS, **staff}
    assert_least_cycle(problem, kind, NO_RULES, cycle, max_moves=3, **today)
    assert_proved(solved(problem, kind, cycle=cycle, **today), moves)


@pytest.mark.parametrize("kind", ["straight", "parallel", "two-sided"])
@pytest.mark.parametrize("feature", ["plain", "kinds"])
def test_lines_in_series_need_the_sum_of_their_counts(feature, kind):
    seeds, copies = [0, 1] * 3, KINDS[kind].get("parallel", 1)
    parts, walls = [fewest_by_peer(seed, kind, feature) for seed in seeds], len(seeds) - 1
    counts = {name: sum(part[name] for part in parts) + walls * copies for name in parts[0]}
    line = in_series([random_line(seed, TASKS) for seed in seeds], CYCLE * copies)
    assert_fewest(BalanceProblem(line), kind, FEATURES[feature][1], CYCLE, counts)


@each_kind
@pytest.mark.parametrize("feature", ["plain", "rules", "kinds"])
@pytest.mark.parametrize(("jobs", "full"), [(6, True), (12, False), (36, False)])
def test_a_planted_layout_is_matched_and_not_beaten(jobs, full, feature, kind):
    stations = jobs // 2 if kind in SHARED else jobs
    line, home = planted(jobs, kind, stations, 60, full)
    fixed = {task: home[task] + 1 for task in list(home)[::9]}
    rules = {
        "plain": NO_RULES,
        "rules": Rules(fixed=fixed, limits={"kg": Fraction(5)}),
        "kinds": Rules(kinds={"tool": 1}),
    }[feature]
    sizes = {"stations": stations, "operators": jobs * KINDS[kind].get("parallel", 1)}
    assert full or sum(task.times[0] for task in line.tasks) <= (sizes["operators"] - 1) * 60 * SECOND
    counts = {name: sizes[name] for name in COUNTS.get(kind, ("stations",))}
    assert_fewest(BalanceProblem(line), kind, rules, 60, counts)
    assert_least_cycle(BalanceProblem(line), kind, rules, 60, **counts)
