from collections import Counter
from fractions import Fraction
from itertools import groupby

import pytest
from pydantic import ValidationError

from sequencing.sequencer import Solution
from service.solving.launch.answer import result_of
from service.solving.sequence_options import SequenceOptions
from service.solving.sequence_problem import ShiftLoads, faults_in_options, known_part
from service.solving.sequence_units import ShiftUnitList, UnitToPlace
from service.solving.sequencing import figures_of, sequence, sequence_units
from solvers.errors import InputError

SECOND = 10**6
PACE = Fraction(60 * SECOND)
LOADS = {"A": 50 * SECOND, "B": 70 * SECOND}


def shift_of(units, **fields):
    counts = Counter(unit.model for unit in units)
    mix = ShiftLoads({model: counts[model] for model in LOADS}, {"S1": list(LOADS.values())}, {"B": ["roof"]}, PACE)
    return mix, ShiftUnitList(units, **fields)


def placed(units, shift=None, **settings):
    return sequence_units(*shift_of(units, **shift or {}), SequenceOptions(**settings))


def painted(*colours, model="A"):
    return [UnitToPlace(model, options={"colour": colour}) for colour in colours]


def colours(units, answer):
    return [units[at].options["colour"] for at in answer.order]


def test_a_rush_order_in_mid_shift_ends_in_time_behind_the_fixed_units():
    units = [UnitToPlace(model) for model in "AB" * 20] + [UnitToPlace("B", "rush", due=16 * PACE)] * 5
    answer = placed(units, {"started": 6, "fixed": 8, "next_launch": 6 * PACE, "transit": 2 * PACE})
    assert answer.order[:8] == tuple(range(8))
    assert [at for at in answer.order[:15] if at >= 40] == [40, 41, 42, 43, 44]
    assert (answer.result.metrics["late"], answer.waits) == (0, {})


def test_the_order_with_the_higher_priority_is_kept_though_two_others_are_late_for_it():
    units = [UnitToPlace("A", name, due=PACE) for name in "xy"] + [UnitToPlace("B", "z", due=PACE, priority=1)] * 2
    answer = placed(units)
    assert (answer.order, answer.result.metrics["late"], answer.result.metrics["lateness"]) == ((2, 3, 0, 1), 2, 180)
    assert answer.result.sequence_status == "optimal"


def test_started_units_are_never_late_and_have_no_waits():
    units = [UnitToPlace("A", "old", due=-PACE, earliest=9 * PACE), UnitToPlace("B")]
    answer = placed(units, {"started": 1, "fixed": 1}, changeovers={"model": 30})
    assert (answer.result.metrics["late"], answer.waits) == (0, {1: 30 * SECOND})


def test_the_line_waits_for_an_earliest_start_only_when_nothing_else_can_go():
    answer = placed([UnitToPlace("B", earliest=10 * PACE)] * 2 + [UnitToPlace("A")] * 3)
    assert (answer.order, answer.waits, answer.result.metrics["waiting"]) == ((2, 3, 4, 0, 1), {3: 7 * PACE}, 420)


def test_an_orders_own_options_count_beside_its_models_and_can_take_them_away():
    units = [UnitToPlace("A", options={"roof": True})] * 2 + [UnitToPlace("B", options={"roof": False})] * 2
    answer = placed([*units, UnitToPlace("B")], spacing={"roof": "1/2"})
    assert set(answer.order[::2]) == {0, 1, 4}


def test_a_rule_may_name_one_value_of_an_option():
    units = painted("red", "red", "red", "blue", "green")
    assert colours(units, placed(units, spacing={"colour:red": "1/2"}))[::2] == ["red"] * 3


def test_changes_of_colour_are_fewest_within_the_longest_run():
    units = painted(*["red"] * 7, *["blue"] * 3)
    answer = placed(units, changeovers={"colour": True}, batches={"colour": {"most": 4}})
    assert [colour for colour, _ in groupby(colours(units, answer))] == ["red", "blue", "red"]
    assert [answer.result.metrics[key] for key in ("changeovers", "changeover_time", "excess")] == [2, 0, 0]


