from fractions import Fraction

import pytest

from solvers.core.problem import BalanceProblem
from solvers.evaluate.margins import margins
from solvers.evaluate.metrics import measure
from solvers.model.design import station_codes
from solvers.model.placement import Placement
from tests.support.ruled_lines import SECOND, line_of


def test_load_metrics_match_the_critical_path_papers_worked_example():
    metrics = measure(line_of([17, 15, 14]), Placement.straight(["1", "2", "3"]), Fraction(21 * SECOND)).metrics
    assert metrics["smoothness_rms"] == pytest.approx(2.08, abs=0.005)
    assert metrics["mad"] == pytest.approx(1.11, abs=0.005)
    assert metrics["smoothness_index"] == pytest.approx(13**0.5)
    assert metrics["line_efficiency"] == pytest.approx(100 * 46 / 63) == 100 - metrics["balance_delay"]


def test_system_loss_is_taken_against_the_cycle_time_and_is_null_with_no_idle_time():
    line, groups = line_of([25, 30, 25, 32, 31]), list("12345")
    assert measure(line, Placement.straight(groups), Fraction(35 * SECOND)).metrics["system_loss"] == pytest.approx(
        7 / 3
    )
    assert measure(line, Placement.straight(groups)).metrics["system_loss"] is None


def test_relatedness_and_flexibility_come_from_the_precedence_graph():
    metrics = measure(line_of([1] * 4, {2: [1], 3: [2]}), Placement.straight(["12", "", "34"])).metrics
    assert metrics["relatedness"] == pytest.approx(2 / 3)
    assert metrics["flexibility_ratio"] == pytest.approx(3 / 6)
    assert metrics["flexibility_ratio_direct"] == pytest.approx(4 / 6)


def test_a_margin_is_the_share_at_which_the_first_station_reaches_the_limit():
    problem = BalanceProblem(line_of([(14, 6), (8, 9)]).product, {"M1": 1, "M2": 3})
    layout = measure(problem, Placement.straight(["1", "2"]))
    heavy, light = margins(problem, layout, Fraction(10 * SECOND))
    assert (heavy.share, heavy.max_share, heavy.rise, heavy.station) == (25, 50, 25, "S1")
    assert (light.max_share, light.station) == (100, None)
    assert {(m.rise, m.station) for m in margins(problem, layout, Fraction(8 * SECOND))} == {(0, "S2")}


def test_new_stations_never_take_a_code_that_is_in_use():
    assert station_codes(["S1", "S3"], 4) == ["S1", "S3", "S4", "S5"]
