"""Layouts within a move limit by annealing, for lines that are too long for the beam to see which moves count.

Each attempt first settles every station's copies and kinds. What is left is a straight line: a task that cannot move
fills each station up to the size of the largest. An attempt can find a layout, and proves nothing.
"""

from dataclasses import replace

import numpy as np

from solvers.control import Clock
from solvers.core.instance import CYCLE, Instance, Ints, by_station
from solvers.criteria.limits import PassAnswer, StaffingLimits
from solvers.parallel.line import ParallelLine, Staffing
from solvers.parallel.questions import StaffingQuestions
from solvers.rules.annealing import Cooling, move_problem_for
from solvers.search.moves import BARRED
from solvers.search.question import Bools

FIRST_STEPS, MOST_STEPS = 10_000, 300_000
WORK_PER_STEP, WORK_PER_TASK = 6, 800
FROM_THE_BEST = 0.5  # the share of attempts that start from the best layout, and not from today's
MOST_TOO_MANY = 2  # moves of a layout to start from
DOUBT = 0.6  # the spread of the random factor on what it costs to take an operator away


def repair(
    questions: StaffingQuestions,
    limits: StaffingLimits,
    best: Staffing | None,
    effort: float,
    random: np.random.Generator,
    clock: Clock,
) -> PassAnswer[Staffing]:
    line, cost = questions.line, questions.move_costs
    n, room, steps = len(line.size), line.room(limits.cycle), min(MOST_STEPS, round(FIRST_STEPS * effort))
    failed = PassAnswer[Staffing](None, False, WORK_PER_TASK * n, steps == MOST_STEPS)
    near = best is not None and line.value(best, "moves") <= (limits.moves or 0) + MOST_TOO_MANY
    start = best.at if best and near and random.random() < FROM_THE_BEST else cost.argmin(axis=1)
    copies = _draw_copies(line, start, room, limits.operators, random)
    cost = np.where((copies > 0) & _draw_kinds(line.instance, start, len(copies), random), cost, BARRED)
    least = cost.min(axis=1, keepdims=True)
    spare = (limits.moves or 0) - int(least.sum())
    if spare < 0 or copies.sum() > limits.operators:
        return failed
    straight, stations = _with_fillers(line.instance, room[-1] - room[copies]), np.arange(len(copies))
    costs = np.vstack([np.where(cost < BARRED, cost - least, BARRED), BARRED * (stations[:, None] != stations)])
    problem = move_problem_for(straight, costs.astype(np.int32))
    at = np.concatenate([start, stations])
    at = np.where(costs[np.arange(len(at)), at] < BARRED, at, problem.home)
    cooling = Cooling(straight, problem, steps, (int(random.integers(2**62)),), clock)
    found = cooling.walk(at, int(room[-1]), spare)
    answer = replace(failed, work=failed.work + WORK_PER_STEP * (steps - cooling.steps))
    return answer if found is None else replace(answer, staffing=line.staffed(found[:n], room, len(copies)))


def _draw_copies(line: ParallelLine, at: Ints, room: Ints, operators: int, random: np.random.Generator) -> Ints:
    """What each load needs. Operators leave where they are missed least, and spare ones join at random."""
    loads = by_station(line.timed, at, len(line.most)).max(axis=1)
    copies: Ints = np.searchsorted(room, loads).clip(line.least, line.most)
    doubt = random.lognormal(0, DOUBT, len(copies))
    fewest = min(operators, int(copies.sum())) - (random.random() < 0.25)
    while copies.sum() > fewest and (spared := copies > line.least).any():
        missed = (np.minimum(loads, room[copies]) - room[copies - 1]) * doubt
        copies[np.where(spared, missed, np.inf).argmin()] -= 1
    while copies.sum() < operators and (free := copies < line.most).any():
        copies[random.choice(np.flatnonzero(free))] += 1
    return copies


def _draw_kinds(instance: Instance, at: Ints, stations: int, random: np.random.Generator) -> Bools:
    """[task, station]: whether it has the task's kinds. It keeps its main ones, and draws the rest."""
    kinds, (tasks, kind) = instance.kinds, instance.kinds.pairs.T
    claim = random.random((stations, len(kinds.rule)))
    np.add.at(claim, (at[tasks], kind), 1)
    has = np.zeros(claim.shape, np.bool_)
    for rule, most in enumerate(kinds.most):
        own = np.flatnonzero(kinds.rule == rule)
        has[np.arange(stations)[:, None], own[np.argsort(-claim[:, own])[:, :most]]] = True
    allowed = np.ones((len(at), stations), np.bool_)
    np.logical_and.at(allowed, tasks, has[:, kind].T)
    return allowed


def _with_fillers(instance: Instance, fillers: Ints) -> Instance:
    usage = None if instance.usage is None else np.vstack([instance.usage, np.outer(fillers, instance.limits == CYCLE)])
    times = np.concatenate([instance.times, fillers])
    return replace(instance, times=times, usage=usage, work=np.zeros((len(times), 1)), allowed=None)
