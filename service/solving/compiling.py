"""Compiling every kernel ahead of its first use, by a small problem for each search."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from service.solving.flow.options import FlowOptions
from service.solving.sequence_options import SequenceOptions
from service.solving.sequence_problem import ShiftLoads
from service.solving.sequencing import sequence
from solvers import two_stage
from solvers.classic import METHODS
from solvers.kernels.dispatch import load_needed, preparing
from solvers.kernels.runs import compiling_ahead, run_search
from solvers.parallel import setting as parallel
from solvers.rebalance import setting as rebalancing
from solvers.rules import annealing as under_rules
from solvers.shapes import setting as shapes

DEMAND = {f"M{model}": 5 + model for model in range(20)}


def _order_models() -> None:
    loads = {f"S{at}": [(7 * model + 3 * at) % 11 + 5 for model in range(20)] for at in range(4)}
    sequence(ShiftLoads(DEMAND, loads), SequenceOptions(sequence="overload"), time_limit=0.1)


def _place_units() -> None:
    sequence(ShiftLoads(DEMAND), SequenceOptions(changeovers={"model": True}), time_limit=0.1)


def _finish_soonest() -> None:
    for units in (2, 50):
        flow = FlowOptions(transport="free", variation="5%")
        sequence(ShiftLoads({"A": units, "B": units}, {"S1": [5, 9], "S2": [8, 4]}, flow=flow), time_limit=0.1)


# The most used first.
BALANCERS = (
    two_stage.prepare,
    under_rules.prepare,
    rebalancing.prepare,
    parallel.prepare,
    shapes.prepare,
    METHODS["rpw"].prepare,
)
SEQUENCERS = (_order_models, _place_units, _finish_soonest)


def compile_all() -> None:
    def prepared(prepare: Callable[[], None]) -> None:
        with preparing():
            prepare()

    def sequenced(order: Callable[[], None]) -> None:
        with compiling_ahead():
            order()

    run_search(lambda: prepared(BALANCERS[0]), small=False)
    with ThreadPoolExecutor(len(BALANCERS) + len(SEQUENCERS)) as pool:
        ordering = [pool.submit(sequenced, each) for each in SEQUENCERS]
        balancing = [pool.submit(run_search, partial(prepared, each), False) for each in BALANCERS[1:]]
        for each in (*ordering, *balancing):
            each.result()
    load_needed()
