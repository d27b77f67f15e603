"""Splits the demand of a range of dates among its shifts."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise


def split_demand(demand: Mapping[str, int], capacities: Sequence[Fraction]) -> list[dict[str, int]]:
    """Each shift's units by model: as many as its share of the capacity, in the mix of the whole.

    Shares are rounded on running totals, so a model too rare for every shift still comes at even intervals.
    """
    total, capacity = sum(demand.values()), sum(capacities)
    running = [round(total * Fraction(so_far) / capacity) for so_far in accumulate(capacities, initial=Fraction())]
    given = dict.fromkeys(demand, 0)
    shifts = []
    for before, after in pairwise(running):
        behind = {model: max(0, units * after - given[model] * total) for model, units in demand.items()}
        shift = _apportion(after - before, behind)
        given = {model: units + shift.get(model, 0) for model, units in given.items()}
        shifts.append(shift)
    return shifts


def _apportion(units: int, weights: Mapping[str, int]) -> dict[str, int]:
    """By largest remainder."""
    if not units:
        return {}
    total = sum(weights.values())
    shares = {model: units * weight // total for model, weight in weights.items()}
    by_remainder = sorted(weights, key=lambda model: -(units * weights[model] % total))
    for model in by_remainder[: units - sum(shares.values())]:
        shares[model] += 1
    return {model: share for model, share in shares.items() if share}
