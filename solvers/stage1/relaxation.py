"""The strongest weighting that ignores precedence: the dual prices of bin packing's linear relaxation."""

import numpy as np

from solvers.core.bounds import Weighting
from solvers.core.instance import Ints
from solvers.search.packing import Knapsack, dearest_station, dual_prices

FINEST_CYCLE = 2048
MOST_KINDS = 160
PIVOTS_PER_KIND = 12
PRICE_SCALE = 2**20


def relaxed_weighting(times: Ints, cycle: int) -> Weighting:
    """Times are rounded down until there are few kinds of them; whatever fitted a station still does."""
    grain = -(-cycle // FINEST_CYCLE)
    while len(np.unique(times // grain)) > MOST_KINDS:
        grain += 1 + grain // 4
    coarse, room = times // grain, cycle // grain
    sizes, kind, counts = np.unique(coarse, return_inverse=True, return_counts=True)
    together = np.minimum(counts, room // np.maximum(sizes, 1))
    knapsack = _knapsack(sizes, np.where(sizes == 0, counts, together), room)
    # A little extra demand keeps the simplex from circling on degenerate pivots.
    demand = counts + np.linspace(1e-5, 2e-5, len(sizes))
    vectors = np.array([demand / together, 1 / together, np.zeros(len(sizes))])
    dual_prices(knapsack, np.diag(1 / together), vectors, PIVOTS_PER_KIND * len(sizes))
    prices = np.floor(np.clip(np.nan_to_num(vectors[1]), 0, 1) * PRICE_SCALE)
    return prices.astype(np.int64)[kind], int(dearest_station(knapsack, prices))


def _knapsack(sizes: Ints, most: Ints, room: int) -> Knapsack:
    bundles = []
    for kind, left in enumerate(most.tolist()):
        copies = 1
        while left:
            bundles.append((kind, copies))
            left -= copies
            copies = min(2 * copies, left)
    kinds, counts = np.array(bundles, np.int64).T.copy()
    chosen = np.zeros((len(bundles), room + 1), np.bool_)
    return Knapsack(sizes, kinds, counts, np.zeros((2, room + 1)), chosen, np.zeros(len(sizes)))
