from collections import Counter
from fractions import Fraction

import pytest
from pydantic import ValidationError

from service.solving.sequence_options import SequenceOptions
from service.solving.sequence_problem import ShiftLoads
from service.solving.sequence_result import most_help, running_deviations
from service.solving.sequencing import sequence
from solvers.errors import InputError

SECOND = 10**6
DEMAND = {"A": 4, "B": 6, "C": 2}
LOADS = {"front": [8 * SECOND, 9 * SECOND, 17 * SECOND], "rear": [12 * SECOND, 7 * SECOND, 9 * SECOND]}
MIX = ShiftLoads(DEMAND, LOADS, {"A": ["roof"], "C": ["roof"]})


def test_the_pace_is_the_highest_weighted_load_unless_given():
    result = sequence(MIX)
    assert (result.pace, result.bottlenecks, result.windows) == (10, ("front",), {"front": 12, "rear": 12})
    assert sequence(ShiftLoads(DEMAND, LOADS, pace=Fraction(20 * SECOND))).metrics["work_overload"] == 0


def test_a_window_is_a_time_or_a_percentage_for_a_station_by_code_or_number():
    assert sequence(MIX, SequenceOptions(window=11, windows={"2": "150%"})).windows == {"front": 11, "rear": 15}
    assert sequence(MIX, SequenceOptions(windows={"front": 17})).windows == {"front": 17, "rear": 12}


def test_the_walk_adds_up_to_the_figures():
    result = sequence(MIX)
    assert sum(step.overload.sum() for step in result.walk()) == result.metrics["work_overload"] == 10
    ((code, deviations),) = running_deviations(result)
    assert (code, abs(deviations).max()) == ("front", result.metrics["bottleneck_deviation"])
    assert most_help(result, 1) == [(result.sequence.index("C") + 1, "C", "front", 5)]


def test_a_spacing_rule_names_an_option_or_a_model():
    result = sequence(MIX, SequenceOptions(spacing={"roof": "1/2", "B": "1/2"}))
    assert {result.sequence[0::2], result.sequence[1::2]} & {("B",) * 6}
    assert result.metrics["violations"] == 0


def test_a_rule_that_cannot_hold_warns_and_says_where_it_is_broken():
    result = sequence(ShiftLoads({"A": 3}), SequenceOptions(spacing={"A": "2/3"}))
    assert result.sequence_violations[0]["message"] == "Units 1 to 3: 3 with A, where at most 2 in 3 may be."
    assert "room for 2 of 3 units" in result.warnings[0]


def test_a_models_own_batch_size_overrules_the_one_for_all():
    result = sequence(MIX, SequenceOptions(batches={"*": {"least": 2}, "B": {"least": 6}}))
    assert "BBBBBB" in "".join(result.sequence)
    assert result.metrics["violations"] == 0


def test_started_units_stay_first_whatever_they_break_and_held_units_come_last():
    result = sequence(MIX, SequenceOptions(spacing={"A": "1/3"}, front=["B"]), started=["A", "A"], held=["C", "C"])
    assert (result.sequence[:2], result.sequence[-2:]) == (("A", "A"), ("C", "C"))
    assert Counter(result.sequence) == DEMAND
    assert (result.sequence_status, result.metrics["violations"]) == ("feasible", 1)


@pytest.mark.parametrize("where", ["started", "held"])
def test_a_shift_with_nothing_left_to_choose_is_returned_as_it_is(where):
    assert sequence(ShiftLoads({"A": 2, "B": 1}), **{where: ["A", "A", "B"]}).sequence == ("A", "A", "B")


def test_every_fault_in_the_settings_is_reported_at_once():
    options = SequenceOptions(spacing={"rof": "1/2"}, batches={"D": {}}, front=["C"] * 3, windows={"S9": 5})
    with pytest.raises(InputError) as refusal:
        sequence(MIX, options)
    assert [fault.field for fault in refusal.value.faults] == ["spacing.rof", "batches.D", "windows.S9", "front"]
    assert "The options are roof" in str(refusal.value)


@pytest.mark.parametrize(("units", "cause"), [(0, "no demand"), (100_001, "limit of 100,000")])
def test_no_demand_and_too_much_are_refused(units, cause):
    with pytest.raises(InputError, match=cause):
        sequence(ShiftLoads({"A": units}))


@pytest.mark.parametrize("ratio", ["3/2", "0/4", "1/0", "half", "1/5000"])
def test_an_impossible_ratio_is_refused(ratio):
    with pytest.raises(ValidationError, match="ratio"):
        SequenceOptions(spacing={"roof": ratio})


def test_a_table_or_a_layout_is_sequenced_for_its_transport(examples):
    import taktline

    lot = {"M1": 2, "M2": 3, "M3": 4, "M4": 1}
    layout = taktline.balance(examples / "webcam.csv", stations=4, demand=lot)
    for line in (examples / "webcam-loads.csv", layout):
        result = taktline.sequence(line, demand=lot, transport="free", buffers={"S1": 1}, variation=0.1, runs=30)
        assert (result.sequence_method, result.sequence_status) == ("finish", "optimal")
        assert result.outlook["finish_p95"] > result.outlook["finish_time"] == result.metrics["finish_time"]
        assert (result.outlook["variation"], result.outlook["chance"]) == ("10%", None)
