import random
import threading
from dataclasses import replace
from fractions import Fraction

import pytest

from sequencing import metrics
from sequencing.problem import Batch, SequenceProblem, SequencingError, Spacing
from sequencing.sequencer import solve
from tests.sequencing import exhaustive
from tests.sequencing.exhaustive import CRITERIA, best_orders, cost, every_order, large_problem, random_problem

WEBCAM = SequenceProblem(
    demand=(20, 30, 40, 10),
    loads=((36, 67, 40, 37), (51, 62, 51, 68), (43, 65, 47, 51), (46, 60, 57, 60)),
    pace=Fraction(56),
    windows=(Fraction(336, 5),) * 4,
)


def counts(problem, order):
    return tuple(order.count(model) for model in range(len(problem.demand)))


@pytest.mark.parametrize("method", CRITERIA)
@pytest.mark.parametrize("front", [False, True], ids=["", "front"])
@pytest.mark.parametrize("rules", [False, True], ids=["", "rules"])
def test_every_method_but_greedy_matches_exhaustive_search(method, rules, front):
    criteria = CRITERIA[method]
    for seed in range(16):
        problem = random_problem(random.Random(seed), rules=rules, front=front, repeats=1 + seed % 3, units=7)
        orders, lot = every_order(problem), problem.units // problem.repeats
        solution = solve(problem, method)
        assert solution.order in orders
        if method == "bottleneck" and not front:  # the overload only chooses among repeating lots, if any is as good
            orders = best_orders(problem, orders, criteria[:-1])
            orders = [order for order in orders if order[lot:] == order[:-lot]] or orders
        best = best_orders(problem, orders, criteria)[0]
        assert cost(problem, solution.order, criteria) == cost(problem, best, criteria), problem
        assert solution.optimal


