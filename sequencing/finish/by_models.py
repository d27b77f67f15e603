"""The search where nothing but its model sets a unit apart, and nothing but the finish counts."""

from collections.abc import Callable
from functools import partial

import numpy as np

from sequencing.clock import Clock
from sequencing.finish.cooling import Found, cooled, load_scale
from sequencing.level import level_order
from sequencing.search.finish.models import BEST, FREE, IN_STEPS, INDEXED, Chain, Memory, anneal_models
from sequencing.search.finish.recurrences import Ints
from sequencing.transport.line import FlowLine
from sequencing.transport.run import ShiftRun

MOST_CELLS = 2 * 10**6  # units × the width of a state
LONG_SHIFT, PATTERN = 1_000, 300  # units
SECONDS_A_UNIT, SECONDS_A_CELL = 2e-8, 1e-9


class ModelChain:
    def __init__(self, memory: Memory, start: int, end: int, models: Ints, seed: int) -> None:
        units, width = len(models), _width(memory)
        states = np.zeros((2 * units + 3, width), np.int64)
        states[units] = memory.pace * (memory.kind == INDEXED)
        states[units, memory.column[-1] :] = len(memory.loads) - 1
        order, added, totals = np.arange(units), np.zeros(len(states), np.int64), np.zeros(3, np.int64)
        self.memory, self.seconds_a_unit = memory, SECONDS_A_UNIT + SECONDS_A_CELL * width
        self.chain = Chain(
            start, end, models, order, order.copy(), states, added, order.copy(), totals, np.array([seed])
        )
        anneal_models(memory, self.chain, 0, 0.0)

    def anneal(self, seconds: float, temperature: float) -> None:
        anneal_models(self.memory, self.chain, 1 + int(seconds / self.seconds_a_unit), temperature)

    @property
    def best(self) -> Found:
        return (float(self.chain.totals[BEST]),), self.chain.model[self.chain.best]


def best_models(
    line: FlowLine,
    models: Ints,
    free: slice,
    clock: Clock,
    seed: int,
    parallel: bool,
    is_enough: Callable[[Found], bool],
) -> Ints:
    """A long shift starts from a short one with the same mix, repeated. If it is too long to hold, that is all."""
    memory, scale = memory_of(line, len(models)), load_scale(line.loads, models)
    most = max(2, MOST_CELLS // _width(memory))
    if len(models) > min(most, LONG_SHIFT):
        demand = np.bincount(models[free])
        repeats = -(-int(demand.sum()) // min(most, PATTERN))
        if (lot := demand // repeats).sum() > 1:
            pattern = np.array(level_order(lot.tolist()))
            chain = partial(ModelChain, memory, 0, len(pattern))
            pattern = cooled(chain, pattern, scale, clock.part(0.6), seed, parallel, lambda _: False)
            rest = (demand - lot * repeats).tolist()
            tiled = models.copy()
            tiled[free] = [*np.tile(pattern, repeats), *(level_order(rest) if any(rest) else ())]
            models = min(models, tiled, key=lambda each: ShiftRun.of(line, each).finish_time)
            scale /= 4
    if len(models) > most:
        return models
    return cooled(partial(ModelChain, memory, free.start, free.stop), models, scale, clock, seed, parallel, is_enough)


def memory_of(line: FlowLine, units: int) -> Memory:
    track = line.track()
    if line.movement == "free":
        kind, kept = FREE, line.copies + np.append(0, line.buffers[:-1].clip(max=units))
    else:
        kind = INDEXED if line.movement == "indexed" and line.places == line.stations else IN_STEPS
        kept = np.maximum(line.copies, track.span)
    loads = np.vstack([line.loads, np.zeros(line.stations)]).round().astype(np.int64)
    slack, column = track.slack.round().astype(np.int64), np.append(0, kept.cumsum())
    return Memory(kind, loads, round(line.pace), line.places, line.copies, track.first, track.span, slack, column)


def _width(memory: Memory) -> int:
    return int(memory.column[-1]) + memory.places * (memory.kind == IN_STEPS)
