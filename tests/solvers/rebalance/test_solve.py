import random
import threading
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

from solvers.balancer import balance
from solvers.control import Control
from solvers.errors import InputError
from solvers.evaluate.metrics import measure
from solvers.model.options import OBJECTIVES, Options
from solvers.model.placement import Move, Placement
from solvers.model.rules import Rules
from solvers.rebalance import rounds, setting
from solvers.rebalance.trade_off import trade_off
from tests.support.ruled_lines import KINDS, SECOND, every_layout, layout_of, line_of, random_problem, random_rules

CASES = 25
SEEDS = pytest.mark.parametrize("seed", range(CASES))


class Case:
    """Today's layout may break anything, lack tasks, have one too many, and have a station more or fewer."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.problem = problem = random_problem(rng)
        self.rules = random_rules(rng, problem, 3, rng.sample(KINDS, rng.choice([0, 1, 2])))
        count = rng.choice([2, 3, 3, 4])
        places = [rng.randrange(count) for _ in problem.ids]
        order = [problem.ids[task] for task in problem.working_order]
        self.old = dict(zip(order, sorted(places) if rng.random() < 0.7 else places, strict=True))
        if rng.random() < 0.4:
            self.old["gone"] = self.old.pop(rng.choice(order))
        self.start = layout_of(*([task for task, at in self.old.items() if at == s] for s in range(count)))

    def options(self, **options):
        return Options(stations=3, rules=self.rules, start=self.start, threads=1, **options)

    def moves(self, assignment):
        return sum(self.old.get(task, at) != at for task, at in zip(self.problem.ids, assignment, strict=True))

    def layouts(self, cycle_time=None):
        found = every_layout(self.problem, 3, self.rules, cycle_time)
        return [(self.moves(assignment), cycle, groups) for assignment, groups, cycle in found]


@cache
def layouts_of(seed):
    return Case(seed).layouts()


def moved(result):
    return sum(bool(move.source and move.target) for move in result.moves)


def least_cycle(layouts, limit):
    return min((cycle for moves, cycle, _ in layouts if moves <= limit), default=None)


@SEEDS
def test_the_best_layout_within_a_move_limit_is_that_of_exhaustive_search(seed):
    case, layouts = Case(seed), layouts_of(seed)
    for limit in (0, 1, 2, 3, None):
        result = balance(case.problem, case.options(max_moves=limit, smooth={}))
        best = least_cycle(layouts, 6 if limit is None else limit)
        assert result.status == ("infeasible" if best is None else "optimal")
        if best is not None:
            assert result.layout.cycle_micros == best
            assert moved(result) == min(moves for moves, cycle, _ in layouts if cycle <= best)


@SEEDS
def test_the_fewest_moves_for_a_cycle_time_are_those_of_exhaustive_search(seed):
    case = Case(seed)
    cycle_time = Fraction(case.rng.randint(8, 14) * SECOND)
    fewest = min((moves for moves, _, _ in case.layouts(cycle_time)), default=None)
    result = balance(case.problem, case.options(cycle_time=cycle_time))
    assert result.status == ("infeasible" if fewest is None else "optimal")
    if fewest is not None:
        assert (result.objective, result.best, result.lower_bound, moved(result)) == ("moves", fewest, fewest, fewest)


@SEEDS
def test_stage_2_ranks_the_layouts_within_the_move_limit(seed):
    case = Case(seed)
    layouts, name = layouts_of(seed), case.rng.choice(["ssal", "smoothness", "mad", "relatedness"])
    result = balance(
        case.problem, case.options(max_moves=3, smooth={name: 1}, tolerance=Fraction(1, 4), alternatives=3)
    )
    if (best := least_cycle(layouts, 3)) is None:
        assert result.status == "infeasible"
        return
    longest = best * Fraction(5, 4) if case.problem.mixed else best
    choices = [
        measure(case.problem, layout_of(*groups)) for moves, cycle, groups in layouts if moves <= 3 and cycle <= longest
    ]
    values = sorted((layout.metrics[OBJECTIVES[name]] for layout in choices), reverse=name == "relatedness")
    assert result.smoothing_status == "optimal"
    assert [layout.metrics[OBJECTIVES[name]] for layout in result.alternatives] == pytest.approx(values[:3])
    assert moved(result) <= 3


@SEEDS
def test_the_trade_off_is_that_of_exhaustive_search(seed):
    case, layouts = Case(seed), layouts_of(seed)
    curve = trade_off(case.problem, case.options())
    best = least_cycle(layouts, 6)
    end = min((moves for moves, cycle, _ in layouts if cycle == best), default=-1)
    found = [(step.max_moves, step.result.layout and step.result.layout.cycle_micros) for step in curve.steps]
    assert found == [(limit, least_cycle(layouts, limit)) for limit in range(end + 1)]
    assert all(step.result.status in ("optimal", "infeasible") for step in curve.steps)
    assert (curve.unconstrained.reason is None) == bool(layouts)


@pytest.mark.parametrize("engine", ["tree", "annealing", "cp-sat"])
def test_each_search_alone_finds_the_best_layout(engine):
    """Together, one could cover for another."""
    for seed in range(CASES):
        case, best = Case(seed), least_cycle(layouts_of(seed), 3)
        if best is None:
            continue
        ruled = setting.begin(case.problem, case.options(time_limit=600), Control())
        search = setting.rounds_for(ruled)
        front = search.front
        for turn in range(12):
            if engine == "tree":
                search._prove_cycle(3)
            elif engine == "annealing":
                rounds.shorten_cycle(front, front.run(5000, (turn,), search.clock), 3)
            else:
                search.number = 20
                search._ask_sat(front.cycle_to_beat(3), 3)
        assert front.best_within(3).cycle * ruled.run.tick == best
        assert engine == "annealing" or front.cycle_bound(3) == front.best_within(3).cycle


def test_new_and_removed_tasks_are_listed_but_not_counted():
    result = balance(line_of([3, 3, 2]), Options(start=layout_of("1", "29"), max_moves=0, smooth={}))
    assert result.cycle_time == 5
    assert [(move.task, move.source is None, move.target is None) for move in result.moves] == [
        ("9", False, True),
        ("3", True, False),
    ]


def test_taking_a_station_out_does_not_rename_or_move_the_rest():
    options = Options(start=layout_of("1", "2", "3"), station_codes=("S1", "S3"))
    result = balance(line_of([4, 1, 3]), options)
    assert result.moves == (Move("2", "S2", "S3"),)


def test_a_rule_whose_number_now_means_another_station_is_warned_of():
    options = Options(start=layout_of("1", "2", "3"), station_codes=("S1", "S3"), rules=Rules(fixed={"2": 2}))
    assert "station 2 is now S3, and was S2" in balance(line_of([4, 1, 3]), options).warnings[0]


def test_a_layout_without_the_lines_codes_is_matched_by_number():
    result = balance(line_of([1, 1]), Options(start=layout_of("1", "2"), station_codes=("A", "B"), max_moves=0))
    assert (result.moves, [station.code for station in result.stations]) == ((), ["A", "B"])


def test_too_few_moves_says_how_many_it_takes():
    options = Options(start=layout_of("1234", ""), cycle_time=Fraction(2 * SECOND), max_moves=1)
    result = balance(line_of([1, 1, 1, 1]), options)
    assert result.status == "infeasible"
    assert result.reason == "no layout exists on 2 stations at a cycle time of 2 s within 1 move; it takes 2"


def test_conflicting_rules_are_blamed_before_the_move_limit():
    options = Options(start=layout_of("1", "2"), max_moves=0, rules=Rules(fixed={"1": 2, "2": 1}))
    assert "it follows task 1" in balance(line_of([1, 1], {2: [1]}), options).reason


def test_a_layout_of_another_product_is_refused():
    with pytest.raises(InputError, match="none of the product's tasks"):
        balance(line_of([1, 1]), Options(start=layout_of("8", "9")))


def long_line():
    problem = line_of(np.random.default_rng(1).uniform(1, 9, 120).round(3).tolist())
    return problem, Placement.straight((problem.ids[at::10] for at in range(10)), "ABCDEFGHIJ")


def test_stopping_gives_the_best_layout_so_far_and_claims_no_proof():
    problem, start = long_line()
    stop = threading.Event()
    control = Control(stop, lambda progress: progress.best and stop.set())
    result = balance(problem, Options(start=start, max_moves=40, time_limit=3600), control)
    assert result.status == "feasible"
    assert result.lower_bound < result.best
    assert moved(result) <= 40


def test_one_thread_and_a_seed_give_the_same_layout(monkeypatch):
    monkeypatch.setattr(rounds, "FIRST_STEPS", 2000)
    problem, start = long_line()
    options = Options(start=start, max_moves=4, threads=1, time_limit=600, smooth={})
    assert balance(problem, options).stations == balance(problem, options).stations
