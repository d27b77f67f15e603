"""Fewer stations for the same crews: neighbours become one station wherever their work fits side by side."""

import numpy as np

from solvers.shapes.line import Seating
from solvers.shapes.questions import ShapeQuestions

TRIES = 4  # orders of work for each pair
MOST_TASKS = 100  # of a joined station; a try takes their number squared


def joined(questions: ShapeQuestions, seating: Seating, cycle: int, random: np.random.Generator) -> Seating:
    """Every operator keeps their tasks, so only the schedule and `apart` can stand in the way."""
    line, company = questions.line, seating.company.tolist()
    if line.numbered:
        return seating
    apart, stations = line.usage[:, : line.translation.by_station], list[list[int]]()
    for tasks in np.split(seating.order, np.bincount(seating.at).cumsum()[:-1]):
        both = [*stations[-1], *tasks.tolist()] if stations else []
        may_join = (
            0 < len({company[task] for task in both}) <= line.seats and apart[both].sum(axis=0).max(initial=0) <= 1
        )
        orders = (_scheduled(questions, both, company, cycle, random) for _ in range(TRIES))
        if may_join and len(both) <= MOST_TASKS and (order := next(filter(None, orders), None)):
            stations[-1] = order
        else:
            stations.append(tasks.tolist())
    at, seat, turn = np.zeros((3, len(company)), np.int64)
    for station, order in enumerate(stations):
        at[order], turn[order] = station, np.arange(len(order))
        seat[order] = np.unique(seating.company[order], return_inverse=True)[1]
    return line.seating(at, seat, turn)


def _scheduled(
    questions: ShapeQuestions, tasks: list[int], company: list[int], cycle: int, random: np.random.Generator
) -> list[int]:
    """An order within the cycle, or none. Of the tasks that can start first, the one that others wait for goes."""
    times = dict(zip(tasks, questions.line.instance.times[tasks].tolist(), strict=True))
    before = {task: [each for each in questions.line.problem.predecessors[task] if each in times] for task in tasks}
    urgency = dict(zip(tasks, random.random(len(tasks)).tolist(), strict=True))
    for task in reversed(tasks):
        for each in before[task]:
            awaited = company[each] != company[task]
            urgency[each] = max(urgency[each], urgency[task] + awaited * (1 + random.random()))
    ends, free = dict[int, int](), dict.fromkeys((company[task] for task in tasks), 0)
    while len(ends) < len(tasks):
        ready = (task for task in tasks if task not in ends and all(each in ends for each in before[task]))
        start, _, task = min(
            (max([free[company[t]], *(ends[each] for each in before[t])]), -urgency[t], t) for t in ready
        )
        ends[task] = free[company[task]] = start + times[task]
        if ends[task] > cycle:
            return []
    return list(ends)
