"""What the kernels for shaped lines are asked: do these tasks fit so many stations and operators?"""

from typing import NamedTuple

from solvers.core.instance import Ints
from solvers.search.question import Bools, FitQuestion, KindTable

SEAT_BITS = 4  # a pick is a task and a seat in one number
SEAT_MASK = 2**SEAT_BITS - 1


class ShapeQuestion(NamedTuple):
    fit: FitQuestion  # its `capacities` and `limits` are one operator's
    per_station: Ints  # [weighting]: a whole station's capacity
    seats: int  # at each station
    operators: int
    hands: Ints  # [task]: a bit for each seat that can do it
    by_station: int  # the first so many of the `limits` hold for the whole station
    kinds: KindTable
    group: Ints  # [task]: the tasks that must share its station have the same number; -1 if there are none
    group_size: Ints
    ruled: Bools  # [task]: whether it takes a further capacity or has a kind
