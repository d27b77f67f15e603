"""Compiling every kernel ahead of its first use, by a small problem for each search."""

from service.solving.flow.options import FlowOptions
from service.solving.sequence_options import SequenceOptions
from service.solving.sequence_problem import ShiftLoads
from service.solving.sequencing import sequence
from solvers import two_stage
from solvers.classic import METHODS
from solvers.kernels.dispatch import compile_called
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
    """With runs enough for the recurrences to be called as kernels."""
    for units, transport in ((2, "free"), (50, "free"), (50, "indexed")):
        flow = FlowOptions(transport=transport, variation="5%", runs=2_000)
        sequence(ShiftLoads({"A": units, "B": units}, {"S1": [5, 9], "S2": [8, 4]}, flow=flow), time_limit=0.1)


# The most used first.
SEARCHES = (
    two_stage.prepare,
    _order_models,
    _place_units,
    _finish_soonest,
    under_rules.prepare,
    rebalancing.prepare,
    parallel.prepare,
    shapes.prepare,
    METHODS["rpw"].prepare,
)


def call_every_kernel() -> None:
    for search in SEARCHES:
        search()


def compile_all() -> bool:
    """False if some code could not be compiled or stored. The log says why."""
    call_every_kernel()
    return compile_called()
