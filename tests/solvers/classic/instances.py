import numpy as np

from solvers.core.instance import Instance


def instance_of(times, arcs=()):
    times = np.array(times, np.int64)
    return Instance(times, np.array(arcs, np.int64).reshape(-1, 2), times[:, None].astype(float))
