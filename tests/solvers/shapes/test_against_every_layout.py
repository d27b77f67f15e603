"""The checker and the searches, held against all the layouts of small lines."""

import os
import random
from fractions import Fraction
from functools import cache

import pytest

from solvers.balancer import balance
from solvers.core.problem import BalanceProblem
from solvers.evaluate.by_hand import check_move
from solvers.evaluate.check import violations
from solvers.model.design import seat_code
from solvers.model.options import Options
from solvers.model.rules import Rules
from tests.support.shaped_lines import KINDS, every_layout, random_product, random_rules

SEEDS = range(int(os.environ.get("SHAPE_SEEDS", 6)))
STATIONS = 3
pytestmark = [pytest.mark.parametrize("kind", KINDS), pytest.mark.parametrize("seed", SEEDS)]


@cache
def case(seed, kind):
    line = random_product(seed, 5, models=1 + seed % 2)
    rules = random_rules(seed, line, STATIONS) if seed % 3 else Rules()
    layouts = list(every_layout(line, kind, STATIONS))
    valid = [each for each in layouts if not rules or not violations(line, None, "weighted", each[0], None, rules)]
    return BalanceProblem(line), rules, layouts, valid


def solved(problem, kind, rules, **goal):
    return balance(problem, Options(**KINDS[kind], rules=rules, threads=1, **{"smooth": {}, **goal}))


def counts(placement, kind):
    stations = 1 + max(at for at, tasks in enumerate(placement.by_station) if tasks)
    operators = placement.design.headcount
    return {"u": (stations, stations), "two-sided": (stations, operators), "crew": (operators, stations)}[kind]


def test_the_checker_passes_each_layout_at_its_cycle_time_and_no_lower(seed, kind):
    line = random_product(seed, 5, models=1 + seed % 2)
    layouts = list(every_layout(line, kind, 2))
    for placement, cycle in random.Random(seed).sample(layouts, min(40, len(layouts))):
        assert violations(line, None, "weighted", placement, cycle) == []
        assert {each.kind for each in violations(line, None, "weighted", placement, cycle - 1)} == {"cycle_time"}


def test_each_goal_is_proved_at_the_true_optimum(seed, kind):
    problem, rules, _, valid = case(seed, kind)
    shortest = solved(problem, kind, rules, stations=STATIONS)
    if not valid:
        assert shortest.status == "infeasible"
        return
    least = min(cycle for _, cycle in valid)
    assert (shortest.status, shortest.layout.cycle_micros, len(shortest.stations)) == ("optimal", least, STATIONS)
    assert solved(problem, kind, rules, stations=STATIONS, cycle_time=least - 1).status == "infeasible"
    for cycle in (least, least * Fraction(3, 2)):
        fewest = solved(problem, kind, rules, cycle_time=cycle)
        found, best = (
            counts(fewest.layout.placement, kind),
            min(counts(each, kind) for each, needs in valid if needs <= cycle),
        )
        # A crew line may save an operator with a station more than were tried here.
        assert fewest.status == "optimal" and (found == best or (found < best and len(fewest.stations) > STATIONS))
    if kind != "u":
        three = [cycle for each, cycle in valid if each.design.headcount <= STATIONS]
        staffed = solved(problem, kind, rules, stations=STATIONS, operators=STATIONS)
        assert (staffed.layout.cycle_micros if staffed.layout else None) == min(three, default=None)
        assert staffed.status == ("optimal" if three else "infeasible")


def test_rebalancing_finds_the_fewest_moves_and_the_best_within_a_limit(seed, kind):
    problem, rules, layouts, valid = case(seed, kind)
    start = random.Random(seed).choice([each for each, _ in layouts if each.design.headcount >= STATIONS])
    near = [
        (len(start.moves_to(each)), cycle) for each, cycle in valid if each.design.headcount <= start.design.headcount
    ]
    within = solved(problem, kind, rules, start=start, max_moves=2)
    best = min((cycle for moves, cycle in near if moves <= 2), default=None)
    assert (within.status, within.layout and within.layout.cycle_micros) == ("optimal" if best else "infeasible", best)
    if near:
        least = min(cycle for _, cycle in near)
        fewest = solved(problem, kind, rules, start=start, cycle_time=least)
        assert (fewest.status, len(fewest.moves)) == ("optimal", min(moves for moves, cycle in near if cycle == least))


def test_stage_2_keeps_the_counts_and_ranks_distinct_layouts(seed, kind):
    problem, rules, _, valid = case(seed, kind)
    cycle = max((cycle for _, cycle in valid), default=1) * Fraction(2, 3)
    plain, smooth = (
        solved(problem, kind, rules, cycle_time=cycle, **more) for more in ({}, {"smooth": None, "alternatives": 3})
    )
    assert (smooth.status, smooth.operators, len(smooth.stations)) == (
        plain.status,
        plain.operators,
        len(plain.stations),
    )
    ssal = [each.metrics["ssal"] for each in smooth.alternatives]
    assert ssal == sorted(ssal) and len({each.placement.digest for each in smooth.alternatives}) == len(ssal)
    assert not plain.layout or ssal[0] <= plain.metrics["ssal"]


def test_a_task_may_go_exactly_where_its_move_breaks_nothing(seed, kind):
    problem, rules, layouts, valid = case(seed, kind)
    if not valid:
        rules, valid = Rules(), layouts
    start, cycle = random.Random(seed).choice(valid)
    crew = KINDS[kind].get("crew", 1)
    seats = {seat_code(kind, code, seat) for code in start.codes for seat in range(2)}
    for task in problem.ids:
        tried = {seat: check_move(problem, start, task, seat, cycle, rules, crew) for seat in seats}
        assert {seat for seat, move in tried.items() if not move.after.violations} == set(tried[min(seats)].may_take)
