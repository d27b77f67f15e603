"""The search over units, and each of its proofs, against trying every order."""

import random
import threading
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, groupby

import numpy as np
import pytest

from sequencing.clock import Clock, Stopwatch
from sequencing.problem import SequenceProblem
from sequencing.search.anneal import lay_tracks
from sequencing.search.units.anneal import anneal_units
from sequencing.sequencer import solve
from sequencing.units import on_time
from sequencing.units.annealing import UnitAnnealing
from sequencing.units.costs import plant_cost
from sequencing.units.figures import UnitFigures
from sequencing.units.placing import ALLOWANCES, Placing
from sequencing.units.problem import Changeover, DueOrder, UnitProblem
from sequencing.units.proof import SmallShift
from tests.sequencing import exhaustive_units as trying
from tests.sequencing.exhaustive import CRITERIA, best_orders, cost, large_problem
from tests.sequencing.exhaustive_units import criteria_of, every_order, is_allowed, random_shift


def unhurried():
    return Clock(Stopwatch(), 3600, threading.Event())


def small_shifts(seeds):
    for seed in seeds:
        features = {"times": seed % 5 > 0, "rules": seed % 4 > 0, "changeovers": seed % 7 > 2}
        yield random_shift(random.Random(seed), **features), list(CRITERIA)[seed % 3]


def with_units(line, orders=(), **fields):
    models = tuple(range(len(line.demand)))
    variants = tuple(model for model in models for _ in range(line.demand[model]))
    return UnitProblem(line, variants, models, orders=tuple(orders), **fields)


def test_a_small_shift_is_placed_as_well_as_by_trying_every_order_and_proved():
    for problem, method in small_shifts(range(60)):
        solution, criteria = solve(problem, method), criteria_of(problem, method).values()
        assert is_allowed(problem, solution.order)
        best = best_orders(problem, every_order(problem), criteria)[0]
        assert cost(problem, solution.order, criteria) == cost(problem, best, criteria), problem
        assert solution.optimal == (not problem.held)


def test_without_the_exact_search_annealing_finds_the_best_and_bounds_claim_nothing_false(monkeypatch):
    monkeypatch.setattr(SmallShift, "fits", lambda shift, effort: False)
    monkeypatch.setattr("sequencing.units.improving.FIRST_EFFORT", 0.0005)
    for name, allowance in ALLOWANCES.items():
        monkeypatch.setitem(ALLOWANCES, name, allowance._replace(patience=2e-6))
    misses = 0
    for problem, method in small_shifts(range(70, 120)):
        solution, criteria = solve(problem, method, time_limit=1000, threads=1), criteria_of(problem, method)
        best = best_orders(problem, every_order(problem), criteria.values())[0]
        worse = [name for name, value in criteria.items() if value(problem, solution.order) != value(problem, best)]
        assert is_allowed(problem, solution.order)
        assert not worse or not (solution.optimal or worse[0] in solution.proved), problem
        misses += bool(worse)
    assert misses <= 5


def test_no_order_that_waits_only_where_it_must_is_below_a_floor():
    raised = set()
    for problem, method in small_shifts(range(120, 170)):
        placing = Placing(problem, method, unhurried(), 0, False, lambda *_: None)
        for order in every_order(problem)[::9]:
            costs = placing.ranking.costs(np.array(order, np.int32))
            floors = {name: placing.floors.of(name, costs) for name in costs}
            assert all(costs[name] >= floors[name] for name in costs), (problem, order)
            raised |= {name for name in floors if any(floors[name])}
    assert raised >= {"late", "lateness", "excess", "violations", "changeovers", "soft_excess"}


def test_the_figures_agree_with_their_definitions_written_out():
    for seed in range(60):
        draw = random.Random(seed)
        problem = random_shift(draw, 20)
        order = [*range(problem.fixed), *draw.sample(range(problem.fixed, 20), 20 - problem.fixed)]
        figures, (launches, _) = UnitFigures(problem, order), trying.launches(problem, order)
        assert {order[at]: figures.launch(at) for at in range(problem.started, 20)} == launches
        assert (len(figures.late), figures.lateness) == (
            sum(trying.late(problem, order)),
            sum(trying.lateness(problem, order)),
        )
        assert (figures.excess, figures.soft_excess) == (
            trying.excess(problem, order),
            trying.soft_excess(problem, order),
        )
        assert len(list(figures.violations())) == trying.violations(problem, order)
        assert figures.changeover_time == trying.changeovers(problem, order)[0]


