"""Annealing on a shaped line: mend a layout until it keeps the limits, and smooth one for stage 2."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from solvers.core import graph
from solvers.core.instance import Goal, Ints, Search, by_station
from solvers.criteria.limits import PassAnswer, StaffingLimits
from solvers.criteria.smoothing import Smoother
from solvers.search.objective import Archive, Objective
from solvers.search.shapes import walk as kernels
from solvers.search.shapes.question import ShapeQuestion
from solvers.search.shapes.walk import ANYWHERE, CLOSED, OPEN, STAFFED, ShapeWalk
from solvers.shapes.line import RIGHT_ONLY, Seating, ShapedLine
from solvers.shapes.questions import ShapeQuestions
from solvers.stage2 import scoring

FIRST_STEPS, MOST_STEPS = 40, 6_000  # of an attempt to mend, per task
STEPS_PER_CALL = 10_000
WORK_PER_STEP, WORK_PER_TASK = 50, 300
HEATS = (0.01, 0.4)  # the first heat of an attempt, in typical task times
COOLING = 0.1  # the share of it that is left at the end
FAULT_PRICES = (0.3, 3.0)
PER_MOVE = 0.1  # of the price of a fault
WHOLE_LINE, MARGIN = 0.25, 2.5  # the share of attempts that mend everywhere, and the others' mean reach in stations
DOUBT = 0.5  # the spread of the random factor on the loads by which seats and stations are given up
SMOOTHING_PATIENCE = 0.2  # of a straight line's, since a step costs more here


def mend(
    line: ShapedLine,
    q: ShapeQuestion,
    limits: StaffingLimits,
    start: Seating,
    effort: float,
    random: np.random.Generator,
    halt: Ints,
) -> PassAnswer[Seating]:
    """From any seating that keeps precedence and the sides. An attempt can find a layout, and proves nothing."""
    n = len(start.at)
    at, stations = _on_fewer_stations(line, q, start, random)
    start = replace(start, seat=_side_by_side(line, start, at))
    seats = _open_seats(line, q, at, start.seat, stations, random)
    o = scoring.objective(line.instance, Goal(cycle=1), {}, 1, 1)
    walk, archive = _new_walk(line, q, o, start, at, seats, limits, 1, random)
    kernels.anneal(q, o, walk, archive, 0, 1.0, np.zeros(3))
    first, last = _around_the_trouble(walk, random) if limits.moves is None else (0, stations - 1)
    walk = walk._replace(mending=True, first=first, last=last, active=np.flatnonzero((first <= at) & (at <= last)))
    task = max(1.0, float(line.instance.times.mean()))
    heat, fault = (task * math.exp(random.uniform(*np.log(span))) for span in (HEATS, FAULT_PRICES))
    prices = np.array([1, fault, fault * PER_MOVE * (limits.moves is not None)])
    per_task = min(MOST_STEPS, round(FIRST_STEPS * effort))
    steps = len(walk.active) * per_task
    calls, done = max(4, steps // STEPS_PER_CALL), 0
    while done < calls and archive.costs[0] == np.inf and not halt[0]:
        kernels.anneal(q, o, walk, archive, steps // calls, heat * COOLING ** (done / calls), prices)
        done += 1
    work = WORK_PER_STEP * done * (steps // calls) + WORK_PER_TASK * n
    return PassAnswer(next(_seatings(line, archive), None), False, work, per_task == MOST_STEPS)


def rough_seating(line: ShapedLine, q: ShapeQuestion, today: bool) -> Seating:
    """Something to mend: `today`'s layout, or an even spread of the work, pushed on until it keeps precedence."""
    times, order, stations = line.instance.times, line.problem.working_order, q.fit.stations
    needed = min(stations, max(q.fit.allowed.shape[1], 2 * int(times.sum()) // max(1, q.fit.cycle) + 1))
    at = np.minimum((times[order].cumsum() / max(1, times.sum()) * needed).astype(np.int64), needed - 1)[line.rank]
    at = np.clip(at, stations - 1 - q.fit.due[1], q.fit.due[0])
    seat = (line.hands == RIGHT_ONLY).astype(np.int64)
    if today and line.home is not None:
        station, own = line.home
        at = np.where((station != ANYWHERE) & (station < stations), station, 0)
        seat = np.where((own != ANYWHERE) & (line.hands >> own.clip(0) & 1 == 1), own, seat)
    places = at.tolist()
    for task in order:
        low = max((places[each] for each in line.problem.predecessors[task]), default=0)
        mirror = 2 * stations - 1 - places[task]
        places[task] = places[task] if places[task] >= low else max(low, mirror) if line.folded else low
    at = np.minimum(places, 2 * stations - 1 - np.array(places))
    turn = line.rank
    if today and line.turn is not None:
        arcs = line.instance.arcs
        by_turn = line.turn.argsort()
        turn = np.argsort(by_turn[graph.order(len(at), by_turn.argsort()[arcs])])
    return line.seating(at, seat, turn)


def _on_fewer_stations(
    line: ShapedLine, q: ShapeQuestion, start: Seating, random: np.random.Generator
) -> tuple[Ints, int]:
    """Each task's station and their number. Light stations join their neighbours until there are no more than asked."""
    most = q.fit.stations
    if line.numbered:
        stations = min(
            most, max(start.stations + 1, q.fit.allowed.shape[1], len(line.kept) if line.home is None else most)
        )
        return start.at.clip(0, stations - 1), stations
    loads = line.instance.loads(start.at) * random.lognormal(0, DOUBT, start.stations)
    staff = np.bincount(line.staffed(start) // line.seats, minlength=start.stations)[: start.stations]
    crowded = (staff[:-1] + staff[1:] > line.seats) * loads.mean() * random.integers(2)
    widths = np.ones(start.stations, np.int64)
    widths[1 + (loads[:-1] + loads[1:] + crowded).argsort()[: max(0, start.stations - most)]] = 0
    if start.stations < most and (line.folded or random.random() < 0.5):
        widths[loads.argmax()] += 1
    return (widths.cumsum() - 1)[start.at], int(widths.sum())


def _side_by_side(line: ShapedLine, start: Seating, at: Ints) -> Ints:
    """[task]: its seat. The crews of stations that were joined take different seats as far as there are any."""
    if line.kind != "crew" or line.home is not None:
        return start.seat
    _, first, operator = np.unique(at * len(at) + start.company, return_index=True, return_inverse=True)
    return np.asarray((operator - np.searchsorted(at[first], at)) % line.seats)


def _around_the_trouble(walk: ShapeWalk, random: np.random.Generator) -> tuple[int, int]:
    """The first and the last station to mend. Heat in the rest of a tight line would only undo its packing."""
    troubled = np.flatnonzero(walk.terms[:-1, [kernels.OVERLOAD, kernels.FAULTS]].any(axis=1))
    if not len(troubled) or random.random() < WHOLE_LINE:
        return 0, walk.last
    before, after = random.geometric(1 / MARGIN, 2).tolist()
    return max(0, int(troubled[0]) - before), min(walk.last, int(troubled[-1]) + after)


def _open_seats(
    line: ShapedLine, q: ShapeQuestion, at: Ints, seat: Ints, stations: int, random: np.random.Generator
) -> Ints:
    """As many as there are operators: mostly the busiest, and then free seats at busy stations."""
    loads = by_station(line.instance.times + 1, at * line.seats + seat, stations * line.seats).reshape(stations, -1)
    worth = (loads + 0.2 * loads.max(axis=1, keepdims=True) + 0.1 * loads.mean()) * random.lognormal(
        0, DOUBT, loads.shape
    )
    if random.random() < 0.5:  # nobody with work gives way to a free seat
        worth += (loads > 0) * worth.max()
    if line.folded:
        worth[line.kept[line.kept < stations]] = np.inf
    seats = np.full(worth.size, CLOSED, np.int64)
    seats[(-worth.ravel()).argsort()[: q.operators]] = OPEN
    return seats.reshape(worth.shape)


def _new_walk(
    line: ShapedLine,
    q: ShapeQuestion,
    o: Objective,
    start: Seating,
    at: Ints,
    seats: Ints,
    limits: StaffingLimits,
    rows: int,
    random: np.random.Generator,
) -> tuple[ShapeWalk, Archive]:
    """`at` replaces the stations of `start`, and keeps their order."""
    n, stations = len(at), len(seats)
    size, members = np.bincount(at, minlength=stations), np.zeros((stations, n), np.int32)
    members[at[start.order], np.arange(n) - (size.cumsum() - size)[at[start.order]]] = start.order
    walk = ShapeWalk(
        folded=line.folded,
        mending=False,
        first=0,
        last=stations - 1,
        active=np.arange(n),
        most_moves=n if limits.moves is None else limits.moves,
        seats=seats,
        home=np.full((2, n), ANYWHERE) if line.home is None or limits.moves is None else line.home,
        partner=line.partner,
        place=np.where(start.back, 2 * stations - 1 - at, at),
        seat=start.seat.copy(),
        hands=at * line.seats + start.seat,
        members=members,
        size=size,
        terms=np.zeros((stations + 1, kernels.LOW + 1)),
        saved=np.zeros((3, kernels.LOW + 1)),
        ends=np.zeros(n, np.int64),
        by_seat=np.zeros((3, line.seats), np.int64),
        used=np.zeros((line.seats, len(q.fit.limits)), np.int64),
        has=np.zeros((line.seats, len(q.kinds.rule)), np.int64),
        kinds_of=np.zeros((line.seats, len(q.kinds.most)), np.int64),
        gap=np.zeros((line.seats, len(o.even))),
        seen=np.zeros(n, np.bool_),
        stack=np.zeros(n, np.int64),
        marks=np.zeros(rows + line.seats, np.uint64),
        chance=random.integers(1, 2**63, 1),
    )
    return walk, Archive(np.full(rows, np.inf), np.zeros((rows, 3 * n), np.int64))


def _seatings(line: ShapedLine, archive: Archive) -> Iterator[Seating]:
    return (line.seating(*row.reshape(3, -1)) for row in scoring.layouts_in(archive))


class ShapeSmoother(Smoother[Seating]):
    """The same operators stay at the same stations. Only a perfect layout is proved to be the smoothest."""

    def __init__(
        self, questions: ShapeQuestions, limits: StaffingLimits, search: Search, start: Seating, cycle: Fraction
    ) -> None:
        self.line = questions.line
        super().__init__(self.line.instance, limits, search, start, cycle)
        question = questions.ask(limits)
        assert question, "stage 1 has a layout"
        self.question = question

    def run(self, patience: float = 1) -> bool:
        return super().run(patience * SMOOTHING_PATIENCE)

    def _cost(self, staffing: Seating) -> float:
        staffed = self.line.staffed(staffing)
        operator = np.searchsorted(staffed, staffing.at * self.line.seats + staffing.seat)
        return scoring.cost(self.instance, self.objective, operator, len(staffed))

    def _turn(self, start: Seating, worker: int, random: np.random.Generator) -> None:
        line, q, o = self.line, self.question, self.objective
        staffed = line.staffed(start)
        seats = np.full((int(staffed[-1]) // line.seats + 1, line.seats), CLOSED, np.int64)
        seats.flat[staffed], seats[start.at, start.seat] = OPEN, STAFFED
        walk, archive = _new_walk(line, q, o, start, start.at, seats, self.limits, self.search.alternatives, random)
        for steps, heat, per_tick, per_fault in self._cooling(random):
            kernels.anneal(q, o, walk, archive, steps, heat, np.array([per_tick, 10 * per_fault, 0]))
        for seating in _seatings(line, archive):
            if line.keeps(seating, self.limits):
                self._offer(seating)
