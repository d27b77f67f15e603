"""The published cases, the edges, and what a caller may rely on."""

import csv
import threading
from fractions import Fraction

import numpy as np
import pytest

from service.readers.tasks.read import read_tasks
from service.solving.verdict import verdict_on
from solvers.balancer import METHOD_NAMES, balance
from solvers.control import Control
from solvers.core.problem import BalanceProblem
from solvers.errors import InputError
from solvers.model.options import Options
from solvers.model.product import Product, Task
from solvers.model.rules import Rules
from tests.support.ruled_lines import SECOND, line_of

pytestmark = pytest.mark.usefixtures("kernels")

WEBCAM_DEMAND = {"M1": 20, "M2": 30, "M3": 40, "M4": 10}


@pytest.fixture
def webcam(examples):
    return read_tasks(examples / "webcam.csv").product


def seconds(value):
    return Fraction(str(value)) * SECOND


def long_line(tasks):
    random = np.random.default_rng(3)
    times = [tuple(row) for row in random.integers(1, 90, (tasks, 3)).tolist()]
    return line_of(times, {task: [int(random.integers(1, task))] for task in range(2, tasks + 1)})


def test_the_web_camera_has_one_best_layout(webcam):
    result = balance(BalanceProblem(webcam, WEBCAM_DEMAND), Options(stations=4))
    assert (result.status, result.smoothing_status, result.best, result.lower_bound) == ("optimal", "optimal", 56, 56)
    assert [station.tasks for station in result.stations] == [("1", "4", "6"), ("2", "3"), ("5", "7", "8"), ("9", "10")]
    assert [station.load for station in result.stations] == [47, 56, 52, 56]
    assert [station.ssal for station in result.stations] == [7.85, 4.15, 1.65, 5.35]
    assert result.stations[0].model_loads == {"M1": 36, "M2": 67, "M3": 40, "M4": 37}
    assert result.gap == 0 and result.metrics["ssal"] == 19


def test_on_mean_times_the_web_camera_has_the_papers_two_layouts(webcam):
    result = balance(BalanceProblem(webcam, WEBCAM_DEMAND, "mean"), Options(stations=4, alternatives=5))
    assert result.cycle_time == 59
    assert [layout.metrics["ssal"] for layout in result.alternatives] == [19, 19.8]


def test_peak_times_need_69_though_every_single_model_fits_68(webcam):
    # The peaks sum to 264, so at 68 the first station needs 60 or more, and its possible loads jump from 57 to 69.
    assert balance(BalanceProblem(webcam, WEBCAM_DEMAND, "peak"), Options(stations=4)).cycle_time == 69
    each_model_fits = Options(stations=4, rules=Rules(max_model_load=Fraction(1)))
    assert balance(BalanceProblem(webcam, WEBCAM_DEMAND), each_model_fits).cycle_time == 68


def test_a_proof_under_rules_says_what_it_holds_within(webcam):
    assert balance(BalanceProblem(webcam), Options(stations=4)).within is None
    result = balance(BalanceProblem(webcam), Options(stations=4, rules=Rules(fixed={"6": 3})))
    assert verdict_on(result).sentence.startswith("Proved best with the fixed tasks:")


def test_the_turbocharger_needs_7_stations_and_the_iron_a_cycle_of_68_74(examples):
    turbocharger = balance(
        BalanceProblem(read_tasks(examples / "turbocharger.csv").product), Options(cycle_time=seconds(180))
    )
    assert (turbocharger.status, turbocharger.best) == ("optimal", 7)
    assert turbocharger.metrics["line_efficiency"] == pytest.approx(94.2063, abs=1e-4)
    iron = balance(BalanceProblem(read_tasks(examples / "iron.csv").product), Options(stations=5, smooth={}))
    assert (iron.status, iron.cycle_time) == ("optimal", 68.74)


def test_buxey_is_proved_in_both_stages_on_7_to_14_stations(shared):
    buxey = BalanceProblem(read_tasks(shared / "benchmarks/scholl/BUXEY.IN2").product)
    results = [balance(buxey, Options(stations=stations)) for stations in range(7, 15)]
    assert [result.cycle_time for result in results] == [47, 41, 37, 34, 32, 28, 27, 25]
    assert {(result.status, result.smoothing_status) for result in results} == {("optimal", "optimal")}
    smoothest = balance(buxey, Options(stations=8, smooth={"smoothness": 1}, alternatives=5))
    assert [layout.metrics["smoothness_index"] for layout in smoothest.alternatives] == [2] * 5


def test_no_answer_contradicts_a_published_optimum(shared):
    with (shared / "benchmarks/scholl-type2.csv").open() as listing:
        for case in list(csv.DictReader(listing))[::12]:
            problem = BalanceProblem(read_tasks(shared / "benchmarks" / case["file"]).product)
            result = balance(problem, Options(stations=int(case["stations"]), smooth={}, time_limit=0.2))
            assert result.lower_bound <= int(case["best"]) and result.best >= int(case["lower"])


def test_a_tenth_and_two_tenths_fit_a_cycle_of_three_tenths():
    assert balance(line_of([0.1, 0.2]), Options(cycle_time=seconds(0.3))).best == 1


