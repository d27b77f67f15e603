"""The papers' own cases, from the table to the result."""

from fractions import Fraction

import numpy as np
import pytest

from service.readers.tasks.read import read_tasks
from solvers.balancer import balance
from solvers.classic.critical_path import theta
from solvers.classic.roy_khan import system_losses
from solvers.core.problem import BalanceProblem
from solvers.model.options import Options
from tests.support.ruled_lines import SECOND, line_of

WEBCAM_DEMAND = {"M1": 20, "M2": 30, "M3": 40, "M4": 10}


def run(path, method, cycle=None, demand=None, basis="weighted", **options):
    cycle_time = cycle and Fraction(cycle) * 10**6
    problem = BalanceProblem(read_tasks(path).product, demand, basis)
    return balance(problem, Options(method=method, cycle_time=cycle_time, time_limit=60, **options))


def loads(result):
    return [station.load for station in result.stations]


@pytest.fixture
def jackson(shared):
    return shared / "benchmarks/scholl/JACKSON.IN2"


def test_theta_is_midway_between_the_cycle_time_and_the_mean_load():
    assert float(theta(33626, Fraction(7400))) == pytest.approx(7062.6)
    assert float(theta(46, Fraction(21))) == pytest.approx(18.17, abs=0.01)


@pytest.mark.parametrize(("cycle", "stations"), [(74, 5), (70, 6), (67, 6)])
def test_the_critical_path_method_on_the_iron_line(examples, cycle, stations):
    assert len(run(examples / "iron.csv", "cpm-lpt", cycle).stations) == stations


def test_the_critical_path_method_gives_the_printed_loads(examples):
    first, second, _, _, fifth = loads(run(examples / "iron.csv", "cpm-lpt", 74))
    assert [first, second, fifth] == pytest.approx([70.29, 59.46, 70.31])


@pytest.mark.parametrize(("cycle", "stations"), [(21, 3), (14, 5), (13, 5), (10, 6)])
def test_the_critical_path_method_on_jackson(jackson, cycle, stations):
    assert len(run(jackson, "cpm-lpt", cycle).stations) == stations


def test_theta_can_be_given_and_is_raised_to_the_longest_task(examples):
    given, low = (run(examples / "iron.csv", "cpm-lpt", 74, parameters={"theta": value}) for value in (60.5, 10))
    assert 47.1 < max(loads(given)) <= 60.5
    assert max(loads(low)) == pytest.approx(47.1)


def test_a_method_is_optimal_only_where_it_meets_a_proved_bound(examples):
    assert [run(examples / "iron.csv", "cpm-lpt", cycle).status for cycle in (74, 70)] == ["optimal", "feasible"]


@pytest.mark.parametrize("method", ["bacterial", "gah1", "gah2", "gah3", "gah4", "comsoal", "roy-khan"])
def test_the_turbocharger_takes_seven_stations(examples, method):
    for seed in range(3):
        result = run(examples / "turbocharger.csv", method, 180, seed=seed)
        assert len(result.stations) == 7
        assert result.metrics["line_efficiency"] == pytest.approx(94.2063, abs=0.001)


def test_uddin_lastra_finds_the_web_cameras_two_layouts(examples):
    result = run(examples / "webcam.csv", "uddin-lastra", None, WEBCAM_DEMAND, "mean", stations=4, alternatives=5)
    assert [layout.cycle_time for layout in result.alternatives] == [59, 59]
    assert [layout.metrics["ssal"] for layout in result.alternatives] == pytest.approx([19.0, 19.8])


def test_system_loss_is_the_range_of_idle_times_over_the_least():
    idle = np.array([[10, 5, 10, 3, 4], [5, 4, 4, 5, 14], [0, 1, 1, 1, 1]], float)
    assert system_losses(idle).tolist() == pytest.approx([7 / 3, 2.5, np.inf])


@pytest.mark.parametrize(
    ("method", "printed"),
    {"lpt": 14.03, "spt": 21.21, "stn": 8.58, "rpw": 13.94, "g-pt-ub": 14.03, "slb": 8.64, "mslk": 8.58}.items(),
)
def test_the_priority_rules_give_the_printed_smoothness_on_the_iron_line(examples, method, printed):
    assert run(examples / "iron.csv", method, 74).metrics["smoothness_rms"] == pytest.approx(printed, abs=0.01)


def test_uddin_lastra_ranks_by_the_ssal_that_is_shown_where_stations_stay_empty():
    line = BalanceProblem(line_of([(3, 2), (5, 2), (8, 8), (8, 7), (4, 2), (8, 1)]).product, {"M1": 7, "M2": 3})
    options = Options(5, Fraction(14 * SECOND), method="uddin-lastra", parameters={"runs": 100}, alternatives=99)
    ssal = [layout.metrics["ssal"] for layout in balance(line, options).alternatives]
    assert len(set(ssal)) > 1 and ssal == sorted(ssal)


def test_a_method_with_one_layout_says_what_alternatives_need(examples):
    plain, smoothed = (
        run(examples / "webcam.csv", "rpw", 80, alternatives=2, smooth=smooth) for smooth in (None, {"ssal": 1})
    )
    assert plain.warnings == ("rpw gave one layout: alternatives to it need stage 2 (--smooth ssal)",)
    assert (len(smoothed.alternatives), smoothed.warnings) == (2, ())