def test_the_overload_that_breaks_ties_is_counted_across_the_repeats():
    for seed in range(25):
        lot = random_problem(random.Random(seed), units=6)
        problem = replace(lot, demand=tuple(4 * units // lot.repeats for units in lot.demand), tolerance=Fraction(0))
        repeated = [order * 4 for order in exhaustive.arrangements(tuple(units // 4 for units in problem.demand))]
        best = best_orders(problem, repeated, CRITERIA["bottleneck"])[0]
        assert exhaustive.work_overload(problem, solve(problem).order) == exhaustive.work_overload(problem, best)


@pytest.mark.parametrize("method", ["overload", "bottleneck"])
def test_each_copy_of_a_station_sees_every_kth_unit_and_has_k_paces_for_it(method):
    for seed in range(24):
        draw = random.Random(seed)
        problem = exhaustive.with_copies(draw, random_problem(draw, front=method == "bottleneck", repeats=1 + seed % 2))
        solution, criteria = solve(problem, method), CRITERIA[method]
        best = best_orders(problem, every_order(problem), criteria)[0]
        assert (cost(problem, solution.order, criteria), solution.optimal) == (cost(problem, best, criteria), True)
        measured = metrics.measure(problem, solution.order)
        assert measured.work_overload == exhaustive.work_overload(problem, solution.order)
        assert measured.bottleneck_deviation == exhaustive.bottleneck_deviation(problem, solution.order)


def test_with_copies_the_overload_is_least_for_the_whole_shift():
    for seed in range(25):
        draw = random.Random(seed)
        lot = exhaustive.with_copies(draw, random_problem(draw, units=4))
        problem = replace(lot, demand=tuple(2 * units // lot.repeats for units in lot.demand), tolerance=Fraction(0))
        best = best_orders(problem, every_order(problem), CRITERIA["bottleneck"])[0]
        assert exhaustive.work_overload(problem, solve(problem).order) == exhaustive.work_overload(problem, best)


def test_the_web_camera_lot_repeats_ten_times_with_a_proved_deviation_of_8():
    solution = solve(WEBCAM)
    assert WEBCAM.bottlenecks == (1, 3)
    assert solution.order == solution.order[:10] * 10
    assert metrics.bottleneck_deviation(WEBCAM, solution.order) == 8
    assert solution.optimal


def test_the_papers_own_web_camera_order_has_a_deviation_of_13():
    assert metrics.bottleneck_deviation(WEBCAM, (1, 2, 3, 0, 2, 1, 2, 1, 0, 2) * 10) == 13


def test_greedy_finds_8_on_the_web_camera_and_claims_nothing():
    solution = solve(WEBCAM, "bottleneck-greedy")
    assert metrics.bottleneck_deviation(WEBCAM, solution.order) == 8
    assert (solution.optimal, solution.proved) == (False, ())


def test_greedy_lets_no_model_run_a_whole_unit_ahead():
    problem = large_problem(random.Random(1), 60)
    order = solve(problem, "bottleneck-greedy").order
    assert counts(problem, order) == problem.demand
    assert all(order[:n].count(order[n - 1]) < 1 + n * problem.demand[order[n - 1]] / 60 for n in range(1, 61))


def test_the_shift_is_sequenced_as_one_where_repeating_would_cost_a_violation():
    assert solve(SequenceProblem((3, 3), batches=(Batch(0, 3), Batch(1, 3)))).order in [
        (0, 0, 0, 1, 1, 1),
        (1, 1, 1, 0, 0, 0),
    ]


def test_spacing_holds_across_the_joins_of_a_repeating_lot():
    problem = replace(WEBCAM, spacing=(Spacing("wide lens", frozenset({0, 3}), 1, 3),))
    order = solve(problem).order
    assert order == order[:10] * 10
    assert exhaustive.violations(problem, order) == 0


def test_a_rule_that_cannot_hold_is_broken_as_seldom_as_can_be_proved():
    problem = replace(WEBCAM, spacing=(Spacing("zoom", frozenset({1, 2}), 1, 2),))
    solution = solve(problem)
    assert exhaustive.violations(problem, solution.order) == 70 - 31
    assert "violations" in solution.proved


def test_a_large_lot_keeps_the_level_rule_and_beats_greedy_without_claiming_a_proof():
    problem = large_problem(random.Random(2), 400, models=40, stations=20)
    solution, greedy = solve(problem, time_limit=0.5), solve(problem, "bottleneck-greedy")
    assert counts(problem, solution.order) == problem.demand
    assert metrics.level_deviation(problem, solution.order) < 1
    assert metrics.bottleneck_deviation(problem, solution.order) < metrics.bottleneck_deviation(problem, greedy.order)
    assert not solution.optimal


@pytest.mark.parametrize("method", [*CRITERIA, "bottleneck-greedy"])
def test_a_search_that_is_stopped_at_once_still_gives_a_whole_order(method):
    problem, stop = large_problem(random.Random(3), 3000, models=30), threading.Event()
    stop.set()
    solution = solve(problem, method, time_limit=3600, stop=stop)
    assert counts(problem, solution.order) == problem.demand
    assert not solution.optimal


def test_with_no_time_bottleneck_is_still_as_good_as_a_greedy_order_that_keeps_the_level_rule():
    problems = [random_problem(random.Random(seed), units=30) for seed in range(20)]
    pairs = [(p, solve(p, "bottleneck-greedy").order) for p in problems]
    level = [(problem, greedy) for problem, greedy in pairs if metrics.level_deviation(problem, greedy) < 1]
    assert level
    for problem, greedy in level:
        order = solve(problem, time_limit=0).order
        assert metrics.level_deviation(problem, order) < 1
        assert metrics.bottleneck_deviation(problem, order) <= metrics.bottleneck_deviation(problem, greedy)


def test_a_seed_gives_the_same_order_on_one_thread_and_on_two():
    problem = large_problem(random.Random(4), 150, models=20)

    def after_three_rounds(threads):
        stop, rounds = threading.Event(), []

        def count(metric, value):
            rounds.append(metric)
            if rounds.count("work_overload") > 3:
                stop.set()

        return solve(problem, "overload", time_limit=3600, seed=7, threads=threads, stop=stop, on_progress=count).order

    assert after_three_rounds(1) == after_three_rounds(2)


@pytest.mark.parametrize("method", ["bottleneck", "level"])
def test_after_a_rush_of_one_model_the_order_gets_back_to_the_level_rule(method):
    problem = replace(WEBCAM, front=(0,) * 5)
    order = solve(problem, method, time_limit=0.3).order
    assert order[:5] == problem.front
    assert all(counts(problem, order[: 10 * lots]) == (2 * lots, 3 * lots, 4 * lots, lots) for lots in range(4, 11))


def test_times_too_fine_for_64_bits_give_a_good_order_and_no_proof():
    huge = 10**22
    loads = tuple(tuple(load * huge + model for model, load in enumerate(row)) for row in WEBCAM.loads)
    problem = replace(WEBCAM, loads=loads, pace=Fraction(56 * huge, 1), windows=(Fraction(67 * huge),) * 4)
    solution = solve(problem)
    assert round(metrics.bottleneck_deviation(problem, solution.order) / huge) == 8
    assert solution.proved == ("violations", "level_rule")


@pytest.mark.parametrize(
    "fields", [{"demand": (0, 0)}, {"demand": (1, 1), "front": (0, 0)}, {"demand": (1, 1), "loads": ((1,),)}]
)
def test_a_problem_that_contradicts_itself_is_refused(fields):
    with pytest.raises(SequencingError):
        SequenceProblem(**fields)


def test_a_repeated_lot_does_not_give_one_copy_every_heavy_unit():
    problem = SequenceProblem((50, 50), ((140, 100),), Fraction(60), (Fraction(144),), copies=(2,))
    solution = solve(problem)
    assert (exhaustive.work_overload(problem, solution.order), solution.optimal) == (0, True)
