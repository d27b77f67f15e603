"""Sharing orders out among shifts, held against exhaustive search. A unit takes a minute, and a shift has a few."""

import datetime as dt
import itertools
from collections import Counter

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from service.lines.working_time import WorkingShift
from service.plans.filling.choosing import Backlog
from service.plans.filling.room import Need, Room

START, MINUTE = dt.datetime(2027, 3, 1, tzinfo=dt.UTC), dt.timedelta(minutes=1)
LENGTH, APART, SHIFTS = 6, 10, 3
LAUNCHES = [shift * APART + minute for shift in range(SHIFTS) for minute in range(LENGTH)]


def rooms():
    starts = (START + shift * APART * MINUTE for shift in range(SHIFTS))
    return [
        Room(
            WorkingShift(START.date(), "s", at, at + LENGTH * MINUTE),
            np.full((2, 1), 6e7),
            np.ones(2, bool),
            np.zeros(2),
            1,
        )
        for at in starts
    ]


@st.composite
def needs(draw, earliest):
    first = draw(earliest)
    due = draw(st.integers(first, LAUNCHES[-1] + 1))
    return draw(st.integers(0, 1)), draw(st.integers(1, 7)), START + due * MINUTE, START + first * MINUTE


def book_of(drawn):
    listed = [Need(str(at), model, units, 0, due, first) for at, (model, units, due, first) in enumerate(drawn)]
    return Backlog(listed, rooms(), {}, level=True, horizon=rooms()[-1].hours.end)


def can_all_be_on_time(chosen):
    left = Counter({need: need.units for need in chosen})
    for launch in (START + minute * MINUTE for minute in LAUNCHES):
        ready = [need for need in +left if need.earliest <= launch and launch + MINUTE <= need.due]
        left.subtract(sorted(ready, key=lambda need: need.due)[:1])
    return not +left


def fewest_late(book):
    subsets = (chosen for size in range(len(book.needs) + 1) for chosen in itertools.combinations(book.needs, size))
    return len(book.needs) - max(len(chosen) for chosen in subsets if can_all_be_on_time(chosen))


@settings(max_examples=150)
@given(st.lists(needs(st.just(0)), min_size=1, max_size=6))
def test_as_few_orders_are_late_as_can_be(drawn):
    book = book_of(drawn)
    choice = book.leaving(())
    assert choice.shortfall.late == [fewest_late(book)]
    assert sum(share.total() for share in choice.shares.values()) == min(
        len(LAUNCHES), sum(n.units for n in book.needs)
    )


@settings(max_examples=150)
@given(st.lists(needs(st.integers(0, LAUNCHES[-1])), min_size=1, max_size=6))
def test_with_earliest_starts_none_is_late_if_none_need_be(drawn):
    book = book_of(drawn)
    choice = book.leaving(())
    assert (choice.shortfall.late == [0]) == (fewest_late(book) == 0)
    for shift, share in choice.shares.items():
        for minute in range(LENGTH):
            since = START + (shift * APART + minute) * MINUTE
            assert sum(share[need.order] for need in book.needs if need.earliest >= since) <= LENGTH - minute
