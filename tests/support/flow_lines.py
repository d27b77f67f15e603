"""Random lines that index, run free or stop."""

from fractions import Fraction

import numpy as np

from sequencing.problem import SequenceProblem
from sequencing.transport.line import FlowLine
from sequencing.transport.run import ANY_TIME, ShiftRun
from sequencing.units.problem import UnitProblem

MOVEMENTS = ("stopping", "indexed", "free")


def flow_line(movement, loads, pace=0, copies=None, windows=None, buffers=None):
    loads = np.array(loads, float)
    ones = np.ones(loads.shape[1], np.int64)
    copies = ones if copies is None else np.array(copies)
    windows = 1.2 * pace * copies if windows is None else np.array(windows, float)
    return FlowLine(movement, loads, pace, copies, windows, 0 * ones if buffers is None else np.array(buffers))


def random_line(draw, movement, models=3):
    stations, is_plain = draw.randint(1, 5), draw.random() < 0.4
    copies = [1 if is_plain else draw.choice((1, 1, 2, 3)) for _ in range(stations)]
    loads = [[draw.choice((0, *range(5, 16))) * count * 100 for count in copies] for _ in range(models)]
    pace = draw.choice((800, 1000, 1200) if movement == "stopping" else (0, 0, 1000))
    windows = [count * pace * draw.choice((80, 100, 120, 150, 230)) // 100 for count in copies]
    buffers = [draw.choice((0, 0, 1, 3)) * (movement == "free" and not is_plain) for _ in copies]
    return flow_line(movement, loads, pace, copies, windows, buffers)


def random_run(draw, movement, waits=True):
    units = draw.randint(1, 30)
    return ShiftRun(
        random_line(draw, movement),
        np.array([draw.randrange(3) for _ in range(units)]),
        np.array([draw.choice((0, 0, 0, 250, 2500)) * waits * (at > 0) for at in range(units)], float),
        np.array([draw.randint(0, 40_000) if waits and draw.random() < 0.1 else ANY_TIME for _ in range(units)], float),
    )


def unit_problem(line, models, **fields):
    """Each model is one variant."""
    demand, kinds = tuple(np.bincount(models, minlength=len(line.loads)).tolist()), tuple(range(len(line.loads)))
    loads, windows = tuple(map(tuple, line.loads.T.astype(int).tolist())), (Fraction(1200),) * line.stations
    front = tuple(models[: fields.get("fixed", 0)])
    paced = SequenceProblem(demand, loads, Fraction(line.pace or 1000), windows, front=front)
    return UnitProblem(paced, tuple(models), kinds, flow=line, **fields)
