"""An operator on a U has two units in a cycle. Held against a plain count of cycles, and against every order."""

import random
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

from sequencing.finish.bound import least_finish
from sequencing.metrics import measure
from sequencing.problem import SequenceProblem
from sequencing.sequencer import solve
from sequencing.transport.line import FlowLine
from sequencing.transport.run import ShiftRun

PACE, DEMAND = 10, (2, 2, 2)
ORDERS = sorted(set(permutations([0, 0, 1, 1, 2, 2])))


def legs(seed):
    draw, stations = random.Random(seed), 2 + seed % 2
    return ([[draw.randint(0, 9) for _ in DEMAND] for _ in range(stations)] for _ in range(2))


def cycles(out, back, order):
    """For each cycle, each operator's work, from where the units are."""
    last = 2 * len(out) - 1

    def on(loads, position):
        return loads[order[position]] if 0 <= position < len(order) else 0

    return [
        [on(out[s], now - s) + on(back[s], now - last + s) for s in range(len(out))] for now in range(len(order) + last)
    ]


def overload(out, back, order, window):
    total, late = 0, [0] * len(out)
    for work in cycles(out, back, order):
        total += sum(max(0, start + own - window) for start, own in zip(late, work, strict=True))
        late = [max(0, min(start + own, window) - PACE) for start, own in zip(late, work, strict=True)]
    return total


@pytest.mark.parametrize("seed", range(6))
def test_the_least_overload_is_found_and_proved(seed):
    (out, back), window = legs(seed), PACE + seed // 2
    loads = tuple(map(tuple, (np.array(out) + back).tolist()))
    problem = SequenceProblem(
        DEMAND, loads, Fraction(PACE), (Fraction(window),) * len(out), back=tuple(map(tuple, back))
    )
    costs = {order: overload(out, back, order, window) for order in ORDERS}
    assert {order: measure(problem, order).work_overload for order in ORDERS} == costs
    solution = solve(problem, "overload", threads=1)
    assert (solution.optimal, costs[solution.order]) == (True, min(costs.values()))


@pytest.mark.parametrize("seed", range(4))
def test_an_indexed_u_waits_for_the_operator_with_the_longest_pair(seed):
    out, back = legs(seed)
    ones = np.ones(2 * len(out), np.int64)
    line = FlowLine(
        "indexed", np.array([*out, *back[::-1]], float).T.copy(), 0.0, ones, 0.0 * ones, 0 * ones, folded=True
    )
    finishes = {order: ShiftRun.of(line, np.array(order)).finish_time for order in ORDERS}
    assert finishes == {order: sum(map(max, cycles(out, back, order))) for order in ORDERS}
    assert least_finish(line, np.array(DEMAND)) <= min(finishes.values())
