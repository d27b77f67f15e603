"""Today's layout as a search sees it: the stations that the line will have, and what each move costs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solvers.core.instance import Ints, by_station
from solvers.core.problem import BalanceProblem
from solvers.errors import InputError
from solvers.evaluate.arrange import in_working_order
from solvers.evaluate.open_seats import positions_in
from solvers.model.design import station_codes
from solvers.model.limits import MOST_STATIONS
from solvers.model.names import StationNames, stations_named
from solvers.model.options import Options
from solvers.model.rules import Rules
from solvers.result import Result
from solvers.search.moves import Costs


def with_stations_settled(problem: BalanceProblem, options: Options) -> Options:
    """The options with the number of stations and a code for each."""
    start = options.start
    assert start is not None
    if isinstance(options.stations, tuple):
        raise InputError("rebalancing needs one number of stations, not a range", "stations")
    in_working_order(problem, start)  # refuses a layout of another product
    codes = options.station_codes or start.codes
    if set(codes).isdisjoint(start.codes):  # then the stations can only be told by their numbers
        start = start.renamed(codes)
    stations = options.stations or len(codes)
    return replace(options, start=start, stations=stations, station_codes=tuple(station_codes(codes, stations)))


def with_todays_staff(options: Options, closable: bool) -> Options:
    """The stations that stay keep their operators, unless a number is given. Each one more may open a station."""
    assert options.start is not None
    design, codes = options.start.design, options.station_codes
    today, names = dict(zip(design.stations, design.staff, strict=True)), StationNames(codes, len(codes))
    today |= {codes[at]: copies for station, copies in options.copies.items() for at in names.positions([station])}
    if options.line_kind == "two-sided" and design.kind != "two-sided":  # nobody has a side yet
        today = dict.fromkeys(today, options.seats)
    staff = sum(today.get(code, options.seats) for code in codes)
    operators = options.operators or staff
    stations = min(MOST_STATIONS, len(codes) + (max(0, operators - staff) if closable else 0))
    # A new station does not take the code of one that was taken out.
    fresh = station_codes([*dict.fromkeys([*codes, *today])], len(today | dict.fromkeys(codes)) + stations - len(codes))
    codes = (*codes, *fresh[len(fresh) - stations + len(codes) :])
    return replace(options, operators=operators, stations=stations, station_codes=codes)


def move_costs(problem: BalanceProblem, options: Options, node: Ints) -> Costs:
    """By merged task and station. A new task is free anywhere; a task whose station is gone costs a move anywhere."""
    assert options.start is not None
    placed = options.start.station_of
    old = np.array([task in placed for task in problem.ids])
    away = positions_in(problem, options.start, options.station_codes)[:, None] != np.arange(len(options.station_codes))
    costs: Costs = by_station((away & old[:, None]).astype(np.int64), node).astype(np.int32)
    return costs


def listing_moves(result: Result, options: Options) -> Result:
    start = options.start
    assert start is not None
    moves = start.moves_to(result.layout.placement) if result.layout else None
    codes = result.layout.placement.codes if result.layout else options.station_codes
    renumbered = _renumbered(
        options.rules, StationNames(start.codes, len(start.codes)), StationNames(codes, len(codes))
    )
    return replace(result, moves=moves, warnings=(*result.warnings, *renumbered))


def _renumbered(rules: Rules, before: StationNames, now: StationNames) -> Iterator[str]:
    """Warn of rules that name a station by a number which now means another station."""
    for name in dict.fromkeys(str(station) for _, station in stations_named(rules)):
        new, old = now.find(name), before.find(name)
        if new is not None and old is not None and now.codes[new] != before.codes[old]:
            change = f"station {name} is now {now.codes[new]}, and was {before.codes[old]}"
            yield f"in the rules, {change}; name stations by code to keep a task where it was"