def test_a_task_longer_than_the_cycle_is_infeasible_and_named():
    result = balance(line_of([3, 12.5, 4]), Options(cycle_time=seconds(10)))
    assert (result.status, result.layout) == ("infeasible", None)
    assert result.reason.startswith("task 2 (12.5 s) cannot fit the cycle time of 10 s. ")


@pytest.mark.parametrize("times", [[5], [0], [0, 0, 0], [0, 4, 0], [(0, 3), (0, 2)]])
@pytest.mark.parametrize("asked", [{"stations": 5}, {"stations": (1, 3)}, {"cycle_time": seconds(10**9)}])
def test_one_task_zero_times_and_spare_stations_all_work(times, asked):
    result = balance(line_of(times), Options(**asked, alternatives=2))
    assert result.status == "optimal"
    assert sorted(task for station in result.stations for task in station.tasks) == [
        str(k + 1) for k in range(len(times))
    ]


def test_no_station_stays_empty_while_another_has_two_tasks():
    result = balance(line_of([9, 1, 1, 1]), Options(stations=4, smooth={}))
    assert [len(station.tasks) for station in result.stations] == [1, 1, 1, 1]


def test_spent_tolerance_is_shown_with_what_it_bought_and_counts_in_the_gap():
    line = line_of([(10, 0), (10, 0), (0, 12), (0, 8)])
    assert balance(line, Options(stations=2, tolerance=Fraction(0))).metrics["ssal"] == 20
    result = balance(line, Options(stations=2, tolerance=Fraction(1, 10)))
    assert (result.status, result.best, result.cycle_time, result.gap) == ("optimal", 10, 11, 10)
    assert (result.tolerance.spent, result.tolerance.before, result.tolerance.after) == (10, {"ssal": 20}, {"ssal": 2})


def test_progress_only_improves_and_a_stop_returns_the_best_so_far():
    heard, stop = [], threading.Event()

    def listen(progress):
        heard.append(progress)
        if len(heard) == 2:
            stop.set()

    result = balance(long_line(400), Options(stations=60, time_limit=3600, threads=1), Control(stop, listen))
    bests, bounds = [progress.best for progress in heard], [progress.lower_bound for progress in heard]
    assert bests == sorted(bests, reverse=True) and bounds == sorted(bounds)
    assert result.status == "feasible" and result.best <= bests[-1] < bests[0]


def test_a_solve_stopped_before_it_starts_still_has_a_layout():
    stop = threading.Event()
    stop.set()
    assert len(balance(long_line(100), Options(stations=10), Control(stop)).stations) == 10


def test_one_thread_and_a_seed_give_the_same_answer():
    options = Options(stations=5, threads=1, seed=7, alternatives=3, time_limit=600)
    assert balance(long_line(20), options).alternatives == balance(long_line(20), options).alternatives


def test_sums_that_could_overflow_are_refused():
    day = 24 * 3600 * SECOND
    product = Product(("A", "B"), tuple(Task(str(k), (day - k, day - 2 * k)) for k in range(50)))
    with pytest.raises(InputError, match="62 bits"):
        balance(BalanceProblem(product, {"A": 49_999, "B": 50_000}), Options(stations=20))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (Options(), "give the number of stations"),
        (Options(stations=2, method="best"), "unknown method best"),
        (Options(stations=2, smooth={"system-loss": 1}), "needs a given cycle time"),
        (Options(stations=(2, 3), cycle_time=seconds(9)), "range of stations"),
        (Options(stations=2, max_moves=1), "layout to start from"),
        (Options(stations=2, method="rpw", rules=Rules(fixed={"1": 1})), "cannot honour plant rules"),
    ],
)
def test_options_that_make_no_sense_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        balance(line_of([1, 2]), options)


@pytest.mark.parametrize("method", METHOD_NAMES[1:])
def test_a_published_method_refuses_a_kind_of_line_that_it_does_not_support(webcam, method):
    with pytest.raises(InputError, match=f"{method} cannot balance a U-line; use two-stage"):
        balance(BalanceProblem(webcam), Options(stations=4, method=method, shape="u"))


def test_a_line_that_is_past_the_limits_is_not_called_impossible(monkeypatch):
    monkeypatch.delattr("solvers.stage2.driver.solve")  # it would use up the time limit before the refusal
    chain = line_of([40, 25] * 600, {task + 1: [task] for task in range(1, 1200)})
    cycle_time = Fraction(60 * SECOND)
    for kind in ({}, {"shape": "two-sided"}, {"crew": 2}):
        with pytest.raises(InputError, match=r"needs 1,200 .* past the limit of 1,000"):
            balance(chain, Options(cycle_time=cycle_time, **kind))
    ruled = balance(chain, Options(cycle_time=cycle_time, rules=Rules(apart=(("1", "2"),))))
    assert "within the limit of 1,000 stations" in ruled.reason


def test_a_bound_that_a_layout_contradicts_proves_nothing(monkeypatch):
    monkeypatch.setattr("solvers.parallel.run.ParallelRun.bound", lambda *_: 4)
    line = line_of([30] * 4, {})
    result = balance(line, Options(cycle_time=seconds(120), parallel=2, smooth={}))
    assert (result.status, result.best, result.lower_bound) == ("feasible", 1, 4)
