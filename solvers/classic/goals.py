"""Answer any of the four problem types with a published method, claiming no more than the bounds prove."""

from solvers.classic.heuristic import Heuristic, stations_in
from solvers.core.bounds import least_cycle, least_stations
from solvers.core.instance import Outcome


def pursue(heuristic: Heuristic) -> Outcome:
    goal = heuristic.goal
    if goal.cycle is None:
        assert goal.stations is not None
        return _shortest_cycle(heuristic, *goal.stations)
    if goal.cycle < heuristic.filler.longest:
        return Outcome(infeasible=True, reason="a task is longer than the cycle time")
    lower = least_stations(heuristic.instance, goal.cycle)
    if goal.stations is not None:
        return _any_layout(heuristic, goal.cycle, goal.stations[0], lower)
    layouts = heuristic.for_cycle(goal.cycle, lower)
    stations = stations_in(layouts[0])
    return Outcome(tuple(layouts), stations, best=stations, lower=lower)


def _any_layout(heuristic: Heuristic, cycle: int, stations: int, lower: int) -> Outcome:
    if lower > stations:
        return Outcome(infeasible=True, reason=f"this cycle time needs at least {lower} stations")
    layouts = heuristic.for_cycle(cycle, stations)
    if (needed := stations_in(layouts[0])) > stations:
        return Outcome(
            reason=f"{heuristic.name} needs {needed} stations at this cycle time; another method may need fewer"
        )
    return Outcome(tuple(layouts), stations, best=0, lower=0)


def _shortest_cycle(heuristic: Heuristic, fewest: int, most: int) -> Outcome:
    """Types 2 and E. Station counts are tried in the order of their bounds, at cycle times that can still win."""
    instance, clock, work = heuristic.instance, heuristic.search.clock, heuristic.filler.work

    def value(stations: int, cycle: int) -> int:
        return cycle if fewest == most else stations * cycle - work

    cycles = _cycle_bounds(heuristic, range(fewest, most + 1))
    bounds = sorted((value(stations, cycle), stations) for stations, cycle in cycles.items())
    outcome, lower = Outcome(), bounds[0][0]
    for place, (bound, stations) in enumerate(bounds):
        if outcome.best is not None and (bound >= outcome.best or clock.expired):
            break
        # A station is closed only for a task that does not fit, so at this cycle time every method succeeds.
        upper = -(-work // stations) + heuristic.filler.longest
        if outcome.best is not None:
            upper = min(upper, (work + outcome.best - 1) // stations)
        share = 1 if place == most - fewest else 0.5
        if layouts := heuristic.for_stations(stations, cycles[stations], upper, clock.part(share)):
            reached = value(stations, instance.cycle(layouts[0]))
            outcome = Outcome(tuple(layouts), stations, best=reached, lower=lower)
            heuristic.search.report("balancing", reached, lower)
    return outcome


def _cycle_bounds(heuristic: Heuristic, counts: range) -> dict[int, int]:
    """A lower bound on the cycle time for each count; the plain one where a wide range leaves no time for better."""
    filler, clock = heuristic.filler, heuristic.search.clock.part(0.25)
    return {
        stations: max(filler.longest, -(-filler.work // stations))
        if clock.expired
        else least_cycle(heuristic.instance, stations)
        for stations in counts
    }
