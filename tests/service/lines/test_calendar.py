import datetime as dt
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from service.common.schemas import parse
from service.lines.calendar import Calendar
from solvers.errors import InputError

HOUR = 3600 * 10**6
MONDAY, SATURDAY = dt.date(2027, 3, 1), dt.date(2027, 3, 6)
BEFORE_SPRING, BEFORE_AUTUMN = dt.date(2027, 3, 27), dt.date(2027, 10, 30)


def shift(name, start, end, *breaks, **more):
    return {"name": name, "start": start, "end": end, "breaks": [{"start": a, "end": b} for a, b in breaks], **more}


THREE = [
    shift("night", "22:00", "06:00", ("02:00", "02:30")),
    shift("early", "6:00", "14:00"),
    shift("late", "14:00", "22:00"),
]


def calendar(**values):
    return parse(Calendar, {"time_zone": "Europe/Berlin", "shifts": THREE, **values})


def test_a_line_with_no_calendar_has_one_8_hour_shift_on_every_day():
    week = Calendar().shifts_between(MONDAY, MONDAY + dt.timedelta(6))
    assert [(each.name, each.working_micros) for each in week] == [("day", 8 * HOUR)] * 7


def test_the_first_shift_is_the_earliest_however_they_are_listed():
    assert calendar().shift(MONDAY).name == "early"


def test_a_night_shift_belongs_to_the_date_on_which_it_starts():
    night = calendar().shift(MONDAY, "night")
    assert (night.start.isoformat(), night.end.isoformat()) == (
        "2027-03-01T21:00:00+00:00",
        "2027-03-02T05:00:00+00:00",
    )
    assert night.breaks[0][0].isoformat() == "2027-03-02T01:00:00+00:00"


@pytest.mark.parametrize(("date", "hours"), [(MONDAY, 7.5), (BEFORE_SPRING, 6.5), (BEFORE_AUTUMN, 8.5)])
def test_a_change_of_the_clock_changes_the_night_but_not_its_break(date, hours):
    night = calendar().shift(date, "night")
    assert night.working_micros == hours * HOUR
    assert [end - start for start, end in night.breaks] == [dt.timedelta(minutes=30)]


def test_a_shift_that_the_clock_skips_is_not_worked():
    short = calendar(shifts=[shift("short", "02:00", "03:00")])
    assert short.shifts_on(BEFORE_SPRING + dt.timedelta(1)) == []


@settings(max_examples=15)
@given(
    st.sampled_from(["Europe/Berlin", "America/Santiago", "Australia/Lord_Howe", "America/New_York"]),
    st.sets(st.integers(0, 7).map(lambda half: f"{half // 2}:{half % 2 * 3}0"), min_size=2, max_size=3),
)
def test_shifts_that_fill_the_day_leave_no_gap_or_overlap_in_a_year(zone, starts):
    starts = sorted(starts)
    shifts = [shift(f"s{at}", start, end) for at, (start, end) in enumerate(pairwise([*starts, starts[0]]))]
    year = calendar(time_zone=zone, shifts=shifts).shifts_between(dt.date(2027, 1, 1), dt.date(2027, 12, 31))
    assert all(first.end == second.start for first, second in pairwise(year))
    assert sum(each.working_micros for each in year) == 365 * 24 * HOUR


def test_availability_takes_its_exact_share_of_the_time_between_breaks():
    assert calendar(availability=0.9).shift(MONDAY, "night").working_micros == 6.75 * HOUR


def test_a_shift_may_have_days_of_its_own():
    weekdays = calendar(shifts=[*THREE[:2], shift("late", "14:00", "22:00", days=["sat"])], working_days=["mon"])
    assert [each.name for each in weekdays.shifts_on(MONDAY)] == ["early", "night"]
    assert [each.name for each in weekdays.shifts_on(SATURDAY)] == ["late"]


def test_an_exception_replaces_the_shifts_of_its_date():
    exceptions = [
        {"date": MONDAY, "note": "Inventory"},
        {"date": SATURDAY, "shifts": ["early", shift("x", "15:00", "17:00")]},
    ]
    special = calendar(working_days=["mon"], exceptions=exceptions)
    assert [each.name for each in special.shifts_between(MONDAY, SATURDAY)] == ["early", "x"]
    with pytest.raises(InputError, match=r"2027-03-01 is a day off \(Inventory\)"):
        special.shift(MONDAY)


def test_the_shift_after_the_last_of_a_week_is_the_first_of_the_next():
    mondays = calendar(working_days=["mon"])
    following = mondays.shift_after(mondays.shift(MONDAY, "night"))
    assert (following.date, following.name) == (dt.date(2027, 3, 8), "early")


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (
            {"shifts": [shift("a", "06:00", "14:30"), THREE[2]]},
            r"'a' \(06:00-14:30\) and 'late' \(14:00-22:00\) overlap",
        ),
        ({"shifts": [shift("a", "22:00", "06:30"), THREE[1]]}, "'a' .* and 'early' .* overlap"),
        ({"shifts": [shift("a", "22:00", "07:00", days=["sun"]), THREE[1]], "working_days": ["mon"]}, "overlap"),
        ({"exceptions": [{"date": MONDAY, "shifts": [shift("x", "05:00", "09:00")]}]}, "around 2027-03-01, .*'night'"),
        ({"shifts": [shift("a", "06:00", "14:00", ("13:45", "14:15"))]}, "break 13:45-14:15 is outside shift 'a'"),
        ({"shifts": [shift("a", "06:00", "14:00", ("9:00", "10:00"), ("9:30", "9:45"))]}, "breaks .* overlap"),
        ({"shifts": [shift("a", "06:00", "07:00", ("06:00", "07:00"))]}, "no time to work"),
        ({"shifts": [shift("a", "06:00", "25:00")]}, "shifts.0.end: '25:00' is not a time of day"),
        ({"shifts": [THREE[1], THREE[1]]}, "two shifts are named 'early'"),
        ({"exceptions": [{"date": MONDAY, "shifts": ["x"]}]}, "names 'x', but the shifts are"),
        ({"exceptions": [{"date": MONDAY}] * 2}, "2027-03-01 has two exceptions"),
        ({"time_zone": "Europe"}, "'Europe' is not a time zone"),
        ({"availability": 95}, "availability"),
    ],
)
def test_a_calendar_that_cannot_be_worked_is_refused_with_the_cause(values, message):
    with pytest.raises(InputError, match=message):
        calendar(**values)


def test_an_unknown_shift_is_refused_with_the_names_of_that_day():
    with pytest.raises(InputError, match="no shift 'day' on 2027-03-01; that day has: early, late, night"):
        calendar().shift(MONDAY, "day")


@pytest.mark.parametrize(("days", "message"), [(-1, "before it starts"), (366, "367 days")])
def test_a_range_runs_forward_and_for_a_year_at_most(days, message):
    with pytest.raises(InputError, match=message):
        calendar().shifts_between(MONDAY, MONDAY + dt.timedelta(days))
