"""Random numbers inside a kernel, by xorshift. The generator is the last entry of an array of the caller's."""

import numpy as np

from solvers.core.instance import Ints
from solvers.search.kernel import int64, part

FINENESS = 2**24


@part
def below(state: Ints, bound: int) -> int:
    """From 0 to below `bound`."""
    drawn = np.uint64(state[len(state) - 1])
    drawn ^= drawn << np.uint64(13)
    drawn ^= drawn >> np.uint64(7)
    drawn ^= drawn << np.uint64(17)
    state[len(state) - 1] = np.int64(drawn)
    return int64((drawn >> np.uint64(32)) * np.uint64(bound) >> np.uint64(32))


@part
def uniform(state: Ints) -> float:
    return below(state, int64(FINENESS)) / FINENESS
