"""When each unit is launched and leaves. Plain Python, so that a small shift needs no compiler; see `compiled`.

Units keep their order, and the k copies of a station take them in turn. Each function is given a row of `times` for
each position, fills `passage`, and adds to `tally`. The arrays of a `Track` are rings whose length is a power of two.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

LAUNCH, CLEARED, END = range(3)  # rows of a passage; a launch is cleared when the next one could follow
WORKING, BLOCKED, HOLDS_UP = range(3)  # rows of a tally
EMPTY = -1
TIE = 1e-3  # a shorter delay is an error of floats


class Track(NamedTuple):
    """A line and its scratch space. The arrays of one dimension are by station, but for `units` and `moved`."""

    pace: float
    travel: float  # the part of a step in which the line moves: the pace, or 0 if it indexes
    places: int  # that a unit passes, one for each copy
    copies: Ints
    buffers: Ints
    first: Ints  # the steps from a launch to the station
    span: Ints  # the steps from there until the work must be done
    slack: Floats  # by how much the window ends before that step
    entered: Floats  # [unit, station]
    left: Floats  # [unit, station]
    units: Ints  # by the step of their launch
    moved: Floats  # by step
    free: Floats  # by operator of a U, who serves a station from each end of the line; otherwise empty


def run_free(
    track: Track,
    times: Floats,
    rows: Ints,
    setups: Floats,
    earliest: Floats,
    start: float,
    passage: Floats,
    tally: Floats,
) -> None:
    """A unit leaves a station when it is done and has a place to go to. Each station makes each changeover."""
    copies, buffers, entered, left = track.copies, track.buffers, track.entered, track.left
    stations, mask, cleared = len(copies), len(left) - 1, start
    for unit in range(len(rows)):
        row, setup, here, before = rows[unit], setups[unit], unit & mask, (unit - 1) & mask
        ready = arrives = done_before = max(cleared + setup, earliest[unit])
        passage[LAUNCH, unit] = arrives
        for station in range(stations):
            enters = max(arrives, ready, entered[before, station] if unit else start)
            done = enters + times[row, station]
            leaves = max(done, left[before, station] if unit else start)
            was_starved, keeps_waiting = enters > ready + TIE, enters > done_before + TIE
            if station + 1 < stations:
                ahead, places = unit - copies[station + 1], buffers[station]
                ready = (left[ahead & mask, station + 1] if ahead >= 0 else start) + setup
                keeps_waiting = keeps_waiting or done > ready + TIE
                if places == 0:
                    leaves = max(leaves, ready)
                elif unit >= places:
                    leaves = max(leaves, entered[(unit - places) & mask, station + 1])
            entered[here, station], left[here, station] = enters, leaves
            tally[WORKING, station] += done - enters
            tally[BLOCKED, station] += leaves - done
            tally[HOLDS_UP, station] += keeps_waiting and not was_starved and leaves <= done + TIE
            arrives, done_before = leaves, done
        ahead = unit + 1 - copies[0]
        cleared = max(passage[LAUNCH, unit] + track.pace, left[ahead & mask, 0] if ahead >= 0 else start)
        passage[CLEARED, unit], passage[END, unit] = cleared, arrives


def run_in_steps(
    track: Track,
    times: Floats,
    rows: Ints,
    setups: Floats,
    earliest: Floats,
    start: float,
    passage: Floats,
    tally: Floats,
) -> None:
    """All units move on one place in a step, which ends when no window would close on unfinished work.

    The whole line stands for a changeover. While the next unit may not start, its place goes down the line empty.
    """
    copies, first, span, done, units, moved = (
        track.copies,
        track.first,
        track.span,
        track.left,
        track.units,
        track.moved,
    )
    stations, mask, count = len(copies), len(units) - 1, len(rows)
    for step in range(len(units)):
        units[step] = EMPTY
    for operator in range(len(track.free)):
        track.free[operator] = start
    now, cleared, launched, step, drained = start, start, 0, 0, 0
    while launched < count or step <= drained:
        slowest = -1
        for station in range(stations):
            unit = units[(step - first[station] - span[station]) & mask]
            if unit != EMPTY and done[unit & mask, station] + track.slack[station] > now:
                due = done[unit & mask, station] + track.slack[station]
                slowest, now = station if due > now + TIE else slowest, due
        if slowest >= 0:
            tally[HOLDS_UP, slowest] += 1
        if units[(step - 1) & mask] != EMPTY:
            cleared = passage[CLEARED, launched - 1] = now
        unit = units[(step - track.places) & mask]
        if unit != EMPTY:
            passage[END, unit] = max(passage[END, unit], now, passage[END, unit - 1] if unit else now)
        units[step & mask] = EMPTY
        if launched < count:
            ready = max(now, cleared + setups[launched])
            if earliest[launched] <= ready or step >= drained:
                now = passage[LAUNCH, launched] = passage[END, launched] = max(ready, earliest[launched])
                units[step & mask], launched, drained = launched, launched + 1, step + track.places
        moved[step & mask] = now
        for station in range(stations):
            stays = copies[station]
            unit = units[(step - first[station] - stays) & mask]
            if unit != EMPTY:
                stood = now - moved[(step - stays) & mask] - stays * track.travel
                tally[BLOCKED, station] += max(0.0, min(stood, now - done[unit & mask, station]))
            unit = units[(step - first[station]) & mask]
            if unit != EMPTY:
                work = times[rows[unit], station]
                finished = max(now, done[(unit - stays) & mask, station] if unit >= stays else now) + work
                if len(track.free) and work:
                    operator = min(station, stations - 1 - station)
                    finished = track.free[operator] = max(now, track.free[operator]) + work
                done[unit & mask, station] = finished
                passage[END, unit] = max(passage[END, unit], finished)
                tally[WORKING, station] += work
        now, step = now + track.pace, step + 1
