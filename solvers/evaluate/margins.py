"""How far each model's share of the demand can rise before a station no longer keeps the cycle time."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from solvers.core.instance import Floats
from solvers.core.problem import BalanceProblem
from solvers.evaluate.metrics import DECIMALS
from solvers.evaluate.schedule import StationSchedule, schedules
from solvers.model.times import in_unit
from solvers.result import Layout, Margin

NOISE = 1e-12
Ceiling = tuple[float, int | None]  # a model's highest share, and the station that gives way there


def margins(problem: BalanceProblem, layout: Layout, limit: Fraction) -> tuple[Margin, ...]:
    """Each model's margin against `limit` (microseconds)."""
    ceilings = (_by_finish if layout.placement.design.shared else _by_load)(problem, layout, limit)
    found = []
    for model, share, (most, station) in zip(problem.demand, problem.shares.tolist(), ceilings, strict=True):
        code = None if station is None else layout.stations[station].code
        now, at_most, rise = (round(100 * value, DECIMALS) for value in (share, most, most - share))
        found.append(Margin(model, now, at_most, rise, code, in_unit(limit, problem.product.time_unit)))
    return tuple(found)


def _by_load(problem: BalanceProblem, layout: Layout, limit: Fraction) -> Iterator[Ceiling]:
    demand, copies = list(problem.demand.values()), layout.placement.design.copies
    total = sum(demand)
    loads = np.array(layout.model_micros, np.float64) / np.array(copies)[:, None]
    shift_work = loads @ np.array(demand, np.float64)
    fullest = int(shift_work.argmax())
    fullest_work = sum(units * load for units, load in zip(demand, layout.model_micros[fullest], strict=True))
    for own, units in zip(loads.T, demand, strict=True):
        if fullest_work > limit * total * copies[fullest]:
            yield units / total, fullest
        elif len(over := np.flatnonzero(own > float(limit))):
            others = (shift_work[over] - units * own[over]) / (total - units)
            reached = (float(limit) - others) / (own[over] - others)
            yield max(units / total, float(reached.min())), int(over[reached.argmin()])
        else:
            yield 1.0, None


def _by_finish(problem: BalanceProblem, layout: Layout, limit: Fraction) -> Iterator[Ceiling]:
    steps = np.array([_way_to_limit(plan, float(limit)) for plan in schedules(problem, layout.placement)])
    for share, by_station in zip(problem.shares.tolist(), steps.T, strict=True):
        step = float(by_station.min())
        yield share + step * (1 - share), None if step == 1 else int(by_station.argmin())


def _way_to_limit(plan: StationSchedule, limit: float) -> Floats:
    """By model: how much of the way from today's mix to that model alone the station can go.

    The finish is convex along the way, so Newton's steps from the far end meet the limit in a few rounds. The
    imaginary part of a time is its slope, which the maximum carries along the longest chain.
    """
    problem = plan.problem
    own = problem.model_times[plan.order]
    today = (own @ problem.shares)[:, None]
    way = np.ones(len(problem.shares))

    def finish(far: Floats) -> NDArray[np.complex128]:
        times = dict(zip(plan.order, today + (own - today) * (far + 1j), strict=True))
        return np.asarray(np.max([0j * far, *plan.ends_under(times).values()], axis=0))

    if finish(0 * way).real.min() > limit * (1 + NOISE):
        return 0 * way
    while (over := ((reached := finish(way)).real > limit * (1 + NOISE)) & (way > 0)).any():
        way[over] = (way[over] - (reached.real[over] - limit) / reached.imag[over].clip(NOISE)).clip(0)
    return way