def test_the_annealers_running_cost_is_that_of_its_order():
    moved = 0
    for seed in range(30):
        problem, clock = random_shift(random.Random(seed), 60), unhurried()
        placing = Placing(problem, "bottleneck", clock, 0, False, lambda *_: None)
        start, shift = placing._level_start, placing.shift
        search = UnitAnnealing(placing.ranking, "work_overload", start, (-(10**9),), False)
        stretch, method = search._stretch(shift.start, shift.end), search._settings(0.0)
        method.coldness[:] = (1, 0.05, 1, 0.05)
        lay_tracks(search.lot, stretch)
        hot = search.plant._replace(coldness=(search.plant.coldness > 0) * 1e-3)
        anneal_units(search.lot, stretch, method, search.arrays, search.tracks, hot, 10**6)
        order, counted = search.tracks.order, search.plant.ranking
        assert is_allowed(problem, order.tolist())
        assert search.tracks.cost[counted].tolist() == plant_cost(shift, order)[counted].tolist(), problem
        moved += not np.array_equal(order, start)
    assert moved > 25


@pytest.mark.parametrize("releases", [False, True])
@pytest.mark.parametrize("ranks", [1, 3])
def test_the_orders_that_end_in_time_are_the_best_choice(ranks, releases):
    def fit(claims, chosen):
        return all(
            sum(claims.size[o] for o in chosen if first <= claims.first[o] and claims.last[o] <= last)
            <= max(0, last + 1 - first)
            for first in claims.first[list(chosen)]
            for last in claims.last[list(chosen)]
        )

    for seed in range(12):
        draw = np.random.default_rng(seed)
        size, first = draw.integers(1, 9, 8), draw.integers(0, 12, 8) * releases
        claims = on_time.Claims(size, first, first + size - 1 + draw.integers(0, 12, 8), draw.integers(0, ranks, 8))
        choices = [chosen for count in range(9) for chosen in combinations(range(8), count) if fit(claims, chosen)]
        fewest = min(np.bincount(np.delete(claims.rank, list(chosen)), minlength=ranks).tolist() for chosen in choices)
        chosen, bound = on_time._choose(claims, ranks, False, unhurried())
        assert tuple(np.flatnonzero(chosen)) in choices
        assert np.bincount(claims.rank[~chosen], minlength=ranks).tolist() == bound.tolist() == fewest


def test_where_no_due_time_binds_the_order_of_models_and_its_proof_stand():
    line = replace(large_problem(random.Random(0), 20, models=4), demand=(20, 30, 40, 10))
    by_models = solve(line)
    problem = with_units(line, [DueOrder("soon", (0, 1, 2), 30 * line.pace), DueOrder("far", (95,), Fraction(10**20))])
    solution = solve(problem)
    assert tuple(problem.variants[unit] for unit in solution.order) == by_models.order
    assert (solution.optimal, solution.proved) == (True, ("late", *by_models.proved))


def test_a_hopeless_order_goes_first_and_the_rest_gets_back_to_the_level_rule():
    line = SequenceProblem((40, 30, 30), pace=Fraction(60))
    problem = with_units(line, [DueOrder("overdue", (95, 96, 97, 98, 99), Fraction(-1000))])
    solution = solve(problem)
    models = [problem.variants[unit] for unit in solution.order]
    assert solution.order[:5] == (95, 96, 97, 98, 99)
    assert all([models[:n].count(model) * 10 // n for model in range(3)] == [4, 3, 3] for n in range(20, 100, 10))
    assert solution.proved[:2] == ("late", "lateness")


def test_within_a_colour_the_models_are_mixed_evenly():
    line = SequenceProblem((30, 30, 30), pace=Fraction(60))
    order = solve(with_units(line, changeovers=(Changeover((0, 0, 1), (0, 0, 0)),)), time_limit=1).order
    assert all(len(list(run)) == 1 for model, run in groupby(unit // 30 for unit in order) if model < 2)


def test_a_seed_gives_the_same_order_on_one_thread_and_on_two():
    problem = replace(random_shift(random.Random(11), 60, under_way=False), criteria=("late", "excess"))

    def after_three_rounds(threads):
        stop, rounds = threading.Event(), []

        def count(metric, value):
            rounds.append(metric)
            if len(rounds) == 3:
                stop.set()

        return solve(problem, time_limit=3600, threads=threads, stop=stop, on_progress=count).order

    assert after_three_rounds(1) == after_three_rounds(2)


@pytest.mark.parametrize("method", [*CRITERIA, "bottleneck-greedy"])
def test_a_search_that_is_stopped_at_once_gives_a_whole_order_that_does_not_wait_in_vain(method):
    stop = threading.Event()
    stop.set()
    for seed in range(8):
        problem = random_shift(random.Random(seed), 100, under_way=False)
        order = solve(problem, method, time_limit=3600, stop=stop).order
        assert is_allowed(problem, order)
        assert trying.waiting(problem, order) == 0


def test_times_too_fine_for_64_bits_give_a_good_order_and_no_proof():
    line = SequenceProblem((3, 3), pace=Fraction(10**30 + 1, 10**20))
    problem = with_units(line, [DueOrder("soon", (3, 4, 5), line.pace * 5 / 2 + Fraction(1, 7))])
    solution = solve(problem)
    assert (solution.order[:3], solution.proved) == ((3, 4, 5), ())
