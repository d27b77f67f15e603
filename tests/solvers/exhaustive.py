"""Small random instances, and the truth about them by trying every assignment."""

import numpy as np
from hypothesis import strategies as st

from solvers.core.instance import CYCLE, Instance


@st.composite
def instances(draw, most_tasks=8, restricted=False):
    """Zero times, equal times and unconnected tasks are all common, and so are times too fine for exact tables."""
    n = draw(st.integers(1, most_tasks) | st.just(most_tasks))
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    longest = draw(st.sampled_from([2, 6, 12, 40, 9_000, 10**9]))
    times = random.integers(draw(st.sampled_from([0, longest // 3])), longest + 1, n)
    times[random.random(n) < draw(st.sampled_from([0, 0.2]))] = 0
    names = random.permutation(n)
    linked = np.triu(random.random((n, n)) < draw(st.sampled_from([0, 0.15, 0.3, 0.6])), 1)
    rules = {}
    if restricted:
        usage = random.integers(0, [4, longest + 1], (n, 2)) * (random.random((n, 2)) < 0.5)
        allowed = (random.random((n, 3)) < 0.85) if draw(st.booleans()) else None
        rules = {"allowed": allowed, "usage": usage, "limits": np.array([draw(st.integers(3, 6)), CYCLE])}
    return Instance(times, names[np.argwhere(linked)], times[:, None].astype(float), **rules)


def every_assignment(instance, stations):
    """Each assignment that keeps precedence and the rules, and the least cycle time that it needs."""
    n = len(instance.times)
    found = np.indices((stations,) * n, np.int8).reshape(n, -1).T
    for earlier, later in instance.arcs:
        found = found[found[:, earlier] <= found[:, later]]
    if instance.allowed is not None:
        found = found[instance.allowed[np.arange(n), np.minimum(found, instance.allowed.shape[1] - 1)].all(axis=1)]
    at = found[:, None, :] == np.arange(stations)[:, None]
    cycles, holds = (at @ instance.times).max(axis=1, initial=0), np.ones(len(found), bool)
    for column, limit in zip([] if instance.usage is None else instance.usage.T, instance.limits, strict=True):
        most = (at @ column).max(axis=1, initial=0)
        cycles, holds = (np.maximum(cycles, most), holds) if limit == CYCLE else (cycles, holds & (most <= limit))
    return found[holds].astype(np.int64), cycles[holds]


def shortest_cycle(instance, stations):
    """None if no assignment keeps the rules."""
    _, cycles = every_assignment(instance, stations)
    return int(cycles.min()) if len(cycles) else None


def is_among(assignment, assignments):
    return bool((assignments == assignment).all(axis=1).any())
