"""Rounds of annealing of growing effort. Effort is estimated, so that a seed repeats unless the clock cuts in."""

import random
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol

import numpy as np

from sequencing.clock import Clock
from sequencing.search.finish.recurrences import Floats, Ints

CHAINS = 2  # however many threads there are
ROUNDS = (0.01, 0.04, 0.15, 0.8)  # of the time
IDLE_ROUNDS = 2  # with no gain, after which the rest are left out
SLICE = 0.01  # seconds
HOT, COLD = 0.7, 0.02  # of the usual difference between two loads at a station

Found = tuple[tuple[float, ...], Ints]  # a cost that ends with the finish, and its order


class CoolingChain(Protocol):
    def anneal(self, seconds: float, temperature: float) -> None: ...

    @property
    def best(self) -> Found: ...


def load_scale(loads: Floats, models: Ints) -> float:
    shares = np.bincount(models, minlength=len(loads)) / len(models)
    return float(np.sqrt(shares @ (loads - shares @ loads) ** 2).mean()) or float(loads.mean()) / 50


def cooled(
    annealer: Callable[[Ints, int], CoolingChain],
    order: Ints,
    scale: float,
    clock: Clock,
    seed: int,
    parallel: bool,
    is_enough: Callable[[Found], bool],
) -> Ints:
    """`annealer` makes a chain from an order and a seed. `is_enough` is shown the best after each round."""
    best, draw, seconds, idle = annealer(order, 0).best, random.Random(seed), clock.left, 0
    for number, share in enumerate(ROUNDS):
        if is_enough(best) or not clock.left or idle >= IDLE_ROUNDS:
            break
        chains = [annealer(best[1], draw.getrandbits(63)) for _ in range(CHAINS)]
        effort, time = share * round(seconds, 1), share / sum(ROUNDS[number:])
        if parallel:
            with ThreadPoolExecutor(CHAINS) as pool:
                found = list(pool.map(_cool, chains, *([each] * CHAINS for each in (effort, scale, clock.part(time)))))
        else:
            found = [_cool(chain, effort, scale, clock.part(time / (CHAINS - at))) for at, chain in enumerate(chains)]
        before, best = best, min(best, *found, key=lambda each: each[0])
        idle = idle + 1 if number and best[0] == before[0] else 0
    return best[1]


def _cool(chain: CoolingChain, effort: float, scale: float, clock: Clock) -> Found:
    done, time = 0.0, clock.left
    while (progress := max(done / effort if effort else 1, 1 - clock.left / time if time else 1)) < 1:
        piece = min(SLICE, effort / 20)
        chain.anneal(piece, scale * HOT * (COLD / HOT) ** progress)
        done += piece
    return chain.best
