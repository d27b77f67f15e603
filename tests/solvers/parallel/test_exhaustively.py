"""Each goal on small random lines, against every layout that there is."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

from solvers.balancer import balance
from solvers.evaluate.metrics import measure
from solvers.model.names import stations_named
from solvers.model.options import Options
from solvers.model.placement import Placement
from solvers.model.rules import Rules
from solvers.rebalance.trade_off import trade_off
from tests.support.copied_lines import every_free_staffing, every_staffing, machine_problem
from tests.support.ruled_lines import KINDS, SECOND, random_rules

SEEDS = pytest.mark.parametrize("seed", range(6))
ANYWHERE = ("together", "apart", "limits", "max_model_load")  # rules that name no station


def case(seed, tasks, kinds=KINDS):
    rng = random.Random(seed)
    problem = machine_problem(rng, tasks)
    rules = random_rules(rng, problem, 3, rng.sample(kinds, rng.choice([0, 0, 1, 1, 2])))
    rules = replace(rules, kinds=rng.choice([{}, {"machine_type": 1}, {"machine_type": 2, "area": 2}]))
    rules = rules if rules.needs else replace(rules, resources={})
    return rng, problem, rules, Fraction(rng.randint(7, 22) * SECOND, 3)


def solved(problem, rules, **options):
    return balance(problem, Options(threads=1, rules=rules, **{"smooth": {}, **options}))


def copied(result):
    return result.metrics.get("copied_tasks", 0)


def moves(start, placement):
    return sum(bool(move.source and move.target) for move in start.moves_to(placement))


@SEEDS
def test_the_fewest_operators_then_the_fewest_copied_tasks_then_the_smoothest(seed):
    rng, problem, rules, cycle = case(seed, 5, ANYWHERE)
    most = rng.choice([2, 3])
    valid = [each for each in every_free_staffing(problem, rules, most) if each.cycle <= cycle]
    objective = rng.choice(["ssal", "mad"])
    result = solved(problem, rules, cycle_time=cycle, parallel=most, smooth={objective: 1})
    assert (result.status, result.objective) == ("optimal" if valid else "infeasible", "operators")
    if valid:
        best = min((each.operators, each.copied) for each in valid)
        assert (result.operators, copied(result)) == best
        tied = [each.placement for each in valid if (each.operators, each.copied) == best]
        smoothest = min(measure(problem, placement, cycle).metrics[objective] for placement in tied)
        assert (result.smoothing_status, result.metrics[objective]) == ("optimal", pytest.approx(smoothest))


@SEEDS
def test_the_least_cycle_time_for_so_many_operators(seed):
    rng, problem, rules, _ = case(seed, 5, ANYWHERE)
    most, operators = rng.choice([2, 3]), rng.randint(2, 9)
    cycles = [each.cycle for each in every_free_staffing(problem, rules, most) if each.operators <= operators]
    result = solved(problem, rules, operators=operators, parallel=most)
    assert result.status == ("optimal" if cycles else "infeasible")
    assert (result.layout and result.layout.cycle_micros) == min(cycles, default=None)
    assert result.operators <= operators


@SEEDS
def test_so_many_stations_with_fixed_copies_and_every_rule(seed):
    rng, problem, rules, cycle = case(seed, 5)
    fixed = rng.choice([{}, {2: 2}, {"S3": 3, 1: 1}])
    choices = [[k] if (k := fixed.get(at, fixed.get(f"S{at}"))) else [1, 2] for at in (1, 2, 3)]
    every = list(every_staffing(problem, rules, choices))
    line = {"stations": 3, "parallel": 2, "copies": fixed}

    result = solved(problem, rules, cycle_time=2 * cycle, **line)
    best = min(((each.operators, each.copied) for each in every if each.cycle <= 2 * cycle), default=None)
    assert (result.layout and (result.operators, copied(result))) == best
    assert result.status == ("optimal" if best else "infeasible")

    result = solved(problem, rules, operators=5, smooth={"smoothness": 1}, tolerance=Fraction(0), **line)
    shortest = min((each.cycle for each in every if each.operators <= 5), default=None)
    assert (result.layout and result.layout.cycle_micros) == shortest
    assert result.status == ("infeasible" if shortest is None else "optimal")


@SEEDS
def test_rules_that_name_stations_on_a_line_of_any_length(seed):
    _, problem, rules, cycle = case(seed, 4, ("fixed", "allowed", "needs"))
    lines = ([[1, 2], [2], *[[1, 2]] * more] for more in range(4))
    every = [
        each.operators
        for choices in lines
        for each in every_staffing(problem, rules, choices)
        if each.cycle <= Fraction(3, 2) * cycle
    ]
    result = solved(problem, rules, cycle_time=Fraction(3, 2) * cycle, parallel=2, copies={2: 2})
    if len(result.stations) <= 5:
        assert (result.status, result.best) == (("optimal", min(every)) if every else ("infeasible", None))
    else:
        assert all(result.best <= operators for operators in every)


@SEEDS
def test_kinds_on_a_straight_line(seed):
    _, problem, rules, cycle = case(seed, 5, ANYWHERE)
    rules, cycle = replace(rules, kinds={"machine_type": 1}), 2 * cycle
    every = list(every_free_staffing(problem, rules, 1))
    work = int(problem.instance.times.sum()) * problem.tick

    def shortest(stations):
        return min((each.cycle for each in every if each.operators <= stations), default=None)

    result = solved(problem, rules, cycle_time=cycle)
    fewest = min((each.operators for each in every if each.cycle <= cycle), default=None)
    assert (result.objective, result.best) == ("stations", fewest)
    result = solved(problem, rules, stations=4)
    assert (result.layout and (len(result.stations), result.layout.cycle_micros)) == (shortest(4) and (4, shortest(4)))
    result = solved(problem, rules, stations=(2, 4))
    idle = min((count * shortest(count) - work for count in (2, 3, 4) if shortest(count)), default=None)
    assert (result.status, result.best) == (
        ("infeasible", None) if idle is None else ("optimal", pytest.approx(float(idle / SECOND)))
    )


@SEEDS
def test_rebalancing_with_an_operator_absent(seed):
    rng, problem, rules, cycle = case(seed, 5)
    start = problem.placement([rng.randrange(3) for _ in problem.ids], 3, copies=[2, 1, 2])
    named = {str(station).removeprefix("S") for _, station in stations_named(rules)}  # these stay open
    choices = [range(at in named, 3) for at in "123"]
    every = [each for each in every_staffing(problem, rules, choices) if each.operators <= 4]

    def shortest(limit):
        return min((each.cycle for each in every if moves(start, each.placement) <= limit), default=None)

    limit = rng.randint(0, 3)
    result = solved(problem, rules, start=start, operators=4, max_moves=limit, smooth=None, tolerance=Fraction(0))
    assert (result.layout and result.layout.cycle_micros) == shortest(limit)
    assert result.status == ("infeasible" if shortest(limit) is None else "optimal")
    assert result.layout is None or moves(start, result.layout.placement) <= limit

    result = solved(problem, rules, start=start, operators=4, cycle_time=2 * cycle)
    fewest = min((moves(start, each.placement) for each in every if each.cycle <= 2 * cycle), default=None)
    assert (result.objective, result.best, result.lower_bound) == ("moves", fewest, fewest)

    for step in trade_off(problem, Options(start=start, operators=4, rules=rules, threads=1)).steps:
        assert (step.result.layout and step.result.layout.cycle_micros) == shortest(step.max_moves)


@SEEDS
def test_the_search_chooses_which_station_of_a_straight_line_closes(seed):
    rng, problem, _, _ = case(seed, 5)
    start = problem.placement(sorted(rng.randrange(4) for _ in problem.ids), 4)
    every = every_staffing(problem, Rules(), [range(2)] * 4)
    cycles = [each.cycle for each in every if each.operators <= 3 and moves(start, each.placement) <= 2]
    result = solved(problem, Rules(), start=Placement.straight(start.tasks), operators=3, max_moves=2)
    assert (result.layout and result.layout.cycle_micros) == min(cycles, default=None)
