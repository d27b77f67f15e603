from fractions import Fraction

import pytest

from service.solving.actions import resolve
from service.solving.schemas import BalanceOptions
from solvers.errors import InputError
from tests.support.ruled_lines import SECOND, line_of


def resolved(demand=None, **given):
    return resolve(line_of([1]).product, demand, BalanceOptions.given(**given))


def test_options_are_read_as_people_write_them():
    options = resolved(stations="4-6", smooth="SSAL=1, relatedness=0.5", tolerance="1.5%")
    assert options.stations == (4, 6)
    assert (options.smooth, options.tolerance) == ({"ssal": 1, "relatedness": 0.5}, Fraction(3, 200))
    assert resolved(cycle_time="1min 30s").cycle_time == resolved(cycle_time=90).cycle_time == 90 * SECOND


def test_with_no_goal_the_cycle_time_is_the_files_own_or_the_takt():
    assert resolved({"M1": 7}).cycle_time == Fraction(8 * 3600 * SECOND, 7)
    assert resolved({"M1": 450}, shift_length="7h30min").cycle_time == 60 * SECOND
    assert resolved({"M1": 7}, stations=3).cycle_time is None


def test_every_bad_option_is_named_at_once():
    with pytest.raises(InputError) as refusal:
        BalanceOptions.given(stations="1001", cycle_time="-3", smooth="flat", tolerance="x", time_limit=3601)
    assert {fault.field for fault in refusal.value.faults} == {
        "stations",
        "cycle_time",
        "smooth",
        "tolerance",
        "time_limit",
    }
    assert "limit of 1,000" in str(refusal.value)
