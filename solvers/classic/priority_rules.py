"""The eleven priority rules that Fathi, Jahan, Ariffin and Ismail (2011) compare: one pass, best fitting task first."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from solvers.classic.filler import Filler, ranked
from solvers.classic.heuristic import Heuristic
from solvers.control import Clock
from solvers.core.instance import Floats, Ints
from solvers.search import filling


def _stations_for(work: Ints, cycle: Fraction) -> Ints:
    """In Python's integers, since a given cycle time can be any fraction of a tick."""
    return np.array(-(-work.astype(object) * cycle.denominator // cycle.numerator), np.int64)


def earliest_station(filler: Filler, cycle: Fraction) -> Ints:
    """The paper's LB, equation 7."""
    return _stations_for(filler.work_up_to, cycle)


def latest_station(filler: Filler, cycle: Fraction) -> Ints:
    """The paper's UB, equation 6, which allows a station for every task."""
    return filler.size + 1 - _stations_for(filler.work_from, cycle)


# The task with the least value goes first.
RULES: dict[str, Callable[[Filler, Fraction], Ints | Floats]] = {
    "lpt": lambda filler, cycle: -filler.times,
    "spt": lambda filler, cycle: filler.times,
    "nis": lambda filler, cycle: -filler.successor_counts,
    "stn": lambda filler, cycle: np.arange(filler.size),
    "rpw": lambda filler, cycle: -filler.work_from,
    "g-pt-ub": lambda filler, cycle: -filler.times / latest_station(filler, cycle),
    "slb": earliest_station,
    "mslk": lambda filler, cycle: latest_station(filler, cycle) - earliest_station(filler, cycle),
    "nip": lambda filler, cycle: -filler.predecessor_counts,
    "sub": latest_station,
}


class PriorityRule(Heuristic):
    def attempt(self, cycle: int, enough: int, clock: Clock) -> Ints:
        filler = self.filler
        if self.name == "random":
            keys = ranked(self.random.permutation(filler.size))
        else:
            keys = ranked(RULES[self.name](filler, self.given_cycle or Fraction(filler.capacity(cycle))))
        return filler.fill(keys, filling.FITTING, cycle).best
