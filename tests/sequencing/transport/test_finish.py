"""The method `finish` against exhaustive search."""

import random
import threading
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

from sequencing.finish.bound import least_finish
from sequencing.finish.by_models import ModelChain, memory_of
from sequencing.problem import Batch, Spacing
from sequencing.sequencer import solve
from sequencing.transport.run import Resumption, ShiftRun
from sequencing.units.figures import UnitFigures
from sequencing.units.problem import Changeover, DueOrder, RunRule
from tests.support.flow_lines import MOVEMENTS, flow_line, random_line, unit_problem


def waiting(problem, order):
    """The time that the line stands for a unit while a later one could go."""
    run, earliest = UnitFigures(problem, order).run, [problem.earliest.get(unit, 0) for unit in order]
    places = range(problem.fixed, len(order))
    return sum(max(0, earliest[at] - max(run.ready[at] + run.setups[at], min(earliest[at:]))) for at in places)


def cost_of(problem, order):
    figures = UnitFigures(problem, order)
    late = [[by for due, by in figures.late if due.priority == priority] for priority in (1, 0)]
    changes = figures.changeover_time, len(figures.changes)
    rules = figures.excess, changes if figures.changeover_time else changes[::-1], figures.soft_excess
    return [waiting(problem, order), *map(len, late), *map(sum, late), *rules, figures.run.ends.max()]


def random_rules(draw, units):
    kinds, rules = (0, 1, 2), {}
    if draw.random() < 0.5:
        rules["spacing"] = (Spacing("a", frozenset({0}), 1, draw.randint(2, 3)),)
    if draw.random() < 0.3:
        rules["soft_spacing"] = (Spacing("b", frozenset({1}), 1, 3),)
    if draw.random() < 0.3:
        rules["runs"] = (RunRule(kinds, ("A", "B", "C"), (Batch(2, draw.randint(1, 2), 2),)),)
    if draw.random() < 0.4:
        rules["changeovers"] = (Changeover((0, 0, 1), (0, 0, 0), draw.choice(((), ((300,),)))),)
    if draw.random() < 0.5:
        due = [Fraction(draw.randint(3_000, 12_000)) for _ in range(2)]
        rules["orders"] = (DueOrder("x", (units - 1, units - 2), due[0]), DueOrder("y", (2,), due[1], 1))
    if draw.random() < 0.3:
        rules["earliest"] = {draw.randrange(1, units): Fraction(draw.randint(1, 6_000))}
    if draw.random() < 0.3:
        rules |= {"started": 1, "fixed": 2, "resumption": Resumption(1, 500.0)}
    return rules


@pytest.mark.parametrize("movement", MOVEMENTS)
def test_a_small_lot_finishes_as_soon_as_any_order_and_no_sooner_than_the_bound(movement):
    for seed in range(40):
        draw = random.Random(seed)
        line, models = random_line(draw, movement), [draw.randrange(3) for _ in range(draw.randint(1, 7))]
        least = min(ShiftRun.of(line, np.array(each)).finish_time for each in set(permutations(models)))
        solution = solve(problem := unit_problem(line, models), "finish")
        assert UnitFigures(problem, solution.order).run.finish_time == least, seed
        assert solution.optimal
        assert least_finish(line, np.bincount(models, minlength=3)) <= least + 1e-6, seed


@pytest.mark.parametrize("movement", MOVEMENTS)
def test_the_plants_criteria_come_before_the_finish(movement):
    for seed in range(25):
        draw = random.Random(seed)
        line, models = random_line(draw, movement), [draw.randrange(3) for _ in range(5)]
        problem = unit_problem(line, models, **random_rules(draw, 5))
        orders = ([*range(problem.fixed), *rest] for rest in permutations(range(problem.fixed, 5)))
        solution = solve(problem, "finish")
        assert cost_of(problem, solution.order) == min(cost_of(problem, order) for order in orders), seed
        assert solution.optimal


@pytest.mark.parametrize("movement", MOVEMENTS)
def test_the_annealer_keeps_count_of_the_true_finish(movement):
    for seed in range(60):
        draw = random.Random(seed)
        line, models = random_line(draw, movement), np.array([draw.randrange(3) for _ in range(40)])
        chain = ModelChain(memory_of(line, 40), 3, 38, models, seed)
        chain.anneal(0.0005, 100.0)
        (finish,), best = chain.best
        run = ShiftRun.of(line, best)
        assert finish == max(run.finish_time, run.cleared[-1]), seed
        assert sorted(best) == sorted(models) and (best[[0, 1, 2, 38, 39]] == models[[0, 1, 2, 38, 39]]).all()


def test_a_large_shift_keeps_its_rules_its_fixed_units_and_its_due_times():
    line = flow_line("indexed", [[1500, 500, 900], [500, 1500, 900], [900, 900, 1400]])
    rule, urgent = Spacing("c", frozenset({2}), 1, 2), DueOrder("x", tuple(range(40, 50)), Fraction(33_000))
    problem = unit_problem(line, [0] * 20 + [1] * 20 + [2] * 20, spacing=(rule,), orders=(urgent,), fixed=2, held=1)
    found, level = (solve(problem, method, time_limit=0.5) for method in ("finish", "level"))
    figures = UnitFigures(problem, found.order)
    assert (figures.excess, figures.late, found.order[:2], found.order[-1]) == (0, [], (0, 1), 59)
    assert not found.optimal and not UnitFigures(problem, level.order).late
    assert figures.run.finish_time < UnitFigures(problem, level.order).run.finish_time


@pytest.mark.parametrize("movement", MOVEMENTS)
def test_the_line_does_not_stand_still_to_save_a_changeover(movement):
    line, paint = flow_line(movement, [[900, 900]] * 2, 1000), Changeover((0, 1), (0, 0))
    earliest = {1: Fraction(50_000), 3: Fraction(60_000)}
    solution = solve(unit_problem(line, [0, 0, 1, 1], changeovers=(paint,), earliest=earliest), "finish")
    assert (solution.order, solution.optimal) == ((2, 0, 1, 3), True)


@pytest.mark.parametrize("method", ["finish", "bottleneck", "bottleneck-greedy"])
def test_a_line_that_is_ahead_of_its_mean_pace_launches_what_may_go(method):
    stop = threading.Event()
    stop.set()
    for seed in range(12):
        draw = random.Random(seed)
        line, models = random_line(draw, MOVEMENTS[seed % 3]), [draw.randrange(3) for _ in range(60)]
        earliest = {unit: Fraction(draw.randint(0, 60_000)) for unit in range(2, 60) if draw.random() < 0.8}
        problem = unit_problem(line, models, earliest=earliest, fixed=2)
        order = solve(problem, method, stop=stop).order
        assert (sorted(order), order[:2], waiting(problem, order)) == (list(range(60)), (0, 1), 0), seed


def test_a_long_shift_repeats_a_good_pattern():
    line = flow_line("free", [[1500, 500, 1500], [500, 1500, 500], [1000, 1000, 1000]])
    problem = unit_problem(line, [0] * 2001 + [1] * 2000 + [2] * 3000)
    found, level = (UnitFigures(problem, solve(problem, how, time_limit=0.5).order) for how in ("finish", "level"))
    assert sorted(found.order) == list(range(7001))
    assert found.run.finish_time < 0.97 * level.run.finish_time
