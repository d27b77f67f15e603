"""What changes from one layout to another. Stations are compared by code."""

from solvers.model.rules import Placement
from solvers.result import Layout, Move


def start_of(layout: Layout) -> Placement:
    return Placement(tuple(s.code for s in layout.stations), tuple(s.tasks for s in layout.stations))


def station_by_task(start: Placement) -> dict[str, str]:
    return {task: code for code, tasks in zip(start.codes, start.tasks, strict=True) for task in tasks}


def moves_between(old: Placement, new: Placement) -> tuple[Move, ...]:
    """Moved and removed tasks in the old layout's order, then the new tasks."""
    before, after = station_by_task(old), station_by_task(new)
    changes = (Move(task, before.get(task), after.get(task)) for task in before | after)
    return tuple(move for move in changes if move.source != move.target)
