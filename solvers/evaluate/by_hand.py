"""The engineer's own changes: try a move, see where a task may go, pin tasks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from solvers.core.problem import BalanceProblem
from solvers.errors import Fault, InputError
from solvers.evaluate.arrange import in_working_order
from solvers.evaluate.check import Violation
from solvers.evaluate.open_seats import Seat, open_seats, seats_for
from solvers.evaluate.schedule import StationSchedule
from solvers.evaluate.score import ScoredLayout, score
from solvers.model.design import seat_code, seat_named
from solvers.model.names import StationNames
from solvers.model.placement import Placement
from solvers.model.rules import Rules, StationRef
from solvers.result import Layout
from solvers.words import listed


@dataclass(frozen=True)
class MoveCheck:
    """`start` and `after` are the layout once the task has moved; `may_go` are the stations where it breaks nothing.

    Where operators share a unit, `source` and `target` are operators, and `may_take` has those who could do the task.
    """

    task: str
    source: str | None
    target: str | None
    may_go: tuple[str, ...]
    start: Placement
    after: ScoredLayout
    may_take: tuple[str, ...] = ()

    @property
    def breaks(self) -> tuple[Violation, ...]:
        """What this task has a part in. Faults elsewhere in the layout do not count against the move."""
        return tuple(violation for violation in self.after.violations if self.task in violation.tasks)

    @property
    def valid(self) -> bool:
        return not self.breaks

    @property
    def layout(self) -> Layout:
        assert self.after.result.layout is not None
        return self.after.result.layout

    def to_dict(self) -> dict[str, Any]:
        return {
            "task": self.task,
            "source": self.source,
            "target": self.target,
            "valid": self.valid,
            "breaks": [violation.to_dict() for violation in self.breaks],
            "violations": [violation.to_dict() for violation in self.after.violations],
            "may_go": list(self.may_go),
            "may_take": list(self.may_take),
            **self.layout.to_dict(),
        }


class SeatNames:
    """Finds where a task is sent: to a station, by code or number, or to one of the operators who share a unit."""

    def __init__(self, layout: Placement, crew: int = 1) -> None:
        self.design, self.stations = layout.design, StationNames(layout.codes, len(layout.codes))
        self.width = max(crew, layout.design.seats)

    def at(self, station: int) -> list[Seat]:
        return [(station, seat) for seat in range(self.width)]

    def find(self, target: StationRef) -> list[Seat]:
        if (station := self.stations.find(target)) is not None:
            return self.at(station)
        code, seat = seat_named(self.design.kind, str(target)) or ("", self.width)
        station = self.stations.find(code)
        return [] if station is None or seat >= self.width else [(station, seat)]

    def codes(self, station: int) -> list[str]:
        return [seat_code(self.design.kind, self.design.stations[station], seat) for seat in range(self.width)]

    def unknown(self, target: StationRef) -> str:
        station = self.stations.find(str(target).rpartition(".")[0]) if self.design.shared else None
        if station is None:
            return self.stations.unknown(target)
        return f"there is no operator {target}; that station can have {listed(self.codes(station))}"


def check_move(
    problem: BalanceProblem,
    start: Placement,
    task: str,
    station: StationRef | None = None,
    cycle_time: Fraction | None = None,
    rules: Rules | None = None,
    crew: int = 1,
) -> MoveCheck:
    """What moving the task would do; without a station it stays. With no cycle time, any load is accepted."""
    if task not in problem.index:
        raise InputError(f"there is no task {task}", "task")
    free = open_seats(problem, start, task, cycle_time, rules or Rules(), crew)
    moved = start if station is None else with_move(problem, start, task, station, crew, free)
    may_go = tuple(dict.fromkeys(start.codes[at] for at, _ in free))
    may_take = tuple(seat_code(start.design.kind, start.codes[at], seat) for at, seat in free)
    after = score(problem, moved, cycle_time, rules, "edited")
    return MoveCheck(task, start.operator_of.get(task), moved.operator_of.get(task), may_go, moved, after, may_take)


def with_move(
    problem: BalanceProblem, start: Placement, task: str, target: StationRef, crew: int = 1, free: Sequence[Seat] = ()
) -> Placement:
    """The task goes to a station or an operator. Where only a station is named, it goes to an operator who is `free`
    to take it, and if possible to one who works there already."""
    design, names = start.design, SeatNames(start, crew)
    if not (chosen := names.find(target)):
        raise InputError(names.unknown(target), "station")
    station = chosen[0][0]
    if not design.shared:
        return start.moved([(task, start.codes[station])])
    before = in_working_order(problem, start).by_seat
    if any(task in before.get(seat, ()) for seat in chosen):
        return start
    lists = {seat: [each for each in tasks if each != task] for seat, tasks in before.items()}
    schedule = StationSchedule.of(problem, [lists.get(seat, []) for seat in names.at(station)])
    turns = {seat: schedule.best_turn(problem.index[task], seat[1]) for seat in chosen}
    hands = seats_for(problem, start, task, crew)
    seat = min(chosen, key=lambda seat: (seat not in free, seat[1] not in hands, seat not in before, turns[seat][0]))
    lists.setdefault(seat, []).insert(turns[seat][1], task)
    return Placement.shaped(design.kind, start.codes, lists)


def pin(rules: Rules, start: Placement, tasks: Iterable[str]) -> Rules:
    """The rules, with these tasks fixed where they are. A pin replaces the task's own `fixed`."""
    stations, pinned = start.station_of, list(tasks)
    if faults := [Fault(f"the layout has no task {task} to pin", "pin") for task in pinned if task not in stations]:
        raise InputError(faults)
    return replace(rules, fixed={**rules.fixed, **{task: stations[task] for task in pinned}})
