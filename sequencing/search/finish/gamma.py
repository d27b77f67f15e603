"""Gamma variates by the method of Marsaglia and Tsang, several times as fast as numpy's.

Its normal variates come from a ziggurat of 256 layers of equal area. One output of SplitMix64 gives the layer, the
place in it and the test of acceptance, and nearly every draw needs no more.
"""

from math import exp, log, sqrt

import numpy as np

from sequencing.search.finish.recurrences import Floats, Ints
from sequencing.search.kernel import kernel, part

TAIL, AREA = 3.6541528853610088, 0.00492867323399


def _edges() -> Floats:
    edges = [AREA / exp(-(TAIL**2) / 2), TAIL]
    while len(edges) < 256:
        edges.append(sqrt(-2 * log(AREA / edges[-1] + exp(-(edges[-1] ** 2) / 2))))
    return np.array([*edges, 0.0])


EDGES = _edges()


@part
def _bits(count: int) -> int:
    mixed = np.uint64(count) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(mixed ^ (mixed >> np.uint64(31)))  # type: ignore[return-value]


@part
def _share(count: int) -> float:
    """Between 0 and 1, and neither."""
    return ((_bits(count) & (2**52 - 1)) + 0.5) * 2.0**-52


@kernel
def draw_times(means: Floats, variances: Floats, models: Ints, count: int, times: Floats) -> None:
    """Fill [run, position, station]. The first two are [model, station], and `count` is where the generator starts."""
    for position in range(len(models)):
        for station in range(means.shape[1]):
            mean, variance = means[models[position], station], variances[models[position], station]
            if mean <= 0 or variance <= 0:
                for run in range(len(times)):
                    times[run, position, station] = mean
                continue
            scale = variance / mean
            shape = mean / scale
            middle = shape + (shape < 1) - 1 / 3  # a shape below 1 is drawn as one more, and then scaled down
            step, run = 1 / sqrt(9 * middle), 0
            while run < len(times):
                bits, count = _bits(count), count + 1
                layer, normal = bits & 255, (bits >> 32) * 2.0**-31 * EDGES[bits & 255]
                if abs(normal) >= EDGES[layer + 1] and layer:
                    low, high = exp(-(EDGES[layer] ** 2) / 2), exp(-(EDGES[layer + 1] ** 2) / 2)
                    height, count = low + _share(count) * (high - low), count + 1
                    if height >= exp(-normal * normal / 2):
                        continue
                elif abs(normal) >= TAIL:
                    beyond, allowed = 1.0, 0.0
                    while beyond * beyond > allowed:
                        beyond, allowed, count = -log(_share(count)) / TAIL, -2 * log(_share(count + 1)), count + 2
                    normal = TAIL + beyond if normal > 0 else -TAIL - beyond
                root, square, test = 1 + step * normal, normal * normal, ((bits >> 8 & 0xFFFFFF) + 0.5) * 2.0**-24
                cube = root * root * root
                if root <= 0 or (
                    test >= 1 - 0.0331 * square * square and log(test) >= square / 2 + middle * (1 - cube + log(cube))
                ):
                    continue
                if shape < 1:
                    cube, count = cube * _share(count) ** (1 / shape), count + 1
                times[run, position, station], run = middle * cube * scale, run + 1