def test_a_table_of_times_decides_the_order_of_colours_and_the_waits():
    units = painted("black", "white", "grey")
    table = {"white": {"grey": 10}, "grey": {"black": "0.5min"}, "*": {"*": "10min"}}
    answer = placed(units, changeovers={"colour": table})
    assert (answer.order, answer.waits) == ((1, 2, 0), {1: 10 * SECOND, 2: 30 * SECOND})
    assert [answer.result.metrics[key] for key in ("changeovers", "changeover_count")] == [40, 2]


def test_a_changeover_is_made_while_the_line_waits():
    mix, shift = shift_of([UnitToPlace("A"), UnitToPlace("B", earliest=3 * PACE)])
    options = SequenceOptions(changeovers={"model": "90s"})
    assert figures_of(mix, shift, options, [0, 1]).waits == {1: 2 * PACE}
    measured = result_of(mix, options, figures_of(mix, shift, options, [1, 0]), Solution((1, 0), False, (), 0.0))
    assert (measured.sequence, measured.metrics["waiting"], measured.sequence_proved) == (("B", "A"), 180, ())


def test_the_criteria_decide_whether_a_soft_rule_gives_way_to_changeovers():
    settings = {"changeovers": {"model": True}, "soft_spacing": {"roof": "1/2"}}
    units = [UnitToPlace(model) for model in "AABB"]
    for criteria, figures in (["changeovers", "soft_excess"], [1, 1]), (["soft_excess", "changeovers"], [2, 0]):
        metrics = placed(units, criteria=criteria, **settings).result.metrics
        assert [metrics["changeovers"], metrics["soft_excess"], metrics["violations"]] == [*figures, 0]


def test_what_the_criteria_leave_out_is_said():
    answer = placed([UnitToPlace("A", "x", due=-PACE)], criteria=["excess"])
    assert answer.result.warnings == ("Due times did not shape the order, because late is not among the criteria.",)


def test_a_rule_that_cannot_hold_is_spread_out_by_excess_and_gathered_by_violations():
    def longest_run(**settings):
        mix = ShiftLoads({"A": 18, "B": 28})
        result = sequence(mix, SequenceOptions(spacing={"A": "1/3"}, **settings), time_limit=2)
        return max(len(list(run)) for model, run in groupby(result.sequence) if model == "A")

    assert longest_run() == 1 < longest_run(criteria=["violations"])


def test_a_rule_may_name_an_option_that_only_other_orders_carry():
    options = SequenceOptions(spacing={"colour:red": "1/2"}, batches={"colour": {}}, changeovers={"colour": True})
    assert sequence_units(*shift_of([UnitToPlace("A")], known_options=["colour"]), options).order == (0,)
    assert not faults_in_options(options, LOADS, {}, ["colour"])
    with pytest.raises(InputError) as refusal:
        sequence_units(*shift_of([UnitToPlace("A")]), options)
    assert [fault.field for fault in refusal.value.faults] == [
        "spacing.colour:red",
        "batches.colour",
        "changeovers.colour",
    ]


def test_settings_can_be_cut_down_to_what_is_known():
    options = SequenceOptions(soft_spacing={"x": "1/2", "A": "1/2"}, changeovers={"model": {"A": {"B": 1, "C": 2}}})
    kept = SequenceOptions(soft_spacing={"A": "1/2"}, changeovers={"model": {"A": {"B": 1}}})
    assert known_part(options, LOADS, {}) == (kept, ["x", "C"])


def test_greedy_keeps_due_times_and_refuses_what_it_cannot_look_at():
    units = [UnitToPlace("A")] * 5 + [UnitToPlace("B", "rush", due=PACE)] * 2
    assert placed(units, sequence="bottleneck-greedy").order[:2] == (5, 6)
    with pytest.raises(InputError, match="cannot look at changeovers"):
        placed(units, sequence="bottleneck-greedy", changeovers={"model": True})


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"criteria": ["late", "late"]}, "given twice"),
        ({"criteria": ["cost"]}, "soft_excess"),
        ({"changeovers": {"colour": False}}, "true to count it"),
        ({"changeovers": {"colour": "soon"}}, "no time"),
        ({"changeovers": {"colour": {"a": {"b": -1}}}}, "above 0"),
        ({"changeovers": {"colour": "25h"}}, "limit of 24 h"),
    ],
)
def test_a_bad_setting_is_refused_with_its_cause(settings, cause):
    with pytest.raises(ValidationError, match=cause):
        SequenceOptions(**settings)
