import datetime as dt
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from service.lines.working_time import WorkingShift
from solvers.errors import InputError

MINUTE = 60 * 10**6
START = dt.datetime(2027, 3, 1, 6, tzinfo=dt.UTC)


def at(minute):
    return START + dt.timedelta(minutes=minute)


def shift(*breaks, availability=Fraction(1)):
    return WorkingShift(START.date(), "day", START, at(60), tuple((at(a), at(b)) for a, b in breaks), availability)


def test_a_unit_may_end_as_a_break_starts_but_none_starts_then():
    times = shift((20, 30)).unit_times(10 * MINUTE, places=2, count=3)
    assert times == [(at(0), at(20)), (at(10), at(40)), (at(30), at(50))]


def test_work_that_does_not_fit_runs_on_as_overtime():
    assert shift((50, 60)).unit_times(25 * MINUTE, 1, 3)[-1] == (at(60), at(85))


def test_availability_stretches_the_work_so_that_the_takt_fills_the_shift():
    slow = shift((20, 30), availability=Fraction(9, 10))
    assert slow.unit_times(slow.working_micros / 7, 1, 7)[-1][1] == slow.end


def test_a_pace_that_is_no_whole_microsecond_does_not_drift():
    assert shift().unit_times(Fraction(60 * MINUTE, 9973), 1, 9973)[-1][1] == at(60)


@given(
    breaks=st.sets(st.integers(0, 11)),
    pace=st.integers(1, 9),
    stations=st.integers(1, 4),
    first=st.integers(-10, 70),
)
def test_times_match_a_walk_through_the_shift_minute_by_minute(breaks, pace, stations, first):
    worked = [minute for minute in range(first, 300) if minute // 5 not in breaks]
    expected = [(at(worked[unit * pace]), at(worked[(unit + stations) * pace - 1] + 1)) for unit in range(8)]
    one = shift(*((5 * index, 5 * index + 5) for index in sorted(breaks)))
    assert one.unit_times(pace * MINUTE, stations, 8, at(first)) == expected
    assert one.after(pace * stations * MINUTE, at(first)) == expected[0][1]
    assert one.worked_by(expected[0][1]) - one.worked_by(at(first)) == pace * stations * MINUTE


def test_work_that_would_never_end_is_refused():
    with pytest.raises(InputError, match="after the year 9999"):
        shift().unit_times(10**17, 10, 1)
